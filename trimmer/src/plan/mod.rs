//! What a call asks for: its claim, options and outputs, and the one plan that they resolve to.

mod call;
mod claim;
mod feature;
mod goal;
mod options;
mod outputs;
mod resolved;
pub mod table;

pub use call::Call;
pub use claim::{Claim, Expected};
pub use feature::Feature;
pub use goal::{Command, Goal};
pub use options::{Options, ProofFormat, Rules};
pub use outputs::{LeanReader, Output, Outputs};
pub use resolved::Plan;

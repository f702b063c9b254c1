//! Code that cannot cause a false verdict.

pub mod model_file;
pub mod recognise;
pub mod refusal;
pub mod symmetry_file;
pub mod text;

//! AIGER files, in ASCII and in binary, as `format-spec/circuit.md` has them.

mod names;
mod read;
mod write;

pub use read::read_circuit;
pub use write::write_circuit;

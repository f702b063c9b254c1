//! Proofs under assumptions: `format-spec/assumptions.md`.

pub mod assumptions;

//! Writes the formulas that the certificates of symmetries and circuits must refute. No verdict
//! rests on this, since the verifier builds each formula again when it replays.

use super::clauses::number;
use super::qbf::circuit_formula;
use crate::untrusted::explain;
use crate::untrusted::symmetries::SymmetryReader;
use crate::{Input, Refusal, Verifier};
use ratchet_kernel::formula::Formula;
use ratchet_kernel::symmetry::read_broken;
use std::io::{self, BufWriter, Write};

impl Verifier {
    /// Writes, as DIMACS, the formula followed by the lex-leader constraints of a symmetry file.
    pub fn write_broken_formula(
        &self,
        formula: &[u8],
        symmetries: &[u8],
        out: impl Write,
    ) -> Result<(), Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let mut symmetries = SymmetryReader::new(symmetries);
        let broken = read_broken(formula, self.settings, &mut symmetries)
            .map_err(|failure| explain::failure(failure, formula, symmetries.refusal))?;
        write_dimacs(&broken, "with lex-leader constraints, encoding 1", out)
            .map_err(|error| Refusal::unreadable(Input::Output, &error))
    }

    /// Writes, as DIMACS, clauses that have a model if the circuit falsifies the formula's matrix.
    pub fn write_circuit_formula(
        &self,
        formula: &[u8],
        circuit: &[u8],
        out: impl Write,
    ) -> Result<(), Refusal> {
        let encoded = circuit_formula(formula, circuit, *self)?;
        write_dimacs(&encoded, "circuit and matrix, encoding 1", out)
            .map_err(|error| Refusal::unreadable(Input::Output, &error))
    }
}

fn write_dimacs(formula: &Formula, comment: &str, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "p cnf {} {}", formula.variables, formula.clauses.len())?;
    for clause in &formula.clauses {
        for lit in clause {
            write!(out, "{} ", number(*lit))?;
        }
        writeln!(out, "0")?;
    }
    writeln!(out, "c {comment}")?;
    out.flush()
}

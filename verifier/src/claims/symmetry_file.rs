//! Prints a formula.

use super::number;
use crate::Failure;
use crate::dimacs::Formula;
use crate::files::unreadable;
use std::io::{BufWriter, Write};

/// Returns the last line, which is a comment.
pub fn print(formula: &Formula) -> Result<&'static str, Failure> {
    let write = || {
        let mut out = BufWriter::new(std::io::stdout().lock());
        writeln!(out, "p cnf {} {}", formula.variables, formula.clauses.len())?;
        for clause in &formula.clauses {
            clause.iter().try_for_each(|lit| write!(out, "{} ", number(*lit)))?;
            writeln!(out, "0")?;
        }
        out.flush()
    };
    write().map_err(|error| unreadable("standard output".as_ref(), &error))?;
    Ok("c with lex-leader constraints, encoding 1")
}

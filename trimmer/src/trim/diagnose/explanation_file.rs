//! The file about a lemma that fails, as `format-spec/explanation.md` defines it.

use super::{Cited, Explanation};
use crate::base::error::printable;
use crate::base::types::Lit;
use crate::write::Sink;
use std::io;

pub fn write_explanation(explanation: &Explanation, out: Sink) -> io::Result<()> {
    writeln!(out, "ratchet-explanation 1")?;
    explanation
        .error()
        .to_string()
        .lines()
        .try_for_each(|line| writeln!(out, "c {}", line.trim()))?;
    cited(out, "lemma", &explanation.lemma)?;
    if let Some((witness, candidate)) = &explanation.candidate {
        list(out, "witness", witness)?;
        cited(out, "candidate", candidate)?;
    }
    explanation.deletions.iter().try_for_each(|deletion| cited(out, "deleted", deletion))?;
    list(out, "assignment", &explanation.assignment)
}

fn cited(out: Sink, keyword: &str, clause: &Cited) -> io::Result<()> {
    if let Some((file, place)) = &clause.at {
        writeln!(out, "at {place} {}", printable(file))?;
    }
    list(out, keyword, &clause.literals)
}

fn list(out: Sink, keyword: &str, literals: &[Lit]) -> io::Result<()> {
    write!(out, "{keyword} ")?;
    literals.iter().try_for_each(|lit| write!(out, "{lit} "))?;
    writeln!(out, "0")
}

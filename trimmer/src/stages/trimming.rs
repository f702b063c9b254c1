//! What the two stages return.

use crate::base::types::{Lit, Var};
use crate::calculus::{incremental, qbf};
use crate::process::verifier::Confirmed;
use crate::write::Sink;
use crate::write::certificate::{StepCounts, write_certificate};
use crate::write::dimacs::write_model;
use crate::write::encode::Encoding;
use crate::write::hinted::Hinted;
use std::io;

/// The result of stage one, by the format of its certificate.
pub enum Trimming {
    /// LRAT, LPR or LSR, for a formula whose largest variable is given.
    Steps(Box<dyn Hinted>, Var),
    /// LIDRUP.
    Incremental(Box<incremental::TrimmedRun>),
    /// Hinted QRAT.
    Quantified(Box<qbf::TrimmedQrat>),
    /// A solver's `v` lines.
    Model(Vec<Lit>),
}

/// A verdict, and what was found on the way to it.
pub struct Conclusion {
    pub confirmed: Confirmed,
    /// The positions of the needed clauses. The program has no use for them, and gets none.
    pub core: Option<Vec<usize>>,
    pub model: Option<Vec<Lit>>,
}

impl Trimming {
    /// Writes the certificate on the current thread pool. Only `Steps` are counted meanwhile.
    pub fn write(&self, out: Sink, encoding: Encoding) -> io::Result<StepCounts> {
        match self {
            Trimming::Steps(hinted, _) => return write_certificate(&**hinted, out, encoding),
            Trimming::Incremental(run) => incremental::write_certificate(run, out, encoding)?,
            Trimming::Quantified(qrat) => qbf::certificate::write_certificate(qrat, out, encoding)?,
            Trimming::Model(literals) => write_model(out, literals)?,
        }
        Ok(StepCounts::default())
    }

    /// The positions of the needed clauses of the formula, which so many assumptions follow.
    pub fn core(&self, assumptions: usize) -> io::Result<Vec<usize>> {
        Ok(match self {
            Trimming::Steps(hinted, _) => {
                let needed = hinted.needed_inputs()?;
                positions(&needed[..needed.len() - assumptions])
            }
            Trimming::Model(_) => return Err(io::Error::other("a model has no core")),
            Trimming::Incremental(run) => positions(&run.needed_inputs()?),
            Trimming::Quantified(trimmed) => {
                let inputs = trimmed.qrat.formula.proper_inputs();
                inputs.filter(|id| trimmed.steps.is_needed(*id)).map(|id| id.index()).collect()
            }
        })
    }
}

/// Where a list is true.
pub fn positions(flags: &[bool]) -> Vec<usize> {
    (0..flags.len()).filter(|position| flags[*position]).collect()
}

impl From<Confirmed> for Conclusion {
    fn from(confirmed: Confirmed) -> Conclusion {
        Conclusion { confirmed, core: None, model: None }
    }
}

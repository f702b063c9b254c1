//! What stage one makes.

use super::encoding::Encoding;
use super::step::{PublicSteps, Step};
use crate::base::error::Error;
use crate::context::thread_pool;
use crate::plan::Plan;
use crate::stages::Trimming;
use std::io::{self, Write};

/// The needed part of a proof, with hints for every step. It is only a claim until it is verified.
///
/// ```
/// use ratchet::{Checker, Encoding, Input, Verdict};
///
/// let (checker, formula) = (Checker::default(), "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
/// let mut lrat = Vec::new();
/// checker.trim(Input::bytes(formula), Input::bytes("1 0\n0\n"))?.write(&mut lrat, Encoding::Binary)?;
/// assert_eq!(checker.verify(Input::bytes(formula), Input::bytes(&lrat))?.verdict(), Verdict::Unsat);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Certificate {
    trimming: Trimming,
    /// Whether its input clauses are the formula's own, but for so many assumptions that follow them.
    has_core: bool,
    assumptions: usize,
    /// How many threads made it, and so may write it.
    threads: usize,
}

impl Certificate {
    /// Writes LRAT, LPR or LSR in the portable form, hinted QRAT for a quantified formula, or
    /// LIDRUP for an incremental run. For a model, it writes `v` lines.
    ///
    /// ```
    /// let formula = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
    /// let mut text = Vec::new();
    /// ratchet::trim(formula, b"1 0\n0\n")?.write(&mut text, ratchet::Encoding::Text)?;
    /// assert!(text.starts_with(b"5 1 0 "));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, mut out: impl Write + Send, encoding: Encoding) -> io::Result<()> {
        let pool = thread_pool(self.threads).map_err(io::Error::other)?;
        pool.install(|| self.trimming.write(&mut out, encoding.into())).map(drop)
    }

    /// The positions of the formula's clauses that the certificate uses, from 0 and rising.
    ///
    /// It is an error if symmetries were broken, since those of a formula need not be those of a part,
    /// if the formula has `x` lines, and for a model.
    ///
    /// ```
    /// let certificate = ratchet::trim(b"p cnf 2 3\n1 0\n1 2 0\n-1 0\n", b"0\n")?;
    /// assert_eq!(certificate.core()?, [0, 2]);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn core(&self) -> Result<Vec<usize>, Error> {
        if !self.has_core {
            return Err(Error::bad_input(
                "the certificate refutes more clauses than the formula's",
            ));
        }
        self.trimming.core(self.assumptions).map_err(unreadable)
    }

    /// Hands over the steps that [`write`](Self::write) writes, in order. The certificate may be on
    /// disk, so this can fail. It always does for a quantified formula or an incremental run, whose
    /// steps are of other kinds.
    ///
    /// ```
    /// use ratchet::Step;
    ///
    /// let certificate = ratchet::trim(b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", b"1 0\n0\n")?;
    /// let mut lemmas = Vec::new();
    /// certificate.for_each_step(|step| {
    ///     if let Step::Add { id, clause, .. } = step {
    ///         lemmas.push((id, clause));
    ///     }
    /// })?;
    /// assert_eq!(lemmas[0], (5, vec![1]));
    /// assert!(lemmas.last().unwrap().1.is_empty());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn for_each_step(&self, take: impl FnMut(Step) + Send) -> Result<(), Error> {
        let visited = match &self.trimming {
            Trimming::Steps(hinted, _) => hinted.visit(&mut PublicSteps(take)),
            Trimming::Quantified(_) => Err(io::Error::other("hinted QRAT has no steps of LRAT")),
            Trimming::Model(_) => Err(io::Error::other("a model has no steps")),
            Trimming::Incremental(_) => {
                Err(io::Error::other("an incremental run has more than steps of LRAT"))
            }
        };
        visited.map_err(unreadable)
    }

    pub(super) fn new(plan: &Plan, trimming: Trimming) -> Certificate {
        let (has_core, assumptions) = (plan.has_core(), plan.assumptions().len());
        Certificate { trimming, has_core, assumptions, threads: plan.call.threads() }
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::io("the certificate", &error)
}

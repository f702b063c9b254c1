//! What a call that ends in a verdict returns.

use crate::base::types::dimacs;
use crate::context::record::Record;
use crate::process::verifier::{Confirmed, Verdict};
use crate::read::incremental::Answer;
use crate::stages::Conclusion;
use std::fmt;

/// A verdict of the verifier's, and what was found on the way to it.
///
/// It serialises, with `serde`, to the object that the command's `--json` writes.
///
/// ```
/// use ratchet::{Checker, Input, Verdict};
///
/// let formula = Input::bytes("p cnf 2 3\n1 0\n1 2 0\n-1 0\n");
/// let report = Checker::default().check(formula, Input::bytes("0\n"))?;
/// assert_eq!(report.verdict(), Verdict::Unsat);
/// assert_eq!(report.core(), Some(&[0, 2][..]));
/// assert_eq!(report.model(), None);
/// assert_eq!(report.count("clauses"), Some(3));
/// assert!(report.warnings().is_empty());
/// assert!(report.to_json().contains(r#""verdict": "VERIFIED UNSAT""#));
/// # Ok::<(), ratchet::Error>(())
/// ```
pub struct Report {
    confirmed: Confirmed,
    core: Option<Vec<usize>>,
    model: Option<Vec<i32>>,
    record: Box<Record>,
}

impl Report {
    pub(super) fn new(Conclusion { confirmed, core, model }: Conclusion, record: Record) -> Report {
        Report { confirmed, core, model: model.as_deref().map(dimacs), record: Box::new(record) }
    }

    pub(crate) fn confirmed(&self) -> Confirmed {
        self.confirmed
    }

    /// What the verifier has confirmed.
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 1 1\n-1 0\n"))?;
    /// assert_eq!(report.verdict(), ratchet::Verdict::Sat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn verdict(&self) -> Verdict {
        self.confirmed.verdict()
    }

    /// The positions of the formula's clauses that the certificate uses, from 0 and rising. The
    /// verifier does not check them: it has confirmed the claim about the whole formula.
    ///
    /// It is `None` for a model, after [`verify`](crate::Checker::verify), if symmetries were broken,
    /// and for LIDRUP that needed no trimming.
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 2 3\n1 0\n2 0\n-1 0\n"))?;
    /// assert_eq!(report.core(), Some(&[0, 2][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn core(&self) -> Option<&[usize]> {
        self.core.as_deref()
    }

    /// The assumptions that were needed, in the order in which they were given, if the verdict is
    /// [`Verdict::Core`]. The verifier has confirmed that no model has these true.
    pub fn failed_assumptions(&self) -> Option<&[i32]> {
        self.record.failed_assumptions.as_deref()
    }

    /// The answer to each query, if the verdict is [`Verdict::Answers`]. After
    /// [`verify`](crate::Checker::verify) there are only the counts "satisfiable", "unsatisfiable" and
    /// "unknown".
    pub fn answers(&self) -> Option<&[Answer]> {
        self.record.answers.as_deref()
    }

    /// The true literals of the verified model, if the verdict is [`Verdict::Sat`].
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 1 1\n-1 0\n"))?;
    /// assert_eq!(report.model(), Some(&[-1][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn model(&self) -> Option<&[i32]> {
        self.model.as_deref()
    }

    /// One of the JSON report's `counts`, such as "clauses", "lemmas" or "deletions".
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 1 1\n-1 0\n"))?;
    /// assert_eq!(report.count("clauses"), Some(1));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn count(&self, name: &str) -> Option<u64> {
        self.record.counts.get(name).copied()
    }

    /// What the caller may not have meant, one line each.
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 1 1\n-1 0\n"))?;
    /// assert!(report.warnings().is_empty());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.record.warnings
    }

    /// The JSON report, as the command's `--json` writes it.
    ///
    /// ```
    /// # use ratchet::{Checker, Input};
    /// let report = Checker::default().prove(Input::bytes("p cnf 1 1\n-1 0\n"))?;
    /// assert!(report.to_json().contains(r#""verdict": "VERIFIED SAT""#));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.record).expect("all keys are strings") + "\n"
    }
}

impl serde::Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.record.serialize(out)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Report");
        fields.field("verdict", &self.verdict()).field("counts", &self.record.counts);
        fields.finish_non_exhaustive()
    }
}

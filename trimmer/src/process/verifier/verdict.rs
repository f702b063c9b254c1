//! What a verifier can confirm.

use crate::process::template::Output;
use std::fmt;

/// A claim that the verifier has confirmed. It displays as the command's `s` line, without the `s`.
///
/// ```
/// use ratchet::{Checker, Input, Verdict};
///
/// let verdict = Checker::default().prove(Input::bytes("p cnf 1 1\n1 0\n"))?.verdict();
/// assert_eq!(verdict, Verdict::Sat);
/// assert_eq!(verdict.to_string(), "VERIFIED SAT");
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// The formula has no model.
    Unsat,
    /// The formula has a model.
    Sat,
    /// The target has a model if the formula has.
    Derivation,
    /// The quantified formula is true.
    True,
    /// The quantified formula is false.
    False,
    /// No model of the formula has the failed assumptions true.
    Core,
    /// Every answer of the incremental run is right.
    Answers,
}

/// A verifier's word for a verdict. Only the verifier's client can make one, and no report and no
/// `s` line gives a verdict without one.
#[derive(Clone, Copy, Debug)]
pub struct Confirmed(pub(super) Verdict);

impl Confirmed {
    /// A process confirms a verdict with that `s` line and no other, and with exit status 0.
    pub(super) fn by_process(
        verdict: Verdict,
        s_lines: &[&str],
        has_succeeded: bool,
    ) -> Option<Confirmed> {
        (has_succeeded && s_lines == [verdict.words()]).then_some(Confirmed(verdict))
    }

    /// The same for a process that has ended.
    pub(super) fn by_output(verdict: Verdict, output: &Output) -> Option<Confirmed> {
        let lines = output.stdout.split(['\n', '\r']);
        let s_lines = Vec::from_iter(lines.filter_map(|line| line.trim_end().strip_prefix("s ")));
        let has_succeeded = output.status.is_some_and(|status| status.success());
        Confirmed::by_process(verdict, &s_lines, has_succeeded)
    }

    pub fn verdict(self) -> Verdict {
        self.0
    }
}

impl Verdict {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Verdict::Unsat => "VERIFIED UNSAT",
            Verdict::Sat => "VERIFIED SAT",
            Verdict::Derivation => "VERIFIED DERIVATION",
            Verdict::True => "VERIFIED TRUE",
            Verdict::False => "VERIFIED FALSE",
            Verdict::Core => "VERIFIED CORE",
            Verdict::Answers => "VERIFIED ANSWERS",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.words())
    }
}

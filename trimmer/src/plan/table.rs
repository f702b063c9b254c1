//! The one table of what does not combine, and why.
//!
//! The refusals, the warnings, the advice in messages and `docs/combinations.md` all come from it.
//! A pair belongs here only for a reason in logic. Any pair that is not here works.

use super::feature::Feature::{self, *};
use super::outputs::Output::{Bundle, Certificate, Core, Explanation, Lean, Lemmas, Skolem, Trace};
use crate::base::error::Error;

/// Says that each of `features` does not combine with each of `with`.
pub struct Row {
    pub features: &'static [Feature],
    pub with: &'static [Feature],
    pub reason: &'static str,
}

const fn row(features: &'static [Feature], with: &'static [Feature], reason: &'static str) -> Row {
    Row { features, with, reason }
}

const PROOF_OUTPUTS: &[Feature] =
    &[Output(Certificate), Output(Core), Output(Lemmas), Output(Trace), Output(Explanation)];
const REFUTATION_OUTPUTS: &[Feature] =
    &[Output(Certificate), Output(Core), Output(Lemmas), Output(Trace), Output(Lean)];
const PROOF_OPTIONS: &[Feature] =
    &[Format, Forward, StrictDeletions, Repair, Optimize, RulesOut, MemoryLimit, Checkpoint];
const NO_REFUTATION: &[Feature] =
    &[Model, Symmetries, Derivation, Assumptions, Answers, Quantified, Circuit];
const QBF: &[Feature] = &[Quantified, Circuit];

/// These pairs end a call before any work.
#[rustfmt::skip]
pub const REFUSED: &[Row] = &[
    row(&[Repair], &[Forward], "a repair replaces the bad lemmas that a forward check must refuse"),
    row(&[Repair], &[StrictDeletions], "a repair may use clauses that the proof has deleted"),
    row(&[Repair], &[Derivation, Answers], "the search can only look for one refutation"),
    row(&[Repair], QBF, "the search knows no quantifiers"),
    row(&[Trimming], &[Model], "a model has no steps to trim"),
    row(&[Solving], &[Derivation, Answers, Quantified, Circuit], "a solver decides one plain formula"),
    row(&[ForeignVerifier], &[Model, Derivation, Assumptions, Answers, Quantified, Circuit], "that needs Ratchet's own verifier, since other checkers know only plain refutations"),
    row(PROOF_OUTPUTS, &[Model], "a model has no proof"),
    row(REFUTATION_OUTPUTS, &[Sat], "it is made from a refutation, which fails that claim"),
    row(&[Output(Lean)], NO_REFUTATION, "a certificate for Lean can only show that a DIMACS formula has no model"),
    row(&[Output(Lean)], &[Verifying], "it is made from a trimmed proof"),
    row(&[Output(Bundle)], &[Derivation, Assumptions, Answers, Quantified, Circuit], "a bundle shows that one plain formula has a model, or that it has none"),
    row(&[Output(Lean)], &[Xors], "it has no certificate for Lean, whose formulas are clauses"),
    row(&[Output(Skolem)], &[Unsat, Model, Either, Symmetries, Derivation, Assumptions, Answers, False], "only a true formula has Skolem functions"),
    row(&[Output(Skolem)], &[Circuit], "the functions are given, and there is no proof to extract them from"),
    row(&[Output(Core), Output(Lemmas)], &[Circuit], "no proof of the formula is read"),
    row(&[Optimize], &[Answers], "it trims the core again as DRAT, which has no queries and no later inputs"),
    row(&[Output(Trace)], &[Answers, Quantified, Circuit], "a trace is one refutation of a plain formula"),
    row(&[Output(Explanation)], QBF, "an explanation is about a lemma of a plain formula"),
    row(&[DsrBinary], &[Answers, Quantified, Circuit], "that dialect has only the steps of SR"),
    row(&[Format], &[Answers, Quantified, Circuit], "it chooses among the formats of plain proofs"),
    row(&[RulesOut], QBF, "there are no PR steps to rewrite"),
    row(&[StrictDeletions], &[Answers], "each clause of a run follows from its inputs, so no deletion can make a step hold"),
    row(&[Rules], QBF, "QRAT has rules of its own"),
    row(&[Optimize, MemoryLimit, Checkpoint], QBF, "whether a QRAT step holds can depend on every clause of the formula, needed or not"),
];

/// In these pairs the first has no effect. The call goes on, with a warning.
#[rustfmt::skip]
pub const IGNORED: &[Row] = &[
    row(PROOF_OPTIONS, &[Model], "no proof is read"),
    row(&[Rules], &[Model], "no proof is read"),
    row(PROOF_OPTIONS, &[Verifying], "the verifier replays every step as it stands"),
    row(&[Forward, StrictDeletions], &[Circuit], "no proof of the formula is read"),
    row(&[Format, Repair, Checkpoint, Output(Explanation)], &[EmbeddedSearch], "no proof is read"),
    row(&[Optimize, RulesOut], &[Sat], "it rewrites a refutation, which fails that claim"),
    row(&[Format], &[IncrementalProof], "its own lines tell IDRUP from LIDRUP"),
    row(&[RatTechnique], &[RupOnly], "those techniques take RAT steps"),
    row(&[IgnoreHeader], &[Interaction], "its header has no counts"),
    row(&[IdleSolver], &[Checking, Trimming, Verifying], "a solver is run only to solve, or to validate Skolem functions"),
    row(&[Text, DsrBinary], &[NothingEncoded], "it chooses their encoding"),
];

/// Two features that a row of the table joins.
pub struct Pair {
    pub feature: Feature,
    pub with: Feature,
    reason: &'static str,
}

/// The pairs of these rows that are both among `asked`.
pub fn pairs(rows: &[Row], asked: &[Feature]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for Row { features, with, reason } in rows {
        let Some(with) = with.iter().copied().find(|with| asked.contains(with)) else { continue };
        let features = features.iter().copied().filter(|feature| asked.contains(feature));
        pairs.extend(features.map(|feature| Pair { feature, with, reason }));
    }
    pairs
}

/// Fails with the first pair of these features that cannot combine.
pub fn refuse_conflicts(asked: &[Feature]) -> Result<(), Error> {
    let Some(Pair { feature, with, reason }) = pairs(REFUSED, asked).into_iter().next() else {
        return Ok(());
    };
    let verb = if with.is_option() { "cannot go with" } else { "does not apply to" };
    Err(Error::bad_input(format!("{} {verb} {}: {reason}", feature.name(), with.name())))
}

impl Pair {
    pub fn warning(&self) -> String {
        format!("{} has no effect on {}: {}", self.feature.name(), self.with.name(), self.reason)
    }
}

//! All that a call can ask for, in the terms of the table of combinations.

use super::outputs::Output;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    // The work.
    Checking,
    Trimming,
    Verifying,
    Solving,
    /// No outside solver takes part, so the proof is our own.
    EmbeddedSearch,

    // The claim, and the formula that it is about.
    /// The claim is named, and is that a plain formula has no model.
    Unsat,
    /// A solver is to find a model, and a refutation fails the call.
    Sat,
    Model,
    Either,
    Symmetries,
    Derivation,
    Assumptions,
    Answers,
    Quantified,
    False,
    Circuit,
    Xors,
    Interaction,
    /// IDRUP or LIDRUP, read as a proof about one plain formula.
    IncrementalProof,

    // The options.
    Rules,
    /// `Rules`, if they allow RUP alone.
    RupOnly,
    /// The search is told to use a technique that takes RAT steps.
    RatTechnique,
    IgnoreHeader,
    Format,
    Forward,
    StrictDeletions,
    Repair,
    Optimize,
    RulesOut,
    MemoryLimit,
    Checkpoint,
    /// An outside solver, in a call that has no formula for it.
    IdleSolver,
    /// A verifier that is no build of ours.
    ForeignVerifier,

    // The outputs.
    Output(Output),
    Text,
    DsrBinary,
    /// Nothing is written that has two encodings.
    NothingEncoded,
}

impl Feature {
    /// The features whose condition holds.
    pub fn among(conditions: impl IntoIterator<Item = (Feature, bool)>) -> Vec<Feature> {
        conditions.into_iter().filter(|(_, holds)| *holds).map(|(feature, _)| feature).collect()
    }

    /// As a message names it. The console shows an item of the library as its flag.
    pub fn name(self) -> &'static str {
        match self {
            Feature::Checking => "checking a given proof",
            Feature::Trimming => "trimming alone",
            Feature::Verifying => "verifying a certificate",
            Feature::Solving => "solving",
            Feature::EmbeddedSearch => "the embedded search",
            Feature::Unsat => "`Claim::unsat`",
            Feature::Sat => "`Claim::sat`",
            Feature::Model => "a model",
            Feature::Either => "either answer of a SAT solver",
            Feature::Symmetries => "symmetry breaking",
            Feature::Derivation => "a derivation",
            Feature::Assumptions => "a proof under assumptions",
            Feature::Answers => "an incremental run",
            Feature::Quantified => "a quantified formula",
            Feature::False => "a false formula",
            Feature::Circuit => "a circuit",
            Feature::Xors => "a formula with XORs",
            Feature::Interaction => "an interaction file",
            Feature::IncrementalProof => "an incremental proof",
            Feature::Rules => "`Options::rules`",
            Feature::RupOnly => "a call with `Options::rules` rup",
            Feature::RatTechnique => "`Options::search` with gauss or pure",
            Feature::IgnoreHeader => "`Options::ignore_header`",
            Feature::Format => "`Options::format`",
            Feature::Forward => "`Options::forward`",
            Feature::StrictDeletions => "`Options::strict_deletions`",
            Feature::Repair => "`Options::repair`",
            Feature::Optimize => "`Options::optimize`",
            Feature::RulesOut => "`Options::rules_out`",
            Feature::MemoryLimit => "`Options::memory_limit`",
            Feature::Checkpoint => "`Options::checkpoint`",
            Feature::IdleSolver => "`Options::solver`",
            Feature::ForeignVerifier => "a `Options::verifier` that is not ratchet-verify",
            Feature::Output(Output::Certificate) => "`Options::output`",
            Feature::Output(Output::Core) => "`Options::core`",
            Feature::Output(Output::Lemmas) => "`Options::lemmas`",
            Feature::Output(Output::Trace) => "`Options::trace`",
            Feature::Output(Output::Lean) => "`Options::lean`",
            Feature::Output(Output::Bundle) => "`Options::bundle`",
            Feature::Output(Output::Explanation) => "`Options::explain`",
            Feature::Output(Output::Skolem) => "`Options::skolem`",
            Feature::Output(Output::Active) => "the list of active clauses",
            Feature::Text => "`Options::text`",
            Feature::DsrBinary => "`Options::dsr_binary`",
            Feature::NothingEncoded => "a call that writes no certificate and no lemmas",
        }
    }

    pub fn is_option(self) -> bool {
        self.name().starts_with('`')
    }
}

//! A claim once its files are open. The caller's arguments and the formula have then settled which
//! verdicts the call may end in.

use super::claim::{Claim, Expected, Kind};
use super::feature::Feature;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::incremental::assumptions;
use crate::calculus::qbf;
use crate::context::Context;
use crate::process::verifier::Verdict;
use crate::read::formula::{is_quantified, refuse_prefix};
use crate::read::incremental::{is_interaction, is_run_proof};
use crate::read::source::{ONE_STANDARD_INPUT, Source, is_standard_stream};

/// What a call does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Check,
    Trim,
    Verify,
    Solve,
    /// Solves with the embedded search, whatever solvers there are.
    Prove,
}

pub enum Goal<'a> {
    /// The formula has no model.
    Unsat,
    /// The same, unless the proof is that of an incremental run, whose answers are then checked.
    UnsatOrAnswers,
    /// A solver is to tell whether the formula has a model.
    UnsatOrSat,
    /// The evidence is to tell. It may come with what the solver printed.
    Either(Option<Source<'a>>),
    Sat,
    /// The formula has no model, and the proof is about it with these symmetries broken. A solver may
    /// find a model instead, unless one answer is expected.
    Symmetries(Source<'a>, Expected),
    Derivation(Source<'a>),
    Assumptions(Vec<Lit>),
    /// The formula is an interaction, or a plain formula that stands in for one.
    Answers,
    /// The formula's place is taken by the proof of an incremental run.
    OwnAnswers,
    /// The value of a quantified formula. `None` leaves it to the proof.
    Value(Option<qbf::Claim>),
    Circuit(Source<'a>),
}

impl Command {
    pub fn solves(self) -> bool {
        matches!(self, Command::Solve | Command::Prove)
    }

    /// As the report names it.
    pub fn name(self) -> &'static str {
        match self {
            Command::Check => "check",
            Command::Trim => "trim",
            Command::Verify => "verify",
            Command::Solve => "solve",
            Command::Prove => "prove",
        }
    }
}

/// Returns the formula too. Whoever `wants_skolem_functions` has a quantified formula in mind, even
/// one without a prefix.
pub(super) fn open<'a>(
    Claim { formula, kind }: Claim<'a>,
    command: Command,
    wants_skolem_functions: bool,
    context: &Context,
) -> Result<(Source<'a>, Goal<'a>), Error> {
    let role = if matches!(kind, Kind::OwnAnswers) { "proof" } else { "formula" };
    let is_piped = formula.paths().into_iter().any(is_standard_stream);
    let formula = context.open(role, formula)?;
    let bytes = formula.bytes();
    let goal = match kind {
        Kind::AutoDetectWithoutProof | Kind::AnswersWithoutProof if is_run_proof(bytes) => {
            Goal::OwnAnswers
        }
        Kind::AutoDetectWithoutProof | Kind::AnswersWithoutProof if is_piped => {
            return Err(Error::bad_input(ONE_STANDARD_INPUT));
        }
        Kind::AutoDetect | Kind::AutoDetectWithoutProof => match command {
            Command::Solve | Command::Prove => Goal::UnsatOrSat,
            _ if is_interaction(bytes) => Goal::Answers,
            _ if is_quantified(bytes) || wants_skolem_functions => Goal::Value(None),
            Command::Check | Command::Trim => Goal::UnsatOrAnswers,
            Command::Verify => Goal::Unsat,
        },
        Kind::Unsat => Goal::Unsat,
        Kind::Sat => Goal::Sat,
        Kind::Either(output) => {
            Goal::Either(output.map(|file| context.open("model", file)).transpose()?)
        }
        Kind::Answers | Kind::AnswersWithoutProof => Goal::Answers,
        Kind::OwnAnswers => Goal::OwnAnswers,
        Kind::Symmetries(file, expected) => {
            Goal::Symmetries(context.open("symmetries", file)?, expected)
        }
        Kind::Derivation(file) => Goal::Derivation(context.open("target", file)?),
        Kind::Assumptions(file) => {
            Goal::Assumptions(assumptions::read(&context.open("assumptions", file)?, &formula)?)
        }
        Kind::Value(value) => Goal::Value(Some(value)),
        Kind::Circuit(file) => Goal::Circuit(context.open("circuit", file)?),
    };
    goal.refuse_other_formula(&formula, command)?;
    Ok((formula, goal))
}

impl Goal<'_> {
    /// Refuses a file that this claim cannot be about.
    fn refuse_other_formula(&self, formula: &Source, command: Command) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::bad_input(cause).in_file(&formula.name));
        let is_interaction = is_interaction(formula.bytes());
        match self {
            Goal::Value(_) | Goal::Circuit(_) | Goal::OwnAnswers => Ok(()),
            Goal::Unsat | Goal::Sat | Goal::Either(_) if is_interaction => {
                refuse("this is an interaction file, and the claim is about a plain formula")
            }
            Goal::Answers if command == Command::Verify && !is_interaction => {
                refuse("this is no interaction file, which `Claim::answers` needs")
            }
            _ => refuse_prefix(formula),
        }
    }

    /// Whether the call may end in this verdict.
    pub(super) fn allows(&self, verdict: Verdict, command: Command) -> bool {
        match verdict {
            _ if matches!(self, Goal::Symmetries(_, Expected::Only(expected)) if *expected != verdict) => {
                false
            }
            Verdict::Unsat => matches!(
                self,
                Goal::Unsat
                    | Goal::UnsatOrAnswers
                    | Goal::UnsatOrSat
                    | Goal::Either(_)
                    | Goal::Symmetries(..)
            ),
            Verdict::Sat => match self {
                Goal::Sat | Goal::UnsatOrSat | Goal::Either(_) => true,
                Goal::Symmetries(..) | Goal::Assumptions(_) => command.solves(),
                _ => false,
            },
            Verdict::Derivation => matches!(self, Goal::Derivation(_)),
            Verdict::Core => matches!(self, Goal::Assumptions(_)),
            Verdict::Answers => {
                matches!(self, Goal::UnsatOrAnswers | Goal::Answers | Goal::OwnAnswers)
            }
            Verdict::True => {
                matches!(self, Goal::Value(None | Some(qbf::Claim::True)) | Goal::Circuit(_))
            }
            Verdict::False => matches!(self, Goal::Value(None | Some(qbf::Claim::False))),
        }
    }

    pub(super) fn features(&self, command: Command) -> &'static [Feature] {
        match self {
            Goal::UnsatOrAnswers | Goal::UnsatOrSat => &[],
            // A solver writes a proof, whichever answer it is to give.
            Goal::Sat if command.solves() => &[Feature::Sat],
            Goal::Unsat => &[Feature::Unsat],
            Goal::Sat => &[Feature::Model],
            Goal::Either(_) => &[Feature::Either],
            Goal::Symmetries(_, Expected::Only(Verdict::Sat)) => {
                &[Feature::Symmetries, Feature::Sat]
            }
            Goal::Symmetries(..) => &[Feature::Symmetries],
            Goal::Derivation(_) => &[Feature::Derivation],
            Goal::Assumptions(_) => &[Feature::Assumptions],
            Goal::Answers | Goal::OwnAnswers => &[Feature::Answers],
            Goal::Value(Some(qbf::Claim::False)) => &[Feature::Quantified, Feature::False],
            Goal::Value(_) => &[Feature::Quantified],
            Goal::Circuit(_) => &[Feature::Circuit],
        }
    }
}

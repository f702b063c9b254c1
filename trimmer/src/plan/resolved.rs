//! The plan of a call: its claim and its options, resolved once and held against the table.

use super::call::Call;
use super::claim::{Claim, Expected};
use super::feature::Feature;
use super::goal::{self, Command, Goal};
use super::outputs::Output;
use super::table::{self, IGNORED};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::xor::XorFormula;
use crate::process::solver::OutsideSolver;
use crate::process::verifier::{Confirmed, Verifier};
use crate::read::incremental::is_interaction;
use crate::read::source::Source;
use crate::read::{Assumption, Inputs};
use crate::search::{Strategy, Technique};
use crate::write::encode::Encoding;

pub struct Plan<'a> {
    pub call: Call<'a>,
    pub command: Command,
    /// As the caller gave it. The verdict is about this one.
    pub formula: Source<'a>,
    pub goal: Goal<'a>,
    /// `None` leaves the solving to the embedded search.
    pub solver: Option<OutsideSolver>,
    /// If the formula has `x` lines, and a proof of it is to be trimmed.
    pub xors: Option<XorFormula>,
    /// The formula with its symmetries broken, if a proof of that is to be trimmed.
    broken: Option<Source<'static>>,
    features: Vec<Feature>,
}

impl<'a> Plan<'a> {
    /// Opens the claim's files, and refuses what does not combine. Runs on the current thread pool.
    pub fn resolve(call: Call<'a>, command: Command, claim: Claim<'a>) -> Result<Plan<'a>, Error> {
        let Call { context, options, outputs } = call;
        if matches!(command, Command::Check | Command::Trim) {
            // The decoders of the inputs take memory too. A solver's own memory is not ours to limit.
            context.limit_memory(options.memory_limit);
        }
        let solver = choose_solver(call, command)?;
        let (formula, goal) = goal::open(claim, command, outputs.has(Output::Skolem), context)?;
        let is_trimmed = command != Command::Verify;
        let may_have_xors = match goal {
            Goal::Unsat | Goal::UnsatOrAnswers | Goal::UnsatOrSat | Goal::Either(_) => is_trimmed,
            Goal::Sat => command.solves(),
            _ => false,
        };
        let xors = match may_have_xors {
            true => XorFormula::read(&formula, options.common.ignore_header, &context.cancel)?,
            false => None,
        };
        let (broken, features) = Default::default();
        let mut plan = Plan { call, command, formula, goal, solver, xors, broken, features };
        plan.features = plan.find_features()?;
        table::refuse_conflicts(&plan.features)?;
        for pair in table::pairs(IGNORED, &plan.features) {
            context.warn(&pair.warning());
        }
        if is_trimmed && matches!(plan.goal, Goal::Symmetries(..)) {
            let verifier = plan.with_claim(call.built_in_verifier(&plan.formula)?)?;
            plan.broken = Some(verifier.encoded_formula()?);
        }
        Ok(plan)
    }

    fn find_features(&self) -> Result<Vec<Feature>, Error> {
        let (Call { options, outputs, .. }, command) = (self.call, self.command);
        let validates = matches!(self.goal, Goal::Circuit(_)) || outputs.has(Output::Skolem);
        let is_encoded = outputs.has(Output::Certificate)
            || outputs.has(Output::Lemmas)
            || options.verifier.is_some();
        let mut features = Feature::among([
            (Feature::Checking, command == Command::Check),
            (Feature::Trimming, command == Command::Trim),
            (Feature::Verifying, command == Command::Verify),
            (Feature::Solving, command.solves()),
            (Feature::EmbeddedSearch, command.solves() && self.solver.is_none()),
            (Feature::Xors, self.xors.is_some()),
            (Feature::Interaction, is_interaction(self.formula.bytes())),
            (Feature::IdleSolver, options.solver.is_some() && !validates),
            (Feature::Text, outputs.encoding == Encoding::Text),
            (Feature::DsrBinary, outputs.encoding == Encoding::DsrBinary),
            (Feature::NothingEncoded, !is_encoded),
        ]);
        features.extend(self.goal.features(command));
        features.extend(options.features());
        features.extend(outputs.iter().map(|(output, _)| Feature::Output(output)));
        self.note_foreign_verifier(&mut features)?;
        Ok(features)
    }

    /// It takes a run of the verifier to find out, so this is done only where it makes a difference.
    fn note_foreign_verifier(&self, features: &mut Vec<Feature>) -> Result<(), Error> {
        let matters = self.command != Command::Trim && !allows(features, Feature::ForeignVerifier);
        if matters && self.call.has_foreign_verifier()? {
            features.push(Feature::ForeignVerifier);
        }
        Ok(())
    }

    /// Whether the call could ask for this too. A message advises only what passes this test.
    pub fn could_add(&self, feature: Feature) -> bool {
        !self.features.contains(&feature) && allows(&self.features, feature)
    }

    /// Holds the call against the table once more, since its proof has turned out to be incremental.
    pub fn admit_incremental_run(&self) -> Result<(), Error> {
        let mut features = [&self.features[..], &[Feature::Answers]].concat();
        self.note_foreign_verifier(&mut features)?;
        table::refuse_conflicts(&features)
    }

    /// Warns of the options that have no effect on a feature which only the proof has shown.
    pub fn warn_of_ignored(&self, shown: Feature) {
        let features = [&self.features[..], &[shown]].concat();
        for pair in table::pairs(IGNORED, &features).iter().filter(|pair| pair.with == shown) {
            self.call.context.warn(&pair.warning());
        }
    }

    /// Every verdict leaves the library through here.
    pub fn accept(&self, confirmed: Confirmed) -> Result<(), Error> {
        let verdict = confirmed.verdict();
        if self.goal.allows(verdict, self.command) {
            return Ok(());
        }
        let cause = format!("the claim does not hold: the verdict is {verdict} instead");
        Err(Error::not_proved(cause).in_file(&self.formula.name))
    }

    /// The verifier that is to confirm the claim.
    pub fn verifier(&self) -> Result<Verifier<'_>, Error> {
        self.with_claim(self.call.verifier(&self.formula)?)
    }

    /// Tells a verifier of the claim.
    pub fn with_claim<'b>(&'b self, verifier: Verifier<'b>) -> Result<Verifier<'b>, Error> {
        match &self.goal {
            Goal::Symmetries(symmetries, _) => verifier.claim_with_symmetries(symmetries),
            Goal::Derivation(target) => verifier.claim_derivation(target),
            Goal::Assumptions(literals) => verifier.claim_core(literals),
            Goal::Answers | Goal::OwnAnswers => Ok(verifier.claim_answers()),
            Goal::Value(Some(value)) => Ok(verifier.claim_value(*value)),
            // The evidence will tell the value, and a circuit may have to be rewritten first.
            Goal::Value(None) | Goal::Circuit(_) => Ok(verifier),
            Goal::Unsat | Goal::UnsatOrAnswers | Goal::UnsatOrSat | Goal::Either(_) | Goal::Sat => {
                Ok(verifier)
            }
        }
    }

    pub fn assumptions(&self) -> &[Lit] {
        match &self.goal {
            Goal::Assumptions(literals) => literals,
            _ => &[],
        }
    }

    /// What a proof starts from and must arrive at, with no steps yet.
    pub fn inputs(&self) -> Inputs<'_> {
        let clauses = self.broken.as_ref().unwrap_or(&self.formula);
        let ignore_header = self.call.options.common.ignore_header;
        Inputs {
            formula: self.xors.as_ref().map_or(clauses.borrowed(), XorFormula::encoded),
            assumptions: self.assumptions().iter().copied().map(Assumption::kept).collect(),
            target: match &self.goal {
                Goal::Derivation(target) => Some(target.borrowed()),
                _ => None,
            },
            cancel: self.call.context.cancel.clone(),
            ..Inputs::of_formula(clauses, ignore_header)
        }
    }

    /// Whether the input clauses of a certificate are the formula's own, but for the assumptions.
    pub fn has_core(&self) -> bool {
        !matches!(self.goal, Goal::Symmetries(..) | Goal::Circuit(_)) && self.xors.is_none()
    }

    /// Where either answer is claimed, a model's `v` lines are its certificate.
    pub fn takes_model_as_certificate(&self) -> bool {
        matches!(self.goal, Goal::Either(_) | Goal::Symmetries(_, Expected::Either))
    }

    /// A foreign checker may know RUP alone, so it gets Gaussian elimination only on request.
    pub fn strategy(&self) -> Result<Strategy, Error> {
        let (options, mut strategy) = (self.call.options, Strategy::default());
        strategy.conflicts = options.conflicts.unwrap_or(strategy.conflicts);
        if let Some(chosen) = &options.techniques {
            strategy.techniques.clone_from(chosen);
        } else if self.call.has_foreign_verifier()? {
            strategy.techniques.retain(|technique| *technique != Technique::Gauss);
        }
        Ok(strategy)
    }
}

/// Whether no row of the table refuses `feature` together with any of `others`.
fn allows(others: &[Feature], feature: Feature) -> bool {
    others.iter().all(|other| table::refuse_conflicts(&[*other, feature]).is_ok())
}

/// Refuses a solver that is not there, before any file is read.
fn choose_solver(call: Call, command: Command) -> Result<Option<OutsideSolver>, Error> {
    if command != Command::Solve {
        return Ok(None);
    }
    let given = call.options.solver.as_deref().map(OutsideSolver::parse).transpose()?;
    let Some(solver) = given.or_else(OutsideSolver::known) else {
        call.context.note("neither kissat nor cadical is on PATH, so the embedded search is used");
        return Ok(None);
    };
    solver.find_program()?;
    call.context.record().versions.insert("solver", solver.name());
    Ok(Some(solver.checking_every_lemma(call.options.forward)))
}

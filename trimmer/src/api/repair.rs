//! Stage one with a search for what the proof lacks, and an account of what it did.

use super::call::Call;
use super::claim::OpenClaim;
use super::report::dimacs;
use super::summary::report_counts;
use crate::base::error::{Error, Place};
use crate::read::Inputs;
use crate::run::Run;
use crate::search::{self, Answer, Repairs};
use crate::trim::{Plan, Tally, Trimmed};

/// How many places a comment lists. The report has them all.
const LISTED: usize = 5;

impl Call<'_> {
    pub(super) fn trim_with_repair(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
        plan: &Plan,
    ) -> Result<Box<Trimmed>, Error> {
        let run = self.run;
        if inputs.target.is_some() {
            let cause =
                "`Options::repair` mends refutations, and cannot go with `Claim::derivation`";
            return Err(Error::bad_input(cause));
        }
        let (mut tally, mut repairs) = (Tally::default(), Repairs::default());
        let answer = search::repair(inputs, &self.strategy()?, plan, &mut tally, &mut repairs);
        report_counts(run, &tally);
        let answer = answer?;
        report_repairs(run, repairs);
        self.accept_answer(claim, inputs, answer)
    }

    /// The last resort of a repair, for a proof that takes no other.
    pub(super) fn search_instead(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
        plan: &Plan,
        tally: &mut Tally,
    ) -> Result<Box<Trimmed>, Error> {
        self.run.note("repair: the search starts from nothing");
        self.run.record().repair = Some(Repairs { finished: true, ..Repairs::default() });
        tally.explanation = None;
        let strategy = self.strategy()?;
        let answer = search::solve(&inputs.formula, inputs.ignore_header, &strategy, plan, tally)?;
        self.accept_answer(claim, inputs, answer)
    }

    fn accept_answer(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
        answer: Answer,
    ) -> Result<Box<Trimmed>, Error> {
        match answer {
            Answer::Refuted(trimmed) => Ok(trimmed),
            Answer::Model(mut model) => {
                let mut formula = &inputs.formula;
                if let Some(xors) = &claim.xors {
                    xors.restrict(&mut model);
                    formula = &claim.formula;
                }
                self.built_in_verifier(formula)?.check_model("the search's model", &model)?;
                let holder =
                    if self.run.program.is_some() { "the v lines are" } else { "the error holds" };
                let cause =
                    format!("is satisfiable, so the solver was wrong: {holder} a verified model");
                Err(Error::not_proved(cause).in_file(&formula.name).with_model(dimacs(&model)))
            }
        }
    }

    /// Points to the option that could make up for this failure, if it could.
    pub(super) fn suggest_repair(self, error: Error) -> Error {
        if !error.0.is_repairable || self.options.forward || self.options.strict_deletions {
            return error;
        }
        error.note("`Options::repair` searches for what the proof lacks")
    }
}

fn report_repairs(run: &Run, repairs: Repairs) {
    if let Some(place) = repairs.cut_short {
        run.note(&format!("repair: the proof ends inside the step at {place}"));
    }
    for (what, places) in [("repaired", &repairs.repaired), ("dropped", &repairs.dropped)] {
        let listed: Vec<String> = places.iter().take(LISTED).map(Place::to_string).collect();
        let at = if places.is_empty() { "" } else { ", at " };
        let more = if places.len() > LISTED { ", ..." } else { "" };
        run.note(&format!("repair: {} lemmas {what}{at}{}{more}", places.len(), listed.join(", ")));
    }
    if repairs.restored > 0 {
        run.note(&format!("repair: {} clauses of definitions restored", repairs.restored));
    }
    if repairs.finished {
        run.note("repair: the search went on where the proof ends");
    }
    run.record().repair = Some(repairs);
}

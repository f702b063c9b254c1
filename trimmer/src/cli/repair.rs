//! `--repair`: stage one with a search for what the proof lacks, and an account of what it did.

use super::job;
use super::options::{Checking, Terms};
use super::run;
use super::verifier::Verifier;
use crate::base::error::{Error, Place};
use crate::read::Inputs;
use crate::search::{self, Answer, Repairs};
use crate::trim::{Plan, Tally, Trimmed};

/// How many places a comment lists. The report has them all.
const LISTED: usize = 5;

pub fn trim(inputs: &Inputs, plan: &Plan, terms: &Terms) -> Result<&'static Trimmed, Error> {
    if inputs.target.is_some() {
        return Err(Error::bad_input("--repair mends refutations, and cannot go with --derives"));
    }
    let (mut tally, mut repairs) = (Tally::default(), Repairs::default());
    let answer = search::repair(inputs, plan, &mut tally, &mut repairs);
    job::tell(&tally);
    let answer = answer?;
    tell(repairs);
    match answer {
        Answer::Refuted(trimmed) => Ok(Box::leak(trimmed)),
        Answer::Model(model) => {
            let verifier = Verifier::new(None, terms, &inputs.formula)?;
            verifier.check_model("the search's model", &model)?;
            super::prove::print_model(&model)?;
            let cause = "is satisfiable, so the solver was wrong: the v lines are a verified model";
            Err(Error::not_proved(cause).in_file(&inputs.formula.name))
        }
    }
}

/// Points to `--repair`, if that could make up for this failure.
pub fn suggest(error: Error, checking: &Checking) -> Error {
    if !error.0.is_repairable || checking.forward || checking.strict_deletions {
        return error;
    }
    error.note("--repair searches for what the proof lacks")
}

fn tell(repairs: Repairs) {
    if let Some(place) = repairs.cut_short {
        run::comment(&format!("repair: the proof ends inside the step at {place}"));
    }
    for (what, places) in [("repaired", &repairs.repaired), ("dropped", &repairs.dropped)] {
        let listed: Vec<String> = places.iter().take(LISTED).map(Place::to_string).collect();
        let at = if places.is_empty() { "" } else { ", at " };
        let more = if places.len() > LISTED { ", ..." } else { "" };
        run::comment(&format!(
            "repair: {} lemmas {what}{at}{}{more}",
            places.len(),
            listed.join(", ")
        ));
    }
    if repairs.restored > 0 {
        run::comment(&format!("repair: {} clauses of definitions restored", repairs.restored));
    }
    if repairs.finished {
        run::comment("repair: the search went on where the proof ends");
    }
    run::state().report.repair = Some(repairs);
}

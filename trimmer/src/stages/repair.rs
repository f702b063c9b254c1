//! Stage one with a search for what the proof lacks, and an account of what it did.

use super::model;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::dimacs;
use crate::context::Context;
use crate::plan::Plan;
use crate::read::Inputs;
use crate::search::{self, Answer, Repairs};
use crate::trim::{self, Statistics, TrimOptions};
use crate::write::hinted::Hinted;

/// How many places a comment lists. The report has them all.
const LISTED: usize = 5;

pub fn trim(
    plan: &Plan,
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let (context, mut repairs) = (plan.call.context, Repairs::default());
    // The search holds the whole proof in memory, which a proof without gaps is spared.
    if options.disk.is_some() {
        match trim::trim(inputs, options, statistics) {
            Err(error) if is_gap(&error) => statistics.explanation = None,
            outcome => return outcome.inspect(|_| report_repairs(context, repairs)),
        }
    }
    let answer = search::repair(inputs, &plan.strategy()?, options, statistics, &mut repairs)?;
    report_repairs(context, repairs);
    expect_refutation(plan, answer)
}

/// A proof with XOR steps cannot be repaired step by step, so after its `failure` this solves from
/// the start.
pub fn start_over(
    plan: &Plan,
    failure: Error,
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    if !is_gap(&failure) {
        return Err(failure);
    }
    let context = plan.call.context;
    context.note(&format!("repair: {failure}"));
    context.note("repair: the search starts from nothing");
    context.record().repair = Some(Repairs { finished: true, ..Repairs::default() });
    statistics.explanation = None;
    expect_refutation(plan, search::solve(inputs, &plan.strategy()?, options, statistics)?)
}

/// Whether a step is wrong, or the proof's end is missing.
fn is_gap(error: &Error) -> bool {
    error.kind() == ErrorKind::NotProved || error.0.is_repairable
}

fn expect_refutation(plan: &Plan, answer: Answer) -> Result<Box<dyn Hinted>, Error> {
    match answer {
        Answer::Refuted(hinted) => Ok(hinted),
        Answer::Model(found) => {
            let verifier = plan.call.built_in_verifier(&plan.formula)?;
            let (_, verified) = model::verify_found(plan, verifier, "the search's model", found)?;
            let cause =
                "is satisfiable, so the solver was wrong: `Error::model` gives a verified model";
            Err(Error::not_proved(cause).in_file(&plan.formula.name).with_model(dimacs(&verified)))
        }
    }
}

fn report_repairs(context: &Context, repairs: Repairs) {
    if let Some(place) = &repairs.cut_short {
        context.note(&format!("repair: the proof ends inside the step at {place}"));
    }
    for (what, places) in [("repaired", &repairs.repaired), ("dropped", &repairs.dropped)] {
        let listed = Vec::from_iter(places.iter().take(LISTED).map(ToString::to_string));
        let at = if places.is_empty() { "" } else { ", at " };
        let more = if places.len() > LISTED { ", ..." } else { "" };
        let count = places.len();
        context.note(&format!("repair: {count} lemmas {what}{at}{}{more}", listed.join(", ")));
    }
    if repairs.restored > 0 {
        context.note(&format!("repair: {} clauses of definitions restored", repairs.restored));
    }
    if repairs.finished {
        context.note("repair: the search went on where the proof ends");
    }
    context.record().repair = Some(repairs);
}

//! Stage one for a proof of a plain formula, however it comes.

use super::arriving::{self, Followed};
use super::trimming::Trimming;
use super::{failure, sources, summary};
use crate::base::error::Error;
use crate::context::input::Input;
use crate::context::open::ArrivingInput;
use crate::plan::Plan;
use crate::read::source::Source;
use crate::read::{Assumption, Inputs};
use crate::trim::{self, Statistics};
use crate::write::hinted::Hinted;

/// A proof, as far as it has come.
pub enum Steps<'a> {
    Whole(Source<'a>),
    /// It is still arriving, and its start has been checked.
    Followed(Box<Followed<'a>>),
    /// The embedded search has made it and trimmed it.
    Searched(Box<dyn Hinted>, Box<Statistics>),
}

pub fn open<'a>(plan: &'a Plan, proof: Input<'a>) -> Result<Steps<'a>, Error> {
    let (context, options) = (plan.call.context, plan.call.options);
    if proof.counts_steps || (proof.is_stream() && arriving::can_follow(plan)) {
        return await_start(plan, &context.open_arriving("proof", proof)?);
    }
    if proof.is_stream() {
        context.count("followed_bytes", 0);
    }
    let proof = context.open_proof(proof, options.format, plan.call.damage());
    proof.map(Steps::Whole).map_err(|error| failure::advise(plan, error))
}

/// Waits until the first stretch of a proof has held, or else until all of it is there.
pub fn await_start<'a>(plan: &'a Plan, proof: &ArrivingInput) -> Result<Steps<'a>, Error> {
    match arriving::follow(plan, proof)? {
        Some(followed) => Ok(Steps::Followed(followed)),
        None => arriving::await_whole(plan, proof).map(Steps::Whole),
    }
}

/// Finds the needed steps and their hints, and reports what came of that.
pub fn trim(plan: &Plan, steps: Steps) -> Result<Trimming, Error> {
    let mut statistics = Statistics::default();
    let (name, found) = match steps {
        Steps::Whole(proof) => {
            (proof.name.clone(), sources::trim_file(plan, &proof, &mut statistics))
        }
        Steps::Followed(followed) => {
            (followed.name().into(), followed.finish_in_journal(plan, &mut statistics))
        }
        Steps::Searched(hinted, of_search) => {
            statistics = *of_search;
            ("the search's proof".into(), Ok(hinted))
        }
    };
    let refined = found.and_then(|hinted| refine(plan, &name, hinted, &mut statistics));
    summary::report_statistics(plan.call.context, &statistics);
    let hinted = refined.map_err(|error| failure::explain(plan, error, &statistics))?;
    Ok(Trimming::Steps(hinted, statistics.formula_variables))
}

/// Completes the profile, which is that of the user's proof, and then trims again on request.
pub fn refine(
    plan: &Plan,
    proof_name: &str,
    hinted: Box<dyn Hinted>,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    let unreadable = |error| Error::io("the trimmed proof", &error);
    if let Some(profile) = &mut statistics.profile {
        profile.add_core(&*hinted).map_err(unreadable)?;
    }
    let mut inputs = Inputs { proof: Source::from_bytes(proof_name, Vec::new()), ..plan.inputs() };
    if !inputs.assumptions.is_empty() {
        // A second trimming must not bring in an assumption that the first did without.
        let needed = hinted.needed_inputs().map_err(unreadable)?;
        let from_last = inputs.assumptions.iter_mut().rev().zip(needed.into_iter().rev());
        for (Assumption { is_kept, .. }, is_needed) in from_last {
            *is_kept = is_needed;
        }
    }
    trim::refine(&inputs, hinted, &plan.call.trim_options(), statistics)
}

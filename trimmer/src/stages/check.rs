//! From a claim and its proof to a certificate, and on to a verdict.

use super::arriving::{self, Streamed};
use super::either::{self, Given};
use super::proof::{self, Steps};
use super::trimming::{Conclusion, Trimming};
use super::{deliver, incremental, model, quantified};
use crate::base::error::Error;
use crate::context::input::Input;
use crate::plan::{Goal, Plan};
use crate::read::incremental::is_run_proof;
use crate::read::source::Source;

/// Both stages.
pub fn check(plan: &Plan, evidence: Input) -> Result<Conclusion, Error> {
    match plan.goal {
        Goal::Sat => model::verify_output(plan, evidence),
        Goal::Either(ref output) => {
            let conclude = |steps: Steps| check_steps(plan, steps);
            match either::take_answer(plan, output.as_ref(), evidence, &conclude)? {
                Given::Proof(conclusion) => Ok(conclusion),
                Given::Model(stated) => model::verify_stated(plan, stated),
            }
        }
        Goal::Value(_) | Goal::Circuit(_) => quantified::check(plan, evidence),
        Goal::Answers => incremental::check(plan, &incremental::open_proof(plan, evidence)?),
        Goal::OwnAnswers => incremental::check(plan, &plan.formula),
        _ => {
            let steps = proof::open(plan, evidence)?;
            match incremental_proof(plan, &steps)? {
                Some(proof) => incremental::check(plan, proof),
                None => check_steps(plan, steps),
            }
        }
    }
}

/// Stage one alone. It writes the outputs too.
pub fn trim(plan: &Plan, evidence: Input) -> Result<Trimming, Error> {
    let trimming = match plan.goal {
        Goal::Value(_) | Goal::Circuit(_) => return quantified::trim(plan, evidence),
        Goal::Either(ref output) => {
            let conclude = |steps: Steps| proof::trim(plan, steps);
            match either::take_answer(plan, output.as_ref(), evidence, &conclude)? {
                Given::Proof(trimming) => trimming,
                Given::Model(stated) => Trimming::Model(stated.values.literals),
            }
        }
        Goal::Answers => incremental::trim(plan, &incremental::open_proof(plan, evidence)?)?,
        Goal::OwnAnswers => incremental::trim(plan, &plan.formula)?,
        _ => {
            let steps = proof::open(plan, evidence)?;
            match incremental_proof(plan, &steps)? {
                Some(proof) => incremental::trim(plan, proof)?,
                None => proof::trim(plan, steps)?,
            }
        }
    };
    deliver::write_outputs(plan, &trimming).map(|()| trimming)
}

/// Both stages for a proof of a plain formula.
pub(super) fn check_steps(plan: &Plan, steps: Steps) -> Result<Conclusion, Error> {
    match steps {
        Steps::Followed(followed) if arriving::can_stream(plan) => {
            match arriving::stream(plan, followed)? {
                Streamed::Verified(conclusion) => Ok(conclusion),
                Streamed::Reread(proof) => check_steps(plan, Steps::Whole(proof)),
            }
        }
        steps => {
            // The verifier reads the formula while the proof is trimmed.
            let verifier = plan.verifier()?.start()?;
            deliver::conclude(plan, proof::trim(plan, steps)?, verifier)
        }
    }
}

/// The proof, if it is that of an incremental run and the caller has left the claim to it.
fn incremental_proof<'a>(plan: &Plan, steps: &'a Steps) -> Result<Option<&'a Source<'a>>, Error> {
    let may_choose = matches!(plan.goal, Goal::UnsatOrAnswers) && plan.xors.is_none();
    match steps {
        Steps::Whole(proof) if may_choose && is_run_proof(proof.bytes()) => {
            plan.admit_incremental_run().map(|()| Some(proof))
        }
        _ => Ok(None),
    }
}

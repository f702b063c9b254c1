//! Makes a refutation out of a proof with gaps. The cheapest way that can work is tried first:
//! the proof as it is, then a search from where it ends, then a pass that repairs each lemma, and
//! last a search from nothing.

mod forward;
mod witnessed;

use super::info::ClauseInfo;
use super::rules::{Status, Strategy, Technique};
use super::solve::{Answer, Searched, solve};
use crate::base::error::{Error, ErrorKind, Place};
use crate::base::types::ClauseId;
use crate::engine;
use crate::proof::{self, Origin, Proof, Reading};
use crate::read::Inputs;
use crate::read::scan::last_step_cut_short;
use crate::read::source::Source;
use crate::trim::{self, Statistics, TrimOptions};
use std::fmt;

/// The search at a proof's end starts with the variables of this many lemmas.
const LAST_LEMMAS: u64 = 1000;

/// This is also the report's field `repair`.
#[derive(Default, serde::Serialize)]
pub struct Repairs {
    /// Where a last step starts that the file's end cuts short.
    pub cut_short: Option<Located>,
    /// The lemmas that failed: those that the search derived, and those that it did without.
    pub repaired: Vec<Located>,
    pub dropped: Vec<Located>,
    /// How many clauses were put back into definitions of new variables.
    pub restored: u64,
    /// Whether the search had to go on where the proof ends.
    pub finished: bool,
}

/// A place in a proof, with its file if the proof has several.
#[derive(serde::Serialize)]
pub struct Located {
    #[serde(flatten)]
    place: Place,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

impl Located {
    fn new(inputs: &Inputs, file: &str, place: Place) -> Located {
        Located { place, file: (!inputs.proof.prefixes.is_empty()).then(|| file.into()) }
    }
}

impl fmt::Display for Located {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.file {
            Some(file) => write!(out, "{} of {file}", self.place),
            None => self.place.fmt(out),
        }
    }
}

pub fn repair(
    inputs: &Inputs,
    strategy: &Strategy,
    options: &TrimOptions,
    statistics: &mut Statistics,
    repairs: &mut Repairs,
) -> Result<Answer, Error> {
    let (reading, failure) = match trim::attempt(inputs, options, statistics) {
        Ok(Ok(trimmed)) => return Ok(Answer::Refuted(Box::new(trimmed))),
        Ok(Err(failed)) => failed,
        Err(error) => {
            inputs.cancel.check()?;
            let Some(end) = last_step_cut_short(&inputs.proof, inputs.syntax) else {
                return Err(error);
            };
            let place = inputs.proof.place(end, inputs.syntax.binary);
            repairs.cut_short = Some(Located::new(inputs, &inputs.proof.name, place));
            let mut whole = Source::from_bytes(&inputs.proof.name, &inputs.proof.bytes()[..end]);
            whole.prefixes = inputs.proof.prefixes.iter().map(Source::borrowed).collect();
            let whole = inputs.with_proof(whole, inputs.syntax);
            return repair(&whole, strategy, options, statistics, repairs);
        }
    };
    let strategy = &strategy.clone().within(options.settings.rules);
    let accept = |searched: Searched, statistics: &mut Statistics| match searched
        .answer(inputs, options, statistics)
    {
        Err(error) if error.kind() == ErrorKind::NotProved => None,
        answer => Some(answer),
    };
    if let Some(searched) = continue_proof(inputs, &reading, failure.lemma, strategy)?
        && let Some(answer) = accept(searched, statistics)
    {
        repairs.finished = true;
        return answer;
    }
    if let Some(searched) = repair_each_lemma(inputs, strategy, options, statistics, repairs)?
        && let Some(answer) = accept(searched, statistics)
    {
        return answer;
    }
    repairs.finished = true;
    repairs.dropped.append(&mut repairs.repaired);
    solve(inputs, strategy, options, statistics)
}

/// If it is the empty clause that fails, takes every lemma on trust, and searches from the clauses
/// that are live at the end. Gaussian elimination on the formula comes first.
fn continue_proof(
    inputs: &Inputs,
    reading: &Reading,
    failing: ClauseId,
    strategy: &Strategy,
) -> Result<Option<Searched>, Error> {
    let proof = proof::load(inputs, reading)?;
    if failing != proof.goal() {
        return Ok(None);
    }
    // A solver's simplifications may have taken the formula's XORs apart.
    if strategy.techniques.contains(&Technique::Gauss) {
        let eliminated = Searched::run(&proof, &inputs.cancel, |solver| {
            solver.store_inputs();
            let techniques = vec![Technique::Gauss, Technique::Cdcl];
            solver.solve(&Strategy { techniques, conflicts: 0 })
        })?;
        if eliminated.status == Status::Refuted {
            return Ok(Some(eliminated));
        }
    }
    let searched = Searched::run(&proof, &inputs.cancel, |solver| {
        let mut dying = proof.by_death.iter().rev().peekable();
        for id in (0..proof.goal().0).map(ClauseId) {
            if solver.is_stopped_at(id) {
                break;
            }
            while let Some(dead) = dying.next_if(|dead| proof.death(**dead) <= id) {
                if !stands_for_input(&proof, *dead) {
                    solver.log.delete(*dead);
                }
            }
            if proof.origin(id) == Origin::Lemma {
                solver.log.copy(id);
            }
            // The log's reader derives clauses of its own, which have no names.
            let is_named = proof.origin(id) != Origin::Derived || proof.is_root_unit(id);
            if is_named && (proof.is_live(id, proof.goal()) || stands_for_input(&proof, id)) {
                solver.store(id, proof.clause(id), ClauseInfo::IRREDUNDANT);
            }
        }
        solver.focus_before(proof.goal(), LAST_LEMMAS);
        solver.solve(strategy)
    })?;
    Ok(Some(searched).filter(|searched| is_conclusive(searched, &proof)))
}

/// Whether this is an input clause that a clean copy replaces at once, and so is never deleted.
fn stands_for_input(proof: &Proof, id: ClauseId) -> bool {
    proof.origin(id) == Origin::Input && proof.death(id) == id.next()
}

fn repair_each_lemma(
    inputs: &Inputs,
    strategy: &Strategy,
    options: &TrimOptions,
    statistics: &mut Statistics,
    repairs: &mut Repairs,
) -> Result<Option<Searched>, Error> {
    let reading = Reading { derive_roots: false, offsets: true, ..Reading::USUAL };
    let (mut proof, mut gaps) = (proof::load(inputs, &reading)?, forward::Gaps::default());
    let replayed = engine::replay_given(&mut proof);
    let engine::Checked { core: hinted, work, .. } =
        engine::survey(&proof, &options.settings, replayed)?;
    statistics.work = statistics.work.plus(work);
    let searched = Searched::run(&proof, &inputs.cancel, |solver| {
        solver.store_inputs();
        forward::repair_lemmas(solver, &hinted, options.settings.rules, strategy, &mut gaps)
    })?;
    let places = |lemmas: &[ClauseId]| {
        let offsets = lemmas.iter().filter_map(|lemma| proof.offsets[lemma.index()].added);
        let located = inputs.locate_all(&Vec::from_iter(offsets)).into_iter();
        located.map(|(file, place)| Located::new(inputs, file, place)).collect()
    };
    (repairs.repaired, repairs.dropped) = (places(&gaps.repaired), places(&gaps.dropped));
    (repairs.restored, repairs.finished) = (gaps.restored, gaps.finished);
    Ok(Some(searched).filter(|searched| is_conclusive(searched, &proof)))
}

/// A model of what a proof has left of the formula need not be one of the formula.
fn is_conclusive(searched: &Searched, proof: &Proof) -> bool {
    let holds =
        |id: ClauseId| proof.external(id).any(|lit| searched.model.binary_search(&lit).is_ok());
    searched.status != Status::Satisfied || (0..proof.inputs).map(ClauseId::at).all(holds)
}

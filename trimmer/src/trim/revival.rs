//! Recognises the proofs of solvers that get clauses between their calls, and checks them again
//! without their deletions.
//!
//! Such a solver deletes the clauses of a variable that it eliminates. When a new clause has that
//! variable, it brings them back, and DRAT has no step to say so. Any other proof that needs a
//! deleted clause is still refused, since that is a bug which the solver's author wants to hear of.

use super::{DeletionMode, Statistics, Tried, TrimOptions};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::engine;
use crate::proof::{self, Origin, Proof, Reading};
use crate::read::Inputs;

/// Why a proof's deletions may not mean what they say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Revival {
    RestoredClauses,
    SharedIds,
}

impl Revival {
    pub fn cause(self) -> &'static str {
        match self {
            Revival::RestoredClauses => {
                "the solver seems to restore eliminated clauses, as it does when it gets more clauses between its calls"
            }
            Revival::SharedIds => {
                "input clauses and lemmas seem to be numbered in one sequence, as by CaDiCaL's library"
            }
        }
    }
}

/// The deleted clauses with which a failed lemma would be RUP, and why the solver may have had
/// them. `proof` has its offsets, and loses its deletions.
pub fn examine(proof: &mut Proof, lemma: ClauseId) -> (Vec<ClauseId>, Option<Revival>) {
    let eliminations = Eliminations::before(proof, lemma);
    let mut missed = engine::deletions_missed(proof, lemma);
    missed.retain(|id| proof.offsets[id.index()].deleted.is_some());
    let revival = if missed.is_empty() || proof.origin(lemma) == Origin::Target {
        None
    } else if proof.remarks.shares_ids {
        Some(Revival::SharedIds)
    } else {
        let is_restored = missed.iter().any(|id| eliminations.include(proof, *id));
        is_restored.then_some(Revival::RestoredClauses)
    };
    (missed, revival)
}

/// The same for a lemma that has failed in one stretch, which lacks the clauses deleted before it.
/// The lemma is the one at `offset`, or else the last.
pub fn examine_whole(inputs: &Inputs, offset: Option<usize>) -> Result<Option<Revival>, Error> {
    let mut proof = proof::load(inputs, &Reading { offsets: true, ..Reading::USUAL })?;
    let is_the_lemma = |id: &ClauseId| {
        proof.origin(*id) == Origin::Lemma && proof.offsets[id.index()].added == offset
    };
    let lemma = (proof.inputs..proof.len()).rev().map(ClauseId::at).find(is_the_lemma);
    Ok(lemma.and_then(|lemma| examine(&mut proof, lemma).1))
}

/// Calls `attempt` with a plan that ignores all deletions, if there is a cause and `options` allows
/// that. Only a success replaces the statistics of the first attempt.
pub fn retry<Proved, Failed>(
    cause: Option<Revival>,
    options: &TrimOptions,
    statistics: &mut Statistics,
    attempt: impl FnOnce(&TrimOptions, &mut Statistics) -> Result<Tried<Proved, Failed>, Error>,
) -> Result<Option<Proved>, Error> {
    if cause.is_none() || options.deletions != DeletionMode::Either {
        return Ok(None);
    }
    let Statistics { work, reading, checking, .. } = *statistics;
    let mut second =
        Statistics { work, reading, checking, revival: cause, ..Statistics::default() };
    let options = TrimOptions { deletions: DeletionMode::None, ..options.clone() };
    let proved = attempt(&options, &mut second)?.ok();
    if proved.is_some() {
        *statistics = second;
    }
    Ok(proved)
}

/// A variable looks eliminated at a deletion if that leaves no lemma with it, and of the input
/// clauses with it only the last ones, which the solver may not have had yet.
struct Eliminations {
    /// By variable: the offset of the last such deletion.
    latest: Vec<Option<usize>>,
    /// Whether some variable has lost clauses of both signs that way. A stray deletion does not.
    has_resolved: bool,
}

/// The clauses of one variable, at some step.
#[derive(Clone, Default)]
struct Occurrences {
    /// Its input clauses, and how many of the first of them are deleted.
    inputs: Vec<ClauseId>,
    deleted_at_front: usize,
    deleted_inputs: usize,
    live_lemmas: usize,
    /// By sign.
    has_lost: [bool; 2],
}

impl Eliminations {
    fn before(proof: &Proof, lemma: ClauseId) -> Eliminations {
        let deleted_at = |id: ClauseId| proof.offsets[id.index()].deleted;
        // The solver keeps no clause that a root literal satisfies, whatever its proof says.
        let counts = |id: &ClauseId| deleted_at(*id).is_some() || proof.death(*id) > lemma;
        let clauses = || (0..lemma.0).map(ClauseId).filter(counts);
        let end = proof.offsets[lemma.index()].added.unwrap_or(usize::MAX);
        let mut deletions = Vec::from_iter(clauses().filter_map(|id| Some((deleted_at(id)?, id))));
        deletions.retain(|(offset, _)| *offset < end);
        deletions.sort_unstable();

        let variables = if deletions.is_empty() { 0 } else { proof.literal_count() / 2 };
        let mut found = Eliminations { latest: vec![None; variables], has_resolved: false };
        let mut table = vec![Occurrences::default(); variables];
        let is_input = |id: ClauseId| proof.origin(id) == Origin::Input;
        let added_at = |id: ClauseId| proof.offsets[id.index()].added.filter(|_| !is_input(id));
        let mut additions = clauses().peekable();
        for (offset, deleted) in deletions {
            while let Some(id) = additions.next_if(|id| added_at(*id) < Some(offset)) {
                for lit in proof.clause(id) {
                    table[lit.var().index()].add(id, is_input(id));
                }
            }
            for lit in proof.clause(deleted) {
                let occurrences = &mut table[lit.var().index()];
                occurrences.delete(*lit, is_input(deleted));
                if occurrences.look_eliminated(|id| deleted_at(id).is_some_and(|at| at <= offset)) {
                    found.latest[lit.var().index()] = Some(offset);
                    found.has_resolved |= occurrences.has_lost == [true; 2];
                }
            }
        }
        found
    }

    /// Whether a deleted clause has gone with one of its variables.
    fn include(&self, proof: &Proof, id: ClauseId) -> bool {
        let deleted = proof.offsets[id.index()].deleted;
        self.has_resolved
            && proof.clause(id).iter().any(|lit| self.latest[lit.var().index()] >= deleted)
    }
}

impl Occurrences {
    fn add(&mut self, id: ClauseId, is_input: bool) {
        match is_input {
            true => self.inputs.push(id),
            false => self.live_lemmas += 1,
        }
    }

    fn delete(&mut self, lit: Lit, is_input: bool) {
        self.has_lost[usize::from(lit.is_negative())] = true;
        match is_input {
            true => self.deleted_inputs += 1,
            false => self.live_lemmas = self.live_lemmas.saturating_sub(1),
        }
    }

    fn look_eliminated(&mut self, is_deleted: impl Fn(ClauseId) -> bool) -> bool {
        while self.inputs.get(self.deleted_at_front).is_some_and(|id| is_deleted(*id)) {
            self.deleted_at_front += 1;
        }
        let has_lost_inputs = self.deleted_inputs > 0 || self.inputs.is_empty();
        self.live_lemmas == 0 && has_lost_inputs && self.deleted_at_front == self.deleted_inputs
    }
}

//! The stages around the check, in ticks, so that the critical path is that of a whole run.
//!
//! Nothing is counted while they run. Each is its size times a cost that was measured on solvers'
//! proofs, split into the part that one thread does and the part that all share.

use super::marking::Marking;
use super::timeline::Timeline;
use crate::base::types::ClauseId;
use crate::engine::bits;
use crate::engine::cold::ColdClauses;
use crate::proof::Proof;
use crate::propagate::work::Work;

pub fn before_checking(timeline: &mut Timeline, proof: &Proof) {
    let (clauses, literals) = (proof.len() as u64, proof.literals_of(0..proof.len()).len() as u64);
    timeline.overlapped(40 * clauses, 10 * literals);
}

pub fn after_checking(timeline: &mut Timeline, cold: &ColdClauses, marking: &Marking, work: Work) {
    let proof = cold.proof;
    timeline.serial(4 * cold.occurrences.len() as u64);
    let steps = bits::count(ClauseId::at(proof.inputs)..proof.goal(), |at| marking.needed.word(at));
    timeline.overlapped(work.hints, 3 * work.hints + 100 * steps);
}

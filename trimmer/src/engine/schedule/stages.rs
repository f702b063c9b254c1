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

/// Reading: for each clause, with its deletion and its watches at the root; for each literal.
const STORING_TICKS: u64 = 300;
const PARSING_TICKS: u64 = 10;
/// The shared index: for each clause, by one thread and by all.
const INDEX_SERIAL_TICKS: u64 = 25;
const INDEX_TICKS: u64 = 55;
/// Writing: for each clause; for each needed step; for each hint, to encode it and to put it out.
const NUMBERING_TICKS: u64 = 35;
const STEP_TICKS: u64 = 100;
const ENCODING_TICKS: u64 = 5;
const OUTPUT_TICKS: u64 = 2;

pub fn before_checking(timeline: &mut Timeline, proof: &Proof) {
    let (clauses, literals) = (proof.len() as u64, proof.literals_of(0..proof.len()).len() as u64);
    timeline.overlapped(STORING_TICKS * clauses, PARSING_TICKS * literals);
    timeline.serial(INDEX_SERIAL_TICKS * clauses);
    timeline.overlapped(0, INDEX_TICKS * clauses);
}

pub fn after_checking(timeline: &mut Timeline, cold: &ColdClauses, marking: &Marking, work: Work) {
    let proof = cold.proof;
    timeline.serial(cold.occurrences.ticks());
    let steps =
        bits::count(ClauseId::at(proof.inputs)..proof.goal(), |at| marking.marks.needed.word(at));
    timeline.serial(NUMBERING_TICKS * proof.len() as u64);
    let encoding = ENCODING_TICKS * work.hints + STEP_TICKS * steps;
    timeline.overlapped(OUTPUT_TICKS * work.hints, encoding);
}

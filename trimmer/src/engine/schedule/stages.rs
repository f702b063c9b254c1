//! The stages around the check, in ticks, so that the critical path is that of a whole run.
//!
//! Nothing is counted while they run. Each is its size times a cost that was measured on solvers'
//! proofs, split into the part that one thread does and the part that all share.

use super::marking::Marking;
use super::timeline::Timeline;
use crate::base::types::ClauseId;
use crate::engine::bits;
use crate::engine::cold::{ColdClauses, KeyIndex};
use crate::proof::Proof;
use crate::propagate::work::Work;

/// Storing, by one thread: for each clause with its deletion, and for each literal.
const STORING_TICKS: u64 = 70;
const STORING_LITERAL_TICKS: u64 = 7;
/// Parsing and matching deletions, which go on beside that.
const PARSING_TICKS: u64 = 120;
const PARSING_LITERAL_TICKS: u64 = 9;
/// For each clause: the order of deaths, by one thread, and a part of the shared index.
const ORDERING_TICKS: u64 = 15;
const INDEX_TICKS: u64 = 55;
/// Writing: for each clause; for each needed step; for each hint, to encode it and to put it out.
const NUMBERING_TICKS: u64 = 8;
const STEP_TICKS: u64 = 100;
const ENCODING_TICKS: u64 = 4;
const OUTPUT_TICKS: u64 = 2;

pub fn before_checking(timeline: &mut Timeline, proof: &Proof) {
    let (clauses, literals) = (proof.len() as u64, proof.literals_of(0..proof.len()).len() as u64);
    let storing = STORING_TICKS * clauses + STORING_LITERAL_TICKS * literals;
    timeline.overlapped(storing, PARSING_TICKS * clauses + PARSING_LITERAL_TICKS * literals);
    timeline.serial(ORDERING_TICKS * clauses);
    let one_part = INDEX_TICKS * clauses / KeyIndex::part_count(proof) as u64;
    timeline.overlapped(one_part, INDEX_TICKS * clauses - one_part);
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

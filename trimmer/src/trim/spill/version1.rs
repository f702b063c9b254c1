//! The values of a checkpoint of version 1, as `format-spec/checkpoint.md` lists them.
//!
//! These types are frozen, because bincode stores their fields and variants by position. They name
//! no other type of the crate, so a change to the store cannot change the format.

use serde::{Deserialize, Serialize};

/// Twice a variable, plus one if the literal is negative.
#[derive(Serialize, Deserialize)]
pub struct Lit(pub u32);

#[derive(Serialize, Deserialize)]
pub struct Var(pub u32);

/// A clause's position in its stretch. The largest number means "never".
#[derive(Serialize, Deserialize)]
pub struct ClauseId(pub u64);

/// Empty, or a width `w`, then each hint in `w` bytes, then `8 - w` bytes of padding.
#[derive(Serialize, Deserialize)]
pub struct Hints(#[serde(with = "serde_bytes")] pub Box<[u8]>);

/// Where a record is, and its CRC-32.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Extent {
    pub start: u64,
    pub end: u64,
    pub checksum: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Index {
    pub passes: Vec<Pass>,
    pub stretch_bytes: usize,
    pub stretches: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
pub struct Pass {
    pub reading: Reading,
    pub outline: Outline,
    pub failure: Option<Failure>,
}

#[derive(Serialize, Deserialize)]
pub struct Reading {
    pub witnesses: bool,
    pub derive_roots: bool,
    pub ignored: Vec<u64>,
    pub ignore_from: u64,
    pub offsets: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Outline {
    pub inputs: usize,
    pub ending: Ending,
    pub counts: Counts,
    pub ignored: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
pub enum Ending {
    Conflict,
    Claimed,
    Open,
    Derivation,
}

#[derive(Serialize, Deserialize)]
pub struct Counts {
    pub lemmas: u64,
    pub deletions: u64,
    pub early_deletions: u64,
    pub absent_deletions: u64,
    pub witnesses: u64,
    pub substitutions: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Failure {
    pub stretch_bytes: usize,
    pub stretch: usize,
    pub lemma: ClauseId,
    pub candidate: Option<(Witness, ClauseId)>,
}

#[derive(Serialize, Deserialize)]
pub enum Witness {
    Pivot(Lit),
    Flipped(usize),
    Given,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub clauses: Extent,
    pub steps: u64,
    pub done: u64,
    pub wrong_hints: u64,
    pub blocks: Vec<Extent>,
    pub last_uses: Option<Extent>,
}

/// A map is stored as the list of its pairs.
#[derive(Serialize, Deserialize)]
pub struct Stretch {
    pub literals: Vec<Lit>,
    pub starts: Vec<usize>,
    pub deaths: Vec<ClauseId>,
    pub origins: Vec<Origin>,
    pub parents: Vec<(ClauseId, ClauseId)>,
    pub witnesses: Vec<(ClauseId, Vec<Lit>)>,
    pub units: Vec<ClauseId>,
    pub roots: Vec<(Lit, ClauseId)>,
    pub largest_kept_variable: Var,
    pub renamed_variables: Vec<Var>,
    pub given_hints: Vec<Hints>,
    pub inputs: usize,
    pub formula_variables: Var,
    pub ending: Ending,
    pub counts: Counts,
    pub ignored: Vec<u64>,
    pub carried: Vec<ClauseId>,
}

#[derive(Serialize, Deserialize)]
pub enum Origin {
    Input,
    Lemma,
    Derived,
    Target,
}

/// A block is a list of these.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub lemma: ClauseId,
    pub hints: Hints,
    pub witness: Option<Witness>,
}

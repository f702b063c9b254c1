//! What a checkpoint of version 2 adds to version 1: the notes that follow each stretch.
//!
//! These types are frozen like those of version 1, and `format-spec/checkpoint.md` lists them.

use super::version1::{ClauseId, Lit, Var};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct XorNotes {
    pub steps: Vec<XorStep>,
    pub unused: Var,
}

#[derive(Serialize, Deserialize)]
pub struct XorStep {
    pub action: XorAction,
    pub id: ClauseId,
    pub offset: usize,
    pub variables: Vec<Var>,
    pub is_odd: bool,
    pub terms: Vec<usize>,
    pub clauses: Vec<ClauseId>,
    pub input: Option<usize>,
    pub absent: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub enum XorAction {
    Input,
    Sum,
    FromClauses,
    ToClause,
    Delete,
}

#[derive(Serialize, Deserialize)]
pub struct RunNotes {
    pub events: Vec<(ClauseId, Event)>,
    pub earlier_answers: usize,
    pub has_new_variables: bool,
    pub answers: Vec<Answer>,
}

#[derive(Serialize, Deserialize)]
pub enum Event {
    Query(Vec<Lit>),
    Model(Option<Vec<Lit>>),
    Core(Vec<Lit>, ClauseId),
    Unknown,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

//! Takes the store apart and puts it together again, for a proof that goes to disk.

use super::{Origin, Proof, Variables};
use crate::base::types::{ClauseId, Lit};
use foldhash::HashMap;
use std::mem::take;

/// The private fields of a `Proof` that describe its clauses.
pub struct Columns {
    pub literals: Vec<Lit>,
    pub starts: Vec<usize>,
    pub deaths: Vec<ClauseId>,
    pub origins: Vec<Origin>,
    pub parents: HashMap<ClauseId, ClauseId>,
    pub witnesses: HashMap<ClauseId, Box<[Lit]>>,
    pub units: Vec<ClauseId>,
}

impl Proof {
    /// Leaves the proof without clauses.
    pub fn take_columns(&mut self) -> Columns {
        Columns {
            literals: take(&mut self.literals),
            starts: take(&mut self.starts),
            deaths: take(&mut self.deaths),
            origins: take(&mut self.origins),
            parents: take(&mut self.parents),
            witnesses: take(&mut self.witnesses),
            units: take(&mut self.units),
        }
    }

    /// The caller fills in the public fields.
    pub fn from_columns(columns: Columns, variables: Variables) -> Proof {
        let Columns { literals, starts, deaths, origins, parents, witnesses, units } = columns;
        let empty = Proof::empty(variables);
        Proof { literals, starts, deaths, origins, parents, witnesses, units, ..empty }
    }
}

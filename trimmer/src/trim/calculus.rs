//! What the driver needs to know about a kind of proof. Each kind is one source of stretches.

use super::stored::Stored;
use super::{Statistics, TrimOptions, blame, diagnose};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::engine::{self, Failure, Replayed, Settings};
use crate::proof::witness::Witness;
use crate::proof::{self, Proof, Reading, Snapshot, Stretch};
use crate::read::Inputs;

pub type TakeStretch<'a, Notes> = &'a mut (dyn FnMut(Stretch, Notes) -> Result<(), Error> + Send);

pub trait Calculus: Sync {
    /// What a stretch holds beside its clauses. It goes to disk with them.
    type Notes: Stored + Send;

    /// Whether this is DRAT or one of its relatives. Only those are tried under several readings.
    const IS_PLAIN: bool = false;

    /// A checkpoint is bound to these.
    fn inputs(&self) -> &Inputs<'_>;

    /// Cuts the proof wherever its steps have added `bytes` of memory, and hands over each stretch.
    fn read(
        &self,
        start: Option<&Snapshot>,
        reading: &Reading,
        bytes: usize,
        take: TakeStretch<Self::Notes>,
    ) -> Result<(), Error>;

    /// Does for one stretch what comes before the engine's work.
    fn prepare(
        &self,
        proof: &mut Proof,
        notes: &Self::Notes,
        settings: &Settings,
    ) -> Result<Prepared, Error>;

    /// Whether a needed lemma may rest on a witness that the engine has accepted.
    fn allows(&self, _: &Proof, _: Witness) -> bool {
        true
    }

    /// Puts a failure into words. `proof` is its stretch, with offsets.
    fn blame(
        &self,
        proof: Proof,
        notes: &Self::Notes,
        failure: Failure,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Error;
}

/// What the engine gets with a stretch.
pub struct Prepared {
    pub settings: Settings,
    pub replayed: Replayed,
    /// The first step that the calculus has found wrong by itself.
    pub wrong_step: Option<ClauseId>,
}

/// A proof that only adds and deletes clauses.
pub struct Plain<'a>(pub &'a Inputs<'a>);

impl Prepared {
    /// Replays the hints that the proof comes with.
    pub fn new(proof: &mut Proof, settings: Settings) -> Prepared {
        Prepared { settings, replayed: engine::replay_given(proof), wrong_step: None }
    }
}

impl Calculus for Plain<'_> {
    type Notes = ();

    const IS_PLAIN: bool = true;

    fn inputs(&self) -> &Inputs<'_> {
        self.0
    }

    fn read(
        &self,
        start: Option<&Snapshot>,
        reading: &Reading,
        bytes: usize,
        take: TakeStretch<()>,
    ) -> Result<(), Error> {
        let mut take = |stretch: Stretch| take(stretch, ());
        proof::load_in_stretches(start, self.0, reading, bytes, &mut take)
            .map_err(|error| diagnose::annotate(error, self.0, false))
    }

    fn prepare(&self, proof: &mut Proof, _: &(), settings: &Settings) -> Result<Prepared, Error> {
        Ok(Prepared::new(proof, settings.clone()))
    }

    fn blame(
        &self,
        proof: Proof,
        _: &(),
        failure: Failure,
        options: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Error {
        blame(self.0, proof, failure, options, statistics)
    }
}

//! Stage one as a whole: read the proof, find its core, and try other readings if that fails.

pub mod diagnose;
pub mod follow;
mod layout;
pub mod profile;
mod rat;
mod refine;
mod remarks;
mod revival;
pub mod spill;

pub use layout::{StepReader, Trimmed, is_in_file, pieces_of};
pub use refine::refine;

use self::diagnose::Explanation;
use self::profile::Profile;
use self::remarks::Remarks;
use self::revival::Revival;
use self::spill::{Disk, DiskUse};
use crate::base::error::Error;
use crate::base::types::Var;
use crate::engine::{self, Failure, Settings};
use crate::proof::{self, Counts, Ending, Outline, Proof, Reading, Snapshot};
use crate::propagate::work::Work;
use crate::read::Inputs;
use crate::read::syntax::Syntax;
use crate::write::hinted::Hinted;
use std::sync::Arc;
use std::time::{Duration, Instant};

const ONLY_IF_STRICT: &str =
    "without `Options::strict_deletions`, such a proof's deletions are ignored";

/// Which of a proof's deletions take effect.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum DeletionMode {
    /// All but those of units and reasons; or all or none, if the proof needs that.
    #[default]
    Either,
    All,
    None,
}

#[derive(Clone, Default)]
pub struct TrimOptions {
    pub settings: Settings,
    pub deletions: DeletionMode,
    pub optimize: bool,
    /// Whether to rewrite PR steps as RAT steps.
    pub only_rat: bool,
    /// `None` keeps the proof and its hints in memory.
    pub disk: Option<Disk>,
    /// If a profile is wanted: that of the steps before `start`.
    pub profile: Option<Profile>,
    /// Where the steps go on from, if not from the formula. Only a plain check in memory has one.
    pub start: Option<Arc<Snapshot>>,
}

/// What reading and checking found and cost, whatever came of it.
#[derive(Clone, Default)]
pub struct Statistics {
    pub syntax: Option<Syntax>,
    pub input_clauses: u64,
    /// The largest variable in the input clauses.
    pub formula_variables: Var,
    pub counts: Counts,
    pub ignored_deletions: u64,
    pub wrong_hints: u64,
    pub conflicts: u64,
    pub work: Work,
    pub reading: Duration,
    pub checking: Duration,
    pub on_disk: Option<DiskUse>,
    pub remarks: Remarks,
    /// Why all deletions were ignored, if they were.
    pub revival: Option<Revival>,
    pub explanation: Option<Explanation>,
    pub profile: Option<Profile>,
}

/// A way to hold a proof and to check it.
pub trait ProofStorage {
    type Loaded;
    type Proved;
    type Failed;

    fn load(
        &mut self,
        reading: &Reading,
        statistics: &mut Statistics,
    ) -> Result<(Outline, Self::Loaded), Error>;
    fn check(
        &mut self,
        loaded: Self::Loaded,
        statistics: &mut Statistics,
    ) -> Result<Result<Self::Proved, Self::Failed>, Error>;
}

/// A success, or how the first reading failed.
pub type Tried<Proved, Failed> = Result<Proved, (Reading, Failed)>;

struct InMemory<'a>(&'a Inputs<'a>, &'a TrimOptions);

/// Finds the needed steps and their hints. It runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    Ok(match &options.disk {
        Some(disk) => Box::new(spill::trim(inputs, options, disk, statistics)?),
        None => Box::new(trim_in_memory(inputs, options, statistics)?),
    })
}

pub fn trim_in_memory(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Trimmed, Error> {
    let inputs = &inputs.read_as(settle_syntax(inputs, options));
    attempt(inputs, options, statistics)?.or_else(|(reading, failure)| {
        let reading = Reading { offsets: true, ..reading };
        let proof = proof::load_from(options.start.as_deref(), inputs, &reading)?;
        statistics.profile = options.profile_with(&proof);
        if let Some(profile) = &mut statistics.profile {
            profile.fail_at(failure.lemma);
        }
        // A proof that just stops is tried under one reading only, since no other can refute.
        let has_other_readings = !proof.ignored.is_empty() || proof.counts.substitutions > 0;
        let may_hold =
            proof.ending == Ending::Open && has_other_readings && failure.lemma < proof.goal();
        let error = blame(inputs, proof, failure, options, statistics);
        if may_hold && options.settings.every_lemma && every_lemma_holds(inputs, options) {
            return Err(error.without_refutation());
        }
        // A snapshot lacks the clauses that were deleted before it.
        let cause = statistics.explanation.as_ref().filter(|_| options.start.is_none());
        let cause = cause.and_then(|explanation| explanation.revival);
        revival::retry(cause, options, statistics, |options, statistics| {
            attempt(inputs, options, statistics)
        })?
        .ok_or(error)
    })
}

/// Under some reading, whether or not the lemmas refute the formula.
fn every_lemma_holds(inputs: &Inputs, options: &TrimOptions) -> bool {
    matches!(attempt(&inputs.deriving_nothing(), options, &mut Statistics::default()), Ok(Ok(_)))
}

/// Of two formats that a proof fits, the one in which it holds, or else the likelier. Only a very
/// short or odd proof fits two, so checking it once more costs little.
pub fn settle_syntax(inputs: &Inputs, options: &TrimOptions) -> Syntax {
    let likelier = Syntax { rival: None, ..inputs.syntax };
    let Some(other) = inputs.syntax.other() else { return likelier };
    let settings = Settings { progress: None, ..options.settings.clone() };
    let options = TrimOptions { settings, deletions: options.deletions, ..TrimOptions::default() };
    let holds = |syntax: Syntax| {
        matches!(attempt(&inputs.read_as(syntax), &options, &mut Statistics::default()), Ok(Ok(_)))
    };
    // The other format mostly fails at once, and then the likelier needs no trial.
    if holds(other) && !holds(likelier) { other } else { likelier }
}

/// Explains a failure, in the statistics and in words. `proof` has its offsets.
pub fn blame(
    inputs: &Inputs,
    proof: Proof,
    failure: Failure,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Error {
    match diagnose::explain(inputs, proof, failure, options.settings.rules) {
        Ok(explanation) => {
            let explanation = statistics.explanation.insert(explanation);
            let is_unfinished = explanation.is_unfinished();
            let error = match explanation.revival.filter(|_| options.deletions == DeletionMode::All)
            {
                Some(revival) => explanation.error().note(revival.cause()).note(ONLY_IF_STRICT),
                None => explanation.error(),
            };
            let error = diagnose::annotate(error, inputs, is_unfinished);
            if is_unfinished { error.without_refutation() } else { error }
        }
        Err(error) => error,
    }
}

/// Like `trim_in_memory`, but leaves a failure unexplained.
pub fn attempt(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Tried<Trimmed, Failure>, Error> {
    let tried = try_readings(&mut InMemory(inputs, options), inputs, options, statistics)?;
    Ok(tried.inspect(|trimmed| statistics.profile = options.profile_with(&trimmed.proof)))
}

pub fn try_readings<M: ProofStorage>(
    storage: &mut M,
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Tried<M::Proved, M::Failed>, Error> {
    let mut first_failure = None;
    for witnesses in [true, false] {
        let usual = usual_reading(options, witnesses);
        let (outline, loaded) = storage
            .load(&usual, statistics)
            .map_err(|error| diagnose::annotate(error, inputs, false))?;
        statistics.counts = outline.counts;
        statistics.ignored_deletions = outline.ignored.len() as u64;
        let readings = readings(&outline, &usual, options.deletions);
        let mut loaded = Some(loaded).filter(|_| readings[0] == usual);
        for reading in readings {
            let loaded = match loaded.take() {
                Some(loaded) => loaded,
                None => storage.load(&reading, statistics)?.1,
            };
            if !reading.derive_roots {
                statistics.ignored_deletions = reading.ignored.len() as u64;
            }
            match storage.check(loaded, statistics)? {
                Ok(proved) => return Ok(Ok(proved)),
                Err(failure) => first_failure.get_or_insert((reading, failure)),
            };
        }
        if outline.counts.witnesses == 0 {
            break;
        }
    }
    Ok(Err(first_failure.expect("there is a reading, and it failed")))
}

fn usual_reading(options: &TrimOptions, witnesses: bool) -> Reading {
    let ignore_from = if options.deletions == DeletionMode::None { 0 } else { u64::MAX };
    Reading { witnesses, ignore_from, ..Reading::USUAL }
}

/// The readings under which the proof might hold, fastest first. `proof` is that of `usual`.
fn readings(proof: &Outline, usual: &Reading, deletions: DeletionMode) -> Vec<Reading> {
    let honoured = Reading { derive_roots: false, ..usual.clone() };
    if deletions == DeletionMode::All && !proof.ignored.is_empty() {
        return vec![honoured];
    }
    let mut readings = vec![usual.clone()];
    if matches!(proof.ending, Ending::Conflict | Ending::Derivation) {
        // A derived unit is one more candidate, and a substitution's image of it may not propagate.
        if proof.counts.substitutions > 0 {
            let ignore_from = usual.ignore_from.min(proof.counts.early_deletions);
            readings.push(Reading {
                ignored: proof.ignored.clone(),
                ignore_from,
                ..honoured.clone()
            });
        }
        if !proof.ignored.is_empty() {
            readings.push(honoured);
        }
    }
    readings
}

impl ProofStorage for InMemory<'_> {
    type Loaded = Proof;
    type Proved = Trimmed;
    type Failed = Failure;

    fn load(
        &mut self,
        reading: &Reading,
        statistics: &mut Statistics,
    ) -> Result<(Outline, Proof), Error> {
        let start = Instant::now();
        let proof = proof::load_from(self.1.start.as_deref(), self.0, reading);
        statistics.reading += start.elapsed();
        let proof = proof?;
        if self.1.start.is_none() {
            statistics.note_formula(&proof);
        }
        statistics.remarks.add(self.0, &proof);
        Ok((proof.outline(), proof))
    }

    fn check(
        &mut self,
        mut proof: Proof,
        statistics: &mut Statistics,
    ) -> Result<Result<Trimmed, Failure>, Error> {
        let start = Instant::now();
        let replayed = engine::replay_given(&mut proof);
        statistics.wrong_hints = statistics.wrong_hints.max(replayed.wrong);
        let engine::Checked { core, failure, work } =
            engine::find_core(&proof, &self.1.settings, replayed)?;
        (statistics.work, statistics.checking) =
            (statistics.work.plus(work), statistics.checking + start.elapsed());
        Ok(failure.map_or(Ok(Trimmed { proof, core }), Err))
    }
}

/// Trims a proof of our own making. Only its cost goes into the statistics, and a profile if one is wanted.
pub fn trim_again(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    // A checkpoint belongs to the user's proof.
    let disk = options.disk.clone().map(|disk| Disk { checkpoint: None, ..disk });
    let mut more = Statistics::default();
    let trimmed = trim(inputs, &TrimOptions { disk, ..options.clone() }, &mut more);
    statistics.work = statistics.work.plus(more.work);
    statistics.checking += more.reading + more.checking;
    if trimmed.is_ok() && options.profile.is_some() {
        statistics.profile = more.profile;
    }
    trimmed
}

impl TrimOptions {
    /// The profile so far with one more stretch, if a profile is wanted.
    pub fn profile_with(&self, stretch: &Proof) -> Option<Profile> {
        let mut profile = self.profile.clone()?;
        profile.add_stretch(stretch);
        Some(profile)
    }
}

impl Statistics {
    /// `proof` must be the first stretch.
    pub fn note_formula(&mut self, proof: &Proof) {
        self.input_clauses = proof.inputs as u64;
        self.formula_variables = proof.formula_variables;
    }
}

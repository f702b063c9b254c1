//! Stage one as a whole: read the proof, find its core, and try other readings if that fails.

mod calculus;
pub mod diagnose;
mod driver;
pub mod follow;
pub mod footprint;
mod layout;
mod memory;
mod parts;
pub mod profile;
mod rat;
mod refine;
mod remarks;
mod revival;
pub mod spill;
mod storage;
pub mod stored;

pub use calculus::{Calculus, Prepared, TakeStretch};
pub use layout::{Part, StepReader, Trimmed, is_in_file, pieces_of, walk_with_hints};
pub use parts::TrimmedProof;
pub use refine::refine;
pub use storage::Tried;

use self::calculus::Plain;
use self::diagnose::Explanation;
use self::memory::InMemory;
use self::profile::Profile;
use self::remarks::Remarks;
use self::revival::Revival;
use self::spill::{Disk, DiskUse};
use self::storage::{Failed, ProofStorage, try_readings, usual_reading};
use crate::base::error::Error;
use crate::base::types::Var;
use crate::engine::{Failure, Settings};
use crate::proof::{Counts, Ending, Outline, Proof, Reading, Snapshot};
use crate::propagate::work::Work;
use crate::read::Inputs;
use crate::read::syntax::Syntax;
use crate::write::hinted::Hinted;
use std::sync::Arc;
use std::time::Duration;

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
    /// Where the steps go on from, if not from the formula. It cannot go with a checkpoint.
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

/// Finds the needed steps and their hints. It runs on the current thread pool.
pub fn trim(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    Ok(match trim_with(&Plain(inputs), options, statistics)? {
        TrimmedProof::InMemory(trimmed, ()) => trimmed,
        TrimmedProof::OnDisk(archive) => archive,
    })
}

/// The same for a proof of any calculus.
pub fn trim_with<C: Calculus>(
    calculus: &C,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<TrimmedProof<C::Notes>, Error> {
    if let Some(disk) = &options.disk {
        let archive = spill::trim(calculus, options, disk, statistics)?;
        return Ok(TrimmedProof::OnDisk(Box::new(archive)));
    }
    let (trimmed, notes) = decide(calculus, &mut InMemory, options, statistics)?;
    Ok(TrimmedProof::InMemory(Box::new(trimmed), notes))
}

pub fn trim_in_memory(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Trimmed, Error> {
    let inputs = &inputs.read_as(settle_syntax(inputs, options));
    decide(&Plain(inputs), &mut InMemory, options, statistics).map(|(trimmed, ())| trimmed)
}

/// Checks a proof wherever it is held, and explains a failure that no other reading avoids.
fn decide<C: Calculus, S: ProofStorage<C>>(
    calculus: &C,
    storage: &mut S,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<S::Proved, Error> {
    let (reading, failed) = match try_readings(calculus, storage, options, statistics)? {
        Ok(proved) => return Ok(proved),
        Err(first) => first,
    };
    let again = read_again(calculus, reading, failed, options, statistics)?;
    // A proof that just stops is tried under one reading only, since no other can refute.
    let Outline { ending, counts, ignored, .. } = &again.outline;
    let has_other_readings = !ignored.is_empty() || counts.substitutions > 0;
    let is_last = again.proof.ending == Ending::Open && failed.failure.lemma == again.proof.goal();
    let may_hold = *ending == Ending::Open && has_other_readings && !is_last;
    let error = calculus.blame(again.proof, &again.notes, failed.failure, options, statistics);
    if !C::IS_PLAIN {
        return Err(error);
    }
    let inputs = calculus.inputs();
    if may_hold && options.settings.every_lemma && every_lemma_holds(inputs, options) {
        return Err(error.without_refutation());
    }
    let bytes = again.stretches.saturating_mul(failed.stretch_bytes);
    let cause = match (&statistics.explanation, &options.disk) {
        // A snapshot lacks the clauses that were deleted before it.
        _ if options.start.is_some() => None,
        (Some(explanation), _) if again.stretches == 1 => explanation.revival,
        (Some(explanation), Some(disk)) if disk.budget.holds_at_once(bytes) => {
            revival::examine_whole(inputs, explanation.offset)?
        }
        _ => None,
    };
    revival::retry(cause, options, statistics, |options, statistics| {
        try_readings(calculus, storage, options, statistics)
    })?
    .ok_or(error)
}

/// The stretch in which a proof has failed, with its offsets, and the shape of the whole.
struct FailedStretch<Notes> {
    proof: Proof,
    notes: Notes,
    stretches: usize,
    /// That of the last stretch.
    outline: Outline,
}

/// Reads the proof once more, up to its end, and keeps the stretch that has failed. This also makes
/// the profile of such a proof.
fn read_again<C: Calculus>(
    calculus: &C,
    reading: Reading,
    failed: Failed,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<FailedStretch<C::Notes>, Error> {
    statistics.profile = options.profile.clone();
    let (mut failing, mut outline, mut stretches) = (None, None, 0);
    let (start, reading) = (options.start.as_deref(), Reading { offsets: true, ..reading });
    calculus.read(start, &reading, failed.stretch_bytes, &mut |stretch, notes| {
        if let Some(profile) = &mut statistics.profile {
            profile.add_stretch(&stretch.proof);
            if stretches == failed.stretch {
                profile.fail_at(failed.failure.lemma);
            }
        }
        outline = Some(stretch.proof.outline());
        if stretches == failed.stretch && failed.failure.lemma <= stretch.proof.goal() {
            failing = Some((stretch.proof, notes));
        }
        stretches += 1;
        Ok(())
    })?;
    let ((mut proof, notes), outline) =
        failing.zip(outline).ok_or_else(|| diagnose::changed(calculus.inputs()))?;
    proof.order_by_death();
    Ok(FailedStretch { proof, notes, stretches, outline })
}

/// Whether every lemma holds under some reading. The lemmas need not refute the formula.
fn every_lemma_holds(inputs: &Inputs, options: &TrimOptions) -> bool {
    trim_again(&inputs.deriving_nothing(), options, &mut Statistics::default()).is_ok()
}

/// Chooses between two formats that a proof fits: the one in which it holds, or else the likelier.
/// Only a very short or odd proof fits two, so checking it once more costs little.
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
    let tried = try_readings(&Plain(inputs), &mut InMemory, options, statistics)?;
    Ok(tried.map(|(trimmed, ())| trimmed).map_err(|(reading, failed)| (reading, failed.failure)))
}

/// Trims a proof of our own making. Only its cost goes into the statistics, and a profile if one is wanted.
pub fn trim_again(
    inputs: &Inputs,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<Box<dyn Hinted>, Error> {
    // A checkpoint belongs to the user's proof.
    let disk = options.disk.as_ref().map(|disk| Disk::temporary(disk.budget));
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

//! Stage one for a proof that is still being written.
//!
//! The steps that have arrived are cut off as a stretch. Its lemmas that are live at its end are
//! checked, with all that they rest on, and their hints are handed on. Only a snapshot of the live
//! clauses stays. Whatever is unchecked when the proof ends is a proof from the last snapshot, and
//! is trimmed backward like any other.
//!
//! Following stops for good at a stretch that does not hold. Only the end of the proof can tell
//! whether its bad lemma is needed, or whether it is to be read in another way. It also stops at the
//! first XOR step, since only the needed ones are worth their translation.

mod history;
mod journal;
mod pace;
mod rest;
mod trimmed_journal;

pub use pace::Pace;
pub use trimmed_journal::{JournalStep, TrimmedJournal};

use super::{DeletionMode, Plan, Tally, Trimmed, usual_reading};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::ClauseId;
use crate::engine::{self, Core, Settings};
use crate::proof::{self, Snapshot, Stretch};
use crate::read::Inputs;
use crate::read::arriving::whole_steps;
use crate::read::backlog::Backlog;
use crate::read::decode::is_wrapped;
use crate::read::detect::detect_early;
use crate::read::formula::find_header;
use crate::read::line_ends::needs_lf;
use crate::read::source::{Position, Source};
use crate::read::syntax::{Format, Syntax};
use crate::read::xor;
use crate::write::certificate::Layout;
use crate::write::encode::Encoding;
use crate::write::numbering::Continuation;
use history::History;
use journal::Journal;
use rayon::ThreadPool;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

/// Takes a binary certificate in parts. Each write holds whole steps.
pub trait Destination: Write + Send {
    /// Sees each part before it is written.
    fn note(&mut self, part: &Layout);
}

/// A formula, and a proof of it that is arriving.
pub struct Arriving<'a> {
    pub formula: &'a Source<'a>,
    pub ignore_header: bool,
    pub proof: &'a Backlog,
    pub format: Option<Format>,
    /// Takes the rest of the proof, where that has XOR steps.
    pub trim_with_xors: fn(&Inputs, &Plan, &mut Tally) -> Result<Trimmed, Error>,
}

pub struct Follower<'a> {
    arriving: Arriving<'a>,
    /// Its start is the last snapshot.
    plan: Plan,
    pace: Pace,
    /// The threads that the proof's writer leaves.
    pool: &'a ThreadPool,
    /// Both are known once a stretch has held. The numbers are those before `unwritten`.
    syntax: Option<Syntax>,
    numbers: Option<Continuation>,
    unwritten: Option<Proved>,
    position: Position,
    history: History,
    /// The whole of an LRAT proof that has held, where every lemma is to be checked.
    pub hinted_proof: Option<Source<'static>>,
    has_stopped: bool,
    pub tally: Tally,
    pub stretches: u64,
    /// How many bytes were left when the proof ended.
    pub bytes_left: u64,
}

struct Proved {
    stretch: Stretch,
    core: Core,
}

/// What came of a look at the waiting bytes.
enum Attempt {
    Proved,
    NoWholeStep,
    Stop,
}

impl<'a> Follower<'a> {
    pub fn new(
        arriving: Arriving<'a>,
        plan: &Plan,
        pace: Pace,
        pool: &'a ThreadPool,
    ) -> Follower<'a> {
        Follower {
            arriving,
            plan: plan.clone(),
            pace,
            pool,
            syntax: None,
            numbers: None,
            unwritten: None,
            position: Position::default(),
            history: History::new(),
            hinted_proof: None,
            has_stopped: false,
            tally: Tally::default(),
            stretches: 0,
            bytes_left: 0,
        }
    }

    /// Waits for the next stretch and checks it. False says that there will be none: if this is
    /// the first call, the backlog is then untouched.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let (backlog, mut seen) = (self.arriving.proof, 0);
        while self.unwritten.is_none() && !self.has_stopped {
            let live_clauses = self.plan.start.as_ref().map_or(0, |start| start.clause_count());
            let Some(length) = self.pace.next_length(backlog, live_clauses, seen)? else { break };
            let (bytes, pool) = (backlog.peek(length)?, self.pool);
            seen = bytes.len();
            match pool.install(|| self.attempt(bytes)) {
                Ok(Attempt::Proved) => {}
                Ok(Attempt::NoWholeStep) => self.has_stopped = self.pace.is_too_long(seen),
                Ok(Attempt::Stop) => self.has_stopped = true,
                // The proof has ended, and backward is the quicker way through this stretch too.
                Err(error) if error.kind() == ErrorKind::Cancelled => self.has_stopped = true,
                Err(error) => return Err(error),
            }
        }
        Ok(self.unwritten.is_some())
    }

    /// Writes the whole certificate, once `advance` has returned true. The inner error is that of
    /// `out`.
    pub fn finish(&mut self, out: &mut dyn Destination) -> Result<io::Result<()>, Error> {
        while self.advance()? {
            if let Err(error) = self.write(out) {
                return Ok(Err(error));
            }
        }
        self.write_rest(out)
    }

    /// The same into a temporary file, which is then trimmed.
    pub fn finish_in_journal(&mut self) -> Result<TrimmedJournal, Error> {
        let mut journal = Journal::new()?;
        self.finish(&mut journal)?.map_err(|error| Error::in_temporary_folder(&error))?;
        journal.trim(&self.plan.settings.cancel)
    }

    /// Writes the stretch that `advance` has checked.
    fn write(&mut self, out: &mut dyn Destination) -> io::Result<()> {
        let Some(Proved { stretch: Stretch { proof, carried }, core }) = self.unwritten.take()
        else {
            return Ok(());
        };
        let before = self.numbers.take().unwrap_or_else(|| Continuation::of_formula(proof.inputs));
        self.pool.install(|| {
            let part = Layout::new(&proof, &core).continuing(&before);
            self.numbers = Some(part.continuation(&carried));
            out.note(&part);
            part.write_certificate(out, Encoding::Binary)?;
            out.flush()
        })
    }

    /// How many of the proof's bytes were checked as they arrived.
    pub fn bytes_followed(&self) -> u64 {
        self.position.bytes
    }

    /// Known once a stretch has held.
    pub fn syntax(&self) -> Option<Syntax> {
        self.syntax
    }

    fn source<'b>(&self, bytes: &'b [u8]) -> Source<'b> {
        Source::from_bytes(&self.arriving.proof.name, bytes).starting_at(self.position)
    }

    /// `None` while the bytes leave a doubt.
    fn find_syntax(&self, bytes: &[u8]) -> Result<Option<Syntax>, Error> {
        if self.syntax.is_some() {
            return Ok(self.syntax);
        }
        let Arriving { formula, ignore_header, format, .. } = self.arriving;
        let header = find_header(formula.bytes()).filter(|_| !ignore_header);
        detect_early(&self.source(bytes), header, format)
    }

    fn has_xor_steps(&self, bytes: &[u8]) -> bool {
        self.syntax.is_some_and(|syntax| xor::recognise(&self.source(bytes), syntax).is_some())
    }

    fn attempt(&mut self, bytes: Vec<u8>) -> Result<Attempt, Error> {
        let is_first = self.syntax.is_none();
        if is_first && (is_wrapped(&bytes) || needs_lf(&bytes)) {
            return Ok(Attempt::Stop);
        }
        let find_steps = || {
            let Some(syntax) = self.find_syntax(&bytes)? else { return Ok(None) };
            let length = whole_steps(&self.source(&bytes), syntax)?;
            Ok((length > 0).then_some((syntax, &bytes[..length])))
        };
        // What is wrong with a proof's start is best said by those who see all of it.
        let (syntax, steps) = match find_steps() {
            Err(_) if is_first || self.has_xor_steps(&bytes) => return Ok(Attempt::Stop),
            Err(error) => return Err(error),
            Ok(None) => return Ok(Attempt::NoWholeStep),
            Ok(Some(found)) => found,
        };
        self.arriving.proof.admit();
        let cancel = self.pace.cancel(self.arriving.proof, &self.plan.settings.cancel);
        let settings = Settings { progress: None, cancel, ..self.plan.settings.clone() };
        let plan = Plan { settings, ..self.plan.clone() };
        let inputs = Inputs {
            ignore_header: self.arriving.ignore_header,
            cancel: plan.settings.cancel.clone(),
            ..Inputs::new(self.arriving.formula.borrowed(), self.source(steps), syntax)
        };
        let Some((proved, snapshot)) = prove_stretch(&inputs, &plan, &mut self.tally)? else {
            if plan.settings.every_lemma {
                self.refuse_bad_lemma(inputs, &plan)?;
            }
            return Ok(Attempt::Stop);
        };
        if is_first {
            self.tally.input_clauses = proved.stretch.proof.inputs as u64;
        }
        self.arriving.proof.consume(steps.len())?;
        self.history.push(steps);
        self.position = self.position.after(steps);
        self.syntax = Some(syntax);
        self.plan.start = Some(Arc::new(snapshot));
        self.unwritten = Some(proved);
        self.stretches += 1;
        Ok(Attempt::Proved)
    }
}

/// `None` if the stretch holds the refutation, or does not hold under the usual reading.
fn prove_stretch(
    inputs: &Inputs,
    plan: &Plan,
    tally: &mut Tally,
) -> Result<Option<(Proved, Snapshot)>, Error> {
    let (start, reading) = (Instant::now(), usual_reading(plan, true));
    let loaded = proof::load_open_stretch(plan.start.as_deref(), inputs, &reading)?;
    tally.reading += start.elapsed();
    let Some((mut stretch, snapshot)) = loaded else { return Ok(None) };
    if plan.deletions == DeletionMode::All && !stretch.proof.ignored.is_empty() {
        return Ok(None);
    }
    let (start, replayed) = (Instant::now(), engine::replay_given(&mut stretch.proof));
    let (proof, wrong_hints) = (&stretch.proof, replayed.wrong);
    let live = stretch.carried.iter().copied().filter(|id| proof.death(*id) == ClauseId::NEVER);
    let checked = engine::find_core_of(proof, &plan.settings, replayed, live)?;
    tally.work = tally.work.plus(checked.work);
    tally.checking += start.elapsed();
    if checked.failure.is_some() {
        return Ok(None);
    }
    tally.wrong_hints += wrong_hints;
    tally.remarks.add(inputs, proof);
    Ok(Some((Proved { stretch, core: checked.core }, snapshot)))
}

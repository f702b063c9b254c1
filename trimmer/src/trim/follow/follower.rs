//! Takes one stretch after another from the bytes that have arrived.

use super::history::History;
use super::journal::Journal;
use super::pace::Pace;
use super::rest;
use super::stretch::{self, ProvedStretch};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::ClauseId;
use crate::engine::Settings;
use crate::read::arriving::whole_steps;
use crate::read::backlog::Backlog;
use crate::read::decode::is_wrapped;
use crate::read::detect::detect_early;
use crate::read::line_ends::needs_lf;
use crate::read::source::{Position, Source};
use crate::read::syntax::{Format, Syntax};
use crate::read::{Assumption, Inputs, xor};
use crate::trim::{Statistics, TrimOptions, Trimmed};
use crate::write::hinted::{Block, Hinted};
use crate::write::numbering::Continuation;
use rayon::ThreadPool;
use std::io;
use std::sync::Arc;

/// Trims the steps that are left when the proof has ended.
pub type TrimRest<'a> =
    &'a dyn Fn(&Inputs, &TrimOptions, &mut Statistics) -> Result<Box<dyn Hinted>, Error>;
/// Takes the steps of the whole certificate, block by block.
pub type Destination<'a> = &'a mut (dyn FnMut(&dyn Block) -> io::Result<()> + Send);

pub struct Follower<'a> {
    /// Its assumptions are those that have not joined the clauses yet.
    claim: Inputs<'a>,
    proof: Arc<Backlog>,
    format: Option<Format>,
    /// Its start is the last snapshot.
    options: TrimOptions,
    pace: Pace,
    /// The threads that the proof's writer leaves.
    pool: Arc<ThreadPool>,
    /// How far the certificate has come, without the stretch that is `unwritten`.
    continuation: Continuation,
    unwritten: Option<(Trimmed, Vec<ClauseId>)>,
    position: Position,
    history: History,
    has_stopped: bool,
    /// The whole of an LRAT proof that has held, where every lemma is to be checked.
    pub hinted_proof: Option<Source<'static>>,
    /// It has the proof's syntax once a stretch has held.
    pub statistics: Statistics,
    pub stretches: u64,
    /// How many bytes were left when the proof ended.
    pub bytes_left: u64,
}

/// What came of a look at the waiting bytes.
enum Attempt {
    Proved,
    NoWholeStep,
    Stop,
}

impl<'a> Follower<'a> {
    pub fn new(
        claim: Inputs<'a>,
        proof: Arc<Backlog>,
        format: Option<Format>,
        options: TrimOptions,
        pace: Pace,
        pool: ThreadPool,
    ) -> Follower<'a> {
        Follower {
            claim,
            position: proof.start,
            proof,
            format,
            options,
            pace,
            pool: Arc::new(pool),
            continuation: Continuation::of_formula(0, 0),
            unwritten: None,
            history: History::new(),
            has_stopped: false,
            hinted_proof: None,
            statistics: Statistics::default(),
            stretches: 0,
            bytes_left: 0,
        }
    }

    /// Waits for the next stretch and checks it. Returns false if there will be none. If this is
    /// the first call, the backlog is then untouched.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let (backlog, pool, mut seen) = (self.proof.clone(), self.pool.clone(), 0);
        while self.unwritten.is_none() && !self.has_stopped {
            let live_clauses = self.options.start.as_ref().map_or(0, |start| start.clause_count());
            let Some(length) = self.pace.next_length(&backlog, live_clauses, seen)? else { break };
            let bytes = backlog.peek(length)?;
            seen = bytes.len();
            match pool.install(|| self.attempt(&bytes)) {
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

    /// Hands over the whole certificate, once `advance` has returned true. The inner error is that
    /// of `take`.
    pub fn finish(&mut self, trim: TrimRest, take: Destination) -> Result<io::Result<()>, Error> {
        while self.advance()? {
            if let Err(error) = self.write_stretch(take) {
                return Ok(Err(error));
            }
        }
        let rest = self.trim_rest(trim)?;
        self.join_assumptions();
        let snapshot = self.options.start.as_ref().expect("a stretch has held");
        Ok(rest::write(&*rest, snapshot, &mut self.continuation, take))
    }

    /// The same into a temporary file, of which only the needed steps are kept.
    pub fn finish_in_journal(&mut self, trim: TrimRest) -> Result<Box<dyn Hinted>, Error> {
        let mut journal = Journal::new(self.statistics.input_clauses as usize)?;
        let written = self.finish(trim, &mut |block| journal.append(block))?;
        written.map_err(|error| Error::in_temporary_folder(&error))?;
        journal.mark(&self.options.settings.cancel)
    }

    /// How many of the proof's bytes were checked as they arrived.
    pub fn bytes_followed(&self) -> u64 {
        self.position.bytes
    }

    /// Hands over the stretch that `advance` has checked.
    fn write_stretch(&mut self, take: Destination) -> io::Result<()> {
        let Some((trimmed, carried)) = self.unwritten.take() else { return Ok(()) };
        let (before, numbering) = (&self.continuation, trimmed.numbering());
        self.pool.install(|| {
            trimmed.each_block_with(&numbering, &mut |block| take(&before.of_block(block)))
        })?;
        self.continuation = before.after(&numbering, &carried);
        Ok(())
    }

    /// Waits for the proof's end, and trims what is left on the current thread pool.
    fn trim_rest(&mut self, trim: TrimRest) -> Result<Box<dyn Hinted>, Error> {
        let syntax = self.statistics.syntax.expect("a stretch has held");
        let proof = self.proof.rest()?.starting_at(self.position);
        self.bytes_left = proof.bytes().len() as u64;
        let inputs = self.claim.with_proof(proof, syntax);
        let wrong_before = std::mem::take(&mut self.statistics.wrong_hints);
        let trimmed = trim(&inputs, &self.options, &mut self.statistics);
        self.statistics.wrong_hints += wrong_before;
        let has_xor_steps = self.statistics.syntax != Some(syntax);
        if trimmed.is_ok() && self.options.settings.every_lemma && syntax.format == Format::Lrat {
            self.hinted_proof = self.history.followed_by(&inputs.proof)?.filter(|_| !has_xor_steps);
        } else if trimmed.is_err()
            && !has_xor_steps
            && let Some(whole) = self.history.to_reread(&inputs, &self.options, &self.statistics)?
        {
            self.proof.rewind(whole);
        }
        trimmed
    }

    /// The assumptions have the last ids of the input clauses.
    fn join_assumptions(&mut self) {
        let (count, inputs) =
            (self.claim.assumptions.len(), self.statistics.input_clauses as usize);
        self.continuation.add_inputs(inputs - count..inputs);
        self.claim.assumptions.clear();
    }

    fn source<'b>(&self, bytes: &'b [u8]) -> Source<'b> {
        Source::from_bytes(&self.proof.name, bytes).starting_at(self.position)
    }

    /// Returns the syntax and the whole steps among these bytes, unless there are none yet.
    fn find_steps<'b>(&self, bytes: &'b [u8]) -> Result<Option<(Syntax, &'b [u8])>, Error> {
        let header = self.claim.formula.header().filter(|_| !self.claim.ignore_header);
        let syntax = match self.statistics.syntax {
            Some(syntax) => Some(syntax),
            None => detect_early(&self.source(bytes), header, self.format)?,
        };
        let Some(syntax) = syntax else { return Ok(None) };
        let length = whole_steps(&self.source(bytes), syntax)?;
        Ok((length > 0).then_some((syntax, &bytes[..length])))
    }

    fn has_xor_steps(&self, bytes: &[u8]) -> bool {
        let recognise = |syntax| xor::recognise(&self.source(bytes), syntax);
        self.statistics.syntax.and_then(recognise).is_some()
    }

    fn attempt(&mut self, bytes: &[u8]) -> Result<Attempt, Error> {
        let is_first = self.stretches == 0;
        if is_first && (is_wrapped(bytes) || needs_lf(bytes)) {
            return Ok(Attempt::Stop);
        }
        let (syntax, steps) = match self.find_steps(bytes) {
            // Leave this error to the reader of the whole file, which has more context.
            Err(_) if is_first || self.has_xor_steps(bytes) => return Ok(Attempt::Stop),
            Err(error) => return Err(error),
            Ok(None) => return Ok(Attempt::NoWholeStep),
            Ok(Some(found)) => found,
        };
        self.proof.admit();
        let Some((proved, has_assumptions)) = self.prove(steps, syntax)? else {
            return Ok(Attempt::Stop);
        };
        self.proof.consume(steps.len())?;
        self.history.push(steps);
        self.position = self.position.after(steps);
        self.statistics.syntax = Some(syntax);
        self.keep(proved, has_assumptions);
        Ok(Attempt::Proved)
    }

    /// Also says whether the stretch has needed the assumptions that had not joined yet.
    fn prove(
        &mut self,
        steps: &[u8],
        syntax: Syntax,
    ) -> Result<Option<(ProvedStretch, bool)>, Error> {
        let cancel = self.pace.cancel(&self.proof, &self.options.settings.cancel);
        let settings =
            Settings { progress: None, cancel: cancel.clone(), ..self.options.settings.clone() };
        let options = TrimOptions { settings, ..self.options.clone() };
        let inputs = Inputs { cancel, ..self.claim.with_proof(self.source(steps), syntax) };
        let (waiting, statistics): (&[Assumption], _) = (&inputs.assumptions, &mut self.statistics);
        // A check of every lemma keeps no record of the unused ones' witnesses.
        if !waiting.is_empty() && !options.settings.every_lemma {
            let without = Inputs { assumptions: Vec::new(), ..inputs.borrowed() };
            let proved = stretch::prove(&without, &options, statistics)?;
            if let Some(proved) = proved.filter(|proved| proved.tolerates(waiting)) {
                return Ok(Some((proved, false)));
            }
        }
        let proved = stretch::prove(&inputs, &options, statistics)?;
        if proved.is_none() && options.settings.every_lemma {
            rest::refuse_bad_lemma(&inputs, &options, &self.history, statistics)?;
        }
        Ok(proved.map(|proved| (proved, true)))
    }

    fn keep(&mut self, proved: ProvedStretch, has_assumptions: bool) {
        let ProvedStretch { trimmed, carried, snapshot } = proved;
        if self.stretches == 0 {
            let count = self.claim.assumptions.len();
            let clauses = trimmed.proof.inputs - if has_assumptions { count } else { 0 };
            self.statistics.note_formula(&trimmed.proof);
            self.statistics.input_clauses = (clauses + count) as u64;
            self.continuation = Continuation::of_formula(clauses, count);
        }
        if has_assumptions {
            self.join_assumptions();
        }
        self.options.profile = self.options.profile_with(&trimmed.proof);
        self.options.start = Some(Arc::new(snapshot));
        self.unwritten = Some((trimmed, carried));
        self.stretches += 1;
    }
}

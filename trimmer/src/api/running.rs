//! A check that goes on while its caller adds the proof's steps.

use super::builder::{ProofBuilder, literal, refuse_wrong_pivot};
use super::report::Report;
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::context::input::Input;
use crate::context::relay::Relay;
use crate::write::encode::{Encoder, Encoding};
use std::io;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Steps are handed over once they have this many bytes, or the oldest has waited this long.
const BLOCK: usize = 1 << 16;
const LONGEST_WAIT: Duration = Duration::from_millis(100);
const WAITING_BLOCKS: usize = 64;

/// A proof that is checked on other threads while it grows. [`Checker::start`](crate::Checker::start)
/// makes one.
///
/// Its steps are not kept once they are checked. Those that must wait may go to a temporary file, so
/// adding one never waits for the check. Dropping this cancels the check.
///
/// ```
/// use ratchet::{Checker, ProofBuilder, Verdict};
///
/// let mut formula = ProofBuilder::new();
/// for clause in [[1, 2], [1, -2], [-1, 2], [-1, -2]] {
///     formula.add_clause(&clause)?;
/// }
/// let mut check = Checker::default().start(formula)?;
/// check.add_lemma(&[1])?;
/// check.delete(&[1, 2])?;
/// check.add_lemma(&[])?;
/// assert_eq!(check.finish()?.verdict(), Verdict::Unsat);
/// # Ok::<(), ratchet::Error>(())
/// ```
pub struct RunningCheck {
    /// The steps that have not been handed over yet.
    steps: Encoder,
    last_sent: Instant,
    /// Both are `None` once the check has ended.
    sender: Option<SyncSender<io::Result<Vec<u8>>>>,
    thread: Option<JoinHandle<Result<Report, Error>>>,
    failure: Option<Error>,
    cancel: Cancel,
    /// Room for the step in hand.
    literals: Vec<Lit>,
}

impl RunningCheck {
    /// `cancel` must end `check`, which gets the formula and the proof.
    pub(super) fn new(
        check: impl FnOnce(Input, Input) -> Result<Report, Error> + Send + 'static,
        cancel: Cancel,
        builder: &ProofBuilder,
    ) -> Result<RunningCheck, Error> {
        if builder.has_steps() {
            return Err(Error::bad_input("a check must start before the proof's first step"));
        }
        let (sender, blocks) = sync_channel(WAITING_BLOCKS);
        let (formula, proof) = (builder.dimacs(), Relay::new(blocks, &cancel));
        let check = move || check(Input::owned(formula), Input::arriving_steps(proof));
        let thread = std::thread::Builder::new().spawn(check);
        Ok(RunningCheck {
            steps: Encoder::new(Encoding::Binary),
            last_sent: Instant::now(),
            sender: Some(sender),
            thread: Some(thread.map_err(|error| Error::io("the check", &error))?),
            failure: None,
            cancel,
            literals: Vec::new(),
        })
    }

    /// Adds a RUP or RAT step. This and the other steps return the check's error once it has failed,
    /// which with [`Options::forward`](crate::Options::forward) is soon after the first bad lemma.
    ///
    /// ```
    /// let mut check = ratchet::Checker::default().start(ratchet::ProofBuilder::new())?;
    /// check.add_lemma(&[1, -2])?;
    /// assert!(check.add_lemma(&[0]).is_err());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn add_lemma(&mut self, lemma: &[i32]) -> Result<(), Error> {
        self.add_lemma_with_witness(lemma, &[])
    }

    /// Adds a PR or SR step, as [`ProofBuilder::add_lemma_with_witness`] does.
    ///
    /// ```
    /// let mut check = ratchet::Checker::default().start(ratchet::ProofBuilder::new())?;
    /// check.add_lemma_with_witness(&[-1, -4], &[-1, -4, 2, 3])?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn add_lemma_with_witness(&mut self, lemma: &[i32], witness: &[i32]) -> Result<(), Error> {
        refuse_wrong_pivot(lemma, witness)?;
        self.step(b'a', lemma, witness)
    }

    /// Adds the deletion of a clause or a lemma.
    ///
    /// ```
    /// let mut check = ratchet::Checker::default().start(ratchet::ProofBuilder::new())?;
    /// check.add_lemma(&[1, -2])?;
    /// check.delete(&[-2, 1])?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn delete(&mut self, clause: &[i32]) -> Result<(), Error> {
        self.step(b'd', clause, &[])
    }

    /// Ends the proof, and waits for the verdict.
    ///
    /// ```
    /// let check = ratchet::Checker::default().start(ratchet::ProofBuilder::new())?;
    /// assert_eq!(check.finish().unwrap_err().kind(), ratchet::ErrorKind::NotProved);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn finish(mut self) -> Result<Report, Error> {
        self.send()?;
        self.join()
    }

    fn step(&mut self, letter: u8, clause: &[i32], witness: &[i32]) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.literals.clear();
        for number in clause.iter().chain(witness) {
            self.literals.push(literal(*number)?);
        }
        self.steps.letter(letter);
        self.steps.literals(self.literals.iter().copied());
        self.steps.end();
        if self.steps.bytes.len() >= BLOCK || self.last_sent.elapsed() >= LONGEST_WAIT {
            self.send()?;
        }
        Ok(())
    }

    fn send(&mut self) -> Result<(), Error> {
        self.last_sent = Instant::now();
        let block = std::mem::take(&mut self.steps.bytes);
        let is_running = self.thread.as_ref().is_some_and(|thread| !thread.is_finished());
        if is_running && self.sender.as_ref().is_some_and(|sender| sender.send(Ok(block)).is_ok()) {
            return Ok(());
        }
        // Only a failure ends a check before its proof ends.
        self.join().map(drop)
    }

    fn join(&mut self) -> Result<Report, Error> {
        self.sender = None;
        let Some(thread) = self.thread.take() else {
            return Err(self
                .failure
                .clone()
                .unwrap_or_else(|| Error::bad_input("the check is over")));
        };
        let outcome = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        outcome.map_err(|error| self.failure.insert(error).clone())
    }
}

impl Drop for RunningCheck {
    fn drop(&mut self) {
        self.cancel.cancel();
        drop(self.thread.take().map(JoinHandle::join));
    }
}

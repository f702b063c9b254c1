//! Feeds a certificate to the proved replay, and shares out the work among its threads.
//!
//! A round enters one batch into the table, and then all threads check its steps. One of them first
//! reads the next batch. Shares go out in order, and each is checked up to its first fault, so the
//! earliest fault that is reported is the first in the file.

use super::batch::{Batch, BatchReader, BatchSize};
use super::explain;
use super::hints::NEGATIVE_ZERO;
use super::index_plan::IndexPlan;
use super::lidrup::{FIRST_FORMULA_ID, RunState, Subject};
use super::refusal::{Input, Refusal};
use super::scanner::Scanner;
use super::slots::Slots;
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::Lit;
use ratchet_kernel::replay::{Certificate, Share};
use ratchet_kernel::script::Role;
use ratchet_kernel::step::{Fault, Reason, Slot};
use ratchet_kernel::table::{Change, Table};
use std::cell::RefCell;
use std::collections::{HashSet, VecDeque};
use std::io::Read;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A batch has about so many bytes for each thread, which stay in its cache.
const BYTES_PER_THREAD: usize = 1 << 18;
const MOST_BYTES: usize = 1 << 25;
/// A witness scans the clauses of its whole batch, so a batch of short steps ends sooner.
const ADDITIONS_PER_BATCH: usize = 1 << 13;
/// Less than so many bytes are not worth another thread.
const LEAST_BYTES_PER_THREAD: u64 = 1 << 14;
/// Shares are small, so that the threads finish together.
const SHARES_PER_THREAD: usize = 64;

thread_local! {
    /// The hints of the step that this thread is decoding.
    static CODES: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) };
}

pub struct CertificateReader<'a> {
    threads: usize,
    ahead: Mutex<ReadAhead<'a>>,
    /// Whether the next thread that asks for work should first read the next batch.
    should_read_ahead: AtomicBool,
    batch: Batch,
    slots: Slots,
    index_plan: IndexPlan,
    changes: VecDeque<Planned>,
    shares: Vec<Range<usize>>,
    next_share: AtomicUsize,
    /// The ids of the formula's last clauses, where those do not simply count on.
    last_ids: Vec<u64>,
    first_fault: Mutex<Option<FaultyStep>>,
}

struct ReadAhead<'a> {
    reader: BatchReader<'a>,
    batch: Batch,
    is_filled: bool,
}

/// What comes before the first addition, and its id.
pub struct Opening {
    pub deleted: HashSet<u64>,
    pub first_id: Option<u64>,
}

enum Planned {
    /// The batch's addition with this number.
    Add(usize, Slot),
    Other(Change<'static>),
}

struct FaultyStep {
    step: usize,
    /// `None` if the step only lacks the index.
    refusal: Option<Refusal>,
}

impl<'a> CertificateReader<'a> {
    pub fn new(source: impl Read + Send + 'a, threads: usize) -> CertificateReader<'a> {
        let reader = BatchReader::new(Scanner::new(source));
        CertificateReader {
            threads,
            ahead: Mutex::new(ReadAhead { reader, batch: Batch::default(), is_filled: false }),
            should_read_ahead: AtomicBool::new(false),
            batch: Batch::default(),
            slots: Slots::default(),
            index_plan: IndexPlan::default(),
            changes: VecDeque::new(),
            shares: Vec::new(),
            next_share: AtomicUsize::new(0),
            last_ids: Vec::new(),
            first_fault: Mutex::new(None),
        }
    }

    /// The first step that is refused, or else what is wrong after the last step.
    pub fn refusal(&self) -> Option<Refusal> {
        let fault = lock(&self.first_fault).as_ref().and_then(|fault| fault.refusal.clone());
        let refusal = fault.or_else(|| self.batch.malformed.clone())?;
        Some(refusal.with_note(self.oddity()))
    }

    pub fn oddity(&self) -> Option<&'static str> {
        lock(&self.ahead).reader.scanner.oddity()
    }

    /// In each round, each thread clears tables that grow with the formula. A batch must repay that.
    fn batch_size(&self) -> BatchSize {
        let clauses = self.slots.count();
        // Of a few huge variables, only the pages that they touch are cleared.
        let table_size = clauses + (8 * clauses).min(self.batch.variables as usize);
        let bytes = BYTES_PER_THREAD.max(table_size).saturating_mul(self.threads).min(MOST_BYTES);
        BatchSize { bytes: bytes as u64, additions: ADDITIONS_PER_BATCH.max(table_size / 16) }
    }

    fn take_next_batch(&mut self) {
        let mut ahead = lock(&self.ahead);
        ahead.fill(self.batch_size());
        std::mem::swap(&mut self.batch, &mut ahead.batch);
        ahead.is_filled = false;
    }

    /// Gives each new clause a slot, and lists what the batch does to the table.
    fn plan_changes(&mut self) {
        let CertificateReader { batch, slots, changes, index_plan, .. } = self;
        let delete = |slot| Planned::Other(Change::Delete(slot));
        slots.start_batch();
        changes.push_back(Planned::Other(Change::Declare(batch.variables)));
        changes.extend(index_plan.before_batch(batch, slots.count()).map(Planned::Other));
        let mut done = 0;
        for (step, addition) in batch.additions.iter().enumerate() {
            let deleted = &batch.deletions[done..addition.deletions_before];
            changes.extend(deleted.iter().filter_map(|id| slots.delete(*id)).map(delete));
            done = addition.deletions_before;
            let inserted = slots.insert(addition.id, step);
            changes.push_back(Planned::Add(step, inserted.slot));
            changes.extend(inserted.replaced.map(delete));
        }
        let deleted = &batch.deletions[done..];
        changes.extend(deleted.iter().filter_map(|id| slots.delete(*id)).map(delete));
    }

    /// The inputs of an incremental run need no thread.
    fn plan_shares(&mut self, threads: usize) {
        let length = 1 + self.batch.additions.len() / (SHARES_PER_THREAD * threads);
        self.shares.clear();
        for (step, addition) in self.batch.additions.iter().enumerate() {
            match self.shares.last_mut() {
                _ if addition.is_input() => {}
                Some(share) if share.end == step && share.len() < length => share.end += 1,
                _ => self.shares.push(step..step + 1),
            }
        }
        self.next_share.store(0, Relaxed);
    }

    fn look_up(&self, codes: &[u64], step: usize, reason: &mut Reason) -> Result<(), &'static str> {
        self.slots.find_all(codes.iter().map(|code| code / 2), step, &mut reason.hints);
        reason.groups.clear();
        if codes.iter().fold(0, |all, code| all | code) % 2 == 1 {
            if codes.contains(&1) {
                return Err(NEGATIVE_ZERO);
            }
            reason.groups.extend((0..codes.len()).filter(|at| codes[*at] % 2 == 1));
        }
        Ok(())
    }

    fn record(&self, fault: FaultyStep) {
        // All shares before this step are out already, and no later one matters.
        self.next_share.store(self.shares.len(), Relaxed);
        let mut first = lock(&self.first_fault);
        if first.as_ref().is_none_or(|first| fault.step < first.step) {
            *first = Some(fault);
        }
    }
}

/// What the claims under assumptions need.
impl CertificateReader<'_> {
    /// Looks ahead, where the variables up to this one keep their numbers.
    pub fn opening(&mut self, variables: u32) -> Opening {
        let mut ahead = lock(&self.ahead);
        ahead.reader.keep_variables(variables);
        ahead.fill(BatchSize { bytes: MOST_BYTES as u64, additions: 1 });
        let first_id = ahead.batch.additions.first().map(|addition| addition.id);
        Opening { deleted: ahead.batch.deletions.iter().copied().collect(), first_id }
    }

    pub fn name_last_clauses(&mut self, ids: Vec<u64>) {
        self.last_ids = ids;
    }

    /// Takes the place of `begin`.
    pub fn begin_run(&mut self, subject: Subject, variables: u32) {
        let reader = &mut lock(&self.ahead).reader;
        reader.keep_variables(variables);
        reader.read_as_lidrup(RunState::new(subject));
    }

    pub fn role_of(&self, step: usize) -> Role {
        self.batch.additions[step].role
    }

    pub fn take_model(&mut self, line: usize) -> Option<Vec<Lit>> {
        lock(&self.ahead).reader.run.as_mut()?.models.remove(&line)
    }

    /// Makes this round the last.
    pub fn stop(&mut self) {
        self.batch.is_last = true;
    }
}

impl ReadAhead<'_> {
    fn fill(&mut self, size: BatchSize) {
        if !self.is_filled {
            self.reader.fill(&mut self.batch, size);
            self.is_filled = true;
        }
    }
}

impl Certificate for CertificateReader<'_> {
    fn begin(&mut self, formula: &Formula) {
        let mut ahead = lock(&self.ahead);
        ahead.reader.keep_variables(formula.variables);
        let mut first_id = 1;
        if !ahead.is_filled && ahead.reader.starts_as_lidrup() {
            ahead.reader.read_as_lidrup(RunState::new(Subject::Formula(formula.clauses.len())));
            first_id = FIRST_FORMULA_ID;
        }
        let counted = (first_id..).take(formula.clauses.len() - self.last_ids.len());
        for id in counted.chain(self.last_ids.iter().copied()) {
            self.slots.insert(id, 0);
        }
    }

    fn next_round(&mut self) -> Option<usize> {
        let lacks_index = lock(&self.first_fault).take_if(|fault| fault.refusal.is_none());
        if lacks_index.is_some() {
            self.changes.push_back(Planned::Other(self.index_plan.build(self.slots.count())));
        } else if self.batch.is_last || lock(&self.first_fault).is_some() {
            return None;
        } else {
            self.take_next_batch();
            self.plan_changes();
        }
        let worthwhile = usize::try_from(self.batch.bytes / LEAST_BYTES_PER_THREAD);
        let threads = worthwhile.unwrap_or(usize::MAX).clamp(1, self.threads);
        self.plan_shares(threads);
        self.should_read_ahead.store(threads > 1 && !self.batch.is_last, Relaxed);
        Some(threads)
    }

    fn next_change(&mut self) -> Option<Change<'_>> {
        Some(match self.changes.pop_front()? {
            Planned::Add(step, slot) => {
                Change::Add(slot, &self.batch.literals[self.batch.additions[step].clause.clone()])
            }
            Planned::Other(change) => change,
        })
    }

    fn next_share(&self) -> Option<Share> {
        if self.should_read_ahead.swap(false, Relaxed) {
            lock(&self.ahead).fill(self.batch_size());
        }
        let steps = self.shares.get(self.next_share.fetch_add(1, Relaxed))?;
        Some(Share { first: steps.start, limit: steps.end })
    }

    fn fill_reason(&self, table: &Table, step: usize, reason: &mut Reason) -> bool {
        let addition = &self.batch.additions[step];
        let decoded = CODES.with_borrow_mut(|codes| {
            self.batch.hints(addition, codes)?;
            self.look_up(codes, step, reason)
        });
        if let Err(cause) = decoded {
            let refusal = Refusal::bad_input(Input::Certificate, cause).at(addition.place);
            self.record(FaultyStep { step, refusal: Some(refusal) });
            return false;
        }
        // Touching all hinted clauses now overlaps their cache misses.
        let entries = reason.hints.iter().filter_map(|slot| table.entries.get(slot.0 as usize));
        std::hint::black_box(entries.fold(0, |all, entry| all | entry.born));
        self.batch.witness(addition, &mut reason.witness);
        if addition.suggests_witness() || !reason.groups.is_empty() {
            self.index_plan.charge(table, reason);
        }
        true
    }

    fn report_fault(&self, step: usize, reason: &Reason, fault: Fault) {
        let addition = &self.batch.additions[step];
        let mut codes = Vec::new();
        self.batch.hints(addition, &mut codes).expect("they were decoded before");
        let ids: Vec<u64> = codes.iter().map(|code| code / 2).collect();
        let cause = explain::fault(fault, addition, reason, &ids, &self.slots);
        let refusal = cause.map(|cause| Refusal::not_proved(Input::Certificate, cause));
        self.record(FaultyStep { step, refusal: refusal.map(|refusal| addition.refusal(refusal)) });
    }
}

/// One thread for each core, up to the number beyond which reading the file is the limit.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(16))
}

/// A panic on another thread ends the replay anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Feeds a certificate to the kernel, a batch of steps at a time, on one thread.
//!
//! The kernel's theorem holds whatever this module hands it. An auditor need only see that the
//! module does nothing else: it prints nothing, opens no file, and declares no trait.

mod scanner;

use ratchet_kernel::claim::Failure;
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{Lit, MAX_VARIABLE, TRUE, variable_of};
use ratchet_kernel::replay::{Certificate, Share};
use ratchet_kernel::step::{Fault, Mapping, Reason, Slot};
use ratchet_kernel::table::{Change, Table};
use scanner::{Scanner, Step};
use std::collections::{HashMap, VecDeque};
use std::ffi::OsStr;
use std::fmt::Display;
use std::io::Read;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A batch has so many bytes, and more for each slot, which repay the kernel's work for a round.
const LEAST_BYTES: usize = 1 << 18;
const BYTES_PER_SLOT: usize = 8;
/// New variables that count on from the last, with no larger gap than this, need no new names.
const SMALL_GAP: u32 = 16;
/// What an id means that no live clause has.
const NO_SLOT: Slot = Slot(u32::MAX);

pub struct Refusal {
    pub is_bad_input: bool,
    pub message: String,
}

pub struct Reader {
    scanner: Scanner,
    names: Names,
    batch: Batch,
}

/// Ids become slots, and new variables the next free ones, so their size costs no memory.
#[derive(Default)]
struct Names {
    live: HashMap<u64, Slot>,
    free: Vec<Slot>,
    slot_count: u32,
    /// The variables up to this one keep their numbers.
    kept: u32,
    renamed: HashMap<u32, u32>,
    variables: u32,
}

#[derive(Default)]
struct Batch {
    changes: VecDeque<Planned>,
    additions: Vec<Addition>,
    /// The slots of deleted clauses. Earlier steps may cite them, so they are free after the batch.
    freed: Vec<Slot>,
    is_last: bool,
    /// What is wrong after the last step.
    malformed: Option<String>,
    is_shared_out: AtomicBool,
    /// The addition that the kernel has refused, and why.
    fault: OnceLock<(usize, Fault)>,
}

enum Planned {
    /// The batch's addition with this number.
    Add(Slot, usize),
    Other(Change<'static>),
}

struct Addition {
    id: u64,
    clause: Vec<Lit>,
    reason: Reason,
}

impl Certificate for Reader {
    fn begin(&mut self, formula: &Formula) {
        self.names.kept = formula.variables;
        self.names.variables = formula.variables;
        for id in 1..=formula.clauses.len() as u64 {
            let slot = self.names.free_slot();
            self.names.live.insert(id, slot);
        }
    }

    /// Only a witness needs the index. So a batch starts without, and is checked again if need be.
    fn next_round(&mut self) -> Option<usize> {
        match self.batch.fault.get() {
            Some((_, Fault::NoIndex)) => {
                self.batch.fault.take();
                self.batch.is_shared_out.store(false, Relaxed);
                self.batch.changes.push_back(Planned::Other(Change::BuildIndex));
            }
            None if !self.batch.is_last => self.read_batch(),
            _ => return None,
        }
        Some(1)
    }

    fn next_change(&mut self) -> Option<Change<'_>> {
        Some(match self.batch.changes.pop_front()? {
            Planned::Add(slot, step) => Change::Add(slot, &self.batch.additions[step].clause),
            Planned::Other(change) => change,
        })
    }

    fn next_share(&self) -> Option<Share> {
        let is_first = !self.batch.is_shared_out.swap(true, Relaxed);
        is_first.then_some(Share { first: 0, limit: self.batch.additions.len() })
    }

    fn fill_reason(&self, _: &Table, step: usize, reason: &mut Reason) -> bool {
        reason.clone_from(&self.batch.additions[step].reason);
        true
    }

    fn report_fault(&self, step: usize, _: &Reason, fault: Fault) {
        self.batch.fault.get_or_init(|| (step, fault));
    }
}

impl Reader {
    pub fn new(source: Box<dyn Read + Sync>) -> Reader {
        Reader { scanner: Scanner::new(source), names: Names::default(), batch: Batch::default() }
    }

    pub fn explain(self, failure: Failure, bytes: &[u8], formula: &OsStr, own: &OsStr) -> Refusal {
        if let Failure::MalformedFormula(wrong) = failure {
            let line = bytes[..wrong.at].split(|byte| *byte == b'\n').count();
            let cause = wrong.cause.trim_end_matches(" (see --ignore-header)");
            return Refusal::bad_input(format!("line {line}: {cause}")).at(formula.display());
        }
        let is_bad_input = self.batch.fault.get().is_none() && self.batch.malformed.is_some();
        let message = match (self.batch.fault.get(), self.batch.malformed) {
            (Some((step, _)), _) => {
                let id = self.batch.additions[*step].id;
                format!("step {id} does not follow from its hints; ratchet-verify says why")
            }
            (None, Some(cause)) => format!("{}: {cause}", self.scanner.place()),
            (None, None) => "the certificate ends without the empty clause".into(),
        };
        Refusal { is_bad_input, message }.at(own.display())
    }

    fn read_batch(&mut self) {
        self.names.free.append(&mut self.batch.freed);
        self.batch = Batch::default();
        self.batch.changes.push_back(Planned::Other(Change::DropIndex));
        let size = LEAST_BYTES + BYTES_PER_SLOT * self.names.slot_count as usize;
        let end = self.scanner.bytes_read + size;
        while !self.batch.is_last && self.scanner.bytes_read < end {
            self.batch.malformed = self.read_step().err();
            self.batch.is_last |= self.batch.malformed.is_some();
        }
        self.batch.changes.push_back(Planned::Other(Change::Declare(self.names.variables)));
    }

    fn read_step(&mut self) -> Result<(), String> {
        match self.scanner.next_step()? {
            Some(Step::Addition { id, literals, hints }) => {
                self.add(id_of(id)?, &literals, &hints)?
            }
            Some(Step::Deletion(ids)) => {
                for id in ids {
                    self.batch.delete(self.names.live.remove(&id_of(id)?));
                }
            }
            None => self.batch.is_last = true,
        }
        Ok(())
    }

    fn add(&mut self, id: u64, codes: &[u64], hints: &[u64]) -> Result<(), &'static str> {
        let Reader { names, batch, .. } = self;
        let literals: Result<Vec<_>, _> = codes.iter().map(|code| names.literal(*code)).collect();
        let (clause, witness) = clause_and_witness(literals?)?;
        let slot = names.free_slot();
        // Among the hints, the step's own id means its new clause, unless a live clause has that id.
        names.live.entry(id).or_insert(slot);
        let groups = (0..hints.len()).filter(|at| hints[*at] % 2 == 1).collect();
        let hints = hints.iter().map(|code| *names.live.get(&(code / 2)).unwrap_or(&NO_SLOT));
        let reason = Reason { witness, hints: hints.collect(), groups };
        // Nothing after the empty clause is read.
        batch.is_last = clause.is_empty();
        batch.changes.push_back(Planned::Add(slot, batch.additions.len()));
        batch.additions.push(Addition { id, clause, reason });
        batch.delete(names.live.insert(id, slot).filter(|replaced| *replaced != slot));
        Ok(())
    }
}

impl Batch {
    fn delete(&mut self, slot: Option<Slot>) {
        self.changes.extend(slot.map(|slot| Planned::Other(Change::Delete(slot))));
        self.freed.extend(slot);
    }
}

impl Names {
    fn free_slot(&mut self) -> Slot {
        self.free.pop().unwrap_or_else(|| {
            self.slot_count = self.slot_count.strict_add(1);
            Slot(self.slot_count - 1)
        })
    }

    fn literal(&mut self, code: u64) -> Result<Lit, &'static str> {
        let code = u32::try_from(code).ok().filter(|code| code / 2 <= MAX_VARIABLE);
        let code = code.ok_or("a variable is above the limit")?;
        if self.renamed.is_empty() && code / 2 <= self.kept + SMALL_GAP {
            self.kept = self.kept.max(code / 2);
            self.variables = self.kept;
        }
        if code / 2 <= self.kept {
            return Ok(Lit(code));
        }
        let variable = *self.renamed.entry(code / 2).or_insert(self.variables + 1);
        self.variables = self.variables.max(variable);
        Ok(Lit(2 * variable + code % 2))
    }
}

impl Refusal {
    pub fn bad_input(cause: impl Display) -> Refusal {
        Refusal { is_bad_input: true, message: cause.to_string() }
    }

    pub fn at(self, place: impl Display) -> Refusal {
        Refusal { message: format!("{place}: {}", self.message), ..self }
    }
}

fn id_of(code: u64) -> Result<u64, &'static str> {
    if code > 0 && code.is_multiple_of(2) { Ok(code / 2) } else { Err("an id must be positive") }
}

/// The pivot's second copy starts the literals that are made true, and its third the pairs.
fn clause_and_witness(mut literals: Vec<Lit>) -> Result<(Vec<Lit>, Vec<Mapping>), &'static str> {
    let Some((&pivot, rest)) = literals.split_first() else { return Ok((literals, Vec::new())) };
    let mut parts = rest.splitn(3, |lit| *lit == pivot);
    let [others, made_true, pairs] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    let (pairs, []) = pairs.as_chunks() else { return Err("half a pair") };
    let mut witness = Vec::from_iter(pairs.iter().map(|&[from, to]| Mapping { from, to }));
    if witness.iter().all(|pair| variable_of(pair.from) != variable_of(pivot)) {
        witness.push(Mapping { from: pivot, to: TRUE });
    }
    witness.extend(made_true.iter().map(|&from| Mapping { from, to: TRUE }));
    literals.truncate(1 + others.len());
    Ok((literals, witness))
}

//! Untrusted: a certificate's numbers, as batches of steps for the kernel.
//!
//! Sparse clause ids become dense slots, and new variables become the next free ones, so memory
//! follows what is live. A mistake here can only make the kernel refuse a step.

use crate::dimacs::{Formula, MAX_VARIABLE};
use crate::kernel::{Lit, NEW_CLAUSE, Slot};
use crate::scan::{Place, Scanner};
use crate::slots::{Slots, UNKNOWN};
use crate::untrusted::recognise;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::mpsc::{Receiver, sync_channel};

const BATCH_SIZE: usize = 1 << 15;

/// The ranges are into the step's batch.
pub struct Step {
    pub id: u64,
    pub place: Place,
    /// Where the new clause goes. A deletion has none, and its hints are what it deletes.
    pub slot: Option<Slot>,
    pub literals: Range<usize>,
    pub hints: Range<usize>,
    pub has_groups: bool,
}

/// Flat vectors, since allocating for each step on one thread and freeing on another is slow.
#[derive(Default)]
pub struct Batch {
    pub steps: Vec<Step>,
    pub literals: Vec<Lit>,
    /// Each hint n as 2|n| + (n < 0), and as a slot.
    pub codes: Vec<u64>,
    pub hints: Vec<Slot>,
    /// The largest variable so far, and what is wrong after the last step.
    pub variables: u32,
    pub error: Option<String>,
    /// The likely cause, should the certificate be refused.
    pub note: Option<&'static str>,
}

pub struct Steps {
    scanner: Scanner,
    slots: Slots,
    /// Variables above `kept` are renamed, up to `variables`.
    kept: u32,
    renamed: HashMap<u64, u32>,
    variables: u32,
}

impl Steps {
    pub fn new(scanner: Scanner, formula: &Formula) -> Steps {
        let (slots, kept) = (Slots::new(formula.clauses.len()), formula.variables);
        Steps { scanner, slots, kept, renamed: HashMap::new(), variables: kept }
    }

    /// Reads on a thread of its own, up to the empty clause or an error, while someone listens.
    pub fn read_ahead(mut self) -> Receiver<Batch> {
        let ((sender, receiver), mut more) = (sync_channel(16), true);
        std::thread::spawn(move || {
            while more {
                let mut batch = Batch::default();
                batch.codes.reserve(2 * BATCH_SIZE);
                batch.hints.reserve(2 * BATCH_SIZE);
                while more
                    && batch.codes.len() + batch.literals.len() + batch.steps.len() < BATCH_SIZE
                {
                    let (outcome, (kind, at)) = (self.step(&mut batch), self.scanner.place());
                    more = outcome == Ok(true);
                    batch.error = outcome.err().map(|cause| {
                        recognise::packaging(&self.scanner.start)
                            .unwrap_or(format!("{kind} {at}: {cause}"))
                    });
                }
                let cr = self.scanner.cr_in_comment.then_some(recognise::CR_IN_COMMENT);
                batch.note = recognise::unhinted(&self.scanner.start).or(cr);
                more &= sender.send(Batch { variables: self.variables, ..batch }).is_ok();
            }
        });
        receiver
    }

    /// Returns whether more steps matter.
    fn step(&mut self, batch: &mut Batch) -> Result<bool, String> {
        let Some(first) = self.scanner.skip()? else { return Ok(false) };
        let binary = matches!(first, b'a' | b'd' | 3 | 4);
        if self.scanner.binary && !binary {
            return Err(format!("expected a binary step, found '{}'", first.escape_ascii()));
        }
        self.scanner.binary = binary;
        let (place, from, start) = (self.scanner.place(), batch.literals.len(), batch.codes.len());
        self.scanner.advance_if(binary);
        let own = if first == b'd' { 0 } else { self.scanner.number()? };
        let deletes = matches!(first, b'd' | 4) || (!binary && self.scanner.skip()? == Some(b'd'));
        self.scanner.advance_if(deletes && !binary);
        if !deletes {
            self.scanner.list(&mut batch.codes)?;
            for code in batch.codes.drain(start..) {
                batch.literals.push(self.literal(code)?);
            }
        }
        self.scanner.list(&mut batch.codes)?;
        let (codes, slots, id) = (&batch.codes[start..], &mut self.slots, own / 2);
        let has_groups = codes.iter().fold(0, |all, code| all | code) % 2 == 1;
        if if deletes { has_groups } else { own == 0 || own % 2 == 1 } {
            return Err("an id must be positive".into());
        }
        batch.hints.extend(codes.iter().map(|code| match *slots.get(code / 2) {
            _ if deletes => slots.remove(code / 2),
            UNKNOWN if *code == own | 1 => NEW_CLAUSE,
            slot => slot,
        }));
        let (literals, hints) = (from..batch.literals.len(), start..batch.codes.len());
        let slot = (!deletes).then(|| slots.insert(id));
        batch.steps.push(Step { id, place, slot, literals, hints, has_groups });
        Ok(deletes || batch.literals.len() > from)
    }

    fn literal(&mut self, code: u64) -> Result<Lit, String> {
        match u32::try_from(code) {
            Ok(code) if code / 2 <= self.kept => Ok(Lit(code)),
            Ok(small) if small / 2 <= MAX_VARIABLE => {
                let variable = *self.renamed.entry(code / 2).or_insert(self.variables + 1);
                self.variables = self.variables.max(variable);
                Ok(Lit(2 * variable + small % 2))
            }
            _ => Err(format!("variable {} is above the limit of {MAX_VARIABLE}", code / 2)),
        }
    }
}

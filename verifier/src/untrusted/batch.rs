//! Cuts a certificate into batches of steps: `format-spec/certificate.md`.
//!
//! New variables become the next free ones, so that their size costs no memory.

use super::hints::{self, Encoding, PADDING};
use super::lidrup::{FIRST_CORE_ID, RunState};
use super::recognise::with_xor_step_named;
use super::refusal::{Input, Refusal};
use super::scanner::{Place, Scanner};
use ratchet_kernel::literal::{Lit, MAX_VARIABLE, TRUE, variable_of};
use ratchet_kernel::script::Role;
use ratchet_kernel::step::Mapping;
use std::collections::HashMap;
use std::ops::Range;

const ID_NOT_POSITIVE: &str = "an id must be positive";
/// The letters of an addition and a deletion in dsr-trim's binary dialect.
const DSR_ADDITION: u8 = 3;
const DSR_DELETION: u8 = 4;

/// The ranges are into the step's batch.
pub struct Addition {
    pub id: u64,
    pub place: Place,
    /// How many of the batch's deletions come before this step.
    pub deletions_before: usize,
    pub clause: Range<usize>,
    /// The literals after the pivot's second copy end here. There may be none.
    witness_end: usize,
    hints: Range<usize>,
    encoding: Encoding,
    pub role: Role,
    /// The number of the query that the step belongs to, or 0 outside an incremental run.
    pub query: usize,
}

/// Flat vectors, which the next batch but one uses again.
#[derive(Default)]
pub struct Batch {
    pub additions: Vec<Addition>,
    pub deletions: Vec<u64>,
    pub literals: Vec<Lit>,
    pub hint_bytes: Vec<u8>,
    /// The largest variable so far.
    pub variables: u32,
    /// The batch's size in the file.
    pub bytes: u64,
    /// Whether the file, the steps that matter or the grammar end here.
    pub is_last: bool,
    /// What is wrong after the last step.
    pub malformed: Option<Refusal>,
}

/// A batch ends when it reaches either.
#[derive(Clone, Copy)]
pub struct BatchSize {
    pub bytes: u64,
    pub additions: usize,
}

pub struct BatchReader<'a> {
    pub scanner: Scanner<'a>,
    /// Variables above `kept` are renamed, up to `variables`.
    kept: u32,
    renamed: HashMap<u32, u32>,
    variables: u32,
    codes: Vec<u64>,
    /// If the file is LIDRUP.
    pub run: Option<RunState>,
}

/// The literals that follow a clause, starting with the pivot's second copy.
struct WitnessParts<'a> {
    made_true: &'a [Lit],
    pairs: &'a [Lit],
}

impl Addition {
    /// A step of LIDRUP, whose clause is the batch's literals from `start` on.
    pub fn in_run(id: u64, place: Place, start: usize, query: usize, batch: &Batch) -> Addition {
        Addition {
            id,
            place,
            deletions_before: batch.deletions.len(),
            clause: start..batch.literals.len(),
            witness_end: batch.literals.len(),
            hints: batch.hint_bytes.len()..batch.hint_bytes.len(),
            encoding: Encoding::Binary,
            role: Role::Lemma,
            query,
        }
    }

    /// The same step, with the hints that have been copied since, up to `end`.
    pub fn with_hints(self, end: usize, encoding: Encoding) -> Addition {
        Addition { hints: self.hints.start..end, encoding, ..self }
    }

    pub fn is_input(&self) -> bool {
        matches!(self.role, Role::Input(_))
    }

    pub fn refusal(&self, refusal: Refusal) -> Refusal {
        let Addition { place, query, id, .. } = self;
        match query {
            0 => refusal.at(format_args!("{place}: step {id}")),
            _ if *id >= FIRST_CORE_ID => refusal.at(format_args!("{place}: query {query}: core")),
            _ => refusal.at(format_args!("{place}: query {query}: step {id}")),
        }
    }

    /// Whether the step seems to rest on its witness, without a look at its hints.
    pub fn suggests_witness(&self) -> bool {
        self.witness_end > self.clause.end || (self.hints.is_empty() && !self.is_input())
    }
}

impl Batch {
    /// The code of each hint.
    pub fn hints(&self, step: &Addition, codes: &mut Vec<u64>) -> Result<(), &'static str> {
        codes.clear();
        hints::decode(&self.hint_bytes[step.hints.start..], step.hints.len(), step.encoding, codes)
    }

    /// The pivot is made true, unless a pair maps its variable.
    pub fn witness(&self, step: &Addition, witness: &mut Vec<Mapping>) {
        witness.clear();
        let Some(&pivot) = self.literals[step.clause.clone()].first() else { return };
        let parts = WitnessParts::of(&self.literals[step.clause.end..step.witness_end]);
        for [from, to] in parts.pairs.as_chunks().0 {
            witness.push(Mapping { from: *from, to: *to });
        }
        let maps_pivot = witness.iter().any(|pair| variable_of(pair.from) == variable_of(pivot));
        witness.extend(parts.made_true.iter().map(|lit| Mapping { from: *lit, to: TRUE }));
        if !maps_pivot {
            witness.push(Mapping { from: pivot, to: TRUE });
        }
    }
}

impl WitnessParts<'_> {
    fn of(literals: &[Lit]) -> WitnessParts<'_> {
        let Some((pivot, rest)) = literals.split_first() else {
            return WitnessParts { made_true: &[], pairs: &[] };
        };
        match rest.iter().position(|lit| lit == pivot) {
            Some(third) => WitnessParts { made_true: &rest[..third], pairs: &rest[third + 1..] },
            None => WitnessParts { made_true: rest, pairs: &[] },
        }
    }
}

impl<'a> BatchReader<'a> {
    pub fn new(scanner: Scanner<'a>) -> BatchReader<'a> {
        let (renamed, codes) = Default::default();
        BatchReader { scanner, kept: 0, renamed, variables: 0, codes, run: None }
    }

    /// The formula's variables keep their numbers.
    pub fn keep_variables(&mut self, variables: u32) {
        self.kept = variables;
        self.variables = self.variables.max(variables);
    }

    /// Whether the file starts as LIDRUP does. An error comes up again at the first step.
    pub fn starts_as_lidrup(&mut self) -> bool {
        matches!(self.scanner.skip_gap(), Ok(Some(b'p' | b'i' | b'q')))
    }

    pub fn read_as_lidrup(&mut self, run: RunState) {
        // An error comes up again at the first step.
        drop(self.scanner.skip_to_letter().and_then(|_| self.scanner.settle_encoding()));
        self.run = Some(run);
    }

    pub fn fill(&mut self, batch: &mut Batch, size: BatchSize) {
        batch.additions.clear();
        batch.deletions.clear();
        batch.literals.clear();
        batch.hint_bytes.clear();
        batch.bytes = 0;
        let start = self.scanner.position();
        let mut run = self.run.take();
        while !batch.is_last && batch.bytes < size.bytes && batch.additions.len() < size.additions {
            let read = match &mut run {
                Some(run) => run.read_step(self, batch),
                None => self.read_step(batch),
            };
            if let Err(cause) = read {
                batch.malformed = Some(self.scanner.malformed(cause));
                batch.is_last = true;
            }
            batch.bytes = self.scanner.position() - start;
        }
        self.run = run;
        batch.hint_bytes.extend([0; PADDING]);
        batch.variables = self.variables;
    }

    fn read_step(&mut self, batch: &mut Batch) -> Result<(), String> {
        let Some(first) = self.scanner.skip_gap()? else {
            batch.is_last = true;
            return Ok(());
        };
        if matches!(first, b'a' | b'd' | DSR_ADDITION | DSR_DELETION) {
            self.scanner.encoding = Encoding::Binary;
            return self.read_binary_step(first, batch);
        }
        if self.scanner.encoding == Encoding::Binary {
            let cause = format!("expected a binary step, found '{}'", first.escape_ascii());
            return Err(with_xor_step_named(first, cause));
        }
        let place = self.scanner.place();
        let own = self.scanner.number().map_err(|cause| with_xor_step_named(first, cause))?;
        if self.scanner.skip_gap()? == Some(b'd') {
            self.scanner.advance();
            return self.read_deletion(batch);
        }
        self.read_addition(own, place, batch)
    }

    fn read_binary_step(&mut self, letter: u8, batch: &mut Batch) -> Result<(), String> {
        let place = self.scanner.place();
        self.scanner.advance();
        if letter == b'd' {
            return self.read_deletion(batch);
        }
        let own = self.scanner.number()?;
        if letter == DSR_DELETION {
            return self.read_deletion(batch);
        }
        self.read_addition(own, place, batch)
    }

    pub fn read_deletion(&mut self, batch: &mut Batch) -> Result<(), String> {
        self.codes.clear();
        self.scanner.list(&mut self.codes)?;
        if self.codes.iter().any(|code| code % 2 == 1) {
            return Err(ID_NOT_POSITIVE.into());
        }
        batch.deletions.extend(self.codes.iter().map(|code| code / 2));
        Ok(())
    }

    fn read_addition(&mut self, own: u64, place: Place, batch: &mut Batch) -> Result<(), String> {
        let start = batch.literals.len();
        self.read_literals(&mut batch.literals)?;
        let hints_start = batch.hint_bytes.len();
        let encoding = self.scanner.copy_list(&mut batch.hint_bytes)?;
        if own == 0 || own % 2 == 1 {
            return Err(ID_NOT_POSITIVE.into());
        }
        let literals = &batch.literals[start..];
        let (clause, witness) = literals.split_at(clause_length(literals));
        let step = Addition {
            id: own / 2,
            place,
            deletions_before: batch.deletions.len(),
            clause: start..start + clause.len(),
            witness_end: batch.literals.len(),
            hints: hints_start..batch.hint_bytes.len(),
            encoding,
            role: Role::Lemma,
            query: 0,
        };
        if WitnessParts::of(witness).pairs.len() % 2 == 1 {
            let half = Refusal::bad_input(Input::Certificate, "half a pair");
            batch.malformed = Some(step.refusal(half));
            batch.is_last = true;
        } else {
            // Nothing after the empty clause is read.
            batch.is_last = clause.is_empty();
            batch.additions.push(step);
        }
        Ok(())
    }

    pub fn read_literals(&mut self, literals: &mut Vec<Lit>) -> Result<(), String> {
        self.codes.clear();
        self.scanner.list(&mut self.codes)?;
        for at in 0..self.codes.len() {
            let code = self.codes[at];
            literals.push(match u32::try_from(code) {
                Ok(code) if code / 2 <= self.kept => Lit(code),
                Ok(code) if code / 2 <= MAX_VARIABLE => Lit(2 * self.rename(code / 2) + code % 2),
                _ => Err(format!("variable {} is above the limit of {MAX_VARIABLE}", code / 2))?,
            });
        }
        Ok(())
    }

    fn rename(&mut self, variable: u32) -> u32 {
        let renamed = *self.renamed.entry(variable).or_insert(self.variables + 1);
        self.variables = self.variables.max(renamed);
        renamed
    }
}

/// The clause ends before the pivot's second copy.
fn clause_length(literals: &[Lit]) -> usize {
    let Some((pivot, rest)) = literals.split_first() else { return 0 };
    1 + rest.iter().position(|lit| lit == pivot).unwrap_or(rest.len())
}

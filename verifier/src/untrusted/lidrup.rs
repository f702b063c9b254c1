//! Reads the steps of LIDRUP: `format-spec/incremental.md`.
//!
//! The n-th `i` line stands for the n-th input of the interaction, and the n-th `q` line for its n-th
//! query. The proved code sees to it that this is so, as far as any answer rests on it.

use super::batch::{Addition, Batch, BatchReader};
use super::hints::{Encoding, push_binary};
use super::refusal::{Input, Refusal};
use super::scanner::Place;
use crate::proved::interaction::{CORE, FAILED, QUERY, VALUES};
use crate::proved::literal::{Lit, negate};
use crate::proved::script::Role;
use std::collections::HashMap;

/// Our own ids, for the clauses of a plain formula and for cores. No solver counts so far.
pub const FIRST_FORMULA_ID: u64 = 0x7000_0000_0000_0000;
pub const FIRST_CORE_ID: u64 = 0x7800_0000_0000_0000;
pub const STATUSES: [&[u8]; 3] = [b"SATISFIABLE", b"UNSATISFIABLE", b"UNKNOWN"];

/// The line that answers a query, or the query's own if there is none.
#[derive(Clone, Copy)]
pub struct AnswerLine {
    pub line: usize,
    pub kind: u8,
}

/// What the certificate is about.
pub enum Subject {
    /// A DIMACS formula of so many clauses, all of which are in the table from the start.
    Formula(usize),
    Run {
        inputs: Vec<usize>,
        queries: Vec<AnswerLine>,
    },
}

/// How far the reading has got.
pub struct RunState {
    subject: Subject,
    inputs_read: usize,
    queries_read: usize,
    statuses_read: usize,
    cores_read: u64,
    has_empty_core: bool,
    /// By line, for the answers that need one.
    pub models: HashMap<usize, Vec<Lit>>,
}

impl RunState {
    pub fn new(subject: Subject) -> RunState {
        RunState {
            subject,
            inputs_read: 0,
            queries_read: 0,
            statuses_read: 0,
            cores_read: 0,
            has_empty_core: false,
            models: HashMap::new(),
        }
    }

    fn queries(&self) -> &[AnswerLine] {
        match &self.subject {
            Subject::Formula(_) => &[],
            Subject::Run { queries, .. } => queries,
        }
    }

    /// The line that answers the current query, if it is of one of these kinds.
    fn answer_line(&self, kinds: &[u8]) -> Option<usize> {
        let answer = self.queries().get(self.queries_read.checked_sub(1)?)?;
        kinds.contains(&answer.kind).then_some(answer.line)
    }

    fn last_core(&self) -> Option<u64> {
        Some(FIRST_CORE_ID + self.cores_read.checked_sub(1)?)
    }

    pub fn read_step(&mut self, reader: &mut BatchReader, batch: &mut Batch) -> Result<(), String> {
        let Some(letter) = reader.scanner.skip_to_letter()? else {
            return self.finish(reader, batch);
        };
        let place = reader.scanner.place();
        reader.scanner.advance();
        match letter {
            b'i' => self.read_input(place, reader, batch),
            b'l' => {
                let step = self.start_step(read_id(reader)?, place, reader, batch)?;
                self.read_hints(step, reader, batch)
            }
            b'd' => reader.read_deletion(batch),
            b'q' => self.read_query(reader),
            b's' => self.read_status(reader),
            b'm' => self.read_model(reader),
            b'u' => self.read_core(place, reader, batch),
            // A weakened clause is still implied, so it may as well stay.
            b'w' | b'r' | b'e' => reader.scanner.copy_list(&mut Vec::new()).map(drop),
            b'p' => reader.scanner.skip_comment(),
            b'U' => Err("the query has a constraint, which no interaction file can state".into()),
            _ => Err(format!("expected a line of LIDRUP, found '{}'", letter.escape_ascii())),
        }
    }

    /// Reads the literals of a step that has no hints yet.
    fn start_step(
        &self,
        id: u64,
        place: Place,
        reader: &mut BatchReader,
        batch: &mut Batch,
    ) -> Result<Addition, String> {
        let start = batch.literals.len();
        reader.read_literals(&mut batch.literals)?;
        Ok(Addition::in_run(id, place, start, self.statuses_read + 1, batch))
    }

    fn read_hints(
        &self,
        step: Addition,
        reader: &mut BatchReader,
        batch: &mut Batch,
    ) -> Result<(), String> {
        let encoding = reader.scanner.copy_list(&mut batch.hint_bytes)?;
        self.add(step, encoding, batch);
        Ok(())
    }

    fn add_by_hint(&self, step: Addition, hint: Option<u64>, batch: &mut Batch) {
        hint.inspect(|id| push_binary(2 * id, &mut batch.hint_bytes));
        self.add(step, Encoding::Binary, batch);
    }

    fn add(&self, step: Addition, encoding: Encoding, batch: &mut Batch) {
        batch.is_last = step.clause.is_empty() && matches!(self.subject, Subject::Formula(_));
        batch.additions.push(step.with_hints(batch.hint_bytes.len(), encoding));
    }

    /// After a cube is refuted, CaDiCaL gives itself the negated core as one more input.
    fn read_input(
        &mut self,
        place: Place,
        reader: &mut BatchReader,
        batch: &mut Batch,
    ) -> Result<(), String> {
        let mut step = self.start_step(read_id(reader)?, place, reader, batch)?;
        let hint = match &self.subject {
            Subject::Formula(clauses) if self.inputs_read < *clauses => {
                Some(FIRST_FORMULA_ID + self.inputs_read as u64)
            }
            Subject::Run { inputs, .. } if self.inputs_read < inputs.len() => {
                step.role = Role::Input(inputs[self.inputs_read]);
                None
            }
            _ => Some(self.last_core().ok_or("there are more inputs than were given")?),
        };
        self.inputs_read += 1;
        self.add_by_hint(step, hint, batch);
        Ok(())
    }

    fn read_query(&mut self, reader: &mut BatchReader) -> Result<(), String> {
        self.queries_read += 1;
        if matches!(self.subject, Subject::Run { .. }) && self.queries_read > self.queries().len() {
            return Err(format!("the interaction has no query {}", self.queries_read));
        }
        reader.scanner.copy_list(&mut Vec::new()).map(drop)
    }

    /// In a binary file, nothing ends the word.
    fn read_status(&mut self, reader: &mut BatchReader) -> Result<(), String> {
        reader.scanner.skip_to_letter()?;
        let mut word = Vec::new();
        while !STATUSES.contains(&&word[..]) {
            word.push(reader.scanner.take_byte()?);
            if !STATUSES.iter().any(|status| status.starts_with(&word)) {
                return Err("expected SATISFIABLE, UNSATISFIABLE or UNKNOWN".into());
            }
        }
        self.statuses_read = self.queries_read;
        Ok(())
    }

    fn read_model(&mut self, reader: &mut BatchReader) -> Result<(), String> {
        match self.answer_line(&[VALUES, QUERY]) {
            Some(line) => reader.read_literals(self.models.entry(line).or_default()),
            None => reader.scanner.copy_list(&mut Vec::new()).map(drop),
        }
    }

    fn read_core(
        &mut self,
        place: Place,
        reader: &mut BatchReader,
        batch: &mut Batch,
    ) -> Result<(), String> {
        let step = self.start_step(FIRST_CORE_ID + self.cores_read, place, reader, batch)?;
        for lit in &mut batch.literals[step.clause.clone()] {
            *lit = negate(*lit);
        }
        self.has_empty_core = step.clause.is_empty();
        self.read_hints(self.as_core(step), reader, batch)?;
        batch.deletions.extend(self.last_core());
        self.cores_read += 1;
        Ok(())
    }

    fn as_core(&self, mut step: Addition) -> Addition {
        step.role = self.answer_line(&[CORE, FAILED, QUERY]).map_or(Role::Lemma, Role::Core);
        step.query = self.queries_read;
        step
    }

    /// A solver stops at a satisfiable cube, or at an empty core, which refutes the other cubes too.
    fn finish(&mut self, reader: &BatchReader, batch: &mut Batch) -> Result<(), String> {
        while self.has_empty_core && self.queries_read < self.queries().len() {
            self.queries_read += 1;
            self.statuses_read = self.queries_read;
            let id = FIRST_CORE_ID + self.cores_read + self.queries_read as u64;
            let step = Addition::in_run(id, reader.scanner.place(), batch.literals.len(), 0, batch);
            self.add_by_hint(self.as_core(step), self.last_core(), batch);
        }
        batch.is_last = true;
        let stopped_at_model =
            self.answer_line(&[QUERY]).is_some_and(|line| self.models.contains_key(&line));
        if self.statuses_read < self.queries().len() && !stopped_at_model {
            let cause = format!("it ends before it answers query {}", self.statuses_read + 1);
            batch.malformed = Some(Refusal::not_proved(Input::Certificate, cause));
        }
        Ok(())
    }
}

fn read_id(reader: &mut BatchReader) -> Result<u64, String> {
    match reader.scanner.number()? {
        code if code > 0 && code % 2 == 0 => Ok(code / 2),
        _ => {
            Err("an id must be positive; a proof without ids (IDRUP) is for `ratchet check`".into())
        }
    }
}

//! Reads the steps of LIDRUP: `format-spec/incremental.md`.
//!
//! The n-th `i` line stands for the n-th input of the interaction, and the n-th `q` line for its n-th
//! query. The proved code sees to it that this is so, as far as any answer rests on it.

use super::batch::{Addition, Batch, BatchReader};
use super::hints::{Encoding, push_binary};
use super::lidrup_ids::IdReader;
use super::refusal::{Input, Refusal};
use super::scanner::Place;
use super::statement::{Statement, read_status};
use ratchet_kernel::answers::Answer;
use ratchet_kernel::interaction::{CORE, FAILED, QUERY, VALUES};
use ratchet_kernel::literal::{Lit, negate};
use ratchet_kernel::script::Role;
use std::collections::HashMap;

/// Our own ids, for the clauses of a plain formula and for cores. No solver counts so far.
pub const FIRST_FORMULA_ID: u64 = 0x7000_0000_0000_0000;
pub const FIRST_CORE_ID: u64 = 0x7800_0000_0000_0000;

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
    ids: IdReader,
    /// About the current query.
    statement: Statement,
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
            ids: IdReader::default(),
            statement: Statement::default(),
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
        let status = if letter == b's' { Some(read_status(&mut reader.scanner)?) } else { None };
        if let Err(cause) = self.follow_answers(letter, status) {
            batch.malformed = Some(Refusal::not_proved(Input::Certificate, cause).at(place));
            batch.is_last = true;
            return Ok(());
        }
        match letter {
            b'i' => self.read_input(place, reader, batch),
            b'l' => {
                let id = self.ids.read_id(&mut reader.scanner)?;
                let step = self.start_step(id, place, reader, batch)?;
                self.read_hints(step, reader, batch)
            }
            b'd' if self.ids.are_undoubled() => {
                self.ids.read_undoubled(&mut reader.scanner, |id| batch.deletions.push(id))
            }
            b'd' => reader.read_deletion(batch),
            b'q' => self.read_query(reader),
            b's' => {
                self.statuses_read = self.queries_read;
                Ok(())
            }
            b'm' => self.read_model(reader),
            b'u' => self.read_core(place, reader, batch),
            // A weakened clause is still implied, so it may as well stay.
            b'w' | b'r' if self.ids.are_undoubled() => {
                self.ids.read_undoubled(&mut reader.scanner, drop)
            }
            b'w' | b'r' | b'e' => reader.scanner.copy_list(&mut Vec::new()).map(drop),
            b'p' => reader.scanner.skip_comment(),
            b'U' => Err("the query has a constraint, which no interaction file can state".into()),
            _ => Err(format!("expected a line of LIDRUP, found '{}'", letter.escape_ascii())),
        }
    }

    /// Refuses an answer in the certificate that the proved code would not check. A plain formula
    /// has no answers: only its empty clause counts.
    fn follow_answers(&mut self, letter: u8, status: Option<Answer>) -> Result<(), String> {
        if matches!(self.subject, Subject::Formula(_)) {
            return Ok(());
        }
        let Some(query) = self.queries_read.checked_sub(1).map(|at| self.queries()[at]) else {
            return match letter {
                b's' | b'm' | b'u' => Err("an answer comes before the first query".into()),
                _ => Ok(()),
            };
        };
        let outcome = match (letter, status) {
            (_, Some(status)) => self.statement.add_status(status, query.kind),
            (b'm', _) => self.statement.add_evidence(Answer::Satisfiable, query.kind),
            (b'u', _) => self.statement.add_evidence(Answer::Unsatisfiable, query.kind),
            (b'q', _) => self.statement.close(query.kind),
            _ => Ok(()),
        };
        outcome.map_err(|cause| format!("query {}: {cause}", self.queries_read))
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
        let encoding = self.ids.copy_hints(&mut reader.scanner, &mut batch.hint_bytes)?;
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
        let id = self.ids.read_id(&mut reader.scanner)?;
        let mut step = self.start_step(id, place, reader, batch)?;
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
        batch.is_last = true;
        // The file's end closes the last query, as another query would.
        if let Err(cause) = self.follow_answers(b'q', None) {
            batch.malformed = Some(Refusal::not_proved(Input::Certificate, cause));
            return Ok(());
        }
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

/// Why a step fails whose hint is one of our own ids, which neither file has.
pub fn explain_own_hint(id: u64) -> Option<String> {
    if id >= FIRST_CORE_ID {
        return Some("there are more inputs than were given, and this is not the last core".into());
    }
    let number = id.checked_sub(FIRST_FORMULA_ID)? + 1;
    Some(format!("input {number} of the certificate is not clause {number} of the formula"))
}

/// What a message calls the clause with this id.
pub fn clause_name(id: u64) -> String {
    match id {
        FIRST_CORE_ID.. => "the clause of the last core".into(),
        FIRST_FORMULA_ID.. => format!("clause {} of the formula", id - FIRST_FORMULA_ID + 1),
        _ => format!("clause {id}"),
    }
}

//! Reads a proof beside its interaction, into the store.

use super::calls::{NO_MODEL, Query};
use super::interaction::Interaction;
use super::notes::{Event, RunNotes};
use super::{RunFile, RunProof};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::proof::{Naming, Reading, RunBuilder, Stretch};
use crate::read::fingerprint::ClauseHasher;
use crate::read::incremental::{Answer, Ids, Line, Parsed, Reply, StatedCore, read_ahead};
use crate::trim::TakeStretch;
use crate::trim::diagnose::Clause;
use foldhash::HashSet;
use std::borrow::Cow;

/// Which models the certificate repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Models {
    All,
    /// Our verifier needs none that the interaction has.
    Missing,
}

struct Loader<'a> {
    interaction: &'a Interaction<'a>,
    file: RunFile<'a>,
    /// Where the current line starts.
    offset: usize,
    models: Models,
    builder: RunBuilder,
    hasher: ClauseHasher,
    inputs_read: usize,
    /// Whether the query after the last answer has been asked.
    is_asked: bool,
    answers: Vec<Answer>,
    /// What the latest answer says of the cubes after it, should the proof end there.
    later_cubes: Option<Answer>,
    /// The notes of the current stretch.
    notes: RunNotes,
}

/// Cuts the proof wherever its lines have added `bytes` of memory, and hands over each stretch.
pub fn load(
    &RunProof { interaction, file, models, ref inputs }: &RunProof,
    reading: &Reading,
    bytes: usize,
    take: TakeStretch<RunNotes>,
) -> Result<(), Error> {
    let mut loader = Loader {
        interaction,
        file,
        offset: 0,
        models,
        builder: RunBuilder::new(interaction.file.source.size(), interaction.largest_variable()),
        hasher: ClauseHasher::new(),
        inputs_read: 0,
        is_asked: false,
        answers: Vec::new(),
        later_cubes: None,
        notes: RunNotes::default(),
    };
    loader.builder.offset = reading.offsets.then_some(0);
    let mut hand_over = |stretch: Stretch, notes: RunNotes| {
        if u32::try_from(stretch.proof.len()).is_err() {
            let cause = "2^32 clauses are too many to hold at once: check within a memory limit";
            return Err(Error::new(ErrorKind::Exhausted, cause).in_file(&file.source.name));
        }
        take(stretch, notes)
    };
    read_ahead(file.lines(), |batch| {
        inputs.cancel.check()?;
        for (at, parsed) in batch.lines().enumerate() {
            if !loader.has_ids() {
                loader.builder.look_ahead(batch, at);
            }
            // Every later core cites the empty clause, so that stays in the last stretch.
            if loader.builder.added > bytes && !loader.builder.is_refuted() {
                let next = RunNotes::after(loader.answers.len());
                hand_over(loader.builder.cut(), std::mem::replace(&mut loader.notes, next))?;
            }
            loader.take(parsed)?;
        }
        file.source.release(batch.span.clone());
        batch.malformed.take().map_or(Ok(()), |wrong| Err(file.malformed(wrong)))
    })?;
    loader.answer_cubes_left()?;
    hand_over(loader.builder.finish(), RunNotes { answers: loader.answers, ..loader.notes })
}

impl<'a> Loader<'a> {
    fn take(&mut self, parsed: Parsed) -> Result<(), Error> {
        self.offset = parsed.offset;
        self.builder.offset = self.builder.offset.and(Some(parsed.offset));
        match parsed.line {
            Line::Input => self.input(parsed)?,
            Line::Lemma => self.lemma(parsed)?,
            Line::Delete if self.has_ids() => {
                parsed.codes.iter().for_each(|code| self.builder.delete_named(code / 2));
            }
            Line::Delete => self.builder.delete(parsed.hash.fingerprint),
            Line::Query => self.query(parsed)?,
            Line::Status(reply) => self.status(reply)?,
        }
        Ok(())
    }

    fn has_ids(&self) -> bool {
        self.file.syntax.ids != Ids::None
    }

    /// The first query that has no answer yet.
    fn current(&self) -> Option<&'a Query> {
        self.interaction.calls.queries.get(self.answers.len())
    }

    fn refusal(&self, cause: &str) -> Error {
        self.file.refusal(self.offset, self.answers.len() + 1, cause)
    }

    fn input(&mut self, parsed: Parsed) -> Result<(), Error> {
        let inputs = &self.interaction.calls.inputs;
        let given = self.current().map_or(inputs.len(), |query| query.given);
        let clause = Clause(parsed.literals);
        let Some(wanted) = inputs[..given].get(self.inputs_read) else {
            // After a cube is refuted, CaDiCaL gives itself the negated core as one more input.
            if self.interaction.has_cubes() {
                return self.lemma(parsed);
            }
            return Err(self.refusal(&format!("the input {clause} has not been given")));
        };
        if parsed.hash.fingerprint != wanted.fingerprint {
            let place = self.interaction.locate(wanted.offset);
            return Err(self.refusal(&format!("the input {clause} is not the next one ({place})")));
        }
        self.inputs_read += 1;
        let naming = self.has_ids().then_some(Naming { name: parsed.id, hints: &[] });
        self.builder.input(parsed.literals, parsed.hash, naming);
        Ok(())
    }

    /// New variables go first, since the engine tries pivots in order.
    fn lemma(&mut self, parsed: Parsed) -> Result<(), Error> {
        if parsed.literals.is_empty() && !self.builder.is_refuted() {
            return Err(
                self.refusal("the empty clause does not follow: propagation finds no conflict")
            );
        }
        let is_named = |lit: &Lit| self.interaction.names(lit.var());
        let mut literals = Cow::from(parsed.literals);
        if !literals.iter().all(is_named) {
            self.notes.has_new_variables = true;
            literals.to_mut().sort_by_key(is_named);
        }
        let naming = Naming { name: parsed.id, hints: parsed.codes };
        let naming = self.has_ids().then_some(naming);
        self.builder.lemma(&literals, parsed.hash, naming);
        Ok(())
    }

    fn query(&mut self, parsed: Parsed) -> Result<(), Error> {
        if self.is_asked {
            return Err(self.refusal("the next query comes before its answer"));
        }
        let query =
            self.current().ok_or_else(|| self.refusal("the interaction has no such query"))?;
        let asked = parsed.hash.fingerprint;
        if self.interaction.restated.is_none()
            && asked != self.hasher.hash(&query.assumptions).fingerprint
        {
            let (asked, place) = (Clause(parsed.literals), self.interaction.locate(query.offset));
            return Err(
                self.refusal(&format!("the assumptions {asked} are not the query's ({place})"))
            );
        }
        self.ask(query);
        Ok(())
    }

    fn ask(&mut self, query: &Query) {
        self.note(Event::Query(query.assumptions.clone()));
        self.is_asked = true;
    }

    fn note(&mut self, event: Event) {
        self.later_cubes = event.answer_to_later_cubes();
        self.builder.added += event.bytes();
        // A core is written with the hints of its target, and so at the same time.
        let id = match event {
            Event::Core(_, target) if !self.builder.is_refuted() => target,
            _ => self.builder.mark(),
        };
        self.notes.events.push((id, event));
    }

    fn answer(&mut self, answer: Answer, event: Event) {
        self.note(event);
        self.answers.push(answer);
        self.is_asked = false;
    }

    fn status(&mut self, reply: &Reply) -> Result<(), Error> {
        let query = self.current().expect("it has been asked");
        if let Some(stated) = query.reply.as_ref().filter(|stated| stated.answer != reply.answer) {
            let (ours, theirs) = (reply.answer.word(), stated.answer.word());
            let place = self.interaction.locate(query.offset);
            return Err(self.refusal(&format!(
                "the proof says {ours}, but the interaction {theirs} ({place})"
            )));
        }
        match reply.answer {
            Answer::Unknown => self.answer(Answer::Unknown, Event::Unknown),
            Answer::Satisfiable => {
                let model = self.model(query, reply)?;
                self.answer(Answer::Satisfiable, Event::Model(model));
            }
            Answer::Unsatisfiable => {
                self.core(query, reply.cores.first())?;
                let is_restated = self.interaction.restated.is_some();
                for core in reply.cores.iter().skip(1).filter(|_| is_restated) {
                    let query =
                        self.current().ok_or_else(|| self.refusal("it has too many cores"))?;
                    self.ask(query);
                    self.core(query, Some(core))?;
                }
            }
        }
        Ok(())
    }

    /// The interaction's model if it has a whole one, and else the proof's.
    fn model(&self, query: &Query, reply: &Reply) -> Result<Option<Vec<Lit>>, Error> {
        let whole = query.reply.as_ref().filter(|stated| stated.letter == Some(b'm'));
        let (file, offset) = match whole.and_then(|stated| stated.model) {
            Some(_) if self.models == Models::Missing => return Ok(None),
            Some(offset) => (self.interaction.file_of_models(), offset),
            None => (self.file, reply.model.ok_or_else(|| self.refusal(NO_MODEL))?),
        };
        let model = file.syntax.model_at(file.source.bytes(), offset);
        model.map(Some).map_err(|wrong| file.malformed(wrong))
    }

    /// Claims the interaction's core if it has one, and else what it allows of the proof's.
    fn core(&mut self, query: &Query, offered: Option<&StatedCore>) -> Result<(), Error> {
        let mut allowed: HashSet<Lit> = query.assumptions.iter().copied().collect();
        let mut literals = offered.map_or(&query.assumptions, |core| &core.literals);
        let stated = query.reply.as_ref().and_then(|reply| reply.letter.zip(reply.cores.first()));
        match stated {
            Some((b'u', core)) => {
                literals = &core.literals;
                if let Some(lit) = literals.iter().find(|lit| !allowed.contains(lit)) {
                    let cause = format!("{lit} is in the core, and not assumed");
                    return Err(self.interaction.file.refusal(
                        query.offset,
                        self.answers.len() + 1,
                        &cause,
                    ));
                }
            }
            Some((_, failed)) => {
                allowed = HashSet::from_iter(failed.may_have_failed(&query.assumptions));
            }
            None => {}
        }
        let core = Vec::from_iter(literals.iter().copied().filter(|lit| allowed.remove(lit)));
        let negation: Vec<Lit> = core.iter().map(|lit| !*lit).collect();
        let hash = self.hasher.hash(&negation);
        let id = self.builder.target(&negation, hash, offered.map_or(&[], |core| &core.hints));
        self.answer(Answer::Unsatisfiable, Event::Core(core, id));
        Ok(())
    }

    /// Only cubes may be left without an answer when the proof ends.
    fn answer_cubes_left(&mut self) -> Result<(), Error> {
        let queries = &self.interaction.calls.queries;
        if self.answers.len() < queries.len() {
            let are_cubes = queries[self.answers.len().saturating_sub(1)..]
                .iter()
                .all(|query| query.reply.is_none());
            let rest = match self.later_cubes {
                Some(answer) if are_cubes => answer,
                _ if matches!(self.file.lines().read(), Ok(None)) => {
                    let error = Error::not_proved("the proof is empty, and so answers no query");
                    let advice = "was the solver told to write its proof there?";
                    return Err(error.in_file(&self.file.source.name).note(advice));
                }
                _ => {
                    return Err(self
                        .refusal("the proof ends before its answer")
                        .note("was it cut short?"));
                }
            };
            self.answers.resize(queries.len(), rest);
        }
        Ok(())
    }
}

//! Proofs under assumptions, and whole incremental runs: `format-spec/assumptions.md` and
//! `format-spec/incremental.md`.
//!
//! A run becomes one proof for the engine. Its inputs stand among the lemmas, and the negation of
//! each core is a clause to derive at its own time, so one backward pass serves all queries.

pub mod assumptions;
mod calls;
mod certificate;
mod interaction;
mod load;
mod notes;
mod restate;
mod text;

pub use certificate::{write_certificate, write_lemmas};
pub use interaction::{Interaction, has_constraint};
pub use load::Models;
pub use restate::{GivenFormula, restate};

use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::engine::{Failure, Settings};
use crate::proof::witness::{Rule, Witness};
use crate::proof::{Origin, Proof, Reading, Snapshot};
use crate::read::Inputs;
use crate::read::cursor::Malformed;
use crate::read::incremental::{Answer, Lines, RunSyntax};
use crate::read::source::Source;
use crate::trim::diagnose::{self, Clause, Explanation};
use crate::trim::{
    self, Calculus, Part, Prepared, Statistics, TakeStretch, TrimOptions, TrimmedProof,
};
use crate::write::Sink;
use crate::write::dimacs::write_clauses;
use notes::RunNotes;
use std::io;

const NOT_REFUTED: &str = "is not refuted: propagation finds no conflict";
const NOT_IMPLIED: &str = "is neither RUP, nor RAT on a variable that no input or query names";

/// An interaction or a proof, and how to read it.
#[derive(Clone, Copy)]
pub struct RunFile<'a> {
    pub source: &'a Source<'a>,
    pub syntax: RunSyntax,
}

/// A proof with its interaction.
struct RunProof<'a> {
    interaction: &'a Interaction<'a>,
    file: RunFile<'a>,
    models: Models,
    /// The same two files, as the driver knows them.
    inputs: Inputs<'a>,
}

/// The lemmas that the cores need, with hints.
pub struct TrimmedRun {
    proof: TrimmedProof<RunNotes>,
    /// The largest variable of the interaction.
    largest: Var,
    pub answers: Vec<Answer>,
}

impl<'a> RunFile<'a> {
    fn lines(self) -> Lines<'a> {
        Lines::new(self.source.bytes(), self.syntax)
    }

    fn malformed(self, wrong: Malformed) -> Error {
        self.source.malformed(wrong.at, self.syntax.binary, wrong.cause)
    }

    /// What is wrong at this offset, in the query with this number.
    fn refusal(self, offset: usize, query: usize, cause: &str) -> Error {
        let error = Error::not_proved(format!("query {query}: {cause}"));
        error.in_file(&self.source.name).at(self.source.place(offset, self.syntax.binary))
    }
}

/// Runs on the current thread pool.
pub fn trim(
    interaction: &Interaction,
    file: RunFile,
    models: Models,
    options: &TrimOptions,
    statistics: &mut Statistics,
) -> Result<TrimmedRun, Error> {
    let (formula, proof) = (interaction.source().borrowed(), file.source.borrowed());
    let cancel = options.settings.cancel.clone();
    let inputs = Inputs { cancel, ..Inputs::new(formula, proof, file.syntax.reported()) };
    let proof =
        trim::trim_with(&RunProof { interaction, file, models, inputs }, options, statistics);
    statistics.input_clauses = interaction.input_count() as u64;
    let proof = proof?;
    let answers = proof.with_last_notes(|notes| notes.answers.clone())?;
    Ok(TrimmedRun { proof, largest: interaction.largest_variable(), answers })
}

impl Calculus for RunProof<'_> {
    type Notes = RunNotes;

    fn inputs(&self) -> &Inputs<'_> {
        &self.inputs
    }

    fn read(
        &self,
        _: Option<&Snapshot>,
        reading: &Reading,
        bytes: usize,
        take: TakeStretch<RunNotes>,
    ) -> Result<(), Error> {
        load::load(self, reading, bytes, take)
    }

    fn prepare(
        &self,
        proof: &mut Proof,
        notes: &RunNotes,
        settings: &Settings,
    ) -> Result<Prepared, Error> {
        proof.targets = notes.targets();
        let rules = settings.rules.min(if notes.has_new_variables { Rule::Rat } else { Rule::Rup });
        // Without a query, the lemmas are all that the run claims.
        let every_lemma = settings.every_lemma || self.interaction.calls.queries.is_empty();
        Ok(Prepared::new(proof, Settings { rules, every_lemma, ..settings.clone() }))
    }

    /// The engine takes any pivot. One that an input or a query names could break a later answer.
    fn allows(&self, proof: &Proof, witness: Witness) -> bool {
        let is_named = |pivot: Lit| self.interaction.names(proof.variables.external(pivot).var());
        matches!(witness, Witness::Pivot(pivot) if !is_named(pivot))
    }

    fn blame(
        &self,
        proof: Proof,
        notes: &RunNotes,
        Failure { lemma, .. }: Failure,
        _: &TrimOptions,
        statistics: &mut Statistics,
    ) -> Error {
        let literals: Vec<Lit> = proof.external(lemma).collect();
        let (subject, cause) = if proof.origin(lemma) == Origin::Target {
            let core: Vec<Lit> = literals.iter().map(|lit| !*lit).collect();
            (format!("the core {}", Clause(&core)), NOT_REFUTED)
        } else {
            (format!("lemma {}", Clause(&literals)), NOT_IMPLIED)
        };
        let offset = proof.offsets[lemma.index()].added.unwrap_or_default();
        let failure = Failure { lemma, candidate: None };
        let explanation = diagnose::explain(&self.inputs, proof, failure, Rule::Rup).ok();
        statistics.explanation = explanation.map(|it| Explanation { cause, revival: None, ..it });
        self.file.refusal(offset, notes.query_of(lemma), &format!("{subject} {cause}"))
    }
}

impl TrimmedRun {
    /// By input clause: whether the certificate uses it.
    pub fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        let mut needed = Vec::new();
        self.proof.each_part(&mut |part| {
            needed.extend(inputs_of(part).map(|id| part.core.is_needed(id)));
            Ok(())
        })?;
        Ok(needed)
    }

    /// Those inputs as a DIMACS formula, which has no model under any core of the run.
    pub fn write_core(&self, out: Sink) -> io::Result<()> {
        let count = self.needed_inputs()?.into_iter().filter(|is_needed| *is_needed).count();
        writeln!(out, "p cnf {} {count}", self.largest.0)?;
        self.proof.each_part(&mut |part| {
            let needed = inputs_of(part).filter(|id| part.core.is_needed(*id));
            write_clauses(out, needed.map(|id| part.proof.external(id)))
        })
    }
}

/// The input clauses that a part of the run states.
fn inputs_of(part: &Part<RunNotes>) -> impl Iterator<Item = ClauseId> {
    part.ids().filter(|id| part.proof.origin(*id) == Origin::Input)
}

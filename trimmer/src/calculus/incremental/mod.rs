//! Proofs under assumptions, and whole incremental runs: `format-spec/assumptions.md` and
//! `format-spec/incremental.md`.
//!
//! A run becomes one proof for the engine. Its inputs stand among the lemmas, and the negation of
//! each core is a clause to derive at its own time, so one backward pass serves all queries.

pub mod assumptions;
mod certificate;
mod interaction;
mod load;
mod restate;

pub use certificate::write_certificate;
pub use interaction::{Interaction, has_constraint};
pub use load::Models;
pub use restate::{GivenFormula, Restated, restate};

use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::engine::{self, Core, Settings};
use crate::proof::witness::{Rule, Witness};
use crate::proof::{Origin, Proof};
use crate::read::cursor::Malformed;
use crate::read::incremental::{Answer, Lines, RunSyntax};
use crate::read::source::Source;
use crate::trim::Statistics;
use crate::trim::diagnose::Clause;
use crate::write::Sink;
use crate::write::dimacs::write_clauses;
use load::{Event, Loaded};
use std::collections::BTreeMap;
use std::io;
use std::time::Instant;

/// An interaction or a proof, and how to read it.
#[derive(Clone, Copy)]
pub struct RunFile<'a> {
    pub source: &'a Source<'a>,
    pub syntax: RunSyntax,
}

/// The lemmas that the cores need, with hints.
pub struct TrimmedRun {
    pub proof: Proof,
    pub core: Core,
    /// By the dead clause that stands for each.
    events: BTreeMap<ClauseId, Event>,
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
    settings: &Settings,
    statistics: &mut Statistics,
) -> Result<TrimmedRun, Error> {
    let start = Instant::now();
    let loaded = load::load(interaction, file, models, &settings.cancel)?;
    let Loaded { mut proof, events, answers, offsets, has_new_variables } = loaded;
    statistics.input_clauses = interaction.inputs.len() as u64;
    (statistics.counts, statistics.ignored_deletions) = (proof.counts, proof.ignored.len() as u64);
    statistics.reading = start.elapsed();

    let strongest = if has_new_variables { Rule::Rat } else { Rule::Rup };
    // Without a query, the lemmas are all that the run claims.
    let every_lemma = settings.every_lemma || answers.is_empty();
    let settings =
        Settings { rules: settings.rules.min(strongest), every_lemma, ..settings.clone() };
    let replayed = engine::replay_given(&mut proof);
    statistics.wrong_hints = replayed.wrong;
    let engine::Checked { core, failure, work } = engine::find_core(&proof, &settings, replayed)?;
    (statistics.work, statistics.checking) = (work, start.elapsed() - statistics.reading);

    let trimmed = TrimmedRun { proof, core, events, answers };
    let failed = failure.map(|failure| failure.lemma);
    match failed.or_else(|| trimmed.first_unsound_extension(interaction)) {
        Some(lemma) => Err(trimmed.blame(lemma, offsets[lemma.index()], file)),
        None => Ok(trimmed),
    }
}

impl TrimmedRun {
    /// The engine takes any pivot. One that an input or a query names could break a later answer.
    fn first_unsound_extension(&self, interaction: &Interaction) -> Option<ClauseId> {
        let is_named = |pivot: Lit| interaction.names(self.proof.variables.external(pivot).var());
        self.core
            .witnesses()
            .filter_map(|(lemma, witness)| match witness {
                Witness::Pivot(pivot) if !is_named(pivot) => None,
                _ => Some(lemma),
            })
            .min()
    }

    fn blame(&self, lemma: ClauseId, offset: usize, file: RunFile) -> Error {
        let earlier = self.events.range(..lemma);
        let query = 1 + earlier.filter(|(_, event)| !matches!(event, Event::Query(_))).count();
        let literals: Vec<Lit> = self.proof.external(lemma).collect();
        let cause = if self.proof.origin(lemma) == Origin::Target {
            let core: Vec<Lit> = literals.iter().map(|lit| !*lit).collect();
            format!("the core {} is not refuted: propagation finds no conflict", Clause(&core))
        } else {
            let rules = "is neither RUP, nor RAT on a variable that no input or query names";
            format!("lemma {} {rules}", Clause(&literals))
        };
        file.refusal(offset, query, &cause)
    }

    /// The input clauses in their order.
    fn inputs(&self) -> impl Iterator<Item = ClauseId> + Clone {
        (0..self.proof.len()).map(ClauseId::at).filter(|id| self.proof.origin(*id) == Origin::Input)
    }

    /// The positions of the inputs that the certificate uses, from 0 and rising.
    pub fn needed_inputs(&self) -> Vec<usize> {
        let needed = self.inputs().enumerate().filter(|(_, id)| self.core.is_needed(*id));
        needed.map(|(position, _)| position).collect()
    }

    /// Those inputs as a DIMACS formula, which has no model under any core of the run.
    pub fn write_core(&self, out: Sink) -> io::Result<()> {
        let needed = self.inputs().filter(|id| self.core.is_needed(*id));
        writeln!(out, "p cnf {} {}", self.proof.formula_variables.0, needed.clone().count())?;
        write_clauses(out, needed.map(|id| self.proof.external(id)))
    }
}

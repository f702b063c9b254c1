//! What drat-trim's options ask for, beyond `check`. `docs/drat-trim.md` lists the differences.

mod warnings;

use super::call::Call;
use super::certificate::{Certificate, Stored};
use crate::base::error::{Error, ErrorKind};
use crate::model::{self, Stack};
use crate::process::verifier::Confirmed;
use crate::proof::witness::Witness;
use crate::proof::{Ending, Origin, Proof};
use crate::read::Inputs;
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use crate::run::input::Input;
use crate::trim::diagnose::Clause;
use crate::trim::{self, DeletionMode, Plan, Tally, Trimmed};
use crate::write::Sink;
use crate::write::dimacs::write_live_clauses;
use std::io;
use warnings::Mode;

pub struct DratTrimOptions {
    /// Whether the proof is binary. `None` leaves it to the content.
    pub binary: Option<bool>,
    /// Whether the proof deletes every clause, to show that there is a model.
    pub satisfiable: bool,
    /// Whether valid lemmas that refute nothing count as a derivation.
    pub allows_derivation: bool,
    pub ignores_deletions: bool,
    pub warnings_are_errors: bool,
    /// Gets the comments that scripts search for.
    pub say: fn(&str),
}

impl Call<'_> {
    /// The verdict is `Unsat`, `Sat` or `Derivation`.
    pub fn drat_trim(
        self,
        formula: Input,
        proof: Input,
        mode: &DratTrimOptions,
    ) -> Result<Confirmed, Error> {
        self.on_threads(|| {
            let formula = self.run.open("formula", formula)?;
            if let Some(header) = find_header(formula.bytes()) {
                let (variables, clauses) = (header.variables, header.clauses);
                (mode.say)(&format!(
                    "parsing input formula with {variables} variables and {clauses} clauses"
                ));
            }
            self.check_as_drat_trim(&formula, proof, mode)
        })
    }

    fn check_as_drat_trim(
        self,
        formula: &Source,
        proof: Input,
        mode: &DratTrimOptions,
    ) -> Result<Confirmed, Error> {
        let verifier = self.verifier(formula)?;
        let mut inputs = self.recognise(formula.borrowed(), self.run.open("proof", proof)?)?;
        if let Some(binary) = mode.binary {
            inputs.syntax = Syntax::new(Format::Drat, binary);
        }
        if mode.satisfiable {
            self.refuse_warnings(mode, &inputs, None)?;
            // Undoing the deletions, last first, builds a model for the verifier to check.
            let model = Stack::of_deletions(&inputs)?.extend(model::all_false(formula, false)?);
            let name = format!("the model that {} gives", inputs.proof.name);
            return verifier.check_model(&name, &model.literals());
        }
        let (waiting, mut plan) = (verifier.clone().start()?, self.plan()?);
        if mode.ignores_deletions {
            plan.deletions = DeletionMode::None;
        }
        let derived;
        let (trimmed, waiting) = match self.trim_in_memory(&inputs, &plan) {
            Ok(trimmed) => (trimmed, waiting),
            Err(error) if error.kind() == ErrorKind::NotProved && mode.allows_derivation => {
                drop(waiting);
                derived = final_formula(&inputs, &plan)?.ok_or(error)?;
                let derivation =
                    Inputs { target: Some(derived.borrowed()), ..inputs.read_as(inputs.syntax) };
                let trimmed = trim::trim(
                    &derivation,
                    &Plan { optimize: false, ..plan },
                    &mut Tally::default(),
                )?;
                (Box::new(trimmed), verifier.claim_derivation(&derived)?.start()?)
            }
            Err(error) => return Err(error),
        };
        self.refuse_warnings(mode, &inputs, Some(&trimmed))?;
        let certificate = Certificate::new(Stored::Memory(trimmed), true);
        let confirmed = self.write_and_verify(formula, &certificate, waiting)?;
        if let Stored::Memory(trimmed) = &certificate.stored {
            self.say_core(trimmed, mode.say);
        }
        self.run.dispose(certificate);
        Ok(confirmed)
    }

    fn refuse_warnings(
        self,
        options: &DratTrimOptions,
        inputs: &Inputs,
        trimmed: Option<&Trimmed>,
    ) -> Result<(), Error> {
        if !options.warnings_are_errors {
            return Ok(());
        }
        let mut witnesses = false;
        if let Some(trimmed @ Trimmed { proof, core }) = trimmed {
            for lemma in trimmed.layout().lemmas {
                match core.witness(lemma) {
                    Some(Witness::Pivot(pivot)) if pivot != proof.clause(lemma)[0] => {
                        let literals = Vec::from_iter(proof.external(lemma));
                        let cause = "is RAT, but not on its first literal, which -W forbids";
                        let error =
                            Error::not_proved(format!("lemma {} {cause}", Clause(&literals)));
                        return Err(error.in_file(&inputs.proof.name));
                    }
                    used => witnesses |= used == Some(Witness::Given),
                }
            }
        }
        let mode = match (options.satisfiable, self.options.forward) {
            (true, _) => Mode::Satisfiable,
            (false, true) => Mode::Forward,
            (false, false) => Mode::Backward,
        };
        warnings::refuse_any(
            inputs,
            &warnings::Reading { mode, deletes: !options.ignores_deletions, witnesses },
        )
    }

    /// drat-trim counts the proof's own lemmas, and an empty clause of its own on top of them.
    fn say_core(self, trimmed: &Trimmed, say: fn(&str)) {
        let (proof, layout) = (&trimmed.proof, trimmed.layout());
        let (clauses, unused) = (layout.inputs().count(), layout.unused_inputs().count());
        let own = layout.lemmas.iter().filter(|id| proof.origin(**id) == Origin::Lemma);
        let lemmas = own.filter(|id| !proof.clause(**id).is_empty()).count() + 1;
        let redundant =
            layout.lemmas.iter().filter(|id| trimmed.core.witness(**id).is_some()).count();
        let steps = self.run.record().core.as_ref().map_or(0, |core| core.hints);
        say(&format!("{} of {clauses} clauses in core", clauses - unused));
        let read = proof.counts.lemmas + 1;
        say(&format!("{lemmas} of {read} lemmas in core using {steps} resolution steps"));
        say(&format!("{redundant} RAT lemmas in core; 0 redundant literals in core lemmas"));
    }
}

/// The clauses that are live at the end of a proof that just stops, so that the verifier has a claim
/// to confirm. `None` if the proof claims a refutation.
fn final_formula(inputs: &Inputs, plan: &Plan) -> Result<Option<Source<'static>>, Error> {
    let mut plan = Plan { optimize: false, ..plan.clone() };
    plan.settings.every_lemma = false;
    let target = Some(Source::from_bytes("no target", b"p cnf 0 0\n"));
    let read = trim::trim(
        &Inputs { target, ..inputs.read_as(inputs.syntax) },
        &plan,
        &mut Tally::default(),
    )
    .ok();
    let Some(read) = read.filter(|read| read.proof.ending == Ending::Derivation) else {
        return Ok(None);
    };
    Source::written("the final formula", |out| write_live_formula(&read.proof, out)).map(Some)
}

fn write_live_formula(proof: &Proof, out: Sink) -> io::Result<()> {
    let mut clauses = Vec::new();
    write_live_clauses(proof, &mut clauses)?;
    let count = memchr::memchr_iter(b'\n', &clauses).count();
    writeln!(out, "p cnf {} {count}", proof.unused_variable().0 - 1)?;
    out.write_all(&clauses)
}

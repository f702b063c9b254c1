//! Takes the chunks of the files through the matcher and into the builder.

use super::build::Builder;
use super::matcher::Matcher;
use super::stretch::Stretch;
use super::{Ending, Offsets, Origin, Proof, Reading};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Lit, Var};
use crate::read::Inputs;
use crate::read::chunk::{Chunk, Dialect, Step};
use crate::read::formula::{read_formula_in_two_stages, read_formula_until};
use crate::read::scan::scan_in_two_stages;
use crate::read::syntax::Format;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Sees each step of a proof before the store does, and gets each stretch that is complete.
pub trait Intake: Send {
    #[inline]
    fn step(&mut self, builder: &mut Builder, step: Step) {
        builder.step(step);
    }

    /// Before a cut: the clauses that later steps can cite, even if they are not live.
    fn still_cited(&mut self, _: &mut Builder) -> Vec<ClauseId> {
        Vec::new()
    }

    fn stretch(&mut self, stretch: Stretch) -> Result<(), Error>;
}

impl<Take: FnMut(Stretch) -> Result<(), Error> + Send> Intake for Take {
    fn stretch(&mut self, stretch: Stretch) -> Result<(), Error> {
        self(stretch)
    }
}

/// Matches deletions on one thread and stores on another, where the matcher is some chunks ahead.
#[derive(Clone)]
pub(super) struct Loader {
    pub builder: Builder,
    matcher: Matcher,
}

impl Loader {
    pub fn of_formula(inputs: &Inputs, reading: &Reading) -> Result<Loader, Error> {
        let builder = Builder::new(inputs, reading);
        let mut loader = Loader { matcher: Matcher::new(builder.format), builder };
        let largest = read_formula_in_two_stages(
            &inputs.formula,
            inputs.ignore_header,
            &inputs.cancel,
            |chunk| loader.matcher.match_inputs(chunk),
            |chunk| {
                loader.builder.proof.admit_variables(chunk);
                chunk.steps().for_each(|step| loader.builder.input(step));
            },
        )?;
        loader.read_assumptions(inputs, Builder::input)?;
        let assumed = inputs.assumptions.iter().map(|it| it.lit.var());
        loader.builder.close_formula(assumed.fold(largest, Var::max));
        Ok(loader)
    }

    /// Adds the assumptions to the input clauses that a snapshot has given.
    pub fn with_late_assumptions(mut self, inputs: &Inputs) -> Result<Loader, Error> {
        let first = self.builder.proof.len();
        self.read_assumptions(inputs, Builder::late_assumption)?;
        self.builder.close_inputs(first);
        Ok(self)
    }

    fn read_assumptions(
        &mut self,
        inputs: &Inputs,
        take: fn(&mut Builder, Step),
    ) -> Result<(), Error> {
        let Loader { builder, matcher } = self;
        inputs.read_assumptions(|chunk| {
            matcher.match_inputs(chunk);
            builder.proof.admit_variables(chunk);
            for step in chunk.steps() {
                take(builder, Step { offset: inputs.formula.size() + step.offset, ..step });
            }
        })
    }

    /// Cuts off a stretch wherever the lemmas have added `bytes` of memory.
    pub fn read_steps(
        &mut self,
        inputs: &Inputs,
        bytes: usize,
        intake: &mut impl Intake,
    ) -> Result<(), Error> {
        let Loader { builder, matcher } = self;
        // The steps after the refutation are only counted, and must not fill the matcher's table.
        let is_open = AtomicBool::new(true);
        let mut match_steps = |chunk: &mut Chunk| {
            if is_open.load(Relaxed) {
                matcher.match_steps(chunk);
            }
        };
        for file in inputs.proof_files() {
            let witnesses = builder.reading.witnesses && file.syntax.format != Format::Frat;
            let dialect = Dialect { syntax: file.syntax, witnesses };
            scan_in_two_stages(file.source, 0, dialect, &mut match_steps, |chunk| {
                inputs.cancel.check()?;
                builder.proof.admit_variables(chunk);
                for (at, step) in chunk.steps().enumerate() {
                    builder.look_ahead(chunk, at);
                    if builder.added > bytes && builder.proof.ending == Ending::Open {
                        let cited = intake.still_cited(builder);
                        intake.stretch(cut(builder, inputs, chunk.literals(), cited)?)?;
                    }
                    intake.step(builder, Step { offset: file.start + step.offset, ..step });
                }
                is_open.store(builder.proof.ending == Ending::Open, Relaxed);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Ends a stretch after the steps that have been read.
    pub fn cut(&mut self, inputs: &Inputs) -> Result<Stretch, Error> {
        cut(&mut self.builder, inputs, &[], Vec::new())
    }

    /// Returns the last stretch.
    pub fn finish(self, inputs: &Inputs) -> Result<Proof, Error> {
        let Loader { mut builder, matcher } = self;
        drop(matcher);
        if let Some(target) = &inputs.target {
            if builder.proof.ending == Ending::Open {
                builder.proof.ending = Ending::Derivation;
            }
            read_formula_until(target, inputs.ignore_header, &inputs.cancel, |chunk| {
                builder.proof.admit_variables(chunk);
                chunk.steps().for_each(|step| builder.target(step));
            })?;
        }
        drop((builder.slots, builder.names, builder.roots));
        let proof = close(builder.proof, &builder.reading);
        refuse_too_many(&proof, inputs).map(|()| proof)
    }
}

fn cut(
    builder: &mut Builder,
    inputs: &Inputs,
    pending: &[Lit],
    cited: Vec<ClauseId>,
) -> Result<Stretch, Error> {
    let Stretch { proof, carried } = builder.cut(pending, cited);
    let proof = close(proof, &builder.reading);
    refuse_too_many(&proof, inputs).map(|()| Stretch { proof, carried })
}

/// The engine's index has 32 bits for an id.
fn refuse_too_many(proof: &Proof, inputs: &Inputs) -> Result<(), Error> {
    if u32::try_from(proof.len()).is_ok() {
        return Ok(());
    }
    let cause = "2^32 clauses are too many to hold at once: check the proof within a memory limit";
    Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.proof.name))
}

fn close(mut proof: Proof, reading: &Reading) -> Proof {
    if matches!(proof.ending, Ending::Open | Ending::Derivation) {
        let last = proof.push(&[], Origin::Lemma);
        if proof.ending == Ending::Derivation {
            proof.deaths[last.index()] = ClauseId(0);
        }
    }
    if reading.offsets {
        proof.offsets.resize(proof.len(), Offsets::default());
    }
    proof.retire_satisfied();
    proof
}

//! Reads a formula and its proof into the store: whole, in stretches, or from a snapshot on.

use super::build::Builder;
use super::matcher::Matcher;
use super::snapshot::Snapshot;
use super::stretch::Stretch;
use super::{Ending, Offsets, Origin, Proof};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Lit, Var};
use crate::read::Inputs;
use crate::read::chunk::{Chunk, Dialect, Step};
use crate::read::formula::{read_formula_in_two_stages, read_formula_until};
use crate::read::scan::scan_in_two_stages;
use crate::read::syntax::Format;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// One way to understand a proof's steps.
#[derive(Clone, PartialEq, Eq)]
pub struct Reading {
    /// Whether a second copy of a lemma's first literal starts a witness.
    pub witnesses: bool,
    /// Whether root literals get unit clauses of their own, which no deletion undoes.
    pub derive_roots: bool,
    /// The deletions to ignore, numbered from 0: those listed, and all from `ignore_from` on.
    pub ignored: Vec<u64>,
    pub ignore_from: u64,
    /// Whether to note where each clause is added and deleted, to explain a failure.
    pub offsets: bool,
}

impl Reading {
    pub const USUAL: Reading = Reading {
        witnesses: true,
        derive_roots: true,
        ignored: Vec::new(),
        ignore_from: u64::MAX,
        offsets: false,
    };
}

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

/// The two serial jobs of reading. They run at once, and the matcher is some chunks ahead.
#[derive(Clone)]
pub(super) struct Loader {
    pub builder: Builder,
    matcher: Matcher,
}

pub fn load(inputs: &Inputs, reading: &Reading) -> Result<Proof, Error> {
    load_from(None, inputs, reading)
}

/// A snapshot takes the place of the formula and of the steps before.
pub fn load_from(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    reading: &Reading,
) -> Result<Proof, Error> {
    let mut loader = Loader::new(start, inputs, reading)?;
    loader.read_steps(inputs, usize::MAX, &mut |_: Stretch| Ok(()))?;
    let mut proof = loader.finish(inputs)?;
    proof.order_by_death();
    Ok(proof)
}

/// Cuts the proof wherever its lemmas have added `bytes` of memory, and hands over each stretch.
pub fn load_in_stretches(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    reading: &Reading,
    bytes: usize,
    intake: &mut impl Intake,
) -> Result<(), Error> {
    let mut loader = Loader::new(start, inputs, reading)?;
    loader.read_steps(inputs, bytes, intake)?;
    intake.stretch(Stretch { proof: loader.finish(inputs)?, carried: Vec::new() })
}

/// Reads steps that more will follow, as one stretch. `None` says that they reach a refutation.
pub fn load_open_stretch(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    reading: &Reading,
) -> Result<Option<(Stretch, Snapshot)>, Error> {
    let mut loader = Loader::new(start, inputs, reading)?;
    loader.read_steps(inputs, usize::MAX, &mut |_: Stretch| Ok(()))?;
    if loader.builder.proof.ending != Ending::Open {
        return Ok(None);
    }
    let mut stretch = cut(&mut loader.builder, inputs, &[], Vec::new())?;
    stretch.proof.order_by_death();
    Ok(Some((stretch, Snapshot::new(loader))))
}

impl Loader {
    /// Reads the input clauses, or takes them from a snapshot.
    fn new(start: Option<&Snapshot>, inputs: &Inputs, reading: &Reading) -> Result<Loader, Error> {
        let Some(snapshot) = start else { return Loader::of_formula(inputs, reading) };
        let mut loader = snapshot.resume(reading);
        let first = loader.builder.proof.len();
        loader.read_assumptions(inputs, Builder::late_assumption)?;
        loader.builder.close_inputs(first);
        Ok(loader)
    }

    fn of_formula(inputs: &Inputs, reading: &Reading) -> Result<Loader, Error> {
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

    fn read_steps(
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

    /// Returns the last stretch.
    fn finish(self, inputs: &Inputs) -> Result<Proof, Error> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::source::Source;
    use crate::read::syntax::Syntax;

    #[test]
    fn the_tables_of_a_stretch_do_not_grow_with_the_variables_before_it() {
        let steps = (100_000..300_000).map(|var| format!("{var} 1 2 0\nd {var} 1 2 0\n"));
        let inputs = Inputs::new(
            Source::from_bytes("formula", &b"p cnf 2 1\n1 2 0\n"[..]),
            Source::from_bytes("proof", String::from_iter(steps).into_bytes()),
            Syntax::new(Format::Drat, false),
        );
        let mut most_variables = 0;
        let loaded =
            load_in_stretches(None, &inputs, &Reading::USUAL, 100_000, &mut |stretch: Stretch| {
                most_variables = most_variables.max(stretch.proof.literal_count() / 2);
                Ok(())
            });
        assert!(loaded.is_ok());
        assert!(most_variables < 20_000, "{most_variables}");
    }
}

//! Reads a formula and its proof into the store: whole, in stretches, or from a snapshot on.

use super::loader::{Intake, Loader};
use super::snapshot::Snapshot;
use super::stretch::Stretch;
use super::{Ending, Proof};
use crate::base::error::Error;
use crate::read::Inputs;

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

pub fn load(inputs: &Inputs, reading: &Reading) -> Result<Proof, Error> {
    load_from(None, inputs, reading)
}

/// A snapshot takes the place of the formula and of the steps before.
pub fn load_from(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    reading: &Reading,
) -> Result<Proof, Error> {
    let mut loader = begin(start, inputs, reading)?;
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
    let mut loader = begin(start, inputs, reading)?;
    loader.read_steps(inputs, bytes, intake)?;
    intake.stretch(Stretch { proof: loader.finish(inputs)?, carried: Vec::new() })
}

/// Reads steps that more will follow, as one stretch. `None` says that they reach a refutation.
pub fn load_open_stretch(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    reading: &Reading,
) -> Result<Option<(Stretch, Snapshot)>, Error> {
    let mut loader = begin(start, inputs, reading)?;
    loader.read_steps(inputs, usize::MAX, &mut |_: Stretch| Ok(()))?;
    if loader.builder.proof.ending != Ending::Open {
        return Ok(None);
    }
    let mut stretch = loader.cut(inputs)?;
    stretch.proof.order_by_death();
    Ok(Some((stretch, Snapshot::new(loader))))
}

/// Reads the input clauses, or takes them from a snapshot.
fn begin(start: Option<&Snapshot>, inputs: &Inputs, reading: &Reading) -> Result<Loader, Error> {
    match start {
        Some(snapshot) => snapshot.resume(reading).with_late_assumptions(inputs),
        None => Loader::of_formula(inputs, reading),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::source::Source;
    use crate::read::syntax::{Format, Syntax};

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

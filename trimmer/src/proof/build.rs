//! Builds a `Proof` from a formula's clauses and a proof's steps, in order.

use super::deletions::Deletions;
use super::names::Names;
use super::roots::Roots;
use super::stretch::{Renumbering, Stretch};
use super::{Ending, Offsets, Origin, Proof, witness};
use crate::base::error::{Error, ErrorKind};
use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Var};
use crate::read::chunk::{Action, Chunk, Dialect, Step};
use crate::read::fingerprint::Fingerprint;
use crate::read::syntax::Format;
use crate::read::{Inputs, formula::read_formula_until, scan::scan};

/// One way to understand a proof's steps.
#[derive(Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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
    let mut proof = build(inputs, reading, usize::MAX, &mut |_| Ok(()))?;
    proof.order_by_death();
    Ok(proof)
}

/// Cuts the proof wherever its lemmas have added `bytes` of memory, and hands over each stretch.
pub fn load_in_stretches(
    inputs: &Inputs,
    reading: &Reading,
    bytes: usize,
    mut take: impl FnMut(Stretch) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let proof = build(inputs, reading, bytes, &mut take)?;
    take(Stretch { proof, carried: Vec::new() })
}

/// Returns the last stretch.
fn build(
    inputs: &Inputs,
    reading: &Reading,
    bytes: usize,
    take: &mut (dyn FnMut(Stretch) -> Result<(), Error> + Send),
) -> Result<Proof, Error> {
    let mut builder = Builder::new(inputs, reading);
    let largest =
        read_formula_until(&inputs.formula, inputs.ignore_header, &inputs.cancel, |chunk| {
            builder.proof.admit_variables(chunk);
            for (at, step) in chunk.steps().enumerate() {
                builder.look_ahead(chunk, at);
                builder.input(step);
            }
        })?;
    builder.close_formula(largest);
    let dialect = Dialect {
        syntax: inputs.syntax,
        witnesses: reading.witnesses && inputs.syntax.format != Format::Frat,
    };
    scan(&inputs.proof, 0, dialect, |chunk| {
        inputs.cancel.check()?;
        builder.proof.admit_variables(chunk);
        for (at, step) in chunk.steps().enumerate() {
            builder.look_ahead(chunk, at);
            if builder.added > bytes && builder.proof.ending == Ending::Open {
                let stretch = builder.cut();
                refuse_too_many(&stretch.proof, inputs)?;
                take(stretch)?;
            }
            builder.step(step);
        }
        Ok(())
    })?;
    if let Some(target) = &inputs.target {
        if builder.proof.ending == Ending::Open {
            builder.proof.ending = Ending::Derivation;
        }
        read_formula_until(target, inputs.ignore_header, &inputs.cancel, |chunk| {
            builder.proof.admit_variables(chunk);
            chunk.steps().for_each(|step| builder.target(step));
        })?;
    }
    drop((builder.deletions, builder.names, builder.roots));
    let proof = close(builder.proof, reading);
    refuse_too_many(&proof, inputs).map(|()| proof)
}

/// The engine's index has 32 bits for an id.
fn refuse_too_many(proof: &Proof, inputs: &Inputs) -> Result<(), Error> {
    if u32::try_from(proof.len()).is_ok() {
        return Ok(());
    }
    let cause = "2^32 clauses are too many to hold at once: check the proof within a memory limit";
    Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.proof.name))
}

struct Builder<'a> {
    proof: Proof,
    reading: &'a Reading,
    format: Format,
    deletions: Deletions,
    names: Names,
    roots: Roots,
    /// Input clauses with a repeated literal, each to be replaced by a clean copy.
    repeating: Vec<(ClauseId, Fingerprint)>,
    /// About how many bytes the lemmas of this stretch take.
    added: usize,
}

impl Builder<'_> {
    fn new<'a>(inputs: &Inputs, reading: &'a Reading) -> Builder<'a> {
        let proof = Proof::for_formula(&inputs.formula);
        let (deletions, roots) = (Deletions::new(), Roots::default());
        let (format, names) = (inputs.syntax.format, Names::default());
        Builder { proof, reading, format, deletions, names, roots, repeating: Vec::new(), added: 0 }
    }

    /// Asks for the memory that the steps after this one will touch.
    #[inline]
    fn look_ahead(&self, chunk: &Chunk, at: usize) {
        if let Some((_, fingerprint)) = chunk.peek(at + 16) {
            self.deletions.prefetch(fingerprint);
        }
        if let Some((Action::Delete, fingerprint)) = chunk.peek(at + 8) {
            let id = self.deletions.peek(fingerprint).index();
            prefetch(&self.proof.starts, id);
            prefetch(&self.proof.deaths, id);
        }
    }

    fn store(&mut self, step: Step, origin: Origin) -> ClauseId {
        let id = self.proof.append(step.clause, step.hash, origin);
        if self.reading.offsets {
            self.proof.offsets.resize(self.proof.len(), Offsets::default());
            self.proof.offsets[id.index()].added = Some(step.offset);
        }
        id
    }

    fn input(&mut self, step: Step) {
        let id = self.store(step, Origin::Input);
        if step.hash.irregular && self.proof.death(id) == ClauseId::NEVER {
            self.proof.deaths[id.index()] = id.next();
            self.repeating.push((id, step.hash.fingerprint));
        } else {
            self.register_input(id, id, step.hash.fingerprint);
        }
    }

    /// Lets the proof's references to `input` find `stored`.
    fn register_input(&mut self, input: ClauseId, stored: ClauseId, fingerprint: Fingerprint) {
        match self.format {
            Format::Lrat => self.names.insert(input.0 + 1, stored),
            _ => self.deletions.add(fingerprint, stored),
        }
    }

    fn close_formula(&mut self, largest: Var) {
        (self.proof.inputs, self.proof.formula_variables) = (self.proof.len(), largest);
        self.proof.variables.settle(largest);
        for (id, fingerprint) in std::mem::take(&mut self.repeating) {
            let literals = self.proof.clause(id).to_vec();
            let copy = self.proof.derive(&literals, id);
            self.register_input(id, copy, fingerprint);
        }
        (0..self.proof.len()).for_each(|id| self.propagate(ClauseId::at(id)));
    }

    fn propagate(&mut self, id: ClauseId) {
        let proof = &mut self.proof;
        if proof.ending != Ending::Open || proof.death(id) != ClauseId::NEVER {
            return;
        }
        if proof.clause(id).is_empty() && proof.origin(id) == Origin::Lemma {
            proof.ending = Ending::Claimed;
        } else if self.reading.derive_roots || proof.clause(id).is_empty() {
            self.roots.add(proof, id);
        }
    }

    /// Steps after the refutation are only counted.
    fn step(&mut self, step: Step) {
        self.proof.counts.lemmas += u64::from(step.action == Action::Add);
        match step.action {
            Action::Delete if self.format == Format::Drat => {
                let found = self.deletions.remove(step.hash.fingerprint);
                self.delete(found, step.offset);
            }
            Action::Delete => self.delete_named(step.name, step.offset),
            Action::DeleteMany => {
                step.codes.iter().for_each(|code| self.delete_named(code / 2, step.offset))
            }
            _ if self.proof.ending != Ending::Open => {}
            Action::Add => self.lemma(step),
            // A solver may call a clause original that it has simplified already.
            Action::Original => match self.deletions.remove(step.hash.fingerprint) {
                Some(input) => self.names.insert(step.name, input),
                None => self.lemma(step),
            },
            Action::Relocate => self.names.relocate(step.codes),
            Action::Finalise => {}
            Action::Reduce => unreachable!("only QRAT has reductions"),
        }
    }

    fn lemma(&mut self, step: Step) {
        let id = self.store(step, Origin::Lemma);
        // Given hints are in memory twice while they are replayed.
        self.added += self.proof.bytes(id) + size_of_val(step.witness) + size_of_val(step.codes);
        if !step.witness.is_empty() {
            self.proof.counts.witnesses += 1;
            self.proof.counts.substitutions += u64::from(witness::substitutes(step.witness));
            self.proof.witnesses.insert(id, step.witness.into());
        }
        if self.format == Format::Drat {
            self.deletions.add(step.hash.fingerprint, id);
        } else {
            self.proof.given.resize_with(id.index(), Default::default);
            self.proof.given.push(self.names.resolve(id, step.codes));
            self.names.insert(step.name, id);
        }
        self.propagate(id);
    }

    /// After a refutation, there is nothing left to derive.
    fn target(&mut self, step: Step) {
        if self.proof.ending == Ending::Derivation {
            let id = self.store(step, Origin::Target);
            self.proof.deaths[id.index()] = self.proof.death(id).min(id.next());
        }
    }

    fn delete_named(&mut self, name: u64, offset: usize) {
        let found = self.names.remove(name);
        self.delete(found, offset);
    }

    fn delete(&mut self, found: Option<ClauseId>, offset: usize) {
        let (proof, reading) = (&mut self.proof, self.reading);
        let number = proof.counts.deletions;
        proof.counts.deletions += 1;
        if proof.ending != Ending::Open {
            return;
        }
        proof.counts.early_deletions += 1;
        match found {
            None => proof.counts.absent_deletions += 1,
            Some(_)
                if number >= reading.ignore_from
                    || reading.ignored.binary_search(&number).is_ok() => {}
            Some(id) if reading.derive_roots && self.roots.rests_on(proof, id) => {
                proof.ignored.push(number)
            }
            Some(id) => {
                proof.deaths[id.index()] = proof.death(id).min(ClauseId::at(proof.len()));
                if reading.offsets {
                    proof.offsets.resize(proof.len(), Offsets::default());
                    proof.offsets[id.index()].deleted = Some(offset);
                }
            }
        }
    }

    /// Ends a stretch, and goes on with the clauses that it has not deleted.
    fn cut(&mut self) -> Stretch {
        let carried = self.proof.undeleted();
        let ids = Renumbering::new(&self.proof, &carried);
        self.deletions.renumber(&ids);
        self.names.renumber(&ids);
        self.roots.renumber(&ids, carried.len());
        let next = self.proof.carry(&carried, &ids);
        let mut proof = std::mem::replace(&mut self.proof, next);
        (proof.ending, self.added) = (Ending::Derivation, 0);
        Stretch { proof: close(proof, self.reading), carried }
    }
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

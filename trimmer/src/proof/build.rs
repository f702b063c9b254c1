//! Builds a `Proof` from a formula's clauses and a proof's steps, in order.

use super::names::Names;
use super::roots::Roots;
use super::slots::Slots;
use super::stretch::{Renumbering, Stretch};
use super::{Ending, Offsets, Origin, Proof, Reading, witness};
use crate::base::types::{ClauseId, Lit, Var};
use crate::read::Inputs;
use crate::read::chunk::{Action, Chunk, Slot, Step};
use crate::read::syntax::Format;
use foldhash::HashMap;

/// No file can give a clause this id, or a larger one.
const UNWRITABLE_NAME: u64 = 1 << 63;

#[derive(Clone)]
pub struct Builder {
    pub proof: Proof,
    pub reading: Reading,
    pub(super) format: Format,
    pub(super) slots: Slots,
    pub(super) names: Names,
    pub(super) roots: Roots,
    /// Input clauses with a repeated literal, each to be replaced by a clean copy.
    repeating: Vec<(ClauseId, Slot)>,
    /// For each of those, its copy.
    pub copies: HashMap<ClauseId, ClauseId>,
    /// The clause that each of `Proof::ignored` would have deleted.
    pub spared: Vec<ClauseId>,
    /// About how many bytes the lemmas of this stretch take.
    pub added: usize,
}

impl Builder {
    pub fn new(inputs: &Inputs, reading: &Reading) -> Builder {
        Builder {
            proof: Proof::for_formula(&inputs.formula),
            reading: reading.clone(),
            format: inputs.syntax.format.without_xors(),
            slots: Slots::default(),
            names: Names::default(),
            roots: Roots::default(),
            repeating: Vec::new(),
            copies: HashMap::default(),
            spared: Vec::new(),
            added: 0,
        }
    }

    /// Asks for the memory that the steps after this one will touch.
    #[inline]
    pub fn look_ahead(&self, chunk: &Chunk, at: usize) {
        self.slots.look_ahead(&self.proof, chunk.slots.get(at..).unwrap_or_default());
    }

    fn store(&mut self, step: Step, origin: Origin) -> ClauseId {
        let id = self.proof.append(step.clause, step.hash, origin);
        if self.reading.offsets {
            self.proof.offsets.resize(self.proof.len(), Offsets::default());
            self.proof.offsets[id.index()].added = Some(step.offset);
        }
        id
    }

    pub fn input(&mut self, step: Step) {
        let id = self.store(step, Origin::Input);
        if step.hash.irregular && self.proof.death(id) == ClauseId::NEVER {
            self.proof.deaths[id.index()] = id.next();
            self.repeating.push((id, step.slot));
        } else {
            self.register_input(id, id, step.slot);
        }
    }

    fn ignores_deletions(&self) -> bool {
        self.reading.ignore_from == 0
    }

    /// Lets the proof's references to `input` find `stored`.
    fn register_input(&mut self, input: ClauseId, stored: ClauseId, slot: Slot) {
        match self.format {
            Format::Lrat if self.ignores_deletions() => self.names.postpone(input, stored),
            Format::Lrat => self.names.insert(input.0 + 1, stored),
            _ => self.slots.fill(slot, stored),
        }
    }

    /// An input clause that joins those of a snapshot. No step can cite it by an id.
    pub fn late_assumption(&mut self, step: Step) {
        let id = self.store(step, Origin::Input);
        match self.format {
            Format::Lrat => self.names.insert(UNWRITABLE_NAME + u64::from(step.clause[0].0), id),
            _ => self.slots.fill(step.slot, id),
        }
    }

    pub fn close_formula(&mut self, largest: Var) {
        self.proof.formula_variables = largest;
        self.proof.variables.settle(largest);
        self.close_inputs(0);
    }

    /// The input clauses from the one with index `first` on are new.
    pub fn close_inputs(&mut self, first: usize) {
        self.proof.inputs = self.proof.len();
        for (id, slot) in std::mem::take(&mut self.repeating) {
            let literals = self.proof.clause(id).to_vec();
            let copy = self.proof.derive(&literals, id);
            self.copies.insert(id, copy);
            self.register_input(id, copy, slot);
        }
        (first..self.proof.len()).for_each(|id| self.propagate(ClauseId::at(id)));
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
    pub fn step(&mut self, step: Step) {
        if self.proof.ending == Ending::Open {
            self.proof.remarks.last_step = step.offset;
        }
        self.proof.counts.lemmas += u64::from(step.action == Action::Add);
        match step.action {
            Action::Delete if self.format == Format::Drat => {
                let found = self.slots.take(step.slot);
                self.delete(found, step.offset);
            }
            Action::Delete => self.delete_named(step.name, step.offset),
            Action::DeleteMany => {
                step.codes.iter().for_each(|code| self.delete_named(code / 2, step.offset))
            }
            _ if self.proof.ending != Ending::Open => {}
            Action::Add => self.lemma(step),
            // A solver may call a clause original that it has simplified already.
            Action::Original => match self.slots.take(step.slot) {
                Some(input) => self.names.insert(step.name, input),
                None => self.lemma(step),
            },
            Action::Relocate => self.names.relocate(step.codes),
            Action::Finalise => {}
            Action::Reduce | Action::Xor(_) => unreachable!("another calculus takes this step"),
        }
    }

    /// The clause that a file with ids now knows by this one.
    pub fn named(&self, name: u64) -> Option<ClauseId> {
        self.names.get(name)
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
            self.slots.fill(step.slot, id);
        } else {
            self.names.name_inputs_before(step.name);
            let owner = self.names.get(step.name).map(|owner| self.proof.origin(owner));
            self.proof.remarks.shares_ids |= owner == Some(Origin::Input);
            self.proof.given.resize_with(id.index(), Default::default);
            self.proof.given.push(self.names.resolve(id, step.codes));
            self.names.insert(step.name, id);
        }
        self.propagate(id);
    }

    /// After a refutation, there is nothing left to derive.
    pub fn target(&mut self, step: Step) {
        if self.proof.ending == Ending::Derivation {
            let id = self.store(step, Origin::Target);
            self.proof.deaths[id.index()] = self.proof.death(id).min(id.next());
        }
    }

    fn delete_named(&mut self, name: u64, offset: usize) {
        let found = match self.ignores_deletions() {
            true => self.names.get_or_name(name),
            false => self.names.remove(name),
        };
        self.delete(found, offset);
    }

    fn delete(&mut self, found: Option<ClauseId>, offset: usize) {
        let (proof, reading) = (&mut self.proof, &self.reading);
        let number = proof.counts.deletions;
        proof.counts.deletions += 1;
        if proof.ending != Ending::Open {
            return;
        }
        proof.counts.early_deletions += 1;
        match found {
            None => {
                proof.counts.absent_deletions += 1;
                proof.remarks.first_absent_deletion.get_or_insert(offset);
            }
            Some(_)
                if number >= reading.ignore_from
                    || reading.ignored.binary_search(&number).is_ok() => {}
            Some(id) if reading.derive_roots && self.roots.rests_on(proof, id) => {
                proof.ignored.push(number);
                self.spared.push(id);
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

    /// Ends a stretch, and goes on with the clauses that are not deleted or are still `cited`. The
    /// `pending` literals have their numbers in the store already, and are in steps that are yet to come.
    pub fn cut(&mut self, pending: &[Lit], cited: Vec<ClauseId>) -> Stretch {
        let mut carried = self.proof.undeleted();
        carried.extend(cited);
        carried.sort();
        carried.dedup();
        let ids = Renumbering::new(&self.proof, &carried);
        self.slots.renumber(&ids);
        self.names.renumber(&ids);
        self.roots.renumber(&ids);
        self.spared.iter_mut().for_each(|id| *id = ids.get(*id).unwrap_or(ClauseId::NEVER));
        let mut next = self.proof.carry(&carried, &ids);
        next.variables.recycle(next.literals.iter().chain(pending).copied());
        let mut proof = std::mem::replace(&mut self.proof, next);
        (proof.ending, self.added) = (Ending::Derivation, 0);
        Stretch { proof, carried }
    }
}

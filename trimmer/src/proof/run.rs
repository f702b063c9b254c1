//! Builds a `Proof` in which input clauses and clauses to derive stand among the lemmas.
//!
//! An input is live only after its own time, like any clause, so it can help nothing before it.

use super::deletions::Deletions;
use super::names::Names;
use super::roots::Roots;
use super::stretch::{Renumbering, Stretch};
use super::{Ending, Offsets, Origin, Proof, Variables};
use crate::base::types::{ClauseId, Lit, Var};
use crate::read::fingerprint::{ClauseHash, Fingerprint};
use crate::read::incremental::Batch;

/// What a file with ids says of a clause: its id, and its hints as codes.
#[derive(Clone, Copy)]
pub struct Naming<'a> {
    pub name: u64,
    pub hints: &'a [u64],
}

/// Its methods take literals as the files number them.
pub struct RunBuilder {
    proof: Proof,
    deletions: Deletions,
    names: Names,
    roots: Roots,
    clause: Vec<Lit>,
    /// The empty clause. After it, nothing is live and no lemma is kept.
    refutation: Option<ClauseId>,
    /// Where the file has the current line, if the proof is to have its offsets.
    pub offset: Option<usize>,
    /// About how many bytes this stretch has added.
    pub added: usize,
}

impl RunBuilder {
    /// For inputs of so many bytes, whose largest variable is given.
    pub fn new(bytes: usize, largest: Var) -> RunBuilder {
        let mut proof = Proof::empty(Variables::new(bytes));
        proof.variables.settle(largest);
        proof.formula_variables = largest;
        RunBuilder {
            proof,
            deletions: Deletions::new(),
            names: Names::default(),
            roots: Roots::default(),
            clause: Vec::new(),
            refutation: None,
            offset: None,
            added: 0,
        }
    }

    /// Asks for the memory that the lines a little after this one will need, in a file without ids.
    #[inline]
    pub fn look_ahead(&self, batch: &Batch, at: usize) {
        self.deletions.look_ahead(&self.proof, |distance| batch.peek(at + distance));
    }

    pub fn input(&mut self, clause: &[Lit], hash: ClauseHash, naming: Option<Naming>) -> ClauseId {
        self.add(clause, hash, Origin::Input, naming)
    }

    /// The clause is empty only if `is_refuted`.
    pub fn lemma(&mut self, clause: &[Lit], hash: ClauseHash, naming: Option<Naming>) {
        self.proof.counts.lemmas += 1;
        if self.refutation.is_none() {
            self.add(clause, hash, Origin::Lemma, naming);
        }
    }

    /// Whether propagation at the root has met a conflict, without which the empty clause is not RUP.
    pub fn is_refuted(&self) -> bool {
        self.refutation.is_some()
    }

    /// Adds a clause that must be RUP here, and is never live. Returns it, or the empty clause that
    /// makes it needless.
    pub fn target(&mut self, clause: &[Lit], hash: ClauseHash, hints: &[u64]) -> ClauseId {
        self.refutation.unwrap_or_else(|| {
            let id = self.store(clause, hash, Origin::Target, hints);
            self.proof.deaths[id.index()] = self.proof.death(id).min(id.next());
            id
        })
    }

    /// Adds a dead clause, by which the caller can know this point of the proof.
    pub fn mark(&mut self) -> ClauseId {
        let id = self.proof.push_dead();
        self.added += self.proof.bytes(id);
        id
    }

    pub fn delete(&mut self, fingerprint: Fingerprint) {
        let found = self.deletions.remove(fingerprint);
        self.end_life(found);
    }

    pub fn delete_named(&mut self, name: u64) {
        let found = self.names.remove(name);
        self.end_life(found);
    }

    /// Ends a stretch, and goes on with the clauses that it has not deleted. It must not be refuted.
    pub fn cut(&mut self) -> Stretch {
        let carried = self.proof.undeleted();
        let ids = Renumbering::new(&self.proof, &carried);
        self.deletions.renumber(&ids);
        self.names.renumber(&ids);
        self.roots.renumber(&ids);
        let mut next = self.proof.carry(&carried, &ids);
        next.variables.recycle(next.literals.iter().copied());
        self.added = 0;
        let proof = close(std::mem::replace(&mut self.proof, next), self.offset.is_some());
        Stretch { proof, carried }
    }

    /// Returns the last stretch.
    pub fn finish(self) -> Stretch {
        Stretch { proof: close(self.proof, self.offset.is_some()), carried: Vec::new() }
    }

    fn add(
        &mut self,
        clause: &[Lit],
        hash: ClauseHash,
        origin: Origin,
        naming: Option<Naming>,
    ) -> ClauseId {
        let id = self.store(clause, hash, origin, naming.map_or(&[], |it| it.hints));
        match naming {
            Some(naming) => self.names.insert(naming.name, id),
            None => self.deletions.add(hash.fingerprint, id),
        }
        if self.refutation.is_some() {
            self.proof.deaths[id.index()] = ClauseId(0);
        } else if clause.is_empty() {
            self.refute(id);
        } else if !self.proof.is_tautology(id) {
            self.roots.add(&mut self.proof, id);
            if self.proof.ending == Ending::Conflict {
                self.refute(self.proof.goal());
            }
        }
        id
    }

    fn refute(&mut self, empty: ClauseId) {
        self.proof.deaths[empty.index()] = empty.next();
        self.refutation = Some(empty);
    }

    /// Stores a clause without its repeats. A tautology is dead from the start.
    fn store(
        &mut self,
        clause: &[Lit],
        hash: ClauseHash,
        origin: Origin,
        hints: &[u64],
    ) -> ClauseId {
        let proof = &mut self.proof;
        self.clause.clear();
        self.clause.extend(clause.iter().map(|lit| proof.variables.internal(*lit)));
        let largest = self.clause.iter().map(|lit| lit.var().index()).max().unwrap_or(0);
        proof.units.resize(proof.units.len().max(2 * largest + 2), ClauseId::NEVER);
        let id = proof.append(&self.clause, hash, origin);
        // Given hints are in memory twice while they are replayed.
        self.added += proof.bytes(id) + size_of_val(hints);
        if self.offset.is_some() {
            proof.offsets.resize(proof.len(), Offsets::default());
            proof.offsets[id.index()].added = self.offset;
        }
        if !hints.is_empty() {
            proof.given.resize_with(id.index(), Default::default);
            proof.given.push(self.names.resolve(id, hints));
        }
        id
    }

    fn end_life(&mut self, found: Option<ClauseId>) {
        let proof = &mut self.proof;
        proof.counts.deletions += 1;
        match found {
            _ if self.refutation.is_some() => {}
            None => proof.counts.absent_deletions += 1,
            Some(id) if self.roots.rests_on(proof, id) => {
                proof.ignored.push(proof.counts.deletions - 1);
            }
            Some(id) => {
                proof.deaths[id.index()] = proof.death(id).min(ClauseId::at(proof.len()));
                if self.offset.is_some() {
                    proof.offsets[id.index()].deleted = self.offset;
                }
            }
        }
    }
}

fn close(mut proof: Proof, has_offsets: bool) -> Proof {
    proof.push_dead();
    proof.ending = Ending::Derivation;
    if has_offsets {
        proof.offsets.resize(proof.len(), Offsets::default());
    }
    proof.retire_satisfied();
    proof
}

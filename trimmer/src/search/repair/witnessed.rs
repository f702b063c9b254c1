//! Steps with a witness, in the pass that repairs each lemma. They are only tested here, and logged
//! without hints.

use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::witness::{Mapping, Rule, Witness, mappings};
use crate::propagate::ClauseRef;
use crate::search::info::{ClauseInfo, Kind};
use crate::search::solver::Solver;

fn image(witness: &[Mapping], lit: Lit) -> Lit {
    match witness.binary_search_by_key(&lit.var(), |mapping| mapping.from.var()) {
        Ok(at) if lit.is_negative() => !witness[at].to,
        Ok(at) => witness[at].to,
        Err(_) => lit,
    }
}

impl Solver<'_> {
    /// Adds a lemma if it holds with the witness that it has, or else as RAT on its first literal.
    pub(super) fn add_by_witness(&mut self, lemma: ClauseId, rules: Rule) -> bool {
        let (proof, clause) = (self.proof, self.proof.clause(lemma));
        let witness = proof.witness(lemma).map_or(Witness::Pivot(clause[0]), |_| Witness::Given);
        let holds = witness.rule(proof, lemma) <= rules
            && mappings(&witness.literals(proof, lemma))
                .is_some_and(|witness| self.is_redundant(clause, &witness));
        if holds {
            self.log.copy(lemma);
            self.store(lemma, clause, ClauseInfo::IRREDUNDANT);
        }
        holds
    }

    /// If only clauses stand in the way that the proof no longer has, or never had, it deletes them.
    fn is_redundant(&mut self, clause: &[Lit], witness: &[Mapping]) -> bool {
        // A stored clause lacks its false root literals, so those must stay false.
        let keeps_root = |Mapping { from, to }: &Mapping| {
            self.propagator.is_open(*from)
                || *to == if self.propagator.is_true(*from) { Lit::TRUE } else { Lit::FALSE }
        };
        if !witness.iter().all(keeps_root) {
            return false;
        }
        let since =
            witness.iter().map(|mapping| self.first_occurrence[mapping.from.var().index()]).min();
        let mut candidates = self.clauses.get(since.unwrap_or(0)..).unwrap_or_default().to_vec();
        candidates.retain(|candidate| {
            let images = self.literals(*candidate).iter().map(|lit| (*lit, image(witness, *lit)));
            self.info(*candidate).kind != Kind::Deleted
                && images.clone().any(|(lit, image)| lit != image)
                && images.clone().all(|(_, image)| image != Lit::TRUE)
        });
        loop {
            let Some(failing) = self.failing(clause, witness, &candidates) else { return false };
            if failing.is_empty() {
                return true;
            }
            failing.iter().for_each(|candidate| self.delete(*candidate));
            candidates.retain(|candidate| self.info(*candidate).kind != Kind::Deleted);
        }
    }

    /// The candidates that do not hold; `None` if one of them is needed.
    fn failing(
        &mut self,
        clause: &[Lit],
        witness: &[Mapping],
        candidates: &[ClauseRef],
    ) -> Option<Vec<ClauseRef>> {
        let image_of = |literals: &[Lit]| -> Vec<Lit> {
            literals.iter().map(|lit| image(witness, *lit)).collect()
        };
        let mut failing = Some(Vec::new());
        if self.assume_false(clause).is_none() {
            failing = failing.filter(|_| self.is_implied(&image_of(clause)));
            for candidate in candidates.iter().copied() {
                let Some(list) = &mut failing else { break };
                if !self.is_implied(&image_of(self.literals(candidate))) {
                    list.push(candidate);
                    failing = failing.filter(|_| !self.is_live_in_proof(candidate));
                }
            }
        }
        self.backtrack(0);
        failing
    }

    fn is_live_in_proof(&self, clause: ClauseRef) -> bool {
        let id = self.propagator.clauses().id(clause);
        id.index() < self.proof.len() && self.proof.death(id) > self.now
    }

    fn is_implied(&mut self, clause: &[Lit]) -> bool {
        let level = self.level();
        let implied = self.assume_false(clause).is_some();
        self.backtrack(level);
        implied
    }

    /// A proof that factors clauses through a new variable deletes the resolvents on it next. From
    /// one of those and one of its parents, this finds the other parent, and adds it if it is
    /// missing and RAT. Returns how many clauses it added.
    pub(super) fn restore_definition(&mut self, var: Var, deleted: &[Lit]) -> u64 {
        let recent = self.clauses.get(self.first_occurrence[var.index()]..).unwrap_or_default();
        let definition: Vec<&[Lit]> = recent.iter().map(|clause| self.literals(*clause)).collect();
        let other_parent = |parent: &&[Lit]| {
            let pivot = parent.iter().find(|lit| lit.var() == var)?;
            let rest = deleted.iter().copied().filter(|lit| !parent.contains(lit));
            let other: Vec<Lit> = [!*pivot].into_iter().chain(rest).collect();
            let is_known = |known: &&[Lit]| known.iter().all(|lit| other.contains(lit));
            let resolves = parent.iter().all(|lit| lit == pivot || deleted.contains(lit));
            (resolves && !definition.iter().any(is_known)).then_some(other)
        };
        let is_resolvent = deleted.iter().all(|lit| lit.var() != var);
        let missing: Vec<Vec<Lit>> =
            definition.iter().filter(|_| is_resolvent).filter_map(other_parent).collect();
        let mut restored = 0;
        for clause in missing {
            if mappings(&clause[..1]).is_some_and(|pivot| self.is_redundant(&clause, &pivot)) {
                let id = self.log.fresh_id();
                self.log.add(id, &clause, &[]);
                self.store(id, &clause, ClauseInfo::IRREDUNDANT);
                restored += 1;
            }
        }
        restored
    }
}

//! Steps with a witness, in the pass that repairs each lemma. They are only tested here, and logged
//! without hints.

use crate::base::types::{ClauseId, Lit, Var};
use crate::engine::{Substitution, allowed_witnesses};
use crate::proof::witness::{Mapping, Rule, mappings};
use crate::propagate::ClauseRef;
use crate::search::info::{ClauseInfo, Kind};
use crate::search::solver::Solver;

impl Solver<'_> {
    /// Adds a lemma if it holds with the witness that the proof suggests.
    pub(super) fn add_by_witness(
        &mut self,
        lemma: ClauseId,
        rules: Rule,
        substitution: &mut Substitution,
    ) -> bool {
        let (proof, clause) = (self.proof, self.proof.clause(lemma));
        let holds = allowed_witnesses(proof, lemma, rules)
            .next()
            .and_then(|witness| mappings(&witness.literals(proof, lemma)))
            .is_some_and(|witness| self.is_redundant(clause, &witness, substitution));
        if holds {
            self.log.copy(lemma);
            self.store(lemma, clause, ClauseInfo::IRREDUNDANT);
        }
        holds
    }

    /// If only clauses stand in the way that the proof no longer has, or never had, it deletes them.
    fn is_redundant(
        &mut self,
        clause: &[Lit],
        witness: &[Mapping],
        substitution: &mut Substitution,
    ) -> bool {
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
        substitution.set(self.proof, witness);
        let holds = loop {
            let Some(failing) = self.failing(clause, since.unwrap_or(0), substitution) else {
                break false;
            };
            if failing.is_empty() {
                break true;
            }
            for candidate in failing {
                self.delete(candidate);
            }
        };
        substitution.clear(witness);
        holds
    }

    /// The candidates that do not hold, among the clauses from the position `since` on. It is `None`
    /// if one of them cannot be deleted.
    fn failing(
        &mut self,
        lemma: &[Lit],
        since: usize,
        substitution: &mut Substitution,
    ) -> Option<Vec<ClauseRef>> {
        let is_candidate = |clause: &ClauseRef| {
            self.info(*clause).kind != Kind::Deleted
                && self.literals(*clause).iter().any(|lit| substitution.image(*lit) != *lit)
        };
        let candidates =
            Vec::from_iter(self.clauses.iter().skip(since).copied().filter(is_candidate));
        let failing = match self.assume_false(lemma) {
            Some(_) => Some(Vec::new()),
            None => self.failing_images(lemma, candidates, substitution),
        };
        self.backtrack(0);
        failing
    }

    /// The same once the lemma is assumed false.
    fn failing_images(
        &mut self,
        lemma: &[Lit],
        candidates: Vec<ClauseRef>,
        substitution: &mut Substitution,
    ) -> Option<Vec<ClauseRef>> {
        if !self.is_implied(substitution.apply(lemma)) {
            return None;
        }
        let mut failing = Vec::new();
        for candidate in candidates {
            let image = substitution.apply(self.literals(candidate));
            if self.is_implied(image) {
                continue;
            }
            // A clause that the proof no longer has, or never had, can be deleted instead.
            if self.is_live_in_proof(candidate) {
                return None;
            }
            failing.push(candidate);
        }
        Some(failing)
    }

    fn is_live_in_proof(&self, clause: ClauseRef) -> bool {
        let id = self.propagator.clauses().id(clause);
        id.index() < self.proof.len() && self.proof.death(id) > self.now
    }

    /// Whether propagation refutes the clause's negation, under the present assumptions.
    pub(in crate::search) fn is_implied(&mut self, clause: &[Lit]) -> bool {
        if clause.contains(&Lit::TRUE) {
            return true;
        }
        let level = self.level();
        let implied = self.assume_false(clause).is_some();
        self.backtrack(level);
        implied
    }

    /// A proof that factors clauses through a new variable deletes the resolvents on it next. From
    /// one of those and one of its parents, this finds the other parent, and adds it if it is
    /// missing and RAT. Returns how many clauses it added.
    pub(super) fn restore_definition(
        &mut self,
        var: Var,
        deleted: &[Lit],
        substitution: &mut Substitution,
    ) -> u64 {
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
            if mappings(&clause[..1])
                .is_some_and(|pivot| self.is_redundant(&clause, &pivot, substitution))
            {
                let id = self.log.fresh_id();
                self.log.add(id, &clause, &[]);
                self.store(id, &clause, ClauseInfo::IRREDUNDANT);
                restored += 1;
            }
        }
        restored
    }
}

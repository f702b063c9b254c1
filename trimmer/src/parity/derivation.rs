//! Steps with hints and consecutive ids. A relation's steps are held as that relation, in about a
//! tenth of the memory that a certificate takes for them.

use super::relation::{Relation, RelationId};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::write::Sink;
use crate::write::certificate::write_pieces;
use crate::write::encode::{Encoder, Encoding};
use std::io;
use std::ops::Range;

const GROUPS_PER_PIECE: usize = 1 << 8;

/// Takes the steps of a derivation in order.
pub trait Visitor {
    /// The step is RAT on its first literal if `is_definition` says so, and else RUP.
    fn add(&mut self, id: ClauseId, clause: &[Lit], hints: &[Hint]);

    /// No step after `last` uses these clauses.
    fn delete(&mut self, last: ClauseId, ids: &[ClauseId]);
}

/// Whether the step with these hints is a clause of a definition: no clause is among them.
pub fn is_definition(hints: &[Hint]) -> bool {
    hints.iter().all(|hint| hint.is_candidate())
}

/// Steps after which deletions may follow.
enum Group {
    Step { id: ClauseId, literals: Range<usize>, hints: Range<usize> },
    Relation(RelationId),
}

pub struct Derivation {
    /// The clauses before this one are given.
    first: ClauseId,
    next: ClauseId,
    groups: Vec<Group>,
    relations: Vec<Relation>,
    literals: Vec<Lit>,
    hints: Vec<Hint>,
    /// The empty clause. Whoever adds steps stops there.
    pub refutation: Option<ClauseId>,
    /// By clause, whether some step cites it. This and the next two are empty until `finish`.
    is_cited: Vec<bool>,
    /// The clauses to delete, from the last group to the first; and in that order, where each group's end.
    deletions: Vec<ClauseId>,
    deletion_ends: Vec<usize>,
}

impl Derivation {
    pub fn new(first: ClauseId) -> Derivation {
        Derivation {
            first,
            next: first,
            groups: Vec::new(),
            relations: Vec::new(),
            literals: Vec::new(),
            hints: Vec::new(),
            refutation: None,
            is_cited: Vec::new(),
            deletions: Vec::new(),
            deletion_ends: Vec::new(),
        }
    }

    /// Adds a RUP step.
    pub fn add(&mut self, clause: &[Lit], cited: impl IntoIterator<Item = ClauseId>) -> ClauseId {
        debug_assert!(self.refutation.is_none());
        let (id, literals, hints) = (self.next, self.literals.len(), self.hints.len());
        self.literals.extend_from_slice(clause);
        self.hints.extend(cited.into_iter().map(Hint::clause));
        let (literals, hints) = (literals..self.literals.len(), hints..self.hints.len());
        self.groups.push(Group::Step { id, literals, hints });
        self.next = id.next();
        self.refutation = clause.is_empty().then_some(id);
        id
    }

    /// Without premises, this defines the first variable.
    pub(super) fn relate(&mut self, variables: [Var; 3], premises: &[RelationId]) -> RelationId {
        let id = RelationId(self.relations.len() as u32);
        let relation = Relation::new(variables, self.next, premises);
        self.next.0 += relation.step_count();
        self.relations.push(relation);
        self.groups.push(Group::Relation(id));
        id
    }

    pub(super) fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.0 as usize]
    }

    pub(super) fn relation_count(&self) -> usize {
        self.relations.len()
    }

    /// The ids of its steps.
    pub fn ids(&self) -> Range<ClauseId> {
        self.first..self.next
    }

    pub fn step_count(&self) -> u64 {
        self.next.0 - self.first.0
    }

    pub fn rat_step_count(&self) -> u64 {
        let definitions = self.relations.iter().filter(|it| it.premises().is_empty());
        definitions.map(Relation::step_count).sum()
    }

    pub fn hint_count(&self) -> u64 {
        self.hints.len() as u64 + self.relations.iter().map(Relation::hint_count).sum::<u64>()
    }

    /// Finds the last use of every clause but those that are `kept`.
    pub fn finish(&mut self, kept: impl IntoIterator<Item = ClauseId>) {
        let mut is_cited = vec![false; self.next.index()];
        for id in kept.into_iter().chain(self.refutation) {
            is_cited[id.index()] = true;
        }
        let mut deletions = Vec::new();
        for group in self.groups.iter().rev() {
            let mut cite = |id: ClauseId| {
                if !std::mem::replace(&mut is_cited[id.index()], true) {
                    deletions.push(id);
                }
            };
            match group {
                Group::Step { id, hints, .. } => {
                    self.hints[hints.clone()].iter().for_each(|hint| cite(hint.id()));
                    cite(*id);
                }
                Group::Relation(id) => {
                    let relation = &self.relations[id.0 as usize];
                    for premise in relation.premises() {
                        self.relations[premise.0 as usize]
                            .clauses()
                            .into_iter()
                            .for_each(&mut cite);
                    }
                    relation.steps().for_each(cite);
                }
            }
            self.deletion_ends.push(deletions.len());
        }
        self.is_cited = is_cited;
        self.deletions = deletions;
    }

    /// The given clauses that are used, or else those that are not.
    pub fn given(&self, is_used: bool) -> impl Iterator<Item = ClauseId> {
        (0..self.first.0).map(ClauseId).filter(move |id| self.is_cited[id.index()] == is_used)
    }

    pub fn visit(&self, visitor: &mut impl Visitor) {
        self.visit_groups(0..self.groups.len(), visitor);
    }

    fn visit_groups(&self, range: Range<usize>, visitor: &mut impl Visitor) {
        for at in range {
            let last = match &self.groups[at] {
                Group::Step { id, literals, hints } => {
                    visitor.add(*id, &self.literals[literals.clone()], &self.hints[hints.clone()]);
                    *id
                }
                Group::Relation(id) => {
                    self.relation(*id).visit(&self.relations, visitor);
                    self.relation(*id).clauses()[3]
                }
            };
            let later = self.groups.len() - 1 - at;
            let start = later.checked_sub(1).map_or(0, |next| self.deletion_ends[next]);
            let ids = &self.deletions[start..self.deletion_ends[later]];
            if !ids.is_empty() && Some(last) != self.refutation {
                visitor.delete(last, ids);
            }
        }
    }

    /// Writes LRAT for a formula of the given clauses, on the current thread pool.
    pub fn write_certificate(&self, out: Sink, encoding: Encoding) -> io::Result<()> {
        let mut start = Encoder::new(encoding);
        start.deletion(self.first.0, self.given(false).map(|id| id.0 + 1));
        start.drain_into(out)?;
        let pieces = (0..self.groups.len()).step_by(GROUPS_PER_PIECE);
        write_pieces(pieces, out, encoding, |start, piece| {
            self.visit_groups(start..self.groups.len().min(start + GROUPS_PER_PIECE), piece);
        })
    }
}

impl Visitor for Encoder {
    #[inline]
    fn add(&mut self, id: ClauseId, clause: &[Lit], hints: &[Hint]) {
        self.letter(b'a');
        let literals = clause.iter().map(|lit| u64::from(lit.0));
        let hints = hints.iter().map(|hint| hint.code() + 2);
        self.codes([2 * id.0 + 2].into_iter().chain(literals).chain([0]).chain(hints));
        self.end();
    }

    fn delete(&mut self, last: ClauseId, ids: &[ClauseId]) {
        self.deletion(last.0 + 1, ids.iter().map(|id| id.0 + 1));
    }
}

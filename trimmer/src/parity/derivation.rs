//! Steps with hints and consecutive ids. A relation's steps are held as that relation, in about a
//! tenth of the memory that a certificate takes for them.

use super::relation::{Relation, RelationId};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::write::hinted::{Block, Hinted, HintedStep, TakeBlock, Visitor, opening};
use std::io;
use std::ops::Range;

const GROUPS_PER_PIECE: usize = 1 << 8;

/// Steps after which deletions may follow.
enum Group {
    Step { id: ClauseId, literals: Range<usize>, hints: Range<usize>, time: Option<u64> },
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
        self.groups.push(Group::Step { id, literals, hints, time: None });
        self.next = id.next();
        self.refutation = clause.is_empty().then_some(id);
        id
    }

    /// Says that the step with this id, if it is the latest, stands for the proof's lemma of this time.
    pub fn set_time(&mut self, step: ClauseId, of_lemma: ClauseId) {
        if let Some(Group::Step { id, time, .. }) = self.groups.last_mut()
            && *id == step
        {
            *time = Some(of_lemma.0);
        }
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

    /// Whether some step defines a new variable, and so is RAT.
    pub fn has_definitions(&self) -> bool {
        self.relations.iter().any(|relation| relation.premises().is_empty())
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

    /// Hands over the steps, but does not delete the unused given clauses first.
    pub fn visit_steps(&self, visitor: &mut dyn Visitor) {
        self.visit_piece(0..self.groups.len(), visitor);
    }
}

/// It must be finished.
impl Hinted for Derivation {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        Ok(self.is_cited[..self.first.index()].into())
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        take(&opening(&self.is_cited[..self.first.index()]))?;
        take(self)
    }
}

impl Block for Derivation {
    fn pieces(&self) -> Vec<Range<usize>> {
        let starts = (0..self.groups.len()).step_by(GROUPS_PER_PIECE);
        starts.map(|start| start..self.groups.len().min(start + GROUPS_PER_PIECE)).collect()
    }

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor) {
        for at in piece {
            let last = match &self.groups[at] {
                Group::Step { id, literals, hints, time } => {
                    let (clause, hints) =
                        (&self.literals[literals.clone()], &self.hints[hints.clone()]);
                    visitor.add(HintedStep { time: *time, ..HintedStep::rup(*id, clause, hints) });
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
                visitor.delete(last.next(), ids);
            }
        }
    }
}

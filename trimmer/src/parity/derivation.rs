//! Steps with hints and consecutive ids. A relation's steps are held as that relation, in about a
//! tenth of the memory that a certificate takes for them.

use super::relation::{Relation, RelationId};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::write::hinted::{Block, Hinted, HintedStep, TakeBlock, Visitor, opening};
use serde::{Deserialize, Serialize};
use std::io;
use std::ops::Range;

const GROUPS_PER_PIECE: usize = 1 << 8;

/// Steps after which deletions may follow.
#[derive(Serialize, Deserialize)]
enum Group {
    Step { id: ClauseId, literals: Range<usize>, hints: Range<usize>, time: Option<u64> },
    Relation(RelationId),
}

/// Consecutive steps of a derivation.
#[derive(Default, Serialize, Deserialize)]
pub struct Steps {
    groups: Vec<Group>,
    literals: Vec<Lit>,
    hints: Vec<Hint>,
}

/// The clauses that some `Steps` are the last to use.
#[derive(Default, Serialize, Deserialize)]
pub struct LastUses {
    /// From the last group to the first.
    clauses: Vec<ClauseId>,
    /// In the same order, where each group's clauses end.
    ends: Vec<usize>,
}

pub struct Derivation {
    /// The clauses before this one are given.
    first: ClauseId,
    next: ClauseId,
    /// The steps that `take_steps` has not moved out.
    steps: Steps,
    relations: Vec<Relation>,
    /// The empty clause. Whoever adds steps stops there.
    pub refutation: Option<ClauseId>,
    /// By clause, whether some step cites it. This and `last_uses` are empty until `finish`.
    is_cited: Vec<bool>,
    last_uses: LastUses,
}

/// Steps with their deletions.
struct StepsBlock<'a> {
    derivation: &'a Derivation,
    steps: &'a Steps,
    last_uses: &'a LastUses,
}

impl Derivation {
    pub fn new(first: ClauseId) -> Derivation {
        let (steps, relations, refutation, is_cited, last_uses) = Default::default();
        Derivation { first, next: first, steps, relations, refutation, is_cited, last_uses }
    }

    /// Adds a RUP step.
    pub fn add(&mut self, clause: &[Lit], cited: impl IntoIterator<Item = ClauseId>) -> ClauseId {
        debug_assert!(self.refutation.is_none());
        let (id, steps) = (self.next, &mut self.steps);
        let (literals, hints) = (steps.literals.len(), steps.hints.len());
        steps.literals.extend_from_slice(clause);
        steps.hints.extend(cited.into_iter().map(Hint::clause));
        let (literals, hints) = (literals..steps.literals.len(), hints..steps.hints.len());
        steps.groups.push(Group::Step { id, literals, hints, time: None });
        self.next = id.next();
        self.refutation = clause.is_empty().then_some(id);
        id
    }

    /// Says that the step with this id, if it is the latest, stands for the proof's lemma of this time.
    pub fn set_time(&mut self, step: ClauseId, of_lemma: ClauseId) {
        if let Some(Group::Step { id, time, .. }) = self.steps.groups.last_mut()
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
        self.steps.groups.push(Group::Relation(id));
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

    /// Moves the steps so far out, for a caller that keeps them on disk.
    pub fn take_steps(&mut self) -> Steps {
        std::mem::take(&mut self.steps)
    }

    /// Finds the last use of every clause but those that are `kept`.
    pub fn finish(&mut self, kept: impl IntoIterator<Item = ClauseId>) {
        self.is_cited = vec![false; self.next.index()];
        for id in kept.into_iter().chain(self.refutation) {
            self.is_cited[id.index()] = true;
        }
        let steps = self.take_steps();
        self.last_uses = self.find_last_uses(&steps);
        self.steps = steps;
    }

    /// After `finish`, this must get the steps that were taken, the latest first.
    pub fn find_last_uses(&mut self, steps: &Steps) -> LastUses {
        let is_cited = &mut self.is_cited;
        let (mut clauses, mut ends) = (Vec::new(), Vec::new());
        for group in steps.groups.iter().rev() {
            let mut cite = |id: ClauseId| {
                if !std::mem::replace(&mut is_cited[id.index()], true) {
                    clauses.push(id);
                }
            };
            match group {
                Group::Step { id, hints, .. } => {
                    steps.hints[hints.clone()].iter().for_each(|hint| cite(hint.id()));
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
            ends.push(clauses.len());
        }
        LastUses { clauses, ends }
    }

    pub fn block<'a>(&'a self, steps: &'a Steps, last_uses: &'a LastUses) -> impl Block {
        StepsBlock { derivation: self, steps, last_uses }
    }

    /// Hands over the steps, but does not delete the unused given clauses first.
    pub fn visit_steps(&self, visitor: &mut dyn Visitor) {
        self.block(&self.steps, &self.last_uses).visit_piece(0..self.steps.groups.len(), visitor);
    }
}

/// It must be finished, and have all its steps.
impl Hinted for Derivation {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        Ok(self.is_cited[..self.first.index()].into())
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        take(&opening(&self.is_cited[..self.first.index()]))?;
        take(&self.block(&self.steps, &self.last_uses))
    }
}

impl Block for StepsBlock<'_> {
    fn pieces(&self) -> Vec<Range<usize>> {
        let count = self.steps.groups.len();
        let starts = (0..count).step_by(GROUPS_PER_PIECE);
        starts.map(|start| start..count.min(start + GROUPS_PER_PIECE)).collect()
    }

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor) {
        let StepsBlock { derivation, steps, last_uses } = self;
        for at in piece {
            let last = match &steps.groups[at] {
                Group::Step { id, literals, hints, time } => {
                    let (clause, hints) =
                        (&steps.literals[literals.clone()], &steps.hints[hints.clone()]);
                    visitor.add(HintedStep { time: *time, ..HintedStep::rup(*id, clause, hints) });
                    *id
                }
                Group::Relation(id) => {
                    derivation.relation(*id).visit(&derivation.relations, visitor);
                    derivation.relation(*id).clauses()[3]
                }
            };
            let later = steps.groups.len() - 1 - at;
            let start = later.checked_sub(1).map_or(0, |next| last_uses.ends[next]);
            let ids = &last_uses.clauses[start..last_uses.ends[later]];
            if !ids.is_empty() && Some(last) != derivation.refutation {
                visitor.delete(last.next(), ids);
            }
        }
    }
}

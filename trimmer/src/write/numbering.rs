//! The ids that a certificate gives the needed clauses of a proof, and when it deletes each.

use super::hinted::{Block, HintedStep, Visitor};
use crate::base::types::ClauseId;
use crate::proof::hints::Hint;
use std::ops::Range;

/// What is known of one clause. A hint needs both, so they share a cache line.
#[derive(Clone, Copy)]
struct Usage {
    /// The last step that cites the clause, or 0 if none does.
    last_use: ClauseId,
    new_id: ClauseId,
}

/// Input clauses keep their ids, and the needed lemmas get the next ones.
pub struct Numbering {
    /// By the id that a clause has before trimming.
    usages: Vec<Usage>,
    inputs: usize,
    /// The id after the last one given.
    end: ClauseId,
}

/// Gives steps their new ids, and hands them to a visitor with the deletions that follow each.
pub struct Renumberer<'a> {
    numbering: &'a Numbering,
    visitor: &'a mut dyn Visitor,
    usages: Vec<Usage>,
    hints: Vec<Hint>,
    last_used: Vec<ClauseId>,
}

impl Numbering {
    /// `last_uses` has the last step that cites each clause, or 0 if none does.
    pub fn new(last_uses: &[ClauseId], inputs: usize) -> Numbering {
        let (mut usages, mut end) = (Vec::with_capacity(last_uses.len()), ClauseId(0));
        for (id, last_use) in last_uses.iter().copied().enumerate() {
            usages.push(Usage { last_use, new_id: end });
            end.0 += u64::from(id < inputs || last_use != ClauseId(0));
        }
        Numbering { usages, inputs, end }
    }

    pub fn is_needed(&self, id: ClauseId) -> bool {
        self.usages[id.index()].last_use != ClauseId(0)
    }

    pub fn needed_inputs(&self) -> Vec<bool> {
        (0..self.inputs).map(|id| self.is_needed(ClauseId::at(id))).collect()
    }

    pub fn renumberer<'a>(&'a self, visitor: &'a mut dyn Visitor) -> Renumberer<'a> {
        let (usages, hints, last_used) = Default::default();
        Renumberer { numbering: self, visitor, usages, hints, last_used }
    }

    fn last(&self) -> ClauseId {
        ClauseId::at(self.usages.len() - 1)
    }
}

impl Renumberer<'_> {
    /// Takes a needed step with its old id and hints. The groups of deleted candidates are left out.
    #[inline]
    pub fn add(&mut self, step: HintedStep) {
        let all = &self.numbering.usages;
        // With no branch in this loop, its cache misses overlap.
        self.usages.clear();
        self.usages.extend(step.hints.iter().map(|hint| all[hint.id().index()]));
        self.hints.clear();
        self.last_used.clear();
        if step.hints.iter().fold(false, |found, hint| found | hint.is_candidate()) {
            self.renumber_groups(step);
        } else {
            self.hints.extend(self.usages.iter().map(|usage| Hint::clause(usage.new_id)));
            let last_used = self.usages.iter().filter(|usage| usage.last_use == step.id);
            self.last_used.extend(last_used.map(|usage| usage.new_id));
        }
        let id = all[step.id.index()].new_id;
        self.visitor.add(HintedStep { id, hints: &self.hints, ..step });
        // Nothing follows the empty clause.
        if !self.last_used.is_empty() && step.id != self.numbering.last() {
            self.last_used.sort_unstable();
            self.last_used.dedup();
            self.visitor.delete(id.next(), &self.last_used);
        }
    }

    fn renumber_groups(&mut self, step: HintedStep) {
        let mut is_kept = true;
        for (hint, Usage { last_use, new_id }) in step.hints.iter().zip(&self.usages) {
            if hint.is_candidate() {
                is_kept = *last_use >= step.id;
                self.hints.extend(is_kept.then_some(Hint::candidate(*new_id)));
            } else if is_kept {
                self.hints.push(Hint::clause(*new_id));
                if *last_use == step.id {
                    self.last_used.push(*new_id);
                }
            }
        }
    }
}

/// How far a certificate has come, where a proof is trimmed stretch by stretch.
///
/// Each stretch is numbered as a proof of its own. This turns its ids into those of the whole.
pub struct Continuation {
    /// For each input clause of the next stretch. `NEVER` if the certificate does not have it.
    inputs: Vec<ClauseId>,
    /// The id of the next step.
    next: ClauseId,
    /// How many clauses the earlier stretches have stored.
    time: u64,
}

struct Continued<'a> {
    before: &'a Continuation,
    block: &'a dyn Block,
}

struct Shifter<'a> {
    before: &'a Continuation,
    visitor: &'a mut dyn Visitor,
    hints: Vec<Hint>,
    ids: Vec<ClauseId>,
}

impl Continuation {
    /// For the first stretch. `reserved` ids after the formula's are kept free for `add_inputs`.
    pub fn of_formula(clauses: usize, reserved: usize) -> Continuation {
        let inputs = (0..clauses).map(ClauseId::at).collect();
        Continuation { inputs, next: ClauseId::at(clauses + reserved), time: 0 }
    }

    /// For the stretch after the one with this numbering, whose clauses `carried` are its inputs.
    pub fn after(&self, numbering: &Numbering, carried: &[ClauseId]) -> Continuation {
        let id_in_whole = |id: &ClauseId| {
            let Usage { last_use, new_id } = numbering.usages[id.index()];
            if last_use > numbering.last() { self.id(new_id) } else { ClauseId::NEVER }
        };
        Continuation {
            inputs: carried.iter().map(id_in_whole).collect(),
            next: self.id(numbering.end),
            time: self.time + numbering.usages.len() as u64,
        }
    }

    /// The next stretch has more input clauses, which the certificate knows by these ids.
    pub fn add_inputs(&mut self, ids: Range<usize>) {
        self.inputs.extend(ids.map(ClauseId::at));
    }

    pub fn has(&self, input: ClauseId) -> bool {
        self.id(input) != ClauseId::NEVER
    }

    /// Gives the next id to an input clause that the certificate lacks.
    pub fn add_again(&mut self, input: ClauseId) {
        self.inputs[input.index()] = self.next;
        self.next = self.next.next();
    }

    /// The id in the whole certificate of a clause of the next stretch.
    #[inline]
    pub fn id(&self, own: ClauseId) -> ClauseId {
        let of_lemma = || ClauseId(self.next.0 + (own.0 - self.inputs.len() as u64));
        self.inputs.get(own.index()).copied().unwrap_or_else(of_lemma)
    }

    /// A block of the next stretch, as a block of the whole certificate.
    pub fn of_block<'a>(&'a self, block: &'a dyn Block) -> impl Block {
        Continued { before: self, block }
    }
}

impl Block for Continued<'_> {
    fn pieces(&self) -> Vec<Range<usize>> {
        self.block.pieces()
    }

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor) {
        let (hints, ids) = Default::default();
        self.block.visit_piece(piece, &mut Shifter { before: self.before, visitor, hints, ids });
    }
}

impl Visitor for Shifter<'_> {
    fn add(&mut self, step: HintedStep) {
        let before = self.before;
        self.hints.clear();
        self.hints.extend(step.hints.iter().map(|hint| hint.with_id(before.id(hint.id()))));
        let time = step.time.map(|time| before.time + time);
        self.visitor.add(HintedStep { id: before.id(step.id), hints: &self.hints, time, ..step });
    }

    fn delete(&mut self, next: ClauseId, ids: &[ClauseId]) {
        let before = self.before;
        self.ids.clear();
        self.ids.extend(ids.iter().filter(|id| before.has(**id)).map(|id| before.id(*id)));
        if !self.ids.is_empty() {
            self.visitor.delete(before.id(next), &self.ids);
        }
    }
}

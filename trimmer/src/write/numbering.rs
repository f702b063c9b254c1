//! The ids that a certificate gives the needed clauses of a proof, and when it deletes each.

use super::hinted::{Block, HintedStep, Visitor};
use crate::base::prefetch::prefetch;
use crate::base::types::ClauseId;
use crate::proof::hints::Hint;
use std::ops::Range;
use std::sync::Arc;

/// The new ids of this many clauses in a row differ by what fits a byte.
const ROW: usize = 1 << u8::BITS;

/// Input clauses keep their ids, and the needed lemmas get the next ones.
///
/// Building this delays all output, so it shares the last uses instead of copying them.
pub struct Numbering {
    /// By the id that a clause has before trimming.
    last_uses: Arc<Vec<ClauseId>>,
    /// A clause's new id is the first of its row plus its own offset.
    firsts: Vec<ClauseId>,
    offsets: Vec<u8>,
    inputs: usize,
    /// The id after the last one given.
    end: ClauseId,
}

/// Gives steps their new ids, and hands them to a visitor with the deletions that follow each.
pub struct Renumberer<'a> {
    numbering: &'a Numbering,
    visitor: &'a mut dyn Visitor,
    hints: Vec<Hint>,
    last_used: Vec<ClauseId>,
}

impl Numbering {
    /// `last_uses` has the last step that cites each clause, or 0 if none does.
    pub fn new(last_uses: Arc<Vec<ClauseId>>, inputs: usize) -> Numbering {
        let (mut firsts, mut offsets) = (Vec::new(), Vec::with_capacity(last_uses.len()));
        let mut end = ClauseId(0);
        for row in last_uses.chunks(ROW) {
            let first = end;
            firsts.push(first);
            for last_use in row {
                let is_kept = offsets.len() < inputs || *last_use != ClauseId(0);
                offsets.push((end.0 - first.0) as u8);
                end.0 += u64::from(is_kept);
            }
        }
        Numbering { last_uses, firsts, offsets, inputs, end }
    }

    #[inline]
    fn new_id(&self, id: ClauseId) -> ClauseId {
        ClauseId(self.firsts[id.index() / ROW].0 + u64::from(self.offsets[id.index()]))
    }

    /// The last step that cites a clause, or 0 if none does.
    #[inline]
    fn last_use(&self, id: ClauseId) -> ClauseId {
        self.last_uses[id.index()]
    }

    pub fn is_needed(&self, id: ClauseId) -> bool {
        self.last_use(id) != ClauseId(0)
    }

    pub fn needed_inputs(&self) -> Vec<bool> {
        (0..self.inputs).map(|id| self.is_needed(ClauseId::at(id))).collect()
    }

    pub fn renumberer<'a>(&'a self, visitor: &'a mut dyn Visitor) -> Renumberer<'a> {
        let (hints, last_used) = Default::default();
        Renumberer { numbering: self, visitor, hints, last_used }
    }

    fn last(&self) -> ClauseId {
        ClauseId::at(self.last_uses.len() - 1)
    }
}

impl Renumberer<'_> {
    /// Takes a needed step with its old id and hints. The groups of deleted candidates are left out.
    #[inline]
    pub fn add(&mut self, step: HintedStep) {
        let numbering = self.numbering;
        self.hints.clear();
        self.last_used.clear();
        self.hints.extend(step.hints.iter().map(move |hint| {
            // This is for the next loop, whose branch would make it wait for each cache miss.
            prefetch(&numbering.last_uses, hint.id().index());
            hint.with_id(numbering.new_id(hint.id()))
        }));
        let is_unused_later = |hint: &&Hint| numbering.last_use(hint.id()) <= step.id;
        for hint in step.hints.iter().filter(is_unused_later) {
            if numbering.last_use(hint.id()) < step.id {
                self.renumber_some_groups(step);
                break;
            } else if !hint.is_candidate() {
                self.last_used.push(numbering.new_id(hint.id()));
            }
        }
        let id = numbering.new_id(step.id);
        self.visitor.add(HintedStep { id, hints: &self.hints, ..step });
        // Nothing follows the empty clause.
        if !self.last_used.is_empty() && step.id != self.numbering.last() {
            self.last_used.sort_unstable();
            self.last_used.dedup();
            self.visitor.delete(id.next(), &self.last_used);
        }
    }

    /// Starts anew, for a step with a candidate that has been deleted.
    #[cold]
    fn renumber_some_groups(&mut self, step: HintedStep) {
        self.hints.clear();
        self.last_used.clear();
        let mut is_kept = true;
        for hint in step.hints {
            let last_use = self.numbering.last_use(hint.id());
            let new_id = self.numbering.new_id(hint.id());
            if hint.is_candidate() {
                is_kept = last_use >= step.id;
                self.hints.extend(is_kept.then_some(Hint::candidate(new_id)));
            } else if is_kept {
                self.hints.push(Hint::clause(new_id));
                if last_use == step.id {
                    self.last_used.push(new_id);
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
            let is_used_later = numbering.last_use(*id) > numbering.last();
            if is_used_later { self.id(numbering.new_id(*id)) } else { ClauseId::NEVER }
        };
        Continuation {
            inputs: carried.iter().map(id_in_whole).collect(),
            next: self.id(numbering.end),
            time: self.time + numbering.last_uses.len() as u64,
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

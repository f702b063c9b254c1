//! The result of stage one: the needed inputs, and the hinted steps in blocks.
//!
//! The steps may lie in memory or on disk, or be made as they are asked for. Every output reads them
//! through these traits, and so works for every kind of proof.
//!
//! Literals are numbered as in the files. Ids are those of the certificate, less one: the formula's
//! clauses have the ids from 0 on, and each step has the next.

use crate::base::pipeline::{self, Planner};
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use std::any::Any;
use std::io;
use std::ops::Range;

/// A needed lemma, and why it holds.
#[derive(Clone, Copy)]
pub struct HintedStep<'a> {
    pub id: ClauseId,
    pub rule: Rule,
    /// Unless the step is RUP, the pivot comes first.
    pub clause: &'a [Lit],
    /// As a file writes it: from the pivot on, and empty where the pivot is all of it.
    pub witness: &'a [Lit],
    pub hints: &'a [Hint],
    /// How many clauses were stored before this lemma of the proof. `None` for a step of our own.
    pub time: Option<u64>,
}

/// Takes steps in order.
pub trait Visitor {
    fn add(&mut self, step: HintedStep);

    /// No later step uses these clauses. There is at least one. The next step gets the id `next`.
    fn delete(&mut self, next: ClauseId, ids: &[ClauseId]);
}

/// Consecutive steps that are at hand together.
pub trait Block: Sync {
    /// Cuts the block into pieces, each of which is worth a thread's while.
    fn pieces(&self) -> Vec<Range<usize>>;

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor);
}

pub type TakeBlock<'a> = &'a mut dyn FnMut(&dyn Block) -> io::Result<()>;

/// A trimmed proof. Each clause is deleted after its last use, and an unused input before the first step.
pub trait Hinted: Any + Send + Sync {
    /// By input clause: whether a step uses it.
    fn needed_inputs(&self) -> io::Result<Vec<bool>>;

    fn each_block(&self, take: TakeBlock) -> io::Result<()>;

    /// Hands over every step, on this thread.
    fn visit(&self, visitor: &mut dyn Visitor) -> io::Result<()> {
        self.each_block(&mut |block| {
            for piece in block.pieces() {
                block.visit_piece(piece, visitor);
            }
            Ok(())
        })
    }
}

impl<'a> HintedStep<'a> {
    /// A RUP step of our own.
    pub fn rup(id: ClauseId, clause: &'a [Lit], hints: &'a [Hint]) -> HintedStep<'a> {
        HintedStep { id, rule: Rule::Rup, clause, witness: &[], hints, time: None }
    }

    /// The witness from the pivot on, even where a file leaves it out. It is empty for a RUP step.
    pub fn full_witness(&self) -> &[Lit] {
        let is_pivot_alone = self.rule != Rule::Rup && self.witness.is_empty();
        if is_pivot_alone { &self.clause[..1] } else { self.witness }
    }
}

/// The block that a certificate starts with, which deletes the input clauses that are not needed.
pub fn opening(needed_inputs: &[bool]) -> impl Block {
    |visitor: &mut dyn Visitor| {
        let inputs = (0..needed_inputs.len()).map(ClauseId::at);
        let unused = Vec::from_iter(inputs.filter(|id| !needed_inputs[id.index()]));
        if !unused.is_empty() {
            visitor.delete(ClauseId::at(needed_inputs.len()), &unused);
        }
    }
}

/// A function that hands over a few steps is a block of one piece.
impl<Steps: Fn(&mut dyn Visitor) + Sync> Block for Steps {
    fn pieces(&self) -> Vec<Range<usize>> {
        Vec::from_iter(std::iter::once(0..1))
    }

    fn visit_piece(&self, _: Range<usize>, visitor: &mut dyn Visitor) {
        self(visitor);
    }
}

impl<First: Visitor, Second: Visitor> Visitor for (First, Second) {
    #[inline]
    fn add(&mut self, step: HintedStep) {
        self.0.add(step);
        self.1.add(step);
    }

    fn delete(&mut self, next: ClauseId, ids: &[ClauseId]) {
        self.0.delete(next, ids);
        self.1.delete(next, ids);
    }
}

/// Has the threads of the current pool show one piece each to a visitor. `drain` gets the visitors in
/// the order of their pieces, and must leave them empty, since they are used again.
pub fn visit_in_parallel<V: Visitor + Send>(
    block: &dyn Block,
    new_visitor: impl Fn() -> V + Send,
    drain: impl FnMut(&mut V) -> io::Result<()> + Send,
) -> io::Result<()> {
    let visit = |piece, visitor: &mut V| block.visit_piece(piece, visitor);
    fill_in_parallel(block.pieces().into_iter(), new_visitor, visit, drain)
}

/// The same for any kind of piece, and any buffer that `fill` makes of one.
pub fn fill_in_parallel<Piece: Send, Buffer: Send>(
    pieces: impl Iterator<Item = Piece> + Send,
    new_buffer: impl Fn() -> Buffer + Send,
    fill: impl Fn(Piece, &mut Buffer) + Sync,
    drain: impl FnMut(&mut Buffer) -> io::Result<()> + Send,
) -> io::Result<()> {
    let mut dealer = Dealer { pieces, new_buffer, drain, spare: Vec::new(), outcome: Ok(()) };
    pipeline::run(&mut dealer, |(piece, mut buffer)| {
        fill(piece, &mut buffer);
        buffer
    });
    dealer.outcome
}

/// Deals out pieces with empty buffers, and drains the full ones in order until that fails.
struct Dealer<Pieces, New, Drain, Buffer> {
    pieces: Pieces,
    new_buffer: New,
    drain: Drain,
    spare: Vec<Buffer>,
    outcome: io::Result<()>,
}

impl<Pieces, New, Drain, Buffer> Planner for Dealer<Pieces, New, Drain, Buffer>
where
    Pieces: Iterator<Item: Send> + Send,
    New: Fn() -> Buffer + Send,
    Drain: FnMut(&mut Buffer) -> io::Result<()> + Send,
    Buffer: Send,
{
    type Task = (Pieces::Item, Buffer);
    type Output = Buffer;

    fn plan(&mut self, running: usize) -> Option<Self::Task> {
        if self.outcome.is_err() || running == 2 * rayon::current_num_threads() - 1 {
            return None;
        }
        Some((self.pieces.next()?, self.spare.pop().unwrap_or_else(&self.new_buffer)))
    }

    fn merge(&mut self, mut buffer: Buffer) {
        if self.outcome.is_ok() {
            self.outcome = (self.drain)(&mut buffer);
        }
        self.spare.push(buffer);
    }
}

//! The portable certificate of `format-spec/portable.md`, encoded in parallel.

use super::Sink;
use super::encode::{Encoder, Encoding};
use super::numbering::{Continuation, Numbering};
use crate::base::pipeline::{self, Planner};
use crate::base::types::{ClauseId, Lit};
use crate::engine::Core;
use crate::proof::witness::Witness;
use crate::proof::{Proof, witness};
use std::borrow::Cow;
use std::io;

/// A piece ends at this many steps, or with the step that brings its packed hints to this size.
const STEPS_PER_PIECE: usize = 1 << 10;
const HINT_BYTES_PER_PIECE: usize = 1 << 18;

pub type Visit<'a> = &'a mut (dyn FnMut(&Layout) -> io::Result<()> + Send);

/// A core, which need not fit into memory whole.
pub trait Parts: Sync {
    /// The part that has the formula.
    fn first(&self, visit: Visit) -> io::Result<()>;
    fn each(&self, visit: Visit) -> io::Result<()>;
}

/// The lemmas of a core or of a part of it, and their numbers and deletions in a certificate.
pub struct Layout<'a> {
    pub proof: &'a Proof,
    pub core: &'a Core,
    pub lemmas: Vec<ClauseId>,
    /// Whether this is the first part, where the input clauses are the formula's.
    pub is_first: bool,
    numbering: Cow<'a, Numbering>,
    /// If the certificate began before this proof did.
    before: Option<&'a Continuation>,
}

impl Parts for Layout<'_> {
    fn first(&self, visit: Visit) -> io::Result<()> {
        visit(self)
    }

    fn each(&self, visit: Visit) -> io::Result<()> {
        visit(self)
    }
}

impl<'a> Layout<'a> {
    pub fn new(proof: &'a Proof, core: &'a Core) -> Layout<'a> {
        let steps = (proof.inputs..proof.len()).map(ClauseId::at);
        let lemmas = steps.filter(|id| core.is_needed(*id)).collect();
        let numbering = Cow::Owned(Numbering::new(proof, core, None));
        Layout { proof, core, lemmas, is_first: true, numbering, before: None }
    }

    pub fn part(
        proof: &'a Proof,
        core: &'a Core,
        numbering: &'a Numbering,
        lemmas: Vec<ClauseId>,
        is_first: bool,
    ) -> Layout<'a> {
        Layout { proof, core, lemmas, is_first, numbering: Cow::Borrowed(numbering), before: None }
    }

    /// The same lemmas as the next part of a certificate, which has the input clauses already.
    pub fn continuing(self, before: &'a Continuation) -> Layout<'a> {
        Layout { before: Some(before), ..self }
    }

    /// For the part after this one, whose input clauses are `carried`.
    pub fn continuation(&self, carried: &[ClauseId]) -> Continuation {
        let stays = |id: &ClauseId| self.core.last_use(*id) > self.proof.goal();
        let numbers = carried.iter().map(|id| stays(id).then(|| self.number(*id)));
        Continuation::new(numbers, self.last_number())
    }

    fn last_number(&self) -> u64 {
        let last = self.numbering.last();
        self.before.map_or(last, |before| before.after_inputs(last))
    }

    #[inline]
    pub fn number(&self, id: ClauseId) -> u64 {
        match self.before {
            None => self.numbering.number(id),
            Some(before) if id.index() < self.proof.inputs => before.of_input(id),
            Some(before) => before.after_inputs(self.numbering.number(id)),
        }
    }

    /// The formula's clauses; none in a later part.
    pub fn inputs(&self) -> impl Iterator<Item = ClauseId> {
        (0..if self.is_first { self.proof.inputs } else { 0 }).map(ClauseId::at)
    }

    pub fn unused_inputs(&self) -> impl Iterator<Item = ClauseId> {
        let is_there = |id: &ClauseId| self.before.is_none_or(|before| before.has(*id));
        self.inputs().filter(|id| !self.core.is_needed(*id)).filter(is_there)
    }

    pub fn last_used_by(&self, lemma: ClauseId) -> impl Iterator<Item = ClauseId> {
        self.numbering.last_used_by(lemma)
    }

    /// A lemma's literals, pivot first, and the witness that it needs.
    pub fn write_lemma(&self, out: &mut Encoder, lemma: ClauseId) {
        let (proof, external) = (self.proof, |lit: &Lit| self.proof.variables.external(*lit));
        let (clause, used) = (proof.clause(lemma), self.core.witness(lemma));
        if let Some(Witness::Pivot(pivot)) = used {
            let others = clause.iter().filter(|lit| **lit != pivot);
            return out.literals([&pivot].into_iter().chain(others).map(external));
        }
        out.literals(clause.iter().map(external));
        let written = used.map(|used| witness::tidy(&used.literals(proof, lemma)));
        out.literals(written.iter().filter(|written| written.len() > 1).flatten().map(external));
    }

    /// Writes `step` of every lemma, in order. The threads encode a piece each.
    pub fn write_steps(
        &self,
        out: Sink,
        encoding: Encoding,
        step: impl Fn(&mut Encoder, ClauseId) + Sync,
    ) -> io::Result<()> {
        let mut rest = &self.lemmas[..];
        let pieces = std::iter::from_fn(|| {
            let (mut count, mut bytes) = (0, 0);
            while count < rest.len().min(STEPS_PER_PIECE) && bytes < HINT_BYTES_PER_PIECE {
                bytes += self.core.hints(rest[count]).bytes();
                count += 1;
            }
            rest.split_off(..count).filter(|lemmas| !lemmas.is_empty())
        });
        write_pieces(pieces, out, encoding, |lemmas, piece| {
            for (at, lemma) in self.proof.walk(lemmas).enumerate() {
                self.core.hints(*lemmas.get(at + 3).unwrap_or(&lemma)).prefetch();
                step(piece, lemma);
            }
        })
    }

    pub fn write_certificate(&self, out: Sink, encoding: Encoding) -> io::Result<()> {
        let mut start = Encoder::new(encoding);
        start.deletion(self.proof.inputs as u64, self.unused_inputs().map(|id| self.number(id)));
        out.write_all(&start.bytes)?;
        self.write_steps(out, encoding, |out, lemma| {
            out.start_addition(self.number(lemma));
            self.write_lemma(out, lemma);
            out.code(0);
            let hints = self.core.hints(lemma).iter();
            out.codes(
                hints.map(|hint| 2 * self.number(hint.id()) + u64::from(hint.is_candidate())),
            );
            out.end();
            out.deletion(self.number(lemma), self.last_used_by(lemma).map(|id| self.number(id)));
        })
    }
}

/// Has the threads of the current pool encode a piece each, and writes the pieces in order.
pub fn write_pieces<Piece: Send>(
    pieces: impl Iterator<Item = Piece> + Send,
    out: Sink,
    encoding: Encoding,
    encode: impl Fn(Piece, &mut Encoder) + Sync,
) -> io::Result<()> {
    let mut writer = PieceWriter { pieces, out, encoding, spare: Vec::new(), written: Ok(()) };
    pipeline::run(&mut writer, |(piece, mut encoder)| {
        encode(piece, &mut encoder);
        encoder
    });
    writer.written
}

/// Hands out pieces to encode, and writes them in order until that fails.
struct PieceWriter<'b, Pieces> {
    pieces: Pieces,
    out: Sink<'b>,
    encoding: Encoding,
    spare: Vec<Encoder>,
    written: io::Result<()>,
}

impl<Pieces: Iterator<Item: Send> + Send> Planner for PieceWriter<'_, Pieces> {
    type Task = (Pieces::Item, Encoder);
    type Output = Encoder;

    fn plan(&mut self, running: usize) -> Option<Self::Task> {
        if self.written.is_err() || running == 2 * rayon::current_num_threads() - 1 {
            return None;
        }
        Some((self.pieces.next()?, self.spare.pop().unwrap_or_else(|| Encoder::new(self.encoding))))
    }

    fn merge(&mut self, mut piece: Encoder) {
        if self.written.is_ok() {
            self.written = piece.drain_into(self.out);
        }
        self.spare.push(piece);
    }
}

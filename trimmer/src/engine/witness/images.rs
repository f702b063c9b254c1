//! Finds, by hashing, a clause that a candidate's image falsifies outright.
//!
//! A witness that is a symmetry, or nearly one, sends most candidates to another clause of the
//! formula. Propagation would find that conflict only after walking long watch lists. Here a clause
//! stands for its *open part*: the literals that are not false once the lemma is assumed false.

use super::rule::Substitution;
use crate::base::prefetch::prefetch;
use crate::base::types::{ClauseId, Lit};
use crate::engine::watch::WatchEngine;
use crate::proof::Proof;
use crate::read::fingerprint::Fingerprint;

/// Some literal is false, so the open part is not the whole clause.
const HAS_FALSE: u32 = 1;
/// The witness makes some literal true.
const SATISFIED: u32 = 2;
/// Some literal's image is true under the assumption.
const IMAGE_HAS_TRUE: u32 = 4;
/// The witness makes some literal false.
const SHORTENED: u32 = 8;
/// The table has at least this many cells for each clause, so that few probes go on to a second.
const SPARSENESS: usize = 2;
/// A cell is asked for this many clauses ahead of its use.
const AHEAD: usize = 12;

/// What is known of a candidate's image without propagation.
pub enum Image {
    Satisfied {
        is_shortened: bool,
    },
    HasTrueLiteral,
    /// It is this very clause.
    Clause(ClauseId),
    /// It has the open part of this clause, which has false literals besides.
    PartOf(ClauseId),
    Unknown,
}

/// What a literal adds to a clause, or the sum of that over a clause.
#[derive(Clone, Copy, Default)]
struct Summary {
    open_part: Fingerprint,
    image: Fingerprint,
    flags: u32,
}

#[derive(Clone, Copy)]
struct Cell {
    /// The half of the fingerprint that has not chosen the cell.
    check: u64,
    /// The store has fewer than 2^32 clauses, so none has the id of a free cell.
    id: u32,
    has_false: bool,
}

const FREE: Cell = Cell { check: 0, id: u32::MAX, has_false: false };

#[derive(Default)]
pub struct Images {
    /// By literal: one more than its place in `literals`, or 0. Between witnesses it is all zeros, so
    /// the pages of the literals that no candidate has are never in memory.
    places: Vec<u32>,
    literals: Vec<(Lit, Summary)>,
    /// One for each clause given to `compute`.
    clauses: Vec<Summary>,
    /// A power of two of them, with linear probing.
    cells: Vec<Cell>,
}

impl Images {
    /// Takes in `clauses`, which are live or the lemma itself. `engine` has entered that lemma.
    pub fn compute(
        &mut self,
        proof: &Proof,
        engine: &WatchEngine,
        substitution: &Substitution,
        lemma: ClauseId,
        clauses: &[ClauseId],
    ) {
        if self.places.is_empty() {
            self.places = vec![0; proof.literal_count()];
        }
        self.clauses.clear();
        for id in proof.walk(clauses) {
            let mut sum = Summary::default();
            for lit in proof.clause(id) {
                if self.places[lit.index()] == 0 {
                    self.meet(*lit, engine, substitution);
                }
                sum = sum.plus(&self.literals[self.places[lit.index()] as usize - 1].1);
            }
            self.clauses.push(sum);
        }
        for (lit, _) in self.literals.drain(..) {
            self.places[lit.index()] = 0;
        }
        self.fill_table(lemma, clauses);
    }

    #[inline(never)]
    fn meet(&mut self, lit: Lit, engine: &WatchEngine, substitution: &Substitution) {
        let (image, mut summary) = (substitution.image(lit), Summary::default());
        if engine.is_false(lit) {
            summary.flags |= HAS_FALSE;
        } else {
            summary.open_part = summary.open_part.with(lit);
        }
        match image {
            Lit::TRUE => summary.flags |= SATISFIED,
            Lit::FALSE => summary.flags |= SHORTENED,
            _ if engine.is_false(!image) => summary.flags |= IMAGE_HAS_TRUE,
            _ if engine.is_false(image) => {}
            _ => summary.image = summary.image.with(image),
        }
        self.literals.push((lit, summary));
        self.places[lit.index()] = self.literals.len() as u32;
    }

    /// Of clauses with the same open part, the first stays.
    fn fill_table(&mut self, lemma: ClauseId, clauses: &[ClauseId]) {
        self.cells.clear();
        self.cells.resize((SPARSENESS * clauses.len()).next_power_of_two(), FREE);
        for (at, id) in clauses.iter().enumerate().filter(|(_, id)| **id != lemma) {
            if let Some(later) = self.clauses.get(at + AHEAD) {
                prefetch(&self.cells, self.home(later.open_part));
            }
            let Summary { open_part, flags, .. } = self.clauses[at];
            let place = self.place(open_part);
            if self.cells[place].id == FREE.id {
                let (check, has_false) = (open_part.halves()[1], flags & HAS_FALSE != 0);
                self.cells[place] = Cell { check, id: id.0 as u32, has_false };
            }
        }
    }

    /// For the clause that had this place among those of `compute`.
    #[inline]
    pub fn image(&self, at: usize) -> Image {
        if let Some(later) = self.clauses.get(at + AHEAD) {
            prefetch(&self.cells, self.home(later.image));
        }
        let Summary { image, flags, .. } = self.clauses[at];
        if flags & SATISFIED != 0 {
            return Image::Satisfied { is_shortened: flags & SHORTENED != 0 };
        } else if flags & IMAGE_HAS_TRUE != 0 {
            return Image::HasTrueLiteral;
        }
        match self.cells[self.place(image)] {
            Cell { id, .. } if id == FREE.id => Image::Unknown,
            Cell { id, has_false: true, .. } => Image::PartOf(ClauseId(id.into())),
            Cell { id, .. } => Image::Clause(ClauseId(id.into())),
        }
    }

    #[inline]
    fn home(&self, fingerprint: Fingerprint) -> usize {
        fingerprint.halves()[0] as usize & (self.cells.len() - 1)
    }

    /// Where a fingerprint is, or where it would go.
    #[inline]
    fn place(&self, fingerprint: Fingerprint) -> usize {
        let (mut at, check) = (self.home(fingerprint), fingerprint.halves()[1]);
        while self.cells[at].id != FREE.id && self.cells[at].check != check {
            at = (at + 1) & (self.cells.len() - 1);
        }
        at
    }
}

impl Summary {
    #[inline]
    fn plus(self, other: &Summary) -> Summary {
        Summary {
            open_part: self.open_part.plus(other.open_part),
            image: self.image.plus(other.image),
            flags: self.flags | other.flags,
        }
    }
}

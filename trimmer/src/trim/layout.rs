//! The needed lemmas of a proof in the store, as a block of hinted steps.

use crate::base::types::{ClauseId, Lit};
use crate::engine::Core;
use crate::proof::hints::Hint;
use crate::proof::witness::{self, Rule, Witness};
use crate::proof::{Ending, Origin, Proof};
use crate::write::hinted::{Block, Hinted, HintedStep, TakeBlock, Visitor, opening};
use crate::write::numbering::Numbering;
use std::io;
use std::ops::Range;

/// A piece ends at this many steps, or with the step that brings its packed hints to this size.
const STEPS_PER_PIECE: usize = 1 << 10;
const HINT_BYTES_PER_PIECE: usize = 1 << 18;
/// A step's hints are fetched into the cache this many steps ahead.
const PREFETCH_DISTANCE: usize = 3;

/// A proof or a stretch in memory, with its core.
pub struct Trimmed {
    pub proof: Proof,
    pub core: Core,
}

/// Some needed lemmas in a row, whose hints are in `core`.
pub struct Layout<'a> {
    pub proof: &'a Proof,
    pub core: &'a Core,
    pub numbering: &'a Numbering,
    pub lemmas: &'a [ClauseId],
}

/// Consecutive steps of one stretch, whose hints are in memory together.
pub struct Part<'a, Notes> {
    pub proof: &'a Proof,
    /// Says which clauses of the whole stretch are needed, but has only the hints of this part.
    pub core: &'a Core,
    pub notes: &'a Notes,
    /// The clauses that are the next stretch's inputs.
    pub carried: &'a [ClauseId],
    pub steps: Range<usize>,
}

pub type TakePart<'a, Notes> = &'a mut dyn FnMut(&Part<Notes>) -> io::Result<()>;

/// Turns lemmas of the store into steps. It holds the lists of one step at a time.
#[derive(Default)]
pub struct StepReader {
    clause: Vec<Lit>,
    witness: Vec<Lit>,
    hints: Vec<Hint>,
}

impl Trimmed {
    pub fn needed_lemmas(&self) -> Vec<ClauseId> {
        let lemmas = (self.proof.inputs..self.proof.len()).map(ClauseId::at);
        lemmas.filter(|id| self.core.is_needed(*id)).collect()
    }

    pub fn numbering(&self) -> Numbering {
        Numbering::new(self.core.last_uses(), self.proof.inputs)
    }

    /// `numbering` must be this proof's own.
    pub fn each_block_with(&self, numbering: &Numbering, take: TakeBlock) -> io::Result<()> {
        let Trimmed { proof, core } = self;
        take(&opening(&numbering.needed_inputs()))?;
        take(&Layout { proof, core, numbering, lemmas: &self.needed_lemmas() })
    }
}

impl Hinted for Trimmed {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        Ok((0..self.proof.inputs).map(|id| self.core.is_needed(ClauseId::at(id))).collect())
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        self.each_block_with(&self.numbering(), take)
    }
}

impl<Notes> Part<'_, Notes> {
    pub fn ids(&self) -> impl Iterator<Item = ClauseId> + use<Notes> {
        self.steps.clone().map(ClauseId::at)
    }

    pub fn ends_stretch(&self) -> bool {
        self.steps.end == self.proof.len()
    }
}

impl Block for Layout<'_> {
    fn pieces(&self) -> Vec<Range<usize>> {
        pieces_of(self.lemmas, self.core)
    }

    fn visit_piece(&self, piece: Range<usize>, visitor: &mut dyn Visitor) {
        let (mut reader, lemmas) = (StepReader::default(), &self.lemmas[piece]);
        let mut renumberer = self.numbering.renumberer(visitor);
        for lemma in walk_with_hints(self.proof, self.core, lemmas) {
            renumberer.add(reader.read(self.proof, self.core, lemma));
        }
    }
}

/// Yields `lemmas`, and asks for the memory of each one's clause and hints some steps ahead.
#[inline]
pub fn walk_with_hints(
    proof: &Proof,
    core: &Core,
    lemmas: &[ClauseId],
) -> impl Iterator<Item = ClauseId> {
    proof.walk(lemmas).enumerate().map(|(at, lemma)| {
        core.hints(*lemmas.get(at + PREFETCH_DISTANCE).unwrap_or(&lemma)).prefetch();
        lemma
    })
}

/// Cuts a list of lemmas into ranges that take about equally long to write.
pub fn pieces_of(lemmas: &[ClauseId], core: &Core) -> Vec<Range<usize>> {
    let (mut pieces, mut start, mut bytes) = (Vec::new(), 0, 0);
    for (end, lemma) in (1..).zip(lemmas) {
        bytes += core.hints(*lemma).bytes();
        if end - start == STEPS_PER_PIECE || bytes >= HINT_BYTES_PER_PIECE || end == lemmas.len() {
            pieces.push(start..end);
            (start, bytes) = (end, 0);
        }
    }
    pieces
}

impl StepReader {
    /// The lemma's literals alone. A pivot comes first.
    #[inline]
    pub fn read_clause(&mut self, proof: &Proof, core: &Core, lemma: ClauseId) -> &[Lit] {
        self.clause.clear();
        self.clause.extend(proof.external(lemma));
        if let Some(Witness::Pivot(pivot)) = core.witness(lemma) {
            self.clause.sort_by_key(|lit| *lit != proof.variables.external(pivot));
        }
        &self.clause
    }

    /// The step has the ids of the store.
    #[inline]
    pub fn read(&mut self, proof: &Proof, core: &Core, lemma: ClauseId) -> HintedStep<'_> {
        self.read_clause(proof, core, lemma);
        let used = core.witness(lemma);
        self.witness.clear();
        if let Some(used) = used.filter(|used| !matches!(used, Witness::Pivot(_))) {
            let tidied = witness::tidy(&used.literals(proof, lemma));
            if tidied.len() > 1 {
                self.witness.extend(tidied.into_iter().map(|lit| proof.variables.external(lit)));
            }
        }
        self.hints.clear();
        core.hints(lemma).unpack_into(&mut self.hints);
        HintedStep {
            id: lemma,
            rule: used.map_or(Rule::Rup, |used| used.rule(proof, lemma)),
            clause: &self.clause,
            witness: &self.witness,
            hints: &self.hints,
            time: is_in_file(proof, lemma).then_some(lemma.0),
        }
    }
}

/// Whether a clause is a lemma that the proof's file adds in this stretch.
pub fn is_in_file(proof: &Proof, id: ClauseId) -> bool {
    let is_filler = id == proof.goal() && matches!(proof.ending, Ending::Open | Ending::Derivation);
    id.index() >= proof.inputs && proof.origin(id) == Origin::Lemma && !is_filler
}

//! Which witnesses to try, and what one does to a clause. The engine and the search's repair share this.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::witness::{Mapping, Rule, Witness};

/// The witnesses that `rules` allow for a lemma. The first is the one that the proof suggests.
///
/// A witness that flips a root literal falsifies that literal's unit clause, so no such witness is
/// guessed. Each try costs as much as the lemma is long.
pub fn allowed_witnesses(
    proof: &Proof,
    lemma: ClauseId,
    rules: Rule,
) -> impl Iterator<Item = Witness> {
    let clause = proof.clause(lemma);
    let given = proof.witness(lemma).map(|_| Witness::Given).into_iter();
    let can_flip = move |lit: &&Lit| proof.unit(!**lit) > lemma;
    let pivots = clause.first().into_iter().chain(clause.iter().skip(1).filter(can_flip));
    let most_flipped = clause.iter().take_while(can_flip).count();
    given
        .chain(pivots.map(|lit| Witness::Pivot(*lit)))
        .chain((2..=most_flipped).map(Witness::Flipped))
        .filter(move |witness| witness.rule(proof, lemma) <= rules)
}

/// The witness being tried.
#[derive(Default)]
pub struct Substitution {
    /// By variable, the bits in which its image differs. Between tries the table is all zeros, so the
    /// pages of the variables that no witness has are never in memory.
    differences: Vec<u32>,
    /// Room for one candidate's image.
    image: Vec<Lit>,
}

impl Substitution {
    pub fn set(&mut self, proof: &Proof, mappings: &[Mapping]) {
        if self.differences.is_empty() {
            self.differences = vec![0; proof.literal_count() / 2];
        }
        for Mapping { from, to } in mappings {
            debug_assert_eq!(self.differences[from.var().index()], 0, "the last try was cleared");
            self.differences[from.var().index()] = from.0 ^ to.0;
        }
    }

    pub fn clear(&mut self, mappings: &[Mapping]) {
        for mapping in mappings {
            self.differences[mapping.from.var().index()] = 0;
        }
    }

    #[inline]
    pub fn image(&self, lit: Lit) -> Lit {
        Lit(lit.0 ^ self.differences[lit.var().index()])
    }

    #[inline]
    pub fn apply(&mut self, clause: &[Lit]) -> &[Lit] {
        self.image.clear();
        let differences = &self.differences;
        self.image.extend(clause.iter().map(|lit| Lit(lit.0 ^ differences[lit.var().index()])));
        &self.image
    }
}

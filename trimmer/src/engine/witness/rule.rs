//! The witness rule apart from where clauses are kept and how they propagate. The engine and the
//! search's repair both check a witness with it.

use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use crate::proof::witness::{Mapping, Rule, Witness};

/// The live clauses, under the assumption that a lemma is false.
pub trait Refuter {
    type Candidate: Copy;

    fn literals(&self, candidate: Self::Candidate) -> &[Lit];

    /// Whether propagation conflicts once `image` is false too. The assignment stays as it was.
    fn refutes(&mut self, candidate: Self::Candidate, image: &[Lit]) -> bool;

    /// Whether the other candidates no longer matter if this one does not hold.
    fn is_decisive(&self, candidate: Self::Candidate) -> bool;
}

/// The witnesses that `rules` allow for a lemma. The first is the one that the proof suggests.
pub fn allowed_witnesses(
    proof: &Proof,
    lemma: ClauseId,
    rules: Rule,
) -> impl Iterator<Item = Witness> {
    let clause = proof.clause(lemma);
    let given = proof.witness(lemma).map(|_| Witness::Given).into_iter();
    given
        .chain(clause.iter().map(|lit| Witness::Pivot(*lit)))
        .chain((2..=clause.len()).map(Witness::Flipped))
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

    /// The candidates whose image is neither satisfied nor refuted, up to the first decisive one.
    pub fn unproved<R: Refuter>(
        &mut self,
        refuter: &mut R,
        candidates: &[R::Candidate],
    ) -> Vec<R::Candidate> {
        let (mut image, mut unproved) = (std::mem::take(&mut self.image), Vec::new());
        for candidate in candidates.iter().copied() {
            image.clear();
            image.extend(refuter.literals(candidate).iter().map(|lit| self.image(*lit)));
            if image.contains(&Lit::TRUE) || refuter.refutes(candidate, &image) {
                continue;
            }
            unproved.push(candidate);
            if refuter.is_decisive(candidate) {
                break;
            }
        }
        self.image = image;
        unproved
    }
}

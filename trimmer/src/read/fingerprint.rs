//! What can be learnt about a clause by looking at it alone, and so in parallel.

use crate::base::types::Lit;
use foldhash::HashSet;

/// Identifies a set of literals. If two sets share one by chance, a deletion hits the wrong clause,
/// which the verifier's verdict does not depend on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64, u64);

#[derive(Clone, Copy, Default)]
pub struct ClauseHash {
    pub fingerprint: Fingerprint,
    /// Some variable occurs twice: the clause repeats a literal or is a tautology.
    pub irregular: bool,
}

/// As much of a later step as it takes to ask for its memory early.
pub struct Upcoming {
    pub fingerprint: Fingerprint,
    pub is_deletion: bool,
}

impl Fingerprint {
    #[inline]
    pub fn with(self, lit: Lit) -> Fingerprint {
        let spread = u64::from(lit.0).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let product =
            u128::from(spread ^ 0xA076_1D64_78BD_642F) * u128::from(spread ^ 0xE703_7ED1_A0B4_28DB);
        let mixed = product as u64 ^ (product >> 64) as u64;
        self.plus(Fingerprint(mixed, mixed.wrapping_mul(spread | 1)))
    }

    /// That of two disjoint sets together.
    #[inline]
    pub fn plus(self, other: Fingerprint) -> Fingerprint {
        Fingerprint(self.0.wrapping_add(other.0), self.1.wrapping_add(other.1))
    }

    #[inline]
    pub fn halves(self) -> [u64; 2] {
        [self.0, self.1]
    }

    pub fn of_distinct(literals: &[Lit]) -> Fingerprint {
        literals.iter().fold(Fingerprint::default(), |sum, lit| sum.with(*lit))
    }
}

/// Finds repeated variables with a small table, however large the variables are.
pub struct ClauseHasher {
    /// By a variable's low bits: the clause in which one was last seen.
    seen: Box<[u16; ClauseHasher::SIZE]>,
    /// When this count wraps around, some clauses merely get a second look.
    clause: u16,
}

impl ClauseHasher {
    const SIZE: usize = 1 << 15;

    pub fn new() -> ClauseHasher {
        ClauseHasher { seen: Box::new([0; ClauseHasher::SIZE]), clause: 0 }
    }

    #[inline]
    pub fn hash(&mut self, clause: &[Lit]) -> ClauseHash {
        self.clause = self.clause.wrapping_add(1);
        let (seen, this) = (&mut *self.seen, self.clause);
        let (mut fingerprint, mut may_repeat) = (Fingerprint::default(), false);
        for lit in clause {
            fingerprint = fingerprint.with(*lit);
            let last = &mut seen[lit.var().index() % ClauseHasher::SIZE];
            may_repeat |= std::mem::replace(last, this) == this;
        }
        if may_repeat && repeats_a_variable(clause) {
            let (distinct, _) = without_repeats(clause);
            return ClauseHash {
                fingerprint: Fingerprint::of_distinct(&distinct),
                irregular: true,
            };
        }
        ClauseHash { fingerprint, irregular: false }
    }
}

#[cold]
fn repeats_a_variable(clause: &[Lit]) -> bool {
    let mut seen = HashSet::with_capacity_and_hasher(clause.len(), Default::default());
    !clause.iter().all(|lit| seen.insert(lit.var()))
}

/// The first copy of each literal, and whether the clause is a tautology.
pub fn without_repeats(clause: &[Lit]) -> (Vec<Lit>, bool) {
    let mut seen = HashSet::default();
    let distinct: Vec<Lit> = clause.iter().copied().filter(|lit| seen.insert(*lit)).collect();
    let tautology = distinct.iter().any(|lit| seen.contains(&!*lit));
    (distinct, tautology)
}

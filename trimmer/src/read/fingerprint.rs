//! What can be learnt about a clause by looking at it alone, and so in parallel.

use crate::base::types::{Lit, Var};
use foldhash::HashSet;

/// Identifies a set of literals. Two sets share one by chance with odds of about 2^-128, and then
/// a deletion hits the wrong clause, which the verifier's verdict does not depend on.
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
        let mix = |word: u64, factor: u64| {
            let product = u128::from(word) * u128::from(factor);
            product as u64 ^ (product >> 64) as u64
        };
        let spread = u64::from(lit.0).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let first = mix(spread ^ 0xA076_1D64_78BD_642F, spread ^ 0xE703_7ED1_A0B4_28DB);
        let second = mix(first, spread ^ 0x8EBC_6AF0_9C88_C6E3);
        self.plus(Fingerprint(first, second))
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
    /// By a variable's low bits: the clause in which one was last seen, and which one.
    seen: Box<[(u32, Var); ClauseHasher::SIZE]>,
    clause: u32,
}

impl ClauseHasher {
    const SIZE: usize = 1 << 12;

    pub fn new() -> ClauseHasher {
        ClauseHasher { seen: Box::new([(0, Var(0)); ClauseHasher::SIZE]), clause: 0 }
    }

    pub fn hash(&mut self, clause: &[Lit]) -> ClauseHash {
        self.clause = self.clause.wrapping_add(1);
        let mut irregular = false;
        for (at, lit) in clause.iter().enumerate() {
            let entry = &mut self.seen[lit.var().index() % ClauseHasher::SIZE];
            if entry.0 == self.clause {
                let earlier = &clause[..at];
                irregular = at > 256
                    || entry.1 == lit.var()
                    || earlier.iter().any(|other| other.var() == lit.var());
                if irregular {
                    break;
                }
            }
            *entry = (self.clause, lit.var());
        }
        if !irregular {
            return ClauseHash { fingerprint: Fingerprint::of_distinct(clause), irregular };
        }
        let (distinct, tautology) = without_repeats(clause);
        let irregular = tautology || distinct.len() < clause.len();
        ClauseHash { fingerprint: Fingerprint::of_distinct(&distinct), irregular }
    }
}

/// The first copy of each literal, and whether the clause is a tautology.
pub fn without_repeats(clause: &[Lit]) -> (Vec<Lit>, bool) {
    let mut seen = HashSet::default();
    let distinct: Vec<Lit> = clause.iter().copied().filter(|lit| seen.insert(*lit)).collect();
    let tautology = distinct.iter().any(|lit| seen.contains(&!*lit));
    (distinct, tautology)
}

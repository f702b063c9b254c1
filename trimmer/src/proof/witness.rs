//! Witnesses, as files write them: the pivot, literals made true, the pivot again, and pairs.

use super::Proof;
use crate::base::types::{ClauseId, Lit};

/// The witness that a lemma is proved with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Witness {
    /// RAT: this literal alone is made true.
    Pivot(Lit),
    /// SPR: the lemma's first so many literals are made true, and the others false.
    Flipped(usize),
    /// The one in the proof.
    Given,
}

/// The kinds of step, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    /// Unit propagation alone
    Rup,
    /// Also witnesses of one literal
    Rat,
    Spr,
    /// Also witnesses that assign several literals
    Pr,
    /// Also witnesses that map literals to literals
    #[default]
    Sr,
}

impl Rule {
    pub const ALL: [Rule; 5] = [Rule::Rup, Rule::Rat, Rule::Spr, Rule::Pr, Rule::Sr];

    /// As options, receipts and checkpoints spell it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Rule::Rup => "rup",
            Rule::Rat => "rat",
            Rule::Spr => "spr",
            Rule::Pr => "pr",
            Rule::Sr => "sr",
        }
    }
}

impl Witness {
    /// As a file writes it, from the pivot on.
    pub fn literals(self, proof: &Proof, lemma: ClauseId) -> Vec<Lit> {
        match self {
            Witness::Pivot(pivot) => vec![pivot],
            Witness::Flipped(count) => {
                let (flipped, rest) = proof.clause(lemma).split_at(count);
                flipped.iter().copied().chain(rest.iter().map(|lit| !*lit)).collect()
            }
            Witness::Given => proof.witness(lemma).unwrap_or_default().to_vec(),
        }
    }

    pub fn rule(self, proof: &Proof, lemma: ClauseId) -> Rule {
        match (self, proof.witness(lemma)) {
            (Witness::Flipped(_), _) => Rule::Spr,
            (Witness::Given, Some(given)) if substitutes(given) => Rule::Sr,
            (Witness::Given, Some([_, _, ..])) => Rule::Pr,
            _ => Rule::Rat,
        }
    }
}

/// The witness sends `from` to `to`, and ¬`from` to ¬`to`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mapping {
    pub from: Lit,
    pub to: Lit,
}

/// The literals made true after the pivot, and the pairs.
fn parts(witness: &[Lit]) -> (&[Lit], &[Lit]) {
    let mut parts = witness[1..].splitn(2, |lit| *lit == witness[0]);
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

/// Whether the witness has pairs, which makes its step an SR step.
pub fn substitutes(witness: &[Lit]) -> bool {
    !parts(witness).1.is_empty()
}

/// One mapping for each variable that the witness changes; `None` if it is inconsistent, or
/// ends in half a pair.
pub fn mappings(witness: &[Lit]) -> Option<Vec<Mapping>> {
    let (pivot, (made_true, pairs)) = (witness[0], parts(witness));
    let mut all: Vec<Mapping> =
        pairs.chunks_exact(2).map(|two| Mapping { from: two[0], to: two[1] }).collect();
    if all.iter().all(|mapping| mapping.from.var() != pivot.var()) {
        all.push(Mapping { from: pivot, to: Lit::TRUE });
    }
    all.extend(made_true.iter().map(|lit| Mapping { from: *lit, to: Lit::TRUE }));
    for mapping in all.iter_mut().filter(|mapping| mapping.from.is_negative()) {
        *mapping = Mapping { from: !mapping.from, to: !mapping.to };
    }
    all.sort_unstable_by_key(|mapping| mapping.from);
    all.dedup();
    let consistent = all.windows(2).all(|two| two[0].from != two[1].from);
    all.retain(|mapping| mapping.from != mapping.to);
    (consistent && pairs.len() % 2 == 0).then_some(all)
}

/// The same witness without repeats and without pairs that change nothing, which other checkers
/// refuse. Only the pivot may map to itself.
pub fn tidy(witness: &[Lit]) -> Vec<Lit> {
    let (pivot, (made_true, pairs)) = (witness[0], parts(witness));
    let mut seen = foldhash::HashSet::with_capacity_and_hasher(witness.len(), Default::default());
    let mut tidied = vec![pivot];
    tidied.extend(made_true.iter().filter(|lit| seen.insert(lit.var())));
    let changes = |two: &&[Lit]| two[0] != two[1] || two[0].var() == pivot.var();
    let mut pairs =
        pairs.chunks_exact(2).filter(changes).filter(|two| seen.insert(two[0].var())).peekable();
    if pairs.peek().is_some() {
        tidied.push(pivot);
        tidied.extend(pairs.flatten());
    }
    tidied
}

//! What all threads share: the proof, and the indexes by which they find its clauses.
//!
//! Every clause that is ever live has two *keys*: literals of its own that no root unit falsifies
//! while it lives. It can neither propagate nor conflict until a key is false, so a thread needs no
//! copy of it before then. Keys never move, as watches do, which is why threads can share them.

use super::index::LiteralIndex;
use super::occurrences::Occurrences;
use crate::base::types::{ClauseId, Lit};
use crate::proof::Proof;
use rayon::prelude::*;

/// Fewer clauses than this are not worth another thread's start.
const CLAUSES_PER_SHARD: usize = 1 << 15;

pub struct ColdClauses<'p> {
    pub proof: &'p Proof,
    /// Each entry notes the clause's other key.
    pub by_key: LiteralIndex<Lit>,
    pub occurrences: Occurrences<'p>,
}

impl<'p> ColdClauses<'p> {
    /// Runs on the current thread pool.
    pub fn new(proof: &'p Proof) -> ColdClauses<'p> {
        let is_cold = |id: ClauseId| proof.is_live(id, id.next()) && !proof.is_root_unit(id);
        let ids = (0..proof.len()).into_par_iter().with_min_len(CLAUSES_PER_SHARD);
        let all_keys: Vec<[Lit; 2]> = ids
            .map(ClauseId::at)
            .map(|id| if is_cold(id) { keys(proof, id) } else { [Lit::TRUE; 2] })
            .collect();
        let listed = |id: ClauseId| match &all_keys[id.index()] {
            [Lit::TRUE, _] => &[][..],
            [Lit::FALSE, _] => &[Lit::FALSE][..],
            both => &both[..],
        };
        let shards = rayon::current_num_threads().min(proof.len() / CLAUSES_PER_SHARD + 1);
        let other = |id: ClauseId, key: Lit| {
            let [first, second] = all_keys[id.index()];
            Lit(first.0 ^ second.0 ^ key.0)
        };
        let by_key = LiteralIndex::new(proof, 0..proof.len(), shards, listed, other);
        ColdClauses { proof, by_key, occurrences: Occurrences::new(proof) }
    }
}

/// The two literals that root units falsify last, or the first two that they never do. A shorter
/// clause is made up with FALSE, so that every thread has a copy.
#[inline]
pub fn keys(proof: &Proof, id: ClauseId) -> [Lit; 2] {
    let (clause, open_until) = (proof.clause(id), |lit: Lit| proof.unit(!lit));
    let &[mut first, mut second, ref rest @ ..] = clause else { return [Lit::FALSE; 2] };
    for lit in rest.iter().copied() {
        if open_until(first) < open_until(second) {
            std::mem::swap(&mut first, &mut second);
        }
        if open_until(second) >= proof.death(id) {
            break;
        }
        if open_until(lit) > open_until(second) {
            second = lit;
        }
    }
    [first, second]
}

//! The clauses that one sweep visits, by length, each reduced to a *head* of at most four literals.

use super::lifetimes::{Life, Lifetimes};
use super::log::Picks;
use super::mask::Mask;
use crate::base::types::{ClauseId, Lit};
use crate::propagate::arena::{Arena, ClauseRef};
use crate::propagate::table::Cell;

/// A long clause can fire only where its head could, and most never get past that test.
pub const LONG_HEAD: usize = 4;
/// The waiting heads are looked through whenever the lanes have moved this many steps.
const WAKING_DISTANCE: u64 = if cfg!(test) { 8 } else { 2048 };

#[derive(Clone, Copy)]
pub struct Head<M, const N: usize> {
    /// Padded with FALSE.
    pub cells: [Cell<M>; N],
    pub life: Life,
    pub clause: ClauseRef,
}

/// A head whose clause is born or dies near the lanes' lemmas.
#[derive(Clone, Copy)]
struct Mortal {
    at: usize,
    birth: ClauseId,
    death: ClauseId,
}

#[derive(Default)]
pub struct Heads<M, const N: usize> {
    pub heads: Vec<Head<M, N>>,
    mortal: Vec<Mortal>,
    /// Mortal heads that are live in every lane for now. All are born before `waiting_end`.
    waiting: Vec<Mortal>,
    waiting_end: ClauseId,
}

#[derive(Default)]
pub struct Tier<M> {
    pub binary: Heads<M, 2>,
    pub ternary: Heads<M, 3>,
    pub quaternary: Heads<M, 4>,
    pub long: Heads<M, LONG_HEAD>,
}

impl<M, const N: usize> Head<M, N> {
    #[inline(always)]
    fn new(arena: &Arena, clause: ClauseRef, life: Life) -> Head<M, N> {
        let literals = arena.literals(clause);
        let mut cells = [Cell::of(Lit::FALSE); N];
        for (at, cell) in cells.iter_mut().enumerate() {
            *cell = Cell::of(literals.get(at).copied().unwrap_or(Lit::FALSE));
        }
        Head { cells, life, clause }
    }
}

impl<M: Mask, const N: usize> Heads<M, N> {
    #[inline]
    fn push(&mut self, arena: &Arena, clause: ClauseRef, mortal: Option<&mut Lifetimes<M>>) {
        let life = mortal.map_or(Life::ALWAYS, |lifetimes| {
            let (birth, death) = (arena.id(clause), arena.death(clause));
            self.mortal.push(Mortal { at: self.heads.len(), birth, death });
            lifetimes.life(birth, death)
        });
        self.heads.push(Head::new(arena, clause, life));
    }

    #[inline(always)]
    fn extend(
        &mut self,
        arena: &Arena,
        block: &[(ClauseRef, u32)],
        picks: Picks,
        lifetimes: &mut Lifetimes<M>,
    ) {
        for (clause, _) in picks.indices().map(|at| block[at]) {
            let life = lifetimes.life(arena.id(clause), arena.death(clause));
            self.heads.push(Head::new(arena, clause, life));
        }
    }

    fn clear(&mut self) {
        self.heads.clear();
        self.mortal.clear();
        self.waiting.clear();
    }

    fn refresh(
        &mut self,
        top: ClauseId,
        lifetimes: &mut Lifetimes<M>,
        young: &mut impl FnMut(ClauseRef),
    ) -> usize {
        if self.waiting.is_empty() || !lifetimes.is_old(self.waiting_end) {
            let (bottom, _) = lifetimes.span();
            self.waiting_end = ClauseId(bottom.0.saturating_sub(WAKING_DISTANCE));
            let near = self.waiting.extract_if(.., |mortal| mortal.birth >= self.waiting_end);
            self.mortal.extend(near);
        }
        let (count, mut kept) = (self.mortal.len(), 0);
        for at in 0..count {
            let mortal = self.mortal[at];
            let head = &mut self.heads[mortal.at];
            if mortal.birth >= top {
                // No lane will have this clause again, and a true head never fires.
                (head.cells, head.life) = ([Cell::of(Lit::TRUE); N], Life::ALWAYS);
                continue;
            }
            head.life = lifetimes.life(mortal.birth, mortal.death);
            if lifetimes.is_young(mortal.birth) {
                young(head.clause);
            }
            if mortal.death > top && mortal.birth < self.waiting_end {
                self.waiting.push(mortal);
            } else {
                self.mortal[kept] = mortal;
                kept += 1;
            }
        }
        self.mortal.truncate(kept);
        count
    }
}

impl<M: Mask> Tier<M> {
    /// A clause that is not live in every lane until the tier is cleared comes with the lifetimes.
    #[inline]
    pub fn push(&mut self, arena: &Arena, clause: ClauseRef, mortal: Option<&mut Lifetimes<M>>) {
        match arena.literals(clause).len() {
            ..=2 => self.binary.push(arena, clause, mortal),
            3 => self.ternary.push(arena, clause, mortal),
            4 => self.quaternary.push(arena, clause, mortal),
            _ => self.long.push(arena, clause, mortal),
        }
    }

    /// Holds just these clauses, with the lives that they have now.
    pub fn rebuild(
        &mut self,
        arena: &Arena,
        hot: &[(ClauseRef, u32)],
        lifetimes: &mut Lifetimes<M>,
    ) {
        self.clear();
        for block in hot.chunks(64) {
            let mut picks = [Picks::default(); 4];
            for (clause, _) in block {
                let length = arena.literals(*clause).len().clamp(2, 5);
                (0..4).for_each(|at| picks[at].push(length == 2 + at));
            }
            self.binary.extend(arena, block, picks[0], lifetimes);
            self.ternary.extend(arena, block, picks[1], lifetimes);
            self.quaternary.extend(arena, block, picks[2], lifetimes);
            self.long.extend(arena, block, picks[3], lifetimes);
        }
    }

    pub fn clear(&mut self) {
        self.binary.clear();
        self.ternary.clear();
        self.quaternary.clear();
        self.long.clear();
    }

    /// Works out anew in which lanes each mortal clause is live. Reports the young ones, and
    /// returns how many it has looked at. No lane will be later than `top` again.
    pub fn refresh(
        &mut self,
        top: ClauseId,
        lifetimes: &mut Lifetimes<M>,
        mut young: impl FnMut(ClauseRef),
    ) -> usize {
        self.binary.refresh(top, lifetimes, &mut young)
            + self.ternary.refresh(top, lifetimes, &mut young)
            + self.quaternary.refresh(top, lifetimes, &mut young)
            + self.long.refresh(top, lifetimes, &mut young)
    }
}

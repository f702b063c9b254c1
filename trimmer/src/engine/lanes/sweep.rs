//! One pass over a tier of clauses.
//!
//! Each block of heads is first tested with no branch at all, and only those that pass are fired.
//! Where few pass, a cheaper screen comes before that test.

use super::lifetimes::Lives;
use super::log::{Log, Picks};
use super::mask::Mask;
use super::tier::{Head, LONG_HEAD, Tier};
use super::vector::Vector;
use crate::base::types::Lit;
use crate::propagate::arena::{Arena, ClauseRef};
use crate::propagate::table::{Cell, View};
use crate::propagate::work::Work;

pub struct Sweep<'a, V: Vector> {
    pub falses: View<'a, V::Mask>,
    pub arena: &'a mut Arena,
    pub lives: Lives<'a, V::Mask>,
    pub log: &'a mut Log<V::Mask>,
    pub work: &'a mut Work,
    /// The lanes to propagate in. One leaves when it has a conflict.
    pub lanes: V,
    /// The lanes in which a clause has fired.
    pub changed: V,
    /// Whether the heads are screened before their test.
    pub screens: bool,
}

/// Of the literals read so far: the lanes in which none is true and at most one is not false, and
/// those of them in which all are false.
#[derive(Clone, Copy)]
struct Falsity<V> {
    few: V,
    none: V,
}

impl<V: Vector> Sweep<'_, V> {
    #[inline(always)]
    pub fn run(&mut self, tier: &mut Tier<V::Mask>) {
        let before = self.log.firings.len();
        self.short(&tier.binary.heads);
        self.short(&tier.ternary.heads);
        self.short(&tier.quaternary.heads);
        self.long(&mut tier.long.heads);
        self.work.lane_sweeps += 1;
        self.work.lane_firings += (self.log.firings.len() - before) as u64;
    }

    #[inline(always)]
    fn is_false(&self, cell: Cell<V::Mask>) -> V {
        self.lanes.load(&self.falses[cell])
    }

    #[inline(always)]
    fn live<const N: usize>(&self, head: &Head<V::Mask, N>) -> V {
        self.lanes & self.lanes.load(self.lives.lanes(head.life))
    }

    #[inline(always)]
    fn read(&self, Falsity { few, none }: Falsity<V>, cell: Cell<V::Mask>) -> Falsity<V> {
        let is_false = self.is_false(cell);
        Falsity {
            few: (few & is_false) | none.without(self.is_false(!cell)),
            none: none & is_false,
        }
    }

    #[inline(always)]
    fn test<const N: usize>(&self, head: &Head<V::Mask, N>) -> Falsity<V> {
        let (a, b) = (head.cells[0], head.cells[1]);
        let few = self.is_false(a).without(self.is_false(!b))
            | self.is_false(b).without(self.is_false(!a));
        let mut falsity = Falsity { few, none: self.is_false(a) & self.is_false(b) };
        for at in 2..N {
            falsity = self.read(falsity, head.cells[at]);
        }
        Falsity { few: falsity.few & self.live(head), none: falsity.none & self.live(head) }
    }

    /// The lanes in which at most one of a head's literals is not false. That takes half of the loads
    /// of `test`, and few heads of a large formula have such a lane.
    #[inline(always)]
    fn screen<const N: usize>(&self, head: &Head<V::Mask, N>) -> V {
        let (a, b) = (self.is_false(head.cells[0]), self.is_false(head.cells[1]));
        let (mut few, mut none) = (a | b, a & b);
        for at in 2..N {
            let is_false = self.is_false(head.cells[at]);
            few = (few & is_false) | none;
            none = none & is_false;
        }
        few & self.lanes
    }

    #[inline(always)]
    fn filter<const N: usize>(&mut self, block: &[Head<V::Mask, N>]) -> Picks {
        let mut passed = Picks::default();
        if self.screens {
            for head in block {
                passed.push(self.screen(head).any());
            }
            for at in passed.indices() {
                passed.keep_if(at, self.test(&block[at]).few.any());
            }
        } else {
            for head in block {
                passed.push(self.test(head).few.any());
            }
        }
        self.work.lane_head_literals += (N * block.len()) as u64;
        passed
    }

    #[inline(always)]
    fn short<const N: usize>(&mut self, heads: &[Head<V::Mask, N>]) {
        let mut staged = [V::Mask::NONE; 64];
        let mut sources = [(ClauseRef(0), Lit::FALSE); 64];
        for block in heads.chunks(64) {
            let mut passed = self.filter(block).indices().peekable();
            while passed.peek().is_some() {
                let (mut fired, mut place) = (Picks::default(), 0);
                for at in passed.by_ref().take(64 / N) {
                    let head = &block[at];
                    let mut units = self.units(head.clause, self.test(head));
                    for cell in head.cells {
                        let lanes = self.assign(cell, &mut units);
                        (staged[place % 64], sources[place % 64]) =
                            (lanes.mask(), (head.clause, cell.lit()));
                        fired.push(lanes.any());
                        place += 1;
                    }
                }
                self.work.lane_short += (place / N) as u64;
                for at in fired.indices() {
                    self.log.push(sources[at].0, sources[at].1, staged[at]);
                }
            }
        }
    }

    #[inline(always)]
    fn long(&mut self, heads: &mut [Head<V::Mask, LONG_HEAD>]) {
        for block in heads.chunks_mut(64) {
            let passed = self.filter(block).indices();
            for at in passed.clone() {
                self.arena.prefetch(block[at].clause);
            }
            for at in passed {
                self.examine(&mut block[at]);
            }
        }
    }

    /// Reads the whole of a long clause. A literal that stops it from firing moves into the head.
    #[inline(always)]
    fn examine(&mut self, head: &mut Head<V::Mask, LONG_HEAD>) {
        let literals = self.arena.literals(head.clause);
        let (first, rest) = literals.split_at(LONG_HEAD);
        for (cell, lit) in head.cells.iter_mut().zip(first) {
            *cell = Cell::of(*lit);
        }
        let mut falsity = self.test(head);
        self.work.lane_long += 1;
        for (at, lit) in rest.iter().copied().enumerate() {
            falsity = self.read(falsity, Cell::of(lit));
            if !falsity.few.any() {
                let literals = self.arena.literals_mut(head.clause);
                let [a, b, c, d] = head.cells.map(Cell::lit);
                literals[..LONG_HEAD].copy_from_slice(&[lit, a, b, c]);
                literals[LONG_HEAD + at] = d;
                head.cells = [lit, a, b, c].map(Cell::of);
                self.work.lane_literals += at as u64;
                return;
            }
        }
        self.work.lane_literals += 2 * rest.len() as u64;
        let length = literals.len();
        let mut units = self.units(head.clause, falsity);
        for start in (0..length).step_by(64) {
            let mut open = Picks::default();
            for lit in self.arena.literals(head.clause)[start..].iter().take(64) {
                open.push(units.without(self.is_false(Cell::of(*lit))).any());
            }
            for at in open.indices() {
                let lit = self.arena.literals(head.clause)[start + at];
                let lanes = self.assign(Cell::of(lit), &mut units);
                self.log.push(head.clause, lit, lanes.mask());
            }
        }
    }

    /// Ends the lanes in which the clause is false, and returns those in which it is unit.
    #[inline(always)]
    fn units(&mut self, clause: ClauseRef, Falsity { few, none }: Falsity<V>) -> V {
        self.changed = self.changed | few;
        if none.any() {
            self.log.conflicts.push((clause, none.mask()));
            self.lanes = self.lanes.without(none);
        }
        few.without(none)
    }

    /// Makes a literal true in those of `units` where it is not false, and takes them out.
    #[inline(always)]
    fn assign(&mut self, cell: Cell<V::Mask>, units: &mut V) -> V {
        let fired = units.without(self.is_false(cell));
        self.falses[!cell] = (self.is_false(!cell) | fired).mask();
        *units = units.without(fired);
        fired
    }
}

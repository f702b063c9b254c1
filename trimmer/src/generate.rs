//! Pigeon hole formulas with their short PR proofs, after Heule, Kiesl and Biere, "Strong
//! Extension-Free Proof Systems", section 5.
//!
//! With room for c pigeons in each of k holes, there are ck + 1 pigeons. The proof takes away the
//! last hole and the last c pigeons, again and again. If a staying pigeon is in the last hole and a
//! leaving one elsewhere, the two can swap: a *diagonal* clause forbids that case, with the swap as
//! its witness. The diagonals then keep each staying pigeon out of the last hole.

use crate::base::types::{Lit, Var};
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use std::io;

#[derive(Clone, Copy)]
pub struct Pigeons {
    pub holes: u32,
    /// 1 or 2.
    pub capacity: u32,
}

fn line(out: Sink, literals: &[Lit]) -> io::Result<()> {
    let mut encoder = Encoder::new(Encoding::Text);
    encoder.literals(literals.iter().copied());
    encoder.end();
    encoder.drain_into(out)
}

impl Pigeons {
    /// How many pigeons are too many for this many holes.
    fn pigeons(self, holes: u32) -> u32 {
        self.capacity * holes + 1
    }

    /// Pigeons and holes count from 1.
    fn is_in(self, pigeon: u32, hole: u32) -> Lit {
        Var((pigeon - 1) * self.holes + hole).positive()
    }

    pub fn variables(self) -> u64 {
        u64::from(self.pigeons(self.holes) * self.holes)
    }

    pub fn clauses(self) -> u64 {
        let pigeons = u64::from(self.pigeons(self.holes));
        let overfillings = (0..=u64::from(self.capacity))
            .fold(1, |ways, taken| ways * (pigeons - taken) / (taken + 1));
        pigeons + u64::from(self.holes) * overfillings
    }

    pub fn write_formula(self, out: Sink) -> io::Result<()> {
        writeln!(out, "p cnf {} {}", self.variables(), self.clauses())?;
        for pigeon in 1..=self.pigeons(self.holes) {
            line(out, &(1..=self.holes).map(|hole| self.is_in(pigeon, hole)).collect::<Vec<_>>())?;
        }
        (1..=self.holes).try_for_each(|hole| self.write_overfillings(out, hole, 1, &mut Vec::new()))
    }

    /// Forbids each way to overfill a hole by adding pigeons from `first` on to those in `pigeons`.
    fn write_overfillings(
        self,
        out: Sink,
        hole: u32,
        first: u32,
        pigeons: &mut Vec<Lit>,
    ) -> io::Result<()> {
        if pigeons.len() > self.capacity as usize {
            return line(out, pigeons);
        }
        for pigeon in first..=self.pigeons(self.holes) {
            pigeons.push(!self.is_in(pigeon, hole));
            self.write_overfillings(out, hole, pigeon + 1, pigeons)?;
            pigeons.pop();
        }
        Ok(())
    }

    /// Without witnesses, each diagonal follows from an SPR clause over all four corners. That
    /// needs a capacity of 1.
    pub fn write_proof(self, out: Sink, witnesses: bool) -> io::Result<()> {
        for last in (2..=self.holes).rev() {
            for staying in 1..=self.pigeons(last - 1) {
                for leaving in self.pigeons(last - 1) + 1..=self.pigeons(last) {
                    for hole in 1..last {
                        let (a, b) = (!self.is_in(staying, last), !self.is_in(leaving, hole));
                        let (c, d) = (self.is_in(staying, hole), self.is_in(leaving, last));
                        if witnesses {
                            line(out, &[a, b, a, b, c, d])?;
                        } else {
                            line(out, &[a, b, c, d]).and_then(|()| line(out, &[a, b]))?;
                        }
                    }
                }
                line(out, &[!self.is_in(staying, last)])?;
            }
        }
        line(out, &[])
    }
}

//! A hash table from clause ids to slots, with open addressing.

use ratchet_kernel::step::Slot;

/// A slot that never holds a clause.
pub const UNKNOWN: Slot = Slot(u32::MAX);
/// No clause has the id 0.
const VACANT: Cell = Cell { id: 0, slot: UNKNOWN };
/// There are at least so many cells for each id, so that nearly every probe hits at once.
const SPARSENESS: usize = 3;
/// 2^64 over the golden ratio. Multiplying by it spreads consecutive ids evenly.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
/// So many consecutive ids share a block of cells, since hints are often neighbours.
const BLOCK: u64 = 256;
/// A probe moves on by `STRIDE`, out of a block that may be full. The inverse is modulo 2^64.
const STRIDE: usize = 0x9E37_79B9_7F4A_7C15;
const INVERSE_OF_STRIDE: usize = 0xF1DE_83E1_9937_733D;
const _: () = assert!(STRIDE.wrapping_mul(INVERSE_OF_STRIDE) == 1);

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Cell {
    id: u64,
    slot: Slot,
}

pub struct IdMap {
    /// Their number is a power of two.
    cells: Vec<Cell>,
    used: usize,
}

impl Default for IdMap {
    fn default() -> IdMap {
        IdMap { cells: vec![VACANT; 1 << 10], used: 0 }
    }
}

impl IdMap {
    #[inline]
    pub fn get(&self, id: u64) -> Slot {
        self.cells[self.position(id)].slot
    }

    /// Returns the slot that the id had.
    pub fn insert(&mut self, id: u64, slot: Slot) -> Slot {
        if self.used * SPARSENESS >= self.cells.len() {
            self.grow();
        }
        let at = self.position(id);
        let old = std::mem::replace(&mut self.cells[at], Cell { id, slot });
        self.used += usize::from(old.id == VACANT.id);
        old.slot
    }

    /// Removes the id, if it has this slot.
    pub fn remove(&mut self, id: u64, slot: Slot) {
        let mut hole = self.position(id);
        if { self.cells[hole].slot } != slot {
            return;
        }
        self.used -= 1;
        // Each later cell of the run moves into the hole, unless that would put it before its home.
        let mut at = self.next(hole);
        while self.cells[at].id != VACANT.id {
            if self.probes(self.home(self.cells[at].id), at) >= self.probes(hole, at) {
                self.cells[hole] = self.cells[at];
                hole = at;
            }
            at = self.next(at);
        }
        self.cells[hole] = VACANT;
    }

    /// The cell with this id, or the vacant one where it would go.
    #[inline]
    fn position(&self, id: u64) -> usize {
        let mut at = self.home(id);
        while self.cells[at].id != id && self.cells[at].id != VACANT.id {
            at = self.next(at);
        }
        at
    }

    #[inline]
    fn home(&self, id: u64) -> usize {
        let unused_bits = u64::BITS - self.cells.len().trailing_zeros();
        let block = (id / BLOCK).wrapping_mul(SPREAD) >> unused_bits;
        usize::try_from(block ^ (id % BLOCK)).unwrap_or(0)
    }

    fn next(&self, at: usize) -> usize {
        at.wrapping_add(STRIDE) & (self.cells.len() - 1)
    }

    /// How many probes lead from one cell to another.
    fn probes(&self, from: usize, to: usize) -> usize {
        to.wrapping_sub(from).wrapping_mul(INVERSE_OF_STRIDE) & (self.cells.len() - 1)
    }

    fn grow(&mut self) {
        let larger = vec![VACANT; 2 * self.cells.len()];
        for cell in std::mem::replace(&mut self.cells, larger) {
            if cell.id != VACANT.id {
                let at = self.position(cell.id);
                self.cells[at] = cell;
            }
        }
    }
}

//! A table with an entry for every literal of a proof, indexed without a bounds check.

use crate::base::types::Lit;
use crate::proof::Proof;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Not};

/// Index it only with the proof's own literals, their negations and the two constants.
pub struct LitTable<T>(Vec<T>);

impl<T: Clone> LitTable<T> {
    pub fn new(proof: &Proof, value: T) -> LitTable<T> {
        LitTable::sized(proof.literal_count(), value)
    }

    /// For an owner with literals of its own, who checks each as it comes in or grows the table.
    pub fn sized(literals: usize, value: T) -> LitTable<T> {
        LitTable(vec![value; literals])
    }

    /// Makes room for the literals below `literals`, which is even.
    pub fn grow(&mut self, literals: usize, value: T) {
        debug_assert!(literals >= self.0.len() && literals.is_multiple_of(2));
        self.0.resize(literals, value);
    }
}

impl<T> LitTable<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The table as a value that can stay in a register.
    #[inline(always)]
    pub fn view(&mut self) -> View<'_, T> {
        View(&mut self.0)
    }
}

pub struct View<'a, T>(&'a mut [T]);

impl<T> View<'_, T> {
    #[inline(always)]
    pub fn prefetch(&self, lit: Lit) {
        crate::base::prefetch::prefetch(self.0, lit.index());
    }
}

/// A literal's place in a table of `T`, in bytes, which saves the lane engine's inner loop a shift
/// on every access.
pub struct Cell<T>(u32, PhantomData<T>);

impl<T> Clone for Cell<T> {
    fn clone(&self) -> Cell<T> {
        *self
    }
}

impl<T> Copy for Cell<T> {}

impl<T> Cell<T> {
    const STRIDE: u32 = {
        assert!(size_of::<T>().is_power_of_two());
        size_of::<T>() as u32
    };
    /// The most literals that cells can tell apart.
    pub const LIMIT: usize = (u32::MAX / Self::STRIDE) as usize;

    #[inline(always)]
    pub fn of(lit: Lit) -> Cell<T> {
        Cell(lit.0.wrapping_mul(Self::STRIDE), PhantomData)
    }

    #[inline(always)]
    pub fn lit(self) -> Lit {
        Lit(self.0 / Self::STRIDE)
    }
}

impl<T> Not for Cell<T> {
    type Output = Cell<T>;

    #[inline(always)]
    fn not(self) -> Cell<T> {
        Cell(self.0 ^ Self::STRIDE, PhantomData)
    }
}

impl<T> Index<Cell<T>> for View<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, cell: Cell<T>) -> &T {
        debug_assert!(cell.lit().index() < self.0.len());
        // SAFETY: a cell is a multiple of the stride, and no larger than its literal's offset,
        // which is in bounds as for `Index<Lit>`.
        unsafe { &*self.0.as_ptr().byte_add(cell.0 as usize) }
    }
}

impl<T> IndexMut<Cell<T>> for View<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, cell: Cell<T>) -> &mut T {
        debug_assert!(cell.lit().index() < self.0.len());
        // SAFETY: as for `index`.
        unsafe { &mut *self.0.as_mut_ptr().byte_add(cell.0 as usize) }
    }
}

macro_rules! unchecked {
    ($table:ty) => {
        impl<T> Index<Lit> for $table {
            type Output = T;

            #[inline(always)]
            fn index(&self, lit: Lit) -> &T {
                debug_assert!(lit.index() < self.0.len());
                // SAFETY: the table has `literal_count` entries, an even number, and the proof's
                // builder raises that above every literal before it stores one. The owner of a
                // `sized` table vouches for its literals.
                unsafe { self.0.get_unchecked(lit.index()) }
            }
        }

        impl<T> IndexMut<Lit> for $table {
            #[inline(always)]
            fn index_mut(&mut self, lit: Lit) -> &mut T {
                debug_assert!(lit.index() < self.0.len());
                // SAFETY: as for `index`.
                unsafe { self.0.get_unchecked_mut(lit.index()) }
            }
        }
    };
}

unchecked!(LitTable<T>);
unchecked!(View<'_, T>);

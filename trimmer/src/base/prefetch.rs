//! Asks the processor for memory ahead of its use.

/// Starts to load the cache line of `table[at]`. Any index will do, in bounds or not.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn prefetch<T>(table: &[T], at: usize) {
    // SAFETY: every x86-64 has this instruction, and it neither reads nor faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(table.as_ptr().wrapping_add(at).cast());
    }
}

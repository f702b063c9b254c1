//! The system's allocator, with two changes: running out of memory is a clean exit, and large
//! blocks ask for huge pages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The global allocator of the program `ratchet`.
pub struct Allocator;

/// Random access to the clause tables misses the TLB far less in pages of this size.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

static THRIFTY: AtomicBool = AtomicBool::new(false);

/// Keeps glibc from moving large blocks into its heap, where freeing them gives nothing back.
pub fn tune() {
    // SAFETY: this only sets a parameter of the allocator.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as libc::c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HUGE_PAGE as libc::c_int);
    }
}

/// From now on, a little speed is given up for memory: no huge pages, and a smaller heap.
pub fn be_thrifty() {
    THRIFTY.store(true, Relaxed);
    // SAFETY: this only sets a parameter of the allocator.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 18);
    }
}

/// Returns the heap's free pages to the system.
pub fn give_back() {
    // SAFETY: this touches no block that is in use.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        crate::cli::console::out_of_memory();
    }
    #[cfg(target_os = "linux")]
    if size >= HUGE_PAGE && !THRIFTY.load(Relaxed) {
        // Whole pages around the block: advice on a part would split its mapping, and a split
        // mapping cannot grow in place.
        let before = block.addr() % 4096;
        // SAFETY: the advice changes no byte, and is harmless where it is refused.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: every call goes to `System` as it is, and its result comes back unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones that `System` asks for.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`. Large zeroed tables may stay mostly untouched: no huge pages.
        granted(unsafe { System.alloc_zeroed(layout) }, 0)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

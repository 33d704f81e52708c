//! The system's allocator on Linux, asked for huge pages.
//!
//! Touching fresh memory a small page at a time takes up to a sixth of a run.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

use rustix::mm::{Advice, madvise};

const HUGE_PAGE: usize = 2 << 20;

/// Blocks lie side by side, so those of this size fill huge pages between them.
const LARGE: usize = HUGE_PAGE / 4;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// Advises huge pages round a large block, and hands it on.
#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        let before = block.addr() % HUGE_PAGE;
        let length = (before + size).next_multiple_of(HUGE_PAGE);
        // SAFETY: this advice changes no contents and no permissions, whoever owns the range, and at worst fails.
        _ = unsafe { madvise(block.wrapping_sub(before).cast(), length, Advice::LinuxHugepage) };
    }
    block
}

// SAFETY: each call goes to `System` unchanged, under the same contract, and so does its result come back.
unsafe impl GlobalAlloc for HugePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Makes glibc reuse blocks of up to 31 MB, where it would unmap each on one thread while the others wait.
///
/// It takes the largest block that has been freed for that limit: see `M_MMAP_THRESHOLD` in mallopt(3).
pub fn keep_freed() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

//! The system's allocator, with a store of small freed blocks on each thread that compiles.
//!
//! Compiling makes and drops trees of small nodes, and glibc's allocator keeps only seven blocks of
//! a size at hand. mimalloc is as quick as this, but reserves far more address space than it uses,
//! which breaks runs under a limit on memory.

#![allow(clippy::missing_const_for_thread_local, reason = "it misses the `const` on MinGW")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Small blocks come in steps of this size, less the word that allocators put before each.
const STEP: usize = 16;
const HEADER: usize = 8;
const CLASSES: usize = 66;

/// The most that one thread keeps.
const MOST_BYTES: usize = 8 << 20;

struct Store {
    /// For each size, the block freed last. Each holds the address of the one before.
    blocks: [Cell<*mut u8>; CLASSES],
    bytes_left: Cell<usize>,
}

thread_local! {
    static STORE: Store = const {
        Store { blocks: [const { Cell::new(ptr::null_mut()) }; CLASSES], bytes_left: Cell::new(0) }
    };
}

pub(super) struct Recycling;

/// Lets this thread keep blocks. They are never given back, so it is for threads that last.
pub(super) fn start() {
    STORE.with(|store| store.bytes_left.set(MOST_BYTES));
}

/// The class of a small layout, and the layout of every block in it.
#[inline(always)]
fn class_of(layout: Layout) -> Option<(usize, Layout)> {
    let class = (layout.size() + HEADER).div_ceil(STEP);
    let block = Layout::from_size_align(class * STEP - HEADER, HEADER).ok()?;
    (class < CLASSES && layout.align() <= HEADER).then_some((class, block))
}

// SAFETY: every block comes from `System`, and goes back to it with the same layout. One that is in
// a store is large enough for an address, aligned for it, and used by nothing else.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some((class, layout)) = class_of(layout) else {
            return unsafe { System.alloc(layout) };
        };
        STORE.with(|Store { blocks, bytes_left }| {
            let block = blocks[class].get();
            if block.is_null() {
                return unsafe { System.alloc(layout) };
            }
            blocks[class].set(unsafe { block.cast::<*mut u8>().read() });
            bytes_left.set(bytes_left.get() + layout.size());
            block
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some((class, layout)) = class_of(layout) else {
            return unsafe { System.dealloc(block, layout) };
        };
        STORE.with(|Store { blocks, bytes_left }| {
            match bytes_left.get().checked_sub(layout.size()) {
                Some(left) => {
                    unsafe { block.cast::<*mut u8>().write(blocks[class].replace(block)) };
                    bytes_left.set(left);
                }
                None => unsafe { System.dealloc(block, layout) },
            }
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(class_of(layout).map_or(layout, |(_, block)| block)) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let Ok(wanted) = Layout::from_size_align(size, layout.align()) else {
            return ptr::null_mut();
        };
        match [layout, wanted].map(class_of) {
            [None, None] => unsafe { System.realloc(block, layout, size) },
            [old, new] if old == new => block,
            _ => unsafe {
                let moved = self.alloc(wanted);
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_freed_block_is_used_again_and_growing_keeps_the_bytes() {
        start();
        let freed = vec![1_u8; 30];
        let first = freed.as_ptr().addr();
        drop(freed);
        let mut bytes = Vec::<u8>::with_capacity(33);
        assert_eq!(bytes.as_ptr().addr(), first);
        for length in 0..3000_usize {
            bytes.reserve_exact(1);
            bytes.push(length as u8);
        }
        bytes.truncate(500);
        bytes.shrink_to_fit();
        assert!(bytes.iter().zip(0_usize..).all(|(byte, at)| *byte == at as u8));
        assert_eq!(vec![0_u8; 33], [0; 33]);
    }
}

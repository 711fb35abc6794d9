//! The allocator: mimalloc, with a count of the bytes in use.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Once;

use mimalloc::MiMalloc;

use super::exit::out_of_memory;
use crate::memory::Ceiling;

/// Each thread counts its own bytes, and adds them to the shared count once they have changed by
/// this much. So threads seldom contend for that count.
const STEP: isize = 256 << 10;

/// Blocks of at least this size come from the system's allocator, which can grow one without a copy
/// and returns it to the system when it is freed. mimalloc would keep every size that a doubling
/// vector has outgrown.
const LARGE: usize = 16 << 20;

pub struct Counting;

thread_local! {
    /// The bytes that this thread has yet to report. It starts at `STEP`, so that the very first
    /// allocation calls [`pass_on`], which configures mimalloc.
    static UNCOUNTED: Cell<isize> = const { Cell::new(STEP) };
}

/// Calls the allocator that is in charge of blocks of this size.
macro_rules! by_size {
    ($size:expr, $($call:tt)*) => {
        if $size < LARGE { MiMalloc.$($call)* } else { System.$($call)* }
    };
}

// SAFETY: every call goes with its arguments to an allocator that keeps the contract. The size of
// a block decides which one, and callers must give the same size when they free or resize it.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        add(layout.size());
        granted(unsafe { by_size!(layout.size(), alloc(layout)) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        add(layout.size());
        granted(unsafe { by_size!(layout.size(), alloc_zeroed(layout)) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        subtract(layout.size());
        unsafe { by_size!(layout.size(), dealloc(block, layout)) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        if (old.size() < LARGE) != (size < LARGE) {
            // SAFETY: the caller vouches for the new size, and both blocks hold the bytes copied.
            return unsafe {
                let new = self.alloc(Layout::from_size_align_unchecked(size, old.align()));
                new.copy_from_nonoverlapping(block, size.min(old.size()));
                self.dealloc(block, old);
                new
            };
        }
        match size.checked_sub(old.size()) {
            Some(more) => add(more),
            None => subtract(old.size() - size),
        }
        granted(unsafe { by_size!(size, realloc(block, old, size)) })
    }
}

#[inline]
fn add(bytes: usize) {
    let change = UNCOUNTED.get().saturating_add(bytes as isize);
    if change > STEP { pass_on(change) } else { UNCOUNTED.set(change) }
}

#[inline]
fn subtract(bytes: usize) {
    let change = UNCOUNTED.get() - bytes as isize;
    if change < -STEP { pass_on(change) } else { UNCOUNTED.set(change) }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
fn pass_on(change: isize) {
    // The runtime allocates before `main`, so this cannot wait until then.
    static START: Once = Once::new();
    START.call_once(|| {
        if Ceiling::bounds_address_space() {
            reserve_sparingly();
        }
    });
    UNCOUNTED.set(0);
    super::count::add(change as i64);
}

/// Left alone, mimalloc reserves 1 GiB at a time, and glibc 64 MiB for each thread.
fn reserve_sparingly() {
    /// `mi_option_arena_reserve` in `mimalloc.h`, in KiB. The bindings have no name for it.
    const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;
    // SAFETY: both calls only set an option, before there is a second thread.
    unsafe {
        libmimalloc_sys::mi_option_set(ARENA_RESERVE, 32 << 10);
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

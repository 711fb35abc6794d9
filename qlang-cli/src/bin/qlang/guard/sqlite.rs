//! Makes SQLite allocate as the rest of the program does, so that its memory counts too.

use std::alloc::{self, Layout};
use std::ffi::{c_int, c_void};

use rusqlite::ffi::{SQLITE_CONFIG_MALLOC, SQLITE_OK, sqlite3_config, sqlite3_mem_methods};

/// SQLite does not say how large a block is when it frees it, so each starts with its size.
type Header = u64;

/// Must come before any other use of SQLite, which would keep its own allocator.
pub fn share_allocator() {
    let methods = sqlite3_mem_methods {
        xMalloc: Some(allocate),
        xFree: Some(free),
        xRealloc: Some(resize),
        xSize: Some(size),
        xRoundup: Some(round_up),
        xInit: Some(start),
        xShutdown: None,
        pAppData: std::ptr::null_mut(),
    };
    // SAFETY: this option takes a pointer to such methods, and copies them.
    unsafe { sqlite3_config(SQLITE_CONFIG_MALLOC, &raw const methods) };
}

// SAFETY of all that follows: SQLite asks for positive sizes, and passes only live blocks that it
// got from here. The global allocator ends the process rather than return null.

unsafe extern "C" fn allocate(bytes: c_int) -> *mut c_void {
    unsafe { after_header(alloc::alloc(layout(bytes)), bytes) }
}

unsafe extern "C" fn free(block: *mut c_void) {
    unsafe { alloc::dealloc(header(block).cast(), layout(size(block))) }
}

unsafe extern "C" fn resize(block: *mut c_void, bytes: c_int) -> *mut c_void {
    unsafe {
        let start = alloc::realloc(header(block).cast(), layout(size(block)), layout(bytes).size());
        after_header(start, bytes)
    }
}

unsafe extern "C" fn size(block: *mut c_void) -> c_int {
    unsafe { header(block).read() as c_int }
}

extern "C" fn round_up(bytes: c_int) -> c_int {
    (bytes + 7) & !7
}

extern "C" fn start(_: *mut c_void) -> c_int {
    SQLITE_OK
}

fn layout(bytes: c_int) -> Layout {
    let size = size_of::<Header>() + bytes as usize;
    Layout::from_size_align(size, size_of::<Header>()).expect("SQLite asks for less than 2 GiB")
}

fn header(block: *mut c_void) -> *mut Header {
    block.cast::<Header>().wrapping_sub(1)
}

unsafe fn after_header(start: *mut u8, bytes: c_int) -> *mut c_void {
    let header = start.cast::<Header>();
    unsafe { header.write(bytes as Header) };
    header.wrapping_add(1).cast()
}

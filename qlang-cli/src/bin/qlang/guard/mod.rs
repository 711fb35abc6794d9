//! Holds the whole process to its memory budget, so that the system never has to.
//!
//! There are three lines of defence.
//! 1. An engine gets what the loaded model has left of the limit. It stops by its own estimate, at
//!    the same point in every run, and the command reports what is known.
//! 2. The allocator counts what is really in use. If that is far more than the limit, it cancels
//!    the engine, and the command still reports what is known.
//! 3. If an allocation cannot be granted at all, the process ends with words that were prepared in
//!    advance. A load that is too large ends in this way too, since nothing is known yet.

#[allow(unsafe_code)]
mod allocator;
mod count;
#[allow(unsafe_code)]
mod exit;
#[cfg(feature = "sqlite")]
#[allow(unsafe_code)]
mod sqlite;

use std::io;

pub use self::count::{Guard, budget, has_cancelled};
pub use self::exit::{LastWords, note_document};
use crate::memory::Budget;

#[global_allocator]
static ALLOCATOR: allocator::Counting = allocator::Counting;

pub fn install(budget: Budget, last_words: LastWords) {
    exit::prepare(last_words);
    #[cfg(feature = "sqlite")]
    sqlite::share_allocator();
    count::set_budget(budget);
}

/// Runs `work` on a thread with the stack of the budget, which may be less than the library would
/// take by itself.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    let size = budget().stack;
    qlang::with_stack(size, || {
        #[cfg(unix)]
        if size < qlang_compiler::limits::STACK_BYTES {
            exit::when_stack_runs_out(size);
        }
        work()
    })
}

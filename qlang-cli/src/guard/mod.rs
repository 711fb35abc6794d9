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
#[allow(unsafe_code)]
mod exit;
#[allow(unsafe_code)]
mod sqlite;

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Mutex, OnceLock, PoisonError};

use rewrite_core::Monitor;

pub use self::exit::{LastWords, note_document};
use crate::memory::{Budget, MIB};

#[global_allocator]
static ALLOCATOR: allocator::Counting = allocator::Counting;

/// What the program needs for itself, and is not charged to the limit.
const OWN_BYTES: u64 = 16 * MIB;
/// The garbage and the tables that even a small engine gathers.
const SPARE_BYTES_PER_ENGINE: u64 = 8 * MIB;

static BUDGET: OnceLock<Budget> = OnceLock::new();
static IN_USE: AtomicI64 = AtomicI64::new(0);
static HAS_ENGINE: AtomicBool = AtomicBool::new(false);
/// The monitor of the engine that was made last, until it is cancelled from here.
static ENGINE: Mutex<Option<Monitor>> = Mutex::new(None);
static HAS_CANCELLED: AtomicBool = AtomicBool::new(false);

pub fn install(budget: Budget, last_words: LastWords) {
    exit::prepare(last_words);
    sqlite::share_allocator();
    BUDGET.get_or_init(|| budget);
}

pub fn budget() -> Budget {
    *BUDGET.get().expect("the guard is installed before any work")
}

/// Runs `work` on a thread with the stack of the budget.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    let size = budget().stack;
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, || {
            #[cfg(unix)]
            if size < qlang_compiler::limits::STACK_BYTES {
                exit::when_stack_runs_out(size);
            }
            work()
        })?;
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The memory limit for a new engine, which is cancelled through `monitor` if it takes far more.
pub fn admit_engine(monitor: &Monitor) -> u64 {
    *ENGINE.lock().unwrap_or_else(PoisonError::into_inner) = Some(monitor.clone());
    HAS_CANCELLED.store(false, Relaxed);
    HAS_ENGINE.store(true, Relaxed);
    let loaded = in_use().saturating_sub(OWN_BYTES);
    // The count lags a little behind, and that must not move the point where a search stops.
    budget().limit.saturating_sub(loaded - loaded % (4 * MIB))
}

/// How many threads there is room for, each with a copy of the engine as it is now.
pub fn most_threads() -> usize {
    let copies = budget().limit / (in_use() + SPARE_BYTES_PER_ENGINE);
    budget().threads.min(usize::try_from(copies).unwrap_or(usize::MAX)).max(1)
}

/// Whether the engine was cancelled for lack of memory, and not by Ctrl-C.
pub fn has_cancelled() -> bool {
    HAS_CANCELLED.load(Relaxed)
}

fn in_use() -> u64 {
    IN_USE.load(Relaxed).max(0) as u64
}

/// Takes note of bytes that are about to be allocated, or were freed. It must not allocate.
fn count(change: i64) {
    let in_use = IN_USE.fetch_add(change, Relaxed).saturating_add(change).max(0) as u64;
    let Some(Budget { limit, heap, .. }) = BUDGET.get().filter(|_| change > 0) else { return };
    let limits = |times: u64| limit.saturating_add(OWN_BYTES).saturating_mul(times);
    // Stacks, and freed memory that the allocator keeps, are not in the count.
    let resident = if in_use > heap / 4 { resident().unwrap_or(0) + change as u64 } else { 0 };
    let taken = in_use.max(resident);
    if in_use > limits(if HAS_ENGINE.load(Relaxed) { 3 } else { 1 }) || taken > *heap {
        exit::out_of_memory();
    }
    if (in_use > limits(2) || taken > heap / 4 * 3)
        && let Ok(mut engine) = ENGINE.try_lock()
        && let Some(monitor) = engine.take()
    {
        HAS_CANCELLED.store(true, Relaxed);
        monitor.cancel();
        // Dropping the last handle would call the allocator from within itself.
        std::mem::forget(monitor);
    }
}

/// The physical memory that the process holds, apart from files. Only Linux tells.
fn resident() -> Option<u64> {
    let mut buffer = [0; 128];
    let length = File::open("/proc/self/statm").ok()?.read(&mut buffer).ok()?;
    let mut pages = str::from_utf8(&buffer[..length]).ok()?.split(' ').map(str::parse::<u64>);
    let (all, of_files) = (pages.nth(1)?.ok()?, pages.next()?.ok()?);
    Some(all.saturating_sub(of_files) * page_size())
}

fn page_size() -> u64 {
    #[cfg(unix)]
    return rustix::param::page_size() as u64;
    #[cfg(not(unix))]
    4096
}

//! The bytes in use, and what follows when they are too many.

use std::fs::File;
use std::io::Read;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Mutex, OnceLock, PoisonError};

use qlang::{MemoryBudget, Monitor};

use super::exit;
use crate::memory::{Budget, MIB};

/// What the program needs for itself, and is not charged to the limit.
const OWN_BYTES: u64 = 16 * MIB;
/// What each thread's copy of the engine is assumed to gather in garbage and tables, however small
/// the model.
const SPARE_BYTES_PER_ENGINE: u64 = 8 * MIB;

static BUDGET: OnceLock<Budget> = OnceLock::new();
static IN_USE: AtomicI64 = AtomicI64::new(0);
static HAS_ENGINE: AtomicBool = AtomicBool::new(false);
/// The monitor of the latest engine. It is taken out when [`add`] cancels it.
static ENGINE: Mutex<Option<Monitor>> = Mutex::new(None);
static HAS_CANCELLED: AtomicBool = AtomicBool::new(false);

/// Tells the library how much of the budget the model and its data have left.
pub struct Guard;

impl MemoryBudget for Guard {
    fn grant(&self, monitor: &Monitor) -> u64 {
        *ENGINE.lock().unwrap_or_else(PoisonError::into_inner) = Some(monitor.clone());
        HAS_CANCELLED.store(false, Relaxed);
        HAS_ENGINE.store(true, Relaxed);
        let loaded = in_use().saturating_sub(OWN_BYTES);
        // Threads report to `IN_USE` in steps, so it wavers from run to run. Rounding keeps that from
        // moving the point where a search stops.
        budget().limit.saturating_sub(loaded - loaded % (4 * MIB))
    }

    fn most_threads(&self) -> usize {
        let copies = budget().limit / (in_use() + SPARE_BYTES_PER_ENGINE);
        budget().threads.min(usize::try_from(copies).unwrap_or(usize::MAX))
    }
}

pub fn set_budget(budget: Budget) {
    BUDGET.get_or_init(|| budget);
}

pub fn budget() -> Budget {
    *BUDGET.get().expect("the guard is installed before any work")
}

/// Whether the engine was cancelled for lack of memory, and not by Ctrl-C.
pub fn has_cancelled() -> bool {
    HAS_CANCELLED.load(Relaxed)
}

fn in_use() -> u64 {
    IN_USE.load(Relaxed).max(0) as u64
}

/// Takes note of bytes that are about to be allocated, or were freed. It must not allocate.
pub fn add(change: i64) {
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

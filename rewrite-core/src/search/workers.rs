//! Several threads on one search. Each takes the next batch of the level and expands it, and
//! whoever hands in the batch that the coordinator waits for enters it.

use super::batch::Batch;
use super::coordinator::{Coordinator, Progress};
use super::expander::Expander;
use crate::{Engine, Monitor};
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Large enough to make locking cheap, small enough that few states are tested twice.
const LARGEST_BATCH: usize = 64;
/// How far the threads may get ahead of a slow batch.
const WAITING_BATCHES_PER_THREAD: usize = 16;
const CANCELLATION_DELAY: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

struct Pool<'l, 'a> {
    scheduler: Mutex<Scheduler<'l, 'a>>,
    has_work: Condvar,
    has_ended: Condvar,
    /// Cancels the workers when the search ends. It is not the caller's monitor, which must stay
    /// uncancelled.
    monitor: Monitor,
    threads: usize,
}

struct Scheduler<'l, 'a> {
    coordinator: &'l mut Coordinator<'a>,
    /// The first state that no thread has taken.
    next: usize,
    /// Expanded batches that wait for earlier ones, by their first state.
    waiting: BTreeMap<usize, Batch>,
    spare: Vec<Batch>,
    idle: usize,
    outcome: Option<Progress>,
}

/// Ends the pool's work when a thread leaves it, even by a panic.
struct ExitGuard<'t, 'l, 'a>(&'t Pool<'l, 'a>);

/// Works until the search ends or a batch meets an error. The caller then expands that batch's
/// states again itself, because the error may not be real: the thread had only a share of the
/// memory, and may have run a test whose goal an earlier batch has reached.
pub(super) fn run(
    engine: &Engine,
    expander: &Expander,
    coordinator: &mut Coordinator,
    threads: usize,
) -> Progress {
    let (next, (waiting, spare)) = (coordinator.expanded, Default::default());
    let scheduler =
        Mutex::new(Scheduler { coordinator, next, waiting, spare, idle: 0, outcome: None });
    let (has_work, has_ended, monitor) = Default::default();
    let pool = Pool { scheduler, has_work, has_ended, monitor, threads };
    std::thread::scope(|scope| {
        let guard = ExitGuard(&pool);
        for _ in 0..threads {
            let (pool, engine, expander) = (&pool, engine.fork(), expander.clone());
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            if thread.spawn_scoped(scope, move || pool.work(engine, expander)).is_err() {
                return drop(guard);
            }
        }
        let mut scheduler = pool.lock();
        while scheduler.outcome.is_none() && !engine.machine.monitor.is_cancelled() {
            let waited = pool.has_ended.wait_timeout(scheduler, CANCELLATION_DELAY);
            scheduler = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
    });
    pool.lock().outcome.take().unwrap_or(Ok(None))
}

impl<'l, 'a> Pool<'l, 'a> {
    fn work(&self, mut engine: Engine, mut expander: Expander) {
        let (_guard, mut limits) = (ExitGuard(self), engine.limits());
        let memory = limits.memory;
        engine.set_monitor(self.monitor.clone());
        engine.machine.outside_bytes = 0;
        let mut scheduler = self.lock();
        while scheduler.outcome.is_none() {
            let Some((first, mut batch)) = scheduler.take(self.threads) else {
                scheduler.idle += 1;
                scheduler = self.has_work.wait(scheduler).unwrap_or_else(PoisonError::into_inner);
                scheduler.idle -= 1;
                continue;
            };
            if scheduler.idle > 0 && scheduler.next < scheduler.coordinator.level.end {
                self.has_work.notify_one();
            }
            limits.memory = memory.saturating_sub(scheduler.bytes() as u64) / self.threads as u64;
            drop(scheduler);
            engine.set_limits(limits);
            expander.expand(&mut engine, &mut batch);
            scheduler = self.lock();
            scheduler.hand_in(first, batch);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Scheduler<'l, 'a>> {
        self.scheduler.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Scheduler<'_, '_> {
    /// Batches shrink towards the end of a level, so that the threads finish it together.
    fn take(&mut self, threads: usize) -> Option<(usize, Batch)> {
        let (first, left) = (self.next, self.coordinator.level.end - self.next);
        if left == 0 || self.waiting.len() >= WAITING_BATCHES_PER_THREAD * threads {
            return None;
        }
        self.next += (left / (2 * threads)).clamp(1, LARGEST_BATCH);
        let mut batch = self.spare.pop().unwrap_or_default();
        self.coordinator.assign(first..self.next, &mut batch);
        Some((first, batch))
    }

    fn hand_in(&mut self, first: usize, batch: Batch) {
        self.waiting.insert(first, batch);
        while self.outcome.is_none()
            && let Some(batch) = self.waiting.remove(&self.coordinator.expanded)
        {
            self.outcome = match batch.fault {
                Some(_) => Some(Ok(None)),
                None => self.coordinator.enter(&batch).transpose().map(|stop| stop.map(Some)),
            };
            self.spare.push(batch);
        }
    }

    fn bytes(&self) -> usize {
        self.coordinator.bytes() + self.waiting.values().map(Batch::bytes).sum::<usize>()
    }
}

impl Drop for ExitGuard<'_, '_, '_> {
    fn drop(&mut self) {
        self.0.lock().outcome.get_or_insert(Ok(None));
        self.0.monitor.cancel();
        self.0.has_work.notify_all();
        self.0.has_ended.notify_all();
    }
}

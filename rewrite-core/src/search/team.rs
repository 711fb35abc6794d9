//! Several threads on one search. Each takes the next batch of the level and expands it, and
//! whoever hands in the batch that the ledger waits for enters it.

use super::batch::Batch;
use super::expander::Expander;
use super::ledger::{Ledger, Progress};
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

struct Team<'l, 'a> {
    desk: Mutex<Desk<'l, 'a>>,
    has_work: Condvar,
    has_ended: Condvar,
    /// Not the caller's, so that work which turns out to be needless can be cancelled.
    monitor: Monitor,
    threads: usize,
}

struct Desk<'l, 'a> {
    ledger: &'l mut Ledger<'a>,
    /// The first state that no thread has taken.
    next: usize,
    /// Expanded batches that wait for earlier ones, by their first state.
    waiting: BTreeMap<usize, Batch>,
    spare: Vec<Batch>,
    idle: usize,
    outcome: Option<Progress>,
}

/// Ends the team's work when a thread leaves it, even by a panic.
struct Member<'t, 'l, 'a>(&'t Team<'l, 'a>);

/// Searches until the search ends or a batch meets an error. That batch is left to the caller:
/// its thread had only a share of the memory, and may have run a test that is no longer needed.
pub(super) fn run(
    engine: &Engine,
    expander: &Expander,
    ledger: &mut Ledger,
    threads: usize,
) -> Progress {
    let (next, (waiting, spare)) = (ledger.expanded, Default::default());
    let desk = Mutex::new(Desk { ledger, next, waiting, spare, idle: 0, outcome: None });
    let (has_work, has_ended, monitor) = Default::default();
    let team = Team { desk, has_work, has_ended, monitor, threads };
    std::thread::scope(|scope| {
        let member = Member(&team);
        for _ in 0..threads {
            let (team, engine, expander) = (&team, engine.fork(), expander.clone());
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            if thread.spawn_scoped(scope, move || team.work(engine, expander)).is_err() {
                return drop(member);
            }
        }
        let mut desk = team.lock();
        while desk.outcome.is_none() && !engine.machine.monitor.is_cancelled() {
            let waited = team.has_ended.wait_timeout(desk, CANCELLATION_DELAY);
            desk = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
    });
    team.lock().outcome.take().unwrap_or(Ok(None))
}

impl<'l, 'a> Team<'l, 'a> {
    fn work(&self, mut engine: Engine, mut expander: Expander) {
        let (_member, mut limits) = (Member(self), engine.limits());
        let memory = limits.memory;
        engine.set_monitor(self.monitor.clone());
        engine.machine.outside_bytes = 0;
        let mut desk = self.lock();
        while desk.outcome.is_none() {
            let Some((first, mut batch)) = desk.take(self.threads) else {
                desk.idle += 1;
                desk = self.has_work.wait(desk).unwrap_or_else(PoisonError::into_inner);
                desk.idle -= 1;
                continue;
            };
            if desk.idle > 0 && desk.next < desk.ledger.level.end {
                self.has_work.notify_one();
            }
            limits.memory = memory.saturating_sub(desk.bytes() as u64) / self.threads as u64;
            drop(desk);
            engine.set_limits(limits);
            expander.expand(&mut engine, &mut batch);
            desk = self.lock();
            desk.hand_in(first, batch);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Desk<'l, 'a>> {
        self.desk.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Desk<'_, '_> {
    /// Batches shrink towards the end of a level, so that the threads finish it together.
    fn take(&mut self, threads: usize) -> Option<(usize, Batch)> {
        let (first, left) = (self.next, self.ledger.level.end - self.next);
        if left == 0 || self.waiting.len() >= WAITING_BATCHES_PER_THREAD * threads {
            return None;
        }
        self.next += (left / (2 * threads)).clamp(1, LARGEST_BATCH);
        let mut batch = self.spare.pop().unwrap_or_default();
        self.ledger.assign(first..self.next, &mut batch);
        Some((first, batch))
    }

    fn hand_in(&mut self, first: usize, batch: Batch) {
        self.waiting.insert(first, batch);
        while self.outcome.is_none()
            && let Some(batch) = self.waiting.remove(&self.ledger.expanded)
        {
            self.outcome = match batch.fault {
                Some(_) => Some(Ok(None)),
                None => self.ledger.enter(&batch).transpose().map(|stop| stop.map(Some)),
            };
            self.spare.push(batch);
        }
    }

    fn bytes(&self) -> usize {
        self.ledger.bytes() + self.waiting.values().map(Batch::bytes).sum::<usize>()
    }
}

impl Drop for Member<'_, '_, '_> {
    fn drop(&mut self) {
        self.0.lock().outcome.get_or_insert(Ok(None));
        self.0.monitor.cancel();
        self.0.has_work.notify_all();
        self.0.has_ended.notify_all();
    }
}

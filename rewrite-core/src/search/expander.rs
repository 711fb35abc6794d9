//! Finds and tests successors. It changes nothing that another thread can see.

use super::batch::{Batch, Fault, Target};
use super::{Search, States, WatchKind};
use crate::machine::Until;
use crate::store::{Id, Store};
use crate::symmetry::Canonizer;
use crate::{Engine, Error, Limit, Monitor, Term};
use std::ops::ControlFlow;
use std::sync::{RwLock, RwLockReadGuard};

pub(super) struct Expander<'a> {
    search: &'a Search<'a>,
    states: &'a RwLock<States>,
    canonizer: Option<Canonizer>,
    monitor: Monitor,
    buffer: Vec<u8>,
    /// The latest candidates as they were built, which saves decoding them for their tests.
    untested: Vec<Term>,
}

impl<'a> Expander<'a> {
    pub fn new(
        search: &'a Search<'a>,
        states: &'a RwLock<States>,
        canonizer: Option<Canonizer>,
        monitor: Monitor,
    ) -> Self {
        Expander { search, states, canonizer, monitor, buffer: Vec::new(), untested: Vec::new() }
    }

    /// An expander for another thread, which obeys another monitor.
    pub fn fork(&self, monitor: Monitor) -> Self {
        Expander::new(self.search, self.states, self.canonizer.clone(), monitor)
    }

    /// Makes the first state the batch's only candidate.
    pub fn start(
        &mut self,
        engine: &mut Engine,
        start: &Term,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        let (start, store) = (engine.id(start)?, &mut engine.machine.store);
        self.classify(store, start, batch)?;
        engine.machine.check_size()?;
        batch.fault = self.test(engine, batch).err();
        Ok(())
    }

    pub fn expand(&mut self, engine: &mut Engine, batch: &mut Batch) {
        let outcome = (0..batch.parents.len()).try_for_each(|parent| {
            let found = self.find_steps(engine, parent, batch);
            found.map_err(|error| Fault { error, candidate: None })?;
            batch.step_ends.push(batch.steps.len());
            self.test(engine, batch)
        });
        self.untested.clear();
        batch.fault = outcome.err();
    }

    fn find_steps(
        &mut self,
        engine: &mut Engine,
        parent: usize,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        let until = self.search.states.map_or(Until::OneStep, Until::Operator);
        let room = engine.limits().memory;
        let start = engine.machine.store.decode(batch.parents.get(parent));
        let mut outcome = Ok(());
        engine.machine.explore(&mut engine.program, start, until, |store, successor, rule| {
            outcome = self.classify(store, successor, batch).and_then(|target| {
                batch.steps.extend(rule.map(|rule| (rule, target)));
                if batch.bytes() as u64 <= room { Ok(()) } else { Err(Limit::Memory(room).into()) }
            });
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome
    }

    /// Looks a state up, and makes it a candidate if it is unknown.
    fn classify(
        &mut self,
        store: &mut Store,
        state: Id,
        batch: &mut Batch,
    ) -> Result<Target, Error> {
        self.buffer.clear();
        match &mut self.canonizer {
            Some(canonizer) => canonizer.write(store, state, &self.monitor, &mut self.buffer)?,
            None => store.encode(state, &mut self.buffer),
        }
        if let Some(candidate) = batch.candidates.find(&self.buffer) {
            return Ok(Target::Candidate(candidate as u32));
        }
        if let Some(known) = read(self.states).find(&self.buffer) {
            return Ok(Target::Known(known as u32));
        }
        let candidate = batch.candidates.push(&self.buffer);
        if self.canonizer.is_some() {
            self.buffer.clear();
            store.encode(state, &mut self.buffer);
            batch.representatives.push(&self.buffer);
        }
        if !batch.watches.is_empty() {
            let state = store.intern(state);
            self.untested.push(Term(store.root(state)));
        }
        Ok(Target::Candidate(candidate as u32))
    }

    /// Tests the latest candidates. A watch that needs one witness is dropped when it has it.
    fn test(&mut self, engine: &mut Engine, batch: &mut Batch) -> Result<(), Fault> {
        let first = batch.candidates.len() - self.untested.len();
        for (candidate, state) in (first..).zip(self.untested.drain(..)) {
            let mut next = 0;
            while let Some(&number) = batch.watches.get(next) {
                let (watch, fault) = (&self.search.watches[number], |error| Fault {
                    error,
                    candidate: Some(candidate),
                });
                let passes = (watch.test)(engine, &state).map_err(fault)?;
                batch.passed.extend(passes.then_some((candidate, number)));
                if passes && watch.kind != WatchKind::StaysReachable {
                    batch.watches.remove(next);
                } else {
                    next += 1;
                }
            }
        }
        Ok(())
    }
}

/// A lock is poisoned only by a panic, which is already on its way to the caller.
pub(super) fn read(states: &RwLock<States>) -> RwLockReadGuard<'_, States> {
    states.read().unwrap_or_else(std::sync::PoisonError::into_inner)
}

//! Finds and tests successors. It changes nothing that another thread can see.

use super::batch::{Batch, Fault, Standing, Target};
use super::{Search, Test, Watch, WatchKind};
use crate::{Edge, Engine, Error, Limit, State, StateSpace, Term, Visited};
use std::sync::{RwLock, RwLockReadGuard};

#[derive(Clone)]
pub(super) struct Expander<'a> {
    search: &'a Search<'a>,
    visited: &'a RwLock<Visited>,
    space: StateSpace,
    /// The latest candidates as they were built, which saves decoding them for their tests.
    untested: Vec<Term>,
}

impl<'a> Expander<'a> {
    pub fn new(search: &'a Search<'a>, visited: &'a RwLock<Visited>, space: StateSpace) -> Self {
        Expander { search, visited, space, untested: Vec::new() }
    }

    /// Makes the distinct starts the batch's candidates, and tests them.
    pub fn start<'t>(
        &mut self,
        engine: &mut Engine,
        starts: impl Iterator<Item = &'t Term>,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        for (state, start) in starts.enumerate() {
            batch.candidates.push(read(self.visited).key(state));
            if self.search.symmetry.is_some() {
                batch.representatives.push(engine.encode(start)?.as_bytes());
            }
            self.untested.push(start.clone());
        }
        batch.fault = self.test(engine, batch).err();
        Ok(())
    }

    pub fn expand(&mut self, engine: &mut Engine, batch: &mut Batch) {
        let outcome = (0..batch.parents.len()).try_for_each(|parent| {
            let standing = self.expand_one(engine, parent, batch);
            let standing = standing.map_err(|error| Fault { error, candidate: None })?;
            batch.step_ends.push((batch.steps.len(), standing));
            self.test(engine, batch)
        });
        self.untested.clear();
        batch.fault = outcome.err();
    }

    fn expand_one(
        &mut self,
        engine: &mut Engine,
        parent: usize,
        batch: &mut Batch,
    ) -> Result<Standing, Error> {
        if self.finds(false, &self.search.constraints, engine, batch.parents.get(parent))? {
            return Ok(Standing::Outside);
        }
        let (candidates, steps) = (batch.candidates.len(), batch.steps.len());
        engine.repeatably(|engine| {
            batch.restart_parent(candidates);
            self.find_steps(engine, parent, batch)
        })?;
        Ok(if batch.steps.len() > steps {
            Standing::HasSuccessors
        } else if self.finds(true, &self.search.ends, engine, batch.parents.get(parent))? {
            Standing::End
        } else {
            Standing::Deadlock
        })
    }

    /// Whether one of the tests gives this result on a state.
    #[inline]
    fn finds(
        &self,
        result: bool,
        tests: &[Test],
        engine: &mut Engine,
        state: &[u8],
    ) -> Result<bool, Error> {
        for test in tests {
            let run = |engine: &mut Engine| {
                engine.decode(&State::from_bytes(state)).and_then(|term| test(engine, &term))
            };
            if self.run(engine, run)? == result {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Without `Search::threads`, a test may rely on getting the caller's own engine.
    fn run(
        &self,
        engine: &mut Engine,
        test: impl Fn(&mut Engine) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        match self.search.threads {
            Some(_) => engine.repeatably(test),
            None => test(engine),
        }
    }

    fn find_steps(
        &mut self,
        engine: &mut Engine,
        parent: usize,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        let Expander { search, visited, space, untested } = self;
        untested.clear();
        let room = engine.limits().memory;
        let mut edges = space.edges(engine, &State::from_bytes(batch.parents.get(parent)));
        while let Some(mut edge) = edges.next_edge()? {
            let target = match look_up(&edge, batch, visited) {
                Some(target) => target,
                None => {
                    if search.symmetry.is_some() {
                        batch.representatives.push(edge.state()?.as_bytes());
                    }
                    if !batch.watches.is_empty() {
                        untested.push(edge.term()?);
                    }
                    Target::Candidate(batch.candidates.push(edge.key()) as u32)
                }
            };
            batch.steps.push((edge.rule(), target));
            if batch.bytes() as u64 > room {
                return Err(Limit::Memory(room).into());
            }
        }
        Ok(())
    }

    /// Tests the latest candidates. A watch that needs one witness is dropped when it has it.
    fn test(&mut self, engine: &mut Engine, batch: &mut Batch) -> Result<(), Fault> {
        let first = batch.candidates.len() - self.untested.len();
        for (candidate, term) in (first..).zip(&self.untested) {
            let mut next = 0;
            while let Some(&number) = batch.watches.get(next) {
                let watch = &self.search.watches[number];
                let test = |engine: &mut Engine| passes(watch, engine, term, batch, candidate);
                let passes = self.run(engine, test);
                let passes = passes.map_err(|error| Fault { error, candidate: Some(candidate) })?;
                batch.passed.extend(passes.then_some((candidate, number)));
                if passes && watch.kind != WatchKind::StaysReachable {
                    batch.watches.remove(next);
                } else {
                    next += 1;
                }
            }
        }
        self.untested.clear();
        Ok(())
    }
}

#[inline]
fn look_up(edge: &Edge, batch: &Batch, visited: &RwLock<Visited>) -> Option<Target> {
    let candidate = batch.candidates.find(edge.key()).map(|at| Target::Candidate(at as u32));
    candidate.or_else(|| read(visited).find(edge.key()).map(|state| Target::Known(state as u32)))
}

/// `term` is the candidate, but perhaps that of another engine.
fn passes(
    watch: &Watch,
    engine: &mut Engine,
    term: &Term,
    batch: &Batch,
    candidate: usize,
) -> Result<bool, Error> {
    if engine.id(term).is_ok() {
        return (watch.test)(engine, term);
    }
    let term = engine.decode(&batch.candidate(candidate))?;
    (watch.test)(engine, &term)
}

/// A lock is poisoned only by a panic, which is already on its way to the caller.
pub(super) fn read(visited: &RwLock<Visited>) -> RwLockReadGuard<'_, Visited> {
    visited.read().unwrap_or_else(std::sync::PoisonError::into_inner)
}

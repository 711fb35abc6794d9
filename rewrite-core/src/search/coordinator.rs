//! Merges the results of batches into the visited set, in order. This is the only place where a
//! search numbers a state or decides to stop.

use super::batch::{Batch, Fault, Standing, Target};
use super::expander::read;
use super::graph::TransitionLog;
use super::sample::Sample;
use super::{Search, Stop, WatchKind};
use crate::space::Records;
use crate::{Engine, Error, Limit, Limits, Monitor, RuleId, Visited};
use std::ops::Range;
use std::sync::{PoisonError, RwLock};

pub(super) struct Coordinator<'a> {
    search: &'a Search<'a>,
    states: &'a RwLock<Visited>,
    limits: Limits,
    monitor: Monitor,
    /// The states that are being expanded, and how many steps they are from the start.
    pub level: Range<usize>,
    level_depth: usize,
    /// The states before this one have been expanded.
    pub expanded: usize,
    /// Under a symmetry, the terms that stand for the states of this level and of the next.
    representatives: [Records; 2],
    /// The number of each candidate of the batch being entered.
    numbers: Vec<u32>,
    /// The steps from the parent being entered.
    steps: Vec<(RuleId, u32)>,
    stored_bytes: usize,
    is_cut: bool,
    pub findings: Findings,
    pub sample: Sample,
}

/// What goes into the report, with numbers for states.
#[derive(Default)]
pub(super) struct Findings {
    /// The depth up to which all states were found and tested.
    pub depth: Option<usize>,
    pub deadlocks: usize,
    pub first_deadlock: Option<usize>,
    pub ends: usize,
    pub outside: usize,
    /// For each watch, the states that passed its test. Most watches need only the first.
    pub passed: Vec<Vec<u32>>,
    pub fired: Vec<u64>,
    /// Kept for as long as they are needed.
    pub edges: Option<TransitionLog>,
    /// The state that was being expanded or tested when the search failed.
    pub at_fault: usize,
}

/// Why the search ends, if it does.
pub(super) type Progress = Result<Option<Stop>, Error>;

impl<'a> Coordinator<'a> {
    pub fn new(search: &'a Search<'a>, states: &'a RwLock<Visited>, engine: &Engine) -> Self {
        let findings = Findings {
            passed: vec![Vec::new(); search.watches.len()],
            fired: vec![0; engine.bytecode.rule_exits.len()],
            edges: Some(TransitionLog::default()),
            ..Findings::default()
        };
        Coordinator {
            search,
            states,
            limits: engine.limits(),
            monitor: engine.monitor(),
            level: 0..read(states).len(),
            level_depth: 0,
            expanded: 0,
            representatives: Default::default(),
            numbers: Vec::new(),
            steps: Vec::new(),
            stored_bytes: 0,
            is_cut: false,
            findings,
            sample: Sample::new(search.largest_sample),
        }
    }

    /// Enters the tests of the starts, which are stored already.
    pub fn begin(&mut self, batch: &mut Batch) -> Progress {
        self.level.clone().for_each(|start| self.sample.offer(start, || batch.candidate(start)));
        std::mem::swap(&mut self.representatives[0], &mut batch.representatives);
        let mut is_decided = false;
        for start in self.level.clone() {
            match self.enter_tests(start, start, batch) {
                Err(_) if is_decided => return Ok(Some(Stop::Decided)),
                decides => is_decided |= decides?,
            }
        }
        self.findings.depth = Some(0);
        Ok(is_decided.then_some(Stop::Decided))
    }

    /// Makes a batch of some states of the current level.
    pub fn assign(&self, parents: Range<usize>, batch: &mut Batch) {
        batch.clear();
        let states = read(self.states);
        for parent in parents {
            batch.parents.push(match self.search.symmetry {
                Some(_) => self.representatives[0].get(parent - self.level.start),
                None => states.key(parent),
            });
        }
        if !self.is_at_last_level() {
            batch.watches.extend((0..self.search.watches.len()).filter(|&w| self.is_open(w)));
        }
    }

    /// Enters the batch that starts at the first state not yet expanded.
    pub fn enter(&mut self, batch: &Batch) -> Progress {
        self.numbers.clear();
        let mut start = 0;
        for &(end, standing) in &batch.step_ends {
            let is_decided = self.enter_steps(standing, &batch.steps[start..end], batch);
            self.count_steps();
            if is_decided? {
                return Ok(Some(Stop::Decided));
            }
            self.finish_parent()?;
            start = end;
        }
        if let Some(Fault { error, .. }) = &batch.fault {
            // At the greatest depth the step is not really taken, so an error in it is no error of
            // the search.
            if !self.is_at_last_level() || error.is_interruption() {
                self.findings.at_fault = self.expanded;
                return Err(error.clone());
            }
            self.cut_off();
            self.finish_parent()?;
        }
        self.monitor.report_search(read(self.states).len(), self.level_depth + 1);
        Ok(if self.expanded == self.level.end { self.next_level() } else { None })
    }

    /// The memory that the states and their transitions take.
    pub fn bytes(&self) -> usize {
        let representatives = self.representatives.iter().map(Records::bytes).sum::<usize>();
        self.stored_bytes
            + representatives
            + self.findings.edges.as_ref().map_or(0, TransitionLog::bytes)
    }

    /// The states at the greatest depth are expanded too, but their successors are not stored. That
    /// shows which of them are deadlocks, and whether the depth cut anything off.
    fn is_at_last_level(&self) -> bool {
        Some(self.level_depth) == self.search.depth
    }

    fn is_open(&self, watch: usize) -> bool {
        self.findings.passed[watch].is_empty()
            || self.search.watches[watch].kind == WatchKind::StaysReachable
    }

    /// Stores the new successors of the next parent, and says whether that decides the search.
    fn enter_steps(
        &mut self,
        standing: Standing,
        steps: &[(RuleId, Target)],
        batch: &Batch,
    ) -> Result<bool, Error> {
        match standing {
            Standing::HasSuccessors => {}
            Standing::End => self.findings.ends += 1,
            Standing::Outside => {
                self.findings.outside += 1;
                self.findings.edges.iter_mut().for_each(|edges| edges.leave_open(self.expanded));
            }
            Standing::Deadlock => {
                self.findings.deadlocks += 1;
                self.findings.first_deadlock.get_or_insert(self.expanded);
                return Ok(self.search.stops_at_deadlock && !self.search.exhaustive);
            }
        }
        for &(rule, target) in steps {
            match target {
                Target::Known(state) => self.steps.push((rule, state)),
                Target::Candidate(_) if self.is_at_last_level() => self.cut_off(),
                Target::Candidate(candidate) => match self.numbers.get(candidate as usize).copied()
                {
                    Some(state) => self.steps.push((rule, state)),
                    None if self.enter_candidate(rule, batch)? => return Ok(true),
                    None => {}
                },
            }
        }
        Ok(false)
    }

    /// Candidates are numbered as the steps first lead to them, so this is the next one.
    fn enter_candidate(&mut self, rule: RuleId, batch: &Batch) -> Result<bool, Error> {
        let candidate = self.numbers.len();
        let mut states = self.states.write().unwrap_or_else(PoisonError::into_inner);
        let key = batch.candidates.get(candidate);
        let (state, is_new) = states.insert(key, self.expanded, rule, self.limits)?;
        self.stored_bytes = states.bytes();
        drop(states);
        self.numbers.push(state as u32);
        self.steps.push((rule, state as u32));
        if !is_new {
            return Ok(false);
        } else if self.search.symmetry.is_some() {
            self.representatives[1].push(batch.representatives.get(candidate));
        }
        self.sample.offer(state, || batch.candidate(candidate));
        if self.findings.fired[rule.index()] == 0 {
            self.sample.offer_first(rule, batch.candidate(candidate));
        }
        self.enter_tests(state, candidate, batch)
    }

    /// Says whether the tests of a new state decide the search.
    fn enter_tests(
        &mut self,
        state: usize,
        candidate: usize,
        batch: &Batch,
    ) -> Result<bool, Error> {
        let (mut is_news, mut is_violation) = (false, false);
        let first = batch.passed.partition_point(|&(other, _)| other < candidate);
        for &(_, watch) in batch.passed[first..].iter().take_while(|pass| pass.0 == candidate) {
            if self.is_open(watch) {
                self.findings.passed[watch].push(state as u32);
                is_news |= self.search.watches[watch].kind != WatchKind::Note;
                is_violation |= self.search.watches[watch].kind == WatchKind::Violation;
            }
        }
        if let Some(fault) = batch.fault.as_ref().filter(|f| f.candidate == Some(candidate)) {
            self.findings.at_fault = state;
            return Err(fault.error.clone());
        }
        let is_settled = || {
            !self.search.stops_at_deadlock
                && !(0..self.search.watches.len())
                    .any(|w| self.is_open(w) && self.search.watches[w].kind != WatchKind::Note)
        };
        Ok(is_news && !self.search.exhaustive && (is_violation || is_settled()))
    }

    fn count_steps(&mut self) {
        self.steps.sort_unstable();
        self.steps.dedup();
        self.steps.iter().for_each(|(rule, _)| self.findings.fired[rule.index()] += 1);
        if let Some(edges) = &mut self.findings.edges {
            edges.push(&self.steps);
        }
        self.steps.clear();
    }

    fn cut_off(&mut self) {
        self.is_cut = true;
        self.findings.edges.iter_mut().for_each(|edges| edges.leave_open(self.expanded));
    }

    fn finish_parent(&mut self) -> Result<(), Error> {
        self.expanded += 1;
        self.findings.edges.iter_mut().for_each(TransitionLog::close);
        if self.findings.edges.is_some()
            && self.expanded > self.search.largest_graph
            && self.search.watches.iter().all(|watch| watch.kind != WatchKind::StaysReachable)
        {
            self.findings.edges = None;
        }
        // Stored states may take four fifths of the memory, and the engines the rest. Testing the
        // stored states alone makes the search stop at the same state in every run, since the
        // engines' garbage varies.
        if self.bytes() as u64 > self.limits.memory / 5 * 4 {
            return Err(Limit::Memory(self.limits.memory).into());
        }
        Ok(())
    }

    fn next_level(&mut self) -> Option<Stop> {
        self.level = self.level.end..read(self.states).len();
        if self.level.is_empty() {
            return Some(if self.is_cut { Stop::Depth } else { Stop::Complete });
        }
        self.level_depth += 1;
        self.findings.depth = Some(self.level_depth);
        self.representatives.swap(0, 1);
        self.representatives[1].clear();
        tracing::debug!(depth = self.level_depth, states = self.level.end, "level complete");
        None
    }
}

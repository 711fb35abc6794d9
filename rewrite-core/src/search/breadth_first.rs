//! A search from its first state to its report.

use super::batch::Batch;
use super::coordinator::{Coordinator, Findings};
use super::expander::Expander;
use super::paths::Paths;
use super::sample::Sample;
use super::{Search, SearchReport, Stop, WatchKind, workers};
use crate::{Engine, Error, StateSpace, Term, Visited};
use std::sync::{PoisonError, RwLock};

/// A search that expands fewer states is over before threads would have paid for their engines.
const STATES_BEFORE_THREADS: usize = 64;
const MOST_THREADS: usize = 256;

pub(super) fn search(
    engine: &mut Engine,
    starts: &[Term],
    search: &Search,
) -> Result<SearchReport, Error> {
    let mut space = search.states.into_iter().fold(StateSpace::new(), StateSpace::states);
    if let Some(symmetry) = &search.symmetry {
        space = space.symmetry(engine, symmetry)?;
    }
    let first = starts.first().ok_or(Error::malformed("there is no state to start from", None))?;
    let (mut visited, mut distinct) =
        (Visited::new(space.key(engine, first)?), vec![(0, first.clone())]);
    for (position, start) in starts.iter().enumerate().skip(1) {
        distinct.extend(
            visited.insert_start(space.key(engine, start)?).then(|| (position, start.clone())),
        );
    }
    let states = RwLock::new(visited);
    let mut expander = Expander::new(search, &states, space.clone());
    let mut batch = Batch { watches: (0..search.watches.len()).collect(), ..Batch::default() };
    expander.start(engine, distinct.iter().map(|(_, start)| start), &mut batch)?;

    let mut coordinator = Coordinator::new(search, &states, engine);
    let threads = search.threads.map_or(1, |threads| threads.get().min(MOST_THREADS));
    let stop = run(engine, &mut expander, &mut coordinator, batch, threads);
    engine.machine.outside_bytes = 0;

    let Coordinator { findings, sample, .. } = coordinator;
    let states = states.into_inner().unwrap_or_else(PoisonError::into_inner);
    // Rebuilding the paths runs the engine, and must work even after the search was cancelled. So
    // the engine gets a monitor of its own meanwhile.
    let monitor = std::mem::take(&mut engine.machine.monitor);
    let paths = Paths { engine, search, visited: &states, starts: &distinct, space };
    let report = report(stop, findings, sample, paths);
    engine.set_monitor(monitor);
    report
}

/// Expands one state at a time on this thread, and hands over to worker threads once a level has
/// several.
fn run(
    engine: &mut Engine,
    expander: &mut Expander,
    coordinator: &mut Coordinator,
    mut batch: Batch,
    threads: usize,
) -> Result<Stop, Error> {
    let mut stop = coordinator.begin(&mut batch)?;
    let mut alone_until = STATES_BEFORE_THREADS;
    loop {
        let next = coordinator.expanded;
        if let Some(stop) = stop {
            return Ok(stop);
        } else if engine.machine.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        } else if threads > 1 && next >= alone_until && coordinator.level.end - next > 1 {
            // Each thread starts with a copy of the engine's terms, and needs room for it.
            let room = engine.limits().memory.saturating_sub(coordinator.bytes() as u64);
            let copies = room / engine.machine.store.bytes().max(1) as u64;
            stop = workers::run(
                engine,
                expander,
                coordinator,
                copies.clamp(1, threads as u64) as usize,
            )?;
            alone_until = 2 * coordinator.expanded + STATES_BEFORE_THREADS;
        } else {
            coordinator.assign(next..next + 1, &mut batch);
            engine.machine.outside_bytes = coordinator.bytes();
            expander.expand(engine, &mut batch);
            stop = coordinator.enter(&batch)?;
        }
    }
}

fn report(
    stop: Result<Stop, Error>,
    findings: Findings,
    sample: Sample,
    mut paths: Paths,
) -> Result<SearchReport, Error> {
    let Findings {
        depth,
        deadlocks,
        first_deadlock,
        ends,
        outside,
        passed,
        fired,
        edges,
        at_fault,
    } = findings;
    let (search, states) = (paths.search, paths.visited.len());
    let stop = match stop {
        Ok(stop) => stop,
        Err(error) if error.is_interruption() => Stop::Error { error, path: Vec::new(), start: 0 },
        Err(error) => paths.to(at_fault).map(|(start, path)| Stop::Error { error, path, start })?,
    };
    let (mut witnesses, mut witness_starts) = (Vec::new(), Vec::new());
    for (watch, passed) in search.watches.iter().zip(&passed) {
        let state = match (watch.kind, &edges) {
            (WatchKind::StaysReachable, Some(edges)) => edges.first_without_way_to(passed, states),
            _ => passed.first().map(|&state| state as usize),
        };
        let (start, path) = state.map(|state| paths.to(state)).transpose()?.unzip();
        witnesses.push(path);
        witness_starts.push(start.unwrap_or(0));
    }
    let (start, deadlock) = first_deadlock.map(|state| paths.to(state)).transpose()?.unzip();
    let graph = match edges.filter(|_| states <= search.largest_graph) {
        Some(edges) => Some(edges.into_graph(paths.all_states()?, paths.starts.len())),
        None => None,
    };
    let (sample, first_results) = sample.finish();
    Ok(SearchReport {
        stop,
        states,
        depth,
        deadlocks,
        deadlock,
        ends,
        outside,
        deadlock_start: start.unwrap_or(0),
        witness_starts,
        witnesses,
        fired,
        graph,
        sample,
        first_results,
    })
}

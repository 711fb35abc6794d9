use super::{Search, SearchReport, States, Stop, Successors};
use crate::store::Id;
use crate::{Engine, Error, Step};

struct Searcher<'a> {
    engine: &'a mut Engine,
    search: &'a Search<'a>,
    states: States,
    /// For each watch, the first state that passed its test.
    witnesses: Vec<Option<usize>>,
    deadlocks: usize,
    /// The depth up to which all states were found and tested.
    depth: Option<usize>,
    /// The state being expanded or tested.
    current: usize,
}

pub(super) fn search(
    engine: &mut Engine,
    start: Id,
    search: &Search,
) -> Result<SearchReport, Error> {
    let states = States::starting_at(engine, start)?;
    let mut searcher = Searcher {
        engine,
        search,
        states,
        witnesses: vec![None; search.watches.len()],
        deadlocks: 0,
        depth: None,
        current: 0,
    };
    let stop = searcher.run();
    searcher.engine.machine.outside_bytes = 0;
    searcher.report(stop)
}

impl Searcher<'_> {
    fn run(&mut self) -> Result<Stop, Error> {
        let mut successors = Successors::default();
        let is_decided = self.test(0)?;
        self.depth = Some(0);
        if is_decided {
            return Ok(Stop::Decided);
        }
        let (mut level, mut depth) = (0..1, 0);
        while Some(depth) != self.search.depth {
            depth += 1;
            for parent in level.clone() {
                self.expand(parent, &mut successors)?;
                if self.add(parent, &successors)? {
                    return Ok(Stop::Decided);
                }
                self.engine.machine.monitor.set_search(self.states.len(), depth);
            }
            level = level.end..self.states.len();
            if level.is_empty() {
                return Ok(Stop::Complete);
            }
            tracing::debug!(depth, states = self.states.len(), "level complete");
            self.depth = Some(depth);
        }
        self.look_beyond(level, &mut successors)
    }

    /// Expands the deepest states without storing more, to tell deadlocks and a search that ended
    /// anyway from one that was cut off. An error in a step that is not taken only cuts it off.
    fn look_beyond(
        &mut self,
        level: std::ops::Range<usize>,
        successors: &mut Successors,
    ) -> Result<Stop, Error> {
        let mut is_cut = false;
        for state in level {
            match self.expand(state, successors) {
                Err(error) if error.is_interruption() => return Err(error),
                Err(_) => is_cut = true,
                Ok(()) => {
                    let is_new = |(_, bytes)| self.states.find(bytes).is_none();
                    is_cut = is_cut || successors.iter().any(is_new);
                }
            }
        }
        Ok(if is_cut { Stop::Depth } else { Stop::Complete })
    }

    fn expand(&mut self, state: usize, successors: &mut Successors) -> Result<(), Error> {
        self.current = state;
        self.engine.machine.outside_bytes = self.states.bytes();
        successors.find(self.engine, self.states.get(state), self.search.states)?;
        self.deadlocks += usize::from(successors.is_empty());
        Ok(())
    }

    /// Stores and tests the successors that are new, and says whether that decides the search.
    fn add(&mut self, parent: usize, successors: &Successors) -> Result<bool, Error> {
        for (rule, bytes) in successors.iter() {
            let (state, is_new) = self.states.add(bytes, parent, rule, self.engine.limits())?;
            if is_new && self.test(state)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs the tests that have no witness yet, and says whether that decides the search.
    fn test(&mut self, state: usize) -> Result<bool, Error> {
        if self.witnesses.iter().all(Option::is_some) {
            return Ok(false);
        }
        self.current = state;
        let term = self.states.term(self.engine, state)?;
        let mut alarmed = false;
        for (watch, witness) in self.search.watches.iter().zip(&mut self.witnesses) {
            if witness.is_none() && (watch.test)(self.engine, &term)? {
                *witness = Some(state);
                alarmed |= watch.stops_search;
            }
        }
        Ok(!self.search.exhaustive && (alarmed || self.witnesses.iter().all(Option::is_some)))
    }

    fn report(mut self, stop: Result<Stop, Error>) -> Result<SearchReport, Error> {
        let stop = match stop {
            Ok(stop) => stop,
            Err(error) => Stop::Error { error, path: self.path(self.current)? },
        };
        let witnesses = std::mem::take(&mut self.witnesses).into_iter();
        let witnesses = witnesses.map(|state| state.map(|state| self.path(state)).transpose());
        let witnesses = witnesses.collect::<Result<_, _>>()?;
        let Searcher { states, depth, deadlocks, .. } = self;
        Ok(SearchReport { stop, states: states.len(), depth, deadlocks, witnesses })
    }

    fn path(&mut self, state: usize) -> Result<Vec<Step>, Error> {
        self.states.path(self.engine, state)
    }
}

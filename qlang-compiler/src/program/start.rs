//! Database → term: the terms that rewriting starts from.

use foldhash::HashSet;
use rewrite_core::{BigInt, Engine, Error, Op, Term, TermRef};

use super::Program;
use crate::checked::{Cell, Counters, SortId};
use crate::schemas::{Entry, Setup};
use crate::{Database, Item};

/// After this many random runs of a `setup` have failed, all its results are listed.
const ATTEMPTS: u64 = 64;

impl Program<'_> {
    /// The constructor of the states between business steps, `new`.
    pub fn state_constructor(&self) -> Op {
        self.built.symbols.new
    }

    /// The constructor of the states after a failed action, `fail`.
    pub fn failure_constructor(&self) -> Op {
        self.built.symbols.fail
    }

    /// `new(F, Fn)`, for the model's database and counters.
    pub fn initial_state(&self, engine: &mut Engine) -> Result<Term, Error> {
        self.state_of(engine, self.model.database())
    }

    /// `new(F, Fn)`, for any database of the model. If a `setup` has to run, this is the first of
    /// its successful results.
    ///
    /// # Panics
    /// If [`Model::set_database`](crate::Model::set_database) would call it another model's.
    pub fn state_of(&self, engine: &mut Engine, database: &Database) -> Result<Term, Error> {
        let state = self.as_stored(engine, database)?;
        let Some(setup) = self.setup_for(database) else { return Ok(state) };
        let start = self.start_setup(engine, setup, &state)?;
        let end = engine.run(&start)?;
        match engine.view(&end)?.op() == Some(setup.ready) {
            true => self.as_state(engine, &end),
            false => Ok(self.results_of_setup(engine, setup, &start)?.swap_remove(0)),
        }
    }

    /// Like [`state_of`](Self::state_of), but every successful result of the `setup`. It is an error
    /// if there is none.
    pub fn states_of(&self, engine: &mut Engine, database: &Database) -> Result<Vec<Term>, Error> {
        let state = self.as_stored(engine, database)?;
        let Some(setup) = self.setup_for(database) else { return Ok(vec![state]) };
        let start = self.start_setup(engine, setup, &state)?;
        self.results_of_setup(engine, setup, &start)
    }

    /// `new(F, Fn)` for the model's database before its `setup`, if one is to run on it.
    pub fn before_setup(&self, engine: &mut Engine) -> Result<Option<Term>, Error> {
        let database = self.model.database();
        self.setup_for(database).map(|_| self.as_stored(engine, database)).transpose()
    }

    /// A random one of the successful results of the `setup` on the state
    /// [`before`](Self::before_setup) it. The same seed gives the same one.
    pub fn set_up_at_random(
        &self,
        engine: &mut Engine,
        before: &Term,
        seed: u64,
    ) -> Result<Term, Error> {
        let Some(setup) = &self.setup else { return Ok(before.clone()) };
        let start = self.start_setup(engine, setup, before)?;
        for attempt in 0..ATTEMPTS {
            let seed = seed.wrapping_mul(ATTEMPTS + 1).wrapping_add(attempt);
            if let Some(end) = engine.random_walk(&start, setup.ready, seed)?
                && engine.view(&end.term)?.op() == Some(setup.ready)
            {
                return self.as_state(engine, &end.term);
            }
        }
        let mut states = self.results_of_setup(engine, setup, &start)?;
        Ok(states.swap_remove((seed % states.len() as u64) as usize))
    }

    pub(super) fn setup_for(&self, database: &Database) -> Option<&Setup> {
        self.setup.as_ref().filter(|_| database.is_before_setup)
    }

    pub(super) fn first_counters(&self, database: &Database) -> Counters {
        match self.setup_for(database) {
            Some(_) => self.definitions().counters_for_setup(database),
            None => self.definitions().counters_for(database),
        }
    }

    fn start_setup(&self, engine: &mut Engine, setup: &Setup, state: &Term) -> Result<Term, Error> {
        let stack = engine.term(&setup.stack)?;
        self.start_action(engine, &stack, state)
    }

    fn results_of_setup(
        &self,
        engine: &mut Engine,
        setup: &Setup,
        start: &Term,
    ) -> Result<Vec<Term>, Error> {
        let (mut seen, mut states) = (HashSet::default(), Vec::new());
        for step in engine.next_states(start, setup.ready)? {
            if seen.insert(step.term.clone()) {
                states.push(self.as_state(engine, &step.term)?);
            }
        }
        if states.is_empty() {
            engine.term(&setup.failure)?;
        }
        Ok(states)
    }

    /// `new(F, Fn)` for the end of a setup. No counter is left at a value that an expression names.
    fn as_state(&self, engine: &mut Engine, term: &Term) -> Result<Term, Error> {
        let parts: Vec<_> = engine.view(term)?.args().map(|part| part.to_term()).collect();
        let (symbols, named) = (&self.built.symbols, &self.definitions().counters);
        let drawn: Vec<_> = (engine.view(&parts[1])?.elements(symbols.counters.join))
            .filter_map(|(it, _)| Some((it.op()?, it.args().next()?.args().next()?.as_int()?)))
            .collect();
        let counters = self.counter_set(engine, |sort| {
            let own = drawn.iter().filter(|(op, _)| *op == symbols.counter[&sort]);
            own.map(|(_, next)| next.clone()).fold(named.start(sort).into(), BigInt::max)
        })?;
        engine.apply(symbols.new, [&parts[0], &counters])
    }

    fn as_stored(&self, engine: &mut Engine, database: &Database) -> Result<Term, Error> {
        assert!(database.belongs_to(self.vocabulary()), "the database belongs to another model");
        let _phase = tracing::info_span!("database", facts = database.facts.size()).entered();
        let first = self.first_counters(database);
        let counters = self.counter_set(engine, |sort| first.start(sort).into())?;
        let database = self.facts(engine, database)?;
        engine.apply(self.built.symbols.new, [&database, &counters])
    }

    /// The term that evaluates `item` in a state `new(F, Fn)`: the paper's Init.
    ///
    /// # Panics
    /// If the item was not named when this program was made, or `state` is no such term.
    pub fn start(&self, engine: &mut Engine, item: &Item, state: &Term) -> Result<Term, Error> {
        let symbols = &self.built.symbols;
        let entry = self.entries.iter().find(|(known, _)| *known == item.id);
        let (_, entry) = entry.expect("the item is part of the program");
        let database = engine.view(state)?.args().next().expect("a state has facts").to_term();
        match *entry {
            Entry::Condition(frame) => {
                let frame = engine.apply(frame, [])?;
                engine.apply(symbols.condition_state, [&database, &frame])
            }
            Entry::Query(frame) => {
                let (none, frame) =
                    (engine.apply(symbols.facts.join, [])?, engine.apply(frame, [])?);
                engine.apply(symbols.query_state, [&database, &none, &frame])
            }
            Entry::Action(frame) => {
                let frame = engine.apply(frame, [])?;
                self.start_action(engine, &frame, state)
            }
        }
    }

    /// `{F, ∅, Fn, stack}d`
    fn start_action(&self, engine: &mut Engine, stack: &Term, state: &Term) -> Result<Term, Error> {
        let symbols = &self.built.symbols;
        let parts: Vec<_> = engine.view(state)?.args().map(|part| part.to_term()).collect();
        let none = engine.apply(symbols.facts.join, [])?;
        engine.apply(symbols.action_state, [&parts[0], &none, &parts[1], stack])
    }

    /// `new(F, Fn)` for a term `fail(F, Fn)`. The rules `new` and `fail` start every action alike
    /// from the two, so this lets a program without the second go on as the process does.
    #[deprecated(note = "use `Program::simulation`, whose rule `fail` goes on from such a term")]
    pub fn after_failure(&self, engine: &mut Engine, end: &Term) -> Result<Option<Term>, Error> {
        let (symbols, end) = (&self.built.symbols, engine.view(end)?);
        if end.op() != Some(symbols.fail) {
            return Ok(None);
        }
        let parts: Vec<_> = end.args().map(|part| part.to_term()).collect();
        engine.apply(symbols.new, &parts).map(Some)
    }

    /// Whether some evaluation of a condition in `state` gives `value`.
    ///
    /// # Panics
    /// As [`start`](Self::start) does.
    pub fn can_be(
        &self,
        value: bool,
        engine: &mut Engine,
        condition: &Item,
        state: &Term,
    ) -> Result<bool, Error> {
        let start = self.start(engine, condition, state)?;
        let value = boolean(engine, value)?;
        let end = engine.apply(self.built.symbols.sat, [&value])?;
        engine.can_end_at(&start, &end)
    }

    fn facts(&self, engine: &mut Engine, database: &Database) -> Result<Term, Error> {
        let data = &self.built.data;
        let mut stack = engine.stack();
        stack.apply(data.choice, 0)?;
        stack.gather(1)?;
        for cell in database.facts.cells() {
            match cell {
                Cell::Bool(value) => stack.apply(if *value { Op::TRUE } else { Op::FALSE }, 0)?,
                Cell::Integer(value) => stack.int(*value),
                Cell::Text(text) => stack.string(text),
                Cell::Nominal(sort, number) => {
                    stack.int(*number);
                    stack.apply(data.nominal[sort], 1)?;
                }
                Cell::Computed(term) => stack.expr(&data.ground(term))?,
                Cell::Apply(operator, count) => stack.apply(data.op(*operator), *count)?,
                Cell::Copies(copies) => stack.gather((*copies).into())?,
            }
        }
        let facts = stack.into_multiset(self.built.symbols.facts.join)?;
        if self.built.add.is_some() { self.without_repeats(engine, facts) } else { Ok(facts) }
    }

    /// The same facts, with one copy of each that belongs to a set.
    fn without_repeats(&self, engine: &mut Engine, facts: Term) -> Result<Term, Error> {
        let (join, view) = (self.built.symbols.facts.join, engine.view(&facts)?);
        let is_repeated = |fact: TermRef, copies: u64| {
            let operator = fact.op().and_then(|op| self.built.data.operator(op));
            copies > 1 && operator.is_some_and(|operator| self.vocabulary()[operator].is_set)
        };
        if !view.elements(join).any(|(fact, copies)| is_repeated(fact, copies)) {
            return Ok(facts);
        }
        let kept = |(fact, copies)| {
            (TermRef::to_term(fact), if is_repeated(fact, copies) { 1 } else { copies })
        };
        let kept: Vec<_> = view.elements(join).map(kept).collect();
        engine.multiset(join, kept.iter().map(|(fact, copies)| (fact, *copies)))
    }

    /// `Fn`, with the number of the next fresh value of each sort.
    fn counter_set(
        &self,
        engine: &mut Engine,
        next: impl Fn(SortId) -> BigInt,
    ) -> Result<Term, Error> {
        let (symbols, mut counters) = (&self.built.symbols, Vec::new());
        for (&sort, &counter) in &symbols.counter {
            let number = engine.int(next(sort));
            let value = engine.apply(self.built.data.nominal[&sort], [&number])?;
            counters.push(engine.apply(counter, [&value])?);
        }
        engine.apply(symbols.counters.join, &counters)
    }
}

fn boolean(engine: &mut Engine, value: bool) -> Result<Term, Error> {
    engine.apply(if value { Op::TRUE } else { Op::FALSE }, [])
}

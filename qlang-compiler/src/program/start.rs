//! Database → term: the terms that rewriting starts from.

use rewrite_core::{Engine, Error, Op, Term};

use super::Program;
use crate::Item;
use crate::model::{Cell, SortId};
use crate::schemas::Entry;

impl Program<'_> {
    /// The constructor of the states between business steps, `new`.
    pub fn state_constructor(&self) -> Op {
        self.built.machine.new
    }

    /// `new(F, Fn)`, for the model's database and counters.
    pub fn initial_state(&self, engine: &mut Engine) -> Result<Term, Error> {
        let _phase = tracing::info_span!("database", facts = self.model.database.size()).entered();
        let machine = &self.built.machine;
        let mut counters = Vec::new();
        for (&sort, &counter) in &machine.counter {
            let value = self.nominal_value(engine, sort, self.model.counters.start(sort))?;
            counters.push(engine.apply(counter, [&value])?);
        }
        let counters = engine.apply(machine.counters.join, &counters)?;
        let database = self.database(engine)?;
        engine.apply(machine.new, [&database, &counters])
    }

    /// The term that evaluates `item` in a state `new(F, Fn)`: the paper's Init.
    ///
    /// # Panics
    /// If the item was not named when this program was made, or `state` is no such term.
    pub fn start(&self, engine: &mut Engine, item: &Item, state: &Term) -> Result<Term, Error> {
        let machine = &self.built.machine;
        let entry = self.entries.iter().find(|(known, _)| std::ptr::eq(*known, item));
        let (_, entry) = entry.expect("the item is part of the program");
        let mut parts = engine.view(state)?.args();
        let mut part = || parts.next().expect("a state has facts and counters").to_term();
        let database = part();
        match *entry {
            Entry::Condition(frame) => {
                let frame = engine.apply(frame, [])?;
                engine.apply(machine.condition_state, [&database, &frame])
            }
            Entry::Query(frame) => {
                let (none, frame) =
                    (engine.apply(machine.facts.join, [])?, engine.apply(frame, [])?);
                engine.apply(machine.query_state, [&database, &none, &frame])
            }
            Entry::Action(frame) => {
                let counters = part();
                let (none, frame) =
                    (engine.apply(machine.facts.join, [])?, engine.apply(frame, [])?);
                engine.apply(machine.action_state, [&database, &none, &counters, &frame])
            }
        }
    }

    /// `new(F, Fn)` for a term `fail(F, Fn)`. The rules `new` and `fail` start every action alike
    /// from the two, so this lets a program without the second go on as the process does.
    pub fn after_failure(&self, engine: &mut Engine, end: &Term) -> Result<Option<Term>, Error> {
        let (machine, end) = (&self.built.machine, engine.view(end)?);
        if end.op() != Some(machine.fail) {
            return Ok(None);
        }
        let parts: Vec<_> = end.args().map(|part| part.to_term()).collect();
        engine.apply(machine.new, &parts).map(Some)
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
        let end = engine.apply(self.built.machine.sat, [&value])?;
        engine.can_end_at(&start, &end)
    }

    fn database(&self, engine: &mut Engine) -> Result<Term, Error> {
        let data = &self.built.data;
        let mut stack = engine.stack();
        stack.apply(data.choice, 0)?;
        stack.gather(1)?;
        for cell in self.model.database.cells() {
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
        stack.into_multiset(self.built.machine.facts.join)
    }

    fn nominal_value(&self, engine: &mut Engine, sort: SortId, number: u64) -> Result<Term, Error> {
        let number = engine.int(number);
        engine.apply(self.built.data.nominal[&sort], [&number])
    }
}

fn boolean(engine: &mut Engine, value: bool) -> Result<Term, Error> {
    engine.apply(if value { Op::TRUE } else { Op::FALSE }, [])
}

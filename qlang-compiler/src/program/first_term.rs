//! The term that rewriting starts from, written out for tools other than the engine.

use rewrite_core::{Equation, Expr};

use super::Program;
use crate::checked::{Cell, SortId};
use crate::schemas::Entry;

impl Program<'_> {
    /// The term to start from. If that runs a `setup`, an equation leads on from its results.
    pub(crate) fn first_term(&self) -> (Expr, Option<Equation>) {
        let (s, database) = (&self.built.symbols, self.model.database());
        let first = self.definitions().counters_for(database);
        let counter =
            |(&sort, &counter)| Expr::app(counter, [self.nominal_expr(sort, first.start(sort))]);
        let counters = s.counters.of(&s.counter.iter().map(counter).collect::<Vec<_>>());
        let add = |facts, add| Expr::app(add, [s.facts.of([]), facts]);
        let facts = self.built.add.into_iter().fold(self.database_expr(), add);
        let Some(setup) = self.setup_for(database) else {
            return (self.init(facts, counters), None);
        };
        let ready = Expr::app(setup.ready, [s.database.clone(), s.fresh.clone()]);
        let next = Equation::new(ready, self.init(s.database.clone(), s.fresh.clone()));
        (s.d(&facts, &s.facts.of([]), &counters, setup.stack.clone()), Some(next))
    }

    /// The paper's Init for the program of one item, or else the first state of the process.
    fn init(&self, database: Expr, counters: Expr) -> Expr {
        let (s, none) = (&self.built.symbols, self.built.symbols.facts.of([]));
        match self.entry() {
            Some(Entry::Condition(frame)) => Expr::app(s.condition_state, [database, frame.into()]),
            Some(Entry::Query(frame)) => Expr::app(s.query_state, [database, none, frame.into()]),
            Some(Entry::Action(frame)) => s.d(&database, &none, &counters, frame.into()),
            None => Expr::app(s.new, [database, counters]),
        }
    }

    fn database_expr(&self) -> Expr {
        let data = &self.built.data;
        let mut values = vec![Expr::from(data.choice)];
        for cell in self.model.database().facts.cells() {
            let value = match cell {
                Cell::Bool(value) => (*value).into(),
                Cell::Integer(value) => Expr::int(*value),
                Cell::Text(text) => Expr::string(text),
                Cell::Nominal(sort, number) => self.nominal_expr(*sort, *number),
                Cell::Computed(term) => data.ground(term),
                Cell::Apply(operator, count) => {
                    Expr::app(data.op(*operator), values.split_off(values.len() - count))
                }
                Cell::Copies(copies) => {
                    let fact = values[values.len() - 1].clone();
                    values.extend(std::iter::repeat_n(fact, *copies as usize - 1));
                    continue;
                }
            };
            values.push(value);
        }
        self.built.symbols.facts.of(&values)
    }

    fn nominal_expr(&self, sort: SortId, number: u64) -> Expr {
        Expr::app(self.built.data.nominal[&sort], [Expr::int(number)])
    }
}

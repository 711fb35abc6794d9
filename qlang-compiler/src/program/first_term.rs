//! The term that rewriting starts from, written out for tools other than the engine.

use rewrite_core::Expr;

use super::Program;
use crate::checked::{Cell, SortId};
use crate::schemas::Entry;

impl Program<'_> {
    /// The paper's Init for the program of one item, or else the first state of the process.
    pub(crate) fn first_term(&self) -> Expr {
        let s = &self.built.symbols;
        let first = self.definitions().counters_for(self.model.database());
        let counter =
            |(&sort, &counter)| Expr::app(counter, [self.nominal_expr(sort, first.start(sort))]);
        let counters = s.counters.of(&s.counter.iter().map(counter).collect::<Vec<_>>());
        let (database, none) = (self.database_expr(), s.facts.of([]));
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

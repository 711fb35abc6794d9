//! The term that rewriting starts from, written out for tools other than the engine.

use rewrite_core::{Equation, Expr, Op, Sort};

use super::Program;
use crate::checked::{Cell, Counters, SortId};
use crate::schemas::Entry;

impl Program<'_> {
    /// The term to start from. If that runs a `setup`, an equation leads on from its results.
    pub(crate) fn first_term(&self) -> (Expr, Option<Equation>) {
        let (s, database) = (&self.built.symbols, self.model.database());
        let first = self.first_counters(database);
        let counters = self.counters_expr(|_, sort| Expr::int(first.start(sort)));
        let add = |facts, add| Expr::app(add, [s.facts.of([]), facts]);
        let facts = self.built.add.into_iter().fold(self.database_expr(), add);
        let Some(setup) = self.setup_for(database) else {
            return (self.init(facts, counters), None);
        };
        let [drawn, raised] = self.counters_after_setup(&first);
        let ready = Expr::app(setup.ready, [s.database.clone(), drawn]);
        let next = Equation::new(ready, self.init(s.database.clone(), raised));
        (s.d(&facts, &s.facts.of([]), &counters, setup.stack.clone()), Some(next))
    }

    /// A pattern for the counters that a setup leaves, and the same counters above every value that
    /// an expression names.
    fn counters_after_setup(&self, first: &Counters) -> [Expr; 2] {
        let (s, named) = (&self.built.symbols, &self.definitions().counters);
        if s.counter.keys().all(|&sort| named.start(sort) <= first.start(sort)) {
            return [s.fresh.clone(), s.fresh.clone()];
        }
        let drawn = |at: usize| Expr::var(&format!("N{at}"), Sort::NAT);
        let raised = |at, sort| {
            let least = Expr::int(named.start(sort));
            Expr::app(Op::IF, [Expr::app(Op::LT, [drawn(at), least.clone()]), least, drawn(at)])
        };
        [self.counters_expr(|at, _| drawn(at)), self.counters_expr(raised)]
    }

    /// `Fn`. `next` gets the position and the sort of each counter.
    fn counters_expr(&self, next: impl Fn(usize, SortId) -> Expr) -> Expr {
        let (s, nominal) = (&self.built.symbols, &self.built.data.nominal);
        let counters = s.counter.iter().enumerate().map(|(at, (&sort, &counter))| {
            Expr::app(counter, [Expr::app(nominal[&sort], [next(at, sort)])])
        });
        s.counters.of(&counters.collect::<Vec<_>>())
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

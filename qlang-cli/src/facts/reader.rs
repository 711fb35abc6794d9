//! The engine's terms → facts.

use std::sync::Arc;

use qlang_compiler::{Outcome, Program};
use rewrite_core::{Args, Engine, Error, Limit, Term, TermRef};

use super::builder::Builder;
use super::chunk::{Columns, ValueKind};
use super::fact::Fact;
use super::multiset::{Counter, Facts, State};

/// Looks at a term that is to be written out. The engine keeps equal parts only once, so a term
/// that fits in its memory can still be far too long for that.
pub fn view<'e>(engine: &'e Engine, term: &Term) -> Result<TermRef<'e>, Error> {
    let view = engine.view(term)?;
    if view.size() > 200_000_000 {
        let cause = "the result has more than 200000000 symbols, too many to print";
        return Err(Limit::Size(cause).into());
    }
    Ok(view)
}

/// The same look at a term `new(F, Fn)`: the initial state, or one after an action that succeeded.
pub fn state<'a>(
    engine: &'a Engine,
    program: &'a Program,
    term: &Term,
) -> Result<qlang_compiler::State<'a>, Error> {
    match program.outcome(view(engine, term)?) {
        Some(Outcome::New(state)) => Ok(state),
        _ => unreachable!("the term is a state"),
    }
}

/// Copies facts out of an engine that runs `program`. They must have passed [`view`].
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub program: &'a Program<'a>,
    pub columns: &'a Arc<Columns>,
}

impl Reader<'_> {
    pub fn state(self, state: qlang_compiler::State) -> Result<State, Error> {
        let counters = state.counters().map(|(sort, next)| Counter { sort: sort.into(), next });
        Ok(State { facts: self.facts(state.facts().iter())?, counters: counters.collect() })
    }

    pub fn facts<'e>(
        self,
        facts: impl Iterator<Item = qlang_compiler::Fact<'e>>,
    ) -> Result<Facts, Error> {
        self.terms(facts.map(|fact| (fact.term(), fact.copies())))
    }

    pub fn fact(self, term: TermRef) -> Result<Fact, Error> {
        let facts = self.terms(std::iter::once((term, 1)))?;
        Ok(facts.iter().next().expect("one term makes one fact").clone())
    }

    /// Each term comes once, with its number of copies.
    fn terms<'e>(self, terms: impl Iterator<Item = (TermRef<'e>, u64)>) -> Result<Facts, Error> {
        let mut builder = Builder::new(self.columns);
        // The arguments still to be read, for each value that is open.
        let mut pending = Vec::new();
        for (term, copies) in terms {
            pending.extend(self.open(term, &mut builder));
            while let Some(arguments) = pending.last_mut() {
                match arguments.next() {
                    Some(argument) => pending.extend(self.open(argument, &mut builder)),
                    None => {
                        pending.pop();
                        builder.close();
                    }
                }
            }
            if !builder.end_fact(copies) {
                return Err(Limit::Size("a fact is longer than 4 GiB, too long to print").into());
            }
        }
        Ok(builder.finish())
    }

    /// Starts a value. A literal is also closed; of anything else the arguments are returned.
    fn open<'e>(self, term: TermRef<'e>, builder: &mut Builder) -> Option<Args<'e>> {
        match term.op() {
            None => match term.as_str() {
                Some(text) => {
                    builder.open(ValueKind::String, term);
                    if text.contains(|c: char| c == '"' || c == '\\' || c.is_control()) {
                        builder.note(text);
                    }
                }
                None => builder.open(ValueKind::Integer, term),
            },
            Some(_) if term.as_bool().is_some() => builder.open(ValueKind::Bool, term),
            Some(_) if self.program.is_decimal(term) => builder.open(ValueKind::Decimal, term),
            Some(op) => {
                let name = self.program.system().signature().decl(op).name();
                match self.program.nominal_sort(term) {
                    _ if name == "null" && self.program.is_null(term) => {
                        builder.open(ValueKind::Null, name)
                    }
                    None if name == "date" && self.program.is_date(term) => {
                        builder.open(ValueKind::Date, name)
                    }
                    None => builder.open(ValueKind::Constructed, name),
                    Some(sort) if term.args().len() == 0 => {
                        builder.open(ValueKind::Nominal, name);
                        builder.note(sort);
                    }
                    Some(sort) => builder.open(ValueKind::Nominal, format_args!("{sort}#")),
                }
                return Some(term.args());
            }
        }
        builder.close();
        None
    }
}

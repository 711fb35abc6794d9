//! Term → database: reading the terms at which rewriting ends.

use std::fmt;

use rewrite_core::{BigInt, TermRef};

use super::Program;
use crate::Datum;
use crate::checked::Operator;

/// What the evaluation of an item ended in.
#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// `sat(B)`: the value of a condition.
    Value(bool),
    /// `ans(F)`: the answer to a query.
    Answer(Facts<'a>),
    /// `new(F, Fn)`: the state after an action that succeeded.
    New(State<'a>),
    /// `fail(F, Fn)`: the state after an action that failed.
    Fail(State<'a>),
}

/// A database with its counters.
#[derive(Clone, Copy)]
pub struct State<'a> {
    facts: Facts<'a>,
    counters: TermRef<'a>,
}

/// A multiset of facts.
#[derive(Clone, Copy)]
pub struct Facts<'a> {
    program: &'a Program<'a>,
    term: TermRef<'a>,
}

/// A fact of a multiset, with its number of copies. It prints as one copy is written.
#[derive(Clone, Copy)]
pub struct Fact<'a> {
    program: &'a Program<'a>,
    term: TermRef<'a>,
    copies: u64,
}

impl Program<'_> {
    /// Reads a term in which an evaluation has ended. Any other term has no outcome.
    pub fn outcome<'a>(&'a self, term: TermRef<'a>) -> Option<Outcome<'a>> {
        let symbols = &self.built.symbols;
        let (op, mut parts) = (term.op()?, term.args());
        let first = parts.next()?;
        let facts = Facts { program: self, term: first };
        let state = parts.next().map(|counters| State { facts, counters });
        match op {
            _ if op == symbols.sat => first.as_bool().map(Outcome::Value),
            _ if op == symbols.ans => Some(Outcome::Answer(facts)),
            _ if op == symbols.new => state.map(Outcome::New),
            _ if op == symbols.fail => state.map(Outcome::Fail),
            _ => None,
        }
    }

    /// Whether a value is the `null` of an optional sort.
    pub fn is_null(&self, value: TermRef) -> bool {
        self.is_built_with("null", value)
    }

    /// Whether a value is a `Date`.
    pub fn is_date(&self, value: TermRef) -> bool {
        self.is_built_with("date", value)
    }

    /// Whether a value has the built-in constructor of this name, and not one of the model's own.
    fn is_built_with(&self, name: &str, value: TermRef) -> bool {
        let operator = value.op().and_then(|op| self.built.data.operator(op));
        let operator = operator.map(|id| &self.vocabulary()[id]);
        operator.is_some_and(|it| it.name == name && self.vocabulary().is_built_in(it.range))
    }

    /// Whether a value is a `Decimal` with a fraction. One without is an integer.
    pub fn is_decimal(&self, value: TermRef) -> bool {
        let (data, op) = (&self.built.data, value.op());
        self.vocabulary().decimals.is_some_and(|decimals| {
            [decimals.positive, decimals.negative].into_iter().any(|it| Some(data.op(it)) == op)
        })
    }
}

impl<'a> State<'a> {
    /// The database.
    pub fn facts(self) -> Facts<'a> {
        self.facts
    }

    /// Each nominal sort in the order of declaration, with the number of its next fresh value.
    pub fn counters(self) -> impl Iterator<Item = (&'a str, BigInt)> {
        let (built, vocabulary) = (&self.facts.program.built, self.facts.program.vocabulary());
        // The constructors of the counters were declared in this order, so they are stored in it.
        let counters = self.counters.elements(built.symbols.counters.join);
        built.symbols.counter.keys().zip(counters).filter_map(|(&sort, (counter, _))| {
            let number = counter.args().next()?.args().next()?.as_int()?;
            Some((vocabulary[sort].name.as_str(), number))
        })
    }
}

impl<'a> Facts<'a> {
    /// The distinct facts, by name and then by arguments. The built-in `#` is not among them.
    pub fn iter(self) -> impl Iterator<Item = Fact<'a>> {
        let Self { program, term } = self;
        term.elements(program.built.symbols.facts.join)
            .filter(|(term, _)| term.op() != Some(program.built.data.choice))
            .map(move |(term, copies)| Fact { program, term, copies })
    }

    /// The copies that are here but not in `other`.
    pub fn without(self, other: Self) -> impl Iterator<Item = Fact<'a>> {
        self.compared_with(other, u64::saturating_sub)
    }

    /// The copies that are both here and in `other`.
    pub fn common(self, other: Self) -> impl Iterator<Item = Fact<'a>> {
        self.compared_with(other, u64::min)
    }

    /// Each fact as often as `combine` says, given its copies here and in `other`.
    fn compared_with(
        self,
        other: Self,
        combine: fn(u64, u64) -> u64,
    ) -> impl Iterator<Item = Fact<'a>> {
        let mut others = other.iter().peekable();
        self.iter().filter_map(move |fact| {
            while others.next_if(|other| other.term < fact.term).is_some() {}
            let shared = others.next_if(|other| other.term == fact.term).map_or(0, |f| f.copies);
            Some(Fact { copies: combine(fact.copies, shared), ..fact })
                .filter(|fact| fact.copies > 0)
        })
    }
}

impl<'a> Fact<'a> {
    /// How many copies there are.
    pub fn copies(self) -> u64 {
        self.copies
    }

    /// One copy, as the engine has it.
    pub fn term(self) -> TermRef<'a> {
        self.term
    }

    /// The name of its constructor. A model can make literals facts, and those have none.
    pub fn name(self) -> Option<&'a str> {
        self.operator().map(|operator| operator.name.as_str())
    }

    /// The name of each column of its constructor, where one was declared.
    pub fn column_names(self) -> &'a [Option<String>] {
        self.operator().map_or(&[], |operator| &operator.column_names)
    }

    /// The values in its columns.
    pub fn values(self) -> impl Iterator<Item = TermRef<'a>> {
        self.term.args()
    }

    /// The values in its columns, as a table holds them. None if it has no constructor, or has
    /// more values than that has columns, as an associative one can.
    pub fn cells(self) -> Option<impl Iterator<Item = Datum<'a>>> {
        let columns = &self.operator()?.domain;
        let vocabulary = self.program.vocabulary();
        let cells = self.term.args().zip(columns);
        let datum = move |(value, &sort)| match self.program.is_null(value) {
            true => Datum::Null,
            false => Datum::new(value, sort, vocabulary),
        };
        (self.term.args().len() == columns.len()).then(|| cells.map(datum))
    }

    fn operator(self) -> Option<&'a Operator> {
        let operator = self.program.built.data.operator(self.term.op()?)?;
        Some(&self.program.vocabulary()[operator])
    }
}

impl fmt::Display for Fact<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(f)
    }
}

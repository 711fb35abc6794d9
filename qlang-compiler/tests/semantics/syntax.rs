//! Items and databases over one fixed vocabulary, and their source text.

use std::fmt::{self, Display};

pub const DECLARATIONS: &str = "
nominal I  sort List  subsort Nat < List  const nil: List
ctor cat(List, List): List [assoc, id: nil]
fact a  fact p(Nat)  fact q(Nat)  fact r(Nat, Nat)  fact e(Nat, Nat) [comm]
fact w(I, Nat)  fact l(List)
fun total(List): Nat
eq total(nil) = 0
eq total(cat(x: Nat, rest)) = x + total(rest)
fun firstPositive(List): Nat
eq firstPositive(_) = 0 [otherwise]
eq firstPositive(cat(_, x: Nat, _)) = x if x > 0
fun smaller(Fact): Nat
eq smaller(e(x, _)) = x
sort Bag  subsort Nat < Bag  ctor bag(Bag, Bag): Bag [assoc, comm]
fun leastPositive(Bag): Nat
eq leastPositive(bag(x: Nat, _)) = x if x > 0
eq leastPositive(_) = 0 [otherwise]";

/// The first fresh value. Databases use only the ones below it.
pub const FIRST_FRESH: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Nat,
    I,
    List,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Nat(u64),
    Id(u64),
    List(Vec<u64>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact<T>(pub &'static str, pub Vec<T>);

#[derive(Clone, Debug)]
pub enum Term {
    Variable(String, Sort),
    Value(Value),
    Successor(Box<Term>),
    Cat(Vec<Term>),
    Call(Function, Vec<Term>),
}

/// The declared functions. All but the first have an equation that can match in several ways.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    Total,
    FirstPositive,
    Smaller,
    LeastPositive,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub once: Vec<Fact<Term>>,
    pub keep: Vec<Fact<Term>>,
    pub take: Vec<Fact<Term>>,
    pub fresh: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Constant(bool),
    Equal(Term, Term),
    Less(Term, Term),
    Not(Box<Condition>),
    Or(Box<[Condition; 2]>),
    And(Box<[Condition; 2]>),
    Exists(Pattern, Box<Condition>),
    Forall(Pattern, Box<Condition>),
}

#[derive(Clone, Debug)]
pub enum Query {
    Empty,
    Ok,
    Fact(Fact<Term>),
    Union(Box<[Query; 2]>),
    Guard(Condition, Box<Query>),
    From(Pattern, Box<Query>),
}

#[derive(Clone, Debug)]
pub enum Item {
    Condition(Condition),
    Query(Query),
    Action(Query),
}

pub type Database = Vec<Fact<Value>>;

/// A whole file.
pub fn model(database: &Database, items: impl Display) -> String {
    let facts: String = database.iter().map(|fact| format!("{fact}, ")).collect();
    format!("{DECLARATIONS}\ndb {{ {facts}next I#{FIRST_FRESH} }}\n{items}")
}

pub fn joined(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Item {
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Condition(_) => "condition",
            Self::Query(_) => "query",
            Self::Action(_) => "action",
        }
    }

    /// Its declaration, under the name `it`.
    pub fn declared(&self) -> String {
        format!("{} it = {self}", self.keyword())
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Condition(condition) => condition.fmt(f),
            Self::Query(query) | Self::Action(query) => query.fmt(f),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nat(number) => write!(f, "{number}"),
            Self::Id(number) => write!(f, "I#{number}"),
            Self::List(list) if list.is_empty() => write!(f, "nil"),
            Self::List(list) if list.len() == 1 => write!(f, "{}", list[0]),
            Self::List(list) => write!(f, "cat({})", joined(list)),
        }
    }
}

impl<T: Display> Display for Fact<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.1[..] {
            [] => write!(f, "{}", self.0),
            arguments => write!(f, "{}({})", self.0, joined(arguments)),
        }
    }
}

/// `{:#}` writes a term for a pattern, where a variable in a list has to say that it is a number.
impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name, Sort::Nat) if f.alternate() => write!(f, "{name}: Nat"),
            Self::Variable(name, _) => write!(f, "{name}"),
            Self::Value(value) => write!(f, "{value}"),
            Self::Successor(term) => write!(f, "s({term})"),
            Self::Cat(parts) if f.alternate() => {
                write!(f, "cat({})", joined(parts.iter().map(|part| format!("{part:#}"))))
            }
            Self::Cat(parts) => write!(f, "cat({})", joined(parts)),
            Self::Call(function, parts) => match (function, joined(parts)) {
                (Function::Total, list) => write!(f, "total({list})"),
                (Function::FirstPositive, list) => write!(f, "firstPositive({list})"),
                (Function::Smaller, numbers) => write!(f, "smaller(e({numbers}))"),
                (Function::LeastPositive, numbers) => write!(f, "leastPositive(bag({numbers}))"),
            },
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |Fact(name, arguments): &Fact<Term>| {
            let term = |term| if *name == "l" { format!("{term:#}") } else { format!("{term}") };
            Fact(name, arguments.iter().map(term).collect())
        };
        for (word, facts) in [("once", &self.once), ("keep", &self.keep), ("take", &self.take)] {
            if !facts.is_empty() {
                write!(f, "{word}[{}] ", joined(facts.iter().map(written)))?;
            }
        }
        self.fresh.iter().try_for_each(|name| write!(f, "fresh[{name}: I] "))
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Equal(left, right) => write!(f, "{{{left} = {right}}}"),
            Self::Less(left, right) => write!(f, "{{{left} < {right}}}"),
            Self::Not(operand) => write!(f, "(not {operand})"),
            Self::Or(sides) => write!(f, "({} or {})", sides[0], sides[1]),
            Self::And(sides) => write!(f, "({} and {})", sides[0], sides[1]),
            Self::Exists(pattern, body) => write!(f, "(exists {pattern}. {body})"),
            Self::Forall(pattern, body) => write!(f, "(forall {pattern}. {body})"),
        }
    }
}

impl Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "empty"),
            Self::Ok => write!(f, "ok"),
            Self::Fact(fact) => write!(f, "{fact}"),
            Self::Union(sides) => write!(f, "({}; {})", sides[0], sides[1]),
            Self::Guard(test, body) => write!(f, "({test} => {body})"),
            Self::From(pattern, body) => write!(f, "(from {pattern}. {body})"),
        }
    }
}

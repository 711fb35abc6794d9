//! The source text of items and databases.

use std::fmt::{self, Display};

use super::syntax::{
    Aggregate, Binding, Condition, Database, FIRST_FRESH, Fact, Function, Item, Pattern, Query,
    Range, Sort, Term, Use, Value,
};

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

pub const DECLARATIONS_OF_ADDITIONS: &str = "
enum Side { left, right }  const Two: Nat = 1 + 1
fact m(Nat?)  fact k(Side, Nat)  fact u(Nat) [set]  fact c(Nat, Nat) [comm, set]
";

pub fn db_block(database: &Database) -> String {
    let facts: String = database.iter().map(|fact| format!("{fact}, ")).collect();
    format!("db {{ {facts}next I#{FIRST_FRESH} }}")
}

fn joined(items: impl IntoIterator<Item: Display>) -> String {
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
            Self::Null => write!(f, "null"),
            Self::Side(side) => write!(f, "{}", ["left", "right"][*side as usize]),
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

/// `{:#}` writes a term for a pattern, where a variable has to say that it is a number if its
/// place also holds other values.
impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name, sort) => {
                let name = if name.starts_with('_') { "_" } else { name };
                let says_sort = f.alternate() && *sort == Sort::Nat;
                write!(f, "{name}{}", if says_sort { ": Nat" } else { "" })
            }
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
                (Function::Min, numbers) => write!(f, "min({numbers})"),
                (Function::Max, numbers) => write!(f, "max({numbers})"),
                (Function::Distance, _) => write!(f, "abs({} - {})", parts[0], parts[1]),
                (Function::Coalesce, values) => write!(f, "coalesce({values})"),
            },
            Self::Two => write!(f, "Two"),
            Self::Aggregate(aggregate, pattern) => match &**aggregate {
                Aggregate::Count => write!(f, "count({pattern})"),
                Aggregate::Sum(value) => write!(f, "sum({value} for {pattern})"),
                Aggregate::Extreme(which, value, default) => {
                    let name = if matches!(which, Function::Min) { "min" } else { "max" };
                    let default = default.as_ref().map(|default| format!("else {default}"));
                    write!(f, "{name}({value} for {pattern}{})", default.unwrap_or_default())
                }
            },
            Self::If(test, sides) => write!(f, "(if {test} then {} else {})", sides[0], sides[1]),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |Fact(name, arguments): &Fact<Term>| {
            let is_wide = matches!(*name, "l" | "m");
            let term = |term| if is_wide { format!("{term:#}") } else { format!("{term}") };
            Fact(name, arguments.iter().map(term).collect())
        };
        for (word, facts) in [("once", &self.once), ("keep", &self.keep), ("take", &self.take)] {
            if !facts.is_empty() {
                write!(f, "{word}[{}] ", joined(facts.iter().map(written)))?;
            }
        }
        let ranges = self.ranges.iter().map(|(name, range)| match range {
            Range::Between(low, high) => format!("{name} in {low}..{high}"),
            Range::Sides => format!("{name} in Side"),
        });
        let plain = joined(self.plain.iter().map(|fact| written(fact).to_string()).chain(ranges));
        if !plain.is_empty() {
            write!(f, "[{plain}] ")?;
        }
        self.fresh.iter().try_for_each(|name| write!(f, "fresh[{name}: I] "))?;
        self.filter.iter().try_for_each(|test| write!(f, "where {test} "))
    }
}

impl Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optional => write!(f, "Nat?"),
            named => write!(f, "{named:?}"),
        }
    }
}

impl Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(name, sort @ (Sort::List | Sort::Optional), value) => {
                write!(f, "let {name}: {sort} = {value}")
            }
            Self(name, _, value) => write!(f, "let {name} = {value}"),
        }
    }
}

impl<T: Display> Use<T> {
    pub fn declared(&self, keyword: &str) -> String {
        let parameters =
            self.arguments.iter().map(|Binding(name, sort, _)| format!("{name}: {sort}"));
        format!("{keyword} {}{} = {}\n", self.name, Fact("", parameters.collect()), self.body)
    }
}

impl<T> Display for Use<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, Fact("", self.arguments.iter().map(|it| &it.2).collect()))
    }
}

/// `{:#}` writes a comparison without its braces.
impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Equal(left, right) if f.alternate() => write!(f, "({left} = {right})"),
            Self::Less(left, right) if f.alternate() => write!(f, "({left} < {right})"),
            Self::Equal(left, right) => write!(f, "{{{left} = {right}}}"),
            Self::Less(left, right) => write!(f, "{{{left} < {right}}}"),
            Self::Not(operand) => write!(f, "(not {operand})"),
            Self::Or(sides) => write!(f, "({} or {})", sides[0], sides[1]),
            Self::And(sides) => write!(f, "({} and {})", sides[0], sides[1]),
            Self::Exists(pattern, body) => write!(f, "(exists {pattern}. {body})"),
            Self::Forall(pattern, body) => write!(f, "(forall {pattern}. {body})"),
            Self::Implies(sides) => write!(f, "({} implies {})", sides[0], sides[1]),
            Self::Any(pattern) => write!(f, "(exists {pattern})"),
            Self::Braceless(comparison) => write!(f, "{comparison:#}"),
            Self::Let(binding, body) => write!(f, "({binding} . {body})"),
            Self::If(parts) => write!(f, "(if {} then {} else {})", parts[0], parts[1], parts[2]),
            Self::Yields(query, fact) => write!(f, "yields({query}, {fact})"),
            Self::Use(used) => write!(f, "{used}"),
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
            Self::Choose(pattern, body) => write!(f, "(choose {pattern}. {body})"),
            Self::Let(binding, body) => write!(f, "({binding} . {body})"),
            Self::If(test, sides) => write!(f, "(if {test} then {} else {})", sides[0], sides[1]),
            Self::Use(used) => write!(f, "{used}"),
        }
    }
}

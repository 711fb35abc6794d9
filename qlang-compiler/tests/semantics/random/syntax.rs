//! Items and databases over one fixed vocabulary.

/// The first fresh value. Databases use only the ones below it.
pub const FIRST_FRESH: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Nat,
    I,
    List,
    /// `Nat?`
    Optional,
    /// An `enum` of two constants.
    Side,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Nat(u64),
    Id(u64),
    List(Vec<u64>),
    Null,
    Side(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact<T>(pub &'static str, pub Vec<T>);

impl<T> Fact<T> {
    pub fn is_commutative(&self) -> bool {
        matches!(self.0, "e" | "c")
    }

    pub fn is_in_a_set(&self) -> bool {
        matches!(self.0, "u" | "c")
    }
}

#[derive(Clone, Debug)]
pub enum Term {
    /// One whose name starts with `_` is written as `_`.
    Variable(String, Sort),
    Value(Value),
    Successor(Box<Term>),
    Cat(Vec<Term>),
    Call(Function, Vec<Term>),
    /// A `const` with that value.
    Two,
    Aggregate(Box<Aggregate>, Box<Pattern>),
    If(Box<Condition>, Box<[Term; 2]>),
}

#[derive(Clone, Debug)]
pub enum Aggregate {
    Count,
    Sum(Term),
    /// `min` or `max`, the value of a match, and the value without one.
    Extreme(Function, Term, Option<Term>),
}

/// Four declared functions, of which all but the first have an equation that can match in several
/// ways, and then built-in ones.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    Total,
    FirstPositive,
    Smaller,
    LeastPositive,
    Min,
    Max,
    /// `abs(a - b)`
    Distance,
    Coalesce,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub once: Vec<Fact<Term>>,
    pub keep: Vec<Fact<Term>>,
    pub take: Vec<Fact<Term>>,
    pub plain: Vec<Fact<Term>>,
    pub ranges: Vec<(String, Range)>,
    pub fresh: Vec<String>,
    pub filter: Option<Box<Condition>>,
}

impl Pattern {
    pub fn is_plain(&self) -> bool {
        self.once.is_empty() && self.keep.is_empty() && self.take.is_empty()
    }
}

#[derive(Clone, Debug)]
pub enum Range {
    Between(Term, Term),
    Sides,
}

/// A variable and its value, in a `let` or as the parameter of an item.
#[derive(Clone, Debug)]
pub struct Binding(pub String, pub Sort, pub Term);

/// The use of another item, with that item's body.
#[derive(Clone, Debug)]
pub struct Use<T> {
    pub name: String,
    pub arguments: Vec<Binding>,
    pub body: Box<T>,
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
    Implies(Box<[Condition; 2]>),
    /// `exists` without a body.
    Any(Pattern),
    /// A comparison without its braces.
    Braceless(Box<Condition>),
    Let(Binding, Box<Condition>),
    If(Box<[Condition; 3]>),
    Yields(Box<Query>, Fact<Term>),
    Use(Use<Condition>),
}

#[derive(Clone, Debug)]
pub enum Query {
    Empty,
    Ok,
    Fact(Fact<Term>),
    Union(Box<[Query; 2]>),
    Guard(Condition, Box<Query>),
    From(Pattern, Box<Query>),
    Choose(Pattern, Box<Query>),
    Let(Binding, Box<Query>),
    If(Condition, Box<[Query; 2]>),
    Use(Use<Query>),
}

#[derive(Clone, Debug)]
pub enum Item {
    Condition(Condition),
    Query(Query),
    Action(Query),
}

pub type Database = Vec<Fact<Value>>;

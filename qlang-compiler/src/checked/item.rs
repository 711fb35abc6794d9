//! Conditions, queries and actions, in the paper's core syntax.

use std::fmt;

use foldhash::HashMap;
use rewrite_core::Span;

use super::{Identity, SortId, Term, Variable};

/// A named condition, query, action, goal or invariant.
#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) id: Identity,
    pub(crate) name: String,
    /// Where its name is declared.
    pub(crate) span: Span,
    pub(crate) kind: ItemKind,
    /// The scope of its body.
    pub(crate) parameters: Vec<Variable>,
    pub(crate) body: Body,
}

/// The items of a model, in the order of the source.
#[derive(Clone, Debug, Default)]
pub struct Items {
    all: Vec<Item>,
    positions: HashMap<String, usize>,
}

/// The keyword that declares an [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ItemKind {
    /// Is true or false of a database.
    Condition,
    /// Returns facts.
    Query,
    /// Changes the database, or fails. The actions together are the process.
    Action,
    /// A condition that a search tries to reach.
    Goal,
    /// A condition that a search tries to break.
    Invariant,
}

impl Item {
    pub(crate) fn new(name: &str, span: Span, kind: ItemKind, body: Body) -> Self {
        Self { id: Identity::new(), name: name.into(), span, kind, parameters: Vec::new(), body }
    }

    /// The name that it was declared with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The keyword that it was declared with.
    pub fn kind(&self) -> ItemKind {
        self.kind
    }

    /// Where its name is declared.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Whether it has parameters, and so can run only as part of another item.
    pub fn has_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }
}

impl Items {
    pub fn all(&self) -> &[Item] {
        &self.all
    }

    pub fn named(&self, name: &str) -> Option<(usize, &Item)> {
        self.positions.get(name).map(|&position| (position, &self.all[position]))
    }

    pub fn add(&mut self, item: Item) {
        self.positions.entry(item.name.clone()).or_insert(self.all.len());
        self.all.push(item);
    }

    pub fn define(&mut self, position: usize, body: Body) {
        self.all[position].body = body;
    }
}

impl fmt::Display for ItemKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Condition => "condition",
            Self::Query => "query",
            Self::Action => "action",
            Self::Goal => "goal",
            Self::Invariant => "invariant",
        })
    }
}

#[derive(Clone, Debug)]
pub enum Body {
    Condition(Condition),
    Query(Query),
    Action(Query),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: ConditionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ConditionKind {
    False,
    Bool(Term),
    Not(Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Exists(Pattern, Box<Condition>),
}

/// A query or an action: the first is the second without `ok`, `take` and `fresh`.
#[derive(Clone, Debug)]
pub struct Query {
    pub kind: QueryKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum QueryKind {
    Empty,
    Ok,
    Fact(Term),
    Union(Box<Query>, Box<Query>),
    Guard(Condition, Box<Query>),
    From(Pattern, Box<Query>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    Once,
    Keep,
    Take,
    Fresh,
}

#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub once: Vec<Term>,
    pub keep: Vec<Term>,
    pub take: Vec<Term>,
    pub fresh: Vec<Fresh>,
    /// The variables that it adds to the scope, fresh ones included: the paper's w⃗.
    pub binds: Vec<Variable>,
}

#[derive(Clone, Copy, Debug)]
pub struct Fresh {
    /// A position in the scope of the body.
    pub variable: usize,
    pub sort: SortId,
}

impl Pattern {
    pub fn facts(&self) -> impl Iterator<Item = &Term> {
        self.keep.iter().chain(&self.once).chain(&self.take)
    }
}

impl Query {
    /// Whether its form alone shows that it cannot fail.
    pub fn is_success_assured(&self) -> bool {
        match &self.kind {
            QueryKind::Ok | QueryKind::Fact(_) => true,
            QueryKind::Union(left, right) => {
                left.is_success_assured() || right.is_success_assured()
            }
            QueryKind::Empty | QueryKind::Guard(..) | QueryKind::From(..) => false,
        }
    }
}

impl Condition {
    pub fn negated(self, span: Span) -> Self {
        Self { kind: ConditionKind::Not(Box::new(self)), span }
    }
}

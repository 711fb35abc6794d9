//! Conditions, queries and actions: the paper's core syntax, and `if`.

use std::fmt;

use foldhash::HashMap;
use rewrite_core::{Op, Span};

use super::{Fold, Identity, Pattern, PatternKind, Term, TermKind, Variable};

/// A named condition, query or action, in one of the roles of [`ItemKind`].
#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) id: Identity,
    pub(crate) name: String,
    /// Where its name is declared.
    pub(crate) span: Span,
    /// Where its body is written.
    pub(crate) text: Span,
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
    /// A part of actions, which is never a step of its own.
    Helper,
    /// The action that makes the initial states from the `db` blocks.
    Setup,
    /// A condition that makes a state without successors a proper end.
    Final,
    /// A condition that a state must meet to be expanded.
    Constraint,
    /// An expression from [`check_expression`](crate::Model::check_expression) that is neither a
    /// truth value nor a fact. Its answer is one fact, whose only column holds the value.
    Value,
}

impl Item {
    pub(crate) fn new(name: &str, span: Span, kind: ItemKind, body: Body) -> Self {
        Self {
            id: Identity::new(),
            name: name.into(),
            span,
            text: span,
            kind,
            parameters: Vec::new(),
            body,
        }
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

    /// Where its body is written.
    pub fn body_span(&self) -> Span {
        self.text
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

    pub fn setup(&self) -> Option<&Item> {
        self.all.iter().find(|item| item.kind == ItemKind::Setup)
    }

    pub fn add(&mut self, item: Item) {
        // An item that is called `setup` comes before the setup.
        if item.kind == ItemKind::Setup {
            self.positions.entry(item.name.clone()).or_insert(self.all.len());
        } else {
            self.positions.insert(item.name.clone(), self.all.len());
        }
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
            Self::Helper => "helper",
            Self::Setup => "setup",
            Self::Final => "final",
            Self::Constraint => "constraint",
            Self::Value => "value",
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
    If(Box<[Condition; 3]>),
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
    If(Condition, Box<[Query; 2]>),
}

impl Query {
    /// Whether its form alone shows that it cannot fail.
    pub fn is_success_assured(&self) -> bool {
        match &self.kind {
            QueryKind::Ok | QueryKind::Fact(_) => true,
            QueryKind::Union(left, right) => {
                left.is_success_assured() || right.is_success_assured()
            }
            QueryKind::If(_, branches) => branches.iter().all(Self::is_success_assured),
            QueryKind::From(pattern, body) if pattern.kind == PatternKind::Let => {
                body.is_success_assured()
            }
            QueryKind::Empty | QueryKind::Guard(..) | QueryKind::From(..) => false,
        }
    }
}

impl Condition {
    /// The `Bool` term with the value that this has in logic. That is the condition's own value if
    /// it has one result: any match can go first, so a true one is then always found.
    pub fn into_term(self) -> Term {
        let span = self.span;
        match self.kind {
            ConditionKind::False => Term::builtin(Op::FALSE, [], span),
            ConditionKind::Bool(test) => test,
            ConditionKind::Not(operand) => match operand.into_term() {
                Term { kind: TermKind::Builtin(Op::FALSE, _), .. } => {
                    Term::builtin(Op::TRUE, [], span)
                }
                Term { kind: TermKind::Builtin(Op::NOT, mut inner), .. } => inner.remove(0),
                operand => Term::builtin(Op::NOT, [operand], span),
            },
            ConditionKind::Or(last, first) => {
                Term::builtin(Op::OR, [first.into_term(), last.into_term()], span)
            }
            ConditionKind::If(parts) => Term::builtin(Op::IF, parts.map(Self::into_term), span),
            ConditionKind::Exists(mut pattern, body) => {
                pattern.keep.append(&mut pattern.once);
                if pattern.kind != PatternKind::Let {
                    pattern.kind = PatternKind::Plain;
                }
                let body = body.into_term();
                if !matches!(body.kind, TermKind::Builtin(Op::TRUE, _)) {
                    pattern.filter = Some(body.after(pattern.filter.take()));
                }
                Term { kind: TermKind::Fold(Box::new(Fold { pattern, aggregate: None })), span }
            }
        }
    }

    pub fn negated(self, span: Span) -> Self {
        Self { kind: ConditionKind::Not(Box::new(self)), span }
    }
}

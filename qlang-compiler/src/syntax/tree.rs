//! The syntax tree. It is loose: terms, conditions and queries are all an [`Expr`], and the checker
//! tells them apart, since it can explain a mix-up better than a parser can.

use rewrite_core::Span;

use crate::checked::{ItemKind, Modality};
use crate::source::span;
use crate::{Diagnostic, limits};

/// The name of a sort includes its `?`.
#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Debug)]
pub enum Declaration<'s> {
    Nominal(Vec<Name<'s>>),
    Enum(Name<'s>, Vec<Name<'s>>),
    Sort(Vec<Name<'s>>),
    /// `A, B < C < D`, as one list for each level.
    Subsort(Vec<Vec<Name<'s>>>),
    Const(Vec<Name<'s>>, Name<'s>),
    /// `const N: Nat = 3`
    Value(Value<'s>),
    Ctor(Operator<'s>),
    Fun(Operator<'s>),
    Fact(Operator<'s>),
    Equation(Equation<'s>),
    /// The text between the braces.
    Db(Span),
    Item(Item<'s>),
    View(Name<'s>, Expr<'s>),
    /// The caller has read the file already: see [`imports`](super::imports).
    Import,
}

#[derive(Debug)]
pub struct Value<'s> {
    pub name: Name<'s>,
    pub sort: Name<'s>,
    pub value: Expr<'s>,
}

#[derive(Debug)]
pub struct Item<'s> {
    pub kind: ItemKind,
    pub name: Name<'s>,
    /// Each with its sort, which the checker insists on.
    pub parameters: Vec<(Name<'s>, Option<Name<'s>>)>,
    pub body: Expr<'s>,
}

#[derive(Debug)]
pub struct Operator<'s> {
    pub name: Name<'s>,
    pub columns: Vec<Column<'s>>,
    /// Absent for a fact.
    pub range: Option<Name<'s>>,
    pub attributes: Vec<Attribute<'s>>,
}

#[derive(Debug)]
pub struct Column<'s> {
    pub name: Option<Name<'s>>,
    pub sort: Name<'s>,
    pub default: Option<Expr<'s>>,
}

#[derive(Debug)]
pub struct Attribute<'s> {
    pub name: Name<'s>,
    pub value: Option<Expr<'s>>,
}

#[derive(Debug)]
pub struct Equation<'s> {
    pub left: Expr<'s>,
    pub right: Expr<'s>,
    pub condition: Option<Expr<'s>>,
    pub attributes: Vec<Attribute<'s>>,
}

/// One entry of a `db` block.
#[derive(Debug)]
pub enum Entry<'s> {
    Facts(Expr<'s>),
    /// `next Offer#7`. The first word is not reserved, so the checker looks at it.
    Counter(Name<'s>, Expr<'s>),
}

#[derive(Debug)]
pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    pub span: Span,
    /// Whether it stands in parentheses, which `span` then includes.
    pub is_parenthesised: bool,
    depth: u32,
}

#[derive(Debug)]
pub enum ExprKind<'s> {
    /// A name, with arguments if it has parentheses.
    Apply(Name<'s>, Option<Vec<Expr<'s>>>),
    /// `x: Nat`
    Annotated(Name<'s>, Name<'s>),
    /// `Offer#3`
    Nominal(Name<'s>, &'s str),
    /// `Offer#"a-17"`
    Labelled(Name<'s>, Box<Expr<'s>>),
    Digits(&'s str),
    Decimal(&'s str),
    Text(&'s str),
    Bool(bool),
    /// `#`
    Choice,
    /// `$2`
    Column(&'s str),
    /// `yields(q, f(x))`
    Yields(Box<[Expr<'s>; 2]>),
    Empty,
    Ok,
    Unary(Unary, Box<Expr<'s>>),
    Binary(Binary, Box<[Expr<'s>; 2]>),
    If(Box<[Expr<'s>; 3]>),
    /// Only `exists` can be without a body.
    Quantified(Quantifier, Box<Pattern<'s>>, Option<Box<Expr<'s>>>),
    Let(Box<Let<'s>>),
    /// `n in 1..k`, or with one expression `s in Stage`
    Range(Name<'s>, Vec<Expr<'s>>),
    /// The argument of an aggregate.
    Comprehension(Box<Comprehension<'s>>),
}

/// `let name: sort = value . body`
#[derive(Debug)]
pub struct Let<'s> {
    pub name: Name<'s>,
    pub sort: Option<Name<'s>>,
    pub value: Expr<'s>,
    pub body: Expr<'s>,
}

/// `value for pattern else default`
#[derive(Debug)]
pub struct Comprehension<'s> {
    pub value: Option<Expr<'s>>,
    pub pattern: Pattern<'s>,
    pub default: Option<Expr<'s>>,
}

#[derive(Debug)]
pub struct Pattern<'s> {
    pub groups: Vec<Group<'s>>,
    /// What follows `where`.
    pub filter: Option<Expr<'s>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Braces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Union,
    Guard,
    Implies,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
    From,
    Choose,
}

/// Part of a pattern, such as `once[f, g]`.
#[derive(Debug)]
pub struct Group<'s> {
    /// Absent for a plain group.
    pub modality: Option<Modality>,
    pub elements: Vec<Expr<'s>>,
    pub span: Span,
}

impl<'s> Pattern<'s> {
    /// The span of the groups, without the `where`.
    pub fn span(&self) -> Span {
        span(self.groups[0].span.start, self.groups[self.groups.len() - 1].span.end)
    }

    pub fn elements(&self) -> impl Iterator<Item = &Expr<'s>> {
        self.groups.iter().flat_map(|group| &group.elements)
    }

    pub fn is_plain(&self) -> bool {
        self.groups.iter().all(|group| group.modality.is_none())
    }
}

impl<'s> ExprKind<'s> {
    /// Calls `visit` on each expression directly inside this one.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr<'s>)) {
        match self {
            Self::Apply(_, Some(parts)) | Self::Range(_, parts) => parts.iter().for_each(visit),
            Self::Unary(_, operand) | Self::Labelled(_, operand) => visit(operand),
            Self::Binary(_, operands) | Self::Yields(operands) => operands.iter().for_each(visit),
            Self::If(parts) => parts.iter().for_each(visit),
            Self::Quantified(_, pattern, body) => {
                pattern.elements().chain(&pattern.filter).chain(body.as_deref()).for_each(visit);
            }
            Self::Let(binding) => [&binding.value, &binding.body].into_iter().for_each(visit),
            Self::Comprehension(all) => {
                let others = [&all.pattern.filter, &all.value, &all.default];
                all.pattern.elements().chain(others.into_iter().flatten()).for_each(visit);
            }
            _ => {}
        }
    }
}

impl<'s> Expr<'s> {
    /// This expression and all inside it, each before its own parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let (next, first) = (pending.pop()?, pending.len());
            next.kind.for_each_child(|child| pending.push(child));
            pending[first..].reverse();
            Some(next)
        })
    }

    /// Every later phase recurses on the tree, so this is the one place that bounds its depth.
    pub fn new(kind: ExprKind<'s>, span: Span) -> Result<Self, Diagnostic> {
        let mut below = 0;
        if !matches!(kind, ExprKind::Labelled(..)) {
            kind.for_each_child(|child| below = below.max(child.depth));
        }
        if below > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(Diagnostic::error(crate::source::span(span.start, span.start), message)
                .with_hint("each link of a chain is a level; group a long one with parentheses"));
        }
        Ok(Self { kind, span, is_parenthesised: false, depth: below + 1 })
    }

    /// Every name in it that could be a variable.
    pub fn names(&self) -> impl Iterator<Item = &'s str> {
        self.descendants().filter_map(|part| match part.kind {
            ExprKind::Apply(name, None)
            | ExprKind::Annotated(name, _)
            | ExprKind::Range(name, _) => Some(name.text),
            _ => None,
        })
    }
}

//! The syntax tree. It is loose: terms, conditions and queries are all an [`Expr`], and the checker
//! tells them apart, since it can explain a mix-up better than a parser can.

use rewrite_core::Span;

use crate::checked::{ItemKind, Modality};
use crate::{Diagnostic, limits};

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
    Ctor(Operator<'s>),
    Fun(Operator<'s>),
    Fact(Operator<'s>),
    Equation(Equation<'s>),
    /// The text between the braces.
    Db(Span),
    Item(Item<'s>),
    View(Name<'s>, Expr<'s>),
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
    Quantified(Quantifier, Vec<Group<'s>>, Box<Expr<'s>>),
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
    pub modality: Modality,
    pub elements: Vec<Expr<'s>>,
    pub span: Span,
}

impl<'s> Expr<'s> {
    /// Every later phase recurses on the tree, so this is the one place that bounds its depth.
    pub fn new(kind: ExprKind<'s>, span: Span) -> Result<Self, Diagnostic> {
        let deepest = |exprs: &[Expr]| exprs.iter().map(|expr| expr.depth).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Apply(_, Some(arguments)) => deepest(arguments),
            ExprKind::Unary(_, operand) => operand.depth,
            ExprKind::Binary(_, operands) | ExprKind::Yields(operands) => deepest(&operands[..]),
            ExprKind::If(parts) => deepest(&parts[..]),
            ExprKind::Quantified(_, groups, body) => {
                groups.iter().map(|group| deepest(&group.elements)).fold(body.depth, u32::max)
            }
            _ => 0,
        };
        if below > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(Diagnostic::error(crate::source::span(span.start, span.start), message)
                .with_hint("each link of a chain is a level; group a long one with parentheses"));
        }
        Ok(Self { kind, span, depth: below + 1 })
    }
}

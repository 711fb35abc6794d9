//! Builds the nodes of the syntax tree for the grammar.

use rewrite_core::Span;

use super::ParseError;
use super::tree::{Binary, Expr, ExprKind, Group, Let, Name, Pattern, Quantifier};
use crate::source::span;

type Parsed<'s> = Result<Expr<'s>, ParseError<'s>>;

pub fn node(kind: ExprKind<'_>, span: Span) -> Parsed<'_> {
    Ok(Expr::new(kind, span)?)
}

/// The grammar ends the body of a `let` before `=>` and `;`, as it must in a condition. In a query
/// the body runs on, so `let x = 1 . A; B` is made `let x = 1 . (A; B)` here.
pub fn binary<'s>(left: Expr<'s>, op: Binary, right: Expr<'s>) -> Parsed<'s> {
    let whole = span(left.span.start, right.span.end);
    if !matches!(op, Binary::Union | Binary::Guard) || !ends_in_let(&left) {
        return node(ExprKind::Binary(op, Box::new([left, right])), whole);
    }
    let kind = match left.kind {
        ExprKind::Let(binding) => {
            ExprKind::Let(Box::new(Let { body: binary(binding.body, op, right)?, ..*binding }))
        }
        ExprKind::Binary(guard, operands) => {
            let [test, body] = *operands;
            ExprKind::Binary(guard, Box::new([test, binary(body, op, right)?]))
        }
        _ => unreachable!("nothing else ends in a `let`"),
    };
    node(kind, whole)
}

fn ends_in_let(mut expr: &Expr) -> bool {
    while let (ExprKind::Binary(Binary::Guard, operands), false) =
        (&expr.kind, expr.is_parenthesised)
    {
        expr = &operands[1];
    }
    matches!(expr.kind, ExprKind::Let(_)) && !expr.is_parenthesised
}

pub fn binding<'s>(
    (name, sort): (Name<'s>, Option<Name<'s>>),
    value: Expr<'s>,
    body: Expr<'s>,
) -> ExprKind<'s> {
    ExprKind::Let(Box::new(Let { name, sort, value, body }))
}

pub fn quantified<'s>(
    quantifier: Quantifier,
    groups: Vec<Group<'s>>,
    filter: Option<Expr<'s>>,
    body: Option<Expr<'s>>,
) -> ExprKind<'s> {
    ExprKind::Quantified(quantifier, Box::new(Pattern { groups, filter }), body.map(Box::new))
}

//! The entries of `db` blocks.

use rewrite_core::Span;

use super::{Checker, Errors, Result};
use crate::model::{Model, SortId};
use crate::syntax::tree::{Binary, Entry, Expr, ExprKind, Name};
use crate::{Diagnostic, Source, limits, syntax};

pub fn add_block(source: &Source, block: Span, model: &mut Model, errors: &mut Errors) {
    let parsed = syntax::parse_entries(source, block, |entry| {
        if !errors.is_full() {
            errors.note(match entry {
                Entry::Facts(expr) => facts(&expr, model),
                Entry::Counter(word, value) => counter(word, &value, model),
            });
        }
    });
    errors.note(parsed);
}

fn facts(expr: &Expr, model: &mut Model) -> Result<()> {
    let (copies, fact) = match &expr.kind {
        ExprKind::Binary(Binary::Multiply, operands) => (multiplicity(&operands[0])?, &operands[1]),
        _ => (1, expr),
    };
    if copies > limits::FACTS - model.database.size() {
        let message = format!("the database would hold more than {} facts", limits::FACTS);
        return Err(Diagnostic::error(expr.span, message)
            .with_hint("keep a large count in an argument instead, as in `Stock(1000000000)`"));
    }
    let fact = Checker::new(model).term(fact, SortId::FACT)?;
    model.database.add(fact, copies, &model.vocabulary);
    Ok(())
}

fn multiplicity(expr: &Expr) -> Result<u32> {
    match expr.kind {
        ExprKind::Digits(digits) => Ok(digits.parse().unwrap_or(u32::MAX)),
        _ => Err(Diagnostic::error(expr.span, "expected a number of copies")
            .with_hint("write the number first, as in `2 * Token`")),
    }
}

fn counter(word: Name, value: &Expr, model: &mut Model) -> Result<()> {
    let ("next", &ExprKind::Nominal(sort, digits)) = (word.text, &value.kind) else {
        return Err(Diagnostic::error(
            word.span,
            format!("expected `next`, found `{}`", word.text),
        )
        .with_hint("a counter is set with `next Order#7`"));
    };
    let (sort, number) = Checker::new(model).nominal_value(sort, digits, value.span)?;
    model.counters.declare(sort, number, value.span)
}

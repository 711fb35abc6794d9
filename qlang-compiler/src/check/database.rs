//! The entries of `db` blocks.

use rewrite_core::Span;

use super::{Checker, Errors, Result, declare_labels};
use crate::model::{Model, SortId, Term};
use crate::syntax::Survey;
use crate::syntax::tree::{Binary, Entry, Expr, ExprKind, Name};
use crate::{Diagnostic, Source, Sources, syntax};

/// Adds the entries of a `.facts` file.
pub fn facts(model: &mut Model, source: &Source) -> Result<(), Vec<Diagnostic>> {
    declare_labels(&Survey::of(source), &mut model.vocabulary);
    Errors::collect(|errors| add_block(source, source.span(), model, errors))
}

/// The value that the cell of a table spells in the language: constructors and literals only.
pub fn cell(model: &mut Model, text: &str, sort: SortId) -> Option<Term> {
    let mut sources = Sources::default();
    let source = sources.add("", text.into());
    let expr = syntax::parse_expression(source).ok()?;
    declare_labels(&Survey::of(source), &mut model.vocabulary);
    // The spans of this source mean nothing to the model, so none may stay in it.
    let (mut counters, mut warnings) = Default::default();
    let mut checker =
        Checker { counters: &mut counters, warnings: &mut warnings, ..Checker::new(model) };
    let term = checker.pattern_term(&expr, sort, 0).ok().filter(|_| checker.scope.is_empty())?;
    model.counters.absorb(counters);
    Some(term)
}

pub fn add_block(source: &Source, block: Span, model: &mut Model, errors: &mut Errors) {
    let parsed = syntax::parse_entries(source, block, |entry| {
        if !errors.is_full() {
            errors.note(match entry {
                Entry::Facts(expr) => copies(&expr, model),
                Entry::Counter(word, value) => counter(word, &value, model),
            });
        }
    });
    errors.note(parsed);
}

fn copies(expr: &Expr, model: &mut Model) -> Result<()> {
    let (copies, fact) = match &expr.kind {
        ExprKind::Binary(Binary::Multiply, operands) => (multiplicity(&operands[0])?, &operands[1]),
        _ => (1, expr),
    };
    if let Some(excess) = model.database.excess(copies) {
        let message = format!("the database would hold {excess}");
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

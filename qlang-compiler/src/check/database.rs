//! The entries of `db` blocks.

use rewrite_core::Span;

use super::{Checker, Errors, Place, Result, constants};
use crate::checked::{Cells, Counters, Database, Definitions, SortId, Term, TermKind};
use crate::syntax::tree::{Binary, Entry, Expr, ExprKind, Name};
use crate::{Diagnostic, Source, Sources, syntax};

/// Adds the entries of a `.facts` file.
pub fn facts(
    definitions: &Definitions,
    database: &mut Database,
    source: &Source,
) -> Result<(), Vec<Diagnostic>> {
    Errors::collect(|errors| add_block(source, source.span(), definitions, database, errors))
}

/// The value that the cell of a table spells in the language: constructors and literals only.
pub fn cell(
    definitions: &Definitions,
    counters: &mut Counters,
    text: &str,
    sort: SortId,
) -> Option<Term> {
    let mut sources = Sources::default();
    let source = sources.add("", text.into());
    let expr = syntax::parse_expression(source).ok()?;
    // The spans of this source mean nothing to the model, so none may stay in its counters.
    let mut used = Counters::default();
    let term = with_checker(definitions, &mut used, |checker| {
        checker.pattern_term(&expr, sort, 0).ok().filter(|_| checker.scope.is_empty())
    })?;
    counters.absorb(used);
    Some(term)
}

pub fn add_block(
    source: &Source,
    block: Span,
    definitions: &Definitions,
    database: &mut Database,
    errors: &mut Errors,
) {
    let (cells, counters) = database.open(&definitions.vocabulary);
    let parsed = with_checker(definitions, counters, |checker| {
        syntax::parse_entries(source, block, |entry| {
            if !errors.is_full() {
                errors.note(match entry {
                    Entry::Facts(expr) => copies(&expr, checker, cells, definitions),
                    Entry::Counter(word, value) => counter(word, &value, checker),
                });
            }
        })
    });
    errors.note(parsed);
}

/// Runs a checker that leaves the definitions alone, and notes nominal values in `counters`.
fn with_checker<T>(
    definitions: &Definitions,
    counters: &mut Counters,
    work: impl FnOnce(&mut Checker) -> T,
) -> T {
    work(&mut Checker {
        vocabulary: &definitions.vocabulary,
        items: &definitions.items,
        expanded: &mut 0,
        uses: Vec::new(),
        counters,
        warnings: &mut Vec::new(),
        scope: Vec::new(),
        place: Place::Declaration,
    })
}

fn copies(
    expr: &Expr,
    checker: &mut Checker,
    cells: &mut Cells,
    definitions: &Definitions,
) -> Result<()> {
    let (copies, fact) = match &expr.kind {
        ExprKind::Binary(Binary::Multiply, operands) => {
            (multiplicity(&operands[0], checker, definitions)?, &operands[1])
        }
        _ => (1, expr),
    };
    if let Some(excess) = cells.excess(copies) {
        let message = format!("the database would hold {excess}");
        return Err(Diagnostic::error(expr.span, message)
            .with_hint("keep a large count in an argument instead, as in `Stock(1000000000)`"));
    }
    cells.add(checker.term(fact, SortId::FACT)?, copies, checker.vocabulary);
    Ok(())
}

fn multiplicity(expr: &Expr, checker: &mut Checker, definitions: &Definitions) -> Result<u32> {
    if let ExprKind::Digits(digits) = expr.kind {
        return Ok(digits.parse().unwrap_or(u32::MAX));
    }
    let expected = |found: &str| {
        Diagnostic::error(expr.span, format!("expected a number of copies{found}"))
            .with_hint("write the number first, as in `2 * Token`")
    };
    let (count, sort) = checker.infer(expr, Some(SortId::INT))?;
    if !checker.vocabulary.is_below(sort, SortId::INT) {
        return Err(expected(""));
    }
    match constants::evaluate(&count, definitions)?.kind {
        TermKind::Integer(count) if count >= 0.into() => Ok(count.try_into().unwrap_or(u32::MAX)),
        TermKind::Integer(count) => Err(expected(&format!(", found {count}"))),
        _ => Err(expected("")),
    }
}

fn counter(word: Name, value: &Expr, checker: &mut Checker) -> Result<()> {
    let ("next", &ExprKind::Nominal(sort, digits)) = (word.text, &value.kind) else {
        return Err(Diagnostic::error(
            word.span,
            format!("expected `next`, found `{}`", word.text),
        )
        .with_hint("a counter is set with `next Order#7`"));
    };
    let (sort, number) = checker.nominal_value(sort, digits, value.span)?;
    checker.counters.declare(sort, number, value.span)
}

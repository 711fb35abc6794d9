//! A text on its own, which may be a condition, a query, an action or a value.

use super::conditions::is_condition;
use super::{Checker, Result, counters, library, sorts};
use crate::checked::{
    Body, Database, Definitions, Item, ItemKind, Modality, Query, QueryKind, Term, TermKind,
};
use crate::syntax::Survey;
use crate::syntax::tree::{Binary, Expr, ExprKind};
use crate::{Source, syntax, traps};

pub fn expression(
    definitions: &mut Definitions,
    database: &Database,
    source: &Source,
) -> Result<Item> {
    let expr = syntax::parse_expression(source)?;
    let survey = Survey::of(&[source]);
    library::install(definitions, &survey, &[]);
    sorts::declare_optional(&survey, &mut definitions.vocabulary);
    let before = definitions.counters.clone();
    definitions.counters_of_files.get_or_insert_with(|| before.clone());
    let kind = kind_of(&expr, definitions);
    definitions.expanded = 0;
    let body = match kind {
        ItemKind::Value => value(&expr, definitions),
        _ => Checker::of_item(definitions).body(kind, &expr),
    };
    let body = body.and_then(|body| counters(definitions, database).map(|()| body));
    let body = body.inspect_err(|_| definitions.counters = before)?;
    let item = Item::new("it", expr.span, kind, body);
    let traps = traps::in_expression(definitions, &expr, &item, source);
    definitions.warnings.extend(traps);
    Ok(item)
}

/// A name may be a fact, a variable or an item, so only trial checks can tell the kind.
fn kind_of(expr: &Expr, definitions: &mut Definitions) -> ItemKind {
    let warnings = definitions.warnings.len();
    let mut trial = |check: &dyn Fn(&mut Checker) -> bool| {
        definitions.expanded = 0;
        let passes = check(&mut Checker::of_item(definitions));
        definitions.warnings.truncate(warnings);
        passes
    };
    let is_named_condition = |it: &mut Checker| {
        it.call_unless_fact(expr).is_some_and(|call| matches!(call.item.body, Body::Condition(_)))
    };
    let uses_action = |it: &mut Checker| {
        _ = it.query(expr, ItemKind::Action);
        it.uses.iter().any(|&(used, _)| matches!(it.items.all()[used].body, Body::Action(_)))
    };
    let is_query = trial(&|it| it.query(expr, ItemKind::Action).is_ok());
    if is_condition(last_part(expr))
        || trial(&is_named_condition)
        || (!is_query && trial(&|it| it.condition(expr).is_ok()))
    {
        ItemKind::Condition
    } else if writes(expr) || trial(&uses_action) {
        ItemKind::Action
    } else if !is_query && trial(&|it| it.is_value(expr) || it.infer(expr, None).is_ok()) {
        ItemKind::Value
    } else {
        ItemKind::Query
    }
}

/// What a `let` ends in.
fn last_part<'e, 's>(mut expr: &'e Expr<'s>) -> &'e Expr<'s> {
    while let ExprKind::Let(binding) = &expr.kind {
        expr = &binding.body;
    }
    expr
}

fn writes(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Ok => true,
        ExprKind::Binary(Binary::Union | Binary::Guard, operands) => operands.iter().any(writes),
        ExprKind::If(parts) => parts[1..].iter().any(writes),
        ExprKind::Let(binding) => writes(&binding.body),
        ExprKind::Quantified(_, pattern, body) => {
            let mut modalities = pattern.groups.iter().map(|group| group.modality);
            modalities.any(|it| matches!(it, Some(Modality::Take | Modality::Fresh)))
                || body.as_deref().is_some_and(writes)
        }
        _ => false,
    }
}

/// The query whose answer is one fact that holds the value.
fn value(expr: &Expr, definitions: &mut Definitions) -> Result<Body> {
    let (value, sort) = Checker::of_item(definitions).infer(expr, None)?;
    let (holder, span) = (definitions.vocabulary.holder(sort, expr.span), expr.span);
    let fact = Term { kind: TermKind::Apply(holder, vec![value]), span };
    Ok(Body::Query(Query { kind: QueryKind::Fact(fact), span }))
}

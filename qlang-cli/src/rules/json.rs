//! Rules as a JSON document.

use qlang_compiler::{ListedEquation, ListedRule, Listing, NominalSort, Program, Sources};
use rewrite_core::{Op, Signature, Sort};
use serde_json::{Value, json};

use crate::diagnostic::Location;

pub fn document(
    program: &Program,
    listing: &Listing,
    symmetry: Option<&[NominalSort]>,
    with_spans: bool,
    sources: &Sources,
) -> Value {
    let signature = program.system().signature();
    let rules = listing.rules().into_iter().map(|listed| rule(listed, with_spans, sources));
    let mut document = json!({
        "rules": Value::from_iter(rules),
        "equations": Value::from_iter(program.equations().map(equation)),
        "operators": Value::from_iter(program.operators().map(|op| operator(op, signature))),
        "sorts": Value::from_iter(signature.sorts().map(|s| sort(s, signature))),
    });
    if let Some(sorts) = symmetry {
        document["symmetry"] = sorts.iter().map(nominal_sort).collect();
    }
    document
}

fn rule(rule: ListedRule, with_span: bool, sources: &Sources) -> Value {
    let span = rule.span();
    let mut value = json!({
        "schema": rule.schema(),
        "lhs": rule.lhs().to_string(),
        "rhs": rule.rhs().to_string(),
        "condition": rule.condition().map(|condition| condition.to_string()),
        "promise": rule.promise().map(|promise| promise.to_string()),
        "extension": rule.is_extension(),
        "item": rule.item(),
        "subquery": rule.subquery(),
        "source": rule.subquery().map(|_| sources.excerpt(span)),
    });
    if with_span {
        value["span"] = Location::of(span, sources).to_json();
    }
    value
}

fn equation(equation: ListedEquation) -> Value {
    json!({
        "lhs": equation.lhs().to_string(),
        "rhs": equation.rhs().to_string(),
        "condition": equation.condition().map(|condition| condition.to_string()),
        "otherwise": equation.is_otherwise(),
        "extension": equation.is_extension(),
    })
}

fn nominal_sort(sort: &NominalSort) -> Value {
    json!({ "sort": sort.name, "renamed": sort.picked_by.is_none(), "named": sort.named })
}

fn operator(op: Op, signature: &Signature) -> Value {
    let declaration = signature.decl(op);
    let rank = &declaration.ranks()[0];
    json!({
        "name": declaration.name(),
        "domain": Value::from_iter(rank.domain.iter().map(|&sort| signature.sort_name(sort))),
        "range": signature.sort_name(rank.range),
        "assoc": declaration.is_assoc(),
        "comm": declaration.is_comm(),
        "identity": declaration.identity_element().map(|id| id.display(signature).to_string()),
    })
}

fn sort(sort: Sort, signature: &Signature) -> Value {
    let above = signature.subsorts().iter().filter(|(lower, _)| *lower == sort);
    json!({
        "name": signature.sort_name(sort),
        "supersorts": Value::from_iter(above.map(|(_, upper)| signature.sort_name(*upper))),
    })
}

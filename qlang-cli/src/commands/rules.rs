//! `qlang rules`

use std::io::Write;

use qlang_compiler::{Diagnostic, ListedEquation, Program, Sources};
use rewrite_core::{Op, Signature, Sort};
use serde_json::{Value, json};

use crate::args::RulesArgs;
use crate::failure::{Failure, Status};
use crate::{input, output};

pub fn rules(args: &RulesArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let model = input::load(&args.file, sources)?;
    let program = match &args.item {
        Some(name) => Program::item(&model, model.item(name)?)?,
        None => Program::process(&model)?,
    };
    if program.system().rules().is_empty() {
        let warning =
            Diagnostic::without_span("the file has no actions, so its process has no rules");
        let hint = "to see the rules of a condition or a query, name it after the file";
        output::diagnostic(&warning.into_warning().with_hint(hint), sources);
    }
    if json {
        output::json(&to_json(&program, sources))?;
    } else {
        output::print(|out| write!(out, "{}", program.listing(sources)))?;
    }
    Ok(Status::Done)
}

fn to_json(program: &Program, sources: &Sources) -> Value {
    let signature = program.system().signature();
    let rules = program.rules().map(|rule| {
        let location = sources.locate(rule.span());
        json!({
            "schema": rule.schema(),
            "lhs": rule.lhs().to_string(),
            "rhs": rule.rhs().to_string(),
            "condition": rule.condition().map(|condition| condition.to_string()),
            "item": rule.item(),
            "subquery": rule.subquery(),
            "span": {
                "line": location.line,
                "column": location.column,
                "start": rule.span().start,
                "end": rule.span().end,
            },
        })
    });
    json!({
        "rules": Value::from_iter(rules),
        "equations": Value::from_iter(program.equations().map(equation)),
        "operators": Value::from_iter(signature.ops().map(|op| operator(op, signature))),
        "sorts": Value::from_iter(signature.sorts().map(|s| sort(s, signature))),
    })
}

fn equation(equation: ListedEquation) -> Value {
    json!({
        "lhs": equation.lhs().to_string(),
        "rhs": equation.rhs().to_string(),
        "condition": equation.condition().map(|condition| condition.to_string()),
        "otherwise": equation.is_otherwise(),
    })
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

//! Showing what came of an item.

use std::io::{self, Write};

use qlang::internal::count;
use qlang::{Change, Counter, Diagnostic, Evaluation, Outcome, State, WhyFailed};
use serde_json::{Map, Number, Value, json};

/// `stopped` is why there may be more results. An answer that `is_sorted` keeps its order.
pub fn to_json(
    evaluation: &Evaluation,
    stopped: Option<&Diagnostic>,
    has_trace: bool,
    is_sorted: bool,
) -> Value {
    // `json!` would copy what it is given, and there may be millions of facts.
    let mut document = json!({});
    document["outcomes"] =
        evaluation.outcomes.iter().map(|it| outcome_to_json(it, is_sorted)).collect();
    if let Some(cause) = stopped {
        document["complete"] = false.into();
        document["stopped"] = cause.message().into();
    }
    if let Some(why) = &evaluation.why_failed {
        document["another_match_succeeds"] = matches!(why, WhyFailed::AnotherMatchSucceeds).into();
        if let WhyFailed::Always(explanation) = why {
            document["reasons"] = explanation.to_json();
        }
    }
    if has_trace {
        let rules = evaluation.trace.iter();
        document["trace"] =
            rules.map(|it| json!({ "schema": it.schema, "term": it.term })).collect();
    }
    document
}

fn outcome_to_json(outcome: &Outcome, is_sorted: bool) -> Value {
    let after = |status: &str, state: &State| {
        let exact = |Counter { sort, next, .. }: &Counter| {
            (sort.clone(), next.to_string().parse::<Number>().ok().into())
        };
        Value::from_iter([
            ("status", Value::from(status)),
            ("facts", state.facts.to_strings().into()),
            ("next", state.counters.iter().map(exact).collect::<Map<_, _>>().into()),
        ])
    };
    match outcome {
        Outcome::Truth(value) => json!({ "value": value }),
        Outcome::Value(value) => json!({ "value": value_to_json(value.as_value()) }),
        Outcome::Answer(facts) if is_sorted => {
            Value::from_iter([("facts", Value::from_iter(facts.iter().map(ToString::to_string)))])
        }
        Outcome::Answer(facts) => Value::from_iter([("facts", facts.to_strings())]),
        Outcome::Succeeded(state) => after("new", state),
        Outcome::Failed(state) => after("fail", state),
    }
}

fn value_to_json(value: qlang::Value) -> Value {
    let number = value.as_decimal().and_then(|digits| digits.parse::<Number>().ok());
    let literal = number.map(Value::from).or(value.as_str().map(Value::from));
    match literal.or(value.as_bool().map(Value::from)) {
        Some(literal) => literal,
        None if value.is_null() => Value::Null,
        None => value.to_string().into(),
    }
}

pub fn write_text(out: &mut impl Write, evaluation: &Evaluation) -> io::Result<()> {
    let outcomes = &evaluation.outcomes;
    write_trace(out, evaluation)?;
    for (index, outcome) in outcomes.iter().enumerate() {
        if index > 0 || !evaluation.trace.is_empty() {
            writeln!(out)?;
        }
        if outcomes.len() > 1 {
            writeln!(out, "── Result {} of {} ──", index + 1, outcomes.len())?;
        }
        match outcome {
            Outcome::Truth(value) => writeln!(out, "{value}"),
            Outcome::Value(value) => writeln!(out, "{value}"),
            Outcome::Answer(facts) => write!(out, "{facts}"),
            Outcome::Succeeded(state) => write!(out, "The action succeeds, and leaves:\n\n{state}"),
            Outcome::Failed(state) => {
                write!(out, "The action fails, and changes no fact:\n\n{state}")
            }
        }?;
    }
    match why_failed(evaluation) {
        none if none.is_empty() => {}
        why => write!(out, "\n{why}")?,
    }
    if evaluation.stopped.is_some() {
        let gap = if outcomes.is_empty() { "" } else { "\n" };
        let found = count(outcomes.len() as u64, "result");
        writeln!(out, "{gap}Stopped early, with {found} so far.")?;
    }
    Ok(())
}

/// What one run of an action changes, instead of all that it leaves.
pub fn write_change(out: &mut impl Write, evaluation: &Evaluation) -> io::Result<()> {
    write_trace(out, evaluation)?;
    let Some(change) = &evaluation.change else {
        return write!(out, "The action fails, and changes no fact.\n{}", why_failed(evaluation));
    };
    let [removed, added] = change_strings(change);
    removed.iter().try_for_each(|fact| writeln!(out, "- {fact}"))?;
    added.iter().try_for_each(|fact| writeln!(out, "+ {fact}"))?;
    let removed = count(removed.len() as u64, "fact");
    writeln!(out, "The action succeeds: {removed} removed, {} added.", added.len())
}

/// The removed facts and the added ones.
pub fn change_strings(change: &Change) -> [Vec<String>; 2] {
    [change.removed().to_strings(), change.added().to_strings()]
}

fn why_failed(evaluation: &Evaluation) -> String {
    match &evaluation.why_failed {
        Some(WhyFailed::AnotherMatchSucceeds) => {
            "But another match succeeds: --all, or :all in the REPL, shows every result.\n".into()
        }
        Some(WhyFailed::Always(explanation)) => explanation.under("It fails because:"),
        _ => String::new(),
    }
}

fn write_trace(out: &mut impl Write, evaluation: &Evaluation) -> io::Result<()> {
    evaluation.trace.iter().try_for_each(|rule| writeln!(out, "{:<15} {}", rule.schema, rule.term))
}

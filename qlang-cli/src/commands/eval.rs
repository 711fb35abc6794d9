//! `qlang eval`

use std::io::{self, Write};

use qlang_compiler::{Diagnostic, Outcome, Program, Sources, State};
use rewrite_core::{BigInt, Engine, Error, Run, Term, TermRef};
use serde_json::{Map, Number, Value, json};

use crate::args::EvalArgs;
use crate::failure::{self, Failure, Status};
use crate::{input, output, table, work};

/// Every term of a trace holds the whole database, so a trace can be far larger than the run.
const LARGEST_TRACE: usize = 1 << 30;

#[derive(Default)]
struct Evaluation<'p> {
    ends: Vec<Term>,
    /// Each rule's schema, and the term after it.
    trace: Vec<(&'p str, String)>,
    /// Why there may be results that were not found.
    stopped: Option<Diagnostic>,
}

pub fn eval(args: &EvalArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let mut model = input::load(&args.file, sources)?;
    let expression;
    let item = match &args.expression {
        Some(text) => {
            expression = input::expression(&mut model, text, sources)?;
            &expression
        }
        None => model.item(args.item.as_deref().unwrap_or_default())?,
    };
    let program = Program::item(&model, item)?;
    let mut engine = work::engine(&program, &args.limits, monitor)?;
    let evaluation = work::with_progress(&mut engine, |engine| {
        let state = program.initial_state(engine)?;
        let start = program.start(engine, item, &state)?;
        if args.all { all_runs(engine, &start) } else { one_run(engine, &start, &program, args) }
    })?;

    let mut outcomes = Vec::new();
    for end in &evaluation.ends {
        let outcome = program.outcome(output::view(&engine, end)?);
        outcomes.push(outcome.expect("the rules leave no evaluation stuck"));
    }
    if json {
        output::json(&to_json(&evaluation, &outcomes, args))?;
    } else {
        output::print(|out| write_text(out, &evaluation, &outcomes))?;
    }
    let Some(cause) = &evaluation.stopped else { return Ok(Status::Done) };
    output::diagnostic(cause, sources);
    Ok(Status::Undecided)
}

fn all_runs<'p>(engine: &mut Engine, start: &Term) -> Result<Evaluation<'p>, Error> {
    let found = engine.normal_forms(start)?;
    let stopped = found.interrupted.as_ref().map(failure::explain);
    Ok(Evaluation { ends: found.terms, trace: Vec::new(), stopped })
}

fn one_run<'p>(
    engine: &mut Engine,
    start: &Term,
    program: &'p Program,
    args: &EvalArgs,
) -> Result<Evaluation<'p>, Error> {
    let mut evaluation = Evaluation::default();
    let (monitor, mut bytes) = (engine.monitor(), 0);
    let mut run = args.seed.map_or_else(Run::new, |seed| Run::new().seed(seed));
    if args.trace {
        run = run.observe(|rule, term: TermRef| {
            if bytes + term.size() as usize > LARGEST_TRACE {
                bytes = LARGEST_TRACE;
                let cause = Diagnostic::without_span("the trace is longer than the limit, 1 GiB");
                evaluation.stopped = Some(cause.with_hint("trace a smaller database"));
                return monitor.cancel();
            }
            let text = term.to_string();
            bytes += text.len();
            evaluation.trace.push((program.rule(rule).schema(), text));
        });
    }
    match engine.run_with(start, run) {
        Ok(end) => evaluation.ends.push(end),
        Err(error) if error.is_interruption() => {
            evaluation.stopped.get_or_insert_with(|| failure::explain(&error));
        }
        Err(error) => return Err(error),
    }
    Ok(evaluation)
}

fn to_json(evaluation: &Evaluation, outcomes: &[Outcome], args: &EvalArgs) -> Value {
    // `json!` would copy what it is given, and there may be millions of facts.
    let mut document = json!({});
    document["outcomes"] = outcomes.iter().map(|&outcome| outcome_to_json(outcome)).collect();
    if let Some(cause) = &evaluation.stopped {
        document["complete"] = false.into();
        document["stopped"] = cause.to_string().into();
    }
    if args.trace {
        let steps = evaluation.trace.iter();
        document["trace"] =
            steps.map(|(schema, term)| json!({ "schema": schema, "term": term })).collect();
    }
    document
}

fn outcome_to_json(outcome: Outcome) -> Value {
    let after = |status: &str, state: State| {
        let exact = |(sort, next): (&str, BigInt)| {
            (sort.into(), next.to_string().parse::<Number>().ok().into())
        };
        let facts = output::fact_strings(state.facts().iter());
        let next = state.counters().map(exact).collect::<Map<_, _>>();
        Value::from_iter([
            ("status", Value::from(status)),
            ("facts", facts.into()),
            ("next", next.into()),
        ])
    };
    match outcome {
        Outcome::Value(value) => json!({ "value": value }),
        Outcome::Answer(facts) => Value::from_iter([("facts", output::fact_strings(facts.iter()))]),
        Outcome::New(state) => after("new", state),
        Outcome::Fail(state) => after("fail", state),
    }
}

fn write_text(
    out: &mut impl Write,
    evaluation: &Evaluation,
    outcomes: &[Outcome],
) -> io::Result<()> {
    for (schema, term) in &evaluation.trace {
        writeln!(out, "{schema:<15} {term}")?;
    }
    for (index, &outcome) in outcomes.iter().enumerate() {
        if index > 0 || !evaluation.trace.is_empty() {
            writeln!(out)?;
        }
        if outcomes.len() > 1 {
            writeln!(out, "── Result {} of {} ──", index + 1, outcomes.len())?;
        }
        match outcome {
            Outcome::Value(value) => writeln!(out, "{value}")?,
            Outcome::Answer(facts) => table::write(out, facts)?,
            Outcome::New(state) => write_state(out, "The action succeeds, and leaves:", state)?,
            Outcome::Fail(state) => {
                write_state(out, "The action fails, and changes no fact:", state)?
            }
        }
    }
    if evaluation.stopped.is_some() {
        let found = output::count(outcomes.len() as u64, "result");
        writeln!(
            out,
            "{}Stopped early, with {found} so far.",
            if outcomes.is_empty() { "" } else { "\n" }
        )?;
    }
    Ok(())
}

fn write_state(out: &mut impl Write, verdict: &str, state: State) -> io::Result<()> {
    writeln!(out, "{verdict}\n")?;
    table::write(out, state.facts())?;
    state.counters().try_for_each(|(sort, next)| writeln!(out, "next {sort}#{next}"))
}

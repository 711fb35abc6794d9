//! Running one item, and showing what came of it.

use std::io::{self, Write};

use qlang_compiler::{Diagnostic, Facts, Item, Outcome, Program, State};
use rewrite_core::{BigInt, Engine, Error, Run, Term, TermRef};
use serde_json::{Map, Number, Value, json};

use crate::failure::{self, Failure};
use crate::{output, table, work};

/// Every term of a trace holds the whole database, so a trace can be far larger than the run.
const LARGEST_TRACE: usize = 1 << 30;

#[derive(clap::Args, Default)]
pub struct Options {
    /// Show every distinct result.
    #[arg(long)]
    pub all: bool,
    /// Make each choice at random, from this seed.
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Show every rule applied, and the term after it. With --all, in one of the runs.
    #[arg(long)]
    pub trace: bool,
}

#[derive(Default)]
pub struct Evaluation<'p> {
    ends: Vec<Term>,
    /// Each rule's schema, and the term after it.
    trace: Vec<(&'p str, String)>,
    /// Why there may be results that were not found.
    pub stopped: Option<Diagnostic>,
}

/// What an action did to the database.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub before: Facts<'a>,
    pub after: State<'a>,
}

impl<'p> Evaluation<'p> {
    /// Evaluates an item on the model's database. Also returns the state that it started in.
    pub fn run(
        engine: &mut Engine,
        program: &'p Program,
        item: &Item,
        options: &Options,
    ) -> Result<(Self, Term), Error> {
        work::with_progress(engine, |engine| {
            let state = program.initial_state(engine)?;
            let start = program.start(engine, item, &state)?;
            let mut evaluation = Self::default();
            if options.trace || !options.all {
                evaluation = one_run(engine, &start, program, options)?;
            }
            if options.all && evaluation.stopped.is_none() {
                evaluation = Self { trace: evaluation.trace, ..all_runs(engine, &start)? };
            }
            Ok((evaluation, state))
        })
    }

    pub fn outcomes<'a>(
        &self,
        engine: &'a Engine,
        program: &'a Program,
    ) -> Result<Vec<Outcome<'a>>, Failure> {
        let outcome = |end| program.outcome(end).expect("the rules leave no evaluation stuck");
        self.ends.iter().map(|end| output::view(engine, end).map(outcome)).collect()
    }
}

impl<'a> Change<'a> {
    /// None unless the one outcome is that of an action that succeeded.
    pub fn new(program: &'a Program, first: TermRef<'a>, outcomes: &[Outcome<'a>]) -> Option<Self> {
        match (program.outcome(first)?, outcomes) {
            (Outcome::New(before), &[Outcome::New(after)]) => {
                Some(Self { before: before.facts(), after })
            }
            _ => None,
        }
    }

    /// The removed facts and the added ones.
    pub fn strings(self) -> [Vec<String>; 2] {
        let (before, after) = (self.before, self.after.facts());
        [before.without(after), after.without(before)].map(output::fact_strings)
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let [removed, added] = self.strings();
        removed.iter().try_for_each(|fact| writeln!(out, "- {fact}"))?;
        added.iter().try_for_each(|fact| writeln!(out, "+ {fact}"))?;
        let removed = output::count(removed.len() as u64, "fact");
        writeln!(out, "The action succeeds: {removed} removed, {} added.", added.len())
    }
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
    args: &Options,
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

pub fn to_json(evaluation: &Evaluation, outcomes: &[Outcome], args: &Options) -> Value {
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

pub fn write_text(
    out: &mut impl Write,
    evaluation: &Evaluation,
    outcomes: &[Outcome],
) -> io::Result<()> {
    write_trace(out, evaluation)?;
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

/// What one run of an action changes, instead of all that it leaves.
pub fn write_change(
    out: &mut impl Write,
    evaluation: &Evaluation,
    change: Option<Change>,
) -> io::Result<()> {
    write_trace(out, evaluation)?;
    match change {
        Some(change) => change.write(out),
        None => writeln!(out, "The action fails, and changes no fact."),
    }
}

fn write_trace(out: &mut impl Write, evaluation: &Evaluation) -> io::Result<()> {
    evaluation.trace.iter().try_for_each(|(schema, term)| writeln!(out, "{schema:<15} {term}"))
}

fn write_state(out: &mut impl Write, verdict: &str, state: State) -> io::Result<()> {
    writeln!(out, "{verdict}\n")?;
    table::write(out, state.facts())?;
    state.counters().try_for_each(|(sort, next)| writeln!(out, "next {sort}#{next}"))
}

//! `qlang search`

use std::io::{self, Write};

use qlang_compiler::{Diagnostic, Item, ItemKind, Model, Program, Sources};
use rewrite_core::{Search, SearchReport, Stop};
use serde_json::{Value, json};

use crate::args::SearchArgs;
use crate::failure::{self, Failure, Status};
use crate::output::count;
use crate::trace::Trace;
use crate::{input, output, work};

struct Findings<'m> {
    report: SearchReport,
    verdicts: Vec<Verdict<'m>>,
}

struct Verdict<'m> {
    item: &'m Item,
    /// A shortest run that reaches the goal, or that violates the invariant.
    witness: Option<Trace>,
}

pub fn search(args: &SearchArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = input::load(&args.file, sources)?;
    let watched = watched(&model, &args.only)?;
    let program = Program::search(&model, &watched)?;
    let mut engine = work::engine(&program, &args.limits, monitor)?;
    let start = program.initial_state(&mut engine)?;
    let plan = plan(&program, &watched, args);
    let report = work::with_progress(&mut engine, |engine| engine.search(&start, &plan))?;

    let trace = |path| Trace::new(&program, &engine, &start, path);
    if let Stop::Error { error, path, .. } = &report.stop
        && !error.is_interruption()
    {
        return Err(Failure::from(error.clone()).after(trace(path)?));
    }
    let mut verdicts = Vec::new();
    for (&item, path) in watched.iter().zip(&report.witnesses) {
        verdicts.push(Verdict { item, witness: path.as_deref().map(trace).transpose()? });
    }
    let findings = Findings { report, verdicts };
    if json {
        output::json(&findings.to_json())?;
    } else {
        output::print(|out| findings.write(out))?;
    }
    if let Some(cause) = findings.cut_short_by() {
        output::diagnostic(&cause, sources);
    }
    Ok(findings.status())
}

/// The goals and invariants to watch, in the order of the file.
fn watched<'m>(model: &'m Model, only: &[String]) -> Result<Vec<&'m Item>, Diagnostic> {
    let is_watch = |item: &&Item| matches!(item.kind(), ItemKind::Goal | ItemKind::Invariant);
    let mut watches: Vec<_> = model.items().iter().filter(is_watch).collect();
    let names: Vec<_> = watches.iter().map(|item| item.name()).collect();
    if let Some(unknown) = only.iter().find(|name| !names.contains(&name.as_str())) {
        let hint = match names.join(", ") {
            names if names.is_empty() => "the file has none".into(),
            names => format!("the goals and invariants are {names}"),
        };
        let message = format!("there is no goal or invariant `{unknown}`");
        return Err(Diagnostic::without_span(message).with_hint(hint));
    }
    watches.retain(|item| only.is_empty() || only.iter().any(|name| name == item.name()));
    Ok(watches)
}

fn plan<'a>(program: &'a Program, watched: &[&'a Item], args: &SearchArgs) -> Search<'a> {
    let mut search = Search::new().states(program.state_constructor());
    for &item in watched {
        search = match item.kind() {
            ItemKind::Goal => search.goal(move |e, state| program.can_be(true, e, item, state)),
            _ => search.alarm(move |e, state| program.can_be(false, e, item, state)),
        };
    }
    if let Some(depth) = args.depth {
        search = search.depth(depth);
    }
    if let Some(symmetry) = program.symmetry().filter(|_| !args.no_symmetry) {
        search = search.symmetry(symmetry);
    }
    if let Some(threads) = args.threads.or(std::thread::available_parallelism().ok()) {
        search = search.threads(threads);
    }
    if args.all { search.exhaustive() } else { search }
}

impl Verdict<'_> {
    fn is_goal(&self) -> bool {
        self.item.kind() == ItemKind::Goal
    }
}

impl Findings<'_> {
    fn is_complete(&self) -> bool {
        matches!(self.report.stop, Stop::Complete)
    }

    fn has_unreached_goal(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.is_goal() && verdict.witness.is_none())
    }

    fn status(&self) -> Status {
        let violated = self.verdicts.iter().any(|v| !v.is_goal() && v.witness.is_some());
        if violated || (self.is_complete() && self.has_unreached_goal()) {
            Status::PropertyFails
        } else if self.cut_short_by().is_some() {
            Status::Undecided
        } else {
            Status::Done
        }
    }

    /// What kept the search from answering all that it was asked.
    fn cut_short_by(&self) -> Option<Diagnostic> {
        match &self.report.stop {
            Stop::Error { error, .. } => Some(failure::explain(error)),
            Stop::Depth if self.has_unreached_goal() => Some(
                Diagnostic::without_span("the search was cut off with a goal still unreached")
                    .with_hint("raise --depth, or leave it out")
                    .into_warning(),
            ),
            _ => None,
        }
    }

    fn to_json(&self) -> Value {
        let mut document = json!({
            "states": self.report.states,
            "complete": self.is_complete(),
            "deadlocks": self.report.deadlocks,
            "depth": self.report.depth,
            "goals": {},
            "invariants": {},
        });
        for verdict in &self.verdicts {
            let (group, found) =
                if verdict.is_goal() { ("goals", "reached") } else { ("invariants", "violated") };
            let witness = verdict.witness.as_ref();
            let mut entry = json!({ found: witness.is_some(), "steps": witness.map(Trace::steps) });
            if let Some(trace) = witness {
                entry["trace"] = trace.to_json();
            }
            document[group][verdict.item.name()] = entry;
        }
        if let Some(cause) = self.cut_short_by() {
            document["stopped"] = cause.to_string().into();
        }
        document
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        for verdict in &self.verdicts {
            writeln!(
                out,
                "{} {}: {}",
                verdict.item.kind(),
                verdict.item.name(),
                self.words(verdict)
            )?;
            verdict.witness.iter().try_for_each(|trace| write!(out, "{trace}"))?;
            writeln!(out)?;
        }
        let states = count(self.report.states as u64, "state");
        let deadlocks = count(self.report.deadlocks as u64, "deadlock");
        let extent = match self.report.stop {
            Stop::Complete => "the search is complete",
            Stop::Decided => "the search stopped at its answer (--all goes on)",
            Stop::Depth => "there are more beyond --depth",
            _ => "the search was stopped early",
        };
        writeln!(out, "{states}, {deadlocks}; {extent}")
    }

    fn words(&self, verdict: &Verdict) -> String {
        let (found, never) =
            if verdict.is_goal() { ("reached", "unreachable") } else { ("violated", "holds") };
        match (verdict.witness.as_ref().map(Trace::steps), self.report.depth) {
            (Some(0), _) => format!("{found} in the initial state"),
            (Some(steps), _) => format!("{found} after {}", count(steps, "step")),
            (None, _) if self.is_complete() => never.into(),
            (None, Some(depth)) => format!("not {found} within {}", count(depth as u64, "step")),
            (None, None) => "undecided".into(),
        }
    }
}

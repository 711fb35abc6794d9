//! `qlang search`

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use qlang_compiler::{Diagnostic, NominalSort, Program, Sources};
use rewrite_core::{Search, SearchReport, Stop};
use serde_json::{Value, json};

use crate::failure::{self, Failure, Status};
use crate::output::count;
use crate::process::{
    ExportArgs, Firings, Mode, Process, ProcessArgs, Subject, Verdict, WatchArgs,
};
use crate::report::{Drawing, Page};
use crate::{output, work};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang search shop.qlang --fail-on-deadlock --report shop.html")]
pub struct SearchArgs {
    /// Take at most this many business steps.
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Go on to the last state, even when every verdict is in.
    #[arg(long)]
    all: bool,
    /// Count states that differ only by a renaming as different.
    #[arg(long)]
    no_symmetry: bool,
    /// Take no shortcut: no fused rules, no remembered calls, no promises. Slower, with the same verdicts.
    #[arg(long)]
    plain: bool,
    /// Use at most this many threads. By default, one for each core.
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    process: ProcessArgs,
    #[command(flatten)]
    watch: WatchArgs,
    /// Check that this goal can be reached from every state. May be repeated.
    #[arg(long, value_name = "GOAL")]
    stays_reachable: Vec<String>,
    #[command(flatten)]
    export: ExportArgs,
    /// The graph of the states that were found.
    #[arg(long, value_name = "FILE.dot|FILE.svg")]
    graph: Option<PathBuf>,
}

pub fn search(args: &SearchArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = args.process.load(sources)?;
    args.export.check(&args.process)?;
    args.graph.iter().try_for_each(|path| args.process.check_destination(path))?;
    let drawing = args.graph.as_deref().map(Drawing::to).transpose()?;
    let watched = args.watch.watched(&model, &args.stays_reachable)?;
    let mut subjects = Vec::new();
    for &item in &watched {
        let must_stay = args.stays_reachable.iter().any(|name| name == item.name());
        subjects.push(Subject::watching(item));
        subjects.extend(must_stay.then_some(Subject::NoReturn(item)));
    }

    let mode = Mode::of_search(args.plain, !args.no_symmetry);
    let mut process = Process::new(&model, &watched, mode, &args.process, monitor)?;
    let mut not_renamed = process.program.nominal_sorts();
    not_renamed.retain(|sort| sort.picked_by.is_some() && !args.no_symmetry);
    for warning in not_renamed.iter().filter_map(renaming_warning) {
        output::diagnostic(&warning, sources);
    }
    let not_renamed: Vec<_> = not_renamed.into_iter().map(|sort| sort.name).collect();
    let Process { program, engine, start, .. } = &mut process;
    let plan =
        plan(program, &subjects, args).graph(drawing.as_ref().map_or(0, Drawing::most_states));
    let report = work::with_progress(engine, |engine| engine.search(start, &plan))?;
    drop(plan);
    if let Stop::Error { error, path, .. } = &report.stop
        && !error.is_interruption()
    {
        return Err(process.failure(error.clone(), path));
    }

    process.engine.monitor().resume();
    let is_renamed = !args.no_symmetry && process.program.symmetry().is_some();
    let page = Page {
        model: &args.process.file,
        verdicts: verdicts(&subjects, &report, &mut process, args)?,
        firings: Firings::new(&process, &report.fired),
        summary: summary(&report, is_renamed, &not_renamed),
    };
    let cause = cut_short_by(&report, &page.verdicts);
    if json {
        output::json(&to_json(&report, &page, &not_renamed, cause.as_ref()))?;
    } else {
        output::print(|out| write!(out, "{page}"))?;
    }
    for action in page.firings.idle().filter(|_| is_complete(&report)) {
        let warning =
            Diagnostic::error(action.span(), format!("`{}` can never fire", action.name()))
                .with_hint("it fails in every reachable state; check its pattern and its guard");
        output::diagnostic(&warning.into_warning(), sources);
    }
    cause.iter().for_each(|cause| output::diagnostic(cause, sources));

    let drawn = drawing.map_or(Ok(()), |drawing| drawing.write(&process, &report));
    Ok(match args.export.write(&args.process, &process, &page).and(drawn) {
        Err(failure) => failure.report(sources, false),
        Ok(()) => page.status(cause.is_some()),
    })
}

fn renaming_warning(sort: &NominalSort) -> Option<Diagnostic> {
    let message = format!("values of `{}` are not renamed, so there may be more states", sort.name);
    let hint = "this equation takes its first match, and which one that is depends on their names; \
                to choose among them freely, use a pattern in an item";
    Some(Diagnostic::error(sort.picked_by?, message).with_hint(hint).into_warning())
}

fn plan<'a>(program: &'a Program, subjects: &[Subject<'a>], args: &SearchArgs) -> Search<'a> {
    let mut search = Search::new().states(program.state_constructor());
    for &subject in subjects {
        search = match subject {
            Subject::Goal(item) => {
                search.goal(move |e, state| program.can_be(true, e, item, state))
            }
            Subject::Invariant(item) => {
                search.violation(move |e, state| program.can_be(false, e, item, state))
            }
            Subject::NoReturn(item) => {
                search.stays_reachable(move |e, state| program.can_be(true, e, item, state))
            }
            Subject::Deadlock | Subject::Run => search,
        };
    }
    if let Some(depth) = args.depth {
        search = search.depth(depth);
    }
    if let Some(symmetry) = program.symmetry().filter(|_| !args.no_symmetry) {
        search = search.symmetry(symmetry);
    }
    search = search.threads(work::threads(args.threads).unwrap_or(NonZeroUsize::MIN));
    if args.watch.fail_on_deadlock {
        search = search.stop_at_deadlock();
    }
    if args.all { search.exhaustive() } else { search }
}

fn verdicts<'m>(
    subjects: &[Subject<'m>],
    report: &SearchReport,
    process: &mut Process,
    args: &SearchArgs,
) -> Result<Vec<Verdict<'m>>, Failure> {
    let mut verdicts = Vec::new();
    for (&subject, path) in subjects.iter().zip(&report.witnesses) {
        verdicts.push(match path {
            Some(path) => Verdict::shown(subject, path.clone(), process)?,
            None => without_witness(subject, report),
        });
    }
    let fails = args.watch.fail_on_deadlock;
    match report.deadlock.clone() {
        Some(path) => {
            verdicts.push(Verdict { fails, ..Verdict::shown(Subject::Deadlock, path, process)? })
        }
        None if fails => verdicts.push(without_witness(Subject::Deadlock, report)),
        None => {}
    }
    Ok(verdicts)
}

fn without_witness<'m>(subject: Subject<'m>, report: &SearchReport) -> Verdict<'m> {
    // A state is known to be no deadlock only once it has been expanded.
    let unexpanded = matches!(subject, Subject::Deadlock) && !matches!(report.stop, Stop::Depth);
    let depth = report.depth.and_then(|depth| depth.checked_sub(unexpanded.into()));
    let words = match (subject, depth) {
        (Subject::Goal(_) | Subject::Deadlock, _) if is_complete(report) => "unreachable".into(),
        _ if is_complete(report) => "holds".into(),
        (Subject::NoReturn(_), _) | (_, None) => "undecided".into(),
        (_, Some(depth)) => {
            format!("not {} within {}", subject.verb(), count(depth as u64, "step"))
        }
    };
    let fails = is_complete(report) && matches!(subject, Subject::Goal(_));
    Verdict { fails, is_open: !is_complete(report), ..Verdict::open(subject, words) }
}

fn is_complete(report: &SearchReport) -> bool {
    matches!(report.stop, Stop::Complete)
}

/// What kept the search from answering all that it was asked.
fn cut_short_by(report: &SearchReport, verdicts: &[Verdict]) -> Option<Diagnostic> {
    let unanswered = |verdict: &Verdict| match verdict.subject {
        Subject::Goal(_) if verdict.is_open => Some("with a goal still unreached"),
        Subject::NoReturn(_) if verdict.is_open => {
            Some("before it knew whether a goal stays reachable")
        }
        _ => None,
    };
    match &report.stop {
        Stop::Error { error, .. } => Some(failure::explain(error)),
        Stop::Depth => verdicts.iter().find_map(unanswered).map(|when| {
            let warning = Diagnostic::without_span(format!("the search was cut off {when}"));
            warning.with_hint("raise --depth, or leave it out").into_warning()
        }),
        _ => None,
    }
}

fn summary(report: &SearchReport, is_renamed: bool, not_renamed: &[String]) -> String {
    let states = count(report.states as u64, "state");
    let mut renaming = String::from(if is_renamed { " up to renaming" } else { "" });
    if !not_renamed.is_empty() {
        renaming += &format!(" (no renaming of {})", not_renamed.join(", "));
    }
    let deadlocks = count(report.deadlocks as u64, "deadlock");
    let extent = match (&report.stop, report.depth) {
        (Stop::Complete, _) => "the search is complete".into(),
        (Stop::Decided, _) => "the search stopped at its answer (--all goes on)".into(),
        (Stop::Depth, Some(depth)) => format!("there are more beyond --depth {depth}"),
        (_, Some(depth)) => {
            format!("the search was stopped early, and is complete to depth {depth}")
        }
        (_, None) => "the search was stopped early".into(),
    };
    format!("{states}{renaming}, {deadlocks}; {extent}")
}

fn to_json(
    report: &SearchReport,
    page: &Page,
    not_renamed: &[String],
    cause: Option<&Diagnostic>,
) -> Value {
    let mut document = json!({
        "states": report.states,
        "complete": is_complete(report),
        "deadlocks": report.deadlocks,
        "depth": report.depth,
    });
    if !not_renamed.is_empty() {
        document["not_renamed"] = not_renamed.into();
    }
    page.add_to(&mut document, cause);
    document
}

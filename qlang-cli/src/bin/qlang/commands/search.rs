//! `qlang search`

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use qlang::internal::count;
use qlang::{Diagnostic, Search, SearchOptions, SearchReport, Stop, Subject, Verdict};
use serde_json::{Value, json};

use crate::failure::{self, Failure};
use crate::process_args::{ExportArgs, ProcessArgs, WatchArgs};
use crate::report::{self, Drawing, Page};
use crate::status::Status;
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

pub fn search(args: &SearchArgs, json: bool) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = args.process.load()?;
    args.export.check(&args.process, &model)?;
    args.graph.iter().try_for_each(|path| args.process.check_destination(path, &model))?;
    let drawing = args.graph.as_deref().map(Drawing::to).transpose()?;
    let options = SearchOptions::new()
        .only(&args.watch.only)
        .stays_reachable(&args.stays_reachable)
        .fail_on_deadlock(args.watch.fail_on_deadlock)
        .depth(args.depth)
        .all(args.all)
        .symmetry(!args.no_symmetry)
        .plain(args.plain)
        .threads(args.threads)
        .graph(drawing.as_ref().map_or(0, Drawing::most_states))
        .resources(args.process.limits.to_resources(&monitor));
    let search = Search::new(&model, &options)?;
    output::diagnostics(search.warnings());
    let printed = search.warnings().len();
    let report = work::with_progress(&monitor, || search.run())?;

    let page = Page {
        model: &args.process.file,
        verdicts: &report.verdicts,
        firings: &report.firings,
        summary: summary(&report),
        cut_short_by: cut_short_by(&report),
        spread: report.spread.as_ref(),
    };
    if json {
        output::json(&to_json(&report, &page))?;
    } else {
        output::print(|out| write!(out, "{page}"))?;
    }
    output::diagnostics(report.warnings[printed..].iter().chain(&page.cut_short_by));

    let drawn = drawing.map_or(Ok(()), |drawing| drawing.write(&report));
    Ok(match args.export.write(&args.process, &model, &page).and(drawn) {
        Err(failure) => failure.report(false),
        Ok(()) => page.status(),
    })
}

/// An invariant that holds up to `--depth` is what the user asked about, but an open goal is not.
fn cut_short_by(report: &SearchReport) -> Option<Diagnostic> {
    let unanswered = |verdict: &Verdict| match verdict.subject {
        _ if !verdict.is_open() => None,
        Subject::Goal(_) => Some("with a goal still unreached"),
        Subject::StaysReachable(_) => Some("before it knew whether a goal stays reachable"),
        _ => None,
    };
    match &report.stop {
        Stop::Interrupted(error) => Some(failure::explain(error)),
        Stop::Depth => report.verdicts.iter().find_map(unanswered).map(|when| {
            Diagnostic::warning(format!("the search was cut off {when}"), None)
                .with_hint("raise --depth, or leave it out")
        }),
        _ => None,
    }
}

fn summary(report: &SearchReport) -> String {
    let states = count(report.states as u64, "state");
    let mut renaming = String::from(if report.is_up_to_renaming { " up to renaming" } else { "" });
    if !report.not_renamed.is_empty() {
        renaming += &format!(" (no renaming of {})", report.not_renamed.join(", "));
    }
    let endings =
        report::endings([report.deadlocks, report.ends, report.outside].map(|it| it as u64));
    let extent = match (&report.stop, report.depth) {
        (Stop::Complete, _) => "the search is complete".into(),
        (Stop::Decided, _) => "the search stopped at its answer (--all goes on)".into(),
        (Stop::Depth, Some(depth)) => format!("there are more beyond --depth {depth}"),
        (_, Some(depth)) => {
            format!("the search was stopped early, and is complete to depth {depth}")
        }
        (_, None) => "the search was stopped early".into(),
    };
    format!("{states}{renaming}, {endings}; {extent}")
}

fn to_json(report: &SearchReport, page: &Page) -> Value {
    let mut document = json!({
        "states": report.states,
        "complete": report.is_complete(),
        "deadlocks": report.deadlocks,
        "ends": report.ends,
        "outside": report.outside,
        "depth": report.depth,
    });
    if !report.not_renamed.is_empty() {
        document["not_renamed"] = report.not_renamed.clone().into();
    }
    page.add_to(&mut document);
    document
}

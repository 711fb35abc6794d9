//! `qlang simulate`

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::PathBuf;

use qlang::internal::count;
use qlang::{Error, EventLog, Model, Monitor, SimulationOptions, SimulationReport, Walk};
use serde_json::json;

use crate::failure::{self, Failure};
use crate::process_args::{ExportArgs, ProcessArgs, WatchArgs};
use crate::report::{self, Page};
use crate::status::Status;
use crate::{interactive, output, work};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang simulate shop.qlang --runs 1000 --seed 7 --ocel log.json")]
pub struct SimulateArgs {
    /// The most business steps in one run.
    #[arg(long, value_name = "N", default_value_t = 100)]
    steps: usize,
    /// How many runs to make, unless one fails.
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// The seed of all choices: a number, or `random`.
    #[arg(long, value_name = "N", default_value = "0", value_parser = seed)]
    seed: u64,
    /// Pick each step of one run yourself.
    #[arg(short, long, conflicts_with_all = ["steps", "runs"])]
    interactive: bool,
    #[command(flatten)]
    process: ProcessArgs,
    #[command(flatten)]
    watch: WatchArgs,
    #[command(flatten)]
    export: ExportArgs,
    /// The runs, as an OCEL 2.0 event log.
    #[arg(long, value_name = "FILE.json")]
    ocel: Option<PathBuf>,
}

pub fn simulate(args: &SimulateArgs, json: bool) -> Result<Status, Failure> {
    // At a prompt, Ctrl-C must end the process as usual.
    let monitor = if args.interactive { Monitor::default() } else { work::interruptible() };
    let model = args.process.load()?;
    args.export.check(&args.process, &model)?;
    args.ocel.iter().try_for_each(|path| args.process.check_destination(path, &model))?;
    let report = run(&model, args, &monitor).map_err(|error| match error {
        Error::Model { .. } | Error::Usage { .. } => Failure::from(error),
        _ => Failure::from(error).with("seed", args.seed.into()),
    })?;

    let SimulationReport { runs, steps, deadlocks, ends, outside, cut_off, .. } = report;
    let mut counts =
        vec![count(runs, "run"), count(steps, "step"), report::endings([deadlocks, ends, outside])];
    if cut_off > 0 {
        counts.push(format!("{} cut off at --steps {}", count(cut_off, "run"), args.steps));
    }
    let early = if report.stopped.is_some() { "; stopped early" } else { "" };
    let page = Page {
        model: &args.process.file,
        verdicts: &report.verdicts,
        firings: &report.firings,
        summary: format!("{}, with --seed {}{early}", counts.join(", "), args.seed),
        cut_short_by: report.stopped.as_ref().map(failure::explain),
        spread: None,
    };
    if json {
        let mut document = json!({ "seed": args.seed, "runs": runs, "steps": steps, "deadlocks": deadlocks, "ends": ends, "outside": outside, "cut_off": cut_off });
        page.add_to(&mut document);
        output::json(&document)?;
    } else {
        output::print(|out| write!(out, "{page}"))?;
    }
    output::diagnostics(&page.cut_short_by);

    let logged = report.event_log.map_or(Ok(()), EventLog::save).map_err(Failure::from);
    Ok(match args.export.write(&args.process, &model, &page).and(logged) {
        Err(failure) => failure.report(false),
        Ok(()) => page.status(),
    })
}

fn run(model: &Model, args: &SimulateArgs, monitor: &Monitor) -> Result<SimulationReport, Error> {
    let options = SimulationOptions::new()
        .runs(args.runs)
        .steps(args.steps)
        .seed(args.seed)
        .only(&args.watch.only)
        .fail_on_deadlock(args.watch.fail_on_deadlock)
        .resources(args.process.limits.to_resources(monitor));
    let options = args.ocel.iter().fold(options, SimulationOptions::event_log);
    if !args.interactive {
        return work::with_progress(monitor, || model.simulate(&options));
    }
    let mut walk = Walk::new(model, &options)?;
    interactive::interact(&mut walk, args.seed)?;
    walk.finish()
}

fn seed(text: &str) -> Result<u64, String> {
    match text {
        "random" => Ok(RandomState::new().hash_one(()) >> 32),
        _ => text
            .parse()
            .map_err(|_| "expected a whole number from 0 to 2^64 - 1, or `random`".into()),
    }
}

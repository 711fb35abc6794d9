//! `qlang simulate`

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::PathBuf;

use qlang_compiler::Sources;
use serde_json::json;

use crate::failure::{self, Failure, Status};
use crate::output::{self, count};
use crate::process::{
    ExportArgs, Firings, Mode, Process, ProcessArgs, Subject, Verdict, WatchArgs,
};
use crate::report::Page;
use crate::simulation::{self, EventLog, Simulation};
use crate::work;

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

pub fn simulate(args: &SimulateArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    // At a prompt, Ctrl-C must end the process as usual.
    let monitor = if args.interactive { Default::default() } else { work::interruptible() };
    let model = args.process.load(sources)?;
    args.export.check(&args.process)?;
    args.ocel.iter().try_for_each(|path| args.process.check_destination(path))?;
    let watched = args.watch.watched(&model, &[])?;
    let mut process = Process::new(&model, &watched, Mode::UpToRenaming, &args.process, monitor)?;
    let subjects: Vec<_> = watched.iter().map(|item| Subject::watching(item)).collect();
    let log = args.ocel.as_deref().map(EventLog::create).transpose()?;

    let mut simulation = Simulation::new(&process, &subjects, args.watch.fail_on_deadlock, log);
    let seed_note = format!("with --seed {}", args.seed);
    let outcome = if args.interactive {
        let path = simulation::interact(&mut process, &subjects, args.seed)?;
        simulation.follow(&mut process, path)
    } else {
        simulation.run(&mut process, args.runs, args.steps, args.seed)
    };
    outcome.map_err(|failure| failure.with("seed", args.seed.into()))?;

    let verdicts = verdicts(&simulation, &mut process, args)?;
    let [runs, steps, deadlocks] =
        [(simulation.runs, "run"), (simulation.steps, "step"), (simulation.deadlocks, "deadlock")]
            .map(|(number, noun)| count(number, noun));
    let early = if simulation.stopped.is_some() { "; stopped early" } else { "" };
    let page = Page {
        model: &args.process.file,
        verdicts,
        firings: Firings::new(&process, &simulation.fired),
        summary: format!("{runs}, {steps}, {deadlocks}, {seed_note}{early}"),
    };
    let cause = simulation.stopped.as_ref().map(failure::explain);
    if json {
        let Simulation { runs, steps, deadlocks, .. } = simulation;
        let mut document =
            json!({ "seed": args.seed, "runs": runs, "steps": steps, "deadlocks": deadlocks });
        page.add_to(&mut document, cause.as_ref());
        for watch in
            simulation.watches.iter().filter(|watch| matches!(watch.subject, Subject::Goal(_)))
        {
            watch
                .subject
                .item()
                .into_iter()
                .for_each(|goal| document["goals"][goal.name()]["runs"] = watch.runs.into());
        }
        output::json(&document)?;
    } else {
        output::print(|out| write!(out, "{page}"))?;
    }
    cause.iter().for_each(|cause| output::diagnostic(cause, sources));

    let logged = simulation.log.map_or(Ok(()), EventLog::finish);
    Ok(match args.export.write(&args.process, &process, &page).and(logged) {
        Err(failure) => failure.report(sources, false),
        Ok(()) => page.status(cause.is_some()),
    })
}

fn verdicts<'m>(
    simulation: &Simulation<'m>,
    process: &mut Process,
    args: &SimulateArgs,
) -> Result<Vec<Verdict<'m>>, Failure> {
    let (mut verdicts, runs) = (Vec::new(), count(simulation.runs, "run"));
    for watch in &simulation.watches {
        let subject = watch.subject;
        let Some(found) = &watch.shortest else {
            verdicts.push(Verdict::open(subject, format!("not {} in {runs}", subject.verb())));
            continue;
        };
        let path = match args.interactive {
            true => found.clone(),
            false => simulation::shrink(process, subject, found.clone()),
        };
        let is_shrunk = path.len() < found.len();
        let mut verdict = Verdict::shown(subject, path, process)?;
        verdict.fails |= matches!(subject, Subject::Deadlock);
        if is_shrunk {
            verdict.words += &format!(", shrunk from {}", found.len());
        }
        if !verdict.fails {
            verdict.words += &format!(" (in {} of {runs})", indicatif::HumanCount(watch.runs));
        }
        verdicts.push(verdict);
    }
    if (args.interactive || args.runs == 1) && !verdicts.iter().any(|verdict| verdict.fails) {
        verdicts.insert(0, Verdict::shown(Subject::Run, simulation.last.clone(), process)?);
    }
    Ok(verdicts)
}

fn seed(text: &str) -> Result<u64, String> {
    match text {
        "random" => Ok(RandomState::new().hash_one(()) >> 32),
        _ => text
            .parse()
            .map_err(|_| "expected a whole number from 0 to 2^64 - 1, or `random`".into()),
    }
}

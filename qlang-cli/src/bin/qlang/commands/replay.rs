//! `qlang replay`

use std::io::{self, Write};
use std::path::PathBuf;

use qlang::{Break, Ending, Replay, ReplayOptions, SavedTrace, Step, Subject, count};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::process_args::ProcessArgs;
use crate::status::Status;
use crate::{input, output, work};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang replay shop.qlang bug.json --fixed")]
pub struct ReplayArgs {
    #[command(flatten)]
    process: ProcessArgs,
    /// A file written by --save-trace.
    #[arg(help_heading = None::<&str>)]
    trace: PathBuf,
    /// Exit 0 if the trace no longer replays and 1 if it does: a regression test for a bug.
    #[arg(long, help_heading = None::<&str>)]
    fixed: bool,
}

pub fn replay(args: &ReplayArgs, json: bool) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = args.process.load()?;
    let text = input::read_text(&args.trace)?;
    let saved = SavedTrace::parse(&args.trace.display().to_string(), &text)?;
    let options = ReplayOptions::new().resources(args.process.limits.to_resources(&monitor));
    let replay = model.replay(&saved, &options)?;
    if json {
        output::json(&to_json(&replay, &saved))?;
    } else {
        output::print(|out| write_text(out, &replay, &saved))?;
    }
    Ok(if replay.replays == args.fixed { Status::PropertyFails } else { Status::Done })
}

fn write_text(out: &mut impl Write, replay: &Replay, saved: &SavedTrace) -> io::Result<()> {
    let (taken, recorded) = (replay.trace.steps.len(), saved.trace.steps.len());
    write!(out, "{}{}", replay.trace, if replay.trace.is_empty() { "" } else { "\n" })?;
    if let Some(Break { cause, expected, nearest, .. }) = &replay.broken {
        let number = taken + 1;
        let show = |step: &Step| step.numbered(number, number.to_string().len());
        write!(out, "Step {number} of {recorded} no longer works: {cause}.\n{}", show(expected))?;
        let mut nearest = nearest.iter().map(show);
        return nearest.try_for_each(|step| write!(out, "The nearest step that works is:\n{step}"));
    }
    let not = if replay.replays { "" } else { "no longer " };
    let ending = match (&saved.subject, &replay.ending) {
        (Subject::StaysReachable(goal), _) => format!("goal {goal} is {not}out of reach"),
        (Subject::Deadlock, None | Some(Ending::Deadlock)) => {
            format!("the process is {not}deadlocked")
        }
        (Subject::Deadlock | Subject::Run, Some(ending)) => format!("the run ends in {ending}"),
        (Subject::Run, None) => "the run ends".into(),
        (subject, _) => format!("{subject} is {not}{}", subject.verb()),
    };
    let steps = count(recorded as u64, "step");
    match replay.replays {
        true => writeln!(out, "The trace replays: after {steps}, {ending}."),
        false => writeln!(out, "Every step works, but after {steps} {ending}."),
    }
}

fn to_json(replay: &Replay, saved: &SavedTrace) -> Value {
    let broken = replay.broken.as_ref().map(|Break { cause, expected, nearest, .. }| {
        json!({
            "step": replay.trace.steps.len() + 1,
            "reason": cause.to_string(),
            "expected": expected.to_json(),
            "nearest": nearest.as_ref().map(Step::to_json),
        })
    });
    let mut document = json!({ "replays": replay.replays, "steps": saved.trace.steps.len() });
    replay.trace.add_to_json(&mut document);
    document["broken"] = broken.into();
    document["ending"] = replay.ending.as_ref().map(Ending::to_json).into();
    document
}

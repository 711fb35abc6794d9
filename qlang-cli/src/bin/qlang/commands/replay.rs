//! `qlang replay`

use std::io::{self, Write};
use std::path::PathBuf;

use qlang::internal::count;
use qlang::{Break, Ending, Error, Replay, ReplayOptions, SavedTrace, Step, Subject};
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
    /// A file written by --save-trace, or a list of the names of actions.
    #[arg(help_heading = None::<&str>)]
    trace: PathBuf,
    /// Exit 0 if the trace no longer replays and 1 if it does: a regression test for a bug.
    #[arg(long, help_heading = None::<&str>)]
    fixed: bool,
}

/// What the file asks for.
struct Asked {
    steps: usize,
    /// What its last state shows. A list of actions has none.
    subject: Option<Subject>,
}

pub fn replay(args: &ReplayArgs, json: bool) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = args.process.load()?;
    let text = input::read_text(&args.trace)?;
    let name = args.trace.display().to_string();
    let options = ReplayOptions::new().resources(args.process.limits.to_resources(&monitor));
    let (replay, asked) = match action_names(&text) {
        Some(actions) => {
            let replay =
                model.replay_actions(&actions, &options).map_err(|error| in_file(error, &name))?;
            (replay, Asked { steps: actions.len(), subject: None })
        }
        None => {
            let saved = SavedTrace::parse(&name, &text)?;
            (
                model.replay(&saved, &options)?,
                Asked { steps: saved.trace.steps.len(), subject: Some(saved.subject) },
            )
        }
    };
    if json {
        output::json(&to_json(&replay, &asked))?;
    } else {
        output::print(|out| write_text(out, &replay, &asked))?;
    }
    Ok(if replay.replays == args.fixed { Status::PropertyFails } else { Status::Done })
}

/// The names in a JSON array of strings, or between commas and white space. None for any other
/// JSON, or a text without a name.
fn action_names(text: &str) -> Option<Vec<String>> {
    let names: Vec<String> = match text.trim_start().starts_with(['[', '{']) {
        true => serde_json::from_str(text).ok()?,
        false => {
            let words = text.split(|c: char| c == ',' || c.is_whitespace());
            words.filter(|word| !word.is_empty()).map(String::from).collect()
        }
    };
    (!names.is_empty()).then_some(names)
}

fn in_file(error: Error, file: &str) -> Failure {
    let Error::Usage { diagnostic, .. } = &error else { return error.into() };
    let message = format!("cannot replay {file} as a list of actions: {}", diagnostic.message());
    Failure::advising(message, diagnostic.hint().unwrap_or_default())
}

fn write_text(out: &mut impl Write, replay: &Replay, asked: &Asked) -> io::Result<()> {
    let (number, recorded) = (replay.trace.steps.len() + 1, asked.steps);
    write!(out, "{}{}", replay.trace, if replay.trace.is_empty() { "" } else { "\n" })?;
    if let Some(Break { cause, expected, nearest, explanation, .. }) = &replay.broken {
        let show = |step: &Step| step.numbered(number, number.to_string().len());
        match asked.subject {
            Some(_) => writeln!(out, "Step {number} of {recorded} no longer works: {cause}.")?,
            None => writeln!(
                out,
                "Step {number} of {recorded} cannot be taken, whatever the steps before it choose."
            )?,
        }
        write!(out, "{}{}", show(expected), explanation.under("Here it fails because:"))?;
        let mut nearest = nearest.iter().map(show);
        return nearest.try_for_each(|step| write!(out, "The nearest step that works is:\n{step}"));
    }
    let subject = asked.subject.as_ref().unwrap_or(&Subject::Run);
    if let (Subject::Deadlock | Subject::Run, Some(deadlock)) = (subject, &replay.deadlock) {
        writeln!(out, "{deadlock}")?;
    }
    let not = if replay.replays { "" } else { "no longer " };
    let ending = match (subject, &replay.ending) {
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

fn to_json(replay: &Replay, asked: &Asked) -> Value {
    let broken =
        replay.broken.as_ref().map(|Break { cause, expected, nearest, explanation, .. }| {
            json!({
                "step": replay.trace.steps.len() + 1,
                "reason": cause.to_string(),
                "expected": expected.to_json(),
                "nearest": nearest.as_ref().map(Step::to_json),
                "reasons": explanation.to_json(),
            })
        });
    let mut document = json!({ "replays": replay.replays, "steps": asked.steps });
    replay.trace.add_to_json(&mut document);
    document["broken"] = broken.into();
    document["ending"] = replay.ending.as_ref().map(Ending::to_json).into();
    replay.deadlock.iter().for_each(|deadlock| deadlock.add_to_json(&mut document["ending"]));
    document
}

//! `qlang replay`

use std::io::{self, Write};
use std::path::PathBuf;

use qlang_compiler::Sources;
use rewrite_core::Step;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::output::{self, count};
use crate::process::names::Renaming;
use crate::process::{Mode, Process, ProcessArgs, SavedTrace, Subject};
use crate::trace::{BusinessStep, Trace};
use crate::work;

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

struct Replay<'m> {
    subject: Subject<'m>,
    recorded: u64,
    /// The steps that still work.
    taken: Trace,
    outcome: Outcome,
}

enum Outcome {
    Replays,
    EndsOtherwise,
    Broken {
        expected: BusinessStep,
        reason: &'static str,
        /// The most similar step that the action can take.
        nearest: Option<Box<BusinessStep>>,
    },
}

pub fn replay(args: &ReplayArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let monitor = work::interruptible();
    let model = args.process.load(sources)?;
    let SavedTrace { subject, trace, is_up_to_renaming } = SavedTrace::read(&args.trace, &model)?;
    let watched = subject.item();
    let mode = if is_up_to_renaming { Mode::UpToRenaming } else { Mode::Exact };
    let mut process = Process::new(&model, watched.as_slice(), mode, &args.process, monitor)?;
    let mut path = Vec::new();
    let outcome = follow(&mut process, &trace, subject, &mut path)?;
    let replay = Replay { subject, recorded: trace.steps(), taken: process.trace(&path)?, outcome };
    if json {
        output::json(&replay.to_json())?;
    } else {
        output::print(|out| replay.write(out))?;
    }
    let replays = matches!(replay.outcome, Outcome::Replays);
    Ok(if replays == args.fixed { Status::PropertyFails } else { Status::Done })
}

/// Takes the steps of a trace for as long as they work, and adds them to `path`.
fn follow(
    process: &mut Process,
    trace: &Trace,
    subject: Subject,
    path: &mut Vec<Step>,
) -> Result<Outcome, Failure> {
    let (mut renaming, mut state) = (Renaming::default(), process.start.clone());
    for recorded in &trace.0 {
        let options = process
            .steps_by(&recorded.action, &state)
            .map_err(|error| process.failure(error, path))?;
        match renaming.nearest(recorded, options, process, &state)? {
            Some(nearest) if nearest.is_same => {
                state = nearest.step.term.clone();
                path.push(nearest.step);
            }
            nearest => {
                let reason = match nearest {
                    Some(_) => "the action can succeed here, but not with this effect",
                    None if process.actions().any(|item| item.name() == recorded.action) => {
                        "the action cannot succeed here"
                    }
                    None => "the model has no such action",
                };
                let (expected, nearest) =
                    (renaming.apply(recorded), nearest.map(|nearest| Box::new(nearest.effect)));
                return Ok(Outcome::Broken { expected, reason, nearest });
            }
        }
    }
    let is_shown =
        subject.is_shown_by(process, &state).map_err(|error| process.failure(error, path))?;
    Ok(if is_shown { Outcome::Replays } else { Outcome::EndsOtherwise })
}

impl Replay<'_> {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{}{}", self.taken, if self.taken.steps() > 0 { "\n" } else { "" })?;
        let steps = count(self.recorded, "step");
        let ending = |not| match self.subject {
            Subject::Goal(_) | Subject::Invariant(_) => {
                format!("{} is {not}{}", self.subject, self.subject.verb())
            }
            Subject::NoReturn(goal) => format!("goal {} is {not}out of reach", goal.name()),
            Subject::Deadlock => format!("the process is {not}deadlocked"),
            Subject::Run => "the run ends".into(),
        };
        match &self.outcome {
            Outcome::Replays => writeln!(out, "The trace replays: after {steps}, {}.", ending("")),
            Outcome::EndsOtherwise => {
                writeln!(out, "Every step works, but after {steps} {}.", ending("no longer "))
            }
            Outcome::Broken { expected, reason, nearest } => {
                let number = self.taken.0.len() + 1;
                let show = |step: &BusinessStep| step.numbered(number, number.to_string().len());
                write!(
                    out,
                    "Step {number} of {} no longer works: {reason}.\n{}",
                    self.recorded,
                    show(expected)
                )?;
                nearest.iter().try_for_each(|step| {
                    write!(out, "The nearest step that works is:\n{}", show(step))
                })
            }
        }
    }

    fn to_json(&self) -> Value {
        let broken = match &self.outcome {
            Outcome::Broken { expected, reason, nearest } => json!({
                "step": self.taken.steps() + 1,
                "reason": reason,
                "expected": expected.to_json(),
                "nearest": nearest.as_deref().map(BusinessStep::to_json),
            }),
            _ => Value::Null,
        };
        json!({
            "replays": matches!(self.outcome, Outcome::Replays),
            "steps": self.recorded,
            "trace": self.taken.to_json(),
            "broken": broken,
        })
    }
}

//! `qlang rewrite`

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use qlang::{Diagnostic, Location, MemoryBudget};
use rewrite_core::maude::{self, Binding, Event, Host, Session};
use serde_json::{Value, json};

use crate::failure::{self, Failure};
use crate::guard::Guard;
use crate::limit_args::LimitArgs;
use crate::output::{self, Out};
use crate::status::Status;
use crate::{input, work};

/// A Maude program does all its work in one command, so only memory is limited by default.
#[derive(clap::Args)]
#[command(
    mut_arg("max_states", |arg| without_limit(arg, "The most states that a search stores")),
    mut_arg("max_steps", |arg| without_limit(arg, "The most rule applications in one `rewrite`")),
    mut_arg("max_rewrites", |arg| without_limit(arg, "The most work on equations for one term")),
)]
#[command(after_help = "Example: qlang rewrite peano.maude")]
pub struct RewriteArgs {
    /// The program, a .maude file.
    file: PathBuf,
    /// Take no shortcut: no fused rules and no remembered calls. Slower, with the same results.
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

/// Prints each result as it is found, or collects them for the JSON document.
struct Console<'a> {
    out: &'a mut Out,
    commands: Option<&'a mut Vec<Value>>,
    write_error: Option<io::Error>,
}

pub fn rewrite(args: &RewriteArgs, json: bool) -> Result<Status, Failure> {
    let text = input::read_text(&args.file)?;
    let mut session = Session::new();
    session.set_plain(args.plain);
    let monitor = work::interruptible();
    let mut limits = args.limits.to_limits();
    limits.memory = Guard.grant(&monitor);
    session.set_limits(limits);
    session.set_monitor(monitor);

    let (mut commands, mut outcome) = (Vec::new(), Ok(()));
    output::print(|out| {
        let mut console =
            Console { out, commands: json.then_some(&mut commands), write_error: None };
        let result = session.run(&args.file.display().to_string(), text, &mut console);
        console.write_error.map_or(Ok(()), Err).map(|()| outcome = result)
    })?;
    // The process is about to end, and freeing every term first would only delay that.
    std::mem::forget(session);
    match outcome {
        Err(error) => return Err(explain(&error).with("commands", commands.into())),
        Ok(()) if json => output::json(&json!({ "commands": commands }))?,
        Ok(()) => {}
    }
    Ok(Status::Done)
}

impl Host for Console<'_> {
    fn report(&mut self, event: Event) -> io::Result<()> {
        if let Some(commands) = &mut self.commands {
            record(event, commands);
            return Ok(());
        }
        // Flush, since the next result may take long.
        write!(self.out, "{event}")
            .and_then(|()| self.out.flush())
            .map_err(|error| self.write_error.insert(error).kind().into())
    }

    /// As in Maude, a path starts from the file that names it, and may leave out `.maude`.
    fn load(&mut self, path: &str, from: &str) -> io::Result<(String, String)> {
        let written = Path::new(from).with_file_name(path);
        let completed = Path::new(from).with_file_name(format!("{path}.maude"));
        let path = if !written.is_file() && completed.is_file() { completed } else { written };
        let text = input::read_text(&path);
        let text = text.map_err(|error| io::Error::other(failure::explain(&error).message()))?;
        Ok((path.display().to_string(), text))
    }
}

fn without_limit(arg: clap::Arg, help: &str) -> clap::Arg {
    let help = format!("{help} [default: no limit]");
    arg.default_value("18446744073709551615").hide_default_value(true).help(help)
}

fn record(event: Event, commands: &mut Vec<Value>) {
    if let Event::Command { name, module, line, .. } = event {
        commands.push(json!({ "command": name, "module": module, "line": line }));
    }
    let Some(command) = commands.last_mut() else { return };
    let text = |shown: &dyn Display| shown.to_string();
    let substitution = |bindings: &[Binding]| -> Value {
        bindings.iter().map(|binding| (text(binding.variable), text(binding.term))).collect()
    };
    match event {
        Event::Command { name: "match" | "xmatch", .. } => command["matchers"] = json!([]),
        Event::Command { name: "search", .. } => {
            (command["solutions"], command["complete"]) = (json!([]), false.into());
        }
        Event::Command { name: "show path", .. } => command["path"] = json!([]),
        Event::Result { sort, term, .. } => {
            (command["sort"], command["term"]) = (sort.into(), text(term).into());
        }
        Event::Matcher { portion, bindings, .. } => {
            let mut matcher = json!({ "substitution": substitution(bindings) });
            portion.inspect(|portion| matcher["portion"] = text(portion).into());
            push(&mut command["matchers"], matcher);
        }
        Event::Solution { state, states, bindings, .. } => {
            let solution = json!({ "state": state, "substitution": substitution(bindings) });
            push(&mut command["solutions"], solution);
            command["states"] = states.into();
        }
        Event::Exhausted { states, .. } => {
            (command["states"], command["complete"]) = (states.into(), true.into());
        }
        Event::State { rule, state, sort, term, .. } => {
            let step = json!({ "rule": rule, "state": state, "sort": sort, "term": text(term) });
            push(&mut command["path"], step);
        }
        Event::Label(label) => push(&mut command["path"], json!({ "label": label })),
        _ => {}
    }
}

fn push(list: &mut Value, item: Value) {
    if let Value::Array(items) = list {
        items.push(item);
    }
}

fn explain(error: &maude::Error) -> Failure {
    let explain = |cause| failure::explain(&qlang::Error::from_engine(cause, None));
    let explained = error.engine_error().map(explain);
    let message = explained.as_ref().map_or(error.message().to_owned(), Diagnostic::message);
    let location = error.location().and_then(|location| {
        let bytes = location.span().start..location.span().end;
        Location::new(location.name(), location.text().to_owned(), bytes)
    });
    let diagnostic = Diagnostic::error(message, location);
    let hint = error.hint().or(explained.as_ref().and_then(Diagnostic::hint));
    let diagnostic = hint.into_iter().fold(diagnostic, Diagnostic::with_hint);
    match error.engine_error() {
        Some(cause) if cause.is_interruption() => Failure::undecided(diagnostic),
        _ => diagnostic.into(),
    }
}

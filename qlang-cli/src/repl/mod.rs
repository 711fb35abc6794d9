//! The state of a REPL, and its commands.

mod prompt;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use qlang_compiler::{ItemKind, Model, Program, Sources};
use rewrite_core::Monitor;

pub use self::prompt::Prompt;
use crate::commands::ReplArgs;
use crate::data::write::{self, Content, Export};
use crate::evaluation::{self, Change, Evaluation, Options};
use crate::failure::Failure;
use crate::{input, output, work};

/// Each command, with its argument and what it does.
const COMMANDS: [(&str, &str, &str); 10] = [
    (":all", "TEXT", "Show every result, and change nothing"),
    (":trace", "TEXT", "Show every rule applied, and change nothing"),
    (":rules", "TEXT", "Show the rewrite rules"),
    (":db", "", "Show the database"),
    (":items", "", "List the conditions, queries and actions of the model"),
    (":undo", "", "Take back the last action"),
    (":reload", "", "Read the model and the data again, and start over"),
    (":save", "PATH", "Write the database to a file"),
    (":help", "", "Show this list"),
    (":quit", "", "Leave, as Ctrl-D does"),
];

pub struct Session<'a> {
    args: &'a ReplArgs,
    model: Model,
    /// The database before each action, as the text of a `.facts` file.
    past: Vec<String>,
    monitor: Monitor,
}

/// What to do with the outcome of an entry.
enum Purpose<'a> {
    Apply,
    Show(Options),
    Database(Option<Export<'a>>),
}

impl<'a> Session<'a> {
    pub fn new(args: &'a ReplArgs, sources: &mut Sources) -> Result<Self, Failure> {
        let model = input::load(&args.file, &args.data, sources)?;
        Ok(Self { args, model, past: Vec::new(), monitor: work::interruptible() })
    }

    pub fn names(&self) -> Vec<String> {
        self.model.names().map(String::from).collect()
    }

    pub fn obey(&mut self, entry: &str, sources: &mut Sources) -> Result<ControlFlow<()>, Failure> {
        self.monitor.resume();
        let (command, text) = split(entry);
        let show = |all, trace| Purpose::Show(Options { all, trace, seed: None });
        match (full_name(command, text)?, text) {
            (":quit", _) => return Ok(ControlFlow::Break(())),
            (":all", _) => self.run(text, show(true, false), sources),
            (":trace", _) => self.run(text, show(false, true), sources),
            (":rules", _) => self.rules(text, sources),
            (":db", _) => self.run("ok", Purpose::Database(None), sources),
            (":save", path) => {
                input::protect(Path::new(path), &self.args.file, &self.args.data)?;
                let export = Export::new(Path::new(path), None)?;
                self.run("ok", Purpose::Database(Some(export)), sources)?;
                say(&format!("Saved in {path}."))
            }
            (":items", _) => output::print(|out| {
                let mut items = self.model.items().iter();
                items.try_for_each(|item| writeln!(out, "{:<9}  {}", item.kind(), item.name()))
            }),
            (":undo", _) => {
                let before = self
                    .past
                    .pop()
                    .ok_or_else(|| Failure::bad_input("there is nothing to undo"))?;
                self.set_database(before, sources)?;
                say("Undone.")
            }
            (":reload", _) => {
                self.model = input::load(&self.args.file, &self.args.data, sources)?;
                self.past.clear();
                say("Reloaded.")
            }
            (":help", _) => output::print(|out| {
                writeln!(
                    out,
                    "{:<13}Evaluate it. An action changes the database, in memory only",
                    "TEXT"
                )?;
                COMMANDS.iter().try_for_each(|(name, argument, about)| {
                    writeln!(out, "{:<13}{about}", format!("{name} {argument}"))
                })
            }),
            _ => self.run(text, Purpose::Apply, sources),
        }
        .map(ControlFlow::Continue)
    }

    fn rules(&mut self, text: &str, sources: &mut Sources) -> Result<(), Failure> {
        let expression = input::expression(&mut self.model, text, sources)?;
        let program = Program::item(&self.model, self.model.item(text).unwrap_or(&expression))?;
        output::print(|out| write!(out, "{}", program.listing(sources)))
    }

    fn run(&mut self, text: &str, purpose: Purpose, sources: &mut Sources) -> Result<(), Failure> {
        let expression;
        let item = match self.model.item(text).is_ok() {
            true => self.model.item(text)?,
            false => {
                expression = input::expression(&mut self.model, text, sources)?;
                &expression
            }
        };
        let program = Program::item(&self.model, item)?;
        let mut engine = work::engine(&program, false, &self.args.limits, self.monitor.clone())?;
        let options =
            if let Purpose::Show(options) = &purpose { options } else { &Options::default() };
        let (evaluation, first) = Evaluation::run(&mut engine, &program, item, options)?;
        let outcomes = evaluation.outcomes(&engine, &program)?;
        let start = program.outcome(engine.view(&first)?).and_then(Content::of);
        let start = start.expect("the first term is a state");
        match purpose {
            Purpose::Database(Some(export)) => export.save(&start, &self.model),
            Purpose::Database(None) => output::print(|out| {
                crate::table::write(out, start.facts)?;
                start
                    .counters
                    .iter()
                    .try_for_each(|(sort, next)| writeln!(out, "next {sort}#{next}"))
            }),
            Purpose::Apply if item.kind() == ItemKind::Action && evaluation.stopped.is_none() => {
                let change = Change::new(&program, engine.view(&first)?, &outcomes);
                output::print(|out| evaluation::write_change(out, &evaluation, change))?;
                let Some(end) = change.and(Content::of(outcomes[0])) else { return Ok(()) };
                let (before, after) = (as_text(&start)?, as_text(&end)?);
                self.past.push(before);
                self.set_database(after, sources)
            }
            _ => {
                output::print(|out| evaluation::write_text(out, &evaluation, &outcomes))?;
                evaluation.stopped.map_or(Ok(()), |cause| Err(Failure::undecided(cause)))
            }
        }
    }

    fn set_database(&mut self, facts: String, sources: &mut Sources) -> Result<(), Failure> {
        self.model.clear_database();
        Ok(self.model.add_facts(sources.add("<database>", facts))?)
    }
}

/// The command that an entry opens with, or else `""`, and the rest.
fn split(entry: &str) -> (&str, &str) {
    let length = entry.find(char::is_whitespace).unwrap_or(entry.len());
    let (command, text) = entry.split_at(if entry.starts_with(':') { length } else { 0 });
    (command, text.trim())
}

/// A command may be cut short, as long as no other starts in the same way.
fn full_name(command: &str, text: &str) -> Result<&'static str, Failure> {
    let mut fitting = COMMANDS.iter().filter(|(name, ..)| name.starts_with(command));
    match (fitting.next(), fitting.next()) {
        _ if command.is_empty() => Ok(""),
        (Some((name, argument, _)), None) if argument.is_empty() == text.is_empty() => Ok(name),
        (Some((name, argument, _)), None) => {
            Err(Failure::bad_input(format!("write `{}`", format!("{name} {argument}").trim())))
        }
        _ => {
            let slip = qlang_compiler::suggestion(command, COMMANDS.iter().map(|(name, ..)| *name));
            let hint = slip.unwrap_or_else(|| "`:help` lists them".into());
            Err(Failure::advising(format!("there is no command `{command}`"), hint))
        }
    }
}

fn as_text(content: &Content) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let written = write::facts(&mut bytes, content, "");
    written.map_err(|error| Failure::advising(error.to_string(), "the action is taken back"))?;
    Ok(String::from_utf8(bytes).expect("facts print as text"))
}

fn say(line: &str) -> Result<(), Failure> {
    output::print(|out| writeln!(out, "{line}"))
}

//! The state of a REPL, and what each entry does to it.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use qlang::{
    Database, Error, EvalOptions, Evaluation, Export, Item, ItemKind, Model, Monitor, Resources,
    State,
};

use super::commands::{COMMANDS, full_name, split};
use crate::data_args::DataArgs;
use crate::failure::{self, Failure};
use crate::limit_args::LimitArgs;
use crate::{evaluation, input, output, work};

pub struct Session<'a> {
    file: &'a Path,
    data: &'a DataArgs,
    model: Model,
    /// The database before each action.
    past: Vec<Database>,
    monitor: Monitor,
    resources: Resources,
}

impl<'a> Session<'a> {
    pub fn new(file: &'a Path, data: &'a DataArgs, limits: &LimitArgs) -> Result<Self, Failure> {
        let (model, monitor) = (input::load(file, data)?, work::interruptible());
        let resources = limits.to_resources(&monitor);
        let model = set_up(model, data, &resources)?;
        Ok(Self { file, data, model, past: Vec::new(), monitor, resources })
    }

    pub fn names(&self) -> Vec<String> {
        self.model.names().map(String::from).collect()
    }

    pub fn obey(&mut self, entry: &str) -> Result<ControlFlow<()>, Failure> {
        self.monitor.resume();
        let (command, text) = split(entry);
        match full_name(command, text)? {
            ":quit" => return Ok(ControlFlow::Break(())),
            ":all" => show(&self.evaluate(text, EvalOptions::new().all(true))?.1)?,
            ":trace" => show(&self.evaluate(text, EvalOptions::new().trace(true))?.1)?,
            ":rules" => output::text(&self.item(text)?.rules()?.to_text()?)?,
            ":db" => {
                let state = self.state()?;
                output::print(|out| write!(out, "{state}"))?;
            }
            ":save" => {
                input::protect(Path::new(text), self.model.files(), self.data)?;
                let (export, state) = (Export::new(text, None)?, self.state()?);
                let export = export.database(&format!("repl {}", self.file.display()));
                export.save(&state.facts, &state.counters)?;
                output::text(&format!("Saved in {text}.\n"))?;
            }
            ":items" => output::print(|out| {
                let width = output::width_of_kinds(self.model.items().map(|item| item.kind()));
                let mut items = self.model.items();
                items.try_for_each(|item| writeln!(out, "{:<width$}  {}", item.kind(), item.name()))
            })?,
            ":undo" => {
                let nothing = || Failure::bad_input("there is nothing to undo");
                self.model = self.model.with_database(&self.past.pop().ok_or_else(nothing)?)?;
                output::text("Undone.\n")?;
            }
            ":reload" => {
                self.model =
                    set_up(input::load(self.file, self.data)?, self.data, &self.resources)?;
                self.past.clear();
                output::text("Reloaded.\n")?;
            }
            ":help" => output::print(|out| {
                let entry =
                    ("TEXT", "", "Evaluate it. An action changes the database, in memory only");
                [entry].iter().chain(&COMMANDS).try_for_each(|(name, argument, about)| {
                    writeln!(out, "{:<13}{about}", format!("{name} {argument}"))
                })
            })?,
            _ => self.apply(text)?,
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The item of this name, or else the text as an expression.
    fn item(&mut self, text: &str) -> Result<Item, Failure> {
        let item = self.model.item(text).or_else(|_| input::expression(&self.model, text))?;
        self.model = item.model().clone();
        Ok(item)
    }

    fn evaluate(
        &mut self,
        text: &str,
        options: EvalOptions,
    ) -> Result<(Item, Evaluation), Failure> {
        let (item, options) =
            (self.item(text)?, options.explain(true).resources(self.resources.clone()));
        let evaluation = work::with_progress(&self.monitor, || item.evaluate(&options))?;
        Ok((item, evaluation))
    }

    fn state(&self) -> Result<State, Error> {
        work::with_progress(&self.monitor, || self.model.state(&self.resources))
    }

    /// Evaluates an entry. If it is an action, the session goes on from the database that it leaves.
    fn apply(&mut self, text: &str) -> Result<(), Failure> {
        let (item, evaluation) = self.evaluate(text, EvalOptions::new().change(true))?;
        if !item.can_write() || evaluation.stopped.is_some() {
            return show(&evaluation);
        }
        output::print(|out| evaluation::write_change(out, &evaluation))?;
        if let Some(change) = &evaluation.change {
            let next = self.model.with_state(change.state());
            let next =
                next.map_err(|it| failure::explain(&it).with_hint("the action is taken back"))?;
            self.past.push(std::mem::replace(&mut self.model, next).database().clone());
        }
        Ok(())
    }
}

/// Runs the `setup` once and for all. If it ran for each entry, one that names a value such as
/// `Clerk#0` would keep it from drawing that value.
fn set_up(model: Model, data: &DataArgs, resources: &Resources) -> Result<Model, Error> {
    let is_due = data.db.is_empty() && model.items().any(|item| item.kind() == ItemKind::Setup);
    if is_due { model.with_state(&model.state(resources)?) } else { Ok(model) }
}

fn show(evaluation: &Evaluation) -> Result<(), Failure> {
    output::print(|out| evaluation::write_text(out, evaluation))?;
    evaluation.stopped.clone().map_or(Ok(()), |cause| Err(cause.into()))
}

//! The options that the commands on a process have in common.

use std::path::{Path, PathBuf};

use qlang_compiler::{Diagnostic, Item, ItemKind, Model, Sources};

use super::{Process, SavedTrace, Subject};
use crate::args::LimitArgs;
use crate::data::is_same_file;
use crate::failure::Failure;
use crate::input;
use crate::report::{self, Page};
use crate::save::{self, Holds};

#[derive(clap::Args)]
pub struct ProcessArgs {
    /// The model, a .qlang file.
    pub file: PathBuf,
    #[command(flatten)]
    data: crate::data_args::DataArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Properties")]
pub struct WatchArgs {
    /// Watch only this goal or invariant. May be repeated.
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Count a state in which no action can succeed as a failure.
    #[arg(long)]
    pub fail_on_deadlock: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Files to write")]
pub struct ExportArgs {
    /// A page with the verdicts, and with each trace to step through.
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The first trace that shows a failure, or else the first trace, for `qlang replay`.
    #[arg(long, value_name = "FILE.json")]
    save_trace: Option<PathBuf>,
    /// Every trace, each in a file named after its verdict.
    #[arg(long, value_name = "FOLDER")]
    save_traces: Option<PathBuf>,
}

impl ProcessArgs {
    pub fn load(&self, sources: &mut Sources) -> Result<Model, Failure> {
        input::load(&self.file, &self.data, sources)
    }

    /// Refuses a file that cannot or must not be written, before any work is spent on it.
    pub fn check_destination(&self, path: &Path) -> Result<(), Failure> {
        let cause = if is_same_file(path, &self.file) {
            "it is the model"
        } else if self.data.to_data().reads(path) {
            "it is an input"
        } else {
            return save::check(path, Holds::Other);
        };
        Err(save::cannot_write(path, cause, "choose another name"))
    }
}

impl WatchArgs {
    /// The goals and invariants to watch, in the order of the file. `also` names goals that
    /// `--only` does not leave out.
    pub fn watched<'m>(
        &self,
        model: &'m Model,
        also: &[String],
    ) -> Result<Vec<&'m Item>, Diagnostic> {
        watched(model, &self.only, also)
    }
}

/// The goals and invariants that `only` names, or all if it names none, and the goals in `also`.
pub fn watched<'m>(
    model: &'m Model,
    only: &[String],
    also: &[String],
) -> Result<Vec<&'m Item>, Diagnostic> {
    let mut watches = of_kinds(model, &[ItemKind::Goal, ItemKind::Invariant], only)?;
    of_kinds(model, &[ItemKind::Goal], also)?;
    let is_named = |item: &&Item| only.iter().chain(also).any(|name| name == item.name());
    watches.retain(|item| only.is_empty() || is_named(item));
    Ok(watches)
}

impl ExportArgs {
    pub fn check(&self, process: &ProcessArgs) -> Result<(), Failure> {
        if let Some(file) = self.save_traces.as_ref().filter(|folder| folder.is_file()) {
            return Err(save::cannot_write(
                file,
                "it is a file, not a folder",
                "choose another name",
            ));
        }
        self.report
            .iter()
            .chain(&self.save_trace)
            .try_for_each(|path| process.check_destination(path))
    }

    pub fn write(&self, args: &ProcessArgs, process: &Process, page: &Page) -> Result<(), Failure> {
        if let Some(path) = &self.report {
            save::text(path, &page.to_html(process)?)?;
        }
        let traces =
            || page.verdicts.iter().filter_map(|v| Some((v, SavedTrace::text(process, v)?)));
        if let Some(path) = &self.save_trace {
            let mut verdicts = page.verdicts.iter().filter(|verdict| verdict.witness.is_some());
            let first = verdicts.clone().find(|verdict| verdict.fails).or(verdicts.next());
            match first.and_then(|verdict| SavedTrace::text(process, verdict)) {
                Some(text) => save::text(path, &text)?,
                None => report::warn(format!(
                    "there is no trace, so {} was not written",
                    path.display()
                )),
            }
        }
        if let Some(folder) = &self.save_traces {
            std::fs::create_dir_all(folder).map_err(|error| save::unchanged(folder, error))?;
            traces().try_for_each(|(verdict, text)| {
                let path = folder.join(file_name(verdict.subject));
                args.check_destination(&path).and_then(|()| save::text(&path, &text))
            })?;
        }
        Ok(())
    }
}

fn file_name(subject: Subject) -> String {
    match subject.item() {
        Some(item) => format!("{}-{}.json", subject.kind(), item.name()),
        None => format!("{}.json", subject.kind()),
    }
}

/// The items of these kinds, among which each of the names must be.
fn of_kinds<'m>(
    model: &'m Model,
    kinds: &[ItemKind],
    names: &[String],
) -> Result<Vec<&'m Item>, Diagnostic> {
    let items: Vec<_> = model.items().iter().filter(|item| kinds.contains(&item.kind())).collect();
    let known: Vec<_> = items.iter().map(|item| item.name()).collect();
    let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) else {
        return Ok(items);
    };
    let kinds: Vec<_> = kinds.iter().map(ItemKind::to_string).collect();
    let hint = match known.join(", ") {
        known if known.is_empty() => "the file has none".into(),
        known => format!("the {}s are {known}", kinds.join("s and ")),
    };
    Err(Diagnostic::without_span(format!("there is no {} `{unknown}`", kinds.join(" or ")))
        .with_hint(hint))
}

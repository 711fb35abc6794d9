//! The options that the commands on a process have in common.

use std::path::{Path, PathBuf};

use qlang::{Diagnostic, Model, Subject, Verdict, files};

use crate::data_args::DataArgs;
use crate::failure::Failure;
use crate::limit_args::LimitArgs;
use crate::report::{self, Page};
use crate::{input, output};

#[derive(clap::Args)]
pub struct ProcessArgs {
    /// The model, a .qlang file.
    pub file: PathBuf,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Properties")]
pub struct WatchArgs {
    /// Watch only this goal or invariant. May be repeated.
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Count a deadlock as a failure: a state in which no action can succeed, and no `final` holds.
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
    pub fn load(&self) -> Result<Model, Failure> {
        input::load(&self.file, &self.data)
    }

    /// Refuses a file that cannot or must not be written, before any work is spent on it.
    pub fn check_destination(&self, path: &Path, model: &Model) -> Result<(), Failure> {
        let cause = if model.files().iter().any(|file| qlang::internal::is_same_file(path, file)) {
            "it is the model"
        } else if self.data.includes(path) {
            "it is an input"
        } else {
            return Ok(files::check_destination(path)?);
        };
        Err(Failure::cannot_write(path, cause, "choose another name"))
    }
}

impl ExportArgs {
    pub fn check(&self, process: &ProcessArgs, model: &Model) -> Result<(), Failure> {
        if let Some(file) = self.save_traces.as_ref().filter(|folder| folder.is_file()) {
            let cause = "it is a file, not a folder";
            return Err(Failure::cannot_write(file, cause, "choose another name"));
        }
        let mut paths = self.report.iter().chain(&self.save_trace);
        paths.try_for_each(|path| process.check_destination(path, model))
    }

    pub fn write(&self, process: &ProcessArgs, model: &Model, page: &Page) -> Result<(), Failure> {
        if let Some(path) = &self.report {
            files::save_text(path, &report::to_html(page)?)?;
        }
        if let Some(path) = &self.save_trace {
            let failures = page.verdicts.iter().filter(|verdict| verdict.fails);
            match failures.chain(page.verdicts).find_map(Verdict::saved_trace) {
                Some(trace) => files::save_text(path, &trace.to_string())?,
                None => {
                    let message =
                        format!("there is no trace, so {} was not written", path.display());
                    output::diagnostics([&Diagnostic::warning(message, None)]);
                }
            }
        }
        if let Some(folder) = &self.save_traces {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::cannot_write(folder, error, "it is as it was before"))?;
            for trace in page.verdicts.iter().filter_map(Verdict::saved_trace) {
                let path = folder.join(file_name(&trace.subject));
                process.check_destination(&path, model)?;
                files::save_text(&path, &trace.to_string())?;
            }
        }
        Ok(())
    }
}

fn file_name(subject: &Subject) -> String {
    match subject.name() {
        Some(name) => format!("{}-{name}.json", subject.kind()),
        None => format!("{}.json", subject.kind()),
    }
}

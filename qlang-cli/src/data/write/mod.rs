//! Answers and databases, in the forms that `--db` reads back.

mod csv;
mod json;
pub mod sqlite;

use std::fmt::{Display, Write as _};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use qlang_compiler::{Column, Datum, Fact, Facts, Model, Outcome};
use rewrite_core::BigInt;

pub use super::format::{FACTS_HEADING, JSON_META};
use super::read::Form;
use super::row::excerpt;
use super::{Data, FORMAT, is_same_file, layout};
use crate::failure::Failure;
use crate::{output, table};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Give the facts in this form. [default: by the name of the output, or else table]
    #[arg(long, value_enum, conflicts_with_all = ["all", "trace", "write", "dry_run"])]
    format: Option<Format>,
    /// Write the facts to this file. For CSV, a name that ends in `/` is a folder of files.
    #[arg(short, long, value_name = "PATH", conflicts_with_all = ["all", "trace", "write", "dry_run"])]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Facts,
    Sqlite,
}

/// Where the facts go, and in what form.
pub struct Export<'a> {
    format: Format,
    path: Option<&'a Path>,
}

/// Facts, with the counters if they are a database.
pub struct Content<'a> {
    pub facts: Facts<'a>,
    pub counters: Vec<(&'a str, BigInt)>,
}

/// The facts of one constructor.
pub struct Group<'a> {
    pub name: &'a str,
    pub columns: Vec<Column>,
    facts: Vec<Fact<'a>>,
}

impl OutputArgs {
    /// Refuses what cannot or must not be written, before any work is spent on it.
    pub fn export(&self, model: &Path, data: &Data) -> Result<Option<Export<'_>>, Failure> {
        let Some(path) = self.output.as_deref().filter(|&path| path != Path::new("-")) else {
            return match self.format {
                None | Some(Format::Table) => Ok(None),
                Some(Format::Sqlite) => {
                    Err(Failure::advising("SQLite needs a file", "add `--output answer.sqlite`"))
                }
                Some(format) => Ok(Some(Export { format, path: None })),
            };
        };
        Export::to_file(path, self.format, model, data).map(Some)
    }
}

impl<'a> Export<'a> {
    pub fn to_file(
        path: &'a Path,
        format: Option<Format>,
        model: &Path,
        data: &Data,
    ) -> Result<Self, Failure> {
        let refuse = |cause, hint| Err(cannot_write(path, cause, hint));
        let extension = path.extension().unwrap_or_default();
        let format = match (format, Form::by_name(path)) {
            (Some(format), _) => format,
            _ if is_folder(path) => Format::Csv,
            (_, Some(Form::Facts)) => Format::Facts,
            (_, Some(Form::Csv)) => Format::Csv,
            (_, Some(Form::Tsv)) => Format::Tsv,
            (_, Some(Form::Json)) if extension.eq_ignore_ascii_case("json") => Format::Json,
            (_, Some(Form::Sqlite)) => Format::Sqlite,
            _ => {
                return refuse(
                    "its name does not say the form",
                    "end it in .csv, .tsv, .json, .facts or .sqlite",
                );
            }
        };
        if is_same_file(path, model) || data.reads(path) {
            return refuse(
                "it is an input",
                "choose another name, or store an action with --write",
            );
        }
        if is_folder(path) && !matches!(format, Format::Csv | Format::Tsv) {
            return refuse("it is a folder", "only CSV and TSV are written to a folder");
        }
        if path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            return refuse("the folder is not empty", "name a new one, so that no old file stays");
        }
        if format == Format::Sqlite && path.exists() {
            return refuse("it exists, and may hold other tables", "remove it, or name a new file");
        }
        Ok(Self { format, path: Some(path) })
    }

    pub fn is_to_stdout(&self) -> bool {
        self.path.is_none()
    }

    pub fn write(&self, content: &Content, model: &Model) -> Result<(), Failure> {
        let groups = || groups(content.facts.iter(), model);
        match (self.format, self.path) {
            (Format::Table, _) => emit(self.path, |mut out| table::write(&mut out, content.facts)),
            (Format::Facts, _) => emit(self.path, |out| facts(out, content, "")),
            (Format::Csv, _) => csv::export(&groups()?, ',', self.path),
            (Format::Tsv, _) => csv::export(&groups()?, '\t', self.path),
            (Format::Json, _) => {
                let groups = groups()?;
                emit(self.path, |out| json::write(out, &groups, &content.counters))
            }
            (Format::Sqlite, path) => {
                let (path, groups) = (path.expect("`export` insists on a file"), groups()?);
                let written = replace(path, |draft| {
                    sqlite::export(draft, &groups, &content.counters).map_err(io::Error::other)
                });
                written.map_err(|error| unchanged(path, error))
            }
        }
    }
}

impl<'a> Content<'a> {
    /// None for the value of a condition.
    pub fn of(outcome: Outcome<'a>) -> Option<Self> {
        match outcome {
            Outcome::Value(_) => None,
            Outcome::Answer(facts) => Some(Self { facts, counters: Vec::new() }),
            Outcome::New(state) | Outcome::Fail(state) => {
                Some(Self { facts: state.facts(), counters: state.counters().collect() })
            }
        }
    }
}

impl<'a> Group<'a> {
    /// A row for each copy.
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = Datum<'a>>> {
        let copies = |&fact: &Fact<'a>| std::iter::repeat_n(fact, fact.copies() as usize);
        self.facts.iter().flat_map(copies).filter_map(Fact::cells)
    }
}

pub fn headings(columns: &[Column]) -> impl Iterator<Item = String> {
    columns.iter().enumerate().map(|(index, column)| layout::heading(index, column.name.as_deref()))
}

pub fn groups<'a>(
    facts: impl Iterator<Item = Fact<'a>>,
    model: &Model,
) -> Result<Vec<Group<'a>>, Failure> {
    let mut groups: Vec<Group> = Vec::new();
    for fact in facts {
        let no_row = || Failure::advising(format!("`{fact}` fits no table"), "use a .facts file");
        let name = fact.name().filter(|_| fact.cells().is_some()).ok_or_else(no_row)?;
        match groups.last_mut().filter(|group| group.name == name) {
            Some(group) => group.facts.push(fact),
            None => {
                let columns = model.columns(name).ok_or_else(no_row)?;
                groups.push(Group { name, columns, facts: vec![fact] });
            }
        }
    }
    Ok(groups)
}

/// Writes a `.facts` file, with these lines of comments at its top.
pub fn facts(out: &mut dyn Write, content: &Content, comments: &str) -> io::Result<()> {
    write!(out, "{FACTS_HEADING}{FORMAT}\n{comments}")?;
    let mut line = String::new();
    for fact in content.facts.iter() {
        line.clear();
        _ = write!(line, "{fact}");
        if !qlang_compiler::is_readable(&line) {
            let start = excerpt(&line);
            let cause = "has too many digits or levels to be read again";
            return Err(io::Error::other(format!("the fact {start} {cause}")));
        }
        match fact.copies() {
            1 if fact.name().is_some() => writeln!(out, "{line}")?,
            copies => writeln!(out, "{copies} * {line}")?,
        }
    }
    content.counters.iter().try_for_each(|(sort, next)| writeln!(out, "next {sort}#{next}"))
}

/// Writes to standard output, or to a file that is then either as it was or whole.
pub fn emit(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let Some(path) = path else { return output::print(|out| write(out)) };
    let fill = |path: &Path| {
        let mut out = BufWriter::with_capacity(1 << 16, std::fs::File::create(path)?);
        write(&mut out).and_then(|()| out.flush())
    };
    let is_device = path.exists() && !path.is_file();
    if is_device { fill(path) } else { replace(path, fill) }.map_err(|error| unchanged(path, error))
}

pub fn cannot_write(path: &Path, cause: impl Display, hint: &str) -> Failure {
    Failure::advising(format!("cannot write {}: {cause}", path.display()), hint)
}

pub fn unchanged(path: &Path, cause: impl Display) -> Failure {
    cannot_write(path, cause, "it is as it was before")
}

/// Fills a draft beside the file, and gives it the file's name once all of it is on the disk.
fn replace(path: &Path, fill: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    // Through a link, the file that it points to is replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut builder = tempfile::Builder::new();
    let draft =
        builder.prefix(".qlang-").make_in(folder, |name| std::fs::File::create_new(name))?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    fill(draft.path())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    // Not every system can sync a folder, and the file is whole either way.
    _ = std::fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

//! Files → tables. What becomes of them is up to a [`Consumer`].

pub mod csv;
mod json;
mod raw_json;
pub mod sqlite;
mod xlsx;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::row::Table;
use super::{Dialect, Input, Warnings, text};
use crate::failure::Failure;

pub trait Consumer {
    /// The fact that a table of this name holds, or else a sentence that may help.
    fn fact_for(&self, name: &str) -> Result<String, String>;
    fn table(&mut self, fact: &str, table: Table) -> Result<(), Failure>;
    /// Takes the text of a `.facts` file.
    fn facts(&mut self, name: &str, text: String) -> Result<(), Failure>;
    fn counter(&mut self, sort: &str, next: u64);
    fn warnings(&mut self) -> &mut Warnings;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Facts,
    Csv,
    Tsv,
    Json,
    Xlsx,
    Sqlite,
}

/// A file that is being read.
pub struct Origin<'a> {
    pub name: String,
    input: &'a Input,
    in_folder: bool,
}

pub fn input(input: &Input, dialect: Dialect, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let origin = Origin::new(input);
    if !input.path.is_dir() || input.is_stdin() {
        return file(&origin, dialect, consumer);
    }
    let entries = input.path.read_dir().and_then(|all| all.map(|e| Ok(e?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|error| origin.cannot_read(error))?;
    // Editors and spreadsheets leave their locks and backups beside a file.
    let is_own = |name: &std::ffi::OsStr| !name.to_string_lossy().starts_with(['.', '~']);
    paths.retain(|path| {
        !path.is_dir() && Form::by_name(path).is_some() && path.file_name().is_some_and(is_own)
    });
    if paths.is_empty() {
        let message = format!("the folder {} holds no data", origin.name);
        return Err(Failure::advising(message, "its files are known by their endings, as in .csv"));
    }
    paths.sort();
    paths.into_iter().try_for_each(|path| {
        let input = Input { fact: input.fact.clone(), path };
        file(&Origin { in_folder: true, ..Origin::new(&input) }, dialect, consumer)
    })
}

impl Form {
    pub fn by_name(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "facts" => Self::Facts,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "xlsx" | "xlsm" | "xls" | "ods" => Self::Xlsx,
            "sqlite" | "sqlite3" | "db" => Self::Sqlite,
            _ => return None,
        })
    }

    /// The form of a file that starts with a signature. That counts for more than its name.
    pub fn by_signature(start: &[u8]) -> Option<Self> {
        let is_sqlite = start.starts_with(b"SQLite format 3\0");
        let is_workbook =
            start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0");
        is_sqlite.then_some(Self::Sqlite).or(is_workbook.then_some(Self::Xlsx))
    }
}

impl<'a> Origin<'a> {
    pub fn new(input: &'a Input) -> Self {
        let name =
            if input.is_stdin() { "<stdin>".into() } else { input.path.display().to_string() };
        Self { name, input, in_folder: false }
    }

    pub fn cannot_read(&self, cause: impl Display) -> Failure {
        text::cannot_read(&self.name, cause).into()
    }

    /// The fact of a file that is one table.
    fn only_fact(&self, consumer: &mut dyn Consumer) -> Result<Option<String>, Failure> {
        Ok(self.choose(&[self.stem()], "file", consumer)?.pop().map(|(_, fact)| fact))
    }

    /// Which of the file's tables to read, each with its fact.
    fn choose(
        &self,
        names: &[String],
        noun: &str,
        consumer: &mut dyn Consumer,
    ) -> Result<Vec<(usize, String)>, Failure> {
        let facts = names.iter().map(|name| consumer.fact_for(name).ok());
        let all: Vec<_> = facts.enumerate().filter_map(|(at, fact)| Some((at, fact?))).collect();
        let gives_way = |(at, fact): &(usize, String)| names[*at] != *fact && names.contains(fact);
        let mut chosen: Vec<_> = all.into_iter().filter(|table| !gives_way(table)).collect();
        if let Some(given) = &self.input.fact {
            let fact = consumer
                .fact_for(given)
                .map_err(|hint| Failure::advising(format!("there is no fact `{given}`"), hint))?;
            chosen.retain(|(_, found)| *found == fact);
            if names.len() == 1 {
                chosen = vec![(0, fact)];
            } else if chosen.is_empty() {
                let message = format!("{} has no {noun} `{given}`", self.name);
                return Err(Failure::advising(message, format!("it has {}", names.join(", "))));
            }
        } else if let ([only], Ok(fact)) = (names, consumer.fact_for(&self.stem()))
            && (chosen.is_empty() || only == "Sheet1")
        {
            chosen = vec![(0, fact)];
        }
        if let (Some(first), []) = (names.first(), chosen.as_slice()) {
            let (name, slip) = (&self.name, consumer.fact_for(first).err().unwrap_or_default());
            let message = match noun {
                "file" => format!("{name} is not named after a fact"),
                _ => format!("no {noun} of {name} is named after a fact: {}", names.join(", ")),
            };
            let hint =
                format!("{slip} Name it so, or write `--db Fact={}`", self.input.path.display());
            if !self.in_folder {
                return Err(Failure::advising(message, hint));
            }
            consumer.warnings().add(message + ", so it is not read", &hint);
        }
        Ok(chosen)
    }

    /// As `choose`, for a form in which a table that is left out is probably misnamed.
    fn choose_aloud(
        &self,
        names: &[String],
        noun: &str,
        consumer: &mut dyn Consumer,
    ) -> Result<Vec<(usize, String)>, Failure> {
        let chosen = self.choose(names, noun, consumer)?;
        let is_left_out = |at: &usize| chosen.iter().all(|(index, _)| index != at);
        if self.input.fact.is_none() && !chosen.is_empty() {
            for name in (0..names.len()).filter(is_left_out).map(|at| &names[at]) {
                let hint = consumer.fact_for(name).err().unwrap_or("another has its name".into());
                consumer
                    .warnings()
                    .add(format!("{}: the {noun} `{name}` is not read", self.name), &hint);
            }
        }
        Ok(chosen)
    }

    fn stem(&self) -> String {
        self.input.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

fn file(origin: &Origin, dialect: Dialect, consumer: &mut dyn Consumer) -> Result<(), Failure> {
    let (path, failed) = (&origin.input.path, |error: io::Error| origin.cannot_read(error));
    let mut reader: Box<dyn Read> = match origin.input.is_stdin() {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).map_err(failed)?),
    };
    let mut start = Vec::new();
    reader.by_ref().take(16).read_to_end(&mut start).map_err(failed)?;
    let form = Form::by_signature(&start).or(Form::by_name(path));
    if form == Some(Form::Sqlite) && path.is_file() && !origin.input.is_stdin() {
        // Closing another handle on a file drops the locks that SQLite has taken on it.
        drop(reader);
        return sqlite::read_file(path, origin, consumer);
    }
    let bytes = text::read_all(start.chain(reader)).map_err(failed)?;
    match form {
        Some(Form::Xlsx) => return xlsx::read(&bytes, origin, consumer),
        Some(Form::Sqlite) => {
            let copy = tempfile::NamedTempFile::new().map_err(failed)?;
            std::fs::write(&copy, bytes).map_err(failed)?;
            return sqlite::read_file(copy.path(), origin, consumer);
        }
        _ => {}
    }
    let text = text::decode(bytes, &origin.name, dialect.encoding, consumer.warnings())?;
    if text.is_empty() {
        consumer.warnings().add(format!("{} is empty", origin.name), "it is read as no facts");
    }
    let is_table = origin.input.fact.is_some() || path.extension().is_some();
    match form {
        Some(Form::Facts) if origin.input.fact.is_some() => Err(Failure::advising(
            format!("{} names its own facts", origin.name),
            "leave out the name and the `=` before it",
        )),
        Some(Form::Json) => json::read(&text, origin, consumer),
        None if text.trim_start().starts_with(['[', '{']) => json::read(&text, origin, consumer),
        Some(Form::Csv) => csv::read(&text, b',', origin, consumer),
        Some(Form::Tsv) => csv::read(&text, b'\t', origin, consumer),
        None if is_table => csv::read(&text, b',', origin, consumer),
        _ => consumer.facts(&origin.name, text),
    }
}

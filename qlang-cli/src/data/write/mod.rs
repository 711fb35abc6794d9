//! Answers and databases, in the forms that `--db` reads back.

mod csv;
mod json;
pub mod sqlite;

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use qlang_compiler::{Column, Datum, Fact, Facts, Model, Outcome};
use rewrite_core::BigInt;

pub use super::format::{FACTS_HEADING, JSON_META};
use super::read::Form;
use super::row::excerpt;
use super::{FORMAT, layout};
use crate::failure::Failure;
use crate::save::{self, Draft, Holds};
use crate::table;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Facts,
    Sqlite,
}

/// A file or a folder that facts may be saved in, and their form there.
pub struct Export<'a> {
    format: Format,
    path: &'a Path,
}

/// Facts that are known to fit one text of some form.
pub struct Text<'a> {
    format: Format,
    content: &'a Content<'a>,
    groups: Vec<Group<'a>>,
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

impl<'a> Export<'a> {
    /// Refuses what cannot or must not be written, before any work is spent on it.
    pub fn new(path: &'a Path, format: Option<Format>) -> Result<Self, Failure> {
        let refuse = |cause, hint| Err(save::cannot_write(path, cause, hint));
        let Some(format) = format.or_else(|| Format::by_name(path)) else {
            let hint = "end it in .csv, .tsv, .json, .facts or .sqlite";
            return refuse("its name does not say the form", hint);
        };
        if is_folder(path) && format.separator().is_none() {
            return refuse("it is a folder", "only CSV and TSV are written to a folder");
        }
        if path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            return refuse("the folder is not empty", "name a new one, so that no old file stays");
        }
        if format == Format::Sqlite && path.exists() {
            return refuse("it exists, and may hold other tables", "remove it, or name a new file");
        }
        if !is_folder(path) {
            save::check(path, format.holds())?;
        }
        Ok(Self { format, path })
    }

    pub fn save(&self, content: &Content, model: &Model) -> Result<(), Failure> {
        let (&Self { format, path }, facts) = (self, content.facts.iter());
        if let Some(separator) = format.separator().filter(|_| is_folder(path)) {
            csv::save_in_folder(&groups(facts, model)?, separator, path)
        } else if format == Format::Sqlite {
            let (groups, draft) = (groups(facts, model)?, Draft::new(path, format.holds())?);
            let filled = sqlite::export(draft.hidden_path(), &groups, &content.counters);
            filled.map_err(|error| draft.failed(error))?;
            draft.publish()
        } else {
            let text = Text::new(format, content, model)?;
            save::file(path, format.holds(), |out| text.write(out))
        }
    }
}

impl<'a> Text<'a> {
    pub fn new(format: Format, content: &'a Content<'a>, model: &Model) -> Result<Self, Failure> {
        let groups = match format {
            Format::Table | Format::Facts => Vec::new(),
            _ => groups(content.facts.iter(), model)?,
        };
        if format.separator().is_some() {
            csv::require_one_table(&groups)?;
        }
        Ok(Self { format, content, groups })
    }

    pub fn write(&self, mut out: &mut dyn Write) -> io::Result<()> {
        let Self { format, content, groups } = self;
        match (format, format.separator()) {
            (_, Some(separator)) => groups.iter().try_for_each(|it| csv::write(out, it, separator)),
            (Format::Table, _) => table::write(&mut out, content.facts),
            (Format::Facts, _) => facts(out, content, ""),
            (Format::Json, _) => json::write(out, groups, &content.counters),
            _ => Err(io::Error::other("SQLite needs a file")),
        }
    }
}

impl Format {
    fn by_name(path: &Path) -> Option<Self> {
        if is_folder(path) {
            return Some(Self::Csv);
        }
        match Form::by_name(path)? {
            Form::Facts => Some(Self::Facts),
            Form::Csv => Some(Self::Csv),
            Form::Tsv => Some(Self::Tsv),
            Form::Json if path.extension()?.eq_ignore_ascii_case("json") => Some(Self::Json),
            Form::Sqlite => Some(Self::Sqlite),
            _ => None,
        }
    }

    fn separator(self) -> Option<char> {
        match self {
            Self::Csv => Some(','),
            Self::Tsv => Some('\t'),
            _ => None,
        }
    }

    fn holds(self) -> Holds {
        if self == Self::Facts { Holds::Facts } else { Holds::Other }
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

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

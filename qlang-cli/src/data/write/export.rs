//! Facts as a file, or as a folder of files.

use std::path::{Path, PathBuf};

use super::csv;
use super::formatted::{Format, Formatted};
use super::group::groups;
use crate::data::form::Form;
use crate::data::seal::{self, Sealer};
use crate::error::Error;
use crate::facts::{Counter, Facts};
use crate::problem::Problem;
use crate::save::{self, Holds};

/// The origin that the answers to all queries share.
const ANSWER: &str = "";

/// A file or a folder that facts may be saved in, and their form there.
///
/// It replaces a `.facts` file only if that is an earlier export, has not changed since, and is
/// either an answer or a [database](Self::database) of the same origin.
#[derive(Clone, Debug)]
pub struct Export {
    format: Format,
    path: PathBuf,
    origin: String,
}

impl Export {
    /// Without a `format`, the ending of the path says which. For CSV and TSV, a path that ends in
    /// `/` is a folder, with a file for each fact.
    ///
    /// # Errors
    /// If the path cannot or must not be written. So this can be known before the work is done.
    pub fn new(path: impl Into<PathBuf>, format: Option<Format>) -> Result<Self, Error> {
        let path = path.into();
        let format = checked_format(&path, format).map_err(Error::write)?;
        Ok(Self { format, path, origin: ANSWER.into() })
    }

    /// Says that the facts are a database rather than an answer. The `origin` is any text that
    /// tells a repetition of this export from other ones, such as the names of its inputs.
    #[must_use]
    pub fn database(self, origin: &str) -> Self {
        Self { origin: format!("database {origin}"), ..self }
    }

    /// Saves the facts. Afterwards each file is whole and on the disk, or else as it was. The answer
    /// to a query has no `counters`.
    pub fn save(&self, facts: &Facts, counters: &[Counter]) -> Result<(), Error> {
        let Self { format, ref path, ref origin } = *self;
        match format.separator().filter(|_| is_folder(path)) {
            Some(separator) => {
                groups(facts).and_then(|it| csv::save_in_folder(&it, separator, path))
            }
            #[cfg(feature = "sqlite")]
            None if format == Format::Sqlite => {
                groups(facts).and_then(|groups| super::sqlite::save(path, &groups, counters))
            }
            None if format == Format::Facts => {
                let text = Formatted::new(format, facts, counters)?;
                save::file(path, holds(seal::is_intact(path, &[ANSWER, origin])), |out| {
                    let mut sealer = Sealer::new(out);
                    text.write(&mut sealer)?;
                    sealer.finish(origin)
                })
            }
            None => {
                let text = Formatted::new(format, facts, counters)?;
                save::file(path, Holds::Other, |out| text.write(out))
            }
        }
        .map_err(Error::write)
    }
}

fn checked_format(path: &Path, format: Option<Format>) -> Result<Format, Problem> {
    let refuse = |cause, hint| Err(save::cannot_write(path, cause, hint));
    let Some(format) = format.or_else(|| format_by_name(path)) else {
        let hint = "end it in .csv, .tsv, .json, .facts or .sqlite";
        return refuse("its name does not say the form", hint);
    };
    #[cfg(not(feature = "sqlite"))]
    if format == Format::Sqlite {
        let (cause, hint) = crate::data::form::needs_feature("sqlite");
        return Err(save::cannot_write(path, cause, &hint));
    }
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
        save::check(path, holds(format == Format::Facts && seal::is_present(path)))?;
    }
    Ok(format)
}

fn format_by_name(path: &Path) -> Option<Format> {
    if is_folder(path) {
        return Some(Format::Csv);
    }
    match Form::by_name(path)? {
        Form::Facts => Some(Format::Facts),
        Form::Csv => Some(Format::Csv),
        Form::Tsv => Some(Format::Tsv),
        Form::Json if path.extension()?.eq_ignore_ascii_case("json") => Some(Format::Json),
        Form::Sqlite => Some(Format::Sqlite),
        _ => None,
    }
}

fn holds(is_repeated: bool) -> Holds {
    if is_repeated { Holds::RepeatedExport } else { Holds::Other }
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

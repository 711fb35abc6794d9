//! Facts as one text.

use std::io::{self, Write};

use super::group::{Group, groups};
use super::{csv, facts_file, json};
use crate::error::Error;
use crate::facts::{Counter, Facts};

/// A form in which facts can be written. All but the table read back as the same facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Tables for people, as [`Facts`] print.
    Table,
    /// One kind of fact, with a header. It has no counters.
    Csv,
    /// The same, with tabs.
    Tsv,
    /// An object with an array of rows for each fact.
    Json,
    /// A fact on each line, as in a `db` block.
    Facts,
    /// A table for each fact. It can only be [saved](crate::Export).
    Sqlite,
}

/// Facts that are known to fit one text in some [`Format`], so that only writing it can still fail.
///
/// ```
/// use qlang::{Format, Formatted, Model, Resources};
///
/// let model = Model::parse("shop", r#"fact Wish(item: String) db { Wish("tea") }"#)?;
/// let (state, mut csv) = (model.state(&Resources::new())?, Vec::new());
/// Formatted::new(Format::Csv, &state.facts, &state.counters)?.write(&mut csv)?;
/// assert_eq!(csv, b"item\ntea\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Formatted<'a> {
    format: Format,
    facts: &'a Facts,
    counters: &'a [Counter],
    groups: Vec<Group<'a>>,
}

impl Format {
    pub(super) fn separator(self) -> Option<char> {
        match self {
            Self::Csv => Some(','),
            Self::Tsv => Some('\t'),
            _ => None,
        }
    }
}

impl<'a> Formatted<'a> {
    /// The answer to a query has no `counters`.
    ///
    /// # Errors
    /// If the facts would not read back the same, as several kinds of fact in one CSV file.
    pub fn new(format: Format, facts: &'a Facts, counters: &'a [Counter]) -> Result<Self, Error> {
        let groups = match format {
            Format::Sqlite => return Err(Error::usage("SQLite needs a file", "use `Export`")),
            Format::Table | Format::Facts => Vec::new(),
            Format::Csv | Format::Tsv | Format::Json => groups(facts).map_err(Error::write)?,
        };
        if format.separator().is_some() {
            csv::require_one_table(&groups).map_err(Error::write)?;
        }
        Ok(Self { format, facts, counters, groups })
    }

    /// Writes the text.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let Self { format, facts, counters, groups } = self;
        match (format, format.separator()) {
            (_, Some(separator)) => {
                groups.iter().try_for_each(|group| csv::write(&mut out, group, separator))
            }
            (Format::Facts, _) => facts_file::write(&mut out, facts, counters, ""),
            (Format::Json, _) => json::write(&mut out, groups, counters),
            _ => write!(out, "{facts}"),
        }
    }
}

//! Which cell of a row is which column of a fact.

use std::collections::HashSet;

use qlang_compiler::{Column, ColumnKind, Loader};

use super::header::{self, Verdict};
use super::names::{Headings, unnamed_number};
use super::row::{MOST_COLUMNS, Row, Shape, Table, excerpt};
use super::{Warnings, text};
use crate::problem::Problem;

pub struct Layout {
    /// For each column of the fact, the position of its cell in a row. None if the table lacks the
    /// column, so that its default is used.
    pub cells: Vec<Option<usize>>,
    pub header: Vec<String>,
    /// How many cells a row has. Without a header, as many as the first row.
    pub width: usize,
    /// Whether every cell is read, as by `init`, and not just those in `cells`.
    is_whole: bool,
}

/// The heading that we write for a column: its name, or `$1`, `$2` and so on if it has none.
pub fn heading(index: usize, name: Option<&str>) -> String {
    name.map_or_else(|| format!("${}", index + 1), String::from)
}

/// Whether a row is `$1`, `$2`, …: the header that we write for columns without names.
pub fn is_numbered_header(row: &Row, columns: usize) -> bool {
    (0..columns).all(|index| row.text(index) == heading(index, None))
}

impl Layout {
    /// The layout of a table that no fact describes yet.
    pub fn whole(header: Vec<String>, width: usize) -> Self {
        Self { cells: Vec::new(), header, width, is_whole: true }
    }

    pub fn by_name(columns: &[Column], header: Vec<String>, place: &str) -> Result<Self, Problem> {
        let (headings, mut cells, mut taken) = (Headings::new(&header), Vec::new(), HashSet::new());
        for (index, column) in columns.iter().enumerate() {
            let name = heading(index, column.name.as_deref());
            let found = match column.name.as_ref().map(|name| headings.find(name)).as_deref() {
                Some([_, _, ..]) => {
                    let message = format!("{place} has several columns called `{name}`");
                    let hint = format!("call them `{name}_1` and `{name}_2` in the fact");
                    return Err(Problem::new(message, hint));
                }
                Some(found) => found.first().copied(),
                None => (index < header.len()).then_some(index),
            };
            if found.is_none() && !column.may_be_absent() {
                return Err(missing(&name, &header, place));
            }
            if found.is_some_and(|cell| !taken.insert(cell)) {
                let message = format!("{place} has no column of its own for `{name}`");
                return Err(Problem::new(message, "give every column of the fact its name"));
            }
            cells.push(found);
        }
        Ok(Self { cells, width: header.len(), header, is_whole: false })
    }

    /// Finds the header among the `opening` rows, and removes it and all above it from them.
    pub fn find(
        table: &Table,
        opening: &mut Vec<Row>,
        loader: &mut Loader,
        has_header: Option<bool>,
        warnings: &mut Warnings,
    ) -> Result<Self, Problem> {
        let columns = loader.columns().to_vec();
        let named: Vec<_> = columns.iter().filter_map(|column| column.name.as_deref()).collect();
        if let Shape::Named(header) = &table.shape {
            return Self::by_name(&columns, spelt(header.clone(), &named, table).1, &table.place);
        }
        let as_header = |row: &Row| spelt(row.headings(), &named, table);
        let score = |at: usize| as_header(&opening[at]).0;
        let best = || (0..opening.len()).rev().max_by_key(|&at| score(at)).unwrap_or(0);
        let first = opening.iter().position(|row| row.width() >= columns.len()).unwrap_or(0);
        let at = match (has_header, &table.shape) {
            (Some(false), _) => None,
            (None, Shape::Arrays) if named.is_empty() || score(0) < named.len() => None,
            _ if !named.is_empty() => Some(best()),
            (Some(true), _) => Some(first),
            _ => is_header(&opening[first..], loader, &table.place, warnings).then_some(first),
        };
        let Some(at) = at else {
            let (cells, width) = (0..columns.len(), opening[0].len().max(columns.len()));
            let cells = cells.map(Some).collect();
            return Ok(Self { cells, header: Vec::new(), width, is_whole: false });
        };
        let layout = Self::by_name(&columns, as_header(&opening[at]).1, &table.place)?;
        for row in opening[..at].iter().filter(|row| row.filled() >= columns.len().max(2)) {
            let (place, number) = (&table.place, row.number);
            let message = format!("{place}, row {number} is above the header, so it is not read");
            warnings.add(message, "if it is data, move the header above it");
        }
        let width = opening[at].len();
        opening.drain(..=at);
        Ok(Self { width, ..layout })
    }

    pub fn warn_of_missing(&self, columns: &[Column], place: &str, warnings: &mut Warnings) {
        for index in (0..columns.len()).filter(|&index| self.cells[index].is_none()) {
            let name = heading(index, columns[index].name.as_deref());
            let value = if columns[index].has_default { "its default" } else { "`null`" };
            let message = format!("{place} has no column `{name}`, so {value} is used");
            warnings.add(message, listing(&self.header));
        }
    }

    pub fn reads(&self, cell: usize) -> bool {
        self.is_whole || self.cells.contains(&Some(cell))
    }

    /// `column 3 (price)`
    pub fn describe(&self, cell: usize) -> String {
        match self.header.get(cell).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", cell + 1, name.escape_debug()),
            None => format!("column {}", cell + 1),
        }
    }
}

/// How many of the `names` of a fact's columns a header has, and the header in the spelling that
/// has the most.
fn spelt(mut header: Vec<String>, names: &[&str], table: &Table) -> (usize, Vec<String>) {
    if !matches!(table.shape, Shape::Named(_)) {
        // A fact may have a column `unnamed_3`, and the row of headings may end before that column.
        let beyond = names.iter().filter_map(|name| unnamed_number(name)).max().unwrap_or(0);
        header.resize(header.len() + beyond.min(MOST_COLUMNS), String::new());
    }
    let scored = |header: Vec<String>| {
        let headings = Headings::new(&header);
        (names.iter().filter(|name| !headings.find(name).is_empty()).count(), header)
    };
    // Earlier versions read every file that is not Unicode as Windows-1252, so the names in a model
    // that `init` wrote then may be the garbled headings of that reading.
    let western = table.guessed_code_page.map(|code_page| {
        scored(header.iter().map(|heading| text::as_western(heading, code_page)).collect())
    });
    let own = scored(header);
    western.filter(|western| western.0 > own.0).unwrap_or(own)
}

/// Whether the first row is a header, for a fact whose columns have no names. It is if it has words
/// in all the columns that take numbers, truth values or constants.
fn is_header(rows: &[Row], loader: &mut Loader, place: &str, warnings: &mut Warnings) -> bool {
    let (row, columns) = (&rows[0], loader.columns().to_vec());
    if is_numbered_header(row, columns.len()) {
        return true;
    }
    let takes_anything =
        |at: usize| matches!(columns[at].kind, ColumnKind::String | ColumnKind::Nominal);
    let strict: Vec<_> = (0..columns.len()).filter(|&at| !takes_anything(at)).collect();
    let has_words =
        (0..columns.len()).all(|at| row.text(at).trim().starts_with(char::is_alphabetic));
    let is_misfit = |&at: &usize| loader.key(at, row.field(at)).is_err();
    let is_header = has_words && !strict.is_empty() && strict.iter().all(is_misfit);
    let looks_like_one = matches!(header::judge(rows), Verdict::Header | Verdict::LikelyHeader);
    if is_header || looks_like_one || (has_words && strict.is_empty()) {
        let fate = if is_header {
            "is read as a header"
        } else {
            "could be a header, but is read as data"
        };
        let hint = "name the fact's columns, or give `--header yes` or `--header no`";
        warnings.add(format!("{place}, row {} {fate}", row.number), hint);
    }
    is_header
}

fn missing(name: &str, header: &[String], place: &str) -> Problem {
    let slip = qlang_compiler::suggestion(name, header.iter().map(String::as_str));
    let hint = slip.unwrap_or_else(|| {
        format!("{}. If the table has no header, give `--header no`", listing(header))
    });
    Problem::new(format!("{place} has no column `{name}`"), hint)
}

fn listing(header: &[String]) -> String {
    let names: Vec<_> = header.iter().take(20).map(|name| excerpt(name)).collect();
    format!("its columns are {}", names.join(", "))
}

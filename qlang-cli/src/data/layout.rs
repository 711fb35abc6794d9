//! Which cell of a row is which column of a fact.

use qlang_compiler::{Column, ColumnKind, Loader};

use super::Warnings;
use super::row::{Row, Shape, Table, excerpt};
use crate::failure::Failure;

pub struct Layout {
    /// For each column of the fact, its cell, unless the table lacks it and the default serves.
    pub cells: Vec<Option<usize>>,
    pub header: Vec<String>,
    /// How many cells a row has. Without a header, as many as the first row.
    pub width: usize,
}

/// A name without its letter case, spaces and punctuation: `Order ID` is `order_id`.
pub fn loosely(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What heads a column in the tables that we write.
pub fn heading(index: usize, name: Option<&str>) -> String {
    name.map_or_else(|| format!("${}", index + 1), String::from)
}

impl Layout {
    pub fn by_name(columns: &[Column], header: Vec<String>, place: &str) -> Result<Self, Failure> {
        let mut cells = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            let name = heading(index, column.name.as_deref());
            let found = match (&column.name, matching(&name, &header).as_slice()) {
                (Some(_), [_, _, ..]) => {
                    let message = format!("{place} has several columns called `{name}`");
                    return Err(Failure::advising(message, "rename or remove all but one"));
                }
                (Some(_), found) => found.first().copied(),
                (None, _) => (index < header.len()).then_some(index),
            };
            if found.is_none() && !column.has_default {
                return Err(missing(&name, &header, place));
            }
            if found.is_some() && cells.contains(&found) {
                let message = format!("{place} has no column of its own for `{name}`");
                return Err(Failure::advising(message, "give every column of the fact its name"));
            }
            cells.push(found);
        }
        Ok(Self { cells, width: header.len(), header })
    }

    /// Finds the header among the `opening` rows, and leaves those of them that are data.
    pub fn find(
        table: &Table,
        opening: &mut Vec<Row>,
        loader: &mut Loader,
        has_header: Option<bool>,
        warnings: &mut Warnings,
    ) -> Result<Self, Failure> {
        let columns = loader.columns().to_vec();
        let named: Vec<_> = columns.iter().filter_map(|column| column.name.as_deref()).collect();
        let score = |row: &Row| {
            let header: Vec<_> = row.texts().map(String::from).collect();
            named.iter().filter(|name| !matching(name, &header).is_empty()).count()
        };
        let best = (0..opening.len()).rev().max_by_key(|&at| score(&opening[at])).unwrap_or(0);
        let first = opening.iter().position(|row| row.width() >= columns.len()).unwrap_or(0);
        let at = match (has_header, &table.shape) {
            (Some(false), _) => None,
            (None, Shape::Arrays) if named.is_empty() || score(&opening[0]) < named.len() => None,
            _ if !named.is_empty() => Some(best),
            (Some(true), _) => Some(first),
            _ => is_header(&opening[first], loader, &table.place, warnings).then_some(first),
        };
        let Some(at) = at else {
            let width = opening[0].len().max(columns.len());
            return Ok(Self {
                cells: (0..columns.len()).map(Some).collect(),
                header: vec![],
                width,
            });
        };
        let header = opening[at].texts().map(|text| text.trim().to_owned()).collect();
        let layout = Self::by_name(&columns, header, &table.place)?;
        for row in opening[..at].iter().filter(|row| row.filled() >= columns.len().max(2)) {
            let (place, number) = (&table.place, row.number);
            let message = format!("{place}, row {number} is above the header, so it is not read");
            warnings.add(message, "if it is data, move the header above it");
        }
        opening.drain(..=at);
        Ok(layout)
    }

    pub fn warn_of_missing(&self, columns: &[Column], place: &str, warnings: &mut Warnings) {
        for index in (0..columns.len()).filter(|&index| self.cells[index].is_none()) {
            let name = heading(index, columns[index].name.as_deref());
            let message = format!("{place} has no column `{name}`, so its default is used");
            warnings.add(message, listing(&self.header));
        }
    }

    /// `column 3 (price)`
    pub fn describe(&self, cell: usize) -> String {
        match self.header.get(cell).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", cell + 1, name.escape_debug()),
            None => format!("column {}", cell + 1),
        }
    }
}

/// The cells of a header that spell a name exactly, or else those that do so loosely.
fn matching(name: &str, header: &[String]) -> Vec<usize> {
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..header.len()).filter(|&at| test(&header[at])).collect()
    };
    let (exact, loose) = (those(&|cell| cell.trim() == name), loosely(name));
    if exact.is_empty() && !loose.is_empty() {
        those(&|cell| loosely(cell) == loose)
    } else {
        exact
    }
}

/// With no names to look for, a header is a row of words where other values belong.
fn is_header(row: &Row, loader: &mut Loader, place: &str, warnings: &mut Warnings) -> bool {
    let columns = loader.columns().to_vec();
    if (0..columns.len()).all(|index| row.text(index) == heading(index, None)) {
        return true;
    }
    let takes_anything =
        |at: usize| matches!(columns[at].kind, ColumnKind::String | ColumnKind::Nominal);
    let is_word = |at| row.text(at).trim().starts_with(char::is_alphabetic);
    let strict: Vec<_> = (0..columns.len()).filter(|&at| !takes_anything(at)).collect();
    let number = row.number;
    if !(0..columns.len()).all(is_word) {
        false
    } else if strict.is_empty() {
        let message = format!("{place}, row {number} could be a header, but is read as data");
        warnings.add(message, "name the fact's columns, or give `--header yes` or `--header no`");
        false
    } else if strict.iter().all(|&at| loader.key(at, row.field(at)).is_err()) {
        let message = format!("{place}, row {number} is read as a header");
        warnings.add(message, "name the fact's columns, or give `--header yes` or `--header no`");
        true
    } else {
        false
    }
}

fn missing(name: &str, header: &[String], place: &str) -> Failure {
    let slip = qlang_compiler::suggestion(name, header.iter().map(String::as_str));
    let hint = slip.unwrap_or_else(|| {
        format!("{}. If the table has no header, give `--header no`", listing(header))
    });
    Failure::advising(format!("{place} has no column `{name}`"), hint)
}

fn listing(header: &[String]) -> String {
    let names: Vec<_> = header.iter().take(20).map(|name| excerpt(name)).collect();
    format!("its columns are {}", names.join(", "))
}

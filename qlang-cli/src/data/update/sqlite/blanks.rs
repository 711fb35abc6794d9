//! Whether a cell that has its column's default is written as that value, or as `NULL`.
//!
//! With `note: String = ""`, both `NULL` and `''` read as `""`, so an action cannot tell them
//! apart. But other programs can. So for each such cell of a new row we look for its *origin*, the
//! stored row that is most like the new one, and write the cell as that row has it.
//!
//! The *key* of a cell is [`Loader::key`]: a text that two cells share if they are the same value.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use qlang_compiler::Loader;
use rusqlite::types::Value;

use super::edit::{Added, Edit};
use super::table::{Column, Result, Stored, Table};
use crate::data::Warnings;

/// A value in more rows than this says little about where a cell came from, and costs time.
const MOST_CANDIDATES: usize = 32;

/// The stored rows that such cells may have come from.
#[derive(Default)]
pub struct Origins {
    rows: Vec<Origin>,
    /// For the key of each value that is not a default, the positions in `rows` of the rows that
    /// have it.
    by_value: HashMap<String, Vec<usize>>,
    /// For the key of each default, the rows from which the action deletes or overwrites it. Each
    /// list is reversed, so that `pop` gives the earliest row.
    by_default: HashMap<String, Vec<usize>>,
    /// The keys of the other values in the new rows that have such a cell. Only a stored row with
    /// one of these can be an origin.
    sought: HashSet<String>,
    /// The table and the column of each cell in question, and whether its default is `""`.
    open: HashSet<(String, String, bool)>,
}

struct Origin {
    table: String,
    cells: Vec<Cell>,
    /// Whether an added row has been traced to it.
    is_used: bool,
}

struct Cell {
    column: String,
    key: String,
    is_null: bool,
    /// Whether the action deletes or overwrites it.
    is_taken: bool,
}

impl Origins {
    pub fn new(edits: &[Edit]) -> Self {
        let mut origins = Self::default();
        for Edit { table, added, .. } in edits {
            for row in added {
                for (at, column) in open_columns(table, row) {
                    let is_empty = is_empty(&row.values[at]);
                    origins.open.insert((table.name.into(), column.name.clone(), is_empty));
                    origins.sought.extend(values(table, &row.keys).cloned());
                }
            }
        }
        if !origins.are_needed() {
            return origins;
        }
        for edit in edits {
            let updates =
                edit.added.iter().filter_map(|row| Some((row.predecessor?, &row.columns)));
            let updates: HashMap<_, _> = updates.collect();
            for (at, row) in edit.removed.iter().enumerate() {
                let is_taken = |column| updates.get(&at).is_none_or(|set| set.contains(&column));
                origins.add(&edit.table, row, is_taken);
            }
        }
        origins.by_default.values_mut().for_each(|rows| rows.reverse());
        origins
    }

    /// Whether any new row has a cell that could be written in both ways.
    pub fn are_needed(&self) -> bool {
        !self.open.is_empty()
    }

    /// Adds as possible origins the rows of a table that stay, since an action may have copied one.
    pub fn add_kept(&mut self, table: &Table, loader: &mut Loader) -> Result<()> {
        let is_source = |(at, declared): (usize, &qlang_compiler::Column)| {
            let Some(column) = table.writable(at).filter(|_| declared.has_default) else {
                return false;
            };
            self.open.iter().any(|(to_table, to_column, is_empty)| {
                (*is_empty && declared.defaults_to_empty)
                    || is_counterpart([table.name, &column.name], [to_table, to_column])
            })
        };
        if !loader.columns().iter().enumerate().any(is_source) {
            return Ok(());
        }
        table.scan(loader, |row| {
            let has_room = |key| self.by_value.get(key).is_none_or(|it| it.len() < MOST_CANDIDATES);
            if values(table, &row.keys).any(|key| self.sought.contains(key) && has_room(key)) {
                self.add(table, &row, |_| false);
            }
            ControlFlow::Continue(())
        })
    }

    pub fn restore_nulls(&mut self, edit: &mut Edit, warnings: &mut Warnings) {
        let (table, mut doubtful) = (&edit.table, None);
        for row in &mut edit.added {
            let mut traced = Vec::new();
            for (at, column) in open_columns(table, row) {
                let candidates = self.candidates(table, row, at);
                let unused = candidates.iter().find(|(origin, _)| !self.rows[*origin].is_used);
                let (origin, is_null) = unused.or(candidates.first()).copied().unzip();
                if candidates.iter().any(|&(_, other)| Some(other) != is_null) {
                    doubtful = Some(&column.name);
                }
                if is_null.unwrap_or(column.is_for_other_than_text && is_empty(&row.values[at])) {
                    row.values[at] = Value::Null;
                }
                traced.extend(origin);
            }
            traced.into_iter().for_each(|origin| self.rows[origin].is_used = true);
        }
        if let Some(column) = doubtful {
            warnings.add(
                format!("table {}: it is a guess which new cells of {column} are NULL", table.name),
                "the rows that they may come from have both NULL and the column's default",
            );
        }
    }

    fn add(&mut self, table: &Table, row: &Stored, is_taken: impl Fn(usize) -> bool) {
        let (number, mut cells) = (self.rows.len(), Vec::new());
        for (at, key) in row.keys.iter().enumerate() {
            if table.defaults[at].as_ref() != Some(key) {
                let rows = self.by_value.entry(key.clone()).or_default();
                rows.extend((rows.len() < MOST_CANDIDATES).then_some(number));
            } else if is_taken(at) {
                self.by_default.entry(key.clone()).or_default().push(number);
            }
            let (column, key) = (name(table, at).into(), key.clone());
            cells.push(Cell { column, key, is_null: row.nulls[at], is_taken: is_taken(at) });
        }
        self.rows.push(Origin { table: table.name.into(), cells, is_used: false });
    }

    /// The best origins for the cell `at` of a new row, earliest first, each with whether its cell
    /// is `NULL`. A row that shares a value is best, then one whose cell the action takes, and then
    /// the one that shares the most.
    fn candidates(&mut self, table: &Table, row: &Added, at: usize) -> Vec<(usize, bool)> {
        let related = values(table, &row.keys).filter_map(|key| self.by_value.get(key));
        let mut found: Vec<usize> = related.flatten().copied().collect();
        if let Some(taken) = self.by_default.get_mut(&row.keys[at]) {
            while taken.len() > 1 && taken.pop_if(|last| self.rows[*last].is_used).is_some() {}
            found.extend(taken.iter().rev().take(MOST_CANDIDATES));
        }
        found.sort_unstable();
        found.dedup();
        let rate = |number: usize| {
            let origin = &self.rows[number];
            let (cell, likeness) = (origin.source(table, row, at)?, origin.likeness(table, row));
            Some(((likeness > 0, cell.is_taken, likeness), (number, cell.is_null)))
        };
        let rated: Vec<_> = found.into_iter().filter_map(rate).collect();
        let best = rated.iter().map(|&(rating, _)| rating).max();
        rated.into_iter().filter(|&(rating, _)| Some(rating) == best).map(|(_, it)| it).collect()
    }
}

impl Origin {
    /// The cell of this origin that the cell `at` of a new row may be a copy of. An action may well
    /// write a default such as `open` or 0 on purpose. So unless the default is `""`, it counts as
    /// a copy only if the action takes the old cell, or if another table has it in a column of the
    /// same name.
    fn source(&self, table: &Table, row: &Added, at: usize) -> Option<&Cell> {
        let column = name(table, at);
        let cells = self.cells.iter().filter(|cell| cell.key == row.keys[at]).filter(|cell| {
            cell.is_taken
                || is_empty(&row.values[at])
                || is_counterpart([&self.table, &cell.column], [table.name, column])
        });
        cells.min_by_key(|cell| (!cell.is_taken, !cell.column.eq_ignore_ascii_case(column)))
    }

    /// How alike it is to a new row: a point for each value that they share, and one more if they
    /// have it in the same column.
    fn likeness(&self, table: &Table, row: &Added) -> usize {
        let points = |(at, key): (usize, &String)| {
            let cells = self.cells.iter().filter(|cell| cell.key == *key);
            let is_in_place = |cell: &Cell| cell.column.eq_ignore_ascii_case(name(table, at));
            cells.map(|cell| 1 + usize::from(is_in_place(cell))).max()
        };
        let is_value = |&(at, key): &(usize, &String)| table.defaults[at].as_ref() != Some(key);
        row.keys.iter().enumerate().filter(is_value).filter_map(points).sum()
    }
}

/// The columns in which the row is to get the default, and could get `NULL` instead.
fn open_columns<'t>(table: &'t Table, row: &Added) -> Vec<(usize, &'t Column)> {
    let has_default = |&&at: &&usize| table.defaults[at].as_ref() == Some(&row.keys[at]);
    let columns = row.columns.iter().filter(has_default);
    columns.filter_map(|&at| Some((at, table.writable(at).filter(|it| it.takes_null)?))).collect()
}

/// Whether two columns, each after its table, have the same name in different tables.
fn is_counterpart(a: [&str; 2], b: [&str; 2]) -> bool {
    a[0] != b[0] && a[1].eq_ignore_ascii_case(b[1])
}

fn name<'t>(table: &'t Table, at: usize) -> &'t str {
    table.writable(at).map_or("", |column| &column.name)
}

/// The keys of a row that are not defaults.
fn values<'a>(table: &'a Table, keys: &'a [String]) -> impl Iterator<Item = &'a String> {
    keys.iter().zip(&table.defaults).filter(|(key, it)| it.as_ref() != Some(key)).map(|it| it.0)
}

fn is_empty(value: &Value) -> bool {
    matches!(value, Value::Text(text) if text.is_empty())
}

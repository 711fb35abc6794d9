//! New tables in SQLite. Values are always bound, and never become part of a statement.

use std::path::Path;

use qlang_compiler::{Column, ColumnKind};
use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, Result, params_from_iter};

use super::group::{Cell, Group, headings};
use crate::data::format::FORMAT;
use crate::data::row::{Kind, Row};
use crate::data::sqlite::{META, empty_as_null_key, open, quoted};
use crate::facts::Counter;
use crate::problem::Problem;
use crate::save::{Draft, Holds};

/// Saves a new database.
pub fn save(path: &Path, groups: &[Group], counters: &[Counter]) -> Result<(), Problem> {
    let draft = Draft::new(path, Holds::Other)?;
    fill(draft.hidden_path(), groups, counters).map_err(|error| draft.failed(error))?;
    draft.publish()
}

fn fill(path: &Path, groups: &[Group], counters: &[Counter]) -> Result<()> {
    let connection = open(path)?;
    // A failed draft is thrown away, so it needs no journal.
    connection.execute_batch("PRAGMA journal_mode = OFF; BEGIN")?;
    let mut row = Row::default();
    for group in groups {
        create(&connection, group.name, group.columns)?;
        let names: Vec<_> = headings(group.columns).collect();
        let mut insert = connection.prepare(&insertion(group.name, &names))?;
        for cells in group.rows() {
            set_row(&mut row, cells);
            let values = (0..row.len()).map(|at| ToSqlOutput::Borrowed(value(&row, at)));
            insert.execute(params_from_iter(values))?;
        }
    }
    set_counters(&connection, counters)?;
    connection.execute_batch("COMMIT")
}

/// A column of numbers has no type, since SQLite would round what `INTEGER` or `REAL` cannot hold.
pub fn create(connection: &Connection, table: &str, columns: &[Column]) -> Result<()> {
    let declare = |(name, column): (String, &Column)| match column.kind {
        ColumnKind::String | ColumnKind::Term => quoted(&name) + " TEXT",
        ColumnKind::Date => quoted(&name) + " DATE",
        ColumnKind::Bool => quoted(&name) + " BOOLEAN",
        _ => quoted(&name),
    };
    let mut declared: Vec<_> = headings(columns).zip(columns).map(declare).collect();
    if declared.is_empty() {
        declared.push("copy INTEGER PRIMARY KEY".into());
    }
    connection.execute_batch(&format!("CREATE TABLE {} ({})", quoted(table), declared.join(", ")))
}

/// `OR ABORT` overrides a table's wish to replace or ignore a row in a conflict.
pub fn insertion(table: &str, columns: &[String]) -> String {
    let names: Vec<_> = columns.iter().map(|name| quoted(name)).collect();
    let values = match names.len() {
        0 => "DEFAULT VALUES".into(),
        count => format!("({}) VALUES ({})", names.join(", "), vec!["?"; count].join(", ")),
    };
    format!("INSERT OR ABORT INTO {} {values}", quoted(table))
}

/// Makes `row` hold these cells as SQLite does, which has 1 and 0 for truth values.
pub fn set_row<'a>(row: &mut Row, cells: impl Iterator<Item = Cell<'a>>) {
    row.start(0);
    cells.for_each(|cell| match cell {
        Cell::Bool(value) => row.push_shown(Kind::Number, u8::from(value)),
        Cell::Number(digits) => row.push(Kind::Number, digits),
        Cell::Text(text) | Cell::Term(text) | Cell::Date(text) => row.push(Kind::Text, text),
        Cell::Null => row.push(Kind::Null, ""),
    });
}

/// The value to bind for a cell. A number is stored as an `INTEGER` or a `REAL` if that holds it
/// exactly, and otherwise as text.
pub fn value(row: &Row, cell: usize) -> ValueRef<'_> {
    if row.kind(cell) == Kind::Null {
        return ValueRef::Null;
    }
    let text = row.text(cell);
    let real =
        || text.parse().ok().filter(|real: &f64| text.contains('.') && real.to_string() == text);
    let number = || text.parse().ok().map(ValueRef::Integer).or_else(|| real().map(ValueRef::Real));
    let number = (row.kind(cell) == Kind::Number).then(number).flatten();
    number.unwrap_or(text.into())
}

/// Records that `NULL` stands for `""` in a column, so that a `String` can read it.
pub fn mark_empty_as_null(connection: &Connection, table: &str, column: &str) -> Result<()> {
    create_meta(connection)?;
    let mark = format!("INSERT OR REPLACE INTO {META} VALUES (?, 1)");
    connection.execute(&mark, [empty_as_null_key(table, column)]).map(drop)
}

fn create_meta(connection: &Connection) -> Result<()> {
    connection
        .execute_batch(&format!("CREATE TABLE IF NOT EXISTS {META} (key TEXT PRIMARY KEY, value)"))
}

/// Returns how many rows it has set: one for the format, and one for each counter.
pub fn set_counters(connection: &Connection, counters: &[Counter]) -> Result<usize> {
    create_meta(connection)?;
    let set = format!("INSERT OR REPLACE INTO {META} VALUES (?, CAST(? AS INTEGER))");
    let mut set = connection.prepare(&set)?;
    let mut rows = set.execute(["format", &FORMAT.to_string()])?;
    for Counter { sort, next } in counters {
        rows += set.execute([format!("next {sort}"), next.to_string()])?;
    }
    Ok(rows)
}

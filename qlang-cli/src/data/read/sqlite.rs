//! SQLite, with a table or a view for each fact.

use std::path::Path;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::{Consumer, Origin, computed};
use crate::data::format::require_known_format;
use crate::data::row::{Kind, Row, Shape, Table};
use crate::data::sqlite::{META, empty_as_null_key, open, quoted};
use crate::data::text;
use crate::problem::Problem;

/// A fact, and the table that it was read from.
pub type Tables = Vec<(String, String)>;

/// Reads a database that came through a pipe. SQLite can only open a file.
pub fn read_bytes(
    bytes: &[u8],
    origin: &Origin,
    consumer: &mut dyn Consumer,
) -> Result<(), Problem> {
    let copy = tempfile::NamedTempFile::new().map_err(|error| origin.cannot_read(error))?;
    std::fs::write(&copy, bytes).map_err(|error| origin.cannot_read(error))?;
    read_file(copy.path(), origin, consumer)
}

pub fn read_file(path: &Path, origin: &Origin, consumer: &mut dyn Consumer) -> Result<(), Problem> {
    let connection = open(path).map_err(|error| origin.cannot_read(error))?;
    // One transaction, so that all the tables are of one moment.
    connection.execute_batch("BEGIN").map_err(|error| origin.cannot_read(error))?;
    read(&connection, origin, consumer).map(drop)
}

pub fn read(
    connection: &Connection,
    origin: &Origin,
    consumer: &mut dyn Consumer,
) -> Result<Tables, Problem> {
    let failed = |error| origin.cannot_read(error);
    let all = "SELECT name, type FROM sqlite_schema
               WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name";
    let mut names: Vec<_> =
        pairs(connection, all).map_err(failed)?.into_iter().map(|p| p.0).collect();
    let mut other_keys = Vec::new();
    if let Some(at) = names.iter().position(|name| name == META) {
        names.remove(at);
        let meta = format!("SELECT key, CAST(value AS TEXT) FROM {META}");
        for (key, value) in pairs(connection, &meta).map_err(failed)? {
            if key == "format" {
                require_known_format(&value, &origin.name)?;
            } else if let Some(sort) = key.strip_prefix("next ") {
                let bad = |_| origin.cannot_read(format!("`{key}` in {META} is not a number"));
                consumer.counter(sort, value.parse().map_err(bad)?);
            } else {
                other_keys.push(key);
            }
        }
    }
    let mut tables = Tables::new();
    let chosen = origin.choose(&names, "table", consumer)?;
    if consumer.model().is_none() {
        origin.warn_of_unread(&names, &chosen, "table", consumer);
    }
    for (at, fact) in chosen {
        let place = format!("{}, table {}", origin.name, names[at]);
        let failed = |error| Problem::from(text::cannot_read(&place, error));
        let mut statement =
            match connection.prepare(&format!("SELECT * FROM {}", quoted(&names[at]))) {
                // A view or a virtual table may need a function or a module that only its own program has.
                Err(error) if consumer.model().is_none() => {
                    consumer.left_out(&place, &error.to_string());
                    continue;
                }
                prepared => prepared.map_err(failed)?,
            };
        let header = header(connection, &names[at]).map_err(failed)?;
        let is_marked =
            |&cell: &usize| other_keys.contains(&empty_as_null_key(&names[at], &header[cell]));
        let empty_as_null = (0..header.len()).filter(is_marked).collect();
        let computed = match consumer.model() {
            None => computed::columns(connection, &names[at]).map_err(failed)?,
            Some(_) => Vec::new(),
        };
        let (mut records, mut number) = (statement.raw_query(), 0);
        let next = &mut |row: &mut Row| {
            let Some(record) = records.next().map_err(failed)? else { return Ok(false) };
            number += 1;
            fill(row, number, record);
            Ok(true)
        };
        let table = Table::new(place.clone(), Shape::Named(header), next);
        consumer.table(&fact, Table { computed, empty_as_null, ..table })?;
        tables.push((fact, names[at].clone()));
    }
    Ok(tables)
}

/// The columns that `SELECT *` gives.
fn header(connection: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    let mut columns =
        connection.prepare("SELECT name FROM pragma_table_xinfo(?) WHERE hidden != 1")?;
    columns.query_map([table], |column| column.get(0))?.collect()
}

pub fn fill(row: &mut Row, number: usize, record: &rusqlite::Row) {
    row.start(number);
    for value in (0..record.as_ref().column_count()).filter_map(|at| record.get_ref(at).ok()) {
        match value {
            ValueRef::Null => row.push(Kind::Null, ""),
            ValueRef::Integer(value) => row.push_shown(Kind::Number, value),
            ValueRef::Real(value) => row.push_shown(Kind::Number, value),
            ValueRef::Text(bytes) => match str::from_utf8(bytes) {
                Ok(text) => row.push(Kind::Text, text),
                Err(_) => row.push(Kind::Unreadable, "text that is not UTF-8"),
            },
            ValueRef::Blob(_) => row.push(Kind::Unreadable, "binary data"),
        }
    }
}

fn pairs(connection: &Connection, query: &str) -> rusqlite::Result<Vec<(String, String)>> {
    connection.prepare(query)?.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

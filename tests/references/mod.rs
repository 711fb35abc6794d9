//! Aggregates, joins, dates and strings on random data, against implementations that are not ours.

mod calendar;
mod strings;
mod tables;

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use crate::support::Model;

/// The facts that the query `it` returns, in the order of their texts.
fn answer(source: &str) -> Vec<String> {
    let document = Model::new(source).json("eval", &["it"], 0);
    let facts = document["outcomes"][0]["facts"].as_array().unwrap().iter();
    sorted(facts.map(|fact| fact.as_str().unwrap().into()).collect())
}

/// The rows that SQLite selects, written as facts of this name.
fn selected(sqlite: &Connection, name: &str, select: &str) -> Vec<String> {
    let mut statement = sqlite.prepare(select).expect(select);
    let columns = statement.column_count();
    let rows = statement.query_map([], |row| {
        let cells: Vec<_> = (0..columns).map(|at| written(row.get_ref_unwrap(at))).collect();
        Ok(format!("{name}({})", cells.join(", ")))
    });
    rows.unwrap().map(Result::unwrap).collect()
}

fn written(cell: ValueRef) -> String {
    match cell {
        ValueRef::Null => "null".into(),
        ValueRef::Integer(number) => number.to_string(),
        text => format!("\"{}\"", text.as_str().unwrap()),
    }
}

fn sorted(mut facts: Vec<String>) -> Vec<String> {
    facts.sort();
    facts
}

//! The columns of a table that SQLite fills by itself.

use std::sync::mpsc;

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::{Connection, Result};

use crate::data::sqlite::quoted;

/// The position of each such column, with how it is filled. A primary key is never among them.
pub fn columns(connection: &Connection, table: &str) -> Result<Vec<(usize, &'static str)>> {
    let about = "SELECT name, hidden > 1, pk > 0 FROM pragma_table_xinfo(?) WHERE hidden != 1";
    let columns: Vec<(String, bool, bool)> = connection
        .prepare(about)?
        .query_map([table], |column| Ok((column.get(0)?, column.get(1)?, column.get(2)?)))?
        .collect::<Result<_>>()?;
    let stored = columns.iter().filter(|(_, is_generated, _)| !is_generated);
    let triggered = set_by_triggers(connection, table, stored.map(|(name, ..)| name))?;
    let cause = |(name, is_generated, is_key): &(String, bool, bool)| match is_generated {
        true => Some("it is generated"),
        false => (!is_key && triggered.contains(name)).then_some("a trigger sets it"),
    };
    Ok(columns.iter().enumerate().filter_map(|(at, it)| Some((at, cause(it)?))).collect())
}

/// The columns of a table that triggers may set when a row of it is inserted or updated. SQLite
/// reports them while it compiles such statements, which are never run.
fn set_by_triggers<'a>(
    connection: &Connection,
    table: &str,
    columns: impl Iterator<Item = &'a String>,
) -> Result<Vec<String>> {
    let ((sender, found), own) = (mpsc::channel(), table.to_owned());
    connection.authorizer(Some(move |context: AuthContext| {
        if let AuthAction::Update { table_name, column_name } = context.action
            && context.accessor.is_some()
            && table_name == own
        {
            _ = sender.send(column_name.to_owned());
        }
        Authorization::Allow
    }))?;
    let set: Vec<_> = columns.map(|name| quoted(name) + " = NULL").collect();
    // These fail for a view, and for a table that cannot be changed anyway.
    _ = connection.prepare(&format!("UPDATE {} SET {}", quoted(table), set.join(", ")));
    _ = connection.prepare(&format!("INSERT INTO {} DEFAULT VALUES", quoted(table)));
    connection.authorizer(None::<fn(AuthContext) -> Authorization>)?;
    Ok(found.try_iter().collect())
}

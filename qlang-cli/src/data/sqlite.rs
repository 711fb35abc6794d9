//! What the reading and the writing of SQLite share.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};

/// Our own table, with the format's version and the counters.
pub const META: &str = "qlang_meta";

/// The key in [`META`] which says that `--write` has stored `""` as `NULL` in a column.
pub fn empty_as_null_key(table: &str, column: &str) -> String {
    format!("empty as null {}.{}", quoted(table), quoted(column))
}

/// How long to wait for another program's transaction.
const PATIENCE: Duration = Duration::from_secs(60);

/// Opens a file for writing even if it is only to be read, since SQLite must first roll back
/// whatever a killed writer left half done. If the file is protected, SQLite opens it for reading.
pub fn open(path: &Path) -> rusqlite::Result<Connection> {
    // A bare name such as `:memory:` or `file:x` would mean something else.
    let path = Path::new(".").join(path);
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    connection.busy_timeout(PATIENCE)?;
    Ok(connection)
}

/// A name as an identifier of SQL.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

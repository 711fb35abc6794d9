//! A table of SQLite, seen as the rows of one fact.

use std::ops::ControlFlow;

use qlang_compiler::{Amount, ColumnKind, DateOrder, DecimalMark, Field, Loader, MarkClue};
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use super::pairing::{Identity, Keys};
use super::spelling::Spelling;
use crate::data::layout::Layout;
use crate::data::loading::Settled;
use crate::data::read::sqlite as read;
use crate::data::row::{Kind, Row};
use crate::data::sqlite::quoted;
use crate::data::write::sqlite as new;

pub type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// What singles a row out: its rowid, or else its primary key.
pub type Address = Vec<Value>;

pub struct Table<'a> {
    connection: &'a Connection,
    pub name: &'a str,
    columns: Vec<Column>,
    /// For each column of the fact, its position in `columns`, unless the table lacks it.
    cells: Vec<Option<usize>>,
    /// The columns of the fact.
    pub declared: Vec<qlang_compiler::Column>,
    /// For each column of the fact, the key of the value that `NULL` reads as, if there is one.
    pub null_keys: Vec<Option<String>>,
    /// The columns of the table that the fact reads as numbers.
    numeric: Vec<usize>,
    /// How its ambiguous cells were read.
    settled: &'a Settled,
    /// The SQL names of the parts of an [`Address`], such as `_rowid_`.
    address: Vec<String>,
}

/// A column of the table.
pub struct Column {
    pub name: String,
    /// As it is declared, in capitals.
    pub sql_type: String,
    pub takes_null: bool,
    /// Whether `''` would be out of place in it, as among numbers, dates or foreign keys.
    pub is_for_other_than_text: bool,
    is_key: bool,
    is_generated: bool,
    has_default: bool,
}

/// A row as the table has it.
pub struct Stored {
    pub address: Address,
    pub keys: Keys,
    /// For each column of the fact, its cell.
    pub spellings: Vec<Spelling>,
    /// Whether deleting it and inserting its fact anew could lose something: a column that the fact
    /// lacks is not `NULL`, or has a default that a new row would get instead.
    pub has_other_data: bool,
}

/// `table`, `view`, `virtual` or `shadow`
pub fn kind(connection: &Connection, name: &str) -> Result<String> {
    Ok(connection.query_row("SELECT type FROM pragma_table_list(?)", [name], |it| it.get(0))?)
}

/// The key of each cell of a row of the loader's fact.
pub fn keys<'r>(loader: &mut Loader, field: impl Fn(usize) -> Field<'r>) -> Result<Keys> {
    let keys = (0..loader.columns().len()).map(|column| loader.key(column, field(column)));
    let keys: Result<Keys, _> = keys.collect();
    Ok(keys.map_err(|bad| format!("a cell could not be read back as {}", bad.expected))?)
}

impl<'a> Table<'a> {
    pub fn new(
        connection: &'a Connection,
        name: &'a str,
        settled: &'a Settled,
        loader: &mut Loader,
    ) -> Result<Self> {
        let columns = columns(connection, name)?;
        let header = columns.iter().map(|column| column.name.clone()).collect();
        let layout = Layout::by_name(loader.columns(), header, name);
        let cells = layout.map_err(|_| format!("table {name} lacks a column of its fact"))?.cells;
        let (declared, mut null) = (loader.columns().to_vec(), Row::default());
        null.push(Kind::Null, "");
        let null_key = |(at, column)| loader.key(at, null.field_for(column, Some(0), true)).ok();
        let null_keys = declared.iter().enumerate().map(null_key).collect();

        let is_numeric = |&at: &usize| {
            matches!(
                loader.columns()[at].kind,
                ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal
            )
        };
        let numeric = (0..cells.len()).filter(is_numeric).filter_map(|at| cells[at]).collect();

        let about = "SELECT type = 'table', wr FROM pragma_table_list(?)";
        let sort = connection.query_row(about, [name], |row| Ok((row.get(0)?, row.get(1)?)))?;
        let is_free = |alias: &&str| !columns.iter().any(|it| it.name.eq_ignore_ascii_case(alias));
        let address = match sort {
            (true, true) => columns.iter().filter(|c| c.is_key).map(|c| quoted(&c.name)).collect(),
            (true, false) => ["_rowid_", "rowid", "oid"]
                .into_iter()
                .find(is_free)
                .map_or(vec![], |it| vec![it.into()]),
            _ => Vec::new(),
        };
        Ok(Self {
            connection,
            name,
            columns,
            cells,
            declared,
            null_keys,
            numeric,
            settled,
            address,
        })
    }

    /// Whether its rows have an [`Address`]. They have none if columns called `_rowid_`, `rowid`
    /// and `oid` hide all the names of the rowid.
    pub fn has_addresses(&self) -> bool {
        !self.address.is_empty()
    }

    /// The condition that picks a row by its address.
    pub fn place(&self) -> String {
        self.address.join(" = ? AND ") + " = ?"
    }

    /// Where a column of the fact is kept, unless the table lacks it or computes it.
    pub fn writable(&self, column: usize) -> Option<&Column> {
        Some(&self.columns[self.cells[column]?]).filter(|column| !column.is_generated)
    }

    /// The names of the columns that the fact lacks, and that the table does not compute.
    pub fn undeclared(&self) -> Vec<&str> {
        self.others().map(|(_, column)| column.name.as_str()).collect()
    }

    pub fn identity(&self, loader: &Loader) -> Identity {
        let column = |cell| self.cells.iter().position(|&at| at == Some(cell));
        let key = (0..self.columns.len()).filter(|&cell| self.columns[cell].is_key).map(column);
        let key = key.collect::<Option<Vec<_>>>().filter(|key| !key.is_empty());
        let is_declared = key.is_some();
        let columns = key.unwrap_or_else(|| (0..self.cells.len().min(1)).collect());
        let is_nominal = !columns.is_empty()
            && columns.iter().all(|&at| loader.columns()[at].kind == ColumnKind::Nominal);
        Identity { columns, is_sure: is_declared || is_nominal, is_nominal }
    }

    /// Whether some cells are read by what other rows show: a number as a text with a point or a
    /// comma, or a date that does not start with its year.
    pub fn is_contextual(&self) -> Result<bool> {
        for name in self.numeric.iter().map(|&cell| quoted(&self.columns[cell].name)) {
            if self.has_row(&format!("typeof({name}) = 'text' AND {name} GLOB '*[.,]*'"))? {
                return Ok(true);
            }
        }
        Ok(!self.settled.orders.is_empty())
    }

    pub fn date_order(&self, column: usize) -> Option<DateOrder> {
        self.settled.orders.iter().find(|(at, _)| *at == column).map(|&(_, order)| order)
    }

    /// Whether a column of the fact may have a cell that its value would not be written as.
    pub fn has_other_spellings(&self, column: usize) -> Result<bool> {
        let Some(cell) = self.cells[column] else { return Ok(false) };
        let (name, declared) = (quoted(&self.columns[cell].name), &self.declared[column]);
        let plain = match declared.kind {
            ColumnKind::String => "'text'".into(),
            ColumnKind::Decimal => format!("iif({name} = round({name}), 'integer', 'real')"),
            ColumnKind::Date | ColumnKind::Term => "''".into(),
            _ => String::from("'integer'"),
        };
        let null = if declared.is_optional { "'null'" } else { "''" };
        self.has_row(&format!("typeof({name}) NOT IN ({plain}, {null})"))
    }

    /// The text of some cells of a column.
    pub fn samples(&self, column: &Column) -> Result<Vec<String>> {
        let (name, table) = (quoted(&column.name), quoted(self.name));
        let some = format!("SELECT trim({name}) FROM {table} WHERE length({name}) > 1 LIMIT 50");
        let mut statement = self.connection.prepare(&some)?;
        Ok(statement.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    fn has_row(&self, test: &str) -> Result<bool> {
        let rows = format!("SELECT 1 FROM {} WHERE {test}", quoted(self.name));
        Ok(self.connection.prepare(&rows)?.exists([])?)
    }

    /// Visits the rows, until told to stop. One that cannot be read as a fact is left out.
    pub fn scan(
        &self,
        loader: &mut Loader,
        mut visit: impl FnMut(Stored) -> ControlFlow<()>,
    ) -> Result<()> {
        let all = format!("SELECT {} FROM {}", self.everything(), quoted(self.name));
        let mut statement = self.connection.prepare(&all)?;
        let (mut records, mut row) = (statement.raw_query(), Row::default());
        while let Some(record) = records.next()? {
            if self.stored(record, &mut row, loader).is_ok_and(|stored| visit(stored).is_break()) {
                break;
            }
        }
        Ok(())
    }

    /// Returns how many rows it has deleted, which is none if a trigger or a cascade came first.
    pub fn delete(&self, address: &Address) -> Result<usize> {
        let delete = format!("DELETE FROM {} WHERE {}", quoted(self.name), self.place());
        Ok(self.connection.prepare_cached(&delete)?.execute(params_from_iter(address))?)
    }

    /// Sets these columns of the fact in the row at an address, or else in a new row.
    pub fn put(
        &self,
        columns: &[usize],
        values: &[Value],
        address: Option<&Address>,
        loader: &mut Loader,
    ) -> Result<Stored> {
        let written =
            columns.iter().filter_map(|&at| Some((self.writable(at)?.name.clone(), &values[at])));
        let (names, values): (Vec<_>, Vec<_>) = written.unzip();
        let sql = match address {
            None => new::insertion(self.name, &names),
            Some(_) if names.is_empty() => {
                return Err("it lacks the column that changes, or computes it".into());
            }
            Some(_) => {
                let set: Vec<_> = names.iter().map(|name| quoted(name) + " = ?").collect();
                let (table, set, place) = (quoted(self.name), set.join(", "), self.place());
                format!("UPDATE OR ABORT {table} SET {set} WHERE {place}")
            }
        };
        let mut statement =
            self.connection.prepare_cached(&format!("{sql} RETURNING {}", self.everything()))?;
        let parameters = values.into_iter().chain(address.into_iter().flatten());
        let mut records = statement.query(params_from_iter(parameters))?;
        let record = records.next()?.ok_or("a trigger or a cascading key would undo the change")?;
        let stored = self.stored(record, &mut Row::default(), loader);
        // SQLite returns the row first, and may report a failed constraint only when asked for the
        // next.
        records.next()?;
        stored
    }

    /// Whether a statement failed only because another row has its key, and may be tried again.
    pub fn is_clash(&self, error: &(dyn std::error::Error + 'static)) -> bool {
        use rusqlite::ffi::{SQLITE_CONSTRAINT_PRIMARYKEY, SQLITE_CONSTRAINT_UNIQUE};
        let cause = error.downcast_ref().and_then(rusqlite::Error::sqlite_error);
        let clashes = [SQLITE_CONSTRAINT_PRIMARYKEY, SQLITE_CONSTRAINT_UNIQUE];
        cause.is_some_and(|cause| clashes.contains(&cause.extended_code))
            && !self.connection.is_autocommit()
    }

    /// The first column that the table computes, and in which two rows of the fact differ.
    pub fn computes_otherwise(&self, a: &Keys, b: &Keys) -> Option<&str> {
        let differing = (0..a.len()).filter(|&at| a[at] != b[at]).filter_map(|at| self.cells[at]);
        let generated = differing.map(|cell| &self.columns[cell]).find(|it| it.is_generated);
        generated.map(|column| column.name.as_str())
    }

    fn everything(&self) -> String {
        self.address.iter().fold("*".into(), |all, part| format!("{all}, {part}"))
    }

    fn others(&self) -> impl Iterator<Item = (usize, &Column)> {
        let all = self.columns.iter().enumerate();
        all.filter(|(cell, column)| !column.is_generated && !self.cells.contains(&Some(*cell)))
    }

    fn stored(&self, record: &rusqlite::Row, row: &mut Row, loader: &mut Loader) -> Result<Stored> {
        read::fill(row, 0, record);
        // A text such as `1,200` must be read as the whole table was. Any other number has only one
        // reading, and may be one that was just written, with a point in a column of commas.
        for &(column, settled) in &self.settled.marks {
            let text = self.cells[column].map_or("", |cell| row.text(cell));
            loader.set_mark(
                column,
                match Amount::new(text.trim()).mark_clue() {
                    Some(MarkClue::Either(_)) => DecimalMark::Given(settled),
                    _ => DecimalMark::Likely('.'),
                },
            );
        }
        self.settled
            .orders
            .iter()
            .for_each(|&(column, order)| loader.set_date_order(column, order));
        let is_null = |cell| row.kind(cell) == Kind::Null;
        let spelling = |(cell, column): (&Option<usize>, &qlang_compiler::Column)| {
            let is_plain =
                |&cell: &usize| column.kind == ColumnKind::String && row.kind(cell) == Kind::Text;
            record.get(cell.filter(|cell| !is_plain(cell))?).ok()
        };
        let address = (self.columns.len()..row.len()).map(|cell| record.get(cell));
        Ok(Stored {
            address: address.collect::<Result<_, _>>()?,
            keys: keys(loader, |at| row.field_for(&self.declared[at], self.cells[at], true))?,
            spellings: self.cells.iter().zip(&self.declared).map(spelling).collect(),
            has_other_data: self.others().any(|(cell, it)| it.has_default || !is_null(cell)),
        })
    }
}

/// The columns that `SELECT *` gives.
fn columns(connection: &Connection, table: &str) -> rusqlite::Result<Vec<Column>> {
    let mut columns = connection.prepare(
        r#"SELECT name, upper(type), pk > 0, "notnull", hidden > 1, dflt_value NOTNULL,
                  name COLLATE NOCASE IN (SELECT "from" FROM pragma_foreign_key_list(?1))
           FROM pragma_table_xinfo(?1) WHERE hidden != 1"#,
    )?;
    let column = |about: &rusqlite::Row| {
        let (kind, is_key): (String, bool) = (about.get(1)?, about.get(2)?);
        let takes_text = kind.is_empty()
            || ["CHAR", "CLOB", "TEXT", "STRING", "ANY"].iter().any(|word| kind.contains(word));
        Ok(Column {
            name: about.get(0)?,
            takes_null: !is_key && !about.get::<_, bool>(3)?,
            is_for_other_than_text: !takes_text || about.get(6)?,
            sql_type: kind,
            is_key,
            is_generated: about.get(4)?,
            has_default: about.get(5)?,
        })
    };
    columns.query_map([table], column)?.collect()
}

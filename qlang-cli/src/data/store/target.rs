//! Changing the rows of one table of SQLite.

use std::collections::{BTreeMap, HashMap};

use qlang_compiler::{ColumnKind, Field, Loader};
use rusqlite::types::{ToSqlOutput, Value};
use rusqlite::{Connection, params_from_iter};

use super::pairing::{self, Keys};
use crate::data::layout::Layout;
use crate::data::read::sqlite::{self as read, quoted};
use crate::data::row::{Kind, Row, excerpt};
use crate::data::write::sqlite as new;

pub type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// A table that is being changed.
pub struct Target<'a> {
    connection: &'a Connection,
    name: &'a str,
    layout: Layout,
    /// The cells of the primary key.
    key: Vec<usize>,
    /// What singles a row out: its rowid, or else its primary key.
    address: Vec<String>,
    loader: Loader<'a>,
}

/// A row that is to go or to change.
struct Found {
    address: Vec<Value>,
    has_other_data: bool,
}

impl<'a> Target<'a> {
    pub fn new(connection: &'a Connection, name: &'a str, loader: Loader<'a>) -> Result<Self> {
        let about = "SELECT type, wr FROM pragma_table_list(?)";
        let (kind, lacks_rowid): (String, bool) =
            connection.query_row(about, [name], |row| Ok((row.get(0)?, row.get(1)?)))?;
        if kind != "table" {
            return Err(format!("it is not an ordinary table, but of the kind `{kind}`").into());
        }
        let header = read::header(connection, name)?;
        let mut key = connection.prepare("SELECT cid FROM pragma_table_xinfo(?) WHERE pk > 0")?;
        let key = key.query_map([name], |row| row.get(0).map(|cell: u16| usize::from(cell)))?;
        let key: Vec<_> = key.collect::<Result<_, _>>()?;
        let is_free = |alias: &&str| !header.iter().any(|name| name.eq_ignore_ascii_case(alias));
        let address = match ["_rowid_", "rowid", "oid"].into_iter().find(is_free) {
            _ if lacks_rowid => key.iter().map(|&cell| quoted(&header[cell])).collect(),
            alias => vec![alias.ok_or("its columns hide its rowid")?.into()],
        };
        let layout = Layout::by_name(loader.columns(), header, name);
        let layout = layout.map_err(|_| "it lacks a column of its fact")?;
        Ok(Self { connection, name, layout, key, address, loader })
    }

    /// Returns how many rows it has changed.
    pub fn change(&mut self, removed: &[Row], added: &[Row]) -> Result<u64> {
        let mut keys = |rows: &[Row]| -> Result<Vec<_>> {
            rows.iter().map(|row| self.keys(|column| row.field(column))).collect()
        };
        let (old, new) = (keys(removed)?, keys(added)?);
        let found = self.find(&old)?;
        let (identity, is_sure) = self.identity();
        let successors = pairing::successors(&old, &new, &identity);
        let mut is_new = vec![true; new.len()];
        successors.iter().flatten().for_each(|&successor| is_new[successor] = false);
        let deleted = || (0..old.len()).filter(|&at| successors[at].is_none());
        let inserted = || (0..new.len()).filter(|&at| is_new[at]);

        let orphans = deleted().filter(|&at| found[at].has_other_data).map(|at| &old[at]);
        let alike = if is_sure { identity.as_slice() } else { &[] };
        if pairing::is_unsettled(orphans, inserted().map(|at| &new[at]), alike) {
            return Err("it is not clear which row becomes which, so its other columns would be \
                        lost; declare them in the fact, or declare the table's primary key there"
                .into());
        }
        let (table, place) = (quoted(self.name), self.address.join(" = ? AND ") + " = ?");
        for at in deleted() {
            let mut delete =
                self.connection.prepare_cached(&format!("DELETE FROM {table} WHERE {place}"))?;
            delete.execute(params_from_iter(&found[at].address))?;
        }
        for (at, to) in successors.iter().enumerate().filter_map(|(at, to)| Some((at, (*to)?))) {
            // The keys of a commutative fact are sorted, so they do not say which column changed.
            let is_symmetric = self.loader.is_commutative();
            let (columns, names) = self.stored(|c| is_symmetric || old[at][c] != new[to][c]);
            if columns.is_empty() {
                return Err("it lacks the column that changes".into());
            }
            let set: Vec<_> = names.iter().map(|name| quoted(name) + " = ?").collect();
            let update = format!("UPDATE OR ABORT {table} SET {} WHERE {place}", set.join(", "));
            self.put(&update, &columns, &added[to], &found[at].address, &new[to])?;
        }
        let (columns, names) = self.stored(|_| true);
        let insert = new::insertion(self.name, &names);
        inserted().try_for_each(|at| self.put(&insert, &columns, &added[at], &[], &new[at]))?;
        Ok((old.len() + inserted().count()) as u64)
    }

    /// The columns that say which thing a row is about, and whether they are known to.
    fn identity(&self) -> (Vec<usize>, bool) {
        let column = |&cell: &usize| self.layout.cells.iter().position(|&at| at == Some(cell));
        match (self.key.iter().map(column).collect::<Option<Vec<_>>>(), self.loader.columns()) {
            (Some(key), _) if !key.is_empty() => (key, true),
            (_, [first, ..]) => (vec![0], first.kind == ColumnKind::Nominal),
            _ => (Vec::new(), false),
        }
    }

    /// The wanted columns that the table has, and its names for them.
    fn stored(&self, is_wanted: impl Fn(usize) -> bool) -> (Vec<usize>, Vec<String>) {
        let cells = self.layout.cells.iter().enumerate().filter(|&(column, _)| is_wanted(column));
        cells
            .filter_map(|(column, &cell)| Some((column, self.layout.header[cell?].clone())))
            .unzip()
    }

    /// A row of the table for each of these.
    fn find(&mut self, wanted: &[Keys]) -> Result<Vec<Found>> {
        let mut places = HashMap::<&Keys, Vec<usize>>::new();
        wanted.iter().enumerate().for_each(|(at, keys)| places.entry(keys).or_default().push(at));
        let (connection, width) = (self.connection, self.layout.width);
        let all = format!("SELECT *, {} FROM {}", self.address.join(", "), quoted(self.name));
        let mut statement = connection.prepare(&all)?;
        let (mut records, mut row, mut found) =
            (statement.raw_query(), Row::default(), BTreeMap::new());
        let is_other = |cell: &usize| !self.layout.cells.contains(&Some(*cell));
        let others: Vec<_> = (0..width).filter(is_other).collect();
        while found.len() < wanted.len() {
            let record = records.next()?.ok_or(
                "a fact that is removed is spelt in another way there; copy the data with `--output`",
            )?;
            read::fill(&mut row, 0, record);
            if let Some(at) = places.get_mut(&self.keys_of_stored(&row)?).and_then(Vec::pop) {
                let address = (width..row.len()).map(|cell| record.get(cell));
                let has_other_data = others.iter().any(|&cell| row.kind(cell) != Kind::Null);
                found.insert(
                    at,
                    Found { address: address.collect::<Result<_, _>>()?, has_other_data },
                );
            }
        }
        Ok(found.into_values().collect())
    }

    /// Runs a statement that stores a row, and checks that the row reads back as the same fact. The
    /// type of a column can turn `007` into `7`, or round an amount.
    fn put(
        &mut self,
        sql: &str,
        columns: &[usize],
        row: &Row,
        address: &[Value],
        keys: &Keys,
    ) -> Result<()> {
        let mut statement = self.connection.prepare_cached(&format!("{sql} RETURNING *"))?;
        let values = columns.iter().map(|&column| new::value(row, column));
        let address = address.iter().map(|value| ToSqlOutput::Borrowed(value.into()));
        let mut stored = Row::default();
        statement.query_one(params_from_iter(values.chain(address)), |record| {
            read::fill(&mut stored, 0, record);
            Ok(())
        })?;
        if self.keys_of_stored(&stored).is_ok_and(|stored| stored == *keys) {
            return Ok(());
        }
        let cells: Vec<_> = row.texts().map(excerpt).collect();
        Err(format!("its columns cannot hold {} exactly; change their types", cells.join(", "))
            .into())
    }

    fn keys_of_stored(&mut self, row: &Row) -> Result<Keys> {
        let cells = self.layout.cells.clone();
        self.keys(|column| cells[column].map_or(Field::Null, |cell| row.field(cell)))
    }

    fn keys<'r>(&mut self, field: impl Fn(usize) -> Field<'r>) -> Result<Keys> {
        let keys =
            (0..self.layout.cells.len()).map(|column| self.loader.key(column, field(column)));
        let keys: Result<Keys, _> = keys.collect();
        let mut keys =
            keys.map_err(|bad| format!("a cell could not be read back as {}", bad.expected))?;
        if self.loader.is_commutative() {
            keys.sort();
        }
        Ok(keys)
    }
}

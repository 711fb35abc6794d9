//! The rows to delete, update and insert in one table.

use std::collections::HashMap;
use std::ops::ControlFlow;

use qlang_compiler::Loader;
use rusqlite::types::Value;

use super::pairing::{self, Keys, Pairing};
use super::table::{self, Address, Result, Stored, Table};
use crate::data::Warnings;
use crate::data::row::{Row, excerpt};
use crate::data::write::sqlite as new;

pub struct Edit<'a> {
    pub fact: &'a str,
    pub table: Table<'a>,
    pub removed: Vec<Stored>,
    /// The positions in `removed` of the rows to delete. The others are updated to an added row.
    pub deleted: Vec<usize>,
    pub added: Vec<Added<'a>>,
    /// Where the added rows are, once they are stored.
    addresses: Vec<Address>,
}

pub struct Added<'a> {
    row: &'a Row,
    pub keys: Keys,
    pub values: Vec<Value>,
    /// The columns to write: all, or those in which it differs from its predecessor.
    pub columns: Vec<usize>,
    /// The removed row that is updated to this one.
    pub predecessor: Option<usize>,
}

impl<'a> Edit<'a> {
    pub fn plan(
        fact: &'a str,
        table: Table<'a>,
        [removed, added]: [&'a [Row]; 2],
        loader: &mut Loader,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let name = table.name;
        let failed = |cause| in_table(name, cause);
        let mut keys = |rows: &[Row]| -> Result<Vec<_>> {
            let keys = |row: &Row| {
                table::keys(loader, |column| row.field(column)).map(|it| unordered(it, loader))
            };
            rows.iter().map(keys).collect::<Result<_>>().map_err(failed)
        };
        let (old, new) = (keys(removed)?, keys(added)?);
        let removed = find(&table, &old, loader).map_err(failed)?;
        let has_data = |at: usize| removed[at].has_other_data;
        let pairing =
            pairing::pair([&old, &new], &table.identity(loader), has_data).ok_or_else(|| {
                failed(
                    "it is not clear which row becomes which, so its other columns would be lost; \
                 declare them in the fact, or declare the table's primary key there, or remove \
                 and add in two steps"
                        .into(),
                )
            })?;
        warn_of_guesses(&pairing, &table, warnings);

        let added = added.iter().map(|row| Added::new(row, loader));
        let mut added: Vec<_> = added.collect::<Result<_>>()?;
        let mut deleted = Vec::new();
        for (at, successor) in pairing.successors.into_iter().enumerate() {
            match successor {
                Some(to) => added[to].succeed(at, &removed[at], loader.is_commutative()),
                None => deleted.push(at),
            }
        }
        Ok(Self { fact, table, removed, deleted, added, addresses: Vec::new() })
    }

    pub fn statements(&self) -> usize {
        self.deleted.len() + self.added.len()
    }

    pub fn old_rows(&self) -> Vec<&Address> {
        self.removed.iter().map(|row| &row.address).collect()
    }

    pub fn new_rows(&self) -> Vec<&Address> {
        self.addresses.iter().collect()
    }

    /// Returns how many rows it has deleted.
    pub fn delete(&self) -> Result<usize> {
        let deleted = self.deleted.iter().map(|&at| self.table.delete(&self.removed[at].address));
        deleted.sum::<Result<_>>().map_err(|cause| in_table(self.table.name, cause))
    }

    /// Updates and inserts, and returns how many rows that were.
    pub fn put(&mut self, loader: &mut Loader) -> Result<usize> {
        self.addresses = self.put_all(loader).map_err(|cause| in_table(self.table.name, cause))?;
        Ok(self.addresses.len())
    }

    fn put_all(&self, loader: &mut Loader) -> Result<Vec<Address>> {
        let (mut waiting, inserted): (Vec<_>, Vec<_>) =
            self.added.iter().partition(|row| row.predecessor.is_some());
        let mut addresses = Vec::new();
        // If an action shifts the unique keys 1, 2 to 2, 3, the first row can be updated only after
        // the second. So an update that clashes is tried again, for as long as some other one
        // succeeds.
        while !waiting.is_empty() {
            let (done, mut clash) = (addresses.len(), None);
            for row in std::mem::take(&mut waiting) {
                match self.put_one(row, loader) {
                    Ok(address) => addresses.push(address),
                    Err(error) if self.table.is_clash(&*error) => {
                        waiting.push(row);
                        clash = Some(error);
                    }
                    Err(error) => return Err(error),
                }
            }
            if let Some(clash) = clash.filter(|_| addresses.len() == done) {
                return Err(clash);
            }
            waiting.reverse();
        }
        for row in inserted {
            addresses.push(self.put_one(row, loader)?);
        }
        Ok(addresses)
    }

    /// Stores a row, and checks that it reads back as the same fact. The type of a column can turn
    /// `007` into `7`, or round an amount.
    fn put_one(&self, row: &Added, loader: &mut Loader) -> Result<Address> {
        let address = row.predecessor.map(|at| &self.removed[at].address);
        let stored = self.table.put(&row.columns, &row.values, address, loader)?;
        if stored.keys == row.keys {
            return Ok(stored.address);
        }
        let cells = row.row.texts().map(excerpt).collect::<Vec<_>>().join(", ");
        Err(match self.table.computes_otherwise(&stored.keys, &row.keys) {
            Some(column) => format!(
                "it computes another `{column}` for {cells}; leave that column out of the fact"
            ),
            None => format!("its columns cannot hold {cells} exactly; change their types"),
        }
        .into())
    }
}

impl<'a> Added<'a> {
    fn new(row: &'a Row, loader: &mut Loader) -> Result<Self> {
        let keys = table::keys(loader, |column| row.field(column))?;
        let columns: Vec<_> = (0..keys.len()).collect();
        let values = columns.iter().map(|&column| new::value(row, column).try_into());
        Ok(Self {
            row,
            keys,
            values: values.collect::<Result<_, _>>()?,
            columns,
            predecessor: None,
        })
    }

    fn succeed(&mut self, at: usize, old: &Stored, is_commutative: bool) {
        // `Edge(a, b)` with `comm` is also `Edge(b, a)`. Take the order that leaves the unchanged
        // cell in its column.
        if is_commutative && (old.keys[0] == self.keys[1] || old.keys[1] == self.keys[0]) {
            self.keys.reverse();
            self.values.reverse();
        }
        self.columns.retain(|&column| old.keys[column] != self.keys[column]);
        self.predecessor = Some(at);
    }
}

/// A row of the table for each of these facts.
fn find(table: &Table, wanted: &[Keys], loader: &mut Loader) -> Result<Vec<Stored>> {
    if !table.has_addresses() {
        return Err("its columns hide its rowid".into());
    }
    let mut places = HashMap::<&Keys, Vec<usize>>::new();
    wanted.iter().enumerate().for_each(|(at, keys)| places.entry(keys).or_default().push(at));
    let (mut found, is_commutative) = (Vec::new(), loader.is_commutative());
    table.scan(loader, |row| {
        let reversed = is_commutative.then(|| row.keys.iter().rev().cloned().collect::<Keys>());
        let keys = reversed.as_ref().map_or(&row.keys, |reversed| reversed.min(&row.keys));
        if let Some(at) = places.get_mut(keys).and_then(Vec::pop) {
            found.push((at, row));
        }
        if found.len() < wanted.len() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    if found.len() < wanted.len() {
        let cause =
            "a fact that is removed is spelt in another way there; copy the data with `--output`";
        return Err(cause.into());
    }
    found.sort_unstable_by_key(|&(at, _)| at);
    Ok(found.into_iter().map(|(_, row)| row).collect())
}

/// The same keys for both ways to write a commutative fact.
fn unordered(mut keys: Keys, loader: &Loader) -> Keys {
    if loader.is_commutative() {
        keys.sort();
    }
    keys
}

fn warn_of_guesses(pairing: &Pairing, table: &Table, warnings: &mut Warnings) {
    let (name, others) = (table.name, table.undeclared().join(", "));
    if pairing.moves_data {
        warnings.add(
            format!("table {name}: a row is taken to have a new key, and keeps its {others}"),
            "to replace a row by an unrelated one, remove and add in two steps",
        );
    }
    if pairing.may_lose_data {
        warnings.add(
            format!("table {name}: a row is deleted with its {others}, and an added one is new"),
            "to carry such columns over, declare them in the fact",
        );
    }
}

fn in_table(name: &str, cause: Box<dyn std::error::Error>) -> Box<dyn std::error::Error> {
    format!("table {name}: {cause}").into()
}

//! The rows to delete, update and insert in one table.

use std::collections::HashMap;
use std::ops::ControlFlow;

use qlang_compiler::{Loader, Product};
use rusqlite::types::Value;

use super::pairing::{self, Keys, Pairing};
use super::table::{self, Address, Result, Stored, Table};
use crate::data::Warnings;
use crate::data::row::{Row, excerpt};
use crate::data::write::sqlite as new;

const CARRY_HINT: &str = "to carry such columns over, declare them in the fact";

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

#[derive(Clone)]
pub struct Added<'a> {
    row: &'a Row,
    pub keys: Keys,
    pub values: Vec<Value>,
    /// The columns to write: all, or those that change from its predecessor.
    pub columns: Vec<usize>,
    /// The removed row that is updated to this one.
    pub predecessor: Option<usize>,
}

impl<'a> Edit<'a> {
    pub fn plan(
        fact: &'a str,
        table: Table<'a>,
        [removed, added]: [&'a [Row]; 2],
        products: &[Product],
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
        let identity = table.identity(loader);
        let has_data = |at: usize| removed[at].iter().any(|row| row.has_other_data);
        let may_carry = |columns: &[usize]| may_carry(products, fact, columns);
        let pairing =
            pairing::pair([&old, &new], &identity, has_data, may_carry).ok_or_else(|| {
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
        let (mut rows, mut deleted) = (Vec::new(), Vec::new());
        for (equal_rows, successor) in removed.into_iter().zip(pairing.successors) {
            let first = rows.len();
            rows.extend(equal_rows);
            let Some(to) = successor else {
                deleted.extend(first..rows.len());
                continue;
            };
            // The rows that are one fact of a set all change alike.
            let copies = added.len()..added.len() + rows.len() - first - 1;
            copies.clone().for_each(|_| added.push(added[to].clone()));
            for (at, to) in (first..).zip([to].into_iter().chain(copies)) {
                added[to].succeed(at, &rows[at], loader.is_commutative());
                added[to].keep_changes(&rows[at], &identity.columns, may_carry);
            }
        }
        Ok(Self { fact, table, removed: rows, deleted, added, addresses: Vec::new() })
    }

    /// Warns if a row with undeclared data may be moving to another table, which does not get that.
    pub fn warn_of_moves(&self, edits: &[Self], products: &[Product], warnings: &mut Warnings) {
        if !self.deleted.iter().any(|&at| self.removed[at].has_other_data) {
            return;
        }
        let others = self.table.undeclared();
        let is_destination = |edit: &&Self| {
            let lineages =
                products.iter().filter(|it| it.fact == edit.fact).flat_map(|it| &it.columns);
            let is_copied = lineages.flat_map(|it| &it.sources).any(|it| it.fact == self.fact);
            let is_alike = edit.table.undeclared().iter().any(|name| others.contains(name));
            let inserts = edit.added.iter().any(|row| row.predecessor.is_none());
            edit.fact != self.fact && inserts && (is_copied || is_alike)
        };
        if let Some(Self { table: to, .. }) = edits.iter().find(is_destination) {
            let (from, others) = (self.table.name, others.join(", "));
            warnings.add(
                format!("table {from}: a row is deleted with its {others}, and an added one in table {} is new", to.name),
                CARRY_HINT,
            );
        }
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
        self.predecessor = Some(at);
    }

    /// Leaves to be written only what differs from the old row. Under a new `key`, that includes
    /// whatever the action cannot have copied: its 0 must not become the old row's `NULL`.
    fn keep_changes(&mut self, old: &Stored, key: &[usize], may_carry: impl Fn(&[usize]) -> bool) {
        let differs = |column: &usize| old.keys[*column] != self.keys[*column];
        let has_new_key = key.iter().any(differs);
        let is_set =
            |&column: &usize| has_new_key && !key.contains(&column) && !may_carry(&[column]);
        self.columns.retain(|column| differs(column) || is_set(column));
    }
}

/// Whether the action may copy these columns from one row of a fact to another.
fn may_carry(products: &[Product], fact: &str, columns: &[usize]) -> bool {
    let keeps = |product: &Product, at: usize| {
        let mut sources = product.columns.get(at).into_iter().flat_map(|it| &it.sources);
        sources.any(|source| source.fact == fact && source.column == at)
    };
    products.iter().any(|it| it.fact == fact && columns.iter().all(|&at| keeps(it, at)))
}

/// A row of the table for each of these facts. For the fact of a set, all its rows.
fn find(table: &Table, wanted: &[Keys], loader: &mut Loader) -> Result<Vec<Vec<Stored>>> {
    if !table.has_addresses() {
        return Err("its columns hide its rowid".into());
    }
    let mut places = HashMap::<&Keys, Vec<usize>>::new();
    wanted.iter().enumerate().for_each(|(at, keys)| places.entry(keys).or_default().push(at));
    let mut found: Vec<_> = wanted.iter().map(|_| Vec::new()).collect();
    let (mut missing, is_set, is_commutative) =
        (wanted.len(), loader.is_set(), loader.is_commutative());
    table.scan(loader, |row| {
        let reversed = is_commutative.then(|| row.keys.iter().rev().cloned().collect::<Keys>());
        let keys = reversed.as_ref().map_or(&row.keys, |reversed| reversed.min(&row.keys));
        let place =
            |places: &mut Vec<usize>| if is_set { places.last().copied() } else { places.pop() };
        if let Some(at) = places.get_mut(keys).and_then(place) {
            missing -= usize::from(found[at].is_empty());
            found[at].push(row);
        }
        if missing > 0 || (is_set && !wanted.is_empty()) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    })?;
    if missing > 0 {
        let cause =
            "a fact that is removed is spelt in another way there; copy the data with `--output`";
        return Err(cause.into());
    }
    Ok(found)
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
            CARRY_HINT,
        );
    }
}

fn in_table(name: &str, cause: Box<dyn std::error::Error>) -> Box<dyn std::error::Error> {
    format!("table {name}: {cause}").into()
}

//! SQLite as a store. One transaction reads it and changes just the rows that differ.

use std::collections::BTreeMap;
use std::path::PathBuf;

use qlang_compiler::{DecimalMark, Facts, Model};
use rewrite_core::BigInt;
use rusqlite::Connection;

use super::target::{Result, Target};
use crate::data::read::Origin;
use crate::data::read::sqlite::{self as read, Tables};
use crate::data::row::Row;
use crate::data::write::{self, Content, sqlite as new};
use crate::data::{Import, Input};
use crate::failure::Failure;
use crate::save;

/// Dropping it rolls the transaction back.
pub struct Database {
    path: PathBuf,
    connection: Connection,
    tables: Tables,
    mark: DecimalMark,
}

pub struct Changes {
    /// For each fact, the removed rows and the added ones.
    rows: BTreeMap<String, [Vec<Row>; 2]>,
    counters: Vec<(String, BigInt)>,
}

impl Changes {
    pub fn new(before: Facts, after: &Content, model: &Model) -> Result<Self, Failure> {
        let mut rows = BTreeMap::<_, [Vec<Row>; 2]>::new();
        let differences = [before.without(after.facts), after.facts.without(before)];
        for (side, facts) in differences.into_iter().enumerate() {
            for group in write::groups(facts, model)? {
                rows.entry(group.name.into()).or_default()[side].extend(group.rows().map(
                    |cells| {
                        let mut row = Row::default();
                        cells.for_each(|datum| row.push_datum(datum));
                        row
                    },
                ));
            }
        }
        let counters = after.counters.iter().map(|(sort, next)| (sort.to_string(), next.clone()));
        Ok(Self { rows, counters: counters.collect() })
    }
}

impl Database {
    pub fn open(input: &Input, mark: DecimalMark, import: &mut Import) -> Result<Self, Failure> {
        let failed = |error| save::unchanged(&input.path, error);
        let connection = read::open(&input.path).map_err(failed)?;
        let begin = "PRAGMA foreign_keys = ON; BEGIN IMMEDIATE; PRAGMA defer_foreign_keys = ON";
        connection.execute_batch(begin).map_err(failed)?;
        let tables = read::read(&connection, &Origin::new(input), import)?;
        Ok(Self { path: input.path.clone(), connection, tables, mark })
    }

    pub fn commit(self, changes: &Changes, model: &mut Model) -> Result<(), Failure> {
        self.apply(changes, model).map_err(|error| save::unchanged(&self.path, error))
    }

    fn apply(&self, changes: &Changes, model: &mut Model) -> Result<()> {
        let mut intended = 0;
        for (fact, [removed, added]) in &changes.rows {
            let loader = model.loader(fact, self.mark).expect("the fact is the model's");
            let mut tables = self.tables.iter().filter(|(read, _)| read == fact);
            let name = match (tables.next(), tables.next()) {
                (None, _) => {
                    new::create(&self.connection, fact, loader.columns()).map(|()| fact)?
                }
                (Some((_, table)), None) => table,
                _ => return Err(format!("`{fact}` is read from several tables").into()),
            };
            let target = Target::new(&self.connection, name, loader);
            let changed = target.and_then(|mut target| target.change(removed, added));
            intended += changed.map_err(|cause| format!("table {name}: {cause}"))?;
        }
        if self.connection.total_changes() != intended {
            return Err("a trigger or a cascading key would change other rows too; \
                        make this change in SQL, or copy the data with `--output`"
                .into());
        }
        new::set_counters(&self.connection, &changes.counters)?;
        Ok(self.connection.execute_batch("COMMIT")?)
    }
}

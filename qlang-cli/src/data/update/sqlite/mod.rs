//! Updating SQLite. One transaction reads it, changes just the rows that differ, and makes sure
//! that nothing else has come of that.

mod copies;
mod edit;
mod fingerprint;
mod pairing;
mod spelling;
mod table;

use std::collections::{BTreeMap, HashSet};

use qlang_compiler::{Loader, Model, Product, Program, Sources};
use rewrite_core::{BigInt, Engine};
use rusqlite::Connection;
use rusqlite::types::Value;

use self::copies::Target;
use self::edit::Edit;
use self::fingerprint::Prints;
use self::table::{Result, Table};
use crate::data::loading::Settled;
use crate::data::read::Origin;
use crate::data::read::sqlite::{self as read, Tables};
use crate::data::row::Row;
use crate::data::write::group::groups;
use crate::data::write::sqlite as new;
use crate::data::{Dialect, Import, Input, Warnings, sqlite};
use crate::facts::{Counter, Facts, State};
use crate::problem::Problem;
use crate::save;

/// Dropping it rolls the transaction back.
pub struct SqliteFile {
    input: Input,
    dialect: Dialect,
    connection: Connection,
    tables: Tables,
    /// For each of the `tables`, how its ambiguous cells were read.
    settled: Vec<Settled>,
}

pub struct Changes<'a> {
    /// For each fact, the removed rows and the added ones.
    rows: BTreeMap<&'a str, [Vec<Row>; 2]>,
    products: &'a [Product],
    counters: &'a [Counter],
    /// For each fact, the fingerprint of the new database minus that of the old one.
    difference: Prints,
}

impl<'a> Changes<'a> {
    pub fn new(
        removed_and_added: [&'a Facts; 2],
        products: &'a [Product],
        after: &'a State,
    ) -> Result<Self, Problem> {
        let (mut rows, mut difference) = (BTreeMap::<_, [Vec<Row>; 2]>::new(), Prints::new());
        for (side, facts) in removed_and_added.into_iter().enumerate() {
            for group in groups(facts)? {
                rows.entry(group.name).or_default()[side].extend(group.rows().map(|cells| {
                    let mut row = Row::default();
                    new::set_row(&mut row, cells);
                    row
                }));
            }
            for (fact, copies) in facts.distinct() {
                let copies = [-1, 1][side] * i128::from(copies);
                fingerprint::add_fact(&mut difference, fact.name(), fact.as_value().text(), copies);
            }
        }
        Ok(Self { rows, products, counters: &after.counters, difference })
    }
}

impl SqliteFile {
    /// Nothing may have been read into `import` yet.
    pub fn open(input: &Input, import: &mut Import) -> Result<Self, Problem> {
        let failed = |error| save::unchanged(&input.path, error);
        let connection = sqlite::open(&input.path).map_err(failed)?;
        let begin = "PRAGMA foreign_keys = ON; BEGIN IMMEDIATE; PRAGMA defer_foreign_keys = ON";
        connection.execute_batch(begin).map_err(failed)?;
        let tables = read::read(&connection, &Origin::new(input), import)?;
        let (dialect, settled) = (import.dialect, std::mem::take(&mut import.settled));
        Ok(Self { input: input.clone(), dialect, connection, tables, settled })
    }

    /// `before` has the database that was read.
    pub fn commit(self, changes: &Changes, before: &Model) -> Result<Warnings, Problem> {
        let mut warnings = Warnings::default();
        let done = self.change(changes, before, &mut warnings);
        done.and_then(|()| Ok(self.connection.execute_batch("COMMIT")?))
            .map_err(|error| save::unchanged(&self.input.path, error))?;
        Ok(warnings)
    }

    fn change(&self, changes: &Changes, before: &Model, warnings: &mut Warnings) -> Result<()> {
        // A loader is needed only to read cells, and on `before` it would copy all the facts.
        let model = &mut before.clone();
        model.clear_database();
        let mut edits = Vec::new();
        for (fact, [removed, added]) in &changes.rows {
            let loader = &mut self.loader(model, fact);
            let table = self.table_to_change(fact, loader)?;
            edits.push(Edit::plan(
                fact,
                table,
                [removed, added],
                changes.products,
                loader,
                warnings,
            )?);
        }
        edits.iter().for_each(|edit| edit.warn_of_moves(&edits, changes.products, warnings));
        self.spell(&mut edits, changes.products, model, warnings)?;

        let was_contextual = Self::is_contextual(&edits)?;
        self.connection.execute_batch("SAVEPOINT unchanged")?;
        let has_side_effects = self.apply(&mut edits, changes, model)?;
        if has_side_effects {
            // A trigger or a cascade did something. To see whether it touched other rows, undo the
            // change and make it again between two fingerprints of every table. That is slow, but
            // seldom needed.
            self.connection.execute_batch("ROLLBACK TO unchanged")?;
            let old = fingerprint::other_rows(&self.connection, &edits, Edit::old_rows)?;
            self.apply(&mut edits, changes, model)?;
            let new = fingerprint::other_rows(&self.connection, &edits, Edit::new_rows)?;
            if let Some(table) = fingerprint::first_difference(&old, &new) {
                return Err(format!(
                    "a trigger or a cascading key would change other rows too, in table {table}; \
                     make this change in SQL, or copy the data with `--output`"
                )
                .into());
            }
        }
        if has_side_effects
            || was_contextual
            || Self::is_contextual(&edits)?
            || self.may_read_otherwise(changes)?
        {
            self.read_again(changes, before)?;
        }
        Ok(())
    }

    fn table_to_change<'a>(&'a self, fact: &'a str, loader: &mut Loader) -> Result<Table<'a>> {
        static NOTHING: Settled = Settled { marks: Vec::new(), orders: Vec::new() };
        let mut tables =
            self.tables.iter().zip(&self.settled).filter(|((read, _), _)| read == fact);
        let (name, settled) = match (tables.next(), tables.next()) {
            (None, _) => {
                new::create(&self.connection, fact, loader.columns())?;
                (fact, &NOTHING)
            }
            (Some(((_, table), settled)), None) => (table.as_str(), settled),
            _ => return Err(format!("`{fact}` is read from several tables").into()),
        };
        match table::kind(&self.connection, name)?.as_str() {
            "table" => Table::new(&self.connection, name, settled, loader),
            kind => {
                Err(format!("{name} is not an ordinary table, but of the kind `{kind}`").into())
            }
        }
    }

    /// Spells each cell that is to be written as its original does, or else as its column does.
    fn spell(
        &self,
        edits: &mut [Edit],
        products: &[Product],
        model: &mut Model,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut tables = Vec::new();
        for ((fact, name), settled) in self.tables.iter().zip(&self.settled) {
            let table = Table::new(&self.connection, name, settled, &mut self.loader(model, fact))?;
            tables.push((fact.as_str(), table));
        }
        let mut targets = Target::all(edits, products, &tables)?;
        for table in &tables {
            copies::find_originals(&mut targets, edits, table, &mut self.loader(model, table.0))?;
        }
        let patches: Vec<_> = targets.into_iter().flat_map(|it| it.patches(warnings)).collect();
        let mut marked = HashSet::new();
        for ([number, row, at], value) in patches {
            let Edit { table, added, .. } = &mut edits[number];
            let needs_mark = value == Value::Null && !table.declared[at].may_be_absent();
            if let Some(column) =
                table.writable(at).filter(|_| needs_mark && marked.insert([number, at]))
            {
                new::mark_empty_as_null(&self.connection, table.name, &column.name)?;
            }
            added[row].values[at] = value;
        }
        Ok(())
    }

    /// Runs the statements. Returns whether there were side effects: whether SQLite counts other
    /// changes than one row for each statement.
    fn apply(&self, edits: &mut [Edit], changes: &Changes, model: &mut Model) -> Result<bool> {
        let start = self.connection.total_changes();
        // Deletions go first. A new row may get the rowid of a deleted one, and must not be hit by
        // that one's cascade.
        let mut done = edits.iter().map(Edit::delete).sum::<Result<usize>>()?;
        for edit in edits.iter_mut() {
            done += edit.put(&mut self.loader(model, edit.fact))?;
        }
        done += new::set_counters(&self.connection, changes.counters)?;
        let planned =
            edits.iter().map(Edit::statements).sum::<usize>() + changes.counters.len() + 1;
        Ok(done != planned || self.connection.total_changes() - start != planned as u64)
    }

    /// How a text such as `1.200` or `01/02/2024` is read depends on the other rows of its table.
    fn is_contextual(edits: &[Edit]) -> Result<bool> {
        edits.iter().try_fold(false, |found, edit| Ok(found || edit.table.is_contextual()?))
    }

    /// Whether the next read could differ from what the statements suggest: a view changes with the
    /// tables under it, and a new table can take the place of one that was read under a loose name.
    fn may_read_otherwise(&self, changes: &Changes) -> Result<bool> {
        for (_, name) in &self.tables {
            if table::kind(&self.connection, name)? != "table" {
                return Ok(true);
            }
        }
        Ok(changes.rows.keys().any(|fact| self.tables.iter().all(|(read, _)| read != fact)))
    }

    /// Reads the file as the next command will, and fails unless that gives the new database.
    fn read_again(&self, changes: &Changes, before: &Model) -> Result<()> {
        let mut expected = changes.difference.clone();
        add_database(&mut expected, before)?;
        let model = &mut before.clone();
        let (mut sources, mut warnings) = (Sources::default(), Warnings::default());
        let mut import = Import::replacing(model, &mut sources, self.dialect, &mut warnings);
        read::read(&self.connection, &Origin::new(&self.input), &mut import)
            .and_then(|_| import.finish())
            .map_err(|Problem(errors)| format!("it could not be read again: {}", errors[0]))?;
        let mut found = BTreeMap::new();
        let counters = add_database(&mut found, model)?;
        if let Some(fact) = fingerprint::first_difference(&expected, &found) {
            return Err(format!(
                "`{fact}` would not read back as the action leaves it; if a trigger or a view \
                 computes one of its columns, leave that out of the model"
            )
            .into());
        }
        let is_lost = |counter: &&Counter| counters.get(&counter.sort) < Some(&counter.next);
        match changes.counters.iter().find(is_lost) {
            Some(Counter { sort, .. }) => {
                Err(format!("the counter of `{sort}` would not be kept").into())
            }
            None => Ok(()),
        }
    }

    fn loader<'m>(&self, model: &'m mut Model, fact: &str) -> Loader<'m> {
        model.loader(fact, self.dialect.mark('.')).expect("the fact is the model's")
    }
}

/// Adds the facts of the model's database to `prints`, and returns its counters.
fn add_database(prints: &mut Prints, model: &Model) -> Result<BTreeMap<String, BigInt>> {
    let program = Program::process(model).map_err(|error| error.to_string())?;
    let mut engine = Engine::new(program.system())?;
    // An engine has held this much already, whatever its limit was.
    let mut limits = engine.limits();
    limits.memory = u64::MAX;
    engine.set_limits(limits);
    let start = program.initial_state(&mut engine)?;
    let state = crate::facts::state(&engine, &program, &start)?;
    for fact in state.facts().iter() {
        fingerprint::add_fact(prints, fact.name(), &fact.to_string(), fact.copies().into());
    }
    Ok(state.counters().map(|(sort, next)| (sort.into(), next)).collect())
}

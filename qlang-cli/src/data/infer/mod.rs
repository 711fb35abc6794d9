//! Tables → a model that reads them, for `qlang init`.

mod cells;
mod choice;
mod days;
mod fact;
mod survey;
mod written;

use std::collections::HashSet;
use std::fmt::Write;

use qlang_compiler::{Model, Sources};

use self::fact::Fact;
use super::names::fact_name;
use super::read::{self, Consumer};
use super::row::{Shape, Table};
use super::{Data, Dialect, Input, Warnings};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::problem::Problem;
use crate::stack::on_large_stack;

/// A first model for some data, as `qlang init` writes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InferredModel {
    /// A fact for each table, with a query that lists it.
    pub source: String,
    /// The name of the first of those queries.
    pub query: String,
    /// The inputs that the model reads. One that has no table is not among them.
    pub inputs: Vec<Input>,
    /// What was guessed or left out.
    pub warnings: Vec<Diagnostic>,
}

struct Declarations<'a> {
    dialect: Dialect,
    facts: Vec<Fact>,
    /// How many tables have gone into them.
    tables: usize,
    warnings: &'a mut Warnings,
}

impl InferredModel {
    /// Reads every cell of the data, and picks a sort for each column that holds all its cells.
    pub fn new(data: &Data) -> Result<Self, Error> {
        on_large_stack(|| {
            let mut warnings = Warnings::default();
            let inferred = Self::infer(data, &mut warnings);
            let warnings = warnings.into_diagnostics();
            match inferred {
                Ok(inferred) => Ok(Self { warnings, ..inferred }),
                Err(problem) => Err(Error::data(problem, &Sources::default()).after(warnings)),
            }
        })
    }

    fn infer(data: &Data, warnings: &mut Warnings) -> Result<Self, Problem> {
        let dialect = data.dialect;
        let mut declarations = Declarations { dialect, facts: Vec::new(), tables: 0, warnings };
        let mut inputs = Vec::new();
        for input in &data.inputs {
            let before = declarations.tables;
            read::input(input, dialect, &mut declarations)?;
            inputs.extend((declarations.tables > before).then(|| input.clone()));
        }
        let facts = declarations.facts;
        let mut taken: HashSet<_> = facts.iter().map(|fact| fact.name.clone()).collect();
        // In a pattern, this word would match just the missing values.
        taken.insert("null".into());
        let query_for = |fact: &Fact| {
            let mut query = format!("all{}", fact.name);
            while !taken.insert(query.clone()) {
                query.push('_');
            }
            query
        };
        let queries: Vec<_> = facts.iter().map(query_for).collect();
        let mut source = String::new();
        for (fact, query) in facts.iter().zip(&queries) {
            _ = write!(source, "\n{fact}\n\n{}\n", fact.listing(query, &taken));
        }
        let none = || Problem::new("the data has no tables", "name a file that has some");
        let query = queries.into_iter().next().ok_or_else(none)?;
        Ok(Self { source, query, inputs, warnings: Vec::new() })
    }
}

impl Consumer for Declarations<'_> {
    fn fact_for(&self, name: &str) -> Result<String, String> {
        let name = fact_name(name).ok_or("a name is made of letters and digits.")?;
        Ok(if fact::is_free(&name) { name } else { name + "_" })
    }

    fn model(&self) -> Option<&Model> {
        None
    }

    fn table(&mut self, name: &str, table: Table) -> Result<(), Problem> {
        let (place, names_itself) = (table.place.clone(), matches!(table.shape, Shape::Named(_)));
        let fact = survey::fact(name, table, self.dialect, self.warnings)?;
        if fact.columns.is_empty() {
            self.left_out(&place, "it has no values");
            return Ok(());
        }
        self.tables += 1;
        let Some(known) = self.facts.iter_mut().find(|known| known.name == name) else {
            self.facts.push(fact);
            return Ok(());
        };
        if !known.has_columns_of(&fact) {
            let message = format!("{place} has other columns than the `{name}` before it");
            let hint = "give it a fact of its own: `Other=PATH`, or `Other=PATH#NAME`";
            // Files of JSON from one source often differ in their optional keys, so tables whose
            // columns all have names are merged.
            let is_named = |fact: &Fact| fact.columns.iter().all(|column| column.name.is_some());
            if !(names_itself && is_named(known) && is_named(&fact)) {
                return Err(Problem::new(message, hint));
            }
            self.warnings.add(message + ", so the fact has those of both", hint);
        }
        known.merge(fact);
        Ok(())
    }

    fn left_out(&mut self, place: &str, reason: &str) {
        self.warnings
            .add(format!("{place} is left out: {reason}"), "the model declares nothing for it");
    }

    fn facts(&mut self, name: &str, _: String) -> Result<(), Problem> {
        let hint = "its facts come from a model that declares them; for CSV, write `Fact=PATH`";
        Err(Problem::new(format!("{name} is not a table"), hint))
    }

    fn counter(&mut self, _: &str, _: u64) {}

    fn warnings(&mut self) -> &mut Warnings {
        self.warnings
    }
}

//! Tables → the database of a model.

use std::collections::HashMap;

use qlang_compiler::{Model, Sources};

use super::body::Body;
use super::format::{FACTS_HEADING, require_known_format};
use super::loading::Settled;
use super::names::{fact_name, loosely};
use super::read::Consumer;
use super::row::Table;
use super::{Dialect, Warnings, loading, text};
use crate::problem::Problem;

pub struct Import<'a> {
    model: &'a mut Model,
    sources: &'a mut Sources,
    pub(super) dialect: Dialect,
    warnings: &'a mut Warnings,
    /// By the path of a JSON array, such as `data.items`.
    numbering: HashMap<String, Numbering>,
    /// One for each table, in the order in which they were read.
    pub(super) settled: Vec<Settled>,
}

/// The `json_row` numbers of the arrays at one path, which go on from one file to the next.
#[derive(Default)]
struct Numbering {
    /// The number of the first row in each file.
    first_rows: HashMap<String, usize>,
    rows: usize,
}

impl<'a> Import<'a> {
    pub fn replacing(
        model: &'a mut Model,
        sources: &'a mut Sources,
        dialect: Dialect,
        warnings: &'a mut Warnings,
    ) -> Self {
        model.clear_database();
        Self::adding(model, sources, dialect, warnings)
    }

    pub fn adding(
        model: &'a mut Model,
        sources: &'a mut Sources,
        dialect: Dialect,
        warnings: &'a mut Warnings,
    ) -> Self {
        Self { model, sources, dialect, warnings, numbering: HashMap::new(), settled: Vec::new() }
    }

    /// Adds the text of a `.facts` file.
    pub fn add_facts(&mut self, name: &str, text: String) -> Result<(), Problem> {
        let text = text::with_line_feeds(text);
        let first_line = text.lines().next().unwrap_or_default();
        if let Some(version) = first_line.strip_prefix(FACTS_HEADING) {
            require_known_format(version.split_whitespace().next().unwrap_or_default(), name)?;
        }
        Ok(self.model.add_facts(self.sources.add(name, text))?)
    }

    pub fn finish(self) -> Result<(), Problem> {
        Ok(self.model.check_counters()?)
    }
}

impl Consumer for Import<'_> {
    fn fact_for(&self, name: &str) -> Result<String, String> {
        let loose = loosely(name);
        let mut alike = self.model.facts().filter(|fact| loosely(fact) == loose);
        let only = alike.next().filter(|_| alike.next().is_none());
        let called = |name: &str| self.model.facts().find(|&fact| fact == name);
        let found = called(name).or(only).or_else(|| called(&fact_name(name)?));
        found.map(String::from).ok_or_else(|| {
            let slip = qlang_compiler::suggestion(name, self.model.facts());
            let known: Vec<_> = self.model.facts().take(20).collect();
            slip.unwrap_or_else(|| match known.is_empty() {
                true => "the model declares no facts.".into(),
                false => format!("the facts are {}.", known.join(", ")),
            })
        })
    }

    fn model(&self) -> Option<&Model> {
        Some(self.model)
    }

    fn table(&mut self, fact: &str, table: Table) -> Result<(), Problem> {
        let loader = self.model.loader(fact, self.dialect.mark(table.mark));
        let loader = loader.expect("`fact_for` gave the name");
        let body = Body::open(table, self.dialect)?;
        self.settled.push(match body.opening.is_empty() {
            true => Settled::default(),
            false => loading::load(body, loader, self.dialect, self.warnings)?,
        });
        Ok(())
    }

    fn first_row(&mut self, file: &str, array: &str, rows: usize) -> usize {
        let Numbering { first_rows, rows: total } = self.numbering.entry(array.into()).or_default();
        *first_rows
            .entry(file.into())
            .or_insert_with(|| std::mem::replace(total, *total + rows) + 1)
    }

    fn facts(&mut self, name: &str, text: String) -> Result<(), Problem> {
        self.add_facts(name, text)
    }

    fn warnings(&mut self) -> &mut Warnings {
        self.warnings
    }

    fn counter(&mut self, sort: &str, next: u64) {
        self.model.reserve_values(sort, next);
    }
}

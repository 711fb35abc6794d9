//! Syntax tree → checked tree.

mod aggregates;
mod budget;
mod builtins;
mod conditions;
mod constants;
mod database;
mod decimal;
mod dependencies;
mod equations;
mod expansion;
mod expression;
mod functions;
mod library;
mod names;
mod operators;
mod patterns;
mod queries;
mod raising;
mod ranges;
mod relation;
mod slips;
mod sorts;
mod terms;
mod translation;
mod uses;
mod views;

pub use self::database::{cell, facts};
pub use self::expression::expression;
pub use self::slips::unproducible_facts;
use crate::checked::{Counters, Database, Definitions, Items, Variable, Vocabulary};
use crate::syntax::Survey;
use crate::syntax::tree::Declaration;
use crate::{Diagnostic, Source, limits, syntax, traps};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// Checks the files of a model together. Each of the `settings` reads `NAME=VALUE`.
pub fn files(
    files: &[&Source],
    settings: &[&Source],
) -> Result<(Definitions, Database), Vec<Diagnostic>> {
    let parsed = tracing::info_span!("parse")
        .in_scope(|| files.iter().map(|file| syntax::parse_file(file)).collect::<Result<Vec<_>>>());
    let mut declarations: Vec<_> = parsed.map_err(|e| vec![e])?.into_iter().flatten().collect();
    constants::replace(&mut declarations, settings).map_err(|e| vec![e])?;
    let declarations = &declarations[..];

    let _phase = tracing::info_span!("check").entered();
    let (mut definitions, mut database) = (Definitions::default(), Database::of_file());
    let survey = Survey::of(&[files, settings].concat());
    library::install(&mut definitions, &survey, declarations);
    // Each phase needs the one before it to be whole, or one slip would cause many errors.
    Errors::collect(|errors| sorts::declare(declarations, &mut definitions.vocabulary, errors))?;
    sorts::declare_optional(&survey, &mut definitions.vocabulary);
    Errors::collect(|errors| operators::declare(declarations, &mut definitions, errors))?;
    Errors::collect(|errors| dependencies::declare(declarations, &mut definitions, errors))?;
    Errors::collect(|errors| views::define(declarations, &mut definitions, errors))?;
    Errors::collect(|errors| constants::define(declarations, &mut definitions, errors))?;
    Errors::collect(|errors| {
        equations::define(declarations, &mut definitions, errors);
        raising::find_total_functions(&mut definitions);
        if errors.0.is_empty() {
            errors.note(constants::evaluate_the_rest(&mut definitions));
        }
        dependencies::define(declarations, &mut definitions, errors);
        for declaration in declarations {
            if let Declaration::Db(block) = *declaration
                && let Some(file) = files.iter().find(|file| file.contains(block))
            {
                database::add_block(file, block, &definitions, &mut database, errors);
            }
        }
        errors.note(counters(&definitions, &database));
    })?;
    definitions.allowed = traps::allowances(declarations, files);
    let traps = traps::in_files(&definitions, declarations, files);
    definitions.warnings.extend(traps);
    definitions.warnings.truncate(limits::DIAGNOSTICS);
    Ok((definitions, database))
}

/// Checks that no `next` of a database would hand out a value that is in use.
pub fn counters(definitions: &Definitions, database: &Database) -> Result<()> {
    definitions.counters_for(database).check_freshness(&definitions.vocabulary)
}

/// Checks the expressions of one declaration.
struct Checker<'m> {
    vocabulary: &'m Vocabulary,
    items: &'m Items,
    expanded: &'m mut usize,
    /// The items that the declaration has named so far.
    uses: Vec<dependencies::Use>,
    counters: &'m mut Counters,
    warnings: &'m mut Vec<Diagnostic>,
    /// The variables in scope, outermost first. No name is in it twice, since a pattern that
    /// repeats a bound name compares with its value.
    scope: Vec<Variable>,
    place: Place,
}

/// Where an expression stands, which decides what it can refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In an equation, a constant or data, where there is no database to look at.
    Declaration,
    /// In a view, which can look at the database, but not use items.
    View,
    Item,
}

impl<'m> Checker<'m> {
    fn new(definitions: &'m mut Definitions) -> Self {
        let Definitions { vocabulary, items, expanded, counters, warnings, .. } = definitions;
        Self {
            vocabulary,
            items,
            expanded,
            uses: Vec::new(),
            counters,
            warnings,
            scope: Vec::new(),
            place: Place::Declaration,
        }
    }

    fn of_item(definitions: &'m mut Definitions) -> Self {
        Self { place: Place::Item, ..Self::new(definitions) }
    }

    fn position_in_scope(&self, name: &str) -> Option<usize> {
        self.scope.iter().position(|variable| variable.name.as_deref() == Some(name))
    }
}

/// The first errors of one phase.
struct Errors(Vec<Diagnostic>);

impl Errors {
    fn collect(phase: impl FnOnce(&mut Self)) -> Result<(), Vec<Diagnostic>> {
        let mut errors = Self(Vec::new());
        phase(&mut errors);
        errors.0.sort_by_key(|error| error.span().map(|span| span.start));
        if errors.0.is_empty() { Ok(()) } else { Err(errors.0) }
    }

    fn is_full(&self) -> bool {
        self.0.len() >= limits::DIAGNOSTICS
    }

    fn add(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }

    fn note<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }
}

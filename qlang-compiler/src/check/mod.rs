//! Syntax tree → checked tree.

mod builtins;
mod database;
mod decimal;
mod dependencies;
mod equations;
mod expansion;
mod items;
mod names;
mod operators;
mod patterns;
mod slips;
mod sorts;
mod terms;
mod translation;
mod uses;
mod views;

pub use self::database::{cell, facts};
pub use self::slips::unproducible_facts;
use crate::checked::{Counters, Database, Definitions, Item, Items, Variable, Vocabulary};
use crate::syntax::Survey;
use crate::syntax::tree::Declaration;
use crate::{Diagnostic, Source, limits, syntax};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

pub fn file(source: &Source) -> Result<(Definitions, Database), Vec<Diagnostic>> {
    let declarations = tracing::info_span!("parse")
        .in_scope(|| syntax::parse_file(source))
        .map_err(|e| vec![e])?;
    let _phase = tracing::info_span!("check").entered();
    let (mut definitions, mut database) = (Definitions::default(), Database::default());
    let survey = Survey::of(source);
    if let Some(mention) = survey.decimal.filter(|_| !sorts::declares(&declarations, "Decimal")) {
        decimal::install(&mut definitions, mention);
    }
    // Each phase needs the one before it to be whole, or one slip would cause many errors.
    Errors::collect(|errors| sorts::declare(&declarations, &mut definitions.vocabulary, errors))?;
    Errors::collect(|errors| operators::declare(&declarations, &mut definitions, errors))?;
    Errors::collect(|errors| dependencies::declare(&declarations, &mut definitions, errors))?;
    Errors::collect(|errors| views::define(&declarations, &mut definitions, errors))?;
    Errors::collect(|errors| {
        dependencies::define(&declarations, &mut definitions, errors);
        equations::define(&declarations, &mut definitions, errors);
        for declaration in &declarations {
            if let Declaration::Db(block) = declaration {
                database::add_block(source, *block, &definitions, &mut database, errors);
            }
        }
        errors.note(counters(&definitions, &database));
    })?;
    Ok((definitions, database))
}

pub fn expression(
    definitions: &mut Definitions,
    database: &Database,
    source: &Source,
) -> Result<Item> {
    let expr = syntax::parse_expression(source)?;
    let survey = Survey::of(source);
    survey.decimal.into_iter().for_each(|mention| decimal::install(definitions, mention));
    definitions.expanded = 0;
    let before = definitions.counters.clone();
    let kind = Checker::new(definitions).kind_of(&expr);
    let body = Checker::new(definitions).body(kind, &expr);
    let body = body.and_then(|body| counters(definitions, database).map(|()| body));
    let body = body.inspect_err(|_| definitions.counters = before)?;
    Ok(Item::new("it", expr.span, kind, body))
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
        }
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

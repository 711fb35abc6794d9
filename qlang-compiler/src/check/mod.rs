//! Syntax tree → checked tree.

mod builtins;
mod database;
mod decimal;
mod equations;
mod expansion;
mod hints;
mod items;
mod library;
mod names;
mod operators;
mod patterns;
mod sorts;
mod terms;
mod translation;
mod uses;
mod views;

pub use self::database::{cell, facts};
pub use self::hints::unproducible_facts;
pub use self::names::suggestion;
use crate::model::{Counters, Item, Items, Model, Variable, Vocabulary};
use crate::syntax::Survey;
use crate::syntax::tree::Declaration;
use crate::{Diagnostic, Source, limits, syntax};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

pub fn file(source: &Source) -> Result<Model, Vec<Diagnostic>> {
    let declarations = tracing::info_span!("parse")
        .in_scope(|| syntax::parse_file(source))
        .map_err(|e| vec![e])?;
    let _phase = tracing::info_span!("check").entered();
    let mut model = Model::default();
    let survey = Survey::of(source);
    if let Some(mention) = survey.decimal.filter(|_| !sorts::declares(&declarations, "Decimal")) {
        decimal::install(&mut model, mention);
    }
    // Each phase needs the one before it to be whole, or one slip would cause many errors.
    Errors::collect(|errors| sorts::declare(&declarations, &mut model.vocabulary, errors))?;
    declare_labels(&survey, &mut model.vocabulary);
    Errors::collect(|errors| operators::declare(&declarations, &mut model, errors))?;
    Errors::collect(|errors| library::declare(&declarations, &mut model, errors))?;
    Errors::collect(|errors| views::define(&declarations, &mut model, errors))?;
    Errors::collect(|errors| definitions(&declarations, source, &mut model, errors))?;
    Ok(model)
}

pub fn expression(model: &mut Model, source: &Source) -> Result<Item> {
    let expr = syntax::parse_expression(source)?;
    let survey = Survey::of(source);
    survey.decimal.into_iter().for_each(|mention| decimal::install(model, mention));
    declare_labels(&survey, &mut model.vocabulary);
    model.expanded = 0;
    let counters = model.counters.clone();
    let kind = Checker::new(model).kind_of(&expr);
    let body = Checker::new(model).body(kind, &expr);
    let body = body.and_then(|body| model.check_counters().map(|()| body));
    let body = body.inspect_err(|_| model.counters = counters)?;
    Ok(Item { name: "it".into(), span: expr.span, kind, parameters: Vec::new(), body })
}

fn definitions(all: &[Declaration], source: &Source, model: &mut Model, errors: &mut Errors) {
    library::define(all, model, errors);
    for declaration in all {
        if let Declaration::Equation(equation) = declaration
            && !errors.is_full()
        {
            let equation = errors.note(Checker::new(model).equation(equation));
            model.equations.extend(equation);
        }
    }
    model.bare_counters = model.counters.clone();
    for declaration in all {
        if let Declaration::Db(block) = declaration {
            database::add_block(source, *block, model, errors);
        }
    }
    errors.note(model.check_counters());
}

fn declare_labels(survey: &Survey, vocabulary: &mut Vocabulary) {
    for name in &survey.labelled {
        if let Some(sort) = vocabulary.sort_named(name).filter(|&sort| vocabulary[sort].nominal) {
            vocabulary.add_label(sort);
        }
    }
}

/// Checks the expressions of one declaration.
struct Checker<'m> {
    vocabulary: &'m Vocabulary,
    items: &'m Items,
    expanded: &'m mut usize,
    /// The items that the declaration has named so far.
    uses: Vec<library::Use>,
    counters: &'m mut Counters,
    warnings: &'m mut Vec<Diagnostic>,
    /// Outermost first. No name is in it twice: a pattern compares with a bound name.
    scope: Vec<Variable>,
}

impl<'m> Checker<'m> {
    fn new(model: &'m mut Model) -> Self {
        let Model { vocabulary, items, expanded, counters, warnings, .. } = model;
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

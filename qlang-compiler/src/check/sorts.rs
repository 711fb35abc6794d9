//! Declarations of sorts and of their order.

use rewrite_core::Span;

use super::{Errors, Result, names};
use crate::Diagnostic;
use crate::checked::{SortId, Vocabulary};
use crate::source::span;
use crate::syntax::Survey;
use crate::syntax::tree::{Declaration, Name};

pub fn declare(declarations: &[Declaration], vocabulary: &mut Vocabulary, errors: &mut Errors) {
    for declaration in declarations {
        let nominal = matches!(declaration, Declaration::Nominal(_));
        for &name in sorts_of(declaration) {
            match vocabulary.sort_named(name.text) {
                Some(first) => {
                    errors.add(names::declared_twice("sort", name, vocabulary[first].span))
                }
                None => _ = vocabulary.add_sort(name.text, Some(name.span), nominal),
            }
        }
    }
    for declaration in declarations {
        if let Declaration::Subsort(levels) = declaration {
            errors.note(order(levels, vocabulary));
        }
    }
}

/// Declares each `Sort?` that a text mentions, once the order of the other sorts is complete.
pub fn declare_optional(survey: &Survey, vocabulary: &mut Vocabulary) {
    for (name, &mention) in &survey.optional {
        if let Some(sort) = vocabulary.sort_named(name) {
            vocabulary.add_optional(sort, mention);
        }
    }
}

/// The first place where a declaration uses a sort, or its optional form.
pub fn mention(declarations: &[Declaration], sort: &str) -> Option<Span> {
    let mut used = declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Subsort(levels) => levels.concat(),
        Declaration::Const(_, sort) => vec![*sort],
        Declaration::Value(value) => vec![value.sort],
        Declaration::Ctor(it) | Declaration::Fun(it) | Declaration::Fact(it) => {
            it.columns.iter().map(|column| column.sort).chain(it.range).collect()
        }
        Declaration::Item(item) => item.parameters.iter().filter_map(|(_, sort)| *sort).collect(),
        _ => Vec::new(),
    });
    used.find(|name| names::without_mark(name.text) == sort).map(|name| name.span)
}

pub fn declares(declarations: &[Declaration], sort: &str) -> bool {
    declarations.iter().flat_map(sorts_of).any(|name| name.text == sort)
}

fn sorts_of<'d, 's>(declaration: &'d Declaration<'s>) -> &'d [Name<'s>] {
    match declaration {
        Declaration::Nominal(sorts) | Declaration::Sort(sorts) => sorts,
        Declaration::Enum(sort, _) => std::slice::from_ref(sort),
        _ => &[],
    }
}

fn order(levels: &[Vec<Name>], vocabulary: &mut Vocabulary) -> Result<()> {
    for (lowers, uppers) in levels.iter().zip(&levels[1..]) {
        for &lower in lowers {
            uppers.iter().try_for_each(|&upper| subsort(lower, upper, vocabulary))?;
        }
    }
    Ok(())
}

fn subsort(lower_name: Name, upper_name: Name, vocabulary: &mut Vocabulary) -> Result<()> {
    let lower = orderable(lower_name, vocabulary)?;
    let upper = orderable(upper_name, vocabulary)?;
    if vocabulary.is_below(upper, lower) {
        let both = span(lower_name.span.start, upper_name.span.end);
        let (lower, upper) = (lower_name.text, upper_name.text);
        return Err(Diagnostic::error(both, "the sort order has a cycle")
            .with_hint(format!("every `{upper}` is already a `{lower}`; remove one declaration")));
    }
    if vocabulary.is_below(lower, upper) {
        return Ok(());
    }
    if vocabulary.is_built_in(upper) {
        let message = format!("the built-in sort `{}` cannot gain values", upper_name.text);
        return Err(Diagnostic::error(upper_name.span, message)
            .with_hint("declare a new sort, and put both sorts below it"));
    }
    vocabulary.add_subsort(lower, upper);
    Ok(())
}

fn orderable(name: Name, vocabulary: &Vocabulary) -> Result<SortId> {
    let sort = names::sort(vocabulary, name)?;
    if !vocabulary[sort].nominal {
        return Ok(sort);
    }
    let message = format!("the nominal sort `{}` cannot be in the sort order", name.text);
    Err(Diagnostic::error(name.span, message)
        .with_hint(format!("wrap its values instead, as in `ctor item({}): List`", name.text)))
}

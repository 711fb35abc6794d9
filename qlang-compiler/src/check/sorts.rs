//! Declarations of sorts and of their order.

use super::{Errors, Result, names};
use crate::Diagnostic;
use crate::checked::{SortId, Vocabulary};
use crate::source::span;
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

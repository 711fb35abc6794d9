//! Looking names up, and what to say when that goes wrong.

use rewrite_core::Span;

use super::Result;
use crate::checked::{SortId, Vocabulary};
use crate::syntax::tree::Name;
use crate::{Diagnostic, suggestion};

pub fn sort(vocabulary: &Vocabulary, name: Name) -> Result<SortId> {
    let required = without_mark(name.text);
    let sort = vocabulary.sort_named(required);
    let sort =
        if required == name.text { sort } else { sort.and_then(|it| vocabulary.optional(it)) };
    sort.ok_or_else(|| {
        let known = vocabulary.sorts().map(|(_, sort)| sort.name.as_str());
        let advice = "declare it with `nominal`, `enum` or `sort`; \
                      Bool, Nat, Int, Decimal, String, Date and Fact are built in";
        Diagnostic::error(name.span, format!("unknown sort `{required}`"))
            .with_hint(suggestion(required, known).unwrap_or_else(|| advice.into()))
    })
}

/// `Nat` for `Nat?`
pub fn without_mark(sort: &str) -> &str {
    sort.trim_end_matches('?').trim_end()
}

pub fn nominal_sort(vocabulary: &Vocabulary, name: Name) -> Result<SortId> {
    let sort = sort(vocabulary, name)?;
    if vocabulary[sort].nominal {
        return Ok(sort);
    }
    Err(Diagnostic::error(name.span, format!("`{}` is not a nominal sort", name.text))
        .with_hint("only a sort declared with `nominal` has fresh values such as `Order#0`"))
}

/// `first` is absent when the name is built in.
pub fn declared_twice(what: &str, name: Name, first: Option<Span>) -> Diagnostic {
    let error = |problem| Diagnostic::error(name.span, format!("{what} `{}` {problem}", name.text));
    match first {
        Some(first) => error("is declared twice").with_related(first, "first declared here"),
        None => error("is built in"),
    }
    .with_hint("give this one another name")
}

/// `sorts` are those of the arguments that `name` takes.
pub fn wrong_arity(name: &str, sorts: Vec<&str>, given: usize, span: Span) -> Diagnostic {
    let (arity, plural) = (sorts.len(), if sorts.len() == 1 { "" } else { "s" });
    Diagnostic::error(span, format!("`{name}` takes {arity} argument{plural}, not {given}"))
        .with_hint(match arity {
            0 => format!("write `{name}` alone"),
            _ => format!("write `{name}({})`", sorts.join(", ")),
        })
}

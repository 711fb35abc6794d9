//! The engine's errors in the built-in functions, in the words of the language.

use rewrite_core::Error;

use crate::Diagnostic;
use crate::schemas::{NO_MATCH, NO_SETUP};

/// A better message for an error of the engine, if a built-in function or the `setup` caused it.
///
/// Those have no equation for what they cannot do, but their names mean nothing to a user.
pub fn explain_error(error: &Error) -> Option<Diagnostic> {
    let Error::NoEquation { term, span, .. } = error else { return None };
    let (function, arguments) = term.split_once('(').unwrap_or((term, ")"));
    let arguments = arguments.strip_suffix(')').unwrap_or(arguments);
    let (message, hint): (String, _) = match function {
        NO_SETUP => (
            "the setup fails, so there is no state to start from".into(),
            "it must add a fact or end in `ok`; if it may have nothing to do, add `; ok`",
        ),
        "Date.read" => (
            format!("{arguments} is not a day of the calendar"),
            "a date is written as in \"2024-03-01\"",
        ),
        "Date.add" => (
            format!("this date is outside the calendar: {}", arguments.replace(", ", " + ")),
            "dates run from the year 0000 to 9999",
        ),
        "String.substring" => (
            format!("a position or a length is negative in `substring({arguments})`"),
            "`max(0, n)` keeps a number from being negative",
        ),
        _ if term.ends_with(NO_MATCH) => (
            "nothing matches, so there is no least or greatest value".into(),
            "say what it is then, as in `max(x for [Order(_, x)] else 0)`",
        ),
        _ => return None,
    };
    let diagnostic = match *span {
        Some(span) => Diagnostic::error(span, message),
        None => Diagnostic::without_span(message),
    };
    Some(diagnostic.with_hint(hint))
}

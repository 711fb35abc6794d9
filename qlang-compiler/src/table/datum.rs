//! Value → cell.

use std::fmt;

use rewrite_core::TermRef;

use super::ColumnKind;
use crate::checked::{SortId, Vocabulary};

/// A value as a table holds it. It prints as a cell that reads back as the same value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Datum<'a> {
    /// A truth value.
    Bool(bool),
    /// An integer or a decimal, or the number of a nominal value.
    Number(TermRef<'a>),
    /// A string, or the text of a nominal value.
    Text(&'a str),
    /// A constant, or any other value as the language writes it.
    Term(TermRef<'a>),
    /// A day, as `2024-03-01`.
    Date(&'a str),
    /// The `null` of an optional column. It prints as an empty cell.
    Null,
}

impl<'a> Datum<'a> {
    /// The value is not `null`.
    pub(crate) fn new(value: TermRef<'a>, column: SortId, vocabulary: &Vocabulary) -> Self {
        let literal = |value: TermRef<'a>| {
            let text = value.as_str().map(Self::Text);
            text.or(value.as_bool().map(Self::Bool)).unwrap_or(Self::Number(value))
        };
        match ColumnKind::of(column, vocabulary) {
            ColumnKind::Term => Self::Term(value),
            ColumnKind::Nominal => value.args().next().map_or(Self::Term(value), literal),
            ColumnKind::Date => {
                value.args().next().and_then(TermRef::as_str).map_or(Self::Term(value), Self::Date)
            }
            _ => literal(value),
        }
    }
}

impl fmt::Display for Datum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Text(text) | Self::Date(text) => f.write_str(text),
            Self::Null => Ok(()),
            Self::Number(term) | Self::Term(term) => term.fmt(f),
        }
    }
}

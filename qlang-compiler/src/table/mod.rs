//! Facts as the rows of tables. Files are the caller's business; this says what a cell means.

mod amount;
mod datum;
mod loader;
mod number;

pub use self::amount::{Amount, MarkClue};
pub use self::datum::Datum;
pub use self::loader::{BadCell, Loader};
pub use self::number::{DecimalMark, Number, NumberError};
use crate::checked::{OperatorId, Role, SortId, TermKind, Vocabulary};

/// One cell of a row that is to become a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field<'a> {
    /// No value, as SQL's `NULL`.
    Null,
    /// Text from a form that has no other way than `""` to leave a cell empty.
    Plain(&'a str),
    /// Text from a form that tells `""` from no value.
    Text(&'a str),
    /// A number as programs write it: no grouping, a decimal point, and perhaps an exponent.
    Number(&'a str),
}

/// A column of a fact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Column {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The name of its sort.
    pub sort: String,
    /// How its cells are read.
    pub kind: ColumnKind,
    /// Whether it declares a value for empty cells.
    pub has_default: bool,
    /// Whether that value is `""`.
    pub defaults_to_empty: bool,
}

/// How the cells of a column are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// `true`, `yes` or `1`, and their opposites.
    Bool,
    /// A whole number from 0 up.
    Nat,
    /// A whole number.
    Int,
    /// An exact number.
    Decimal,
    /// Any text, as it is.
    String,
    /// A number, a constant or other text, each a value of its own.
    Nominal,
    /// A constant in any letter case, or a value as the language writes it.
    Term,
}

impl ColumnKind {
    fn of(sort: SortId, vocabulary: &Vocabulary) -> Self {
        match sort {
            SortId::BOOL => Self::Bool,
            SortId::NAT => Self::Nat,
            SortId::INT => Self::Int,
            SortId::STRING => Self::String,
            _ if vocabulary[sort].nominal => Self::Nominal,
            _ if vocabulary.is_built_in(sort) => Self::Decimal,
            _ => Self::Term,
        }
    }
}

pub(crate) fn is_fact(vocabulary: &Vocabulary, id: OperatorId) -> bool {
    let operator = &vocabulary[id];
    operator.role == Role::Constructor && vocabulary.is_below(operator.range, SortId::FACT)
}

pub(crate) fn fact_named(vocabulary: &Vocabulary, name: &str) -> Option<OperatorId> {
    vocabulary.operator_named(name).filter(|&id| is_fact(vocabulary, id))
}

pub(crate) fn columns(vocabulary: &Vocabulary, fact: OperatorId) -> Vec<Column> {
    let operator = &vocabulary[fact];
    let column = |(index, &sort): (usize, &SortId)| Column {
        name: operator.column_names[index].clone(),
        sort: vocabulary[sort].name.clone(),
        kind: ColumnKind::of(sort, vocabulary),
        has_default: vocabulary.defaults.contains_key(&(fact, index)),
        defaults_to_empty: (vocabulary.defaults.get(&(fact, index)))
            .is_some_and(|value| matches!(&value.kind, TermKind::Text(text) if text.is_empty())),
    };
    operator.domain.iter().enumerate().map(column).collect()
}

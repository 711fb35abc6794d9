//! Facts as the rows of tables. Files are the caller's business; this says what a cell means.

mod amount;
mod date;
mod datum;
mod loader;
mod months;
mod number;
mod products;

pub use self::amount::{Amount, MarkClue};
pub use self::date::{DateError, DateOrder, WrittenDate};
pub use self::datum::Datum;
pub use self::loader::{BadCell, Loader};
pub use self::number::{DecimalMark, Number, NumberError};
pub(crate) use self::products::products;
pub use self::products::{Lineage, MatchedColumn, Product};
use crate::checked::{OperatorId, Role, SortId, TermKind, Vocabulary};

/// One cell of a row that is to become a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field<'a> {
    /// No value, as SQL's `NULL`.
    Null,
    /// No cell, since the table lacks the column.
    Absent,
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
    /// Whether its sort has `null` too, as `Nat?` does.
    pub is_optional: bool,
    /// Whether it declares a value other than `null` for empty cells.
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
    /// A day, as a [`WrittenDate`].
    Date,
}

/// Whether a cell is `N/A` or a like way to write that a value is missing.
pub fn means_missing(text: &str) -> bool {
    const OTHERS: [&str; 11] =
        ["na", "n.a.", "nan", "nil", "none", "\\n", "-", "--", "–", "—", "?"];
    surely_means_missing(text) || OTHERS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

fn surely_means_missing(text: &str) -> bool {
    ["n/a", "#n/a", "null"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

impl Column {
    /// Whether a table may lack it.
    pub fn may_be_absent(&self) -> bool {
        self.has_default || self.is_optional
    }

    /// Whether a [plain](Field::Plain) cell with this word is `null`, unless a constant has that
    /// name. A nominal value may well be called `NA` or `none`, so there only the plainest count.
    pub fn takes_as_null(&self, word: &str) -> bool {
        match self.kind {
            _ if !self.is_optional => false,
            ColumnKind::String => false,
            ColumnKind::Nominal => surely_means_missing(word),
            _ => means_missing(word),
        }
    }
}

impl ColumnKind {
    fn of(sort: SortId, vocabulary: &Vocabulary) -> Self {
        let sort = vocabulary.required(sort);
        match sort {
            SortId::BOOL => Self::Bool,
            SortId::NAT => Self::Nat,
            SortId::INT => Self::Int,
            SortId::STRING => Self::String,
            _ if vocabulary[sort].nominal => Self::Nominal,
            _ if vocabulary.decimals.is_some_and(|it| it.sort == sort) => Self::Decimal,
            _ if vocabulary.dates().is_some_and(|(date, _)| date == sort) => Self::Date,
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
    let column = |(index, &sort): (usize, &SortId)| {
        let null = vocabulary.null(sort);
        let default = vocabulary.defaults.get(&(fact, index)).map(|value| &value.kind);
        let is_null =
            |value: &TermKind| matches!(value, TermKind::Apply(id, _) if Some(*id) == null);
        Column {
            name: operator.column_names[index].clone(),
            sort: vocabulary[sort].name.clone(),
            kind: ColumnKind::of(sort, vocabulary),
            is_optional: null.is_some(),
            has_default: default.is_some_and(|value| !is_null(value)),
            defaults_to_empty: matches!(default, Some(TermKind::Text(text)) if text.is_empty()),
        }
    };
    operator.domain.iter().enumerate().map(column).collect()
}

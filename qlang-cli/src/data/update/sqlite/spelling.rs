//! The ways in which a table can spell one value, and which of them suit a column.

use qlang_compiler::{Amount, ColumnKind, DateOrder, MarkClue, WrittenDate};
use rusqlite::types::Value;

use super::table::{Column, Result, Table};

/// A stored cell, or None for text in a `String` column, which has no other spelling.
pub type Spelling = Option<Value>;

/// How one column of a fact is written in its table.
pub struct Style<'a> {
    table: &'a Table<'a>,
    /// Its position in the fact.
    at: usize,
    column: &'a Column,
    /// A stored cell that shows its currency, or how it writes dates.
    sample: Option<String>,
}

impl<'a> Style<'a> {
    /// None if the table lacks the column, or computes it.
    pub fn new(table: &'a Table<'a>, at: usize) -> Result<Option<Self>> {
        let Some(column) = table.writable(at) else { return Ok(None) };
        let sample = match table.declared[at].kind {
            ColumnKind::Date => usual_date(table.samples(column)?, table.date_order(at)),
            ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal => {
                table.samples(column)?.into_iter().find(|it| currency(it).is_some())
            }
            _ => None,
        };
        Ok(Some(Self { table, at, column, sample }))
    }

    /// The spelling for a value that is no copy, unless that is the value as it is.
    pub fn of_new(&self, value: &Value) -> Spelling {
        let (Value::Text(text), declared) = (value, &self.table.declared[self.at]) else {
            return None;
        };
        if declared.kind == ColumnKind::Date {
            let sample = WrittenDate::new(self.sample.as_ref()?)?;
            let spelt = sample.respell(text, self.table.date_order(self.at))?;
            let is_number = !self.column.sql_type.contains("TEXT");
            let number = spelt.parse().ok().filter(|_| is_number).map(Value::Integer);
            return number.or(Some(Value::Text(spelt)));
        }
        let is_out_of_place = text.is_empty() && self.column.is_for_other_than_text;
        let may_be_null = declared.defaults_to_empty && !declared.is_optional;
        (is_out_of_place && may_be_null && self.column.takes_null).then_some(Value::Null)
    }

    /// The spelling for a copy of a cell with this `key` from a column of the `source`. It is that
    /// of the original, as far as it reads the same here and is not out of place.
    pub fn of_copy(&self, original: &Spelling, key: &str, source: (&Table, usize)) -> Spelling {
        let ((table, at), kind) = (source, self.table.declared[self.at].kind);
        let is_alike = table.declared[at].kind == kind
            && table.writable(at).is_some_and(|it| it.sql_type == self.column.sql_type);
        let suits = match original.as_ref()? {
            Value::Null => {
                self.column.takes_null && self.table.null_keys[self.at].as_deref() == Some(key)
            }
            _ if (table.name, at) == (self.table.name, self.at) => true,
            Value::Text(text) => is_alike && self.suits(text.trim(), &table.declared[at]),
            _ => is_alike && (kind != ColumnKind::Date || self.sample.is_none()),
        };
        let value = original.clone().filter(|_| suits);
        value.or_else(|| self.of_unsuited(original.as_ref()?, table.date_order(at)))
    }

    /// Whether a text from another column of the same kind means the same in this one.
    fn suits(&self, text: &str, source: &qlang_compiler::Column) -> bool {
        if text.is_empty() || source.takes_as_null(text) {
            return false;
        }
        match source.kind {
            ColumnKind::Date => {
                let is_clear = |date: WrittenDate| {
                    date.shown_order().is_none()
                        && !date.has_short_year()
                        && date.read(None).is_ok()
                };
                self.sample.is_none() && WrittenDate::new(text).is_some_and(is_clear)
            }
            ColumnKind::Nat | ColumnKind::Int | ColumnKind::Decimal => {
                let own = self.sample.as_deref().and_then(currency);
                !matches!(Amount::new(text).mark_clue(), Some(MarkClue::Either(_)))
                    && currency(text).zip(own).is_none_or(|(theirs, own)| theirs == own)
            }
            _ => true,
        }
    }

    /// A date from a column that spells dates otherwise is spelt as a new one.
    fn of_unsuited(&self, original: &Value, order: Option<DateOrder>) -> Spelling {
        let text = match original {
            _ if self.table.declared[self.at].kind != ColumnKind::Date => return None,
            Value::Text(text) => text.trim().into(),
            Value::Integer(digits) => digits.to_string(),
            _ => return None,
        };
        self.of_new(&Value::Text(WrittenDate::new(&text)?.read(order).ok()?))
    }
}

fn currency(text: &str) -> Option<&str> {
    Amount::new(text.trim()).currency()
}

/// The cell whose spelling accounts for most of the others. `12/25/2024` alone would not show
/// whether a 5 is written `05`.
fn usual_date(cells: Vec<String>, order: Option<DateOrder>) -> Option<String> {
    let read = |text: &'_ String| WrittenDate::new(text)?.read(order).ok();
    let days: Vec<_> = cells.iter().filter_map(|text| Some((text, read(text)?))).collect();
    let score = |sample: &String| {
        let date = WrittenDate::new(sample)?;
        Some(
            days.iter()
                .filter(|(text, day)| date.respell(day, order).as_ref() == Some(text))
                .count(),
        )
    };
    days.iter().rev().map(|&(text, _)| text).max_by_key(|text| score(text)).cloned()
}

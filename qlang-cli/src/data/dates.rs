//! Settling day against month in a date such as `01/02/2024`, from the other dates of its column.

use qlang_compiler::{DateError, DateOrder, WrittenDate};

use super::row::excerpt;

pub const HINT: &str = "give `--date-order dmy` or `--date-order mdy`";

pub const SHORT_YEAR_HINT: &str = "a year of two digits is taken to be from 1969 to 2068, and to \
                                   come last unless you give `--date-order ymd`";

/// What the dates of one column have told so far.
#[derive(Clone, Default)]
pub struct Dates {
    /// The order that was given, or else the first that a date has shown.
    pub order: Option<DateOrder>,
    /// The first date whose year has two digits.
    short: Option<String>,
}

impl Dates {
    pub fn new(given: Option<DateOrder>) -> Self {
        Self { order: given, short: None }
    }

    /// Takes note of a cell, and reads it as far as is known. None if it has not the form of a date.
    pub fn see(&mut self, text: &str) -> Option<Result<String, DateError>> {
        let date = WrittenDate::new(text)?;
        self.order = self.order.or_else(|| date.shown_order());
        if date.has_short_year() {
            self.short.get_or_insert_with(|| text.into());
        }
        Some(date.read(self.order))
    }

    /// The words for a warning that a century was guessed.
    pub fn doubt(&self) -> Option<String> {
        let text = self.short.as_ref()?;
        let day = WrittenDate::new(text)?.read(self.order).ok()?;
        Some(format!("{} is read as {day}", excerpt(text)))
    }
}

//! Whether the cells of a column are dates.

use qlang_compiler::{DateError, DateOrder};

use super::choice::{Choice, Sort};
use crate::data::dates::{self, Dates};
use crate::data::row::excerpt;

/// What the cells of a column have been, if taken for dates.
#[derive(Clone, Default)]
pub struct Days {
    dates: Dates,
    count: usize,
    /// Whether some cell has not the form of a date. Nothing more is looked at then.
    has_other: bool,
    has_time: bool,
    has_ambiguous: bool,
    /// Whether some cell is more than eight digits, as `2024-03-01` is and `20240301` is not.
    has_separator: bool,
    /// Whether some cell could as well be a version, as `1.2.10` could.
    has_version: bool,
    /// The first that is no day of the calendar, or has its day where others have their month.
    impossible: Option<String>,
}

impl Days {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { dates: Dates::new(order), ..Self::default() }
    }

    /// Takes note of a cell that is no gap.
    pub fn see(&mut self, text: &str) {
        if self.has_other {
            return;
        }
        match self.dates.see(text) {
            None => self.has_other = true,
            Some(Err(DateError::HasTime)) => self.has_time = true,
            Some(Err(DateError::Ambiguous)) => self.has_ambiguous = true,
            Some(Err(_)) => _ = self.impossible.get_or_insert_with(|| excerpt(text)),
            Some(Ok(_)) => {}
        }
        self.count += 1;
        self.has_separator |= !text.bytes().all(|byte| byte.is_ascii_digit());
        self.has_version |= text.len() < "01.02.10".len() && text.contains('.');
    }

    /// None if the cells are not meant as dates. `is_named` says that the heading speaks of a date.
    pub fn choose(&self, is_named: bool) -> Option<Choice> {
        let is_clear = self.has_separator && !self.has_version;
        if self.count == 0 || self.has_other || !(is_clear || is_named) {
            return None;
        }
        if let Some(cell) = &self.impossible {
            let note = format!("Not dates: {cell} is no day, if read as the others are.");
            return self.has_separator.then(|| Choice::text(note));
        }
        if self.has_time {
            return Some(Choice::text("A `Date` would lose the times of day.".into()));
        }
        if self.has_ambiguous && self.dates.order.is_none() {
            let message = "no date tells day from month, so the cells stay text";
            return Some(
                Choice::text("For dates, give --date-order.".into()).warning(message, dates::HINT),
            );
        }
        let choice = Choice::of(Sort::Date);
        Some(match self.dates.doubt() {
            Some(doubt) => choice.warning(&doubt, dates::SHORT_YEAR_HINT),
            None if self.has_separator => choice,
            None => choice.warning(
                "numbers of eight digits are read as dates",
                "if they are none, declare the column as `Nat`",
            ),
        })
    }
}

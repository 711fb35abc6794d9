//! The cells of a column → a sort that holds them all, and loses nothing of any.

use qlang_compiler::{Amount, DateOrder, DecimalMark, Number, NumberError, means_missing};

use super::choice::{Choice, Sort};
use super::days::Days;
use super::written::{AS_TEXT, Written};
use crate::data::marks::Marks;
use crate::data::row::{Kind, excerpt};
use crate::data::topics;

/// What the cells of a column have been so far.
#[derive(Clone, Default)]
pub struct Cells {
    /// Whether some cell is missing in a column of any sort: it is `NULL`, or plainly empty.
    has_gap: bool,
    /// Whether some cell is `""` on purpose, which only a `String` tells from a gap.
    has_empty_text: bool,
    /// The first word such as `N/A`, which is a gap unless the column is text.
    gap_word: Option<String>,
    truths: usize,
    numbers: usize,
    words: usize,
    first_word: Option<String>,
    /// Whether some cell is a number by its type, as in JSON, SQLite or a workbook.
    has_typed_number: bool,
    /// Whether some cell looks like a number but is text by its type, as `"12"` is in JSON.
    has_typed_text: bool,
    /// Whether some cell is text by its type, whatever it looks like.
    has_text: bool,
    /// The narrowest sort that holds the numbers, leaving aside ambiguous ones such as `1,200`.
    least: Sort,
    written: Written,
    days: Days,
}

const AS_NUMBERS: &str = "if they are numbers, declare the column as `Decimal`";

impl Cells {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { days: Days::new(order), ..Self::default() }
    }

    /// Takes note of a cell. `in_sheet` says that it is from a workbook, where a cell that looks
    /// like a number but has the kind of text was made text on purpose.
    pub fn see(
        &mut self,
        kind: Kind,
        text: &str,
        in_sheet: bool,
        mark: DecimalMark,
        number: &mut Number,
    ) {
        let is_truth = || ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
        if text.is_empty() {
            self.has_empty_text |= matches!(kind, Kind::Text | Kind::QuotedEmpty);
            self.has_gap |= matches!(kind, Kind::Null | Kind::Plain);
            return;
        }
        if means_missing(text) {
            self.gap_word.get_or_insert_with(|| excerpt(text));
            return;
        }
        self.days.see(text);
        self.has_text |= kind == Kind::Text;
        if kind == Kind::Plain && is_truth() {
            self.truths += 1;
        } else if kind == Kind::Number && number.read_scientific(text).is_ok() {
            self.has_typed_number = true;
            self.count(text.contains('.') || !number.fraction().is_empty(), number);
        } else if let amount = Amount::new(text)
            && !is_code(amount.digits)
            && matches!(amount.read(number, mark, false), Ok(()) | Err(NumberError::Ambiguous))
        {
            self.has_typed_text |= kind == Kind::Text || (in_sheet && amount.digits == text);
            let has_fraction = self.written.see(text, amount, mark, number);
            self.count(has_fraction, number);
            if amount.is_negated {
                self.least = self.least.max(Sort::Int);
            }
        } else {
            self.words += 1;
            self.first_word.get_or_insert_with(|| excerpt(text));
        }
    }

    pub fn is_blank(&self) -> bool {
        self.truths + self.numbers + self.words == 0 && self.gap_word.is_none()
    }

    fn count(&mut self, has_fraction: bool, number: &Number) {
        let whole = if number.is_negative() { Sort::Int } else { Sort::Nat };
        self.least = self.least.max(if has_fraction { Sort::Decimal } else { whole });
        self.numbers += 1;
    }

    /// The decimal marks that a load will see here: none, if the column is to be text.
    pub fn shown_marks(&self, heading: &str, mark: DecimalMark) -> Marks {
        let is_numeric = self.choose(heading, mark, Marks::default()).sort < Sort::Bool;
        if is_numeric { self.written.evidence.shown } else { Marks::default() }
    }

    /// `table` has the marks that the table's columns of numbers show.
    pub fn choose(&self, heading: &str, mark: DecimalMark, table: Marks) -> Choice {
        let choice = self.choose_for_filled(heading, mark, table);
        if choice.sort == Sort::String {
            return Choice { is_optional: self.has_gap, ..choice };
        }
        let is_optional = self.has_gap || self.has_empty_text || self.gap_word.is_some();
        let choice = Choice { is_optional, ..choice };
        match &self.gap_word {
            Some(word) => choice.warning(&format!("{word} is read as `null`"), AS_TEXT),
            None => choice,
        }
    }

    fn choose_for_filled(&self, heading: &str, mark: DecimalMark, table: Marks) -> Choice {
        let Self { truths, numbers, words, .. } = *self;
        if let Some(choice) = self.days.choose(topics::is_date(heading)) {
            return choice;
        }
        if numbers == 0 && truths > 0 && self.has_text {
            let message = "some cells are no truth values, so all are read as text";
            return Choice::of(Sort::String).warning(message, "for `Bool`, correct those cells");
        }
        if numbers == 0 {
            return Choice::of(if truths > 0 && words == 0 { Sort::Bool } else { Sort::String });
        }
        if words + truths > 0 || self.has_typed_text {
            let choice = match &self.first_word {
                Some(word) if numbers >= words => {
                    Choice::text(format!("{word} is not read as a number."))
                }
                None if truths == 0 => Choice::text("The file has these numbers as text.".into()),
                _ => Choice::of(Sort::String),
            };
            let (message, hint) = (
                "some cells are no numbers, so all are read as text",
                "for numbers, correct those cells",
            );
            return if self.has_typed_number { choice.warning(message, hint) } else { choice };
        }
        match self.written.objection(heading) {
            Some(reason) => Choice::text(format!("Not numbers: {reason}."))
                .warning(&format!("{reason}, so the cells stay text"), AS_NUMBERS),
            None => self.written.choose(heading, self.least, mark, table),
        }
    }
}

/// A postcode such as `01234`, an article such as `12E3` or an ordinal such as `1.` is text, though
/// it could be read as a number. A program would write `1.2e4` or `12e+3`.
fn is_code(digits: &str) -> bool {
    let unsigned = digits.trim_start_matches(['-', '−', '+']);
    matches!(unsigned.as_bytes(), [b'0', b'0'..=b'9', ..] | [.., b'.' | b','])
        || (unsigned.contains(['e', 'E']) && !unsigned.contains(['.', ',', '+', '-']))
}

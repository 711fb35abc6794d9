//! The cells of a column → a sort that holds them all, and loses nothing of any.

use std::collections::HashMap;

use qlang_compiler::{Amount, DecimalMark, MarkClue, Number, NumberError};

use crate::data::marks::{self, Evidence, Marks};
use crate::data::row::{Kind, excerpt};

/// Each sort of numbers holds those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    #[default]
    Nat,
    Int,
    Decimal,
    Bool,
    String,
}

/// What the cells of a column have been so far.
#[derive(Clone, Default)]
pub struct Cells {
    pub has_null: bool,
    has_empty: bool,
    truths: usize,
    numbers: usize,
    words: usize,
    first_word: Option<String>,
    /// Whether the form itself says of some cell that it is a number.
    has_typed_number: bool,
    /// Whether it says of some cell that looks like a number that it is text.
    has_typed_text: bool,
    /// The least sort for the numbers that have one reading.
    least: Sort,
    written: Written,
}

/// How the numbers that came as text are written.
#[derive(Clone, Default)]
struct Written {
    evidence: Evidence,
    /// The first that could as well be a telephone number or an address.
    doubtful: Option<String>,
    /// Whether one is clearly a quantity: it has a fraction, a unit or a minus sign.
    has_quantity: bool,
    unit: Option<String>,
    has_other_unit: bool,
    has_no_unit: bool,
    has_brackets: bool,
    /// For numbers such as `1.10`, how many characters each value was first written with.
    lengths: HashMap<Box<str>, usize>,
    /// The first of them that is another one with more or fewer zeros.
    twin: Option<String>,
    /// The first of them that ends in a zero which a version would need.
    padded: Option<String>,
    /// The fewest and the most digits that they have after the point.
    places: Option<(usize, usize)>,
}

/// The sort for a column, and what its reader should know.
pub struct Choice {
    pub sort: Sort,
    /// A comment for the declaration.
    pub note: Option<String>,
    /// Warnings, each with its hint.
    pub warnings: Vec<(String, &'static str)>,
}

const AS_NUMBERS: &str = "if they are numbers, declare the column as `Decimal`";
const AS_TEXT: &str = "to keep the cells as they are written, declare the column as `String`";

impl Cells {
    /// In a sheet, plain text has been typed as text, since a number would have its own kind.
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
            self.has_null |= kind == Kind::Null;
            self.has_empty |= kind != Kind::Null;
        } else if kind == Kind::Plain && is_truth() {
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
        self.truths + self.numbers + self.words == 0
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
        let mut choice = self.choose_for_filled(heading, mark, table);
        if choice.sort != Sort::String && (self.has_empty || self.has_null) {
            // No value is made up for an empty cell.
            let zero = if choice.sort == Sort::Bool { "false" } else { "0" };
            let note = format!("Some cells are empty. With a default: {:?} = {zero}", choice.sort);
            let hint = "declare a default for them, as the comment in the model shows";
            choice =
                Choice::text(note).warning("some cells are empty, so all are read as text", hint);
        } else if self.has_null && self.has_empty {
            let hint = "to tell them apart, declare another default";
            choice = choice.warning("a missing value and empty text are both read as \"\"", hint);
        }
        choice
    }

    fn choose_for_filled(&self, heading: &str, mark: DecimalMark, table: Marks) -> Choice {
        let Self { truths, numbers, words, .. } = *self;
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
            None => self.written.choose(self.least, mark, table),
        }
    }
}

impl Written {
    /// Returns whether the amount has a fraction in every reading.
    fn see(&mut self, text: &str, amount: Amount, mark: DecimalMark, number: &Number) -> bool {
        let digits = amount.digits;
        let (is_open, decimal) = match (mark, amount.mark_clue()) {
            (DecimalMark::Given(given), _) => (false, given),
            (DecimalMark::Likely(likely), Some(MarkClue::Shows(shown))) => {
                (self.evidence.see(amount, likely), shown)
            }
            (DecimalMark::Likely(likely), _) => (self.evidence.see(amount, likely), likely),
            _ => (false, '.'),
        };
        let has_fraction = amount.is_percentage()
            || (!is_open && (digits.contains(decimal) || !number.fraction().is_empty()));
        // Ledgers write `45.00-`, but `45-` may be the start of a range.
        let is_open_ended = text.strip_suffix('-') == Some(digits);
        self.has_quantity |=
            has_fraction || (digits != text && !is_open_ended) || text.starts_with(['-', '−']);
        let most_points = if mark == DecimalMark::Given(',') { 2 } else { 1 };
        if is_open_ended
            || digits.starts_with('+')
            || digits.contains(' ')
            || digits.matches('.').count() > most_points
        {
            self.doubtful.get_or_insert_with(|| excerpt(text));
        }
        self.has_brackets |= text.contains('(');
        match amount.unit {
            Some(unit) => {
                self.has_other_unit |= self.unit.get_or_insert_with(|| unit.into()) != unit
            }
            None => self.has_no_unit |= digits != "0",
        }
        if has_fraction && digits == text {
            self.see_zeros(text);
        }
        has_fraction
    }

    /// As versions, `1.1` and `1.10` differ.
    fn see_zeros(&mut self, text: &str) {
        const MOST_REMEMBERED: usize = 10_000;
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let Some((whole, fraction)) = text.split_once('.') else { return };
        if !is_digits(whole) || !is_digits(fraction) {
            return;
        }
        let (fewest, most) = self.places.unwrap_or((usize::MAX, 0));
        self.places = Some((fewest.min(fraction.len()), most.max(fraction.len())));
        let value = text.trim_end_matches('0');
        if value.ends_with('.') {
            return;
        }
        if value != text {
            self.padded.get_or_insert_with(|| excerpt(text));
        }
        match self.lengths.get(value) {
            Some(&length) if length != text.len() && self.twin.is_none() => {
                let other = excerpt(&format!("{value:0<length$}"));
                self.twin = Some(format!("{other} and {} would be one number", excerpt(text)));
            }
            None if self.lengths.len() < MOST_REMEMBERED => {
                self.lengths.insert(value.into(), text.len());
            }
            _ => {}
        }
    }

    /// Why reading the cells as numbers might lose something.
    fn objection(&self, heading: &str) -> Option<String> {
        let is_version = heading.to_lowercase().contains("version")
            && !heading.to_lowercase().contains("conversion");
        if let Some(cell) = self.doubtful.as_ref().filter(|_| !self.has_quantity) {
            Some(format!("{cell} may be a code"))
        } else if self.has_other_unit || (self.has_no_unit && self.unit.as_deref() == Some("%")) {
            Some("the units differ".into())
        } else if self.evidence.shown.has_both() {
            Some("the decimal marks differ".into())
        } else if let Some(cell) = self.padded.as_ref().filter(|_| is_version) {
            Some(format!("the version {cell} would lose its zero"))
        } else {
            self.twin.clone()
        }
    }

    fn choose(&self, least: Sort, mark: DecimalMark, table: Marks) -> Choice {
        let mut choice = Choice::of(least);
        if let DecimalMark::Likely(likely) = mark
            && let Evidence { open, .. } = self.evidence
            && !open.is_empty()
        {
            let settled = self.evidence.settled(table);
            let Some(mark) = settled.or(open.only().filter(|&only| only == likely)) else {
                let message =
                    "a mark may group thousands or start a fraction, so the cells stay text";
                return Choice::text("For numbers, give --decimal-mark.".into())
                    .warning(message, marks::HINT);
            };
            choice.sort = if open.contains(mark) { Sort::Decimal } else { least };
            choice.warnings.extend(self.evidence.doubt(table, likely).map(|it| (it, marks::HINT)));
        }
        choice = match self.unit.as_deref() {
            Some("%") => choice.warning("percentages are read as fractions: 12% is 0.12", AS_TEXT),
            Some(unit) => Choice { note: Some(format!("In {unit}.")), ..choice }
                .warning(&format!("amounts are read as numbers, without their {unit}"), AS_TEXT),
            None => choice,
        };
        if self.has_brackets {
            choice = choice.warning("amounts in brackets are read as negative", AS_TEXT);
        }
        match (&self.padded, self.places) {
            (Some(cell), Some((fewest, most))) if fewest < most => choice
                .warning(&format!("{cell} is read as a number, without its last zero"), AS_TEXT),
            _ => choice,
        }
    }
}

impl Choice {
    fn of(sort: Sort) -> Self {
        Self { sort, note: None, warnings: Vec::new() }
    }

    fn text(note: String) -> Self {
        Self { note: Some(note), ..Self::of(Sort::String) }
    }

    fn warning(mut self, message: &str, hint: &'static str) -> Self {
        self.warnings.push((message.into(), hint));
        self
    }
}

/// A postcode such as `01234`, an article such as `12E3` or an ordinal such as `1.` is text, though
/// it could be read as a number. A program would write `1.2e4` or `12e+3`.
fn is_code(digits: &str) -> bool {
    let unsigned = digits.trim_start_matches(['-', '−', '+']);
    matches!(unsigned.as_bytes(), [b'0', b'0'..=b'9', ..] | [.., b'.' | b','])
        || (unsigned.contains(['e', 'E']) && !unsigned.contains(['.', ',', '+', '-']))
}

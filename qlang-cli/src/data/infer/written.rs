//! How the numbers of a column are written, which tells amounts from codes.

use std::collections::HashMap;

use qlang_compiler::{Amount, DecimalMark, MarkClue, Number};

use super::choice::{Choice, Sort};
use crate::data::marks::{self, Evidence, Marks};
use crate::data::row::excerpt;
use crate::data::topics;

pub const AS_TEXT: &str = "to keep the cells as they are written, declare the column as `String`";

/// How the numbers that came as text are written.
#[derive(Clone, Default)]
pub struct Written {
    pub evidence: Evidence,
    /// The first that could as well be a telephone number or an address.
    doubtful: Option<String>,
    /// Whether one is clearly a quantity: it has a fraction, a unit or a minus sign.
    has_quantity: bool,
    unit: Option<String>,
    has_other_unit: bool,
    has_no_unit: bool,
    has_brackets: bool,
    /// For each decimal such as `1.10`, by its digits without the last zeros: the length with which
    /// it was first written.
    lengths: HashMap<Box<str>, usize>,
    /// The words for the first two decimals that differ only in their last zeros, as `1.1` and
    /// `1.10` do.
    twin: Option<String>,
    /// The first decimal that ends in a zero, as `1.10` does. If it is a version, the zero matters.
    padded: Option<String>,
    /// The first with a decimal comma in a file that would have points. It may be a list: `1,2`.
    listed: Option<String>,
    /// Whether one has a sign, a unit or groups of thousands, as no version or list would.
    has_dress: bool,
    /// The fewest and the most digits that a decimal has had after its point.
    places: Option<(usize, usize)>,
}

impl Written {
    /// Takes note of a number. Returns whether it surely has a fraction, which `1,200` does not.
    pub fn see(&mut self, text: &str, amount: Amount, mark: DecimalMark, number: &Number) -> bool {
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
        // Accountants write `45.00-` for a negative amount, but `45-` may be the start of a range.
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
        self.has_dress |= digits != text
            || text.starts_with(['-', '−', '+'])
            || digits.matches(['.', ',', ' ', '\'']).count() > 1;
        if mark == DecimalMark::Likely('.') && decimal == ',' && digits.contains(',') {
            self.listed.get_or_insert_with(|| excerpt(text));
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

    /// Looks for signs that the decimals are version numbers, among which `1.1` and `1.10` differ.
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
    pub fn objection(&self, heading: &str) -> Option<String> {
        let is_version = topics::is_version(heading);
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

    pub fn choose(&self, heading: &str, least: Sort, mark: DecimalMark, table: Marks) -> Choice {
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
        let is_amount = self.has_dress || topics::is_amount(heading);
        if let Some(cell) = self.listed.as_ref().filter(|_| !is_amount) {
            choice = choice
                .warning(&format!("{cell} is read as one number, with a decimal comma"), AS_TEXT);
        }
        match (&self.padded, self.places) {
            (Some(cell), Some((fewest, most))) if fewest < most || !is_amount => choice
                .warning(&format!("{cell} is read as a number, without its last zero"), AS_TEXT),
            _ => choice,
        }
    }
}

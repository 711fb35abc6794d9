//! Numbers as statements and spreadsheets dress them: `$1,200.50`, `(45.00)`, `12 %`.

use super::number::{DecimalMark, Number, NumberError, may_group};

/// A cell, split into the digits of a number and what stands around them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amount<'t> {
    /// What [`Number::read`] is to read. It is the whole cell if that is a
    /// plain number, or no number at all.
    pub digits: &'t str,
    /// Whether brackets or a minus sign outside `digits` make it negative.
    pub is_negated: bool,
    /// A currency, or `%`.
    pub unit: Option<&'t str>,
}

/// What one number tells about the decimal mark of its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkClue {
    /// It can only be this one: the point in `2.5` and in `1,234,567`.
    Shows(char),
    /// The number has this mark, which may as well group thousands: the comma in `1,234`.
    Either(char),
}

/// These count as a currency only with a space between them and the digits.
const CURRENCY_WORDS: [&str; 18] = [
    "AUD", "CAD", "CHF", "CNY", "CZK", "DKK", "EUR", "GBP", "JPY", "NOK", "PLN", "SEK", "USD",
    "Ft", "Kč", "kr", "kr.", "zł",
];

impl<'t> Amount<'t> {
    /// Takes off at most one sign or pair of brackets, and one unit, in either order.
    pub fn new(text: &'t str) -> Self {
        let plain = Self { digits: text, is_negated: false, unit: None };
        if text.is_empty() || is_bare(text.strip_prefix(['-', '−', '+']).unwrap_or(text)) {
            return plain;
        }
        let (mut amount, mut has_sign) = (plain, false);
        loop {
            if let Some((is_negated, rest)) = without_sign(amount.digits).filter(|_| !has_sign) {
                (amount.is_negated, amount.digits, has_sign) = (is_negated, rest.trim(), true);
            } else if let (None, Some((unit, rest))) = (amount.unit, without_unit(amount.digits)) {
                (amount.unit, amount.digits) = (Some(unit), rest.trim());
            } else {
                let is_number = is_bare(amount.digits) && !amount.digits.contains(['e', 'E']);
                return if is_number { amount } else { plain };
            }
        }
    }

    /// Puts its value in `number`, as [`Number::read`] does. `(5)` is -5, and `5%` is 0.05.
    pub fn read(
        &self,
        number: &mut Number,
        mark: DecimalMark,
        must_be_whole: bool,
    ) -> Result<(), NumberError> {
        match self.is_percentage() {
            true => number.read_scaled(self.digits, -2, mark, must_be_whole)?,
            false => number.read(self.digits, mark, must_be_whole)?,
        }
        if self.is_negated {
            number.negate();
        }
        Ok(())
    }

    /// Whether it stands for a hundredth of its digits.
    pub fn is_percentage(&self) -> bool {
        self.unit == Some("%")
    }

    /// Its unit, unless that is `%`.
    pub fn currency(&self) -> Option<&'t str> {
        self.unit.filter(|_| !self.is_percentage())
    }

    /// What its point or comma tells, if it has one.
    pub fn mark_clue(&self) -> Option<MarkClue> {
        let (mut before, mut last) = (0, None);
        for (at, byte) in self.digits.bytes().enumerate() {
            match byte {
                b'.' | b',' => before = last.replace((at, byte)).map_or(0, |(_, mark)| mark),
                b'e' | b'E' => return None,
                _ => {}
            }
        }
        let (at, found) = last?;
        let unsigned = self.digits.strip_prefix(['-', '−', '+']).unwrap_or(self.digits);
        Some(if before == found {
            MarkClue::Shows(if found == b'.' { ',' } else { '.' })
        } else if may_group(unsigned, at - (self.digits.len() - unsigned.len())) {
            MarkClue::Either(found.into())
        } else {
            MarkClue::Shows(found.into())
        })
    }
}

fn is_bare(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',')
        && text.ends_with(|c: char| c.is_ascii_digit())
}

/// Whether the sign is negative, and the rest.
fn without_sign(text: &str) -> Option<(bool, &str)> {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negated = bracketed.or(text.strip_prefix(['-', '−'])).or(text.strip_suffix('-'));
    negated.map(|rest| (true, rest)).or(text.strip_prefix('+').map(|rest| (false, rest)))
}

/// The unit at either end, and the rest.
fn without_unit(text: &str) -> Option<(&str, &str)> {
    // As in `US$` and `R$`.
    let country = text.bytes().take(2).take_while(u8::is_ascii_uppercase).count();
    let country = if text[country..].starts_with('$') { country } else { 0 };
    if let Some(rest) = text[country..].strip_prefix(is_currency_sign) {
        return Some(text.split_at(text.len() - rest.len()));
    }
    if let Some(rest) = text.strip_suffix(|c| c == '%' || is_currency_sign(c)) {
        return Some((&text[rest.len()..], rest));
    }
    let first = text.split_once(char::is_whitespace);
    let last = text.rsplit_once(char::is_whitespace).map(|(rest, word)| (word, rest));
    [first, last].into_iter().flatten().find(|(word, _)| CURRENCY_WORDS.contains(word))
}

fn is_currency_sign(c: char) -> bool {
    "$¢£¥֏฿＄￡￥円元".contains(c) || ('\u{20a0}'..='\u{20c0}').contains(&c)
}

//! Numbers as people and programs write them.

use crate::limits;

/// What is known of the mark between a number's whole part and its fraction. It matters only for a
/// number such as `1,234`, whose mark might also group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// The user has said that it is this one.
    Given(char),
    /// The form of the file suggests this one.
    Likely(char),
}

/// An exact number. One value can read many cells in turn, and keeps its memory.
#[derive(Clone, Debug, Default)]
pub struct Number {
    negative: bool,
    digits: String,
    /// How many of the digits are whole.
    point: usize,
}

/// Why a text is not read as a [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberError {
    /// It is no number.
    Malformed,
    /// Its mark may be a decimal mark, or may group thousands.
    Ambiguous,
    /// It has more digits than [`limits`] allow.
    TooLong,
    /// Its exponent stands for digits that a spreadsheet has dropped.
    Abridged,
}

impl Number {
    /// Reads a number with any decimal mark and grouping. If it `must_be_whole`, then `1.000` is
    /// ambiguous whichever mark is likely.
    pub fn read(
        &mut self,
        text: &str,
        mark: DecimalMark,
        must_be_whole: bool,
    ) -> Result<(), NumberError> {
        if text.bytes().any(|byte| matches!(byte, b'e' | b'E')) {
            return self.read_abridged(&text.replace(',', "."));
        }
        self.read_scaled(text, 0, mark, must_be_whole)
    }

    pub(super) fn negate(&mut self) {
        self.negative = !self.negative;
    }

    /// Reads a number without an exponent, and multiplies it by ten to the `exponent`.
    pub(super) fn read_scaled(
        &mut self,
        text: &str,
        exponent: i32,
        mark: DecimalMark,
        must_be_whole: bool,
    ) -> Result<(), NumberError> {
        let text = self.sign(text);
        let (whole, fraction) = match decimal_mark(text, mark, must_be_whole)? {
            Some(at) => (&text[..at], &text[at + 1..]),
            None => (text, ""),
        };
        let separator = whole
            .chars()
            .find(|c| matches!(c, '.' | ',' | '\'' | '’' | ' ' | '\u{a0}' | '\u{202f}'));
        match separator {
            None => self.digits.push_str(whole),
            Some(separator) if is_grouped(whole, separator) => {
                self.digits.extend(whole.split(separator))
            }
            Some(_) => return Err(NumberError::Malformed),
        }
        self.finish(fraction, exponent)
    }

    /// Reads a number such as `-1.5e3`.
    pub fn read_scientific(&mut self, text: &str) -> Result<(), NumberError> {
        let text = self.sign(text);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        self.digits.push_str(whole);
        self.finish(fraction, exponent.parse().map_err(|_| NumberError::Malformed)?)
    }

    /// Whether it is below zero.
    pub fn is_negative(&self) -> bool {
        self.negative && self.digits.bytes().any(|digit| digit != b'0')
    }

    /// The digits after the point, without zeros at their end.
    pub fn fraction(&self) -> &str {
        self.digits[self.point..].trim_end_matches('0')
    }

    pub(super) fn whole(&self) -> &str {
        if self.point == 0 { "0" } else { &self.digits[..self.point] }
    }

    /// A spreadsheet saves a number of twelve digits or more as `1.23457E+11`, and the rest is lost.
    fn read_abridged(&mut self, text: &str) -> Result<(), NumberError> {
        self.read_scientific(text)?;
        let written = text.bytes().take_while(|byte| !b"eE".contains(byte));
        let is_cut = self.point >= 12 && written.filter(u8::is_ascii_digit).count() < self.point;
        if is_cut { Err(NumberError::Abridged) } else { Ok(()) }
    }

    fn sign<'t>(&mut self, text: &'t str) -> &'t str {
        self.digits.clear();
        self.point = 0;
        self.negative = text.starts_with(['-', '−']);
        text.strip_prefix(['-', '−', '+']).unwrap_or(text)
    }

    fn finish(&mut self, fraction: &str, exponent: i32) -> Result<(), NumberError> {
        let point = self.digits.len() as i64 + i64::from(exponent);
        self.digits.push_str(fraction);
        if self.digits.is_empty() || !self.digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NumberError::Malformed);
        }
        let places = self.digits.len() as i64 - point;
        if point > limits::DIGITS as i64 || places > limits::PLACES as i64 {
            return Err(NumberError::TooLong);
        }
        self.digits.extend((places..0).map(|_| '0'));
        (point..0).for_each(|_| self.digits.insert(0, '0'));
        self.point = point.max(0) as usize;
        Ok(())
    }
}

/// Where the decimal mark is, if there is one.
fn decimal_mark(text: &str, mark: DecimalMark, whole: bool) -> Result<Option<usize>, NumberError> {
    let Some(at) = text.bytes().rposition(|byte| matches!(byte, b'.' | b',')) else {
        return Ok(None);
    };
    let (before, found) = (&text[..at], char::from(text.as_bytes()[at]));
    match mark {
        _ if before.contains(found) => Ok(None),
        DecimalMark::Given(given) => Ok((found == given).then_some(at)),
        DecimalMark::Likely(likely) if may_group(text, at) && (whole || found != likely) => {
            Err(NumberError::Ambiguous)
        }
        DecimalMark::Likely(_) => Ok(Some(at)),
    }
}

/// Whether the last mark of a number, which is `at` this byte, might group thousands.
pub(super) fn may_group(text: &str, at: usize) -> bool {
    text.len() - at == 4 && is_first_group(&text[..at])
}

/// `1,234,567`, or as in India `12,34,567`.
fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let (first, last) = (groups.next().unwrap_or(""), groups.next_back().unwrap_or(""));
    let middle_has = |digits| groups.clone().all(|group| group.len() == digits);
    let is_indian = || separator == ',' && first.len() <= 2 && middle_has(2);
    is_first_group(first) && last.len() == 3 && (middle_has(3) || is_indian())
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && digits.bytes().all(|byte| byte.is_ascii_digit())
}

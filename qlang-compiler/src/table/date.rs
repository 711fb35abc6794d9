//! Dates as people and programs write them.

use std::ops::Range;

use jiff::civil::Date;

use super::months;

/// The order of the numbers in a date such as `01/02/03`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day. A year of four digits shows this by itself.
    YearFirst,
}

/// Why a [`WrittenDate`] is not read as a day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateError {
    /// The calendar has no such day.
    NoSuchDay,
    /// Its day and its month could be swapped.
    Ambiguous,
    /// It has a time other than midnight, which a day cannot hold.
    HasTime,
}

/// A cell that has the form of a date, such as `2024-03-01`, `1/3/24` or `1 March 2024 00:00`.
#[derive(Clone, Debug)]
pub struct WrittenDate<'t> {
    text: &'t str,
    /// The bytes of its day, month and year, in the order in which they are written.
    fields: [Range<usize>; 3],
    has_time: bool,
}

/// A year of two digits is in the hundred years from this one, as in POSIX.
const FIRST_SHORT_YEAR: i16 = 1969;

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

impl<'t> WrittenDate<'t> {
    /// None unless the text has a day, a month and a year, and after them at most a time.
    pub fn new(text: &'t str) -> Option<Self> {
        let mut at = 0;
        let mut first = next_field(text, &mut at)?;
        if is_weekday(&text[first.clone()]) {
            first = next_field(text, &mut at)?;
        } else if first.start > 0 {
            return None;
        }
        let fields = match first.len() {
            8 if first.start == 0 && is_number(&text[first.clone()]) => [0..4, 4..6, 6..8],
            _ => [first, next_field(text, &mut at)?, next_field(text, &mut at)?],
        };
        let date = Self { text, fields, has_time: has_time(&text[at..])? };
        date.has_the_fields().then_some(date)
    }

    /// The day, as `2024-03-01`. The `order` counts only where the spelling leaves it open.
    pub fn read(&self, order: Option<DateOrder>) -> Result<String, DateError> {
        let day = match self.fixed_order(order).or(order) {
            Some(order) => self.day(order),
            None => match (self.day(DateOrder::DayFirst), self.day(DateOrder::MonthFirst)) {
                (Some(one), Some(other)) if one != other && !self.has_time => {
                    return Err(DateError::Ambiguous);
                }
                (one, other) => one.or(other),
            },
        };
        let day = day.ok_or(DateError::NoSuchDay)?;
        if self.has_time { Err(DateError::HasTime) } else { Ok(day.to_string()) }
    }

    /// What it tells of the other dates in its column: `13/01/2024` has its day first.
    pub fn shown_order(&self) -> Option<DateOrder> {
        if self.fixed_order(None).is_some() {
            return None;
        }
        match (self.day(DateOrder::DayFirst), self.day(DateOrder::MonthFirst)) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Whether its century is a guess: `68` is read as 2068, and `69` as 1969.
    pub fn has_short_year(&self) -> bool {
        !(0..3).any(|at| self.is_long_year(at))
    }

    /// Another day, given as `2024-03-01`, in the spelling of this one. None if that would not
    /// read back as the same day.
    pub fn respell(&self, day: &str, order: Option<DateOrder>) -> Option<String> {
        let (date, order_of_fields): (Date, _) =
            (day.parse().ok()?, positions(self.fixed_order(order).or(order)?));
        let is_padded = self.fields.iter().all(|field| field.len() > 1);
        let width = 1 + usize::from(is_padded);
        let mut text = String::new();
        for (at, field) in self.fields.iter().enumerate() {
            let width = if self.field(at).starts_with('0') { 2 } else { width };
            text += &match order_of_fields.iter().position(|&position| position == at)? {
                0 if self.has_short_year() => format!("{:02}", date.year() % 100),
                0 => format!("{:04}", date.year()),
                1 if !is_number(self.field(at)) => months::name_like(self.field(at), date.month())?,
                1 => format!("{:0width$}", date.month()),
                _ => format!("{:0width$}", date.day()),
            };
            let end = self.fields.get(at + 1).map_or(self.text.len(), |next| next.start);
            let gap = &self.text[field.end..end];
            text += without_ordinal(gap);
        }
        (WrittenDate::new(&text)?.read(order).ok()? == day).then_some(text)
    }

    fn field(&self, at: usize) -> &'t str {
        &self.text[self.fields[at].clone()]
    }

    fn is_long_year(&self, at: usize) -> bool {
        self.fields[at].len() == 4 && is_number(self.field(at))
    }

    /// Whether it has a year at one end, and at most one word, the name of a month.
    fn has_the_fields(&self) -> bool {
        let is_short = |at: usize| self.fields[at].len() <= 2 && is_number(self.field(at));
        let is_month = |at: usize| is_short(at) || months::named(self.field(at)).is_some();
        let has_day_and_month = || (is_short(0) && is_month(1)) || (is_short(1) && is_month(0));
        let has_last_year = self.is_long_year(2) || (is_short(2) && self.fields[2].len() == 2);
        let gap = |at: usize| self.text[self.fields[at].end..self.fields[at + 1].start].trim();
        // `1-2.50` is a range of prices, and `1,2,10` a list.
        let is_even = gap(0) == gap(1) && gap(0) != ",";
        let has_only_numbers = self.text[..self.fields[2].end].is_ascii()
            && is_number(self.field(0))
            && is_number(self.field(1));
        (is_even || !has_only_numbers)
            && ((self.is_long_year(0) && is_month(1) && is_short(2))
                || (has_last_year && has_day_and_month()))
    }

    /// The order, if a long year at the start or the name of a month leaves no choice.
    fn fixed_order(&self, given: Option<DateOrder>) -> Option<DateOrder> {
        if self.is_long_year(0) {
            Some(DateOrder::YearFirst)
        } else if !is_number(self.field(0)) {
            Some(DateOrder::MonthFirst)
        } else if given == Some(DateOrder::YearFirst) && self.has_short_year() {
            given
        } else {
            (!is_number(self.field(1))).then_some(DateOrder::DayFirst)
        }
    }

    fn day(&self, order: DateOrder) -> Option<Date> {
        let [year, month, day] = positions(order).map(|at| self.field(at));
        let number: i16 = year.parse().ok()?;
        let year = match year.len() {
            4 => number,
            2 => FIRST_SHORT_YEAR + (number - FIRST_SHORT_YEAR).rem_euclid(100),
            _ => return None,
        };
        let month = month.parse().ok().or_else(|| months::named(month))?;
        Date::new(year, month, day.parse().ok().filter(|_| day.len() <= 2)?).ok()
    }
}

/// Which fields are the year, the month and the day.
fn positions(order: DateOrder) -> [usize; 3] {
    match order {
        DateOrder::DayFirst => [2, 1, 0],
        DateOrder::MonthFirst => [2, 0, 1],
        DateOrder::YearFirst => [0, 1, 2],
    }
}

/// The next run of digits or of letters, after at most a few separators. Moves `at` past it.
fn next_field(text: &str, at: &mut usize) -> Option<Range<usize>> {
    let rest = if *at == 0 { text } else { without_ordinal(&text[*at..]) };
    let rest = [" of ", " de "].iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest);
    let field = rest.trim_start_matches([' ', '\u{a0}', '/', '.', '-', ',', '年', '月']);
    let is_digits = field.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |c: char| if is_digits { c.is_ascii_digit() } else { c.is_alphabetic() };
    let (start, length) = (text.len() - field.len(), field.find(|c| !belongs(c)));
    *at = start + length.unwrap_or(field.len());
    (*at > start && rest.len() - field.len() <= 4).then_some(start..*at)
}

/// What follows the `st` of `1st`.
fn without_ordinal(text: &str) -> &str {
    let rest = ["st", "nd", "rd", "th", "er"].iter().find_map(|ending| text.strip_prefix(ending));
    rest.filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(text)
}

fn is_number(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit())
}

fn is_weekday(word: &str) -> bool {
    let starts = |day: &&str| day.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
    word.len() >= 3 && WEEKDAYS.iter().any(starts)
}

/// Whether what follows a date is a time other than midnight. None if it is no time at all.
fn has_time(rest: &str) -> Option<bool> {
    let rest = rest.strip_prefix(['日', '.']).unwrap_or(rest);
    if rest.is_empty() {
        return Some(false);
    }
    let time = rest.strip_prefix(['T', ' ', ','])?.trim_start();
    let end = time.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(time.len());
    let (clock, rest) = (&time[..end], time[end..].trim_start().to_ascii_uppercase());
    let half = ["AM", "PM"].into_iter().find(|half| rest.starts_with(half));
    let zone = rest[half.map_or(0, str::len)..].trim_start();
    let offset = ["Z", "UTC", "GMT"].iter().find_map(|it| zone.strip_prefix(it)).unwrap_or(zone);
    let is_offset = |digits: &str| digits.bytes().all(|it| it.is_ascii_digit() || it == b':');
    let is_zone = offset.is_empty() || offset.strip_prefix(['+', '-']).is_some_and(is_offset);
    let is_clock = is_number(clock) && (clock.contains(':') || clock.len() == 6);
    let counted =
        if half == Some("AM") { clock.strip_prefix("12").unwrap_or(clock) } else { clock };
    let is_midnight = half != Some("PM") && counted.bytes().all(|byte| b"0:.".contains(&byte));
    (is_clock && is_zone).then_some(!is_midnight)
}

#[cfg(test)]
mod tests {
    use super::{DateError, DateOrder, WrittenDate};

    #[test]
    fn every_ordinary_spelling_is_read() {
        let spellings = "2024-03-21|2024/3/21|2024.03.21|20240321|21/03/2024|3/21/2024|21.3.2024|\
            21. 3. 2024|03-21-2024|21/03/24|21 March 2024|21-MAR-24|21MAR2024|Mar 21, 2024|\
            March 21st, 2024|Thu, 21 Mar 2024|21st of March 2024|21. März 2024|2024-Mar-21|\
            21 de marzo de 2024|2024年3月21日|2024-03-21 00:00:00|2024-03-21T00:00:00.000Z|\
            2024-03-21T00:00+01:00|3/21/2024 12:00:00 AM|3/21/2024 0:00|20240321T000000";
        for text in spellings.split('|') {
            let read = WrittenDate::new(text).map(|date| date.read(None));
            assert_eq!(read, Some(Ok("2024-03-21".into())), "{text}");
        }
    }

    #[test]
    fn nothing_is_dropped_or_guessed() {
        for (text, error) in [
            ("01/02/2024", DateError::Ambiguous),
            ("2023-02-29", DateError::NoSuchDay),
            ("13/13/2024", DateError::NoSuchDay),
            ("2024-03-21 00:00:01", DateError::HasTime),
            ("2024-03-21 12:00", DateError::HasTime),
            ("3/21/2024 12:00 PM", DateError::HasTime),
            ("3/21/2024 12:30 AM", DateError::HasTime),
        ] {
            assert_eq!(WrittenDate::new(text).unwrap().read(None), Err(error), "{text}");
        }
        let others = "|2024-03|1.2.3|10.1.20.24|1-2.50|1,2,10|-2024-03-21|2024-03-21x|21 Jui 2024|\
            May June 2024|2024-03-21 5|45372|2024-03-21 00:00 sharp";
        others.split('|').for_each(|text| assert!(WrittenDate::new(text).is_none(), "{text}"));
    }

    #[test]
    fn another_day_is_spelt_alike() {
        for (sample, day, expected) in [
            ("2009-01-01 00:00:00", "2024-03-05", Some("2024-03-05 00:00:00")),
            ("21.12.2023", "2024-03-05", Some("05.03.2024")),
            ("21/1/23", "2024-03-05", Some("5/3/24")),
            ("21/1/23", "1950-03-05", None),
            ("20231221", "2024-03-05", Some("20240305")),
            ("Friday, June 2nd, 2023", "2024-03-05", Some("March 5, 2024")),
            ("21-DEC-2023", "2024-03-05", Some("05-MAR-2024")),
        ] {
            let spelt = WrittenDate::new(sample).unwrap().respell(day, Some(DateOrder::DayFirst));
            assert_eq!(spelt.as_deref(), expected);
        }
    }
}

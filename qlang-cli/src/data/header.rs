//! Guessing which row of a table is its header, and which is a total.

use std::collections::HashSet;

use qlang_compiler::{Amount, DecimalMark, Number, NumberError, means_missing};

use super::row::{Kind, Row};
use super::topics;

/// What a row seems to be, given the rows below it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// It has nothing but words, and some stand above numbers or dates.
    Header,
    /// More speaks for a header than against it.
    LikelyHeader,
    /// It has words above words, which tells nothing.
    Words,
    LikelyData,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Word,
    Truth,
    Number,
    /// A whole number from 1900 to 2100.
    Year,
    /// Mostly digits, but no number: a date, a time or a reference.
    Stamp,
}

/// The position of the row that is the header, if the table has one. Titles above a header fill few
/// cells, so this is the first row that fills over half as many as the fullest row.
pub fn candidate(opening: &[Row]) -> usize {
    let fullest = opening.iter().map(Row::filled).max().unwrap_or(0);
    let widest = opening.iter().map(Row::width).max().unwrap_or(0);
    // A table with a label at the start of each row often has no heading above those labels.
    let lacks_corner = |row: &Row| row.filled() + 1 == fullest && row.width() == widest;
    let is_full = |row: &Row| row.filled() * 2 > fullest || lacks_corner(row);
    let first = opening.iter().position(is_full).unwrap_or(0);
    // A bank's export can start with lines such as `Account;123;EUR`, which pass that test. So a
    // later row wins if it is wider than they are and clearly looks like a header.
    let outgrows = |at: usize| {
        let row = &opening[at];
        opening[..at].iter().all(|above| above.filled() < row.filled())
            && opening[first].width() < row.width()
    };
    let mut later = first + 1..opening.len();
    later.find(|&at| outgrows(at) && judge(&opening[at..]) == Verdict::Header).unwrap_or(first)
}

/// Compares the first row with the others, column by column. A word above numbers or dates speaks
/// for a header. A number above numbers, or a word that comes again below, speaks against it.
pub fn judge(rows: &[Row]) -> Verdict {
    let [top, below @ ..] = rows else { return Verdict::LikelyData };
    let (mut unlike, mut alike, mut repeats, mut words) = (0, 0, 0, 0);
    for cell in 0..top.len() {
        let Some(heading) = look(top, cell) else { continue };
        let looks: Vec<_> = below.iter().filter_map(|row| look(row, cell)).collect();
        let count = |wanted: Look| looks.iter().filter(|&&look| look == wanted).count();
        let has_values = count(Look::Word) * 2 < looks.len();
        words += usize::from(heading == Look::Word);
        match heading {
            Look::Word if has_values => unlike += 1,
            Look::Word => {
                repeats += below.iter().filter(|r| r.text(cell) == top.text(cell)).count()
            }
            Look::Number if count(Look::Year) > 0 || below.is_empty() => alike += 1,
            _ if count(heading) > 0 => alike += 1,
            _ if has_values => unlike += 1,
            _ => {}
        }
    }
    match (unlike, alike) {
        (1.., 0) if words == top.filled() => Verdict::Header,
        (1.., _) if unlike >= alike => Verdict::LikelyHeader,
        (0, 0) if repeats == 0 && words * 2 > top.filled() => Verdict::Words,
        _ => Verdict::LikelyData,
    }
}

/// Whether the first row is so clearly the header that taking it is no guess. One word above numbers
/// is too little, since `ann,absent` may well stand above `bob,5`. And a second such row may be the
/// real header, under a title.
pub fn is_beyond_doubt(rows: &[Row]) -> bool {
    if judge(rows) != Verdict::Header || judge(&rows[1..]) == Verdict::Header {
        return false;
    }
    let (top, below) = (&rows[0], &rows[1..]);
    let is_above_values = |&cell: &usize| {
        let mut looks = below.iter().filter_map(|row| look(row, cell)).peekable();
        looks.peek().is_some() && looks.all(|look| look != Look::Word)
    };
    let above_values: HashSet<_> =
        (0..top.len()).filter(is_above_values).map(|at| top.text(at)).collect();
    above_values.len() > 1
        || top.texts().any(topics::is_usual)
        || top.texts().all(|text| text.trim().len() <= 1)
}

/// Whether a row starts with a word such as `Total`.
pub fn is_total(row: &Row) -> bool {
    const WORDS: [&str; 8] =
        ["total", "totals", "grand", "sum", "summe", "gesamt", "totaal", "razem"];
    let label = row.texts().map(str::trim).find(|text| !text.is_empty()).unwrap_or("");
    let word = label.split([' ', ':']).next().unwrap_or("");
    WORDS.iter().any(|total| word.eq_ignore_ascii_case(total))
}

fn look(row: &Row, cell: usize) -> Option<Look> {
    const LONGEST_VALUE: usize = 100;
    let text = row.text(cell).trim();
    // Cells that stand for a missing value are words, but are no sign of a header.
    if means_missing(text)
        || ["", "tbd", "unknown"].iter().any(|gap| text.eq_ignore_ascii_case(gap))
    {
        return None;
    }
    if text.len() > LONGEST_VALUE {
        return Some(Look::Word);
    }
    let read = Amount::new(text).read(&mut Number::default(), DecimalMark::Likely('.'), false);
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    Some(if text.parse().is_ok_and(|year: u16| (1900..=2100).contains(&year)) {
        Look::Year
    } else if row.kind(cell) == Kind::Number || read != Err(NumberError::Malformed) {
        Look::Number
    } else if ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        Look::Truth
    } else if digits >= 3 && digits >= text.chars().filter(|c| c.is_alphabetic()).count() {
        Look::Stamp
    } else {
        Look::Word
    })
}

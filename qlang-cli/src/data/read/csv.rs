//! CSV and TSV.
//!
//! The usual readers accept a quote that is never closed, and then take the rest of the file for
//! one cell. This one refuses it.

use std::borrow::Cow;

use super::{Consumer, Origin};
use crate::data::csv::{SEPARATORS, is_formula};
use crate::data::row::{Kind, MOST_COLUMNS, Row, Shape, Table};
use crate::problem::Problem;

pub fn read(
    text: &str,
    usual: u8,
    origin: &Origin,
    consumer: &mut dyn Consumer,
) -> Result<(), Problem> {
    let Some(fact) = origin.only_fact(consumer)? else { return Ok(()) };
    let text = text.strip_suffix('\u{1a}').unwrap_or(text);
    let mut reader = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] if separator.is_ascii() => {
            Reader { at: 5, ..Reader::new(text, *separator) }
        }
        _ => Reader::new(text, separator(text).unwrap_or(usual)),
    };
    let mark = if reader.separator == b';' { ',' } else { '.' };
    let next = &mut |row: &mut Row| {
        reader.next(row).map_err(|cause| {
            let (name, number, column) = (&origin.name, row.number, row.len() + 1);
            let message = format!("{name}, row {number}, column {column}: {cause}");
            Problem::new(message, "a quote inside a quoted cell is written twice, as `\"\"`")
        })
    };
    let table = Table::new(origin.name.clone(), Shape::Lines, next);
    consumer.table(&fact, Table { mark, guessed_code_page: origin.guessed_code_page, ..table })
}

/// The separator that splits most of the first rows into one number of cells.
fn separator(text: &str) -> Option<u8> {
    const SAMPLE: usize = 40;
    let votes = |separator: u8| {
        let (mut reader, mut row, mut widths) =
            (Reader::new(text, separator), Row::default(), vec![]);
        while widths.len() < SAMPLE && reader.next(&mut row).unwrap_or(false) {
            widths.extend((!row.is_blank()).then(|| width(&row, separator)));
        }
        let count = |&width: &usize| widths.iter().filter(|&&other| other == width).count();
        let votes = widths.iter().filter(|&&width| width > 1).map(count).max().unwrap_or(0);
        // A file of one column may hold a separator here and there.
        let is_steady = votes * 2 > widths.len() || widths.last().is_some_and(|&last| last > 1);
        (votes > 0 && is_steady).then_some((votes, separator))
    };
    let best = SEPARATORS.into_iter().rev().filter_map(votes).max_by_key(|&(votes, _)| votes);
    best.map(|(_, separator)| separator)
}

/// The number of cells in a row, for guessing the separator. Some banks write `123<tab>,456<tab>,`
/// so that a spreadsheet takes each cell for text. Those tabs separate nothing.
fn width(row: &Row, separator: u8) -> usize {
    let is_padding = |next: &str| next.is_empty() || next.starts_with([',', ';']);
    let is_padded = separator == b'\t' && row.width() > 1 && row.texts().skip(1).all(is_padding);
    if is_padded { 1 } else { row.len() }
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    separator: u8,
    rows: usize,
    /// Whether rows end in CR or CRLF. The line breaks inside its cells were then converted too,
    /// and are read as LF.
    has_returns: bool,
    /// Whether the first row with several cells has a space after each separator, as in `a, b`.
    is_spaced: Option<bool>,
    /// Whether its very first cell is quoted. It then quotes every cell, so `""` is just a gap.
    quotes_all: bool,
}

impl<'t> Reader<'t> {
    fn new(text: &'t str, separator: u8) -> Self {
        let has_returns = text.bytes().find(|byte| b"\r\n".contains(byte)) == Some(b'\r');
        Self {
            text,
            at: 0,
            separator,
            rows: 0,
            has_returns,
            is_spaced: None,
            quotes_all: text.starts_with('"'),
        }
    }

    fn next(&mut self, row: &mut Row) -> Result<bool, &'static str> {
        let bytes = self.text.as_bytes();
        if self.at >= bytes.len() {
            return Ok(false);
        }
        self.rows += 1;
        row.start(self.rows);
        loop {
            if row.len() == MOST_COLUMNS {
                return Err("a row may not have so many cells");
            }
            let is_quoted = bytes.get(self.at) == Some(&b'"');
            let cell = if is_quoted {
                row.is_quoted = true;
                self.quoted()?
            } else {
                self.bare().into()
            };
            let is_end = |&next: &u8| next == self.separator || next == b'\n' || next == b'\r';
            if !bytes.get(self.at).is_none_or(is_end) {
                return Err("there is text after the closing quote");
            }
            let unguarded = cell.strip_prefix('\'').filter(|rest| is_formula(rest));
            match unguarded {
                Some(text) => row.push(Kind::Text, text),
                None if is_quoted && cell.is_empty() && !self.quotes_all => {
                    row.push(Kind::QuotedEmpty, "")
                }
                None => row.push(Kind::Plain, &cell),
            }
            self.at += 1;
            match bytes.get(self.at - 1..).unwrap_or_default() {
                [b'\r', b'\n', ..] => self.at += 1,
                [next, rest @ ..] if *next == self.separator => {
                    let has_space = rest.first() == Some(&b' ');
                    self.at += usize::from(*self.is_spaced.get_or_insert(has_space) && has_space);
                    continue;
                }
                _ => {}
            }
            return Ok(true);
        }
    }

    fn bare(&mut self) -> &'t str {
        let rest = &self.text[self.at..];
        let is_end = |byte| byte == self.separator || byte == b'\n' || byte == b'\r';
        let length = rest.bytes().position(is_end).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn quoted(&mut self) -> Result<Cow<'t, str>, &'static str> {
        let inside = &self.text[self.at + 1..];
        let mut length = 0;
        loop {
            length += inside[length..].find('"').ok_or("this quote is never closed")?;
            if !inside[length..].starts_with("\"\"") {
                break;
            }
            length += 2;
        }
        let is_padding = |&byte: &u8| byte == b' ' || (byte == b'\t' && byte != self.separator);
        let padding = inside[length + 1..].bytes().take_while(is_padding).count();
        self.at += length + 2 + padding;
        let mut cell = Cow::from(&inside[..length]);
        if cell.contains('"') {
            cell = cell.replace("\"\"", "\"").into();
        }
        if self.has_returns && cell.contains('\r') {
            cell = cell.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        Ok(cell)
    }
}

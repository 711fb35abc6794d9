//! Tables and their rows, whatever form they came in.

use std::fmt::{Display, Write};

use qlang_compiler::{Datum, Field};

use crate::failure::Failure;

/// As many as a spreadsheet has.
pub const MOST_COLUMNS: usize = 16_384;

pub struct Table<'a> {
    /// `Order.csv`, or `book.xlsx, sheet Order`
    pub place: String,
    pub shape: Shape,
    /// The decimal mark that its form suggests.
    pub mark: char,
    /// Puts the next row in place of the last, if there is one.
    pub next: &'a mut dyn FnMut(&mut Row) -> Result<bool, Failure>,
}

pub enum Shape {
    /// The form itself names the columns.
    Named(Vec<String>),
    /// Lines of text, among which there may be a title and a header.
    Lines,
    /// The same, except that a row ends with its last filled cell.
    Sheet,
    /// Arrays, which need no header.
    Arrays,
}

/// The cells lie end to end in one buffer, which serves for row after row.
#[derive(Clone, Default)]
pub struct Row {
    /// As a spreadsheet would number it.
    pub number: usize,
    /// Whether it holds `""`, which can be data where an empty row is none.
    pub is_quoted: bool,
    text: String,
    cells: Vec<(usize, Kind)>,
}

/// The kinds of [`Field`], and one more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Null,
    Plain,
    Text,
    Number,
    /// A formula's error or binary data. It is wrong only in a column that is read.
    Unreadable,
}

impl Row {
    pub fn start(&mut self, number: usize) {
        (self.number, self.is_quoted) = (number, false);
        self.text.clear();
        self.cells.clear();
    }

    pub fn push(&mut self, kind: Kind, text: &str) {
        self.text.push_str(text);
        self.cells.push((self.text.len(), kind));
    }

    pub fn push_shown(&mut self, kind: Kind, value: impl Display) {
        _ = write!(self.text, "{value}");
        self.push(kind, "");
    }

    pub fn push_datum(&mut self, datum: Datum) {
        match datum {
            Datum::Bool(value) => self.push_shown(Kind::Number, u8::from(value)),
            Datum::Number(_) => self.push_shown(Kind::Number, datum),
            _ => self.push_shown(Kind::Text, datum),
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The text of a cell. Those past the end are empty.
    pub fn text(&self, index: usize) -> &str {
        let Some(&(end, _)) = self.cells.get(index) else { return "" };
        &self.text[index.checked_sub(1).map_or(0, |before| self.cells[before].0)..end]
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.cells.get(index).map_or(Kind::Plain, |&(_, kind)| kind)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.text(index))
    }

    pub fn field(&self, index: usize) -> Field<'_> {
        match self.kind(index) {
            Kind::Null | Kind::Unreadable => Field::Null,
            Kind::Plain => Field::Plain(self.text(index)),
            Kind::Text => Field::Text(self.text(index)),
            Kind::Number => Field::Number(self.text(index)),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// How many cells there are up to the last filled one.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&index| !self.text(index).trim().is_empty()).map_or(0, |at| at + 1)
    }

    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.trim().is_empty()).count()
    }
}

impl Table<'_> {
    /// The first rows that are not blank, among which any header is.
    pub fn opening(&mut self) -> Result<Vec<Row>, Failure> {
        const MOST: usize = 30;
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while rows.len() < MOST && (self.next)(&mut row)? {
            if !self.is_spacer(&row) || (row.is_quoted && !rows.is_empty()) {
                rows.push(row.clone());
            }
        }
        Ok(rows)
    }

    /// Whether a row is there only for the look of a spreadsheet.
    pub fn is_spacer(&self, row: &Row) -> bool {
        matches!(self.shape, Shape::Lines | Shape::Sheet) && row.is_blank()
    }
}

/// The start of a cell, for a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

//! Tables and their rows, whatever form they came in.

use std::fmt::{Display, Write};

use encoding_rs::Encoding;
use qlang_compiler::{Column, ColumnKind, Field};

use crate::problem::Problem;

/// As many as a spreadsheet has.
pub const MOST_COLUMNS: usize = 16_384;

pub struct Table<'a> {
    /// `Order.csv`, or `book.xlsx, sheet Order`
    pub place: String,
    pub shape: Shape,
    /// The usual decimal mark in such a file: the comma if semicolons separate its cells.
    pub mark: char,
    /// The code page that its file was guessed to be in, if it is not Unicode.
    pub guessed_code_page: Option<&'static Encoding>,
    /// The positions of the cells with nested JSON that is read elsewhere, as further columns or as
    /// a table of its own. `init` declares no column for them.
    pub containers: Vec<usize>,
    /// The positions of the cells that the database fills by itself, each with how. `init` declares
    /// no column for them.
    pub computed: Vec<(usize, &'static str)>,
    /// The positions of the cells in which `--write` has stored `""` as `NULL`.
    pub empty_as_null: Vec<usize>,
    /// Overwrites a row with the next one. Returns false at the end of the table.
    pub next: &'a mut dyn FnMut(&mut Row) -> Result<bool, Problem>,
}

pub enum Shape {
    /// The file names its columns apart from its rows, as SQLite and objects of JSON do.
    Named(Vec<String>),
    /// The lines of a CSV file, among which there may be a title and a header.
    Lines,
    /// The rows of a workbook. They are like lines, except that each ends with its last filled
    /// cell.
    #[cfg_attr(not(feature = "workbooks"), expect(dead_code))]
    Sheet,
    /// A JSON array for each row. These seldom have a header.
    Arrays,
}

/// The cells lie end to end in one buffer, which serves for row after row.
#[derive(Clone, Default)]
pub struct Row {
    /// As a spreadsheet would number it.
    pub number: usize,
    /// Whether it has a quoted cell. A line with just `""` can be data, though an empty line never
    /// is.
    pub is_quoted: bool,
    /// The cells that are not simply what their text says.
    pub remarks: Vec<(usize, Remark)>,
    text: String,
    cells: Vec<(usize, Kind)>,
}

/// What a cell holds: one of the kinds of [`Field`], or nothing that can be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Null,
    Plain,
    /// `""` in a CSV file that does not quote everything. It is plain, except in a `String?` column.
    QuotedEmpty,
    Text,
    Number,
    /// Binary data, or the like. Its text says what it is, and it is an error only if its column is
    /// read.
    Unreadable,
}

/// Something about a cell that whoever reads it should be told.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Remark {
    /// A formula's error. The text is its name, such as `#N/A`.
    Error,
    /// A JSON object or array. The text is its source.
    Nested,
    /// A formula that was never computed. The text is empty.
    Unsaved,
    /// A cell that is merged with the one above it or to its left.
    Merged,
}

impl Row {
    pub fn start(&mut self, number: usize) {
        (self.number, self.is_quoted) = (number, false);
        self.text.clear();
        self.cells.clear();
        self.remarks.clear();
    }

    pub fn push(&mut self, kind: Kind, text: &str) {
        self.text.push_str(text);
        self.cells.push((self.text.len(), kind));
    }

    /// Makes a remark on the cell that was pushed last.
    pub fn remark(&mut self, remark: Remark) {
        self.remarks.push((self.len() - 1, remark));
    }

    pub fn push_shown(&mut self, kind: Kind, value: impl Display) {
        _ = write!(self.text, "{value}");
        self.push(kind, "");
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[cfg(feature = "workbooks")]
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

    /// Its cells as headings: trimmed, and with an error such as `#N/A` called one.
    pub fn headings(&self) -> Vec<String> {
        let mut headings: Vec<_> = self.texts().map(|text| text.trim().to_owned()).collect();
        for &(cell, _) in self.remarks.iter().filter(|(_, remark)| *remark == Remark::Error) {
            headings[cell].insert_str(0, "the error ");
        }
        headings
    }

    pub fn field(&self, index: usize) -> Field<'_> {
        match self.kind(index) {
            Kind::Null | Kind::Unreadable => Field::Null,
            Kind::Plain | Kind::QuotedEmpty => Field::Plain(self.text(index)),
            Kind::Text => Field::Text(self.text(index)),
            Kind::Number => Field::Number(self.text(index)),
        }
    }

    /// The field for a column of a fact, whose `cell` the table may lack. With `null_is_empty`, a
    /// `String` that has no other reading of `NULL` reads it as `""`.
    pub fn field_for(
        &self,
        column: &Column,
        cell: Option<usize>,
        null_is_empty: bool,
    ) -> Field<'_> {
        let Some(cell) = cell else { return Field::Absent };
        match self.kind(cell) {
            _ if column.kind != ColumnKind::String => self.field(cell),
            Kind::QuotedEmpty if column.is_optional => Field::Text(""),
            Kind::Null if null_is_empty && !column.may_be_absent() => Field::Text(""),
            _ => self.field(cell),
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

impl<'a> Table<'a> {
    pub fn new(
        place: String,
        shape: Shape,
        next: &'a mut dyn FnMut(&mut Row) -> Result<bool, Problem>,
    ) -> Self {
        let (guessed_code_page, containers, computed, empty_as_null) = Default::default();
        Self {
            place,
            shape,
            mark: '.',
            guessed_code_page,
            containers,
            computed,
            empty_as_null,
            next,
        }
    }

    /// Whether it is laid out for people, and so may have titles, gaps and totals.
    pub fn is_free_form(&self) -> bool {
        matches!(self.shape, Shape::Lines | Shape::Sheet)
    }

    /// Whether a row is a blank one that only separates the parts of a sheet or a CSV file.
    pub fn is_spacer(&self, row: &Row) -> bool {
        self.is_free_form() && row.is_blank()
    }
}

/// The start of a cell, for a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

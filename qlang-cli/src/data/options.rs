//! Which files to read, and how.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use qlang_compiler::DecimalMark;

/// What a file may leave open.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// The code page of files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<char>,
    /// Whether a CSV file or a sheet has a header.
    pub header: Option<bool>,
    /// What to do with a row of too few or too many cells, instead of refusing it.
    pub ragged_rows: Option<RaggedRows>,
    /// How many rows at the top of a CSV file or a sheet are not read, blank ones included.
    pub skip_first: usize,
    /// How many of its last rows are not read, not counting blank ones.
    pub skip_last: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RaggedRows {
    Skip,
    /// As a spreadsheet would open the file: a cell that is missing is empty.
    Pad,
}

/// `export.csv`, `Order=export.csv` or `Order=book.xlsx#March`
#[derive(Clone)]
pub struct Input {
    pub fact: Option<String>,
    pub path: PathBuf,
    /// The one sheet, table or JSON array that is to be read.
    pub part: Option<String>,
}

impl Dialect {
    pub fn mark(&self, likely: char) -> DecimalMark {
        self.decimal_mark.map_or(DecimalMark::Likely(likely), DecimalMark::Given)
    }
}

impl Input {
    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }
}

/// A file whose own name has a `=` or a `#` is taken as it is.
impl From<OsString> for Input {
    fn from(argument: OsString) -> Self {
        let whole = Self { fact: None, path: argument.into(), part: None };
        let Some(text) = whole.path.to_str().filter(|_| !whole.path.exists()) else { return whole };
        let (fact, rest) = match text.split_once('=') {
            Some((fact, rest)) if qlang_compiler::is_name(fact) => (Some(fact.into()), rest),
            _ => (None, text),
        };
        let exists = |path: &str| path == "-" || Path::new(path).exists();
        let mut splits = rest.rmatch_indices('#').map(|(at, _)| (&rest[..at], &rest[at + 1..]));
        match splits.find(|(path, _)| !exists(rest) && exists(path)) {
            Some((path, part)) => Self { fact, path: path.into(), part: Some(part.into()) },
            None => Self { fact, path: rest.into(), part: None },
        }
    }
}

/// As it is written on a command line, before any quoting.
impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fact.iter().try_for_each(|fact| write!(f, "{fact}="))?;
        write!(f, "{}", self.path.display())?;
        self.part.iter().try_for_each(|part| write!(f, "#{part}"))
    }
}

/// A word as it has to be typed in a shell, where it must not look like an option either.
pub fn for_shell(word: &str) -> String {
    if word.len() > 1 && word.starts_with('-') && !word.starts_with("-#") {
        return for_shell(&format!("./{word}"));
    }
    if word.chars().all(|c| c.is_alphanumeric() || "_-./=".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

//! Which files to read, and how.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use qlang_compiler::DateOrder;

/// What a file may leave open. Start from the default, which detects or refuses, and set the fields
/// that matter. Each is the flag of the same name, as the hints of errors call it.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Dialect {
    /// The code page of files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// How to read a number such as `1,234`.
    pub decimal_mark: Option<DecimalMark>,
    /// How to read a date such as `01/02/2024`.
    pub date_order: Option<DateOrder>,
    /// Whether a CSV file or a sheet has a header.
    pub header: Option<bool>,
    /// What to do with a row of too few or too many cells, instead of refusing it.
    pub ragged_rows: Option<RaggedRows>,
    /// How many rows at the top of a CSV file or a sheet are not read, blank ones included.
    pub skip_first: usize,
    /// How many of its last rows are not read, not counting blank ones.
    pub skip_last: usize,
}

/// The sign between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What becomes of a row with too few or too many cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RaggedRows {
    /// It is left out, with a warning.
    Skip,
    /// It is read as a spreadsheet would open it: a cell that is missing is empty.
    Pad,
}

/// A file or a folder to read. It prints as `--db` takes it: `Order=book.xlsx#March`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Input {
    pub(super) fact: Option<String>,
    pub(super) path: PathBuf,
    pub(super) part: Option<String>,
}

impl Dialect {
    /// The mark that was given, or else the `likely` one as a mere suggestion.
    pub(super) fn mark(&self, likely: char) -> qlang_compiler::DecimalMark {
        match self.decimal_mark {
            Some(DecimalMark::Point) => qlang_compiler::DecimalMark::Given('.'),
            Some(DecimalMark::Comma) => qlang_compiler::DecimalMark::Given(','),
            None => qlang_compiler::DecimalMark::Likely(likely),
        }
    }
}

impl Input {
    /// All of a file or a folder. The path `-` stands for standard input.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { fact: None, path: path.into(), part: None }
    }

    /// Reads `[FACT=]PATH[#PART]`, as `--db` does. A file whose own name has a `=` or a `#` is taken
    /// as it is, if it exists.
    pub fn from_argument(argument: impl Into<OsString>) -> Self {
        let whole = Self::new(argument.into());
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

    /// Reads its rows as this fact, whatever the file is called.
    pub fn fact(mut self, name: impl Into<String>) -> Self {
        self.fact = Some(name.into());
        self
    }

    /// Reads only this sheet or table, or the JSON array at a path such as `data.items`.
    pub fn part(mut self, name: impl Into<String>) -> Self {
        self.part = Some(name.into());
        self
    }

    /// The file or the folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it stands for standard input.
    pub fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fact.iter().try_for_each(|fact| write!(f, "{fact}="))?;
        write!(f, "{}", self.path.display())?;
        self.part.iter().try_for_each(|part| write!(f, "#{part}"))
    }
}

/// A path or a name as it has to be typed in a shell: `a b.csv` is `'a b.csv'`, and `-x.csv` is
/// `./-x.csv`, so that it is not taken for an option.
pub fn for_shell(word: &str) -> String {
    if word.len() > 1 && word.starts_with('-') && !word.starts_with("-#") {
        return for_shell(&format!("./{word}"));
    }
    if word.chars().all(|c| c.is_alphanumeric() || "_-./=".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

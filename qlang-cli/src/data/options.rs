//! Which files to read, and how.

use std::ffi::OsString;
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
}

/// `export.csv` or `Order=export.csv`
#[derive(Clone)]
pub struct Input {
    pub fact: Option<String>,
    pub path: PathBuf,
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

impl From<OsString> for Input {
    fn from(argument: OsString) -> Self {
        let path = PathBuf::from(argument);
        match path.to_str().and_then(|text| text.split_once('=')) {
            Some((fact, file)) if qlang_compiler::is_name(fact) && !path.exists() => {
                Self { fact: Some(fact.into()), path: file.into() }
            }
            _ => Self { fact: None, path },
        }
    }
}

//! The kinds of file that hold data, and how each is recognised.

use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Facts,
    Csv,
    Tsv,
    Json,
    Xlsx,
    Sqlite,
}

impl Form {
    pub fn by_name(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "facts" => Self::Facts,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "xlsx" | "xlsm" | "xls" | "ods" => Self::Xlsx,
            "sqlite" | "sqlite3" | "db" => Self::Sqlite,
            _ => return None,
        })
    }

    /// The form of a file that starts with a signature. That counts for more than its name.
    pub fn by_signature(start: &[u8]) -> Option<Self> {
        let is_sqlite = start.starts_with(b"SQLite format 3\0");
        let is_workbook =
            start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0");
        is_sqlite.then_some(Self::Sqlite).or(is_workbook.then_some(Self::Xlsx))
    }
}

/// Why a build that lacks a feature cannot read or write some kind of file, and what to do.
#[cfg(not(all(feature = "sqlite", feature = "workbooks")))]
pub fn needs_feature(feature: &str) -> (String, String) {
    let hint = format!("turn on the feature `{feature}` of `qlang-cli`, or use CSV or JSON");
    (format!("this qlang was built without the feature `{feature}`"), hint)
}

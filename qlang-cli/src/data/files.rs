//! The files that hold a database.

use std::path::{Path, PathBuf};

use super::import::Import;
use super::options::{Dialect, Input};
use super::read;
use crate::problem::Problem;

/// The files that hold a database: `.facts`, CSV, TSV, workbooks, JSON, JSON Lines or SQLite, or
/// folders of these. A file, sheet, table or array is named after its fact, unless an [`Input`] says
/// otherwise.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Data {
    pub(super) inputs: Vec<Input>,
    pub(crate) dialect: Dialect,
}

impl Data {
    /// No files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file or a folder.
    pub fn file(self, path: impl Into<PathBuf>) -> Self {
        self.input(Input::new(path))
    }

    /// Adds a file or a folder, with the fact that it holds or the part of it that is wanted.
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Settles what the files leave open.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// Whether a file is one of these, or exists in one of these folders.
    #[doc(hidden)]
    pub fn includes(&self, path: &Path) -> bool {
        let is_read = |path| self.inputs.iter().any(|input| is_same_file(&input.path, path));
        let folder = path.parent().map(|folder| Path::new(".").join(folder));
        is_read(path) || (path.exists() && folder.as_deref().is_some_and(is_read))
    }

    pub(crate) fn read(&self, import: &mut Import) -> Result<(), Problem> {
        let _phase = tracing::info_span!("read").entered();
        self.inputs.iter().try_for_each(|input| read::input(input, self.dialect, import))
    }
}

/// Whether two paths lead to one file that exists, perhaps through symbolic links.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

//! People's own data: reading it for `--db`, writing answers, and storing a new database.

mod body;
mod format;
mod header;
mod import;
mod infer;
mod layout;
mod loading;
mod marks;
mod names;
mod options;
pub mod read;
pub mod row;
pub mod store;
pub mod text;
mod warnings;
pub mod write;

use std::path::Path;

use qlang_compiler::{Model, Sources};

use self::format::FORMAT;
pub use self::import::Import;
pub use self::infer::Draft;
pub use self::options::{Dialect, Input, RaggedRows, for_shell};
pub use self::warnings::Warnings;
use crate::failure::Failure;

/// The files that hold a database.
#[derive(Clone, Default)]
pub struct Data {
    pub db: Vec<Input>,
    pub dialect: Dialect,
}

impl Data {
    /// Replaces the model's database, if any data was named.
    pub fn load(
        &self,
        model: &mut Model,
        sources: &mut Sources,
        warnings: &mut Warnings,
    ) -> Result<(), Failure> {
        if self.db.is_empty() {
            return Ok(());
        }
        let _phase = tracing::info_span!("read").entered();
        let mut import = Import::replacing(model, sources, self.dialect, warnings);
        self.db.iter().try_for_each(|input| read::input(input, self.dialect, &mut import))?;
        import.finish()
    }

    /// Whether a file is one of those that the data is read from.
    pub fn reads(&self, path: &Path) -> bool {
        let is_read = |path| self.db.iter().any(|input| is_same_file(&input.path, path));
        let folder = path.parent().map(|folder| Path::new(".").join(folder));
        is_read(path) || (path.exists() && folder.as_deref().is_some_and(is_read))
    }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

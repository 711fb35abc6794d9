//! Updating a `.facts` file. It is replaced whole, under a lock.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::data::format::FACTS_HEADING;
use crate::data::read::Consumer;
use crate::data::seal::SEAL;
use crate::data::write::facts_file;
use crate::data::{Import, text};
use crate::facts::State;
use crate::problem::Problem;
use crate::save::{self, Holds};

pub struct FactsFile {
    path: PathBuf,
    comments: String,
    /// The system releases it when the process ends, however that happens.
    _lock: Handle,
}

impl FactsFile {
    pub fn open(path: &Path, import: &mut Import) -> Result<Self, Problem> {
        let name = path.display().to_string();
        let lock = lock(path).map_err(|error| save::unchanged(path, error))?;
        let bytes =
            text::read_all(lock.as_file()).map_err(|error| text::cannot_read(&name, error))?;
        let text = text::with_line_feeds(text::decode(
            bytes,
            &name,
            import.dialect.encoding,
            import.warnings(),
        )?);
        let kept = qlang_compiler::comments(&text)
            .flat_map(str::lines)
            .filter(|line| !line.starts_with(FACTS_HEADING) && !line.starts_with(SEAL));
        let comments = kept.flat_map(|comment| [comment, "\n"]).collect();
        import.add_facts(&name, text)?;
        Ok(Self { path: path.into(), comments, _lock: lock })
    }

    pub fn replace(self, State { facts, counters }: &State) -> Result<(), Problem> {
        save::file(&self.path, Holds::Update, |out| {
            facts_file::write(out, facts, counters, &self.comments)
        })
    }
}

fn lock(path: &Path) -> io::Result<Handle> {
    loop {
        let file = Handle::from_file(File::options().read(true).write(true).open(path)?)?;
        file.as_file().lock()?;
        // A writer that held the lock may have replaced the file meanwhile. We then hold a lock on
        // the old one, and must start again.
        if file == Handle::from_path(path)? {
            return Ok(file);
        }
    }
}

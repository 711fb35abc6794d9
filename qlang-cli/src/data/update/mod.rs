//! A database in a file that is locked from before it is read until the next version is written.

mod facts_file;
#[cfg(feature = "sqlite")]
mod sqlite;

use std::fs::File;
use std::io::Read;

use qlang_compiler::limits::FACTS;
use qlang_compiler::{Model, Product};

use self::facts_file::FactsFile;
use super::form::Form;
use super::{Import, Input, Warnings};
use crate::facts::{Facts, State};
use crate::problem::Problem;
use crate::save::cannot_write;

pub enum LockedFile {
    Facts(FactsFile),
    #[cfg(feature = "sqlite")]
    Sqlite(Box<sqlite::SqliteFile>),
}

impl LockedFile {
    /// Waits for other writers, and reads the database into `import`.
    pub fn open(input: &Input, import: &mut Import) -> Result<Self, Problem> {
        let convert = "copy the data into one store with `-e ok --output store.facts`, or \
                       `store.sqlite`, and then give that alone as --db";
        let path = &input.path;
        if input.is_stdin() || (path.exists() && !path.is_file()) {
            return Err(cannot_write(path, "it is not a file", convert));
        }
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(16).read_to_end(&mut start))
            .map_err(|error| cannot_write(path, error, convert))?;
        match Form::by_signature(&start).or(Form::by_name(path)) {
            Some(Form::Facts) if input.fact.is_none() && input.part.is_none() => {
                FactsFile::open(path, import).map(Self::Facts)
            }
            #[cfg(feature = "sqlite")]
            Some(Form::Sqlite) => Ok(Self::Sqlite(sqlite::SqliteFile::open(input, import)?.into())),
            #[cfg(not(feature = "sqlite"))]
            Some(Form::Sqlite) => Err(super::read::Origin::new(input).needs_feature("sqlite")),
            _ => {
                let cause = "only a .facts file or SQLite can be changed without losing anything";
                Err(cannot_write(path, cause, convert))
            }
        }
    }

    /// Writes the state `after` an action. `changed` has the facts that it removed and those that it
    /// added, `products` the places where it adds them, and `model` the database that was read.
    #[cfg_attr(not(feature = "sqlite"), expect(unused_variables))]
    pub fn commit(
        self,
        changed: [&Facts; 2],
        products: &[Product],
        after: &State,
        model: &Model,
    ) -> Result<Warnings, Problem> {
        if let Some(counter) = after.counters.iter().find(|it| i64::try_from(&it.next).is_err()) {
            let message = format!("the counter of `{}` is too large to store", counter.sort);
            return Err(Problem::new(message, "give its values smaller numbers"));
        }
        if after.facts.len() > FACTS.into() {
            let message = format!("the new database has more than {FACTS} facts");
            return Err(Problem::new(message, "it could not be read again, so it is not stored"));
        }
        match self {
            Self::Facts(file) => file.replace(after).map(|()| Warnings::default()),
            #[cfg(feature = "sqlite")]
            Self::Sqlite(file) => {
                file.commit(&sqlite::Changes::new(changed, products, after)?, model)
            }
        }
    }
}

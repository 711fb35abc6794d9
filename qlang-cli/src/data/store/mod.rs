//! `--write`: a database that is locked from before it is read until the new one is stored.

mod facts;
mod sqlite;

use std::fs::File;
use std::io::Read;

use qlang_compiler::limits::FACTS;
use qlang_compiler::{Facts, Model, Sources, State};

use super::read::Form;
use super::write::Content;
use super::{Data, Import, Warnings};
use crate::failure::Failure;
use crate::save::cannot_write;

pub enum Store {
    Facts(facts::FactsFile),
    Sqlite(Box<sqlite::Database>),
}

/// What is left to do once the terms are gone, and the model is free to read rows again.
pub enum Pending {
    Nothing,
    Sqlite(Box<sqlite::Database>, sqlite::Changes),
}

impl Store {
    /// Waits for other writers, and reads the database into the model.
    pub fn open(
        data: &Data,
        model: &mut Model,
        sources: &mut Sources,
        warnings: &mut Warnings,
    ) -> Result<Self, Failure> {
        let convert = "copy the data into one store with `-e ok --output store.facts`, or \
                       `store.sqlite`, and then give that alone as --db";
        let [input] = data.db.as_slice() else {
            return Err(Failure::advising("--write needs exactly one --db to write to", convert));
        };
        let path = &input.path;
        if input.is_stdin() || (path.exists() && !path.is_file()) {
            return Err(cannot_write(path, "it is not a file", convert));
        }
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(16).read_to_end(&mut start))
            .map_err(|error| cannot_write(path, error, convert))?;
        let mut import = Import::replacing(model, sources, data.dialect, warnings);
        let store = match Form::by_signature(&start).or(Form::by_name(path)) {
            Some(Form::Facts) if input.fact.is_none() && input.part.is_none() => {
                Self::Facts(facts::FactsFile::open(path, data.dialect, &mut import)?)
            }
            Some(Form::Sqlite) => {
                Self::Sqlite(sqlite::Database::open(input, data.dialect, &mut import)?.into())
            }
            _ => {
                let cause = "only a .facts file or SQLite can be changed without losing anything";
                return Err(cannot_write(path, cause, convert));
            }
        };
        import.finish()?;
        Ok(store)
    }

    pub fn save(self, before: Facts, after: State, model: &Model) -> Result<Pending, Failure> {
        let content = Content { facts: after.facts(), counters: after.counters().collect() };
        if let Some((sort, _)) = content.counters.iter().find(|(_, n)| i64::try_from(n).is_err()) {
            let message = format!("the counter of `{sort}` is too large to store");
            return Err(Failure::advising(message, "give its values smaller numbers"));
        }
        if content.facts.iter().map(|fact| fact.copies()).sum::<u64>() > FACTS.into() {
            let message = format!("the new database has more than {FACTS} facts");
            return Err(Failure::advising(
                message,
                "it could not be read again, so it is not stored",
            ));
        }
        match self {
            Self::Facts(file) => file.save(&content).map(|()| Pending::Nothing),
            Self::Sqlite(database) => {
                Ok(Pending::Sqlite(database, sqlite::Changes::new(before, &content, model)?))
            }
        }
    }
}

impl Pending {
    pub fn finish(self, model: &mut Model) -> Result<Warnings, Failure> {
        match self {
            Self::Nothing => Ok(Warnings::default()),
            Self::Sqlite(database, changes) => database.commit(&changes, model),
        }
    }
}

//! Reading what the arguments name, and printing the warnings that come of it.

use std::path::{Path, PathBuf};

use qlang::{Database, Item, LoadOptions, Model, files};

use crate::data_args::DataArgs;
use crate::failure::Failure;
use crate::output;

/// A model, with the data of `--db` and `--with` if there is any.
pub fn load(path: &Path, data: &DataArgs) -> Result<Model, Failure> {
    with_data(declarations(path, data)?, data)
}

/// As [`load`], but leaves the data to the caller.
pub fn declarations(path: &Path, data: &DataArgs) -> Result<Model, Failure> {
    let options = LoadOptions::new().encoding(data.dialect.to_dialect().encoding).set(&data.set);
    let model = Model::load_with(path, &options)?;
    output::diagnostics(model.warnings());
    Ok(model)
}

pub fn with_data(mut model: Model, data: &DataArgs) -> Result<Model, Failure> {
    let start_from = |model: &Model, database: Database| {
        output::diagnostics(database.warnings());
        model.with_database(&database)
    };
    if !data.db.is_empty() {
        model = start_from(&model, model.read(&data.dialect.to_data(&data.db))?)?;
    }
    if !data.with.is_empty() {
        model = start_from(&model, model.read_more(&data.dialect.to_data(&data.with))?)?;
    }
    Ok(model)
}

/// The text of `-e`, or an entry of the REPL.
pub fn expression(model: &Model, text: &str) -> Result<Item, Failure> {
    let item = model.expression(text)?;
    output::diagnostics(item.warnings());
    Ok(item)
}

pub fn read_text(path: &Path) -> Result<String, qlang::Error> {
    let (text, warnings) = files::read_text(path)?;
    output::diagnostics(&warnings);
    Ok(text)
}

/// Refuses to write facts over a file of the model or of its data.
pub fn protect(path: &Path, model: &[PathBuf], data: &DataArgs) -> Result<(), Failure> {
    if model.iter().any(|file| qlang::internal::is_same_file(path, file)) || data.includes(path) {
        let hint = "choose another name, or store an action with --write";
        return Err(Failure::cannot_write(path, "it is an input", hint));
    }
    Ok(())
}

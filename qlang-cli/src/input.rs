//! Reads a model from a file.

use std::fs::File;
use std::path::Path;

use encoding_rs::Encoding;
use qlang_compiler::{Diagnostic, Item, Model, Sources};

use crate::data::{Warnings, is_same_file, text};
use crate::data_args::DataArgs;
use crate::failure::Failure;
use crate::{output, save};

/// Reads and checks a file, prints its warnings, and gives it the data of `--db`.
pub fn load(path: &Path, data: &DataArgs, sources: &mut Sources) -> Result<Model, Failure> {
    let mut model = declarations(path, data, sources)?;
    with_warnings(|warnings| data.to_data().load(&mut model, sources, warnings))?;
    Ok(model)
}

/// As [`load`], but leaves the data to the caller.
pub fn declarations(path: &Path, data: &DataArgs, sources: &mut Sources) -> Result<Model, Failure> {
    let text = decode(path, data.to_data().dialect.encoding)?;
    let model = Model::check(sources.add(&path.display().to_string(), text))?;
    model.warnings().iter().for_each(|warning| output::diagnostic(warning, sources));
    Ok(model)
}

/// Prints the warnings of `read`, also if it fails: a wrong guess is often the cause.
pub fn with_warnings<T>(read: impl FnOnce(&mut Warnings) -> T) -> T {
    let mut warnings = Warnings::default();
    let result = read(&mut warnings);
    warnings.iter().for_each(|warning| output::diagnostic(warning, &Sources::default()));
    result
}

/// Refuses to write facts over the model or its data.
pub fn protect(path: &Path, model: &Path, data: &DataArgs) -> Result<(), Failure> {
    if is_same_file(path, model) || data.to_data().reads(path) {
        let hint = "choose another name, or store an action with --write";
        return Err(save::cannot_write(path, "it is an input", hint));
    }
    Ok(())
}

pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    decode(path, None)
}

/// Checks the text of `-e`, and prints its warnings.
pub fn expression(model: &mut Model, text: &str, sources: &mut Sources) -> Result<Item, Failure> {
    let known = model.warnings().len();
    let item = model.check_expression(sources.add("<expression>", text.into()))?;
    model.warnings()[known..].iter().for_each(|new| output::diagnostic(new, sources));
    Ok(item)
}

fn decode(path: &Path, code_page: Option<&'static Encoding>) -> Result<String, Diagnostic> {
    let name = path.display().to_string();
    let bytes = File::open(path).and_then(text::read_all);
    let bytes = bytes.map_err(|error| text::cannot_read(&name, error))?;
    let text = with_warnings(|warnings| text::decode(bytes, &name, code_page, warnings));
    text.map(text::with_line_feeds)
}

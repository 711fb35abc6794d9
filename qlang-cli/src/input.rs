//! Reads a model from a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use qlang_compiler::{Diagnostic, Item, Model, Sources};

use crate::failure::Failure;
use crate::output;

const LARGEST_FILE: u64 = 1 << 30;

/// Reads and checks a file, and prints its warnings.
pub fn load(path: &Path, sources: &mut Sources) -> Result<Model, Failure> {
    let model = Model::check(sources.add(&path.display().to_string(), read_text(path)?))?;
    model.warnings().iter().for_each(|warning| output::diagnostic(warning, sources));
    Ok(model)
}

pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let name = path.display();
    let cannot_read = |cause| Diagnostic::without_span(format!("cannot read {name}: {cause}"));
    let bytes = read(path).map_err(|error| cannot_read(error.to_string()))?;
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        cannot_read(format!("line {line} is not UTF-8 text")).with_hint("save the file as UTF-8")
    })
}

/// Checks the text of `-e`, and prints its warnings.
pub fn expression(model: &mut Model, text: &str, sources: &mut Sources) -> Result<Item, Failure> {
    let known = model.warnings().len();
    let item = model.check_expression(sources.add("<expression>", text.into()))?;
    model.warnings()[known..].iter().for_each(|new| output::diagnostic(new, sources));
    Ok(item)
}

/// Stops at a limit, since a device or a pipe need not end.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other("it is larger than the limit, 1 GiB"));
    }
    Ok(bytes)
}

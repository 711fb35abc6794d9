//! Reading and saving other files in the way that the library does its own.

use std::path::Path;

use qlang_compiler::Sources;

use crate::data::{Warnings, text};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::save::{self, Holds};

/// Reads a text of at most 1 GiB, in UTF-8 or UTF-16. Of any other file the code page is detected,
/// and the warning that comes with the text names it.
pub fn read_text(path: impl AsRef<Path>) -> Result<(String, Vec<Diagnostic>), Error> {
    let mut warnings = Warnings::default();
    let text = text::read_file(path.as_ref(), None, &mut warnings);
    let text = text.map_err(|error| Error::data(error, &Sources::default()))?;
    Ok((text, warnings.into_diagnostics()))
}

/// Saves a text, such as a report. Afterwards the file is whole and on the disk, or else as it was.
/// It never replaces a database or a workbook.
pub fn save_text(path: impl AsRef<Path>, text: &str) -> Result<(), Error> {
    save::file(path.as_ref(), Holds::Other, |out| out.write_all(text.as_bytes()))
        .map_err(Error::write)
}

/// Tells whether [`save_text`] would refuse this path, before any work is spent on the text.
pub fn check_destination(path: impl AsRef<Path>) -> Result<(), Error> {
    save::check(path.as_ref(), Holds::Other).map_err(Error::write)
}

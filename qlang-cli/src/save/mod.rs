//! Saving a file, whatever it holds. Afterwards it is whole and on the disk, or else as it was.

mod destination;
mod draft;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

pub use self::destination::{Holds, check};
pub use self::draft::{Draft, discard_drafts};
use crate::failure::Failure;

/// Saves what `write` writes.
pub fn file(
    path: &Path,
    holds: Holds,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut draft = Draft::new(path, holds)?;
    write(&mut draft).map_err(|error| unchanged(path, error))?;
    draft.publish()
}

/// Saves a text that is no database, such as a report or a trace.
pub fn text(path: &Path, text: &str) -> Result<(), Failure> {
    file(path, Holds::Other, |out| out.write_all(text.as_bytes()))
}

pub fn cannot_write(path: &Path, cause: impl Display, hint: &str) -> Failure {
    Failure::advising(format!("cannot write {}: {cause}", path.display()), hint)
}

pub fn unchanged(path: &Path, cause: impl Display) -> Failure {
    cannot_write(path, cause, "it is as it was before")
}

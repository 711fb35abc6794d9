//! Saving a file, whatever it holds. Afterwards it is whole and on the disk, or else as it was.

mod destination;
mod draft;
mod refusal;

use std::io::{self, Write};
use std::path::Path;

pub use self::destination::{Holds, check};
pub use self::draft::{Draft, discard_drafts};
pub use self::refusal::{cannot_write, unchanged};
use crate::problem::Problem;

/// Saves what `write` writes.
pub fn file(
    path: &Path,
    holds: Holds,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Problem> {
    let mut draft = Draft::new(path, holds)?;
    write(&mut draft).map_err(|error| unchanged(path, error))?;
    draft.publish()
}

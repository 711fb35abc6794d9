//! The errors of saving.

use std::fmt::Display;
use std::path::Path;

use crate::problem::Problem;

pub fn cannot_write(path: &Path, cause: impl Display, hint: &str) -> Problem {
    Problem::new(format!("cannot write {}: {cause}", path.display()), hint)
}

pub fn unchanged(path: &Path, cause: impl Display) -> Problem {
    cannot_write(path, cause, "it is as it was before")
}

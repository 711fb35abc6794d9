//! The result of a search or a simulation: as text, as JSON, as a web page and as a picture.

mod drawing;
mod html;
mod svg;
mod tables;

use std::fmt::{self, Display};
use std::io::Write;
use std::path::Path;

use qlang_compiler::{Diagnostic, Sources};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

pub use self::drawing::Drawing;
use crate::failure::{Failure, Status};
use crate::output;
use crate::process::{Firings, Verdict};

pub struct Page<'m> {
    pub model: &'m Path,
    pub verdicts: Vec<Verdict<'m>>,
    pub firings: Firings<'m>,
    /// How much work was done, and why it ended.
    pub summary: String,
}

impl Page<'_> {
    pub fn status(&self, is_cut_short: bool) -> Status {
        if self.verdicts.iter().any(|verdict| verdict.fails) {
            Status::PropertyFails
        } else if is_cut_short {
            Status::Undecided
        } else {
            Status::Done
        }
    }

    pub fn add_to(&self, document: &mut Value, cut_short_by: Option<&Diagnostic>) {
        document["goals"] = json!({});
        document["invariants"] = json!({});
        self.verdicts.iter().for_each(|verdict| verdict.add_to(document));
        document["actions"] = self.firings.to_json();
        if let Some(cause) = cut_short_by {
            document["complete"] = false.into();
            document["stopped"] = cause.to_string().into();
        }
    }
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, verdict) in self.verdicts.iter().enumerate() {
            verdict.write(f, &self.verdicts[..index])?;
            writeln!(f)?;
        }
        writeln!(f, "{}{}", self.firings, self.summary)
    }
}

/// Replaces a file whole, or not at all.
pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let mut file = draft(path)?;
    file.write_all(text.as_bytes()).map_err(|error| cannot_write(path, error))?;
    publish(file, path)
}

/// A temporary file for [`publish`] to put at `path`.
pub fn draft(path: &Path) -> Result<NamedTempFile, Failure> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let folder = path.parent().filter(|_| is_replaceable(path));
    folder
        .map_or_else(|| builder.tempfile(), |folder| builder.tempfile_in(folder))
        .map_err(|error| cannot_write(path, error))
}

pub fn publish(file: NamedTempFile, path: &Path) -> Result<(), Failure> {
    let copy = || std::io::copy(&mut file.reopen()?, &mut std::fs::File::create(path)?);
    let done = if is_replaceable(path) {
        file.persist(path).map(drop).map_err(Into::into)
    } else {
        copy().map(drop)
    };
    done.map_err(|error| cannot_write(path, error))
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Failure {
    Failure::bad_input(format!("cannot write {}: {cause}", path.display()))
}

pub fn warn(message: String) {
    output::diagnostic(&Diagnostic::without_span(message).into_warning(), &Sources::default());
}

/// A link, a pipe or a device is written through instead.
fn is_replaceable(path: &Path) -> bool {
    path.symlink_metadata().ok().is_none_or(|metadata| metadata.is_file())
}

/// Text as HTML and XML show it, in an element or in a quoted attribute.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}

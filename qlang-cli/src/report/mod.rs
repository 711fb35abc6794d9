//! The result of a search or a simulation: as text, as JSON, as a web page and as a picture.

mod drawing;
mod html;
mod svg;
mod tables;

use std::fmt::{self, Display};
use std::path::Path;

use qlang_compiler::{Diagnostic, Sources};
use serde_json::{Value, json};

pub use self::drawing::Drawing;
use crate::failure::Status;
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

pub fn warn(message: String) {
    output::diagnostic(&Diagnostic::without_span(message).into_warning(), &Sources::default());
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

//! Results go to standard output, and everything else to standard error.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use qlang::{Diagnostic, ItemKind};
use serde_json::Value;

use crate::guard;

pub type Out = BufWriter<StdoutLock<'static>>;

/// Standard output could not be written.
pub struct PrintError(pub io::Error);

/// Prints a result. A reader that has seen enough and closes the pipe is not an error.
pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), PrintError> {
    let _phase = tracing::info_span!("print").entered();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(PrintError(error)),
        _ => Ok(()),
    }
}

pub fn text(text: &str) -> Result<(), PrintError> {
    print(|out| out.write_all(text.as_bytes()))
}

pub fn json(document: &Value) -> Result<(), PrintError> {
    guard::note_document();
    print(|out| {
        serde_json::to_writer(&mut *out, document)?;
        writeln!(out)
    })
}

pub fn diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty());
    for diagnostic in diagnostics {
        _ = writeln!(io::stderr(), "{}\n", diagnostic.render(colour));
    }
}

/// Warns of something that has no place in a source.
pub fn warn(message: &str, hint: &str) {
    diagnostics([&Diagnostic::warning(message, None).with_hint(hint)]);
}

/// The width of a column of keywords, in a list of items.
pub fn width_of_kinds(kinds: impl Iterator<Item = ItemKind>) -> usize {
    kinds.chain([ItemKind::Invariant]).map(|kind| kind.to_string().len()).fold(0, usize::max)
}

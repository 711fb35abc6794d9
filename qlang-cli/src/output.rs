//! Results go to standard output, and everything else to standard error.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use qlang_compiler::{Diagnostic, Fact, Location, Sources};
use rewrite_core::{Engine, Span, Term, TermRef};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::guard;

pub type Out = BufWriter<StdoutLock<'static>>;

/// Prints a result. A reader that has seen enough and closes the pipe is not an error.
pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let _phase = tracing::info_span!("print").entered();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::bad_input(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn json(document: &Value) -> Result<(), Failure> {
    guard::note_document();
    print(|out| {
        serde_json::to_writer(&mut *out, document)?;
        writeln!(out)
    })
}

pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty());
    _ = writeln!(io::stderr(), "{}\n", diagnostic.render(sources, colour));
}

/// Warns of something that has no place in a source.
pub fn warn(message: String, hint: &str) {
    let warning = Diagnostic::without_span(message).into_warning().with_hint(hint);
    diagnostic(&warning, &Sources::default());
}

/// Looks at a term that is to be printed. Equal parts are stored once, so a term that fits in
/// memory can still be too long to write out.
pub fn view<'e>(engine: &'e Engine, term: &Term) -> Result<TermRef<'e>, Failure> {
    const LARGEST: u32 = 200_000_000;
    let view = engine.view(term)?;
    if view.size() > LARGEST {
        let message = format!("the result has more than {LARGEST} symbols, too many to print");
        return Err(Failure::undecided(Diagnostic::without_span(message)));
    }
    Ok(view)
}

/// Facts as JSON has them: a string for each copy, sorted as strings.
pub fn fact_strings<'a>(facts: impl Iterator<Item = Fact<'a>>) -> Vec<String> {
    let copies = |fact: Fact| std::iter::repeat_n(fact.to_string(), fact.copies() as usize);
    let mut strings: Vec<_> = facts.flat_map(copies).collect();
    strings.sort_unstable();
    strings
}

/// Where a piece of a source is.
pub fn place(span: Span, sources: &Sources) -> Value {
    let Location { source, line, column, offset, .. } = sources.locate(span);
    let end = offset + span.end - span.start;
    json!({ "file": source, "line": line, "column": column, "start": offset, "end": end })
}

/// `1 step`, `1,633 states`
pub fn count(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", indicatif::HumanCount(number))
}

//! A `.facts` file: a fact on each line, and then the counters.

use std::io::{self, Write};

use qlang_compiler::Diagnostic;

use crate::data::format::{FACTS_HEADING, FORMAT};
use crate::data::row::excerpt;
use crate::facts::{Counter, Facts, State};
use crate::stack::{NoStack, on_large_stack};

/// `comments` are whole lines, which go at the top.
pub fn write(
    out: &mut dyn Write,
    facts: &Facts,
    counters: &[Counter],
    comments: &str,
) -> io::Result<()> {
    write!(out, "{FACTS_HEADING}{FORMAT}\n{comments}")?;
    for (fact, copies) in facts.distinct() {
        let line = fact.as_value().text();
        if !is_readable(line)? {
            let cause = "has too many digits or levels to be read again";
            return Err(io::Error::other(format!("the fact {} {cause}", excerpt(line))));
        }
        // A line end separates two entries only if the second starts with a name or a digit, so a
        // fact such as `-1` or `"a"` always gets its count.
        match copies {
            1 if fact.name().is_some() => writeln!(out, "{line}")?,
            _ => writeln!(out, "{copies} * {line}")?,
        }
    }
    counters.iter().try_for_each(|counter| writeln!(out, "{counter}"))
}

/// Parsing a long fact recurses on its depth. Most facts are too short for that to matter.
fn is_readable(fact: &str) -> io::Result<bool> {
    const SHORT: usize = 1_000;
    let test = || Ok(qlang_compiler::is_readable(fact));
    if fact.len() <= SHORT { test() } else { on_large_stack(test) }.map_err(|NoStack(cause)| cause)
}

pub fn facts_text(state: &State) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    let written = write(&mut bytes, &state.facts, &state.counters, "");
    written.map_err(|error| Diagnostic::without_span(error.to_string()))?;
    Ok(String::from_utf8(bytes).expect("facts print as text"))
}

//! The facts of one name, as a table for people.

use std::fmt::{self, Formatter};

use unicode_width::UnicodeWidthStr;

use super::fact::Fact;
use super::value::Value;

/// A longer value overflows its column instead of padding every other row.
const WIDEST_COLUMN: usize = 60;

/// Each of the `rows` is a fact with its number of copies.
pub fn write(f: &mut Formatter, rows: &[(Fact, u64)]) -> fmt::Result {
    let first = &rows[0].0;
    let columns = first.columns();
    let Some(name) = first.name().filter(|_| !columns.is_empty()) else {
        rows.iter().try_for_each(|(fact, copies)| writeln!(f, "{fact}{}", times(*copies)))?;
        return writeln!(f);
    };
    let headings: Vec<_> = columns.iter().map(|it| it.name.as_deref().unwrap_or("")).collect();
    let mut widths: Vec<_> = headings.iter().map(|heading| heading.width()).collect();
    for (fact, _) in rows {
        for (width, value) in widths.iter_mut().zip(fact.values()) {
            *width = value.text().width().min(WIDEST_COLUMN).max(*width);
        }
    }
    writeln!(f, "{name}")?;
    if headings.iter().any(|heading| !heading.is_empty()) {
        let rules: Vec<_> = widths.iter().map(|&width| "─".repeat(width)).collect();
        line(f, headings, &widths, "")?;
        line(f, rules.iter().map(String::as_str), &widths, "")?;
    }
    for (fact, copies) in rows {
        line(f, fact.values().map(Value::text), &widths, &times(*copies))?;
    }
    writeln!(f)
}

fn line<'a>(
    f: &mut Formatter,
    cells: impl IntoIterator<Item = &'a str>,
    widths: &[usize],
    suffix: &str,
) -> fmt::Result {
    let mut padding = 0;
    for (column, cell) in cells.into_iter().enumerate() {
        write!(f, "{:padding$}  {cell}", "")?;
        let spare = widths.get(column).map_or(0, |width| width.saturating_sub(cell.width()));
        padding = spare.min(WIDEST_COLUMN);
    }
    if suffix.is_empty() { writeln!(f) } else { writeln!(f, "{:padding$}{suffix}", "") }
}

fn times(copies: u64) -> String {
    if copies == 1 { String::new() } else { format!("  × {copies}") }
}

//! Facts as tables, one for each constructor.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use qlang_compiler::{Fact, Facts};
use unicode_width::UnicodeWidthStr;

use crate::output;

/// A longer value overflows its column instead of padding every other row.
const WIDEST_COLUMN: usize = 60;

pub fn write(out: &mut impl Write, facts: Facts) -> io::Result<()> {
    let facts: Vec<_> = facts.iter().collect();
    for rows in facts.chunk_by(|a, b| a.name().is_some() && a.name() == b.name()) {
        match rows[0].name() {
            Some(name) if !rows[0].column_names().is_empty() => {
                Table::new(rows).write(out, name)?
            }
            _ => writeln!(out, "{}{}", rows[0], copies(rows[0]))?,
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", output::count(facts.iter().map(|fact| fact.copies()).sum(), "fact"))
}

struct Table<'a> {
    rows: &'a [Fact<'a>],
    headings: Vec<&'a str>,
    widths: Vec<usize>,
    /// Reused for each cell, since a table can have millions.
    cell: String,
}

impl<'a> Table<'a> {
    fn new(rows: &'a [Fact<'a>]) -> Self {
        let names = rows[0].column_names().iter();
        let headings: Vec<_> = names.map(|name| name.as_deref().unwrap_or("")).collect();
        let widths = headings.iter().map(|heading| heading.width()).collect();
        let mut table = Self { rows, headings, widths, cell: String::new() };
        for row in rows {
            for (column, value) in row.values().enumerate().take(table.widths.len()) {
                let width = table.measure(value).min(WIDEST_COLUMN);
                table.widths[column] = table.widths[column].max(width);
            }
        }
        table
    }

    fn write(mut self, out: &mut impl Write, name: &str) -> io::Result<()> {
        writeln!(out, "{name}")?;
        if self.headings.iter().any(|heading| !heading.is_empty()) {
            let rules: Vec<_> = self.widths.iter().map(|&width| "─".repeat(width)).collect();
            self.line(out, self.headings.clone(), "")?;
            self.line(out, rules, "")?;
        }
        self.rows.iter().try_for_each(|&row| self.line(out, row.values(), &copies(row)))
    }

    fn line(
        &mut self,
        out: &mut impl Write,
        cells: impl IntoIterator<Item: Display>,
        suffix: &str,
    ) -> io::Result<()> {
        let mut padding = 0;
        for (column, cell) in cells.into_iter().enumerate() {
            let width = self.measure(cell);
            write!(out, "{:padding$}  {}", "", self.cell)?;
            padding =
                self.widths.get(column).map_or(0, |w| w.saturating_sub(width).min(WIDEST_COLUMN));
        }
        if suffix.is_empty() { writeln!(out) } else { writeln!(out, "{:padding$}{suffix}", "") }
    }

    /// Puts a value in `cell`, and returns its width on a terminal.
    fn measure(&mut self, value: impl Display) -> usize {
        self.cell.clear();
        _ = write!(self.cell, "{value}");
        self.cell.width()
    }
}

fn copies(fact: Fact) -> String {
    if fact.copies() == 1 { String::new() } else { format!("  × {}", fact.copies()) }
}

//! CSV and TSV, with a file for each fact.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use super::group::{Cell, Group, headings};
use crate::data::csv::{SEPARATORS, is_formula};
use crate::data::format::{FACTS_HEADING, FORMAT};
use crate::problem::Problem;
use crate::save::{self, Holds, unchanged};

pub fn require_one_table(groups: &[Group]) -> Result<(), Problem> {
    groups.iter().try_for_each(require_unambiguous)?;
    if let [first, second, ..] = groups {
        let (a, b) = (first.name, second.name);
        let message = format!("a CSV file holds one kind of fact, and here are `{a}` and `{b}`");
        return Err(Problem::new(message, "write a file for each with `--output folder/`"));
    }
    Ok(())
}

pub fn save_in_folder(groups: &[Group], separator: char, folder: &Path) -> Result<(), Problem> {
    groups.iter().try_for_each(require_unambiguous)?;
    std::fs::create_dir_all(folder).map_err(|error| unchanged(folder, error))?;
    let extension = if separator == ',' { "csv" } else { "tsv" };
    if groups.is_empty() {
        // Reading refuses a folder without data files, so an empty answer still needs one.
        return save::file(&folder.join("empty.facts"), Holds::Facts, |out| {
            writeln!(out, "{FACTS_HEADING}{FORMAT}")
        });
    }
    groups.iter().try_for_each(|group| {
        let path = folder.join(format!("{}.{extension}", group.name));
        if path.exists() {
            return Err(unchanged(&path, "two facts have names that differ only in letter case"));
        }
        save::file(&path, Holds::Other, |out| write(out, group, separator))
    })
}

/// An empty cell reads as the column's default, so it cannot stand for `""`.
fn require_unambiguous(group: &Group) -> Result<(), Problem> {
    let Group { name, columns, .. } = group;
    let is_lost = |(at, value): (usize, Cell)| {
        matches!(value, Cell::Text("")) && columns[at].has_default && !columns[at].defaults_to_empty
    };
    if columns.iter().any(|c| c.has_default) && group.rows().any(|row| row.enumerate().any(is_lost))
    {
        let message =
            format!("an empty string in `{name}` would read back as its column's default");
        return Err(Problem::new(message, "write JSON, SQLite or .facts, which tell them apart"));
    }
    Ok(())
}

pub fn write(out: &mut dyn Write, group: &Group, separator: char) -> io::Result<()> {
    if group.columns.is_empty() {
        writeln!(out, "fact")?;
        return group.rows().try_for_each(|_| writeln!(out, "{}", group.name));
    }
    let header: Vec<_> = headings(group.columns).collect();
    writeln!(out, "{}", header.join(&separator.to_string()))?;
    let (mut line, mut cell) = (String::new(), String::new());
    for row in group.rows() {
        line.clear();
        for value in row {
            cell.clear();
            _ = write!(cell, "{value}");
            if !matches!(value, Cell::Number(_)) && is_formula(&cell) {
                cell.insert(0, '\'');
            }
            let is_special = |byte| b"\"\r\n\0\x1a".contains(&byte) || SEPARATORS.contains(&byte);
            if cell.trim().is_empty() || cell.starts_with(' ') || cell.bytes().any(is_special) {
                _ = write!(line, "\"{}\"", cell.replace('"', "\"\""));
            } else {
                line.push_str(&cell);
            }
            line.push(separator);
        }
        line.pop();
        line.push('\n');
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

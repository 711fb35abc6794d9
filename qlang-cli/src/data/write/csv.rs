//! CSV and TSV, with a file for each fact.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use qlang_compiler::{Column, ColumnKind};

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
        return save::file(&folder.join("empty.facts"), Holds::Other, |out| {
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

/// CSV has only the empty cell and `""` to tell `null`, the empty string and a default apart.
fn require_unambiguous(group: &Group) -> Result<(), Problem> {
    let Group { name, columns, .. } = group;
    let loss = |(value, column): (Cell, &Column)| match value {
        Cell::Text("")
            if column.has_default && !column.defaults_to_empty && !column.is_optional =>
        {
            Some("an empty string in `{}` would read back as its column's default")
        }
        Cell::Null if column.has_default && column.kind == ColumnKind::String => {
            Some("`null` in `{}` would read back as its column's default")
        }
        Cell::Text(text) if column.takes_as_null(text) => {
            Some("a value in `{}` would read back as `null`")
        }
        _ => None,
    };
    if !columns.iter().any(Column::may_be_absent) {
        return Ok(());
    }
    let is_text = columns.iter().all(|column| column.kind == ColumnKind::String);
    let is_blank = || group.rows().any(|mut row| row.all(|cell| matches!(cell, Cell::Null)));
    let blank = || {
        (is_text && is_blank()).then_some("a row of `{}` would be blank, as all of it is `null`")
    };
    let found = group.rows().find_map(|row| row.zip(*columns).find_map(loss)).or_else(blank);
    found.map_or(Ok(()), |message| {
        Err(Problem::new(
            message.replace("{}", name),
            "write JSON, SQLite or .facts, which tell them apart",
        ))
    })
}

pub fn write(out: &mut dyn Write, group: &Group, separator: char) -> io::Result<()> {
    if group.columns.is_empty() {
        writeln!(out, "fact")?;
        return group.rows().try_for_each(|_| writeln!(out, "{}", group.name));
    }
    let header: Vec<_> = headings(group.columns).collect();
    writeln!(out, "{}", header.join(&separator.to_string()))?;
    let (mut line, mut cell) = (String::new(), String::new());
    let mut values = Vec::new();
    for row in group.rows() {
        line.clear();
        values.clear();
        values.extend(row);
        let is_blank = values.iter().all(|value| match value {
            Cell::Text(text) => text.trim().is_empty(),
            other => matches!(other, Cell::Null),
        });
        for (&value, column) in values.iter().zip(group.columns) {
            if let Cell::Null = value {
                // Reading skips a blank row, and takes an empty cell for the default.
                let needs_word =
                    (is_blank || column.has_default) && column.kind != ColumnKind::String;
                line.push_str(if needs_word { "N/A" } else { "" });
                line.push(separator);
                continue;
            }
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

//! One JSON object, with an array of rows for each fact.

use std::io::{self, Write};

use serde_json::Value;

use super::group::{Cell, Group, headings};
use crate::data::format::{FORMAT, JSON_META};
use crate::facts::Counter;

pub fn write(out: &mut dyn Write, groups: &[Group], counters: &[Counter]) -> io::Result<()> {
    let counter =
        |Counter { sort, next }: &Counter| format!("{}: {next}", Value::from(sort.as_str()));
    let next = counters.iter().map(counter).collect::<Vec<_>>().join(", ");
    write!(out, "{{\n  \"{JSON_META}\": {{\"format\": {FORMAT}, \"next\": {{{next}}}}}")?;
    for group in groups {
        let keys: Vec<_> =
            headings(group.columns).map(|key| Value::from(key).to_string()).collect();
        write!(out, ",\n  {}: [", Value::from(group.name))?;
        for (index, row) in group.rows().enumerate() {
            write!(out, "{}\n    {{", if index == 0 { "" } else { "," })?;
            for (index, (key, cell)) in keys.iter().zip(row).enumerate() {
                write!(out, "{}{key}: ", if index == 0 { "" } else { ", " })?;
                match cell {
                    Cell::Bool(_) | Cell::Number(_) => write!(out, "{cell}")?,
                    Cell::Null => write!(out, "null")?,
                    Cell::Text(text) | Cell::Term(text) | Cell::Date(text) => {
                        serde_json::to_writer(&mut *out, text)?
                    }
                }
            }
            write!(out, "}}")?;
        }
        write!(out, "\n  ]")?;
    }
    writeln!(out, "\n}}")
}

//! One JSON object, with an array of rows for each fact.

use std::io::{self, Write};

use qlang_compiler::Datum;
use rewrite_core::BigInt;
use serde_json::Value;

use super::{Group, JSON_META, headings};
use crate::data::FORMAT;

pub fn write(out: &mut dyn Write, groups: &[Group], counters: &[(&str, BigInt)]) -> io::Result<()> {
    let counter = |(sort, next): &(&str, BigInt)| format!("{}: {next}", Value::from(*sort));
    let next = counters.iter().map(counter).collect::<Vec<_>>().join(", ");
    write!(out, "{{\n  \"{JSON_META}\": {{\"format\": {FORMAT}, \"next\": {{{next}}}}}")?;
    for group in groups {
        let keys: Vec<_> =
            headings(&group.columns).map(|key| Value::from(key).to_string()).collect();
        write!(out, ",\n  {}: [", Value::from(group.name))?;
        for (index, row) in group.rows().enumerate() {
            write!(out, "{}\n    {{", if index == 0 { "" } else { "," })?;
            for (index, (key, datum)) in keys.iter().zip(row).enumerate() {
                write!(out, "{}{key}: ", if index == 0 { "" } else { ", " })?;
                match datum {
                    Datum::Bool(_) | Datum::Number(_) => write!(out, "{datum}")?,
                    Datum::Text(text) => serde_json::to_writer(&mut *out, text)?,
                    _ => serde_json::to_writer(&mut *out, &datum.to_string())?,
                }
            }
            write!(out, "}}")?;
        }
        write!(out, "\n  ]")?;
    }
    writeln!(out, "\n}}")
}

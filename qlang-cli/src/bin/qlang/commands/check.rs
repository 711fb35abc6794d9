//! `qlang check`

use std::io::{self, Write};
use std::path::PathBuf;

use qlang::internal::count;
use qlang::{CheckedItem, Location};
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::failure::{self, Failure};
use crate::status::Status;
use crate::{input, output};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang check shop.qlang --db exports/")]
pub struct CheckArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    #[command(flatten)]
    data: crate::data_args::DataArgs,
}

pub fn check(args: &CheckArgs, json: bool) -> Result<Status, Failure> {
    let model = input::load(&args.file, &args.data)?;
    let report = model.check()?;
    output::diagnostics(&report.warnings);
    if json {
        let items: Map<_, _> = report.items.iter().map(to_json).collect();
        // The document has the warnings about the model's text, and not that about its encoding.
        let own = model.warnings().iter().filter(|warning| warning.location().is_some());
        let warnings: Value = own.chain(&report.warnings).map(failure::to_json).collect();
        output::json(&json!({ "items": items, "warnings": warnings }))?;
    } else {
        output::print(|out| write_text(out, &report.items))?;
    }
    Ok(Status::Done)
}

fn to_json(CheckedItem { item, conflict, .. }: &CheckedItem) -> (String, Value) {
    let places = conflict.iter().flat_map(|conflict| &conflict.facts).map(Location::to_json);
    let verdict = json!({
        "kind": item.kind().to_string(),
        "deterministic": conflict.is_none(),
        "reason": conflict.as_ref().map(|conflict| &conflict.reason),
        "conflict": Value::from_iter(places),
    });
    (item.name().into(), verdict)
}

fn write_text(out: &mut impl Write, items: &[CheckedItem]) -> io::Result<()> {
    const WIDEST_NAME: usize = 32;
    let widths = items.iter().map(|checked| checked.item.name().width());
    let width = widths.filter(|&width| width <= WIDEST_NAME).max().unwrap_or(0);
    let kinds = output::width_of_kinds(items.iter().map(|checked| checked.item.kind()));
    let indent = kinds + 4;
    for CheckedItem { item, conflict, .. } in items {
        let padding = width.saturating_sub(item.name().width());
        write!(out, "{:<kinds$}  {}{:padding$}  ", item.kind(), item.name(), "")?;
        let Some(conflict) = conflict else {
            writeln!(out, "deterministic")?;
            continue;
        };
        let places: Vec<_> = conflict.facts.iter().map(Location::to_string).collect();
        writeln!(out, "may have several results")?;
        writeln!(out, "{:indent$}{}", "", conflict.reason)?;
        writeln!(out, "{:indent$}at {}", "", places.join(" and "))?;
    }
    writeln!(out, "{}, no errors", count(items.len() as u64, "item"))
}

//! `qlang check`

use std::io::{self, Write};
use std::path::PathBuf;

use qlang_compiler::{Conflict, Item, Program, Sources};
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::failure::{self, Failure, Status};
use crate::{input, output};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang check shop.qlang --db exports/")]
pub struct CheckArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    #[command(flatten)]
    data: crate::data_args::DataArgs,
}

type Verdict<'m> = (&'m Item, Option<Conflict>);

pub fn check(args: &CheckArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let mut model = input::load(&args.file, &args.data, sources)?;
    let known = model.warnings().len();
    model.warn_of_unproducible_facts();
    model.warnings()[known..].iter().for_each(|new| output::diagnostic(new, sources));
    // The engine has limits of its own on what is declared.
    Program::process(&model)?;
    let verdicts: Vec<_> = model.items().iter().map(|item| (item, model.conflict(item))).collect();
    if json {
        let items: Map<_, _> = verdicts.iter().map(|&verdict| to_json(verdict, sources)).collect();
        let warnings: Vec<Value> =
            model.warnings().iter().map(|warning| failure::to_json(warning, sources)).collect();
        output::json(&json!({ "items": items, "warnings": warnings }))?;
    } else {
        output::print(|out| write_text(out, &verdicts, sources))?;
    }
    Ok(Status::Done)
}

fn to_json((item, conflict): Verdict, sources: &Sources) -> (String, Value) {
    let places =
        conflict.iter().flat_map(Conflict::facts).map(|&fact| output::place(fact, sources));
    let verdict = json!({
        "kind": item.kind().to_string(),
        "deterministic": conflict.is_none(),
        "reason": conflict.map(|conflict| conflict.reason(sources)),
        "conflict": Value::from_iter(places),
    });
    (item.name().into(), verdict)
}

fn write_text(out: &mut impl Write, verdicts: &[Verdict], sources: &Sources) -> io::Result<()> {
    const WIDEST_NAME: usize = 32;
    let widths = verdicts.iter().map(|(item, _)| item.name().width());
    let width = widths.filter(|&width| width <= WIDEST_NAME).max().unwrap_or(0);
    for (item, conflict) in verdicts {
        let padding = width.saturating_sub(item.name().width());
        write!(out, "{:<9}  {}{:padding$}  ", item.kind(), item.name(), "")?;
        let Some(conflict) = conflict else {
            writeln!(out, "deterministic")?;
            continue;
        };
        let places = conflict.facts().iter().map(|&fact| sources.locate(fact));
        let places = places.map(|at| format!("{}:{}:{}", at.source, at.line, at.column));
        writeln!(out, "may have several results")?;
        writeln!(out, "{:13}{}", "", conflict.reason(sources))?;
        writeln!(out, "{:13}at {}", "", places.collect::<Vec<_>>().join(" and "))?;
    }
    writeln!(out, "{}, no errors", output::count(verdicts.len() as u64, "item"))
}

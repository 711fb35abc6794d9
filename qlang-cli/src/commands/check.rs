//! `qlang check`

use std::io::Write;

use qlang_compiler::{Program, Sources};
use serde_json::{Map, Value, json};

use crate::args::CheckArgs;
use crate::failure::{self, Failure, Status};
use crate::{input, output};

pub fn check(args: &CheckArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    let model = input::load(&args.file, sources)?;
    // The engine has limits of its own on what is declared.
    Program::process(&model)?;
    if json {
        let items = model.items().iter();
        let items: Map<_, _> = items
            .map(|item| (item.name().into(), json!({ "kind": item.kind().to_string() })))
            .collect();
        let warnings: Vec<Value> =
            model.warnings().iter().map(|warning| failure::to_json(warning, sources)).collect();
        output::json(&json!({ "items": items, "warnings": warnings }))?;
    } else {
        output::print(|out| {
            for item in model.items() {
                writeln!(out, "{:<9}  {}", item.kind(), item.name())?;
            }
            writeln!(out, "{}, no errors", output::count(model.items().len() as u64, "item"))
        })?;
    }
    Ok(Status::Done)
}

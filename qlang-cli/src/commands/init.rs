//! `qlang init`

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use crate::data::{Data, Draft, Input, for_shell};
use crate::data_args::DialectArgs;
use crate::failure::{Failure, Status};
use crate::{input, output, save};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang init Order.csv Customer=clients.xlsx --output shop.qlang")]
pub struct InitArgs {
    /// The data, in any form of table that --db reads.
    #[arg(required = true, value_name = "[FACT=]PATH[#NAME]", value_hint = clap::ValueHint::AnyPath)]
    data: Vec<Input>,
    /// Write the model to this new file, instead of printing it.
    #[arg(short, long, value_name = "FILE.qlang")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dialect: DialectArgs,
}

pub fn init(args: &InitArgs, json: bool) -> Result<Status, Failure> {
    if let Some(path) = args.output.as_ref().filter(|path| path.is_file()) {
        return Err(save::cannot_write(path, "it exists", "remove it, or name a new file"));
    }
    let data = Data { db: args.data.clone(), dialect: args.dialect.to_dialect() };
    let draft = input::with_warnings(|warnings| Draft::new(&data, warnings))?;
    let file = args.output.as_ref().map_or("model.qlang".into(), |path| path.to_string_lossy());
    let mut command = format!("qlang eval {} {}", for_shell(&file), for_shell(&draft.query));
    for input in &draft.inputs {
        _ = write!(command, " --db {}", for_shell(&input.to_string()));
    }
    command += &args.dialect.to_string();
    let model = format!("// Try: {}\n{}", command.replace(['\n', '\r'], " "), draft.source);
    match &args.output {
        Some(path) => save::text(path, &model)?,
        None if json => {}
        None => output::print(|out| out.write_all(model.as_bytes()))?,
    }
    if json {
        output::json(&json!({ "model": model, "command": command }))?;
    } else if args.output.is_some() {
        output::print(|out| writeln!(out, "Wrote {file}. Try:\n  {command}"))?;
    }
    Ok(Status::Done)
}

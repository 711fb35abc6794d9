//! `qlang init`

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use qlang::files;
use qlang::internal::for_shell;
use qlang::{InferredModel, Input};
use serde_json::json;

use crate::data_args::{DialectArgs, input_parser};
use crate::failure::Failure;
use crate::output;
use crate::status::Status;

#[derive(clap::Args)]
#[command(after_help = "Example: qlang init Order.csv Customer=clients.xlsx --output shop.qlang")]
pub struct InitArgs {
    /// The data, in any form of table that --db reads.
    #[arg(required = true, value_name = "[FACT=]PATH[#NAME]", value_hint = clap::ValueHint::AnyPath)]
    #[arg(value_parser = input_parser())]
    data: Vec<Input>,
    /// Write the model to this new file, instead of printing it.
    #[arg(short, long, value_name = "FILE.qlang")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dialect: DialectArgs,
}

pub fn init(args: &InitArgs, json: bool) -> Result<Status, Failure> {
    if let Some(path) = args.output.as_ref().filter(|path| path.is_file()) {
        return Err(Failure::cannot_write(path, "it exists", "remove it, or name a new file"));
    }
    let inferred = InferredModel::new(&args.dialect.to_data(&args.data))?;
    output::diagnostics(&inferred.warnings);
    let file = args.output.as_ref().map_or("model.qlang".into(), |path| path.to_string_lossy());
    let mut command = format!("qlang eval {} {}", for_shell(&file), for_shell(&inferred.query));
    for input in &inferred.inputs {
        _ = write!(command, " --db {}", for_shell(&input.to_string()));
    }
    command += &args.dialect.to_string();
    let model = format!("// Try: {}\n{}", command.replace(['\n', '\r'], " "), inferred.source);
    match &args.output {
        Some(path) => files::save_text(path, &model)?,
        None if json => {}
        None => output::text(&model)?,
    }
    if json {
        output::json(&json!({ "model": model, "command": command }))?;
    } else if args.output.is_some() {
        output::print(|out| writeln!(out, "Wrote {file}. Try:\n  {command}"))?;
    }
    Ok(Status::Done)
}

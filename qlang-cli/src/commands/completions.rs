//! `qlang completions`

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::args::Args;
use crate::failure::{Failure, Status};
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example: source <(qlang completions bash)")]
pub struct CompletionsArgs {
    /// The shell.
    shell: Shell,
}

pub fn completions(args: &CompletionsArgs, json: bool) -> Result<Status, Failure> {
    // The generator panics if it cannot write, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Args::command(), "qlang", &mut script);
    match json {
        true => output::json(&json!({ "script": String::from_utf8_lossy(&script) }))?,
        false => output::print(|out| out.write_all(&script))?,
    }
    Ok(Status::Done)
}

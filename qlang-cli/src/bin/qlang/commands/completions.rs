//! `qlang completions`

use std::io::Write;

use clap_complete::Shell;
use serde_json::json;

use crate::failure::Failure;
use crate::output;
use crate::status::Status;

#[derive(clap::Args)]
#[command(after_help = "Example: source <(qlang completions bash)")]
pub struct CompletionsArgs {
    /// The shell.
    shell: Shell,
}

pub fn completions(
    args: &CompletionsArgs,
    mut command: clap::Command,
    json: bool,
) -> Result<Status, Failure> {
    // The generator panics if it cannot write, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "qlang", &mut script);
    match json {
        true => output::json(&json!({ "script": String::from_utf8_lossy(&script) }))?,
        false => output::print(|out| out.write_all(&script))?,
    }
    Ok(Status::Done)
}

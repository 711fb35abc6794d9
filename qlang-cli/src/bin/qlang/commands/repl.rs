//! `qlang repl`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use crate::data_args::DataArgs;
use crate::failure::Failure;
use crate::limit_args::LimitArgs;
use crate::repl::{Prompt, Session};
use crate::status::Status;

#[derive(clap::Args)]
#[command(after_help = "Example: qlang repl shop.qlang --db shop.sqlite")]
pub struct ReplArgs {
    /// The model, a .qlang file.
    file: PathBuf,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn repl(args: &ReplArgs, json: bool) -> Result<Status, Failure> {
    if json {
        return Err(Failure::advising(
            "the REPL has no JSON form",
            "use `qlang eval -e TEXT --json`",
        ));
    }
    if args.data.inputs().any(|input| input.is_stdin()) {
        let message =
            "the REPL reads what you type from standard input, so the data cannot be there";
        return Err(Failure::advising(message, "save it to a file first"));
    }
    let mut session = Session::new(&args.file, &args.data, &args.limits)?;
    let mut prompt = Prompt::new()?;
    let mut status = Status::Done;
    while let Some(entry) = prompt.read(session.names())? {
        match session.obey(&entry) {
            Ok(std::ops::ControlFlow::Break(())) => break,
            Ok(_) => {}
            Err(failure) => status = failure.report(false),
        }
    }
    // A script needs to know of an error; a person has seen it.
    Ok(if io::stdin().is_terminal() { Status::Done } else { status })
}

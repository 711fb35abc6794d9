//! `qlang repl`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use qlang_compiler::Sources;

use crate::args::LimitArgs;
use crate::data_args::DataArgs;
use crate::failure::{Failure, Status};
use crate::repl::{Prompt, Session};

#[derive(clap::Args)]
#[command(after_help = "Example: qlang repl shop.qlang --db shop.sqlite")]
pub struct ReplArgs {
    /// The model, a .qlang file.
    pub file: PathBuf,
    #[command(flatten)]
    pub data: DataArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

pub fn repl(args: &ReplArgs, json: bool, sources: &mut Sources) -> Result<Status, Failure> {
    if json {
        return Err(Failure::advising(
            "the REPL has no JSON form",
            "use `qlang eval -e TEXT --json`",
        ));
    }
    if args.data.db.iter().any(|input| input.is_stdin()) {
        let message =
            "the REPL reads what you type from standard input, so the data cannot be there";
        return Err(Failure::advising(message, "save it to a file first"));
    }
    let mut session = Session::new(args, sources)?;
    let mut prompt = Prompt::new()?;
    let mut status = Status::Done;
    while let Some(entry) = prompt.read(session.names())? {
        match session.obey(&entry, sources) {
            Ok(std::ops::ControlFlow::Break(())) => break,
            Ok(_) => {}
            Err(failure) => status = failure.report(sources, false),
        }
    }
    // A script needs to know of an error; a person has seen it.
    Ok(if io::stdin().is_terminal() { Status::Done } else { status })
}

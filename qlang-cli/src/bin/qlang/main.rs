//! The `qlang` command: arguments, the terminal and rendering, on top of the library.

mod args;
mod commands;
mod data_args;
mod evaluation;
mod failure;
mod guard;
mod input;
mod interactive;
mod limit_args;
mod memory;
mod output;
mod process_args;
mod repl;
mod report;
mod status;
mod work;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use qlang::Diagnostic;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::args::{Args, Command};
use crate::failure::Failure;
use crate::memory::{Budget, Ceiling};
use crate::status::Status;

fn main() -> ExitCode {
    let args = match Args::try_parse() {
        Ok(args) => args,
        Err(error) => return failure::report_usage(&error).into(),
    };
    if args.verbose {
        tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .with_span_events(FmtSpan::CLOSE)
            .with_max_level(tracing::Level::DEBUG)
            .with_target(false)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .init();
    }
    let budget = Budget::new(args.memory_limit(), &Ceiling::all());
    guard::install(budget, failure::last_words(budget, args.wants_json()));
    let status = guard::on_large_stack(|| run(&args)).unwrap_or_else(|error| {
        Failure::undecided(Diagnostic::error(format!("cannot start a thread: {error}"), None))
            .report(args.wants_json())
    });
    status.into()
}

fn run(args: &Args) -> Status {
    let json = args.wants_json();
    let result = match &args.command {
        Command::Eval(eval) => commands::eval(eval, json),
        Command::Search(search) => commands::search(search, json),
        Command::Simulate(simulate) => commands::simulate(simulate, json),
        Command::Replay(replay) => commands::replay(replay, json),
        Command::Rules(rules) => commands::rules(rules, json),
        Command::Check(check) => commands::check(check, json),
        Command::Rewrite(rewrite) => commands::rewrite(rewrite, json),
        Command::Init(init) => commands::init(init, json),
        Command::Repl(repl) => commands::repl(repl, json),
        Command::Examples(examples) => commands::examples(examples, json),
        Command::Completions(completions) => {
            commands::completions(completions, Args::command(), json)
        }
    };
    result.unwrap_or_else(|failure| failure.report(json))
}

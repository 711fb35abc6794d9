//! The `qlang` command.

mod args;
mod commands;
mod data;
mod data_args;
mod evaluation;
mod failure;
mod guard;
mod input;
mod memory;
mod output;
mod process;
mod repl;
mod report;
mod save;
mod simulation;
mod table;
mod trace;
mod work;

use std::process::ExitCode;

use clap::Parser;
use qlang_compiler::{Diagnostic, Sources};
use tracing_subscriber::fmt::format::FmtSpan;

use crate::args::{Args, Command};
use crate::failure::{Failure, Status};
use crate::memory::{Budget, Ceiling};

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
    guard::install(budget, failure::last_words(budget, args.wants_json(), save::discard_drafts));
    // The compiler recurses on the depth of the source, further than a main thread's stack allows.
    let status = guard::on_large_stack(|| run(&args)).unwrap_or_else(|error| {
        Failure::undecided(Diagnostic::without_span(format!("cannot start a thread: {error}")))
            .report(&Sources::default(), args.wants_json())
    });
    status.into()
}

fn run(args: &Args) -> Status {
    let mut sources = Sources::default();
    let json = args.wants_json();
    let result = match &args.command {
        Command::Eval(eval) => commands::eval(eval, json, &mut sources),
        Command::Search(search) => commands::search(search, json, &mut sources),
        Command::Simulate(simulate) => commands::simulate(simulate, json, &mut sources),
        Command::Replay(replay) => commands::replay(replay, json, &mut sources),
        Command::Rules(rules) => commands::rules(rules, json, &mut sources),
        Command::Check(check) => commands::check(check, json, &mut sources),
        Command::Rewrite(rewrite) => commands::rewrite(rewrite, json, &mut sources),
        Command::Init(init) => commands::init(init, json),
        Command::Repl(repl) => commands::repl(repl, json, &mut sources),
        Command::Examples(examples) => commands::examples(examples, json),
        Command::Completions(completions) => commands::completions(completions, json),
    };
    result.unwrap_or_else(|failure| failure.report(&sources, json))
}

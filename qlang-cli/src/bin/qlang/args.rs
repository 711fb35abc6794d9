//! The command line.

use clap::{Parser, Subcommand};
use qlang::Limits;

use crate::commands::{
    CheckArgs, CompletionsArgs, EvalArgs, ExamplesArgs, InitArgs, ReplArgs, ReplayArgs,
    RewriteArgs, RulesArgs, SearchArgs, SimulateArgs,
};
use crate::memory::MIB;

/// Query multisets of facts, and search the processes that change them.
#[derive(Parser)]
#[command(name = "qlang", version, after_help = EXIT_STATUSES)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON document.
    #[arg(long, global = true)]
    json: bool,
    /// Show the phases and their times on standard error.
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// The most memory for the model, its data, terms and states. Less if the system has less.
    #[arg(long, global = true, help_heading = "Limits", display_order = 100)]
    #[arg(value_name = "MIB", default_value_t = Limits::default().memory / MIB)]
    max_memory: u64,
}

const EXIT_STATUSES: &str =
    "Exit status: 0 done, 1 a property fails, 2 bad input or usage, 3 undecided.";

#[derive(Subcommand)]
pub enum Command {
    /// Evaluate a condition, a query or an action on the file's database.
    Eval(EvalArgs),
    /// Search the states of the process for its goals and for violations of its invariants.
    Search(SearchArgs),
    /// Make random runs of the process, or one in which you pick the steps.
    Simulate(SimulateArgs),
    /// Check a saved trace, or a list of actions, against the model, step by step.
    Replay(ReplayArgs),
    /// Print the rewrite rules of one item, or of the whole process.
    Rules(RulesArgs),
    /// Report errors and warnings, and tell which items are deterministic.
    Check(CheckArgs),
    /// Run the modules and commands of a Maude program.
    Rewrite(RewriteArgs),
    /// Write the declarations for your data files, with a first query.
    Init(InitArgs),
    /// Try queries and actions, one after another.
    Repl(ReplArgs),
    /// List the example models, or print one.
    Examples(ExamplesArgs),
    /// Print a script that completes commands and options in a shell.
    Completions(CompletionsArgs),
}

impl Args {
    pub fn memory_limit(&self) -> u64 {
        self.max_memory.saturating_mul(MIB)
    }

    pub fn wants_json(&self) -> bool {
        self.json || matches!(&self.command, Command::Rules(rules) if rules.wants_json())
    }
}

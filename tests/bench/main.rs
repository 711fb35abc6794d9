//! The benchmark: `qlang` beside Maude and SQLite, as whole processes. See `docs/performance.md`.

mod measure;
mod processes;
mod programs;
mod tables;

use clap::{Parser, ValueEnum};
use measure::Bench;
use std::path::PathBuf;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Times qlang beside its peers, and prints a table.
#[derive(Parser)]
struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// How often to run each command
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// The folder of .maude files for `programs`, from the project's root
    #[arg(long, default_value = "tests/maude/bench")]
    folder: PathBuf,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The booking process, against Maude
    Booking,
    /// Threads, symmetry and memory in a search
    Search,
    /// Queries on many facts, against Maude and SQLite
    Tables,
    /// Maude programs, against Maude
    Programs,
}

fn main() -> Result {
    let args = Args::parse();
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let bench = Bench::new(args.runs.into())?;
    println!("| Work | qlang | Compared with | Ratio |\n|---|--:|--:|--:|");
    let is_wanted = |part: &&Part| args.parts.is_empty() || args.parts.contains(part);
    Part::value_variants().iter().filter(is_wanted).try_for_each(|part| match part {
        Part::Booking => processes::against_maude(&bench),
        Part::Search => processes::search(&bench),
        Part::Tables => tables::run(&bench),
        Part::Programs => programs::run(&bench, &args.folder),
    })
}

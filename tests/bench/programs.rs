//! Maude programs, run unchanged by both engines.

use crate::Result;
use crate::measure::{Bench, Job, MAUDE, Timing, fold, hash, row, same};
use std::cell::Cell;
use std::path::Path;

/// Quicker than this, a program mostly times the start of a process.
const SHORTEST_SECONDS: f64 = 0.2;
const LONGEST_SECONDS: &str = "60";

pub fn run(bench: &Bench, folder: &Path) -> Result {
    let mut files =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    // The booking baseline has rows of its own.
    files.retain(|file| {
        file.extension() == Some("maude".as_ref()) && !file.ends_with("booking-6.maude")
    });
    files.sort();
    let (mut rewriting, mut parsing, mut quick, mut slow) = (Vec::new(), Vec::new(), 0, 0);
    for file in &files {
        let (name, file) = (
            file.file_stem().unwrap_or_default().display().to_string(),
            file.display().to_string(),
        );
        let milliseconds = Cell::new(0);
        let peer_results = |path: &Path| {
            milliseconds
                .set(fold(path, b'\n', |sum, line| sum + rewriting_time(line).unwrap_or(0))?);
            results(path)
        };
        let trial = [&["timeout", LONGEST_SECONDS], &MAUDE[..], &[&file]].concat();
        let Ok(trial) =
            bench.once(&Job::new(&trial, &peer_results)).inspect_err(|error| eprintln!("{error}"))
        else {
            slow += 1;
            continue;
        };
        let ours = Job::qlang(&["rewrite", &file], &results);
        if trial.seconds < SHORTEST_SECONDS {
            same(&name, bench.once(&ours)?.result, trial.result)?;
            quick += 1;
            continue;
        }
        let mostly_rewrites = milliseconds.get() as f64 / 1000.0 >= trial.seconds / 5.0;
        let [ours, maude] = bench.time([ours, Job::maude(&file, &results)])?;
        same(&name, ours.result, maude.result)?;
        eprintln!("{name}: {ours} against {maude}");
        if mostly_rewrites { &mut rewriting } else { &mut parsing }.push((name, ours, maude));
    }
    summarise("that mostly rewrite", &rewriting);
    summarise("that Maude mostly reads or prints", &parsing);
    println!(
        "| Not timed: {quick} too quick, with equal results; {slow} that Maude did not finish | | | |"
    );
    Ok(())
}

fn summarise(group: &str, programs: &[(String, Timing, Timing)]) {
    programs.iter().for_each(|(name, ours, maude)| row(&format!("`{name}`; Maude"), *ours, *maude));
    let logarithms = programs.iter().map(|(_, ours, maude)| (maude.seconds / ours.seconds).ln());
    if let count @ 1.. = programs.len() {
        let mean = (logarithms.sum::<f64>() / count as f64).exp();
        println!("| **Geometric mean of the {count} above, {group}** | | | **{mean:.2}** |");
    }
}

/// The results and bindings in any order, as the two can find solutions in different ones.
fn results(path: &Path) -> Result<u64> {
    let is_result = |line: &str| line.starts_with("result ") || line.contains(" --> ");
    fold(path, b'\n', |sum, line| sum.wrapping_add(if is_result(line) { hash(line) } else { 0 }))
}

/// The milliseconds in Maude's `rewrites: 12 in 3ms cpu`. A search repeats a running total, which
/// can only make it count as rewriting.
fn rewriting_time(line: &str) -> Option<u64> {
    line.split_once("rewrites: ")?.1.split_once(" in ")?.1.split_once("ms")?.0.parse().ok()
}

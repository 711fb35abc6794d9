//! Searches of state spaces.

use crate::Result;
use crate::measure::{Bench, Job, Timing, fold, hash, row, same};
use std::path::Path;

const BASELINE: &str = "tests/maude/bench/booking-6.maude";
const EVERY_STATE: [&str; 4] = ["--all", "--no-symmetry", "--threads", "1"];

pub fn against_maude(bench: &Bench) -> Result {
    // The baseline looks for nothing, so the like of it is the process without its properties.
    let model = booking(bench, 6)?;
    let text = std::fs::read_to_string(&model)?;
    let process = bench.write("process.qlang", &text[..text.find("\ngoal ").ok_or("no goal")?])?;
    let jobs = [
        search_job(&process, &EVERY_STATE),
        search_job(&model, &EVERY_STATE),
        Job::maude(BASELINE, &|_| Ok(0)),
    ];
    let [ours, watching, maude] = bench.time(jobs)?;
    let business_states = business_states(bench, BASELINE)?;
    for (work, ours) in [("", ours), (", with its goal and invariant", watching)] {
        same("booking", ours.result, business_states)?;
        row(&format!("Booking, `Token(6)`, every state, one thread{work}; Maude"), ours, maude);
    }

    let accepted =
        "Offer(O:Offer, closed, R:Rest, A:Person) o Book(K:Book, accepted, O:Offer, C:Person)";
    let command = format!("search [1] init =>* new(F o Token(Left:Nat) o {accepted}, Fn) .");
    let exported =
        bench.export("goal.maude", &["examples/booking.qlang", "--no-fail"], &command)?;
    let steps = |path: &Path| number(path, "/goals/dinnerBooked/steps");
    let tokens_used = |path: &Path| {
        let left = |line: &str| line.strip_prefix("Left:Nat --> ")?.parse::<u64>().ok();
        fold(path, b'\n', |steps, line| left(line).map_or(steps, |left| 7 - left))
    };
    let ours = Job::qlang(
        &["search", "examples/booking.qlang", "--only", "dinnerBooked", "--json"],
        &steps,
    );
    bench.race(
        "The paper's search for an accepted booking; Maude",
        ours,
        Job::maude(&exported, &tokens_used),
    )?;

    let smaller = bench.write(
        "four.maude",
        &std::fs::read_to_string(BASELINE)?.replace("uToken(6)", "uToken(4)"),
    )?;
    let [ours, maude] = bench.time([
        search_job("examples/booking.qlang", &["--all"]),
        Job::maude(&smaller, &|_| Ok(0)),
    ])?;
    same("booking up to renaming", ours.result, 3913)?;
    same("booking in Maude", self::business_states(bench, &smaller)?, 1633)?;
    row("Booking, `Token(7)`, up to renaming; Maude on `Token(4)`", ours, maude);
    Ok(())
}

pub fn search(bench: &Bench) -> Result {
    let output = |path: &Path| fold(path, b'\n', |digest, line| hash((digest, line)));
    let args = |threads| {
        ["search", "examples/booking.qlang", "--all", "--no-symmetry", "--threads", threads]
    };
    let work = "Booking, `Token(7)`, every state, two threads; one thread";
    let [_, large] =
        bench.race(work, Job::qlang(&args("2"), &output), Job::qlang(&args("1"), &output))?;
    let states = bench.once(&search_job("examples/booking.qlang", &EVERY_STATE))?.result;
    println!(
        "| Peak memory of that one thread, for each of {states} states | {} bytes | | |",
        large.bytes / states
    );

    let [twelve] = bench.time([search_job(&booking(bench, 12)?, &["--all"])])?;
    alone("Booking, `Token(12)`, up to renaming", twelve);
    let [kanban] = bench.time([search_job("examples/kanban.qlang", &["--all"])])?;
    same("Kanban", kanban.result, 2_546_432)?;
    alone("Kanban, 5 cards", kanban);
    Ok(())
}

fn alone(work: &str, timing: Timing) {
    println!("| {work}: {} states | {timing} | | |", timing.result);
}

fn booking(bench: &Bench, tokens: u32) -> Result<String> {
    let model = std::fs::read_to_string("examples/booking.qlang")?;
    bench.write("booking.qlang", &model.replace("Token(7)", &format!("Token({tokens})")))
}

fn search_job(model: &str, flags: &[&str]) -> Job<'static> {
    Job::qlang(&[&["search", model, "--json"], flags].concat(), &|path| number(path, "/states"))
}

fn number(path: &Path, pointer: &str) -> Result<u64> {
    let json: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
    Ok(json.pointer(pointer).and_then(serde_json::Value::as_u64).ok_or(format!("no {pointer}"))?)
}

/// Maude also counts the terms inside an action, so the business states take a run of their own.
fn business_states(bench: &Bench, baseline: &str) -> Result<u64> {
    let listing = std::fs::read_to_string(baseline)?.replace("=>* sat(B)", "=>* new(F, N)");
    let solutions = |path: &Path| {
        fold(path, b'\n', |count, line| count + u64::from(line.starts_with("Solution")))
    };
    Ok(bench.once(&Job::maude(&bench.write("listing.maude", &listing)?, &solutions))?.result)
}

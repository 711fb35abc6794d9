//! On random processes, the commands agree with each other.

use std::collections::BTreeSet;

use serde_json::Value;

use super::generator::random_models;
use crate::support::Model;

fn sources() -> impl Iterator<Item = String> {
    random_models(30, 20)
}

fn outcomes(model: &Model, item: &str, options: &[&str]) -> BTreeSet<String> {
    let document = model.json("eval", &[&[item], options].concat(), 0);
    document["outcomes"].as_array().unwrap().iter().map(Value::to_string).collect()
}

/// The lengths of the traces to the goal, to a violation and to a deadlock.
fn lengths(document: &Value) -> [Option<u64>; 3] {
    [&document["goals"]["g"], &document["invariants"]["i"], &document["deadlock"]]
        .map(|verdict| verdict["steps"].as_u64())
}

fn counts(document: &Value) -> [u64; 3] {
    ["states", "deadlocks", "ends"].map(|key| document[key].as_u64().unwrap())
}

/// Runs a command that saves its traces, and replays each of them.
fn with_replays(model: &Model, command: &str, options: &[&str]) -> (Value, usize) {
    let options = [options, &["--json", "--save-traces", "traces"]].concat();
    let document = model.run(command, &options).json();
    let traces: Vec<_> = std::fs::read_dir(model.beside("traces")).unwrap().collect();
    for trace in &traces {
        model.run("replay", &[trace.as_ref().unwrap().path().to_str().unwrap()]).exits(0);
    }
    std::fs::remove_dir_all(model.beside("traces")).unwrap();
    (document, traces.len())
}

#[test]
fn every_run_of_eval_is_one_of_all_its_results() {
    let mut with_several = 0;
    for source in sources() {
        let model = Model::new(&source);
        let all = outcomes(&model, "p", &["--all"]);
        assert_eq!(outcomes(&model, "p", &["--all", "--plain"]), all, "{source}");
        for options in [&[][..], &["--seed", "1"], &["--seed", "2", "--plain"]] {
            assert!(outcomes(&model, "p", options).is_subset(&all), "{options:?}: {source}");
        }
        with_several += usize::from(all.len() > 1);
    }
    assert!(with_several >= 10, "{with_several}");
}

#[test]
fn search_simulate_and_replay_tell_one_story() {
    let (mut replayed, mut simulated) = (0, 0);
    for source in sources() {
        let model = Model::new(&source);
        let (search, traces) = with_replays(&model, "search", &["--all"]);
        let shortest = lengths(&search);
        let modes = [&["--no-symmetry"][..], &["--plain"], &["--plain", "--no-symmetry"]];
        let [exact, plain, plain_and_exact] = modes.map(|options| {
            let other = model.run("search", &[options, &["--all", "--json"]].concat()).json();
            assert_eq!(lengths(&other), shortest, "{options:?}: {source}");
            counts(&other)
        });
        assert_eq!([plain, plain_and_exact], [counts(&search), exact], "{source}");
        let starts_violated = outcomes(&model, "i", &["--all"]).contains(r#"{"value":false}"#);
        assert_eq!(starts_violated, shortest[1] == Some(0), "{source}");

        let (runs, more_traces) =
            with_replays(&model, "simulate", &["--runs", "20", "--seed", "1"]);
        for (found, shortest) in lengths(&runs).into_iter().zip(shortest) {
            assert!(found.is_none() || (shortest.is_some() && found >= shortest), "{source}");
            simulated += usize::from(found > Some(0));
        }
        replayed += traces + more_traces;
    }
    assert!(replayed >= 60 && simulated >= 8, "{replayed} replayed, {simulated} simulated");
}

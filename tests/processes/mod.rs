//! Checking processes: the reductions, the verdicts, runs and reports.

mod action_lists;
mod agreement;
mod equations;
mod examples;
mod explanations;
mod generator;
mod pictures;
mod reductions;
mod replay;
mod simulate;
mod symmetry;
mod tutorial;
mod verdicts;

use serde_json::Value;

use crate::support::{Model, read};

fn example(name: &str) -> String {
    read(format!("examples/{name}.qlang"))
}

fn booking(tokens: u32) -> Model {
    Model::new(example("booking").replace("Token(7)", &format!("Token({tokens})")))
}

fn fixed_order_to_cash() -> String {
    let source = example("order-to-cash").replace("// choose", "choose");
    source.lines().filter(|line| !line.ends_with("// the bug")).collect::<Vec<_>>().join("\n")
}

/// The number of states in a search that must complete.
#[track_caller]
fn states(model: &Model, arguments: &[&str]) -> u64 {
    let document = model.run("search", &[arguments, &["--all", "--json"]].concat()).json();
    assert_eq!(document["complete"], true);
    document["states"].as_u64().unwrap()
}

fn actions(trace: &Value) -> Vec<&str> {
    trace.as_array().unwrap().iter().map(|step| step["action"].as_str().unwrap()).collect()
}

fn rewrite(model: &Model, source: &str) {
    std::fs::write(model.beside("model.qlang"), source).unwrap();
}

fn json_file(model: &Model, name: &str) -> Value {
    serde_json::from_str(&read(model.beside(name))).unwrap()
}

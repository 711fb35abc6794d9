//! Our additions to the paper's language.

mod bounds;
mod commands;
mod declarations;
mod expressions;
mod items;
mod patterns;
mod setup;
mod traps;

use serde_json::json;

use crate::language::outcomes;
use crate::support::Model;

/// Each of the conditions has the one result `true`.
#[track_caller]
fn hold(source: &str, conditions: &[&str]) {
    let invariants = conditions.iter().zip(1..).map(|(it, n)| format!("\ninvariant i{n} = {it}"));
    let model = Model::new(format!("{source}{}", invariants.collect::<String>()));
    let report = model.run("search", &["--all", "--depth", "0"]);
    assert!(
        !report.stdout.contains("violated after") && report.status != 2,
        "{}{}",
        report.stdout,
        report.stderr
    );
    let all: Vec<_> = conditions.iter().map(|condition| format!("({condition})")).collect();
    assert_eq!(outcomes(source, &all.join(" and ")), json!([true]));
}

fn write(model: &Model, name: &str, text: &str) {
    let path = model.beside(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

/// The text is refused, or raises an error, with this message.
#[track_caller]
fn fails(source: &str, text: &str, message: &str) {
    Model::new(source).run("eval", &["-e", text]).exits(2).complains(message);
}

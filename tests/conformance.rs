//! Inputs with every result that they can have, as found by a direct evaluator of the semantics.

use serde_json::Value;

use crate::support::{Model, read};

#[test]
fn examples_from_the_paper() {
    assert_eq!(check_cases("paper.jsonl"), 36);
}

#[test]
fn random_items() {
    assert_eq!(check_cases("generated.jsonl"), 150);
}

/// Each case of a file, with its model.
pub fn cases(file: &str) -> Vec<(String, Value)> {
    let case = |line| {
        let case: Value = serde_json::from_str(line).unwrap();
        let source = match case["file"].as_str() {
            Some(file) => read(format!("tests/conformance/{file}")),
            None => case["source"].as_str().unwrap().into(),
        };
        (source, case)
    };
    read(format!("tests/conformance/{file}")).lines().map(case).collect()
}

/// Returns how many cases there were.
fn check_cases(file: &str) -> usize {
    let cases = cases(file);
    for (source, case) in &cases {
        let (model, item) = (Model::new(source), case["item"].as_str().unwrap());
        let expected = sorted(case);
        assert_eq!(
            sorted(&model.json("eval", &[item, "--all"], 0)),
            expected,
            "{item} in\n{source}"
        );
        for choice in [&[item][..], &[item, "--seed", "7"]] {
            let one = sorted(&model.json("eval", choice, 0));
            assert!(
                one.len() == 1 && expected.contains(&one[0]),
                "{choice:?}: {one:?} in\n{source}"
            );
        }
    }
    cases.len()
}

fn sorted(document: &Value) -> Vec<String> {
    let mut outcomes = document["outcomes"].as_array().unwrap().clone();
    outcomes.iter_mut().for_each(Value::sort_all_objects);
    let mut outcomes: Vec<_> = outcomes.iter().map(Value::to_string).collect();
    outcomes.sort();
    outcomes
}

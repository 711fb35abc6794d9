//! `qlang check`: which items are deterministic.

use serde_json::json;

use crate::conformance::cases;
use crate::support::{Model, snapshot_each};

#[test]
fn verdicts() {
    snapshot_each("determinism", |source| Model::new(source).run("check", &[]).exits(0).stdout);
}

#[test]
fn verdicts_on_the_papers_examples() {
    let mut deterministic = Vec::new();
    for (source, case) in cases("paper.jsonl") {
        let item = case["item"].as_str().unwrap();
        let verdict = &Model::new(&source).json("check", &[], 0)["items"][item];
        assert!(source.contains(&format!("{} {item} =", verdict["kind"].as_str().unwrap())));
        assert_eq!(verdict["reason"].is_null(), verdict["deterministic"] == true);
        deterministic.extend((verdict["deterministic"] == true).then(|| item.to_owned()));
    }
    deterministic.sort();
    assert_eq!(
        deterministic.join(" "),
        "additionsUnseen all composed deleteThenRead fails holds holdsWithForall justOk neverEqual \
         nothing readThenDelete single split tagAll tagNone tagTwo twoOfOneSort"
    );
}

#[test]
fn a_conflict_is_located() {
    let model = Model::new("fact f(Nat) fact g\nquery q = from once[g] keep[f(x)] . f(x)");
    let conflict = &model.json("check", &[], 0)["items"]["q"]["conflict"];
    let places = [0, 1].map(|at| [&conflict[at]["line"], &conflict[at]["column"]]);
    assert_eq!(json!(places), json!([[2, 21], [2, 29]]));
}

#[test]
fn a_pattern_too_hard_to_analyse_is_not_called_deterministic() {
    let tree = |leaf: &dyn Fn(usize) -> String| {
        (1..60).fold(leaf(0), |tree, n| format!("pair({tree}, pair({}, {}))", leaf(n), leaf(n)))
    };
    let (left, right) = (tree(&|_| "leaf".into()), tree(&|n| format!("y{n}")));
    let model = Model::new(format!(
        "sort T const leaf: T ctor pair(T, T): T [comm] fact f(T, Nat) fact g(Nat)
         action a = from take[f({left}, x)] . ok; (exists once[f({right}, x)] . true) => g(x)"
    ));
    assert_eq!(model.json("check", &[], 0)["items"]["a"]["deterministic"], false);
}

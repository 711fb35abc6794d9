//! `qlang rules`

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Model, read, snapshot_each};

const SCHEMAS: &str = "false bool not-unf not-fld or-unf or-fld-t or-fld-f exists-init exists-unf \
    exists-fld-t exists-fld-f exists-end sat fact empty union-unf cond-unf cond-fld-t cond-fld-f \
    from-init from-unf from-end ans collapse ok union-fld-ok union-fld-empty from-fld-ok \
    from-fld-empty dml-ok dml-empty new fail";

/// The item `it` if the model has one, else its process.
fn subject(source: &str) -> &'static [&'static str] {
    if source.contains(" it =") { &["it"] } else { &[] }
}

fn rules(source: &str) -> Vec<Value> {
    Model::new(source).json("rules", subject(source), 0)["rules"].as_array().unwrap().clone()
}

#[test]
fn listings() {
    snapshot_each("rules", |source| {
        Model::new(source).run("rules", subject(source)).exits(0).stdout
    });
}

#[test]
fn the_listings_show_every_schema_and_no_other() {
    let sources = ["condition", "query", "process"].map(|n| read(format!("tests/rules/{n}.qlang")));
    let all: Vec<_> = sources.iter().flat_map(|source| rules(source)).collect();
    let shown: BTreeSet<_> = all.iter().map(|rule| rule["schema"].as_str().unwrap()).collect();
    assert_eq!(shown, SCHEMAS.split(' ').collect());
}

#[test]
fn no_rule_is_listed_twice() {
    let all = rules(&read("examples/booking.qlang"));
    let distinct: BTreeSet<_> = all.iter().map(|r| format!("{} {}", r["lhs"], r["rhs"])).collect();
    assert_eq!(distinct.len(), all.len());
}

#[test]
fn a_rule_knows_its_source() {
    let source = "fact f(Nat)\nquery it = from once[f(x)] . f(x + 1)";
    let rule = rules(source).into_iter().find(|rule| rule["schema"] == "fact").unwrap();
    let [start, end] = ["start", "end"].map(|key| rule["span"][key].as_u64().unwrap() as usize);
    assert_eq!(&source[start..end], "f(x + 1)");
    assert_eq!((&rule["span"]["line"], &rule["span"]["column"]), (&2.into(), &30.into()));
}

#[test]
fn editing_one_item_leaves_the_rules_of_another_alone() {
    let second = |first: &str| {
        let source = format!("fact f(Nat) action a = {first} action b = choose take[f(_)] . ok");
        let listing = Model::new(source).run("rules", &[]).exits(0).stdout;
        listing.lines().filter(|line| line.contains("b.")).map(String::from).collect::<Vec<_>>()
    };
    assert!(second("ok").len() > 10);
    assert_eq!(second("ok"), second("from once[f(_), f(x)] . not {x = 1} => f(x); ok"));
}

#[test]
fn the_papers_symbols_give_the_same_rules() {
    let sides = |body: &str| {
        let all = rules(&format!("nominal I fact f(Nat) fact g(I) fact h action it = {body}"));
        all.iter().map(|rule| format!("{} {}", rule["lhs"], rule["rhs"])).collect::<Vec<_>>()
    };
    assert_eq!(
        sides(
            "∇ [f(x) ∘ h]? ∘ [h]! ∘ [f(1)]0 ∘ [i: I]n . \
             (∀ [h]? . ⊥) ∨ ¬ ⊤ ∧ (∃ [h]? . {x ≠ 1}) ⇒ g(i) ▷ ✓ ▷ ∅"
        ),
        sides(
            "from once[f(x), h] keep[h] take[f(1)] fresh[i: I] . (forall once[h] . false) \
             or not true and (exists once[h] . {x != 1}) => g(i); ok; empty"
        ),
    );
}

//! What a release has stored opens whole in every later one.
//!
//! Each numbered folder holds the files of that format version, written from `model.qlang`. They
//! are never regenerated: a new version gets a new folder.

use serde_json::json;

use crate::support::{Model, read, repository};

const VERSIONS: [u32; 1] = [1];

fn stored(version: u32, name: &str) -> String {
    repository().join(format!("tests/stored/{version}/{name}")).display().to_string()
}

#[test]
fn databases_keep_their_facts_and_counters() {
    let model = Model::new(read("tests/stored/model.qlang"));
    let facts = [r#"Order(Id#1, Person#"Zoë", "a, \"b\"\n", 12.5, open)"#, "Token", "Token"];
    let expected = json!([{"status": "new", "facts": facts, "next": {"Id": 7, "Person": 0}}]);
    for version in VERSIONS {
        for name in ["store.facts", "store.json", "store.sqlite"] {
            let found = model.json("eval", &["-e", "ok", "--db", &stored(version, name)], 0);
            assert_eq!(found["outcomes"], expected, "{name} of version {version}");
        }
    }
}

#[test]
fn traces_replay() {
    let model = Model::new(read("tests/stored/model.qlang"));
    for version in VERSIONS {
        let shown = model.run("replay", &[&stored(version, "trace.json")]).exits(0).stdout;
        assert!(shown.contains("after 1 step, goal somethingPaid is reached"), "{shown}");
    }
}

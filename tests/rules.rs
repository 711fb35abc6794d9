//! `qlang rules`

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Model, read, repository, snapshot_each};

const SCHEMAS: &str = "false bool not-unf not-fld or-unf or-fld-t or-fld-f exists-init exists-unf \
    exists-fld-t exists-fld-f exists-end sat fact empty union-unf cond-unf cond-fld-t cond-fld-f \
    from-init from-unf from-end ans collapse ok union-fld-ok union-fld-empty from-fld-ok \
    from-fld-empty dml-ok dml-empty new fail let if-unf if-fld-t if-fld-f cond-else each-init \
    each-unf ans-set dml-ok-set setup-ok";

/// The item `it` if the model has one, else its process.
fn subject(source: &str) -> &'static [&'static str] {
    if source.contains(" it =") { &["it"] } else { &[] }
}

fn rules(source: &str, options: &[&str]) -> Vec<Value> {
    let document = Model::new(source).json("rules", &[subject(source), options].concat(), 0);
    document["rules"].as_array().unwrap().clone()
}

#[test]
fn listings() {
    snapshot_each("rules", |source| {
        Model::new(source).run("rules", subject(source)).exits(0).stdout
    });
}

#[test]
fn listings_of_the_papers_examples() {
    snapshot_each("conformance", |source| {
        let model = Model::new(source);
        let items = model.json("check", &[], 0)["items"].as_object().unwrap().clone();
        let listings: Vec<_> =
            items.keys().map(|item| model.run("rules", &[item]).exits(0).stdout).collect();
        listings.join("\n\n")
    });
}

#[test]
fn listing_of_the_papers_process() {
    let source = read("examples/booking.qlang");
    let listing = Model::new(&source).run("rules", &[]).exits(0).stdout;
    insta::assert_snapshot!(format!("{source}\n{}\n\n{listing}", "-".repeat(80)));
}

#[test]
fn the_other_formats() {
    snapshot_each("formats", |source| {
        let model = Model::new(source);
        let formats = [&["json"][..], &["maude"], &["maude", "--equations"], &["latex"]];
        let show = |format| model.run("rules", &[subject(source), &["--format"], format].concat());
        formats.map(|format| show(format).exits(0).stdout).join("\n")
    });
}

#[test]
fn the_snapshots_show_every_schema_and_no_other() {
    let folder = std::fs::read_dir(repository().join("tests/rules")).unwrap();
    let files = folder.map(|entry| entry.unwrap().path());
    let snapshots: Vec<_> =
        files.filter(|path| path.extension().unwrap() == "snap").map(read).collect();
    let lines: Vec<_> = snapshots.iter().flat_map(|snapshot| snapshot.lines()).collect();
    let first_lines = lines.windows(2).filter(|pair| pair[1].starts_with("             => "));
    let shown: BTreeSet<_> = first_lines.map(|pair| pair[0].split(' ').next().unwrap()).collect();
    assert_eq!(shown, SCHEMAS.split(' ').collect());
    assert_eq!(qlang_compiler::SCHEMAS.join(" "), SCHEMAS);
}

#[test]
fn a_filter_keeps_the_rules_of_its_schemas() {
    let source = read("tests/rules/process.qlang");
    let (mut expected, filter) =
        (rules(&source, &[]), ["--schema", "new,ok", "--schema", "dml-ok"]);
    expected.retain(|rule| matches!(rule["schema"].as_str(), Some("new" | "ok" | "dml-ok")));
    assert!(expected.len() > 2);
    assert_eq!(rules(&source, &filter), expected);
    for (format, mark) in
        [("text", "\n             => "), ("maude", " rl ["), ("latex", "\n\\qrule")]
    {
        let run = Model::new(&source).run("rules", &[&filter[..], &["--format", format]].concat());
        assert_eq!(run.exits(0).stdout.matches(mark).count(), expected.len(), "{format}");
    }
}

#[test]
fn an_unknown_item_format_or_schema_lists_the_known_ones() {
    let model = Model::new("fact f action a = f query q = f");
    model.run("rules", &["b"]).exits(2).complains("a, q");
    model.run("rules", &["--format", "pdf"]).exits(2).complains("text, json, maude, latex");
    model.run("rules", &["--schema", "from"]).exits(2).complains(&SCHEMAS.replace(' ', ", "));
}

#[test]
fn no_rule_is_listed_twice() {
    let all = rules(&read("examples/booking.qlang"), &[]);
    let distinct: BTreeSet<_> = all.iter().map(|r| format!("{} {}", r["lhs"], r["rhs"])).collect();
    assert_eq!(distinct.len(), all.len());
}

#[test]
fn a_rule_knows_its_source() {
    let source = "fact f(Nat)\nquery it = from once[f(x)] . f(x + 1)";
    let rule =
        rules(source, &["--spans"]).into_iter().find(|rule| rule["schema"] == "fact").unwrap();
    let [start, end] = ["start", "end"].map(|key| rule["span"][key].as_u64().unwrap() as usize);
    assert_eq!(&source[start..end], "f(x + 1)");
    assert_eq!((&rule["span"]["line"], &rule["span"]["column"]), (&2.into(), &30.into()));
}

#[test]
fn editing_one_item_leaves_the_rules_of_another_alone() {
    let model = |first: &str| {
        let second = "choose take[f(_)] fresh[i: I] . not small(1) => ok";
        Model::new(format!(
            "nominal I fact f(Nat) condition small(x: Nat) = {{x < 5}}
             action a = {first} action b = {second}"
        ))
    };
    let before = model("ok");
    let after = model("from once[f(_), f(x)] fresh[j: I, k: I] .\n not small(x) => f(x); ok");
    for format in ["text", "json", "maude", "latex"] {
        let [before, after] = [&before, &after].map(|model| {
            [&["b"][..], &[]].map(|item| {
                model.run("rules", &[item, &["--format", format]].concat()).exits(0).stdout
            })
        });
        assert_eq!(before[0], after[0], "{format}");
        let part_of_b = |process: &str| -> String {
            let (start, end) = match format {
                "json" => (r#""rhs":"{F, ∅, Fn, b."#, r#""schema":"collapse""#),
                "latex" => (r"\section*{b}", "Shared"),
                _ => (" b.from1: ", "Shared"),
            };
            process.split_once(start).unwrap().1.split_once(end).unwrap().0.into()
        };
        assert_eq!(part_of_b(&before[1]), part_of_b(&after[1]), "{format}");
    }
}

#[test]
fn the_papers_symbols_give_the_same_rules() {
    let sides = |body: &str| {
        let all = rules(&format!("nominal I fact f(Nat) fact g(I) fact h action it = {body}"), &[]);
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

#[test]
fn the_rules_of_a_search_are_shown_with_all_that_the_engine_is_told() {
    let model = Model::new(
        "nominal I  const boss: I  fact f(Nat)  fact g(I, Nat)  fact paid(Decimal)
         action name = from take[f(x)] fresh[i: I] . g(i, x)
         goal twins = exists once[f(x), g(boss, y)] . {x < y}
         invariant small = forall once[f(x)] . {x < 9}",
    );
    let listing = |options: &[&str]| model.json("rules", &[&["--search"], options].concat(), 0);
    let promises = |document: &Value, item: &str, schema: &str| -> Value {
        let rules = document["rules"].as_array().unwrap().iter();
        let own = rules.filter(|rule| rule["item"] == item && rule["schema"] == schema);
        own.map(|rule| rule["promise"].clone()).collect()
    };
    let (search, exact, plain) = (listing(&[]), listing(&["--no-symmetry"]), listing(&["--plain"]));
    assert_eq!(promises(&search, "name", "from-unf"), json!(["any match"]));
    assert_eq!(promises(&exact, "name", "from-unf"), json!([null]));
    assert_eq!(promises(&exact, "name", "from-end"), json!(["complement of from-unf"]));
    assert_eq!(promises(&search, "name", "fail"), json!([]));
    assert_eq!(promises(&search, "twins", "exists-fld-f"), json!([]));
    assert_eq!(promises(&plain, "twins", "exists-fld-f"), json!([null]));
    assert!(plain["rules"].as_array().unwrap().iter().all(|rule| rule["promise"].is_null()));
    assert_eq!(promises(&search, "small", "exists-unf"), json!(["any match"]));
    assert_eq!(promises(&listing(&["twins"]), "small", "exists-unf"), json!([]));
    assert_eq!(search["symmetry"], json!([{ "sort": "I", "renamed": true, "named": ["boss"] }]));
    assert!(exact["symmetry"].is_null());

    let text = model.run("rules", &["--search"]).exits(0).stdout;
    assert!(text.contains("// The equations of Decimal are built in"), "{text}");
    assert!(text.ends_with("// Symmetry\nrename I, except boss\nignore the counters\n"), "{text}");
    model.run("rules", &["name", "--search"]).exits(2).complains("no goal or invariant `name`");
}

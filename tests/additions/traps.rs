//! Warnings about text that means something else than it seems to.

use crate::support::{Model, read, repository, snapshot_each};

const FACTS: &str = "
    enum Stage { open, paid }
    fact a  fact b  fact f(Nat)  fact g(Nat)  fact r(Nat, Nat)  fact Total(Nat)
    fact Order(id: Nat, stage: Stage)  fact Token(Nat)\n";

fn warnings(item: &str) -> String {
    Model::new(format!("{FACTS}{item}")).run("check", &[]).exits(0).stderr
}

#[test]
fn each_warning_says_what_the_text_means_and_what_to_write() {
    snapshot_each("additions/traps", |source| Model::new(source).run("check", &[]).exits(0).stderr);
}

#[test]
fn every_kind_is_found_and_its_comment_silences_it() {
    for (kind, item) in [
        ("order", "goal x = exists once[f(x), g(y)] . x < y"),
        ("order", "action x = (forall once[f(x)] keep[g(y)] . x < y) => a"),
        ("order", "condition c = exists once[a, f(x)] . x > 1  invariant x = not c"),
        ("scope", "invariant x = forall [f(x)] . x > 0 and exists [a]"),
        ("scope", "invariant x = exists [f(x)] . x > 0 or exists [a]"),
        (
            "scope",
            "invariant x = forall once[a] . false or exists [b] and exists [a] implies false",
        ),
        ("scope", "invariant x = not exists [f(x)] where x > 0 and not exists [a]"),
        ("scope", "invariant x = forall [f(x)] . x > 0 and forall [g(x)] . x > 1"),
        ("scope", "invariant x = forall [r(x, y)] . x > 0 implies y > 0 and not exists [a]"),
        ("scope", "invariant x = not exists [f(x)] where x > 0 and count([a]) <= 1"),
        ("scope", "invariant x = not exists [f(x)] where x > 0 and c  condition c = exists [a]"),
        ("scope", "invariant x = forall [f(x)] . x > 0 implies x < 9 and count([a]) <= 1"),
        ("guard", "helper h(x: Nat) = x > 1 => b; g(x)  action x = choose take[f(x)] . h(x)"),
        ("choose", "action x = a; choose take[f(x)] . choose take[b] . x > 1 => g(x)"),
        ("choose", "action x = a; choose take[f(x)] . if x > 1 then b else empty"),
        ("guard", "action x = choose take[f(x)] . a; x > 1 => b; g(x)"),
        ("guard", "action x = from take[f(x)] . let y = x . y > 1 => b; g(x)"),
        ("choose", "action x = from [f(x)] . choose take[g(y)] . x < y => a"),
        ("choose", "helper h = choose [f(x)] . choose take[g(x)] . a  action x = b; h"),
        ("loop", "action x = from once[f(x)] take[Total(t)] . Total(t + x)"),
        ("loop", "action x = from [f(_)] . choose take[Total(t)] . Total(t + 1)"),
        ("loop", "action x = from [r(i, q)] . choose take[r(i, n)] . r(i, n + q)"),
        ("loop", "action x = from [f(j)] . choose take[g(m)] . g(m); r(j, m)"),
        ("loop", "action x = from [f(x)] take[Total(t)] . Total(t + x)"),
        ("loop", "action x = from [n in 1..3] take[Total(t)] . Total(t + n)"),
        ("loop", "action x = from [r(i, q)] . choose take[r(i, n)] . let m = n + q . r(i, m)"),
        ("variable", "goal x = exists [Order(_, shipped)]"),
        ("variable", "fun done(Stage): Bool  eq done(shipped) = true"),
        ("variable", "goal x = exists [f(null)]"),
    ] {
        assert_eq!(warnings(item).matches("warning:").count(), 1, "{item}\n{}", warnings(item));
        assert_eq!(warnings(&format!("// allow: {kind}\n{item}")), "", "{item}");
        assert_ne!(warnings(&format!("goal y = true // allow: {kind}\n{item}")), "", "{item}");
    }
}

#[test]
fn what_is_right_draws_no_warning() {
    for item in [
        "condition x = exists once[f(x), g(y)] . x < y",
        "goal x = exists once[f(x), g(x)] . true and exists once[a] . true",
        "invariant x = forall [f(x)] . (x > 0 and exists [a])",
        "invariant x = forall [f(x)] . x > 0 implies exists [a]",
        "invariant x = forall [f(x)] . x > 0 or exists [a]",
        "invariant x = forall [a] . exists [b] and exists [f(1)]",
        "invariant x = not exists [r(x, y)] . y > 5 and not exists [f(x)]",
        "action x = choose take[f(x)] . (x > 1 => b); g(x)",
        "action x = choose take[f(x)] . x > 1 => a; x <= 1 => b",
        "action x = from take[f(x)] . x > 1 => g(x); ok",
        "action x = choose [f(x)] . choose take[g(y)] . x < y => a",
        "action x = a; choose take[g(y)] where y > 1 . b",
        "action x = from [r(i, _)] . from take[Order(i, open)] . Order(i, paid)",
        "action x = from [f(i)] . choose take[r(i, n)] . r(i, n + 1)",
        "action x = from take[Token(s(n))] once[f(x)] . Token(n); from take[Total(t)] . Total(t + x)",
        "action x = from [f(fee)] take[r(i, n)] . r(i, n + fee)",
        "helper h(x: Nat) = x > 1 => b; g(x)  action x = choose [f(x)] . h(x)",
        "action x = a; choose take[f(x)] . if x > 1 then b else g(x)",
        "goal x = exists [Order(_, s), Order(_, stage), Order(_, oldStage), Order(_, shipped: Stage)]",
    ] {
        assert_eq!(warnings(item), "", "{item}");
    }
}

#[test]
fn a_sum_is_offered_whole_only_if_it_computes_the_same() {
    let add = "choose take[Total(t)] . Total(t + y)";
    assert!(warnings(&format!("action x = from [f(y)] . {add}")).contains("sum(y for [f(y)])"));
    for head in ["[f(y)] where y > 1 .", "[f(y)] . y > 1 =>", "[f(x)] . let y = 2 * x ."] {
        let warning = warnings(&format!("action x = from {head} {add}"));
        assert!(warning.contains("sum(… for [f(") && warning.contains(" where …)"), "{warning}");
    }
}

#[test]
fn a_query_in_sql_is_shown_ours() {
    for sql in ["SELECT * FROM f", "select * from f"] {
        Model::new(format!("{FACTS}query q = {sql}"))
            .run("check", &[])
            .complains("a query reads `from");
    }
}

#[test]
fn no_example_draws_a_warning() {
    for example in std::fs::read_dir(repository().join("examples")).unwrap() {
        let path = example.unwrap().path();
        assert_eq!(Model::new(read(&path)).run("check", &[]).exits(0).stderr, "", "{path:?}");
    }
}

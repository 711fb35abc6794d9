//! The limits that the manual states are where it says, and each has a message.

use crate::support::{Model, Run};

fn check(model: impl AsRef<[u8]>) -> Run {
    Model::new(model).run("check", &[])
}

fn rewrite(program: &str) -> Run {
    Model::new(program).run("rewrite", &[])
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn numbers_may_be_as_long_as_stated_and_no_longer() {
    type Entry = fn(usize) -> String;
    let literals: [(Entry, usize, &str); 4] = [
        (|n| format!("D({})", "9".repeat(n)), 10_000, "10000 digits"),
        (|n| format!("D(0.{})", "1".repeat(n)), 1_000, "1000 decimal places"),
        (|n| format!("P(Id#{n})"), (1 << 63) - 1, "too large"),
        (|n| format!("{n} * D(1)"), 20_000_000, "20000000 facts"),
    ];
    for (entry, most, complaint) in literals {
        let model = |n| format!("nominal Id fact P(Id) fact D(Decimal) db {{ {} }}", entry(n));
        check(model(most)).exits(0);
        check(model(most + 1)).exits(2).complains(complaint);
    }
}

#[test]
fn a_scope_and_a_view_may_be_as_wide_as_stated_and_no_wider() {
    let scope = |n: usize| {
        format!(
            "fact f({}Nat) condition c = exists once[f({}_)] . true",
            "Nat, ".repeat(n - 1),
            "_, ".repeat(n - 1)
        )
    };
    check(scope(500)).exits(0);
    check(scope(501)).exits(2).complains("500 variables");
    let view = |n| format!("fact f(Nat) view V = project(f{})", ", $1".repeat(n));
    check(view(500)).exits(0);
    check(view(501)).exits(2).complains("500 columns");
}

#[test]
fn at_most_twenty_errors_or_warnings_are_reported() {
    let errors = Model::new(numbered(30, |n| format!("query q{n} = none{n}(1) ")));
    assert_eq!(errors.json("check", &[], 2)["errors"].as_array().unwrap().len(), 20);
    let absent = |n| format!("fact f{n} condition c{n} = exists once[f{n}] . true ");
    let warnings = Model::new(numbered(30, absent) + "fact g db { g }");
    assert_eq!(warnings.json("check", &[], 0)["warnings"].as_array().unwrap().len(), 20);
}

#[test]
fn sorts_have_a_limit() {
    check(numbered(8_193, |n| format!("sort S{n} "))).exits(2).complains("8192");
    let sorts = numbered(8_193, |n| format!("S{n} "));
    rewrite(&format!("fmod M is sorts {sorts}. endfm red true .")).exits(2).complains("8192");
}

#[test]
fn steps_have_a_limit_in_an_evaluation_and_in_a_process() {
    let facts = numbered(100, |n| format!("f({n}), "));
    let model = Model::new(format!("fact f(Nat) db {{ {facts} }} action a = from take[f(_)] . ok"));
    for (command, item) in [("eval", &["a"][..]), ("search", &[]), ("simulate", &[])] {
        let run = model.run(command, &[item, &["--max-steps", "20", "--json"]].concat());
        assert_eq!(run.exits(3).complains("--max-steps").json()["complete"], false);
    }
    let run = model.run("eval", &["-e", "choose keep[f(x)] . f(x)", "--all", "--max-states", "5"]);
    run.exits(3).complains("--max-states");
}

/// Equal parts are stored once, so `double(n)` has 2ⁿ leaves in next to no memory.
#[test]
fn a_result_or_a_trace_can_be_too_long_to_print() {
    let model = Model::new(
        "sort T const leaf: T ctor node(T, T): T fact f(T) fun twice(T): T fun double(Nat): T
         eq twice(t) = node(t, t) eq double(0) = leaf eq double(s(n)) = twice(double(n))
         db { f(double(30)) }",
    );
    model.run("eval", &["-e", "f(double(27))"]).exits(3).complains("200000000 symbols");
    let long = ["-e", "exists once[f(_)] . true", "--trace"];
    model.run("eval", &long).exits(3).complains("trace is longer than the limit, 1 GiB");
}

#[test]
fn a_term_of_maude_can_be_too_long_to_print_or_to_hold() {
    let module = "fmod M is pr STRING . sort T . op a : -> T . op n : T T -> T . op t : T -> T .
        op d : Nat -> T . op g : Nat String -> String . var N : Nat . var X : T . var S : String .
        eq t(X) = n(X, X) . eq d(0) = a . eq d(s N) = t(d(N)) .
        eq g(0, S) = S . eq g(s N, S) = g(N, S + S) . endfm";
    let reduce = |term| rewrite(&format!("{module} red {term} ."));
    reduce("d(28)").exits(3).complains("too many to print");
    assert_eq!(reduce(r#"length(g(28, "x"))"#).exits(0).stdout, "result NzNat: 268435456\n");
    reduce(r#"length(g(28, "x") + "x")"#).exits(3).complains("256 MiB");
    assert_eq!(reduce("2 ^ 16000000 > 0").exits(0).stdout, "result Bool: true\n");
    reduce("2 ^ 17000000 > 0").exits(3).complains("five million digits");
}

#[test]
fn a_model_may_not_be_larger_than_1_gib() {
    let model = Model::new("");
    let file = std::fs::File::create(model.beside("model.qlang")).unwrap();
    file.set_len((1 << 30) + 1).unwrap();
    model.run("check", &[]).exits(2).complains("1 GiB");
}

#[test]
#[ignore = "slow: it parses millions of words"]
fn words_have_a_limit_in_the_declarations_and_in_an_entry() {
    let list = "1,".repeat(2_500_000);
    for model in [format!("query q = f({list}1)"), format!("fact f db {{ f({list}1) }}")] {
        check(model).exits(2).complains("5000000 words and signs");
    }
}

#[test]
#[ignore = "slow: it declares half a million operators"]
fn operators_have_a_limit() {
    let constants = numbered(524_288, |n| format!("c{n}, "));
    check(format!("enum E {{ {constants}last }}")).exits(2).complains("524287");
}

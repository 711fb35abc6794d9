//! Items that use each other: parameters, `yields` and views.

use serde_json::json;

use crate::language::outcomes;
use crate::support::Model;

const GRAPH: &str = "
    fact e(from: Nat, to: Nat) fact n(Nat)
    db { e(1, 2), e(2, 3), e(2, 3), n(0), n(1), n(2), n(3) }
    query twoSteps(a: Nat) = from once[e(a, x)] . next(x)
    query next(a: Nat) = from once[e(a, x)] . n(x)
    condition hasNext(a: Nat) = exists once[e(a, x)] . true";

#[test]
fn expansion_captures_no_variable() {
    assert_eq!(outcomes(GRAPH, "twoSteps(1)"), json!([["n(3)", "n(3)"]]));
    assert_eq!(outcomes(GRAPH, "from once[n(x)] . hasNext(x) => n(x)"), json!([["n(1)", "n(2)"]]));
    let swapped =
        "condition less(a: Nat, b: Nat) = {a < b} condition more(a: Nat, b: Nat) = less(b, a)";
    assert_eq!(outcomes(swapped, "more(2, 1)"), json!([true]));
}

#[test]
fn an_argument_may_be_computed() {
    for argument in ["x + 1", "s(x)"] {
        let query = format!("from once[n(x)] . hasNext({argument}) => n(x)");
        assert_eq!(outcomes(GRAPH, &query), json!([["n(0)", "n(1)"]]));
    }
    let wider = "fact n(Nat) db { n(1) } condition has(a: Int) = exists once[n(a)] . true";
    assert_eq!(outcomes(wider, "has(2 - 1) and not has(-1) and not has(1 - 2)"), json!([true]));
}

#[test]
fn an_action_can_be_part_of_another() {
    let source = "nominal I fact f(Nat) fact g(I, Nat) db { f(1) }
                  action tag = from once[f(x)] fresh[i: I] . g(i, x)
                  query one = f(7)";
    let outcome = outcomes(source, "from once[f(i)] . tag; (from take[f(_)] . one)");
    assert_eq!(outcome, json!([["f(7)", "g(I#0, 1)"]]));
    assert_eq!(outcomes(source, "tag"), json!([["f(1)", "g(I#0, 1)"]]));
}

#[test]
fn a_fact_or_a_variable_hides_an_item() {
    let source =
        "fact f(Nat) db { f(1) } query f = from once[f(x)] . f(x) query q = from once[q] . q";
    assert_eq!(outcomes(source, "f; q; f(2)"), json!([["f(1)", "f(1)", "f(2)"]]));
}

#[test]
fn yields_runs_a_guard_before_what_it_guards() {
    let source = format!("{GRAPH} query q = from once[n(x)] . {{x > 0}} => n(6 / x)");
    assert_eq!(outcomes(&source, "yields(q, n(6)) and not yields(q, n(1))"), json!([true]));
    assert_eq!(
        outcomes(GRAPH, "from once[n(x)] . yields(next(x), n(3)) => n(x)"),
        json!([["n(2)"]])
    );
}

#[test]
fn a_view_declares_its_facts_unless_the_file_does() {
    let views = "view Far = project(select(product(e, e), $2 = $3), $1, $4)
                 fact Start(Int) view Start = project(Far, $1)";
    let source = format!("{GRAPH} {views}");
    assert_eq!(outcomes(&source, "Far"), json!([["Far(1, 3)", "Far(1, 3)"]]));
    assert_eq!(outcomes(&source, "Start"), json!([["Start(1)", "Start(1)"]]));
    assert_eq!(outcomes(&source, "yields(Far, Far(1, 3))"), json!([true]));
}

#[test]
fn an_item_with_parameters_does_not_run_alone() {
    for command in ["eval", "rules"] {
        Model::new(GRAPH).run(command, &["next"]).exits(2).complains("needs arguments");
    }
}

#[test]
fn expansion_has_limits() {
    let check = |last: usize, link: fn(usize) -> String| {
        let links: String = (1..=last).map(link).collect();
        let first = "fact f(Nat) condition c0 = true query q0(x: Nat) = f(x) view V0 = f";
        Model::new(format!("{first} {links}")).run("check", &[])
    };
    let doubling: [fn(usize) -> String; 3] = [
        |n| format!("condition c{n} = c{0} or c{0}\n", n - 1),
        |n| format!("query q{n}(x: Nat) = q{}(x + x)\n", n - 1),
        |n| format!("view V{n} = union(V{0}, V{0})\n", n - 1),
    ];
    for link in doubling {
        check(5, link).exits(0);
        check(100, link).exits(2).complains("500000 symbols");
    }
    check(13, |n| match n {
        13 => format!("view Wide = project(V12{})", ", $1".repeat(400)),
        _ => format!("view V{n} = union(V{0}, V{0})\n", n - 1),
    })
    .exits(2)
    .complains("500000 symbols");
    check(8, |n| match n {
        1 => format!("condition c1 = {{\"\" = \"{}\"}}", "x".repeat(1 << 20)),
        _ => format!("condition c{n} = c{0} or c{0}\n", n - 1),
    })
    .exits(2)
    .complains("500000 symbols");
    check(12, |n| format!("view V{n} = product(V{0}, V{0})\n", n - 1)).exits(2).complains("500");
    check(3, |n| format!("condition c{n} = {}c{}\n", "not ".repeat(6_000), n - 1))
        .exits(2)
        .complains("10000 levels");
    check(20_000, |n| format!("condition c{n} = c{}\n", n % 20_000 + 1))
        .exits(2)
        .complains("recursive");
}

//! The additions to the language, nested deeply and made huge: a result or a message, never a crash.

use crate::support::{Model, Run};

/// Evaluates a text in which the parts between `<` and `>` come so many times, with `@` for a count.
fn eval(shape: &str, times: usize) -> Run {
    let repeated = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ => (0..times).map(|n| part.replace('@', &n.to_string())).collect(),
    };
    let text: String = shape.split(['<', '>']).enumerate().map(repeated).collect();
    let model = Model::new(format!("fact f(Nat)  fact T(String)  db {{ f(1) }}  {text}"));
    model.run("eval", &["it", "--max-rewrites", "100000"])
}

#[test]
fn each_works_when_deep_and_is_refused_beyond_a_limit() {
    const LEVELS: &str = "more than 10000 levels";
    for (shape, deep, too_deep, message) in [
        ("query it = <let x@ = 1 . >f(0)", 500, 501, "500 variables"),
        ("query it = <if exists [f(0)] then empty else >f(0)", 200, 10_001, LEVELS),
        ("condition it = <if >exists [f(1)]< then true else false>", 200, 10_001, LEVELS),
        ("condition it = <exists [f(1)] where >true", 100, 10_001, LEVELS),
        ("action it = <from [f(1)] . >ok", 100, 10_001, LEVELS),
        ("query it = f(<sum(>1< for [f(1)])>)", 100, 10_001, LEVELS),
        ("query it = f(<min(1 for [f(0)] else >1<)>)", 100, 10_001, LEVELS),
        ("query it = f(<min(2, >1<)>)", 6, 40, "500000 symbols"),
        ("query it = f(count([<_ in 1..1, >]))", 100, 501, "500 variables"),
        ("query it = f(count([<f(1), >]))", 64, 65, "more than 64 facts"),
    ] {
        assert_eq!(eval(shape, deep).status, 0, "{shape}");
        eval(shape, too_deep).exits(2).complains(message);
    }
}

#[test]
fn a_huge_range_meets_a_limit() {
    for item in [
        "query it = f(count([_ in 1..1<0>]))",
        "query it = from [n in 1..1<0>] . f(n)",
        "action it = choose [n in 1..1<0>] . f(n)",
    ] {
        eval(item, 30).exits(3).complains("--max-rewrites");
    }
}

//! The paper's equivalences. Each is also tried under a random quantifier, since equivalence is a
//! congruence. In the laws, `A`, `B` and `C` are random operands.

use std::collections::BTreeSet;

use crate::engine::{Outcome, Subject};
use crate::{Generator, for_seeds};

#[test]
fn laws_of_conditions() {
    for (left, right) in [
        ("A or false", "A"),
        ("A or B", "B or A"),
        ("A or (B or C)", "(A or B) or C"),
        ("not not A", "A"),
    ] {
        equivalent("condition", left, right);
    }
}

#[test]
fn laws_of_queries_and_actions() {
    for (left, right) in [
        ("empty; A", "A"),
        ("A; empty", "A"),
        ("A; (B; C)", "(A; B); C"),
        ("false => A", "empty"),
        ("not false => A", "A"),
        ("from once[any] . empty", "empty"),
    ] {
        equivalent("query", left, right);
        equivalent("action", left, right);
    }
    equivalent("query", "A; B", "B; A");
}

#[test]
fn the_excluded_middle_can_fail_just_where_a_condition_has_both_values() {
    let with_both = for_seeds(500, |random| {
        random.may_raise = false;
        let items = format!("condition A = {} condition it = A or not A", random.condition(3));
        let database = random.database();
        let subject = Subject::new(random.model(&database, items));
        let (has_both, found) = (subject.all("A").len() == 2, subject.all("it"));
        assert!(found.contains(&Outcome::Value(true)), "{}", subject.source);
        assert_eq!(found.contains(&Outcome::Value(false)), has_both, "{}", subject.source);
        has_both
    });
    assert!(with_both > 0);
}

#[test]
fn a_guard_on_each_side_of_a_union_only_adds_answers_and_none_if_it_is_deterministic() {
    let deterministic = for_seeds(200, |random| {
        random.may_raise = false;
        let (test, a, b) = (random.condition(2), random.query(1, false), random.query(1, false));
        let items = format!(
            "condition test = {test}
             query joined = test => ({a}; {b})
             query split = test => {a}; test => {b}"
        );
        let database = random.database();
        let subject = Subject::new(random.model(&database, items));
        let (joined, split) = (subject.all("joined"), subject.all("split"));
        assert!(joined.is_subset(&split), "{}", subject.source);
        assert!(joined == split || !subject.is_deterministic("test"), "{}", subject.source);
        subject.is_deterministic("test")
    });
    assert!((50..200).contains(&deterministic), "{deterministic}");
}

/// The paper claims it for every pattern, which `no-distribution.qlang` refutes.
#[test]
fn exists_distributes_over_or_where_all_is_deterministic() {
    let deterministic = for_seeds(200, |random| {
        random.may_raise = false;
        let (pattern, [a, b]) = random.under_pattern(|inner| [(); 2].map(|()| inner.condition(1)));
        let items = format!(
            "condition joined = exists {pattern} . {a} or {b}
             condition split = (exists {pattern} . {a}) or (exists {pattern} . {b})"
        );
        let database = random.database();
        let subject = Subject::new(random.model(&database, items));
        let (joined, split) = (subject.all("joined"), subject.all("split"));
        assert!(joined.is_subset(&split), "{}", subject.source);
        assert!(joined == split || !subject.is_deterministic("joined"), "{}", subject.source);
        subject.is_deterministic("joined")
    });
    assert!(deterministic > 50, "{deterministic}");
}

#[track_caller]
fn equivalent(keyword: &str, left: &str, right: &str) {
    let is_condition = keyword == "condition";
    let operands = |random: &mut Generator| {
        [(); 3].map(|()| match keyword {
            "condition" => random.condition(2).to_string(),
            _ => random.query(1, keyword == "action").to_string(),
        })
    };
    for_seeds(25, |random| {
        random.may_raise = false;
        let (pattern, open) = random.under_pattern(operands);
        let quantifier = format!("{} {pattern} .", if is_condition { "exists" } else { "from" });
        let database = random.database();
        for (context, [a, b, c]) in [(String::new(), operands(random)), (quantifier, open)] {
            let [left, right] =
                [left, right].map(|law| law.replace('A', &a).replace('B', &b).replace('C', &c));
            let items = format!("{keyword} x = {context} {left} {keyword} y = {context} {right}");
            let subject = Subject::new(random.model(&database, items));
            let results = |item| -> BTreeSet<_> {
                subject
                    .all_with(item, |program| program.up_to_renaming())
                    .iter()
                    .map(Outcome::canonical)
                    .collect()
            };
            assert_eq!(results("x"), results("y"), "{}", subject.source);
        }
        true
    });
}

//! What the analysis of order promises is so, and it promises enough.

use std::collections::BTreeSet;

use crate::agreement::case;
use crate::engine::{Outcome, Subject};
use crate::for_seeds;
use crate::oracle::{self, Bindings};
use crate::random::DECLARATIONS;
use crate::random::syntax::Item;

fn up_to_renaming(outcomes: &BTreeSet<Outcome>) -> BTreeSet<Outcome> {
    outcomes.iter().map(Outcome::canonical).collect()
}

#[test]
fn a_deterministic_item_has_one_result_on_every_database() {
    let deterministic = for_seeds(2000, |random| {
        let (item, database) = (random.item(), random.database());
        let subject = Subject::new(random.model(&database, item.declared()));
        if !subject.is_deterministic("it") {
            return false;
        }
        let all = |database| oracle::outcomes(&item, database, &Bindings::new());
        if all(&database).is_some() {
            let every_order = subject.all_with("it", |program| program.without_promises());
            assert_eq!(up_to_renaming(&every_order).len(), 1, "{}", subject.source);
        }
        for database in &[(); 6].map(|()| random.database()) {
            let results = all(database).map_or(1, |all| up_to_renaming(&all).len());
            assert_eq!(results, 1, "{}", random.model(database, item.declared()));
        }
        true
    });
    assert!((500..1500).contains(&deterministic), "{deterministic}");
}

#[test]
fn hints_up_to_renaming_lose_only_renamings() {
    let shortened = for_seeds(1500, |random| {
        let Some((subject, expected)) = case(random).filter(|case| case.0.source.contains("fresh"))
        else {
            return false;
        };
        let found = subject.all_with("it", |program| program.up_to_renaming());
        assert!(found.is_subset(&expected), "{}", subject.source);
        assert_eq!(up_to_renaming(&found), up_to_renaming(&expected), "{}", subject.source);
        found != expected
    });
    assert!(shortened > 0);
}

#[test]
fn fixing_some_variables_loses_no_result_in_single_or_fused_steps() {
    let with_several = for_seeds(1500, |random| {
        let (item, database) = (random.item(), [(); 2].map(|()| random.database()).concat());
        let subject = Subject::new(random.model(&database, item.declared()));
        if !subject.fixes_variables("it")
            || oracle::outcomes(&item, &database, &Bindings::new()).is_none()
        {
            return false;
        }
        let every_order = subject.all_with("it", |program| program.without_promises());
        assert_eq!(subject.all_fused("it"), every_order, "{}", subject.source);
        every_order.len() > 1
    });
    assert!(with_several > 10, "{with_several}");
}

#[test]
fn fusion_does_not_turn_a_commutative_pattern_round() {
    let subject = Subject::new(format!(
        "{DECLARATIONS} db {{ e(0, 1), e(1, 1), e(1, 2) }}  action it = from once[e(x, _)] . e(x, x)"
    ));
    assert_eq!(subject.all_fused("it").len(), 4);
}

#[test]
fn a_search_needs_only_first_rounds_to_reach_a_goal_or_break_an_invariant() {
    let shortened = for_seeds(600, |random| {
        let (item, database) = (Item::Condition(random.condition(3)), random.database());
        let Some(expected) = oracle::outcomes(&item, &database, &Bindings::new()) else {
            return false;
        };
        let subject =
            Subject::new(random.model(&database, format!("goal g = {item} invariant i = {item}")));
        let is_shortened = [(true, "g"), (false, "i")].map(|(value, name)| {
            let (found, is_shortened) = subject.can_be(value, name);
            assert_eq!(found, expected.contains(&Outcome::Value(value)), "{}", subject.source);
            is_shortened
        });
        is_shortened.contains(&true)
    });
    assert!(shortened > 50, "{shortened}");
}

#[test]
fn these_are_deterministic() {
    for item in [
        "condition it = exists once[p(x), a] . true",
        "condition it = exists once[e(x, _)] . exists once[a] . true",
        "condition it = exists once[r(x, _), w(_, x)] . {x = 1}",
        "query it = from once[e(x, x)] . p(x)",
        "query it = from once[p(x)] . from once[e(x, y)] . p(y)",
        "query it = from once[e(_, _)] . a",
        "query it = from once[l(cat(x: Nat, rest))] . l(cat(rest, x))",
        "query it = from once[p(x), q(x)] . p(x)",
        "query it = from once[p(x)] keep[r(x, _)] . p(x)",
        "query it = from once[r(x, 0)] keep[r(x, s(_))] . p(x)",
        "query it = choose keep[p(_)] . a",
        "query it = from once[any] . any",
        "action it = from take[r(x, 0)] . ok; from once[r(y, 1)] . r(x, y)",
        "action it = from once[p(x)] . from take[r(x, y)] . q(y)",
        "action it = from once[p(x)] . p(x); from take[p(x)] . ok",
        "action it = from once[p(x)] . p(x); {x > 1} => from take[q(y)] . p(y)",
        "action it = from once[p(x)] take[q(x)] fresh[i: I] . {x > 1} => w(i, x)",
        "action it = (from take[p(_)] . ok); from once[p(x)] . q(x)",
    ] {
        assert!(Subject::new(format!("{DECLARATIONS} {item}")).is_deterministic("it"), "{item}");
    }
}

/// Each has a database to show for it.
#[test]
fn these_are_not() {
    for (item, facts) in [
        ("query it = from once[l(cat(x, _))] . l(x)", "l(cat(1, 2))"),
        ("query it = from once[p(x)] keep[p(s(x))] . q(x)", "p(1), p(2), p(3)"),
        ("query it = from once[p(x)] keep[r(x, y)] . q(y)", "p(1), r(1, 1), r(1, 2)"),
        ("action it = from once[a] take[p(_)] . ok", "a, p(1), p(2)"),
        ("action it = from once[r(x, y)] . from take[p(x)] . q(y)", "r(1, 1), r(1, 2), p(1)"),
        ("action it = from take[p(x)] . ok; (exists once[any] . true) => q(x)", "p(1), p(2)"),
        ("action it = from once[p(x)] take[q(x)] . from take[a] . ok", "a, p(1), p(2), q(1), q(2)"),
        (
            "action it = from once[p(x)] fresh[i: I] . w(i, x); from take[a] . w(i, 0)",
            "a, p(1), p(2)",
        ),
        (
            "action it = from once[p(x)] . {x = 1} => (from take[a] . q(1)); {x = 2} => from take[a] . ok",
            "a, p(1), p(2)",
        ),
    ] {
        let subject = Subject::new(format!("{DECLARATIONS} {item} db {{ {facts} }}"));
        assert!(!subject.is_deterministic("it"), "{item}");
        assert!(up_to_renaming(&subject.all("it")).len() > 1, "{item}");
    }
}

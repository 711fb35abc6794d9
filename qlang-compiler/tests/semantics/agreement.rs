//! The rules compute what the paper says that items mean.

use std::collections::BTreeSet;

use crate::engine::{Outcome, Subject, renamed};
use crate::oracle::{self, Bindings};
use crate::random::syntax::{FIRST_FRESH, Item, Value};
use crate::{Generator, for_seeds};

/// A random item `it` on a random database, with all its results.
pub fn case(random: &mut Generator) -> Option<(Subject, BTreeSet<Outcome>)> {
    let (item, database) = (random.item(), random.database());
    let expected = oracle::outcomes(&item, &database, &Bindings::new())?;
    Some((Subject::new(random.model(&database, item.declared())), expected))
}

/// `Subject` fails on any normal form that is not `sat`, `ans`, `new` or `fail`.
#[test]
fn every_run_ends_in_a_result_of_the_direct_evaluator_and_each_is_reached() {
    let with_several = for_seeds(1000, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        let every_order = subject.all_with("it", |program| program.without_promises());
        assert_eq!(every_order, expected, "without hints: {}", subject.source);
        assert_eq!(subject.all("it"), expected, "with hints: {}", subject.source);
        assert!(subject.some("it").is_subset(&expected), "{}", subject.source);
        expected.len() > 1
    });
    assert!(with_several > 30, "{with_several}");
}

#[test]
fn a_failed_action_leaves_the_database_as_it_was() {
    let failures = for_seeds(400, |random| {
        let (item, database) = (Item::Action(random.query(3, true)), random.database());
        if oracle::outcomes(&item, &database, &Bindings::new()).is_none() {
            return false;
        }
        let subject = Subject::new(random.model(&database, item.declared()));
        let mut failed = false;
        for outcome in subject.all("it") {
            if let Outcome::Step(false, facts, _) = outcome {
                assert_eq!(
                    facts,
                    oracle::strings(&oracle::settled(&database)),
                    "{}",
                    subject.source
                );
                failed = true;
            }
        }
        failed
    });
    assert!(failures > 50, "{failures}");
}

#[test]
fn renaming_nominal_values_commutes_with_running() {
    // The values in use are permuted, and the counter moves on.
    let rename = |id| if id < FIRST_FRESH { (id + 1) % FIRST_FRESH } else { id + 10 };
    let with_values = for_seeds(400, |random| {
        let Some((subject, _)) = case(random) else { return false };
        let expected =
            subject.all("it").into_iter().map(|outcome| match outcome.renamed(&rename) {
                Outcome::Step(succeeded, facts, next) => {
                    Outcome::Step(succeeded, facts, rename(next))
                }
                other => other,
            });
        let other = Subject::new(renamed(&subject.source, &rename));
        assert_eq!(other.all("it"), expected.collect(), "{}", subject.source);
        subject.source.contains("w(I#")
    });
    assert!(with_values > 50, "{with_values}");
}

#[test]
fn the_names_of_variables_do_not_matter() {
    // `F`, `N1` and `F0` are also variables of the schemas.
    let cases = for_seeds(150, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        let other = subject.source.replace("v0", "F0").replace("v1", "N1").replace("v2", "F");
        assert_eq!(Subject::new(other).all("it"), expected, "{}", subject.source);
        true
    });
    assert!(cases > 100, "{cases}");
}

/// The paper's lemmas on subqueries. The use is under a pattern that binds the item's own names.
#[test]
fn a_subquery_with_values_in_its_frame_is_the_query_with_them_substituted() {
    let cases = for_seeds(300, |random| {
        let (item, database) = (random.with_parameter(Generator::item), random.database());
        let value = random.number();
        let bindings = Bindings::from([("v0".into(), Value::Nat(value))]);
        let (keyword, quantifier) = match item {
            Item::Condition(_) => ("condition", "exists"),
            Item::Query(_) => ("query", "from"),
            Item::Action(_) => return false,
        };
        let Some(expected) = oracle::outcomes(&item, &database, &bindings) else { return false };
        let items = format!(
            "fact given(Nat, Nat) db {{ given({value}, 7) }}
             {keyword} open(v0: Nat) = {item}
             {keyword} substituted = open({value})
             {keyword} framed = {quantifier} once[given(v1, v0)] . open(v1)"
        );
        let subject = Subject::new(random.model(&database, items));
        assert_eq!(subject.all("substituted"), expected, "{}", subject.source);
        assert_eq!(subject.all("framed"), expected, "{}", subject.source);
        true
    });
    assert!(cases > 100, "{cases}");
}

#[test]
fn yields_can_be_true_or_false_just_as_the_query_can_return_the_fact_or_not() {
    let returned = for_seeds(400, |random| {
        let (query, database) = (random.query(3, false), random.database());
        let item = Item::Query(query);
        let answers = oracle::outcomes(&item, &database, &Bindings::new()).unwrap_or_default();
        let answers: Vec<_> = (answers.iter())
            .map(|answer| if let Outcome::Answer(facts) = answer { facts } else { unreachable!() })
            .collect();
        let Some(last) = answers.last() else { return false };
        let likely = last.last().filter(|_| random.number() > 0).cloned();
        let fact = likely.unwrap_or_else(|| random.ground_fact().to_string());
        let items = format!("{} condition test = yields(it, {fact})", item.declared());
        let subject = Subject::new(random.model(&database, items));
        let expected = answers.iter().map(|facts| Outcome::Value(facts.contains(&fact)));
        let found = subject.all("test");
        assert_eq!(found, expected.collect(), "{}", subject.source);
        assert!(
            subject.is_deterministic("test") || !subject.is_deterministic("it"),
            "{}",
            subject.source
        );
        found.contains(&Outcome::Value(true))
    });
    assert!(returned > 50, "{returned}");
}

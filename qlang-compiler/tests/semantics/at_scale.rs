//! The engine treats large databases and long runs in ways of their own. Small random cases are
//! pushed into both, and must keep their results.

use std::collections::BTreeSet;

use rewrite_core::{Engine, Term};

use crate::agreement::case;
use crate::engine::{Outcome, Subject};
use crate::for_seeds;

/// Enough facts for the engine to index the database instead of copying it.
const PADDING: usize = 70;
/// Enough runs for even the shortest to get its rules fused, and to use them afterwards.
const RUNS: usize = 400;

#[test]
fn facts_that_no_pattern_names_change_no_result() {
    let with_several = for_seeds(200, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        let padding: String = (0..PADDING).map(|n| format!("padding({n}), ")).collect();
        let padded =
            Subject::new(format!("{}\nfact padding(Nat) db {{ {padding} }}", subject.source));
        let found = padded.all_with("it", |program| program.without_hints());
        let found: BTreeSet<_> = found.into_iter().map(without_padding).collect();
        assert_eq!(found, expected, "{}", subject.source);
        expected.len() > 1
    });
    assert!(with_several > 10, "{with_several}");
}

#[test]
fn fused_rules_give_the_same_results() {
    let with_several = for_seeds(60, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        let again_and_again = |engine: &mut Engine, start: &Term| {
            let (first, all) =
                (engine.run(start).unwrap(), engine.normal_forms(start).unwrap().terms);
            for _ in 0..RUNS / all.len() {
                assert_eq!(engine.run(start).unwrap(), first, "{}", subject.source);
                assert_eq!(engine.normal_forms(start).unwrap().terms, all, "{}", subject.source);
            }
            all
        };
        assert_eq!(subject.ends("it", |program| program, again_and_again), expected);
        expected.len() > 1
    });
    assert!(with_several > 1, "{with_several}");
}

fn without_padding(mut outcome: Outcome) -> Outcome {
    if let Outcome::Step(_, facts, _) = &mut outcome {
        facts.retain(|fact| !fact.starts_with("padding("));
    }
    outcome
}

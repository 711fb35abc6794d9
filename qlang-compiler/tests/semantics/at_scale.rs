//! The engine treats large databases and long runs in ways of their own. Small random cases are
//! pushed into both, and must keep their results.

use std::collections::BTreeSet;

use crate::agreement::case;
use crate::engine::{Outcome, Subject};
use crate::for_seeds;

/// Enough facts for the engine to index the database instead of copying it.
const PADDING: usize = 70;

#[test]
fn facts_that_no_pattern_names_change_no_result() {
    let with_several = for_seeds(200, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        let padding: String = (0..PADDING).map(|n| format!("padding({n}), ")).collect();
        let padded =
            Subject::new(format!("{}\nfact padding(Nat) db {{ {padding} }}", subject.source));
        let found = padded.all_with("it", |program| program.without_promises());
        let found: BTreeSet<_> = found.into_iter().map(without_padding).collect();
        assert_eq!(found, expected, "{}", subject.source);
        expected.len() > 1
    });
    assert!(with_several > 10, "{with_several}");
}

#[test]
fn fused_rules_give_the_same_results() {
    let with_several = for_seeds(200, |random| {
        let Some((subject, expected)) = case(random) else { return false };
        assert_eq!(subject.all_fused("it"), expected, "{}", subject.source);
        expected.len() > 1
    });
    assert!(with_several > 5, "{with_several}");
}

fn without_padding(mut outcome: Outcome) -> Outcome {
    if let Outcome::Step(_, facts, _) = &mut outcome {
        facts.retain(|fact| !fact.starts_with("padding("));
    }
    outcome
}

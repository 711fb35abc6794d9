//! Terms, conditions and rules in the syntax of a module.

mod term;
mod tree;

pub(super) use term::{Printed, variables};

use super::module::Vocabulary;
use super::parser::Reading;
use crate::{Condition, Expr, Rule};

/// Enough of a reading to tell it from another.
const LONGEST_READING: usize = 300;

/// A rule as `show path` has it.
pub(super) fn rule(vocabulary: &Vocabulary, rule: &Rule) -> String {
    let term = |expr: &Expr| Printed::new(vocabulary, expr).to_string();
    let sides = format!("{} => {}", term(&rule.lhs), term(&rule.rhs));
    let label =
        if rule.label.is_empty() { String::new() } else { format!(" [label {}]", rule.label) };
    match &rule.conditions[..] {
        [] => format!("rl {sides}{label} ."),
        all => format!("crl {sides} if {}{label} .", conditions(vocabulary, all, term)),
    }
}

/// One of the readings of an ambiguous phrase, with all its groupings shown.
pub(super) fn reading(vocabulary: &Vocabulary, reading: &Reading) -> String {
    let term = |expr: &Expr| {
        let mut printed = Printed::new(vocabulary, expr);
        printed.is_explicit = true;
        printed.to_string()
    };
    let mut parts: Vec<_> = reading.terms.iter().map(term).collect();
    if !reading.conditions.is_empty() {
        parts.push(conditions(vocabulary, &reading.conditions, term));
    }
    let mut text = parts.join(" … ");
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_READING) {
        text.replace_range(cut.., "…");
    }
    text
}

fn conditions(
    vocabulary: &Vocabulary,
    all: &[Condition],
    term: impl Fn(&Expr) -> String,
) -> String {
    let fragment = |condition: &Condition| match condition {
        Condition::Holds(test) => format!("{} = true", term(test)),
        Condition::Equal(a, b) => format!("{} = {}", term(a), term(b)),
        Condition::Matches(a, b) => format!("{} := {}", term(a), term(b)),
        Condition::Rewrites(a, b) => format!("{} => {}", term(a), term(b)),
        Condition::HasSort(a, sort) => {
            format!("{} : {}", term(a), vocabulary.signature.sort_name(*sort))
        }
    };
    all.iter().map(fragment).collect::<Vec<_>>().join(" /\\ ")
}

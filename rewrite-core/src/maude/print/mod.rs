//! Terms, conditions and rules in the syntax of a module.

mod term;
mod tree;

pub(super) use term::{Printed, variables};

use super::vocabulary::Vocabulary;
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

/// Two readings of an ambiguous phrase, with all their groupings shown. Of a statement or a
/// command, only the sides and conditions that differ.
pub(super) fn readings(
    vocabulary: &Vocabulary,
    readings: [(Vec<Expr>, Vec<Condition>); 2],
) -> [String; 2] {
    let term = |expr: &Expr| {
        let mut printed = Printed::new(vocabulary, expr);
        printed.is_explicit = true;
        printed.to_string()
    };
    let [first, second] = readings.map(|(terms, all)| {
        let tests = all.chunks(1).map(|one| conditions(vocabulary, one, term));
        terms.iter().map(term).chain(tests).collect::<Vec<_>>()
    });
    [(&first, &second), (&second, &first)].map(|(own, other)| {
        let differs = |&(at, part): &(usize, &String)| own == other || other.get(at) != Some(part);
        let parts: Vec<_> = own.iter().enumerate().filter(differs).map(|(_, it)| &**it).collect();
        let mut text = parts.join(" … ");
        if let Some((cut, _)) = text.char_indices().nth(LONGEST_READING) {
            text.replace_range(cut.., "…");
        }
        text
    })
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
        #[cfg(test)]
        _ => unreachable!(),
    };
    all.iter().map(fragment).collect::<Vec<_>>().join(" /\\ ")
}

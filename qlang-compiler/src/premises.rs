//! The patterns that an invariant says something about.
//!
//! `forall P . C` holds if `P` never matches, which is mostly a misspelling and not a success.

use rewrite_core::Span;

use crate::checked::{
    Body, Condition, ConditionKind, Item, ItemKind, Pattern, PatternKind, Term, TermKind, Variable,
    Vocabulary,
};
use crate::determinism::may_overlap;
use crate::{Diagnostic, Model};

/// A pattern of an invariant that should match in some state, or the invariant says nothing.
#[derive(Clone, Debug)]
pub struct Premise {
    goal: Item,
}

impl Model {
    /// The premises of an invariant, unless a comment `// allow: unmatched` excuses it.
    pub fn premises(&self, invariant: &Item) -> Vec<Premise> {
        let mut patterns = Vec::new();
        if let Body::Condition(condition) = &invariant.body
            && !self.definitions.allows("unmatched", invariant.span)
        {
            universal_patterns(condition, false, &[], &mut patterns);
        }
        let parts =
            patterns.iter().flat_map(|pattern| needed(pattern, &self.definitions.vocabulary));
        parts
            .zip(1..)
            .map(|(pattern, number)| {
                Premise::new(&format!("{}.premise{number}", invariant.name), pattern)
            })
            .collect()
    }
}

impl Premise {
    /// The goal that is reached where the pattern matches.
    pub fn goal(&self) -> &Item {
        &self.goal
    }

    /// What to say if a complete search has not reached the goal.
    pub fn warning(&self) -> Diagnostic {
        let invariant = self.goal.name.split('.').next().unwrap_or_default();
        let hint = format!(
            "so this part of `{invariant}` holds only because it was never tested; look for a \
             misspelt value, or a step that cannot happen\n\
             to say that it never matches, write `not exists` and just the pattern\n\
             if it is meant as written, add the comment `// allow: unmatched`"
        );
        Diagnostic::error(self.goal.span, "this pattern never matched, in any state")
            .with_hint(hint)
            .into_warning()
    }

    fn new(name: &str, pattern: Pattern) -> Self {
        let span = pattern.span;
        let always = Condition { kind: ConditionKind::False, span }.negated(span);
        let matches = Condition { kind: ConditionKind::Exists(pattern, Box::new(always)), span };
        Self { goal: Item::new(name, span, ItemKind::Goal, Body::Condition(matches)) }
    }
}

/// Collects the quantifiers that mean "for all" and go on to test something. Each also binds the
/// variables of the `scope` around it, so that it can be matched on its own.
fn universal_patterns(
    condition: &Condition,
    is_negated: bool,
    scope: &[Variable],
    all: &mut Vec<Pattern>,
) {
    match &condition.kind {
        ConditionKind::Not(operand) => universal_patterns(operand, !is_negated, scope, all),
        ConditionKind::Or(left, right) => {
            [left, right]
                .into_iter()
                .for_each(|side| universal_patterns(side, is_negated, scope, all));
        }
        ConditionKind::If(parts) => {
            parts[1..].iter().for_each(|branch| universal_patterns(branch, is_negated, scope, all));
        }
        ConditionKind::Exists(pattern, body) if is_negated || pattern.kind == PatternKind::Let => {
            let binds = [scope, &pattern.binds].concat();
            if pattern.filter.is_some() || !is_constant(body) {
                all.push(Pattern { binds: binds.clone(), ..pattern.clone() });
            }
            universal_patterns(body, is_negated, &binds, all);
        }
        _ => {}
    }
}

fn is_constant(condition: &Condition) -> bool {
    match &condition.kind {
        ConditionKind::Not(operand) => is_constant(operand),
        kind => matches!(kind, ConditionKind::False),
    }
}

/// The plain patterns that must match. Two facts of one kind, as in `[Leader(a), Leader(b)]`, are
/// often meant never to be there together, so then each fact only has to match alone.
fn needed(pattern: &Pattern, vocabulary: &Vocabulary) -> Vec<Pattern> {
    let facts: Vec<_> =
        pattern.facts().filter(|it| !matches!(it.kind, TermKind::Choice)).cloned().collect();
    let plain = |keep: Vec<Term>, span: Span| Pattern {
        keep,
        binds: pattern.binds.clone(),
        ..Pattern::new(PatternKind::Plain, span)
    };
    let repeats =
        |(at, fact): (usize, &Term)| facts[..at].iter().any(|it| may_overlap(it, fact, vocabulary));
    match facts.iter().enumerate().any(repeats) {
        true => facts.iter().map(|fact| plain(vec![fact.clone()], fact.span)).collect(),
        false => Vec::from_iter((!facts.is_empty()).then(|| plain(facts.clone(), pattern.span))),
    }
}

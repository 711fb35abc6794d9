//! Which values of a model are interchangeable.

use rewrite_core::{Symmetry, TermRef};

use super::Program;
use crate::model::{Body, Condition, ConditionKind, Model, Query, QueryKind, Role, Term, TermKind};

impl Program<'_> {
    /// The renamings that change nothing about a state: those of the nominal values that no item or
    /// equation names. None if the model has no nominal sort.
    ///
    /// A nominal sort has equality only, so the rules cannot tell such values apart. The counters
    /// are left out: whatever they are, the next value is one that is not in use and not named.
    pub fn symmetry(&self) -> Option<Symmetry> {
        let (data, vocabulary) = (&self.built.data, &self.model.vocabulary);
        let mut symmetry = Symmetry::new().ignore(self.state_constructor(), 1);
        for (&sort, &numbered) in &data.nominal {
            let named = vocabulary.operators().filter(|(_, operator)| {
                operator.range == sort && operator.role == Role::Constructor
            });
            symmetry = symmetry.interchangeable(named.map(|(id, _)| data.op(id)).chain([numbered]));
        }
        let mut pending = written_terms(self.model);
        while let Some(term) = pending.pop() {
            pending.extend(term.arguments());
            let is_value = match term.kind {
                TermKind::Nominal(..) => true,
                TermKind::Apply(id, _) => {
                    let operator = &vocabulary[id];
                    operator.role == Role::Constructor && vocabulary[operator.range].nominal
                }
                _ => false,
            };
            if is_value {
                symmetry = symmetry.fixed(data.ground(term));
            }
        }
        (!data.nominal.is_empty()).then_some(symmetry)
    }

    /// The name of a value's sort, if that is nominal.
    pub fn nominal_sort(&self, value: TermRef) -> Option<&str> {
        let data = &self.built.data;
        let sort = data.nominal.keys().find(|&&sort| data.sort(sort) == value.sort())?;
        Some(&self.model.vocabulary[*sort].name)
    }
}

/// Every term of the model outside its database.
fn written_terms(model: &Model) -> Vec<&Term> {
    let operators = model.vocabulary.operators();
    let mut terms: Vec<_> =
        operators.filter_map(|(_, operator)| operator.identity.as_ref()).collect();
    for equation in &model.equations {
        terms.extend([&equation.left, &equation.right].into_iter().chain(&equation.condition));
    }
    for item in model.items() {
        match &item.body {
            Body::Condition(condition) => condition_terms(condition, &mut terms),
            Body::Query(query) | Body::Action(query) => query_terms(query, &mut terms),
        }
    }
    terms
}

fn condition_terms<'m>(condition: &'m Condition, terms: &mut Vec<&'m Term>) {
    match &condition.kind {
        ConditionKind::False => {}
        ConditionKind::Bool(test) => terms.push(test),
        ConditionKind::Not(operand) => condition_terms(operand, terms),
        ConditionKind::Or(left, right) => {
            [left, right].into_iter().for_each(|side| condition_terms(side, terms));
        }
        ConditionKind::Exists(pattern, body) => {
            terms.extend(pattern.facts());
            condition_terms(body, terms);
        }
    }
}

fn query_terms<'m>(query: &'m Query, terms: &mut Vec<&'m Term>) {
    match &query.kind {
        QueryKind::Empty | QueryKind::Ok => {}
        QueryKind::Fact(fact) => terms.push(fact),
        QueryKind::Union(left, right) => {
            [left, right].into_iter().for_each(|side| query_terms(side, terms));
        }
        QueryKind::Guard(guard, body) => {
            condition_terms(guard, terms);
            query_terms(body, terms);
        }
        QueryKind::From(pattern, body) => {
            terms.extend(pattern.facts());
            query_terms(body, terms);
        }
    }
}

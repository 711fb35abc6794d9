//! The paper's translation Tr of relational algebra into queries.
//!
//! The paper translates an operand and then replaces each fact that it returns. Here the
//! replacement is handed down instead, so the intermediate fact constructors never arise.

use rewrite_core::{Op, Span};

use super::Result;
use super::budget::Budget;
use super::relation::{Operation, Relation};
use crate::checked::{
    Condition, ConditionKind, OperatorId, Pattern, PatternKind, Query, QueryKind, Target, Term,
    TermKind, Variable,
};

/// The query that returns each row of `relation` as a fact of `result`.
pub fn view(relation: &Relation, result: OperatorId, mut budget: Budget) -> Result<Query> {
    let span = relation.span;
    rows(relation, 0, &mut budget, &|row, _, _| {
        Ok(Query { kind: QueryKind::Fact(Term { kind: TermKind::Apply(result, row), span }), span })
    })
}

/// What to do with a row, given how many variables are in scope.
type Then<'a, T> = &'a dyn Fn(Vec<Term>, usize, &mut Budget) -> Result<T>;

fn rows<T: Target>(of: &Relation, outer: usize, budget: &mut Budget, then: Then<T>) -> Result<T> {
    budget.enter(outer + of.columns.len())?;
    let span = of.span;
    let then = |row: Vec<Term>, in_scope, budget: &mut Budget| {
        budget.spend(row.len() + in_scope);
        then(row, in_scope, budget)
    };
    let then: Then<T> = &then;
    let translated = match &of.operation {
        &Operation::Stored(op) => {
            let in_scope = outer + of.columns.len();
            let row: Vec<_> =
                (outer..in_scope).map(|at| Term { kind: TermKind::Variable(at), span }).collect();
            let binds = (of.columns.iter().zip(outer + 1..))
                .map(|(column, n)| Variable {
                    name: Some(format!("x{n}")),
                    sort: column.sort,
                    span,
                })
                .collect();
            let once = vec![Term { kind: TermKind::Apply(op, row.clone()), span }];
            T::over(
                Pattern { once, binds, ..Pattern::new(PatternKind::Marked, span) },
                then(row, in_scope, budget)?,
                span,
            )
        }
        Operation::Project(operand, kept) => rows(operand, outer, budget, &|row, n, budget| {
            then(kept.iter().map(|&column| row[column].clone()).collect(), n, budget)
        })?,
        Operation::Select(operand, test) => rows(operand, outer, budget, &|row, n, budget| {
            Ok(T::test(budget.substitute(test, &row, n)?, then(row, n, budget)?, span))
        })?,
        Operation::Union(left, right) => {
            T::union(rows(left, outer, budget, then)?, rows(right, outer, budget, then)?, span)
        }
        Operation::Product(left, right) => rows(left, outer, budget, &|first, n, budget| {
            rows(right, n, budget, &|second, n, budget| {
                then([&first[..], &second].concat(), n, budget)
            })
        })?,
        Operation::Difference(left, right) => rows(left, outer, budget, &|row, n, budget| {
            let found = rows(right, n, budget, &|other, _, _| Ok(same_row(&row, other, span)))?;
            Ok(T::guard(found.negated(span), then(row, n, budget)?, span))
        })?,
    };
    budget.leave();
    Ok(translated)
}

fn same_row(row: &[Term], other: Vec<Term>, span: Span) -> Condition {
    let builtin = |op, arguments| Term { kind: TermKind::Builtin(op, arguments), span };
    let test = (row.iter().zip(other))
        .map(|(value, other)| builtin(Op::EQ, vec![value.clone(), other]))
        .reduce(|all, next| builtin(Op::AND, vec![all, next]))
        .unwrap_or_else(|| builtin(Op::TRUE, Vec::new()));
    Condition { kind: ConditionKind::Bool(test), span }
}

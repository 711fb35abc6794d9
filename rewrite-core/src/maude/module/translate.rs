//! Carries the statements of an imported module over to the signature of the importing one.

use crate::maude::vocabulary::{Kind, Role, Vocabulary};
use crate::{Condition, Equation, Expr, ExprKind, Op, Rule, Sort};
use hashbrown::HashMap;

pub(super) struct Translation {
    sorts: HashMap<Sort, Sort>,
    ops: HashMap<Op, Op>,
}

/// Rebuilds an expression from the leaves up, giving `node` each part with its new arguments.
pub(super) fn rebuild(root: &Expr, node: impl Fn(&Expr, Vec<Expr>) -> Expr) -> Expr {
    let mut done = Vec::new();
    for expr in root.subterms().collect::<Vec<_>>().into_iter().rev() {
        let args = done.drain(done.len() - expr.args().len()..).rev().collect();
        done.push(node(expr, args));
    }
    done.pop().expect("the root is the last")
}

impl Translation {
    pub fn new(from: &Vocabulary, to: &Vocabulary) -> Translation {
        let (mut sorts, mut ops, mut kinds) = (HashMap::new(), HashMap::new(), HashMap::new());
        for (name, &old) in &from.sorts {
            let new = to.sorts[name];
            sorts.extend([(old, new), (from.signature.kind_of(old), to.signature.kind_of(new))]);
            kinds.insert(from.kind(old), to.kind(new));
        }
        ops.extend(sorts.iter().map(|(old, new)| (from.variable_ops[old], to.variable_ops[new])));
        let kind = |old: &Kind| *kinds.get(old).unwrap_or(old);
        for ((name, profile), &old) in &from.by_profile {
            if from.operator(old).is_some_and(|operator| operator.role != Role::Variable) {
                ops.insert(old, to.by_profile[&(name.clone(), profile.iter().map(kind).collect())]);
            }
        }
        Translation { sorts, ops }
    }

    pub fn equation(&self, old: &Equation) -> Equation {
        let mut new = old.clone();
        (new.lhs, new.rhs) = (self.expr(&old.lhs), self.expr(&old.rhs));
        new.conditions = self.conditions(&old.conditions);
        new
    }

    pub fn rule(&self, old: &Rule) -> Rule {
        let mut new = old.clone();
        (new.lhs, new.rhs) = (self.expr(&old.lhs), self.expr(&old.rhs));
        new.conditions = self.conditions(&old.conditions);
        new
    }

    fn conditions(&self, conditions: &[Condition]) -> Vec<Condition> {
        let condition = |condition: &Condition| match condition {
            Condition::Holds(test) => Condition::Holds(self.expr(test)),
            Condition::Equal(a, b) => Condition::Equal(self.expr(a), self.expr(b)),
            Condition::Matches(a, b) => Condition::Matches(self.expr(a), self.expr(b)),
            Condition::Rewrites(a, b) => Condition::Rewrites(self.expr(a), self.expr(b)),
            Condition::HasSort(a, sort) => Condition::HasSort(self.expr(a), self.sorts[sort]),
            #[cfg(test)]
            _ => unreachable!(),
        };
        conditions.iter().map(condition).collect()
    }

    fn expr(&self, root: &Expr) -> Expr {
        rebuild(root, |expr, args| match expr.kind() {
            ExprKind::Var(name, sort) => Expr::var(name, self.sorts[&sort]),
            ExprKind::App(op, _) => Expr::app(self.ops[&op], args),
            ExprKind::Int(_) | ExprKind::String(_) => expr.clone(),
            #[cfg(test)]
            _ => unreachable!(),
        })
    }
}

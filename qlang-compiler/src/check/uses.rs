//! An item that is named inside another, and `yields`.

use rewrite_core::{Op, Span};

use super::expansion::{Budget, Expansion};
use super::translation::Target;
use super::{Checker, Result, names};
use crate::Diagnostic;
use crate::checked::{
    Body, Condition, ConditionKind, Item, ItemKind, Query, QueryKind, SortId, Term, TermKind,
};
use crate::syntax::tree::{Expr, ExprKind};

/// An expression that names an item.
pub struct Call<'m, 'e> {
    index: usize,
    pub item: &'m Item,
    arguments: &'e [Expr<'e>],
    span: Span,
}

impl<'m> Checker<'m> {
    /// Reads an expression as the use of an item, if an item has its name.
    pub fn call<'e>(&self, expr: &'e Expr) -> Option<Call<'m, 'e>> {
        let ExprKind::Apply(name, arguments) = &expr.kind else { return None };
        let (index, item) = self.items.named(name.text)?;
        let arguments = arguments.as_deref().unwrap_or_default();
        Some(Call { index, item, arguments, span: expr.span })
    }

    /// Like [`call`](Self::call), in a place where a fact could stand too. A fact of that name
    /// wins, so `query f = f(1)` is not recursive.
    pub fn call_unless_fact<'e>(&self, expr: &'e Expr) -> Option<Call<'m, 'e>> {
        let call = self.call(expr)?;
        let (name, count) = (call.item.name(), call.arguments.len());
        let is_fact = self.vocabulary.operator_named(name).is_some_and(|op| {
            let operator = &self.vocabulary[op];
            self.vocabulary.is_below(operator.range, SortId::FACT)
                && (count == operator.domain.len() || count != call.item.parameters.len())
        });
        let is_variable = count == 0 && self.position_in_scope(name).is_some();
        (!is_fact && !is_variable).then_some(call)
    }

    pub fn used_condition(&mut self, call: &Call<'m, '_>) -> Result<Condition> {
        match &call.item.body {
            Body::Condition(condition) => self.expansion(call)?.condition(condition),
            Body::Query(_) => Err(misuse(call, "a condition").with_hint(format!(
                "to ask whether it returns a fact, write `yields({}, f(x))`",
                call.item.name
            ))),
            Body::Action(_) => Err(misuse(call, "a condition")
                .with_hint("an action can only be part of another action")),
        }
    }

    pub fn used_query(&mut self, call: &Call<'m, '_>, within: ItemKind) -> Result<Query> {
        match &call.item.body {
            Body::Query(query) => self.expansion(call)?.query(query),
            Body::Action(action) if within == ItemKind::Action => {
                self.expansion(call)?.query(action)
            }
            Body::Action(_) => {
                Err(misuse(call, "a query")
                    .with_hint("an action can only be part of another action"))
            }
            Body::Condition(_) => Err(misuse(call, "facts").with_hint(format!(
                "a condition guards what follows it, as in `{} => f(x)`",
                call.item.name
            ))),
        }
    }

    /// `yields(q, f)`
    pub fn yields(&mut self, [query, fact]: &[Expr; 2], span: Span) -> Result<Condition> {
        let query = match (self.call(query), &query.kind) {
            (Some(call), _) => self.used_query(&call, ItemKind::Query)?,
            (None, ExprKind::Apply(name, _)) => {
                let queries = self.items.all().iter().filter(|item| item.kind == ItemKind::Query);
                let hint = crate::suggestion(name.text, queries.map(Item::name));
                return Err(Diagnostic::error(
                    name.span,
                    format!("`{}` is not a query", name.text),
                )
                .with_hint(hint.unwrap_or("declare it with `query` or `view`".into())));
            }
            (None, _) => self.query(query, ItemKind::Query)?,
        };
        let fact = self.term(fact, SortId::FACT)?;
        let condition = returns(query, &fact, &mut Budget::new(self.expanded, span))?;
        Ok(Condition { span, ..condition })
    }

    fn expansion(&mut self, call: &Call<'m, '_>) -> Result<Expansion<'_>> {
        let Call { index, item, arguments, span } = *call;
        let arity = item.parameters.len();
        if arguments.len() != arity {
            let sorts = item.parameters.iter().map(|p| self.vocabulary[p.sort].name.as_str());
            return Err(names::wrong_arity(&item.name, sorts.collect(), arguments.len(), span)
                .with_related(item.span, "declared here"));
        }
        let values = (arguments.iter().zip(&item.parameters))
            .map(|(argument, parameter)| self.term(argument, parameter.sort))
            .collect::<Result<_>>()?;
        self.uses.push((index, span));
        let budget = Budget::new(self.expanded, span);
        Ok(Expansion::new(self.vocabulary, &item.parameters, values, self.scope.len(), budget))
    }
}

/// The paper's φ: a condition that can be true exactly when `query` can return `fact`, and false
/// exactly when it can leave it out.
fn returns(query: Query, fact: &Term, budget: &mut Budget) -> Result<Condition> {
    let span = query.span;
    Ok(match query.kind {
        QueryKind::Empty | QueryKind::Ok => Condition { kind: ConditionKind::False, span },
        QueryKind::Fact(returned) => {
            let kind = TermKind::Builtin(Op::EQ, vec![budget.copy(fact)?, returned]);
            Condition { kind: ConditionKind::Bool(Term { kind, span }), span }
        }
        QueryKind::Union(left, right) => {
            Condition::union(returns(*left, fact, budget)?, returns(*right, fact, budget)?, span)
        }
        QueryKind::Guard(test, body) => Condition::guard(test, returns(*body, fact, budget)?, span),
        QueryKind::From(pattern, body) => {
            Condition::over(pattern, returns(*body, fact, budget)?, span)
        }
    })
}

fn misuse(call: &Call, expected: &str) -> Diagnostic {
    let Item { name, kind, span, .. } = call.item;
    Diagnostic::error(call.span, format!("expected {expected}, found the {kind} `{name}`"))
        .with_related(*span, "declared here")
}

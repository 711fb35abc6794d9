//! An item that is named inside another, and `yields`.

use rewrite_core::{Op, Span};

use super::budget::Budget;
use super::expansion::{Expansion, takes_computed};
use super::{Checker, Place, Result, names};
use crate::Diagnostic;
use crate::checked::{
    Body, Condition, ConditionKind, Item, ItemKind, Node, Pattern, Query, QueryKind, SortId,
    Target, Term, TermKind,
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
        let (index, item) = self.items.named(name.text).filter(|_| self.place == Place::Item)?;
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

    /// The same where a value could stand. Any operator or variable of that name wins.
    pub fn item_in_value<'e>(&self, expr: &'e Expr) -> Option<Call<'m, 'e>> {
        self.call(expr).filter(|call| {
            self.vocabulary.operator_named(&call.item.name).is_none()
                && self.position_in_scope(&call.item.name).is_none()
        })
    }

    pub fn used_condition(&mut self, call: &Call<'m, '_>) -> Result<Condition> {
        match &call.item.body {
            Body::Condition(condition) => self.expand(call, |it| it.condition(condition)),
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
            Body::Query(query) => self.expand(call, |it| it.query(query)),
            Body::Action(action) if within == ItemKind::Action => {
                self.expand(call, |it| it.query(action))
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
        let (outer, budget) = (self.scope.len(), Budget::new(self.expanded, span));
        let condition = Returns { fact, outer, budget }.condition(query, outer)?;
        Ok(Condition { span, ..condition })
    }

    fn expand<T: Target>(
        &mut self,
        call: &Call<'m, '_>,
        copy: impl FnOnce(&mut Expansion) -> Result<T>,
    ) -> Result<T> {
        let Call { index, item, arguments, span } = *call;
        let arity = item.parameters.len();
        if arguments.len() != arity {
            let sorts = item.parameters.iter().map(|p| self.vocabulary[p.sort].name.as_str());
            return Err(names::wrong_arity(&item.name, sorts.collect(), arguments.len(), span)
                .with_related(item.span, "declared here"));
        }
        let mut values: Vec<_> = (arguments.iter().zip(&item.parameters))
            .map(|(argument, parameter)| self.term(argument, parameter.sort))
            .collect::<Result<_>>()?;
        self.uses.push((index, span));
        let (outer, mut budget) = (self.scope.len(), Budget::new(self.expanded, span));

        // An aggregate must see the database as it is at the use, so it is computed first, by a
        // `let`. So is any argument that a pattern of the item cannot take.
        let mut bindings = Vec::new();
        for (position, (value, parameter)) in values.iter_mut().zip(&item.parameters).enumerate() {
            let mut patterns = Node::of(&item.body).patterns();
            if self.vocabulary.computes(value)
                && (value.any(&|part| matches!(part.kind, TermKind::Fold(_)))
                    || !patterns.all(|it| takes_computed(it, position, self.vocabulary)))
            {
                let variable = outer + bindings.len();
                let moved = budget.copy(value, outer, variable + 1)?;
                bindings.push(Pattern::binding(parameter.clone(), moved));
                *value = Term::variable(variable, value.span);
            }
        }
        let in_scope = outer + bindings.len();
        let body =
            copy(&mut Expansion::new(self.vocabulary, &item.parameters, values, in_scope, budget))?;
        Ok(bindings.into_iter().rfold(body, |body, binding| T::over(binding, body, span)))
    }
}

/// The paper's φ: a condition that can be true exactly when a query can return `fact`, and false
/// exactly when it can leave it out.
struct Returns<'a> {
    fact: Term,
    /// How many variables are in the scope of `fact`.
    outer: usize,
    budget: Budget<'a>,
}

impl Returns<'_> {
    fn condition(&mut self, query: Query, in_scope: usize) -> Result<Condition> {
        let span = query.span;
        let mut part = |query| self.condition(query, in_scope);
        Ok(match query.kind {
            QueryKind::Empty | QueryKind::Ok => Condition { kind: ConditionKind::False, span },
            QueryKind::Fact(returned) => {
                let sides = [self.budget.copy(&self.fact, self.outer, in_scope)?, returned];
                Condition { kind: ConditionKind::Bool(Term::builtin(Op::EQ, sides, span)), span }
            }
            QueryKind::Union(left, right) => Condition::union(part(*left)?, part(*right)?, span),
            QueryKind::Guard(test, body) => Condition::guard(test, part(*body)?, span),
            QueryKind::If(test, branches) => {
                let [yes, no] = branches.map(part);
                Condition { kind: ConditionKind::If(Box::new([test, yes?, no?])), span }
            }
            QueryKind::From(pattern, body) => {
                let body = self.condition(*body, in_scope + pattern.binds.len())?;
                Condition::over(pattern, body, span)
            }
        })
    }
}

fn misuse(call: &Call, expected: &str) -> Diagnostic {
    let Item { name, kind, span, .. } = call.item;
    Diagnostic::error(call.span, format!("expected {expected}, found the {kind} `{name}`"))
        .with_related(*span, "declared here")
}

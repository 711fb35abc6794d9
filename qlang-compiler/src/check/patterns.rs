//! Patterns, and the inference of their variables' sorts.
//!
//! A variable gets the greatest sort that fits every place it has in the pattern that binds it.
//! The functions here take `outer`, the number of variables that were in scope before that pattern.

use rewrite_core::Span;

use super::terms::{Head, not_a_value};
use super::{Checker, Result, names};
use crate::checked::{Fresh, Modality, Pattern, Role, SortId, Term, TermKind, Variable};
use crate::syntax::tree::{Expr, ExprKind, Group, Name, Unary};
use crate::{Diagnostic, limits};

impl Checker<'_> {
    /// Checks a pattern, then whatever `body` checks with the pattern's variables in scope.
    pub fn under_pattern<T>(
        &mut self,
        groups: &[Group],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Pattern, T)> {
        let outer = self.scope.len();
        let mut pattern = Pattern::default();
        for group in groups {
            let facts = match group.modality {
                Modality::Once => &mut pattern.once,
                Modality::Keep => &mut pattern.keep,
                Modality::Take => &mut pattern.take,
                Modality::Fresh => continue,
            };
            for element in &group.elements {
                facts.push(self.pattern_fact(element, group.modality, outer)?);
            }
        }
        for group in groups.iter().filter(|group| group.modality == Modality::Fresh) {
            for element in &group.elements {
                pattern.fresh.push(self.fresh(element)?);
            }
        }
        let body = body(self)?;
        pattern.binds = self.scope.split_off(outer);
        Ok((pattern, body))
    }

    /// Checks a term to be matched against values of the sort `wanted`.
    pub fn pattern_term(&mut self, expr: &Expr, wanted: SortId, outer: usize) -> Result<Term> {
        let (kind, sort) = match &expr.kind {
            ExprKind::Apply(name, None) if self.vocabulary.operator_named(name.text).is_none() => {
                self.warn_if_misspelt_constant(*name, wanted);
                return self.variable(*name, wanted, outer);
            }
            ExprKind::Annotated(name, sort) => return self.annotated(*name, *sort, wanted, outer),
            ExprKind::Apply(name, arguments) => {
                let arguments = arguments.as_deref().unwrap_or_default();
                let head = self.head(*name, arguments.len(), expr.span, Some(wanted))?;
                if matches!(head, Head::Operator(op) if self.vocabulary[op].role == Role::Function)
                {
                    return Err(computation(expr.span));
                }
                self.application(head, arguments, |checker, argument, sort| {
                    checker.pattern_term(argument, sort, outer)
                })?
            }
            _ if is_literal(expr) => return self.term(expr, wanted),
            ExprKind::Choice => return Err(not_a_value(expr)),
            _ => return Err(computation(expr.span)),
        };
        let term = Term { kind, span: expr.span };
        self.require(&term, sort, wanted)?;
        Ok(term)
    }

    fn pattern_fact(&mut self, expr: &Expr, modality: Modality, outer: usize) -> Result<Term> {
        match expr.kind {
            ExprKind::Choice if modality != Modality::Take => {
                return Ok(Term { kind: TermKind::Choice, span: expr.span });
            }
            ExprKind::Apply(name, None) => self.warn_if_misspelt_fact(name),
            _ => {}
        }
        self.pattern_term(expr, SortId::FACT, outer)
    }

    fn warn_if_misspelt_fact(&mut self, name: Name) {
        if self.vocabulary.operator_named(name.text).is_some()
            || self.position_in_scope(name.text).is_some()
            || self.warnings.len() >= limits::DIAGNOSTICS
        {
            return;
        }
        let facts = self.vocabulary.operators().filter(|(_, op)| op.range == SortId::FACT);
        let suggestion = crate::suggestion(name.text, facts.map(|(_, op)| op.name.as_str()));
        if suggestion.is_some() || name.text.starts_with(char::is_uppercase) {
            let Name { text, span } = name;
            let message =
                format!("`{text}` is not declared, so it is a variable and matches any fact");
            let slip = suggestion.unwrap_or_else(|| format!("is `fact {text}` missing?"));
            let hint = format!("{slip} If you do mean any fact, write `{text}: Fact`");
            self.warnings.push(Diagnostic::error(span, message).into_warning().with_hint(hint));
        }
    }

    fn variable(&mut self, name: Name, wanted: SortId, outer: usize) -> Result<Term> {
        let position = match self.position_in_scope(name.text) {
            Some(position) => position,
            None => self.bind(name, wanted)?,
        };
        let term = Term { kind: TermKind::Variable(position), span: name.span };
        let sort = self.scope[position].sort;
        match self.vocabulary.meet(sort, wanted) {
            Some(narrower) if position >= outer => self.scope[position].sort = narrower,
            // A value from an outer pattern is only compared, so the sorts need only overlap.
            Some(_) => {}
            None => self.require(&term, sort, wanted)?,
        }
        Ok(term)
    }

    fn annotated(&mut self, name: Name, sort: Name, wanted: SortId, outer: usize) -> Result<Term> {
        self.require_undeclared(name)?;
        let given = names::sort(self.vocabulary, sort)?;
        let Some(narrowed) = self.vocabulary.meet(given, wanted) else {
            let wanted = &self.vocabulary[wanted].name;
            let message = format!("expected `{wanted}`, found `{}`", sort.text);
            return Err(Diagnostic::error(sort.span, message)
                .with_hint(format!("a sort given here can only narrow `{wanted}` to a subsort")));
        };
        let term = self.variable(name, narrowed, outer)?;
        if let Some(position) = self.position_in_scope(name.text) {
            self.require(&term, self.scope[position].sort, given)?;
        }
        Ok(term)
    }

    fn fresh(&mut self, expr: &Expr) -> Result<Fresh> {
        let ExprKind::Annotated(name, sort) = expr.kind else {
            return Err(Diagnostic::error(expr.span, "expected a variable and its nominal sort")
                .with_hint("write `fresh[x: Order]`"));
        };
        self.require_undeclared(name)?;
        let sort = names::nominal_sort(self.vocabulary, sort)?;
        if let Some(position) = self.position_in_scope(name.text) {
            let message = format!("`{}` cannot be fresh: it already has a value", name.text);
            return Err(Diagnostic::error(name.span, message)
                .with_related(self.scope[position].span, "bound here")
                .with_hint("a fresh value equals no other, so this could never match; rename it"));
        }
        Ok(Fresh { variable: self.bind(name, sort)?, sort })
    }

    pub fn require_undeclared(&self, name: Name) -> Result<()> {
        let Some(op) = self.vocabulary.operator_named(name.text) else { return Ok(()) };
        Err(Diagnostic::error(name.span, format!("`{}` is not a variable", name.text))
            .with_related(self.vocabulary[op].span, "declared here")
            .with_hint("give the variable another name"))
    }

    pub fn bind(&mut self, name: Name, sort: SortId) -> Result<usize> {
        if self.scope.len() == limits::VARIABLES {
            let message = format!("more than {} variables are in scope", limits::VARIABLES);
            return Err(Diagnostic::error(name.span, message)
                .with_hint("each `_` counts too; split the item into smaller ones"));
        }
        let named = (name.text != "_").then(|| name.text.into());
        self.scope.push(Variable { name: named, sort, span: name.span });
        Ok(self.scope.len() - 1)
    }
}

fn is_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Digits(_) | ExprKind::Text(_) | ExprKind::Bool(_) | ExprKind::Nominal(..) => true,
        ExprKind::Decimal(_) | ExprKind::Labelled(..) => true,
        ExprKind::Unary(Unary::Negate, operand) => {
            matches!(operand.kind, ExprKind::Digits(_) | ExprKind::Decimal(_))
        }
        _ => false,
    }
}

fn computation(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a pattern holds only constructors, literals, variables and `s(n)`")
        .with_hint("match a variable here and test it afterwards, as in `{y = x + 1}`")
}

//! The values that look at the database: aggregates, and conditions inside expressions.

use rewrite_core::{Op, Span};

use super::terms::Sorted;
use super::{Checker, Place, Result};
use crate::checked::{Aggregate, Condition, Fold, PatternKind, SortId, Start, Term, TermKind};
use crate::syntax::tree::{Comprehension, Expr, Name};
use crate::{Diagnostic, determinism};

impl Checker<'_> {
    pub fn aggregate(
        &mut self,
        name: Name,
        written: &Comprehension,
        span: Span,
        wanted: Option<SortId>,
    ) -> Sorted {
        let name = require_form(name, written, span)?;
        self.require_database(span)?;
        if let Some(marked) = written.pattern.groups.iter().find(|group| group.modality.is_some()) {
            return Err(Diagnostic::error(marked.span, format!("`{name}` needs a plain pattern"))
                .with_hint("it looks at every match, so leave the mark out"));
        }
        let outer = self.scope.len();
        let (pattern, (aggregate, sort)) =
            self.under_pattern(&written.pattern, PatternKind::Plain, |inner| {
                match &written.value {
                    None => inner.total(name, (Term::integer(1, span), SortId::NAT)),
                    Some(value) if name == "sum" => {
                        inner.number(value).and_then(|it| inner.total(name, it))
                    }
                    Some(value) => {
                        inner.extreme(name, value, written.default.as_ref(), outer, wanted)
                    }
                }
            })?;
        Ok((TermKind::Fold(Box::new(Fold { pattern, aggregate: Some(aggregate) })), sort))
    }

    /// A condition that stands inside an expression.
    pub fn condition_as_value(&mut self, expr: &Expr) -> Sorted {
        self.require_database(expr.span)?;
        let condition = self.condition(expr)?;
        Ok((self.as_term(condition)?.kind, SortId::BOOL))
    }

    /// The `Bool` term for a condition, which must have one result.
    pub fn as_term(&self, condition: Condition) -> Result<Term> {
        match determinism::conflict_in(&condition, self.scope.len(), self.vocabulary) {
            None => Ok(condition.into_term()),
            Some(conflict) => Err(Diagnostic::error(condition.span, "this must have one result")
                .with_related(conflict.facts()[0], "but the order of this loop can matter")
                .with_hint("leave out the marks: `exists [f(x), g(y)] . …` tries every match")),
        }
    }

    fn total(
        &mut self,
        name: &'static str,
        (value, sort): (Term, SortId),
    ) -> Result<(Aggregate, SortId)> {
        let span = value.span;
        let [total, next] = [0, 1].map(|at| (Term::variable(at, span), sort));
        let combine = Term { kind: self.calculate(Op::ADD, total, next)?.0, span };
        Ok((Aggregate { name, value, sort, combine, start: Start::Zero }, sort))
    }

    fn extreme(
        &mut self,
        name: &'static str,
        value: &Expr,
        default: Option<&Expr>,
        outer: usize,
        wanted: Option<SortId>,
    ) -> Result<(Aggregate, SortId)> {
        let ((value, sort), span) = (self.infer(value, None)?, value.span);
        self.require_order(&value, sort)?;
        let [best, next] = [0, 1].map(|at| (Term::variable(at, span), sort));
        let combine = Term { kind: self.better(name, best, next)?.0, span };
        let default = default.map(|default| {
            // There is no match then, so the pattern's variables are not to be seen.
            let names: Vec<_> = self.scope[outer..].iter_mut().map(|it| it.name.take()).collect();
            let checked = self.infer(default, self.vocabulary.optional(sort).or(wanted));
            self.scope[outer..].iter_mut().zip(names).for_each(|(it, name)| it.name = name);
            let (default, other) = checked?;
            let both = self.common_sort(sort, other, default.span)?;
            Ok::<_, Diagnostic>((default, both))
        });
        let default = default.transpose()?;
        let result = default.as_ref().map_or(sort, |(_, both)| *both);
        Ok((Aggregate { name, value, sort, combine, start: Start::First(default) }, result))
    }

    fn require_database(&self, span: Span) -> Result<()> {
        if self.place != Place::Declaration {
            return Ok(());
        }
        Err(Diagnostic::error(span, "there is no database to look at here").with_hint(
            "only items can look at the database; give a function the result as an argument",
        ))
    }
}

fn require_form(name: Name, written: &Comprehension, span: Span) -> Result<&'static str> {
    let hint: String = match (name.text, written.value.is_some(), written.default.is_some()) {
        ("count", false, false) => return Ok("count"),
        ("sum", true, false) => return Ok("sum"),
        ("min", true, _) => return Ok("min"),
        ("max", true, _) => return Ok("max"),
        ("count", ..) => "write `count([Order(_, x)] where x > 5)`".into(),
        ("sum", ..) => "write `sum(x for [Order(_, x)])`, which is 0 without a match".into(),
        ("min" | "max", ..) => format!("write `{}(x for [Order(_, x)] else 0)`", name.text),
        _ => {
            return Err(Diagnostic::error(
                name.span,
                format!("`{}` is not an aggregate", name.text),
            )
            .with_hint("only `count`, `sum`, `min` and `max` take a pattern"));
        }
    };
    Err(Diagnostic::error(span, format!("this is not the form of `{}`", name.text)).with_hint(hint))
}

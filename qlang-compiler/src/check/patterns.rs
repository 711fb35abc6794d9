//! Patterns, and the inference of their variables' sorts.
//!
//! A variable gets the greatest sort that fits every place it has in the pattern that binds it.
//! The functions here take `outer`, the number of variables that were in scope before that pattern.

use rewrite_core::Span;

use super::terms::{Head, not_a_value};
use super::{Checker, Result, names};
use crate::checked::{
    Fresh, ItemKind, Modality, Pattern, PatternKind, Role, SortId, Term, TermKind, Variable,
};
use crate::syntax::tree::{self, Expr, ExprKind, Group, Name, Unary};
use crate::{Diagnostic, limits};

impl Checker<'_> {
    /// Checks a pattern, then whatever `body` checks with the pattern's variables in scope.
    pub fn under_pattern<T>(
        &mut self,
        written: &tree::Pattern,
        kind: PatternKind,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Pattern, T)> {
        let outer = self.scope.len();
        let (mut pattern, mut ranges) = (Pattern::new(kind, written.span()), Vec::new());
        for group in &written.groups {
            let facts = match group.modality {
                Some(Modality::Once) => &mut pattern.once,
                Some(Modality::Keep) | None => &mut pattern.keep,
                Some(Modality::Take) => &mut pattern.take,
                Some(Modality::Fresh) => continue,
            };
            for element in &group.elements {
                match element.kind {
                    ExprKind::Range(..) if group.modality.is_none() => ranges.push(element),
                    _ => facts.push(self.pattern_fact(element, group.modality, outer)?),
                }
            }
        }
        if kind == PatternKind::Plain
            && let Some(excess) = pattern.keep.get(limits::PLAIN_FACTS)
        {
            let message = format!("a plain pattern has more than {} facts", limits::PLAIN_FACTS);
            return Err(Diagnostic::error(excess.span, message)
                .with_hint("split it into nested quantifiers, or `count` the copies of one fact"));
        }
        let ranges = self.bind_ranges(&ranges, outer)?;
        for group in written.groups.iter().filter(|it| it.modality == Some(Modality::Fresh)) {
            for element in &group.elements {
                pattern.fresh.push(self.fresh(element)?);
            }
        }
        self.check_ranges(ranges, &mut pattern, outer)?;
        if let Some(filter) = &written.filter {
            let filter = self.filter(filter, self.scope.len() - pattern.fresh.len())?;
            pattern.filter = Some(filter.after(pattern.filter.take()));
        }
        let body = body(self)?;
        pattern.binds = self.scope.split_off(outer);
        Ok((pattern, body))
    }

    /// Checks a term to be matched against values of the sort `wanted`.
    pub fn pattern_term(&mut self, expr: &Expr, wanted: SortId, outer: usize) -> Result<Term> {
        let (kind, sort) = match &expr.kind {
            _ if self.is_null(expr) && self.vocabulary.null(wanted).is_some() => {
                return self.term(expr, wanted);
            }
            ExprKind::Apply(name, arguments)
                if self.is_named_literal(*name, arguments.is_some()) =>
            {
                let term = self.term(expr, wanted)?;
                return if self.vocabulary.computes(&term) {
                    Err(computation(expr.span))
                } else {
                    Ok(term)
                };
            }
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
            ExprKind::Choice | ExprKind::Range(..) => return Err(not_a_value(expr)),
            _ => return Err(computation(expr.span)),
        };
        let term = Term { kind, span: expr.span };
        self.require(&term, sort, wanted)?;
        Ok(term)
    }

    /// Whether this is a `const` with a value, or `date(…)`.
    fn is_named_literal(&self, name: Name, is_applied: bool) -> bool {
        match self.vocabulary.operator_named(name.text) {
            Some(operator) => self.vocabulary.is_constant_value(operator),
            None => is_applied && name.text == "date",
        }
    }

    fn pattern_fact(
        &mut self,
        expr: &Expr,
        modality: Option<Modality>,
        outer: usize,
    ) -> Result<Term> {
        match expr.kind {
            ExprKind::Choice if modality != Some(Modality::Take) => {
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

    pub fn variable(&mut self, name: Name, wanted: SortId, outer: usize) -> Result<Term> {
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
        .with_hint("match a variable here and test it, as in `[f(y)] where y = x + 1`")
}

/// The kind of the pattern of an `exists`, a `forall` or a `from`, if the paper's rules allow it.
pub fn kind_of_loop(pattern: &tree::Pattern, item: ItemKind) -> Result<PatternKind> {
    if pattern.is_plain() {
        return Ok(PatternKind::Plain);
    }
    require_preserving(pattern, item)?;
    let has = |modality| pattern.groups.iter().any(|group| group.modality == Some(modality));
    if has(Modality::Once) || has(Modality::Take) {
        return Ok(PatternKind::Marked);
    }
    let remedy = match item {
        ItemKind::Action if has(Modality::Fresh) => {
            "for a fresh value in each round, write `from [f(x)] . choose fresh[o: Order] . …`"
        }
        ItemKind::Action => "leave out the marks, put a fact in `once` or `take`, or use `choose`",
        ItemKind::Query => "leave out the marks, put a fact in `once`, or use `choose`",
        _ => "leave out the marks to visit every match, as in `exists [f(x)]`",
    };
    Err(Diagnostic::error(pattern.span(), "this loop would never end")
        .with_hint(format!("a match uses no fact up, so it is found again and again; {remedy}")))
}

pub fn require_preserving(pattern: &tree::Pattern, item: ItemKind) -> Result<()> {
    let writes = |group: &&Group| matches!(group.modality, Some(Modality::Take | Modality::Fresh));
    let Some(group) = pattern.groups.iter().find(writes).filter(|_| item != ItemKind::Action)
    else {
        return Ok(());
    };
    let change =
        if group.modality == Some(Modality::Take) { "delete facts" } else { "draw fresh values" };
    Err(Diagnostic::error(group.span, format!("a {item} cannot {change}"))
        .with_hint("only the loops of an action change anything; leave the mark out"))
}

//! Expressions that compute a value, and their sorts.

use rewrite_core::{Op, Span};

use super::{Checker, Place, Result, decimal, functions, names};
use crate::Diagnostic;
use crate::checked::{Body, OperatorId, SortId, Term, TermKind, nominal_number};
use crate::syntax::literal;
use crate::syntax::tree::{Expr, ExprKind, Name, Quantifier, Unary};

/// A term without its span, and its least sort.
pub type Sorted = Result<(TermKind, SortId)>;

/// What the name at the head of an application stands for.
pub enum Head {
    Operator(OperatorId),
    Successor,
}

impl Checker<'_> {
    /// Checks an expression whose value must have the sort `wanted`.
    pub fn term(&mut self, expr: &Expr, wanted: SortId) -> Result<Term> {
        if let ExprKind::If(parts) = &expr.kind {
            let [test, yes, no] = &**parts;
            let parts = vec![
                self.term(test, SortId::BOOL)?,
                self.term(yes, wanted)?,
                self.term(no, wanted)?,
            ];
            return Ok(Term { kind: TermKind::Builtin(Op::IF, parts), span: expr.span });
        }
        let (term, sort) = self.infer(expr, Some(wanted))?;
        self.require(&term, sort, wanted)?;
        Ok(term)
    }

    pub fn require(&self, term: &Term, found: SortId, wanted: SortId) -> Result<()> {
        if self.vocabulary.is_below(found, wanted) {
            return Ok(());
        }
        if self.vocabulary.is_below(self.vocabulary.required(found), wanted) {
            self.require_present(term, found)?;
        }
        let (found_name, wanted_name) =
            (&self.vocabulary[found].name, &self.vocabulary[wanted].name);
        let error =
            Diagnostic::error(term.span, format!("expected `{wanted_name}`, found `{found_name}`"));
        Err(match term.kind {
            TermKind::Variable(position) => {
                let variable = &self.scope[position];
                let name = variable.name.as_deref().unwrap_or("_");
                error
                    .with_related(variable.span, format!("bound here as `{found_name}`"))
                    .with_hint(match self.vocabulary.meet(found, wanted) {
                        Some(sort) => format!(
                            "narrow it where it is bound: `{name}: {}`",
                            self.vocabulary[sort].name
                        ),
                        None => {
                            "a variable has one sort; use another name for another value".into()
                        }
                    })
            }
            _ if (found, wanted) == (SortId::INT, SortId::NAT) => error.with_hint(
                "a difference can be negative: declare the sort as `Int`, write `max(0, a - b)`, \
                 or count down by matching `s(n)` and using `n`",
            ),
            TermKind::Text(ref text) if self.is_date(wanted) => {
                error.with_hint(format!("write `date({text:?})`"))
            }
            _ if wanted == SortId::FACT => {
                error.with_hint("only facts can be stored or returned; declare one with `fact`")
            }
            _ => error.with_hint(format!("only a value of sort `{wanted_name}` fits here")),
        })
    }

    pub fn require_present(&self, term: &Term, sort: SortId) -> Result<()> {
        let required = self.vocabulary.required(sort);
        if required == sort {
            return Ok(());
        }
        let (name, required) = (&self.vocabulary[sort].name, &self.vocabulary[required].name);
        let x = match term.kind {
            TermKind::Variable(position) => {
                self.scope.get(position).and_then(|it| it.name.as_deref())
            }
            _ => None,
        };
        let x = x.unwrap_or("x");
        Err(Diagnostic::error(term.span, format!("expected `{required}`, found `{name}`, which may be `null`"))
            .with_hint(format!(
                "skip the nulls with `{x}: {required}` in the pattern, or replace them with `coalesce({x}, …)`"
            )))
    }

    /// The term and its least sort. `wanted` is not enforced: it only decides between a model's own
    /// `s` and the successor.
    pub fn infer(&mut self, expr: &Expr, wanted: Option<SortId>) -> Result<(Term, SortId)> {
        let span = expr.span;
        let (kind, sort) = match &expr.kind {
            _ if self.is_null(expr) => self.null(span, wanted)?,
            _ if self.is_condition_in_value(expr) => self.condition_as_value(expr)?,
            ExprKind::Apply(name, arguments) => self.apply(*name, arguments, span, wanted)?,
            ExprKind::Column(_) => {
                let position = self.column(expr)?;
                (TermKind::Variable(position), self.scope[position].sort)
            }
            ExprKind::Digits(digits) => {
                (TermKind::Integer(literal::number(digits, span)?), SortId::NAT)
            }
            ExprKind::Decimal(written) => self.decimal_literal(written, span)?,
            ExprKind::Labelled(sort, text) => self.labelled(*sort, text, span)?,
            ExprKind::Text(text) => (TermKind::Text(literal::string(text, span)?), SortId::STRING),
            ExprKind::Bool(value) => {
                (TermKind::Builtin(if *value { Op::TRUE } else { Op::FALSE }, vec![]), SortId::BOOL)
            }
            ExprKind::Nominal(sort, digits) => {
                let (sort, number) = self.nominal_value(*sort, digits, span)?;
                self.counters.note_use(sort, number, Some(span));
                (TermKind::Nominal(sort, number), sort)
            }
            ExprKind::Unary(Unary::Not, operand) => {
                (TermKind::Builtin(Op::NOT, vec![self.term(operand, SortId::BOOL)?]), SortId::BOOL)
            }
            ExprKind::Unary(Unary::Negate, operand) => self.negation(operand)?,
            ExprKind::Binary(op, operands) => self.binary(*op, operands, expr)?,
            ExprKind::If(parts) => self.conditional(parts, span)?,
            _ => return Err(not_a_value(expr)),
        };
        Ok((Term { kind, span }, sort))
    }

    fn is_condition_in_value(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Quantified(Quantifier::Exists | Quantifier::Forall, ..) => true,
            ExprKind::Unary(Unary::Braces, _) | ExprKind::Let(_) | ExprKind::Yields(_) => {
                self.place == Place::Item
            }
            _ => self
                .item_in_value(expr)
                .is_some_and(|it| matches!(it.item.body, Body::Condition(_))),
        }
    }

    fn negation(&mut self, operand: &Expr) -> Result<(TermKind, SortId)> {
        let (operand, sort) = self.number(operand)?;
        let kind = match (self.decimals_among(&[sort]), operand) {
            (Some(decimals), operand) => return Ok((decimal::negation(decimals, operand), sort)),
            (_, Term { kind: TermKind::Integer(n), .. }) => TermKind::Integer(-n),
            (_, operand) => TermKind::Builtin(Op::NEG, vec![operand]),
        };
        Ok((kind, SortId::INT))
    }

    /// `Sort#"text"` is the value that a cell with this text would be.
    fn labelled(&mut self, sort: Name, text: &Expr, span: Span) -> Result<(TermKind, SortId)> {
        let sort = names::nominal_sort(self.vocabulary, sort)?;
        let label = self.term(text, SortId::STRING)?;
        let TermKind::Text(text) = &label.kind else { unreachable!("the grammar says a string") };
        if text.is_empty() {
            return Err(Diagnostic::error(span, "the text of a nominal value cannot be empty")
                .with_hint("declare a constant for it, such as `none`"));
        }
        let vocabulary = self.vocabulary;
        let is_constant = |&op: &OperatorId| vocabulary[sort].constants.contains(&op);
        let kind = if let Some(number) = nominal_number(text) {
            self.counters.note_use(sort, number, Some(span));
            TermKind::Nominal(sort, number)
        } else if let Some(constant) = vocabulary.operator_named(text).filter(is_constant) {
            TermKind::Apply(constant, Vec::new())
        } else {
            TermKind::Apply(
                vocabulary[sort].label.expect("every nominal sort has one"),
                vec![label],
            )
        };
        Ok((kind, sort))
    }

    pub fn nominal_value(&self, sort: Name, digits: &str, span: Span) -> Result<(SortId, u64)> {
        let sort = names::nominal_sort(self.vocabulary, sort)?;
        let number = digits.parse::<i64>().map_err(|_| {
            Diagnostic::error(span, "the number of this nominal value is too large")
                .with_hint(format!("the largest is {}", i64::MAX))
        })?;
        Ok((sort, number.unsigned_abs()))
    }

    /// Resolves the head of an application, and checks how many arguments it has.
    pub fn head(
        &self,
        name: Name,
        count: usize,
        span: Span,
        wanted: Option<SortId>,
    ) -> Result<Head> {
        let declared = self.vocabulary.operator_named(name.text);
        // `s` is not reserved: a model's own `s` wins wherever it fits.
        let fits = |op: OperatorId| {
            let operator = &self.vocabulary[op];
            operator.domain.len() == 1
                && wanted.is_none_or(|sort| self.vocabulary.is_below(operator.range, sort))
        };
        let number_fits = || wanted.is_none_or(|sort| self.vocabulary.is_below(SortId::NAT, sort));
        if name.text == "s" && count == 1 && declared.is_none_or(|op| !fits(op) && number_fits()) {
            return Ok(Head::Successor);
        }
        let op = declared.ok_or_else(|| self.unknown(name, count > 0))?;
        self.require_arity(op, name.text, count, span).map(|()| Head::Operator(op))
    }

    pub fn require_arity(
        &self,
        op: OperatorId,
        name: &str,
        count: usize,
        span: Span,
    ) -> Result<()> {
        let operator = &self.vocabulary[op];
        let arity = operator.domain.len();
        if count == arity || (operator.assoc && count > arity) {
            return Ok(());
        }
        let sorts = operator.domain.iter().map(|&sort| self.vocabulary[sort].name.as_str());
        let error = names::wrong_arity(name, sorts.collect(), count, span);
        if operator.is_of_library() {
            return Err(error);
        }
        let error = error.with_related(operator.span, "declared here");
        Err(match count {
            0 => error
                .with_hint("a declared name is never a variable; give it arguments or rename it"),
            _ => error,
        })
    }

    /// Checks each argument against the sort of its place, and builds the application.
    pub fn application(
        &mut self,
        head: Head,
        arguments: &[Expr],
        mut check: impl FnMut(&mut Self, &Expr, SortId) -> Result<Term>,
    ) -> Result<(TermKind, SortId)> {
        let Head::Operator(op) = head else {
            let argument = check(self, &arguments[0], SortId::NAT)?;
            return Ok((TermKind::Builtin(Op::SUCC, vec![argument]), SortId::NAT));
        };
        let operator = &self.vocabulary[op];
        let mut terms = Vec::with_capacity(arguments.len());
        // An associative constructor takes any number of arguments, all of one sort.
        for (argument, &sort) in arguments.iter().zip(operator.domain.iter().cycle()) {
            terms.push(check(self, argument, sort)?);
        }
        Ok((TermKind::Apply(op, terms), operator.range))
    }

    fn apply(
        &mut self,
        name: Name,
        arguments: &Option<Vec<Expr>>,
        span: Span,
        wanted: Option<SortId>,
    ) -> Result<(TermKind, SortId)> {
        if arguments.is_none()
            && let Some(position) = self.position_in_scope(name.text)
        {
            return Ok((TermKind::Variable(position), self.scope[position].sort));
        }
        if let Some(call) =
            arguments.as_ref().and_then(|it| self.builtin_call(name, it, span, wanted))
        {
            return call;
        }
        let arguments = arguments.as_deref().unwrap_or_default();
        if let Some(rounded) = self.rounding(name.text, arguments)? {
            return Ok(rounded);
        }
        let head = self.head(name, arguments.len(), span, wanted)?;
        if let Head::Operator(op) = head
            && let Some(value) = self.value_of(op, span)?
        {
            return Ok((value.kind, self.vocabulary[op].range));
        }
        self.application(head, arguments, Self::term)
    }

    fn unknown(&self, name: Name, applied: bool) -> Diagnostic {
        if name.text == "_" {
            return Diagnostic::error(name.span, "`_` has no value")
                .with_hint("it only stands in patterns; name the variable there to use it here");
        }
        if let Some((_, item)) = self.items.named(name.text) {
            let message = format!("expected a value, found the {} `{}`", item.kind, name.text);
            return Diagnostic::error(name.span, message)
                .with_related(item.span, "declared here")
                .with_hint("a condition can stand inside the expressions of an item, but no other item can");
        }
        let items = self.items.all().iter().map(|item| item.name.as_str());
        let variables = self.scope.iter().filter_map(|variable| variable.name.as_deref());
        let operators = self.vocabulary.operators().map(|(_, operator)| operator.name.as_str());
        let built_in = functions::names().filter(|_| applied).map(|name| -> &str { name });
        let (problem, advice) = if applied {
            ("is not declared", "declare it with `fact`, `ctor` or `fun`")
        } else {
            ("is neither declared nor bound", "bind it in a pattern around this, or declare it")
        };
        let hint = crate::suggestion(
            name.text,
            operators
                .filter(|name| crate::is_name(name))
                .chain(variables)
                .chain(items)
                .chain(built_in),
        );
        Diagnostic::error(name.span, format!("`{}` {problem}", name.text))
            .with_hint(hint.unwrap_or_else(|| advice.into()))
    }
}

pub fn not_a_value(expr: &Expr) -> Diagnostic {
    let (message, hint) = match expr.kind {
        ExprKind::Annotated(..) => {
            ("a sort can only be given in a pattern", "narrow the variable where it is bound")
        }
        ExprKind::Range(..) => ("a range can only stand in a plain group", "write `[n in 1..3]`"),
        ExprKind::Comprehension(_) => (
            "a pattern is not a value",
            "it can be the only argument of `count`, `sum`, `min` or `max`",
        ),
        ExprKind::Choice => {
            ("the built-in fact `#` is not data", "it can only stand alone in `once` or `keep`")
        }
        ExprKind::Unary(Unary::Braces, _) => (
            "expected a value, found a condition",
            "braces turn a Bool into a condition; leave them out here",
        ),
        _ => (
            "expected a value, found a query",
            "a loop, `=>` and `;` make facts, so they cannot stand inside a fact or a test",
        ),
    };
    Diagnostic::error(expr.span, message).with_hint(hint)
}

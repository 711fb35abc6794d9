//! The built-in functions. A model's own declaration of any of their names wins.

use rewrite_core::{Op, Span};

use super::budget::Budget;
use super::library::{DATE_FUNCTIONS, STRING_FUNCTIONS};
use super::terms::{Head, Sorted};
use super::{Checker, Result, decimal};
use crate::Diagnostic;
use crate::checked::{OperatorId, SortId, Term, TermKind};
use crate::syntax::tree::{Expr, ExprKind, Name};

/// The others, each with an example of its use.
const GENERIC_FUNCTIONS: [(&str, &str); 8] = [
    ("count", "`count([Order(_, x)] where x > 5)`"),
    ("sum", "`sum(x for [Order(_, x)])`"),
    ("min", "`min(a, b)` or `min(x for [Order(_, x)])`"),
    ("max", "`max(a, b)` or `max(x for [Order(_, x)])`"),
    ("abs", "`abs(x)`"),
    ("coalesce", "`coalesce(x, 0)`"),
    ("text", "`text(x)`"),
    ("date", "`date(\"2024-03-01\")`"),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    let strings = STRING_FUNCTIONS.into_iter().map(|(name, _)| name);
    GENERIC_FUNCTIONS.into_iter().map(|(name, _)| name).chain(strings).chain(DATE_FUNCTIONS)
}

impl Checker<'_> {
    /// Checks the call of a built-in function, if that is what this is.
    pub fn builtin_call(
        &mut self,
        name: Name,
        arguments: &[Expr],
        span: Span,
        wanted: Option<SortId>,
    ) -> Option<Sorted> {
        if let [Expr { kind: ExprKind::Comprehension(written), .. }] = arguments {
            return Some(self.aggregate(name, written, span, wanted));
        }
        if self.vocabulary.operator_named(name.text).is_some()
            || self.items.named(name.text).is_some()
            || !names().any(|known| known == name.text)
        {
            return None;
        }
        Some(match (name.text, arguments) {
            ("min" | "max", [a, b]) => self.of_two(name.text, a, b),
            ("abs", [x]) => self.absolute(x),
            ("coalesce", [x, default]) => self.coalesce(x, default),
            ("text", [x]) => self.text(x),
            ("date", [text]) => self.date(text),
            _ => match GENERIC_FUNCTIONS.iter().find(|(known, _)| *known == name.text) {
                Some((name, example)) => {
                    Err(Diagnostic::error(span, format!("this is not the form of `{name}`"))
                        .with_hint(format!("write {example}")))
                }
                None => self.library_call(name, arguments, span),
            },
        })
    }

    /// Whether an expression is the word `null`, and that names nothing of the model's.
    pub fn is_null(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Apply(Name { text: "null", .. }, None))
            && self.vocabulary.operator_named("null").is_none()
            && self.position_in_scope("null").is_none()
    }

    pub fn null(&self, span: Span, wanted: Option<SortId>) -> Sorted {
        if let Some(null) = wanted.and_then(|sort| self.vocabulary.null(sort)) {
            return Ok((TermKind::Apply(null, Vec::new()), self.vocabulary[null].range));
        }
        let Some(sort) = wanted.map(|sort| &self.vocabulary[sort].name) else {
            return Err(Diagnostic::error(span, "nothing says which sort this `null` has")
                .with_hint("give the sort, as in `let x: Nat? = null . …`"));
        };
        Err(Diagnostic::error(span, format!("a value of `{sort}` is never `null`"))
            .with_hint(format!("declare the sort as `{sort}?` for a value that may be missing")))
    }

    /// A second copy of a term, for the same place.
    pub fn duplicate(&mut self, term: &Term) -> Result<Term> {
        Budget::new(self.expanded, term.span).copy(term, self.scope.len(), self.scope.len())
    }

    /// The `min` or the `max` of two values.
    pub fn better(&mut self, name: &str, a: (Term, SortId), b: (Term, SortId)) -> Sorted {
        let (op, span) = (if name == "min" { Op::LT } else { Op::GT }, b.0.span);
        let (first, second) = ((self.duplicate(&a.0)?, a.1), (self.duplicate(&b.0)?, b.1));
        let test = Term { kind: self.compare(op, second, first)?, span };
        let sort = match (name, a.1, b.1) {
            ("max", SortId::NAT, SortId::INT) | ("max", SortId::INT, SortId::NAT) => SortId::NAT,
            _ => self.common_sort(a.1, b.1, span)?,
        };
        Ok((TermKind::Builtin(Op::IF, vec![test, b.0, a.0]), sort))
    }

    /// An operator of a library, which the survey of the text has found to be needed.
    pub fn of_library(&self, name: &str, at: Span) -> Result<OperatorId> {
        self.vocabulary.operator_named(name).ok_or_else(|| {
            Diagnostic::error(at, "data can call only the functions that the model uses")
                .with_hint("write the value itself")
        })
    }

    fn library_call(&mut self, name: Name, arguments: &[Expr], span: Span) -> Sorted {
        let library = if DATE_FUNCTIONS.contains(&name.text) { "Date" } else { "String" };
        let operator = self.of_library(&format!("{library}.{}", name.text), span)?;
        self.require_arity(operator, name.text, arguments.len(), span)?;
        self.application(Head::Operator(operator), arguments, Self::term)
    }

    fn of_two(&mut self, name: &str, a: &Expr, b: &Expr) -> Sorted {
        let (a, b) = (self.infer(a, None)?, self.infer(b, None)?);
        self.better(name, a, b)
    }

    fn absolute(&mut self, x: &Expr) -> Sorted {
        let ((x, sort), span) = (self.number(x)?, x.span);
        let (tested, negated) = (self.duplicate(&x)?, self.duplicate(&x)?);
        let test = self.compare(Op::LT, (tested, sort), (Term::integer(0, span), SortId::NAT))?;
        let (negated, sort) = match self.decimals_among(&[sort]) {
            Some(decimals) => (decimal::negation(decimals, negated), sort),
            None => (TermKind::Builtin(Op::NEG, vec![negated]), SortId::NAT),
        };
        let [test, negated] = [test, negated].map(|kind| Term { kind, span });
        Ok((TermKind::Builtin(Op::IF, vec![test, negated, x]), sort))
    }

    fn coalesce(&mut self, x: &Expr, default: &Expr) -> Sorted {
        let ((x, sort), span) = (self.infer(x, None)?, x.span);
        let (default, other) = self.infer(default, Some(sort))?;
        let both = self.common_sort(self.vocabulary.required(sort), other, default.span)?;
        let Some(null) = self.vocabulary.null(sort) else { return Ok((x.kind, sort)) };
        let sides = [self.duplicate(&x)?, Term { kind: TermKind::Apply(null, Vec::new()), span }];
        Ok((TermKind::Builtin(Op::IF, vec![Term::builtin(Op::EQ, sides, span), default, x]), both))
    }

    fn text(&mut self, x: &Expr) -> Sorted {
        let ((x, sort), span) = (self.infer(x, None)?, x.span);
        self.require_present(&x, sort)?;
        let function = match sort {
            SortId::STRING => return Ok((x.kind, sort)),
            SortId::NAT | SortId::INT => "String.integer",
            _ if self.decimals_among(&[sort]).is_some() => "DecimalText.written",
            _ if self.is_date(sort) => "Date.text",
            _ => return Ok((self.name_of_constant(x, sort)?.kind, SortId::STRING)),
        };
        Ok((TermKind::Apply(self.of_library(function, span)?, vec![x]), SortId::STRING))
    }

    /// `if x = a then "a" else …`
    fn name_of_constant(&mut self, x: Term, sort: SortId) -> Result<Term> {
        let (span, vocabulary) = (x.span, self.vocabulary);
        let Some(mut values) = vocabulary.enumerated(sort).filter(|all| !all.is_empty()) else {
            let hint = match vocabulary[sort].nominal {
                true => "nominal values can only be told apart; keep a name in a `String` column",
                false => "`text` takes a number, a date, a truth value or a constant of an `enum`",
            };
            let message = format!("a value of `{}` has no text", vocabulary[sort].name);
            return Err(Diagnostic::error(span, message).with_hint(hint));
        };
        let name = |value: &TermKind| {
            let name = match *value {
                TermKind::Apply(constant, _) => vocabulary[constant].name.clone(),
                _ => matches!(value, TermKind::Builtin(Op::TRUE, _)).to_string(),
            };
            Term { kind: TermKind::Text(name), span }
        };
        let mut chain = name(&values.remove(values.len() - 1));
        for kind in values.into_iter().rev() {
            let (text, sides) = (name(&kind), [self.duplicate(&x)?, Term { kind, span }]);
            chain = Term::builtin(Op::IF, [Term::builtin(Op::EQ, sides, span), text, chain], span);
        }
        // The copy is held to the limit on nesting.
        self.duplicate(&chain)
    }

    fn date(&mut self, text: &Expr) -> Sorted {
        let text = self.term(text, SortId::STRING)?;
        let function = match &text.kind {
            TermKind::Text(day) if is_day(day) => "Date.date",
            TermKind::Text(_) => {
                return Err(Diagnostic::error(text.span, "this is not a day of the calendar")
                    .with_hint(
                        "write the year, the month and the day, as in `date(\"2024-03-01\")`",
                    ));
            }
            _ => "Date.read",
        };
        let function = self.of_library(function, text.span)?;
        Ok((TermKind::Apply(function, vec![text]), self.vocabulary[function].range))
    }

    pub fn is_date(&self, sort: SortId) -> bool {
        self.vocabulary.dates().is_some_and(|(date, _)| date == sort)
    }
}

/// Whether a text is a day that exists, written as `2024-03-01`.
fn is_day(text: &str) -> bool {
    text.len() == 10 && text.parse::<jiff::civil::Date>().is_ok_and(|day| day.to_string() == text)
}

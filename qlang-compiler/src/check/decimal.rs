//! Literals and arithmetic of the sort `Decimal`, which `library/decimal.qlang` defines.

use rewrite_core::{Op, Span};

use super::{Checker, Result};
use crate::checked::{Decimals, SortId, Term, TermKind};
use crate::syntax::tree::Expr;
use crate::{Diagnostic, limits, syntax};

impl Checker<'_> {
    /// The operators of `Decimal`, if any of these sorts is that one.
    pub fn decimals_among(&self, sorts: &[SortId]) -> Option<Decimals> {
        self.vocabulary.decimals.filter(|decimals| sorts.contains(&decimals.sort))
    }

    pub fn decimal_literal(&self, written: &str, span: Span) -> Result<(TermKind, SortId)> {
        let Some(decimals) = self.vocabulary.decimals else {
            return Err(Diagnostic::error(span, "this number is not whole")
                .with_hint("it needs the built-in sort `Decimal`, as in `fact Price(Decimal)`"));
        };
        let (whole, fraction) = written.split_once('.').unwrap_or((written, ""));
        if fraction.len() > limits::PLACES {
            let message = format!("this number has more than {} decimal places", limits::PLACES);
            return Err(Diagnostic::error(span, message).with_hint("round it"));
        }
        let whole = TermKind::Integer(syntax::literal::number(whole, span)?);
        let term = |kind| Term { kind, span };
        let digits = fraction.trim_end_matches('0').bytes();
        if digits.len() == 0 {
            return Ok((whole, decimals.sort));
        }
        let digits = digits.rfold(TermKind::Apply(decimals.end, Vec::new()), |rest, digit| {
            let digit = TermKind::Integer((digit - b'0').into());
            TermKind::Apply(decimals.digit, vec![term(digit), term(rest)])
        });
        Ok((TermKind::Apply(decimals.positive, vec![term(whole), term(digits)]), decimals.sort))
    }

    /// `round(x, places)` and `divide(x, y, places)`, unless the model has its own.
    pub fn rounding(
        &mut self,
        name: &str,
        arguments: &[Expr],
    ) -> Result<Option<(TermKind, SortId)>> {
        let is_free = |_: &Decimals| self.vocabulary.operator_named(name).is_none();
        let Some(decimals) = self.vocabulary.decimals.filter(is_free) else { return Ok(None) };
        let (dividend, divisor, places) = match (name, arguments) {
            ("round", [dividend, places]) => (dividend, None, places),
            ("divide", [dividend, divisor, places]) => (dividend, Some(divisor), places),
            _ => return Ok(None),
        };
        let one = Term { kind: TermKind::Integer(1.into()), span: places.span };
        let terms = vec![
            self.term(dividend, decimals.sort)?,
            divisor.map_or(Ok(one), |divisor| self.term(divisor, decimals.sort))?,
            self.term(places, SortId::NAT)?,
        ];
        Ok(Some((TermKind::Apply(decimals.divide, terms), decimals.sort)))
    }
}

/// The counterpart for decimals of a built-in operator on two integers.
pub fn operation(decimals: Decimals, op: Op, operands: Vec<Term>) -> Result<TermKind> {
    let span = operands[1].span;
    Ok(match op {
        Op::ADD => TermKind::Apply(decimals.add, operands),
        Op::SUB => TermKind::Apply(decimals.subtract, operands),
        Op::MUL => TermKind::Apply(decimals.multiply, operands),
        Op::DIV | Op::REM => {
            return Err(Diagnostic::error(span, "a quotient of decimals need not be exact")
                .with_hint("say how many places to round it to: `divide(x, y, 2)`"));
        }
        _ => {
            let sides = [TermKind::Apply(decimals.compare, operands), TermKind::Integer(0.into())];
            TermKind::Builtin(op, sides.map(|kind| Term { kind, span }).into())
        }
    })
}

/// `-x`. That of a literal is a literal, so that it can stand in a pattern.
pub fn negation(decimals: Decimals, operand: Term) -> TermKind {
    match operand.kind {
        TermKind::Integer(value) => TermKind::Integer(-value),
        TermKind::Apply(op, parts) if op == decimals.positive => {
            TermKind::Apply(decimals.negative, parts)
        }
        _ => {
            let zero = Term { kind: TermKind::Integer(0.into()), span: operand.span };
            TermKind::Apply(decimals.subtract, vec![zero, operand])
        }
    }
}

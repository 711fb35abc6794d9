//! The sorts of the built-in infix operators and of `if`.

use rewrite_core::{Op, Span};

use super::terms::not_a_value;
use super::{Checker, Result, decimal};
use crate::Diagnostic;
use crate::checked::{SortId, Term, TermKind};
use crate::syntax::tree::{Binary, Expr};

type Sorted = Result<(TermKind, SortId)>;

impl Checker<'_> {
    pub fn binary(&mut self, op: Binary, operands: &[Expr; 2], whole: &Expr) -> Sorted {
        match op {
            Binary::Union | Binary::Guard => Err(not_a_value(whole)),
            Binary::Implies => self.implication(operands),
            Binary::Or => self.uniform(Op::OR, operands, SortId::BOOL),
            Binary::And => self.uniform(Op::AND, operands, SortId::BOOL),
            Binary::Concatenate => self.uniform(Op::CONCAT, operands, SortId::STRING),
            Binary::Equal => self.equality(Op::EQ, operands, whole.span),
            Binary::NotEqual => self.equality(Op::NE, operands, whole.span),
            Binary::Less => self.comparison(Op::LT, operands),
            Binary::LessOrEqual => self.comparison(Op::LE, operands),
            Binary::Greater => self.comparison(Op::GT, operands),
            Binary::GreaterOrEqual => self.comparison(Op::GE, operands),
            Binary::Add => self.arithmetic(Op::ADD, operands),
            Binary::Subtract => self.arithmetic(Op::SUB, operands),
            Binary::Multiply => self.arithmetic(Op::MUL, operands),
            Binary::Divide => self.arithmetic(Op::DIV, operands),
            Binary::Remainder => self.arithmetic(Op::REM, operands),
        }
    }

    /// An `if` whose context does not say what sort it should have.
    pub fn conditional(&mut self, [test, yes, no]: &[Expr; 3], span: Span) -> Sorted {
        let test = self.term(test, SortId::BOOL)?;
        let ((yes, a), (no, b)) = (self.infer(yes, None)?, self.infer(no, None)?);
        let sort = self.vocabulary.join(a, b).ok_or_else(|| {
            let (a, b) = (&self.vocabulary[a].name, &self.vocabulary[b].name);
            Diagnostic::error(span, format!("one branch is `{a}` and the other `{b}`"))
                .with_hint("both branches of an `if` need a common sort")
        })?;
        Ok((TermKind::Builtin(Op::IF, vec![test, yes, no]), sort))
    }

    /// An operator whose operands and result all have one sort.
    fn uniform(&mut self, op: Op, [left, right]: &[Expr; 2], sort: SortId) -> Sorted {
        Ok((TermKind::Builtin(op, vec![self.term(left, sort)?, self.term(right, sort)?]), sort))
    }

    fn implication(&mut self, [left, right]: &[Expr; 2]) -> Sorted {
        let premise = vec![self.term(left, SortId::BOOL)?];
        let refuted = Term { kind: TermKind::Builtin(Op::NOT, premise), span: left.span };
        Ok((
            TermKind::Builtin(Op::OR, vec![refuted, self.term(right, SortId::BOOL)?]),
            SortId::BOOL,
        ))
    }

    fn equality(&mut self, op: Op, [left, right]: &[Expr; 2], span: Span) -> Sorted {
        let (left, a) = self.infer(left, None)?;
        let (right, b) = self.infer(right, Some(a))?;
        if !self.vocabulary.same_kind(a, b) {
            let (a, b) = (&self.vocabulary[a].name, &self.vocabulary[b].name);
            return Err(Diagnostic::error(span, format!("cannot compare `{a}` with `{b}`"))
                .with_hint("values of unrelated sorts are never equal"));
        }
        Ok((TermKind::Builtin(op, vec![left, right]), SortId::BOOL))
    }

    fn comparison(&mut self, op: Op, [left, right]: &[Expr; 2]) -> Sorted {
        let (left, found) = self.infer(left, Some(SortId::INT))?;
        let sort = if found == SortId::STRING { SortId::STRING } else { SortId::INT };
        if !self.vocabulary.same_kind(found, sort) {
            let message = format!("values of `{}` have no order", self.vocabulary[found].name);
            return Err(Diagnostic::error(left.span, message)
                .with_hint("numbers and strings are ordered; other sorts have only `=` and `!=`"));
        }
        if sort == SortId::STRING {
            return Ok((TermKind::Builtin(op, vec![left, self.term(right, sort)?]), SortId::BOOL));
        }
        self.require_number(&left, found)?;
        let (right, other) = self.number(right)?;
        let kind = match self.decimals_among(&[found, other]) {
            Some(decimals) => decimal::operation(decimals, op, vec![left, right])?,
            None => TermKind::Builtin(op, vec![left, right]),
        };
        Ok((kind, SortId::BOOL))
    }

    /// The result has the wider sort of the operands, except that a difference is never a `Nat`.
    fn arithmetic(&mut self, op: Op, [left, right]: &[Expr; 2]) -> Sorted {
        let ((left, a), (right, b)) = (self.number(left)?, self.number(right)?);
        if let Some(decimals) = self.decimals_among(&[a, b]) {
            return Ok((decimal::operation(decimals, op, vec![left, right])?, decimals.sort));
        }
        let is_natural = (a, b) == (SortId::NAT, SortId::NAT) && op != Op::SUB;
        let sort = if is_natural { SortId::NAT } else { SortId::INT };
        Ok((TermKind::Builtin(op, vec![left, right]), sort))
    }

    /// An integer or a decimal.
    pub fn number(&mut self, expr: &Expr) -> Result<(Term, SortId)> {
        let (term, sort) = self.infer(expr, Some(SortId::INT))?;
        self.require_number(&term, sort)?;
        Ok((term, sort))
    }

    fn require_number(&self, term: &Term, sort: SortId) -> Result<()> {
        match self.decimals_among(&[sort]) {
            Some(_) => Ok(()),
            None => self.require(term, sort, SortId::INT),
        }
    }
}

//! The sorts of the built-in infix operators and of `if`.

use rewrite_core::{Op, Span};

use super::terms::not_a_value;
use super::{Checker, Result};
use crate::Diagnostic;
use crate::model::{SortId, Term, TermKind};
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
            Binary::Subtract => self.uniform(Op::SUB, operands, SortId::INT),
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
        self.require(&left, found, sort)?;
        Ok((TermKind::Builtin(op, vec![left, self.term(right, sort)?]), SortId::BOOL))
    }

    /// An operator that gives a natural number when both its operands are.
    fn arithmetic(&mut self, op: Op, operands: &[Expr; 2]) -> Sorted {
        let mut result = SortId::NAT;
        let mut terms = Vec::with_capacity(2);
        for operand in operands {
            let (term, sort) = self.infer(operand, Some(SortId::INT))?;
            self.require(&term, sort, SortId::INT)?;
            terms.push(term);
            if sort != SortId::NAT {
                result = SortId::INT;
            }
        }
        Ok((TermKind::Builtin(op, terms), result))
    }
}

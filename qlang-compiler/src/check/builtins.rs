//! The sorts of the built-in infix operators and of `if`.

use rewrite_core::{Op, Span};

use super::terms::{Sorted, not_a_value};
use super::{Checker, Result, decimal};
use crate::Diagnostic;
use crate::checked::{SortId, Term, TermKind};
use crate::syntax::tree::{Binary, Expr};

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
        let ((yes, a), (no, b)) = self.pair(yes, no, |it, sort| it.vocabulary.optional(sort))?;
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
        let ((left, a), (right, b)) = match self.is_null(left) {
            true => self.pair(left, right, |_, _| None)?,
            false => {
                let left = self.infer(left, None)?;
                let right = self.infer(right, Some(left.1))?;
                (left, right)
            }
        };
        if !self.vocabulary.same_kind(a, b) {
            let (a, b) = (&self.vocabulary[a].name, &self.vocabulary[b].name);
            return Err(Diagnostic::error(span, format!("cannot compare `{a}` with `{b}`"))
                .with_hint("values of unrelated sorts are never equal"));
        }
        Ok((TermKind::Builtin(op, vec![left, right]), SortId::BOOL))
    }

    /// Two expressions, of which a `null` gets its sort from the other, perhaps as `widen` says.
    fn pair(
        &mut self,
        left: &Expr,
        right: &Expr,
        widen: fn(&Self, SortId) -> Option<SortId>,
    ) -> Result<((Term, SortId), (Term, SortId))> {
        let is_swapped = self.is_null(left);
        let (first, second) = if is_swapped { (right, left) } else { (left, right) };
        let first = self.infer(first, None)?;
        let wanted = self.is_null(second).then(|| widen(self, first.1).unwrap_or(first.1));
        let second = self.infer(second, wanted)?;
        Ok(if is_swapped { (second, first) } else { (first, second) })
    }

    fn comparison(&mut self, op: Op, [left, right]: &[Expr; 2]) -> Sorted {
        let left = self.infer(left, Some(SortId::INT))?;
        self.require_order(&left.0, left.1)?;
        let right = match left.1 {
            SortId::STRING => (self.term(right, left.1)?, left.1),
            _ => self.infer(right, Some(SortId::INT))?,
        };
        Ok((self.compare(op, left, right)?, SortId::BOOL))
    }

    /// `left < right`, or another comparison.
    pub fn compare(&self, op: Op, left: (Term, SortId), right: (Term, SortId)) -> Result<TermKind> {
        self.require_order(&left.0, left.1)?;
        if left.1 != SortId::STRING && !self.is_date(left.1) {
            self.require_number(&right.0, right.1)?;
            return match self.decimals_among(&[left.1, right.1]) {
                Some(decimals) => decimal::operation(decimals, op, vec![left.0, right.0]),
                None => Ok(TermKind::Builtin(op, vec![left.0, right.0])),
            };
        }
        self.require(&right.0, right.1, left.1)?;
        let text = |side: Term| match (self.vocabulary.dates(), side) {
            (_, side) if left.1 == SortId::STRING => Ok(side),
            (Some((_, date)), Term { kind: TermKind::Apply(op, mut text), .. }) if op == date => {
                Ok(text.remove(0))
            }
            (_, side) => {
                let (span, function) = (side.span, self.of_library("Date.text", side.span)?);
                Ok::<_, Diagnostic>(Term { kind: TermKind::Apply(function, vec![side]), span })
            }
        };
        Ok(TermKind::Builtin(op, vec![text(left.0)?, text(right.0)?]))
    }

    pub fn require_order(&self, term: &Term, sort: SortId) -> Result<()> {
        self.require_present(term, sort)?;
        if sort == SortId::STRING || self.is_date(sort) {
            return Ok(());
        }
        if self.vocabulary.same_kind(sort, SortId::INT) {
            return self.require_number(term, sort);
        }
        let message = format!("values of `{}` have no order", self.vocabulary[sort].name);
        Err(Diagnostic::error(term.span, message).with_hint(
            "numbers, strings and dates are ordered; other sorts have only `=` and `!=`",
        ))
    }

    /// The least sort above two others.
    pub fn common_sort(&self, a: SortId, b: SortId, span: Span) -> Result<SortId> {
        self.vocabulary.join(a, b).ok_or_else(|| {
            let (a, b) = (&self.vocabulary[a].name, &self.vocabulary[b].name);
            Diagnostic::error(span, format!("expected `{a}`, found `{b}`"))
                .with_hint("either of the two can be the result, so they need a common sort")
        })
    }

    fn arithmetic(&mut self, op: Op, [left, right]: &[Expr; 2]) -> Sorted {
        let mut operand = |expr| {
            let (term, sort) = self.infer(expr, Some(SortId::INT))?;
            if !(self.is_date(sort) && matches!(op, Op::ADD | Op::SUB)) {
                self.require_number(&term, sort)?;
            }
            Ok::<_, Diagnostic>((term, sort))
        };
        let (left, right) = (operand(left)?, operand(right)?);
        match (self.is_date(left.1), self.is_date(right.1)) {
            (false, false) => self.calculate(op, left, right),
            (false, true) if op == Op::ADD => self.on_date(op, right, left),
            (false, true) => {
                Err(Diagnostic::error(right.0.span, "a date cannot be subtracted from a number")
                    .with_hint("dates have `date + days`, `date - days` and `date - date`"))
            }
            (true, _) => self.on_date(op, left, right),
        }
    }

    /// `date + days`, `date - days` or `date - date`
    fn on_date(&self, op: Op, date: (Term, SortId), (other, sort): (Term, SortId)) -> Sorted {
        let span = other.span;
        if op == Op::SUB && self.is_date(sort) {
            let between = self.of_library("Date.between", span)?;
            return Ok((TermKind::Apply(between, vec![date.0, other]), SortId::INT));
        }
        self.require(&other, sort, SortId::INT)?;
        let days = if op == Op::SUB { Term::builtin(Op::NEG, [other], span) } else { other };
        Ok((TermKind::Apply(self.of_library("Date.add", span)?, vec![date.0, days]), date.1))
    }

    /// The result has the wider sort of the operands, except that a difference is never a `Nat`.
    pub fn calculate(
        &self,
        op: Op,
        (left, a): (Term, SortId),
        (right, b): (Term, SortId),
    ) -> Sorted {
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
        self.require_present(term, sort)?;
        match self.decimals_among(&[sort]) {
            Some(_) => Ok(()),
            None => self.require(term, sort, SortId::INT),
        }
    }
}

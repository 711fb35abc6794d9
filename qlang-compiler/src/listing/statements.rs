//! The rules and equations of a program, one at a time.

use std::fmt::Display;

use rewrite_core::{Condition, Equation, Expr, Rule, RuleId, Signature, Span};

use crate::Program;
use crate::schemas::{Origin, Part};

/// One instance of a rule schema.
#[derive(Clone, Copy, Debug)]
pub struct ListedRule<'p> {
    pub(super) rule: &'p Rule,
    pub(super) origin: &'p Origin,
    part: Option<&'p Part>,
    signature: &'p Signature,
}

/// An equation of the model, or one that defines μ or δ.
#[derive(Clone, Copy, Debug)]
pub struct ListedEquation<'p> {
    pub(super) equation: &'p Equation,
    signature: &'p Signature,
}

impl Program<'_> {
    /// Every rule, in the order of [`System::rules`](rewrite_core::System::rules).
    pub fn rules(&self) -> impl Iterator<Item = ListedRule<'_>> {
        (0..self.system().rules().len()).map(|index| self.rule_at(index))
    }

    /// One rule of [`system`](Self::system).
    pub fn rule(&self, id: RuleId) -> ListedRule<'_> {
        self.rule_at(id.index())
    }

    /// Every equation, except those that are the built-in arithmetic of `Decimal`.
    pub fn equations(&self) -> impl Iterator<Item = ListedEquation<'_>> {
        let signature = self.system().signature();
        let equations = self.system().equations().iter().enumerate();
        let own = equations.filter(|(at, _)| !self.model.decimal_equations.contains(at));
        own.map(move |(_, equation)| ListedEquation { equation, signature })
    }

    fn rule_at(&self, index: usize) -> ListedRule<'_> {
        let (system, origin) = (self.system(), &self.built.origins[index]);
        let part = origin.owner.map(|part| &self.built.parts.all[part]);
        ListedRule { rule: &system.rules()[index], origin, part, signature: system.signature() }
    }
}

impl<'p> ListedRule<'p> {
    /// The name of its schema, such as `from-unf`.
    pub fn schema(&self) -> &'p str {
        &self.rule.label
    }

    /// The item that it belongs to, unless it is the same for every item.
    pub fn item(&self) -> Option<&'p str> {
        self.part.map(|part| part.item.as_str())
    }

    /// The name of the subquery that it belongs to, unless it is the same for every item.
    pub fn subquery(&self) -> Option<&'p str> {
        self.part.map(|part| part.name.as_str())
    }

    /// The source of its subquery; for a shared rule, of the first subquery that needs it.
    pub fn span(&self) -> Span {
        self.origin.span
    }

    /// The left side.
    pub fn lhs(&self) -> impl Display + use<'p> {
        self.rule.lhs.display(self.signature)
    }

    /// The right side.
    pub fn rhs(&self) -> impl Display + use<'p> {
        self.rule.rhs.display(self.signature)
    }

    /// What must hold for it to apply.
    pub fn condition(&self) -> Option<impl Display + use<'p>> {
        only_test(&self.rule.conditions).map(|test| test.display(self.signature))
    }
}

impl<'p> ListedEquation<'p> {
    /// The left side.
    pub fn lhs(&self) -> impl Display + use<'p> {
        self.equation.lhs.display(self.signature)
    }

    /// The right side.
    pub fn rhs(&self) -> impl Display + use<'p> {
        self.equation.rhs.display(self.signature)
    }

    /// What must hold for it to apply.
    pub fn condition(&self) -> Option<impl Display + use<'p>> {
        only_test(&self.equation.conditions).map(|test| test.display(self.signature))
    }

    /// Whether it applies only where no other equation does.
    pub fn is_otherwise(&self) -> bool {
        self.equation.otherwise
    }
}

/// The compiler gives a rule or an equation at most one condition, a Boolean test.
pub(super) fn only_test(conditions: &[Condition]) -> Option<&Expr> {
    match conditions {
        [Condition::Holds(test)] => Some(test),
        _ => None,
    }
}

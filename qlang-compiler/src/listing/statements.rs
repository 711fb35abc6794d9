//! The rules and equations of a program, one at a time.

use std::fmt::{self, Display};

use rewrite_core::{Condition, Equation, Expr, Rule, RuleId, Signature, Span};

use crate::Program;
use crate::checked::Author;
use crate::schemas::{Origin, Part, Schema};

/// One instance of a rule schema.
#[derive(Clone, Copy, Debug)]
pub struct ListedRule<'p> {
    pub(super) rule: &'p Rule,
    pub(super) origin: &'p Origin,
    part: Option<&'p Part>,
    /// The rule that this one is promised to be the complement of.
    complemented: Option<&'p Rule>,
    signature: &'p Signature,
}

/// Something that the compiler tells the engine about a rule, so that it can skip work.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListedPromise<'p> {
    /// [`Rule::any_match`]
    AnyMatch,
    /// [`Rule::any_match_of`], with these parts of the left side.
    AnyMatchOf(Vec<String>),
    /// [`Rule::complement_of`], with the schema of that rule of the same subquery.
    ComplementOf(&'p str),
}

/// An equation of the model, or one that defines μ, δ or an extension.
#[derive(Clone, Copy, Debug)]
pub struct ListedEquation<'p> {
    pub(super) equation: &'p Equation,
    author: Author,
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
        let equations = self.system().equations().iter().zip(&self.built.authors);
        let own = equations.filter(|(_, author)| **author != Author::Decimals);
        own.map(move |(equation, &author)| ListedEquation { equation, author, signature })
    }

    fn rule_at(&self, index: usize) -> ListedRule<'_> {
        let (system, origin) = (self.system(), &self.built.origins[index]);
        let part = origin.owner.map(|part| &self.built.parts.all[part]);
        let rule = &system.rules()[index];
        let complemented = rule.complement_of.map(|other| &system.rules()[other.index()]);
        ListedRule { rule, origin, part, complemented, signature: system.signature() }
    }
}

impl<'p> ListedRule<'p> {
    /// The name of its schema, such as `from-unf`.
    pub fn schema(&self) -> &'p str {
        self.origin.schema.name()
    }

    /// Whether it starts an action of a process: whether its schema is `new` or `fail`.
    pub fn starts_action(&self) -> bool {
        matches!(self.origin.schema, Schema::New | Schema::Fail)
    }

    /// Whether it comes from an extension: a schema that the paper does not have, or one of the
    /// paper's with a `where`, a range or an aggregate in it.
    pub fn is_extension(&self) -> bool {
        self.origin.is_extension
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
        conjunction(&self.rule.conditions, self.signature)
    }

    /// What the engine is promised about it.
    pub fn promise(&self) -> Option<ListedPromise<'p>> {
        self.promise_with(|part| part.display(self.signature).to_string())
    }

    /// The compiler makes at most one promise for a rule.
    pub(super) fn promise_with(&self, show: impl Fn(&Expr) -> String) -> Option<ListedPromise<'p>> {
        match (self.complemented, &self.rule.any_match_of[..]) {
            (Some(other), _) => Some(ListedPromise::ComplementOf(&other.label)),
            _ if self.rule.any_match => Some(ListedPromise::AnyMatch),
            (_, []) => None,
            (_, parts) => Some(ListedPromise::AnyMatchOf(parts.iter().map(show).collect())),
        }
    }
}

impl Display for ListedPromise<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AnyMatch => f.write_str("any match"),
            Self::AnyMatchOf(parts) => write!(f, "any match of {}", parts.join(", ")),
            Self::ComplementOf(schema) => write!(f, "complement of {schema}"),
        }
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
        conjunction(&self.equation.conditions, self.signature)
    }

    /// Whether it defines something that the paper's language does not have.
    pub fn is_extension(&self) -> bool {
        self.author == Author::Extension
    }

    /// Whether it applies only where no other equation does.
    pub fn is_otherwise(&self) -> bool {
        self.equation.otherwise
    }
}

/// The compiler makes two kinds of condition: a test, and `pattern := value`.
pub(super) fn sides(condition: &Condition) -> (Option<&Expr>, &Expr) {
    match condition {
        Condition::Holds(test) => (None, test),
        Condition::Matches(pattern, value) => (Some(pattern), value),
        _ => unreachable!("the compiler makes no other condition"),
    }
}

fn conjunction(conditions: &[Condition], signature: &Signature) -> Option<String> {
    let show = |condition| match sides(condition) {
        (None, test) => test.display(signature).to_string(),
        (Some(pattern), value) => {
            format!("{} := {}", pattern.display(signature), value.display(signature))
        }
    };
    conditions.iter().map(show).reduce(|all, next| format!("{all} ∧ {next}"))
}

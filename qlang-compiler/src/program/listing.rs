//! The rules and equations of a program, for people to read.

use std::fmt::{self, Display};

use rewrite_core::{Condition, Equation, Expr, Rule, RuleId, Signature, Span};

use super::Program;
use crate::Sources;
use crate::schemas::Origin;

/// One instance of a rule schema.
#[derive(Clone, Copy, Debug)]
pub struct ListedRule<'p> {
    rule: &'p Rule,
    origin: &'p Origin,
    signature: &'p Signature,
}

/// An equation of the model, or one that defines μ or δ.
#[derive(Clone, Copy, Debug)]
pub struct ListedEquation<'p> {
    equation: &'p Equation,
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

    /// Every equation.
    pub fn equations(&self) -> impl Iterator<Item = ListedEquation<'_>> {
        let signature = self.system().signature();
        self.system().equations().iter().map(move |equation| ListedEquation { equation, signature })
    }

    /// The rules under the source text that they came from, and then the equations.
    pub fn listing<'a>(&'a self, sources: &'a Sources) -> impl Display + 'a {
        Listing { program: self, sources }
    }

    fn rule_at(&self, index: usize) -> ListedRule<'_> {
        let (system, origin) = (self.system(), &self.built.origins[index]);
        ListedRule { rule: &system.rules()[index], origin, signature: system.signature() }
    }
}

impl<'p> ListedRule<'p> {
    /// The name of its schema, such as `from-unf`.
    pub fn schema(&self) -> &'p str {
        &self.rule.label
    }

    /// The item that it belongs to, unless it is the same for every item.
    pub fn item(&self) -> Option<&'p str> {
        self.origin.owner.as_ref().map(|(item, _)| item.as_str())
    }

    /// The name of the subquery that it belongs to, unless it is the same for every item.
    pub fn subquery(&self) -> Option<&'p str> {
        self.origin.owner.as_ref().map(|(_, subquery)| subquery.as_str())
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

impl Display for ListedRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<15} {}\n{:>15} {}", self.schema(), self.lhs(), "=>", self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, "\n{:>15} {condition}", "if"))
    }
}

impl Display for ListedEquation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "eq {} = {}", self.lhs(), self.rhs())?;
        self.condition().map_or(Ok(()), |condition| write!(f, " if {condition}"))?;
        f.write_str(if self.is_otherwise() { " [otherwise]" } else { "" })
    }
}

struct Listing<'a> {
    program: &'a Program<'a>,
    sources: &'a Sources,
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (owned, shared): (Vec<_>, Vec<_>) =
            self.program.rules().partition(|r| r.item().is_some());
        let mut gap = "";
        let mut heading = |f: &mut fmt::Formatter<'_>, text: &str| {
            writeln!(f, "{}// {text}", std::mem::replace(&mut gap, "\n"))
        };
        for group in owned.chunk_by(|a, b| a.subquery() == b.subquery()).chain([&shared[..]]) {
            let Some(first) = group.first() else { continue };
            match first.subquery() {
                Some(name) => {
                    heading(f, &format!("{name}: {}", excerpt(self.sources.text(first.span()))))?
                }
                None => heading(f, "Shared by all items")?,
            }
            group.iter().try_for_each(|rule| writeln!(f, "{rule}"))?;
        }
        if self.program.equations().next().is_some() {
            heading(f, "Equations")?;
        }
        self.program.equations().try_for_each(|equation| writeln!(f, "{equation}"))
    }
}

/// The start of a text, on one line.
fn excerpt(text: &str) -> String {
    const WIDTH: usize = 76;
    let spaced = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut characters = spaced.skip(1);
    let mut excerpt: String = characters.by_ref().take(WIDTH).collect();
    if characters.next().is_some() {
        excerpt.push('…');
    }
    excerpt
}

/// The compiler gives a rule or an equation at most one condition, a Boolean test.
fn only_test(conditions: &[Condition]) -> Option<&Expr> {
    match conditions {
        [Condition::Holds(test)] => Some(test),
        _ => None,
    }
}

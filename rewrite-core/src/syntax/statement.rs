use crate::{Expr, RuleId, Sort, Span};

/// One conjunct of the condition of an equation or a rule. They are tried from left to right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// The expression reduces to `true`.
    Holds(Expr),
    /// Both expressions reduce to the same term.
    Equal(Expr, Expr),
    /// The first, a pattern, matches the normal form of the second and binds its new variables.
    Matches(Expr, Expr),
    /// The normal form of the expression has this sort.
    HasSort(Expr, Sort),
    /// Rules lead from the first, in any number of steps, to a term that matches the second.
    /// Equations cannot have such a condition.
    Rewrites(Expr, Expr),
}

impl From<Expr> for Condition {
    fn from(test: Expr) -> Condition {
        Condition::Holds(test)
    }
}

/// An equation, used from left to right wherever it fits, innermost first.
///
/// Under an associative operator it also applies to a part of the argument list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Equation {
    /// The pattern to replace.
    pub lhs: Expr,
    /// What replaces it.
    pub rhs: Expr,
    /// What must hold for a match.
    pub conditions: Vec<Condition>,
    /// Whether it applies only where no other equation does.
    pub otherwise: bool,
    /// Where it came from.
    pub span: Option<Span>,
}

impl Equation {
    /// The equation `lhs = rhs`.
    pub fn new(lhs: impl Into<Expr>, rhs: impl Into<Expr>) -> Equation {
        let (lhs, rhs) = (lhs.into(), rhs.into());
        Equation { lhs, rhs, conditions: Vec::new(), otherwise: false, span: None }
    }

    /// Adds a condition.
    #[must_use]
    pub fn when(mut self, condition: impl Into<Condition>) -> Equation {
        self.conditions.push(condition.into());
        self
    }

    /// Makes the equation apply only where no other does.
    #[must_use]
    pub fn otherwise(mut self) -> Equation {
        self.otherwise = true;
        self
    }

    /// Records where the equation came from.
    #[must_use]
    pub fn at(mut self, span: impl Into<Span>) -> Equation {
        self.span = Some(span.into());
        self
    }
}

/// A step from a term that matches `lhs` to the normal form of `rhs`.
///
/// A rule is topmost, applying to whole terms only, unless it is made to apply
/// [`anywhere`](Rule::anywhere).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// A name, which need not be unique.
    pub label: String,
    /// The pattern of the term before the step.
    pub lhs: Expr,
    /// The term after the step.
    pub rhs: Expr,
    /// What must hold for a match.
    pub conditions: Vec<Condition>,
    /// Where it came from.
    pub span: Option<Span>,
    /// See [`Rule::anywhere`].
    pub anywhere: bool,
    /// See [`Rule::any_match`].
    pub any_match: bool,
    /// See [`Rule::any_match_of`].
    pub any_match_of: Vec<Expr>,
    /// See [`Rule::complement_of`].
    pub complement_of: Option<RuleId>,
}

impl Rule {
    /// The rule `label: lhs => rhs`.
    pub fn new(label: &str, lhs: impl Into<Expr>, rhs: impl Into<Expr>) -> Rule {
        Rule {
            label: label.to_owned(),
            lhs: lhs.into(),
            rhs: rhs.into(),
            conditions: Vec::new(),
            span: None,
            anywhere: false,
            any_match: false,
            any_match_of: Vec::new(),
            complement_of: None,
        }
    }

    /// Adds a condition.
    #[must_use]
    pub fn when(mut self, condition: impl Into<Condition>) -> Rule {
        self.conditions.push(condition.into());
        self
    }

    /// Records where the rule came from.
    #[must_use]
    pub fn at(mut self, span: impl Into<Span>) -> Rule {
        self.span = Some(span.into());
        self
    }

    /// Lets the rule apply to any subterm that is not [frozen](crate::OpDecl::frozen), and to a
    /// part of the arguments of an associative operator.
    #[must_use]
    pub fn anywhere(mut self) -> Rule {
        self.anywhere = true;
        self
    }

    /// Promises that all matches of the rule in one term lead to the same results, so that a
    /// search follows just the first.
    #[must_use]
    pub fn any_match(mut self) -> Rule {
        self.any_match = true;
        self
    }

    /// Promises that it does not matter which values these variables or other subterms of the
    /// left side take first, so that a search follows just the matches that agree on them with the
    /// first. That is so if matches that differ in them commute, and cannot enable or disable each
    /// other.
    #[must_use]
    pub fn any_match_of(mut self, parts: impl IntoIterator<Item = Expr>) -> Rule {
        self.any_match_of = parts.into_iter().collect();
        self
    }

    /// Promises that the conditions hold exactly when an earlier rule does not apply, so that the
    /// engine can reuse that rule's attempt instead of evaluating them. Both must be topmost.
    #[must_use]
    pub fn complement_of(mut self, earlier: RuleId) -> Rule {
        self.complement_of = Some(earlier);
        self
    }
}

//! Which subquery each frame constructor belongs to, for the listings of rules.

use foldhash::HashMap;
use rewrite_core::{Condition, Expr, Op};

/// The subqueries and subconditions of a system.
#[derive(Debug, Default)]
pub struct Parts {
    pub all: Vec<Part>,
    pub operators: HashMap<Op, (PartId, Role)>,
}

/// A position in [`Parts::all`].
pub type PartId = usize;

#[derive(Debug)]
pub struct Part {
    pub item: String,
    /// Such as `newOffer.from1`. The number counts within the item, so other items cannot move it.
    pub name: String,
    pub number: usize,
    /// The paper's mark of the sublanguage: `c`, `q` or `d`.
    pub language: char,
    /// `[v⃗]`
    pub frame: Expr,
    pub form: Form,
}

/// The outermost construct of a part, with its operands.
#[derive(Debug)]
pub enum Form {
    False,
    Bool(Expr),
    Not(PartId),
    Or(PartId, PartId),
    Exists(Groups, PartId),
    Empty,
    Ok,
    Fact(Expr),
    Union(PartId, PartId),
    Guard(PartId, PartId),
    From(Groups, PartId),
    /// The variable, its value, and the body.
    Let(Expr, Expr, PartId),
    If([PartId; 3]),
}

/// The contents of a pattern, by modality.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// `P!`
    pub keep: Vec<Expr>,
    /// `P?`
    pub once: Vec<Expr>,
    /// `P0`
    pub take: Vec<Expr>,
    /// `Pn`
    pub fresh: Vec<Expr>,
    /// What its ranges and its `where` require of a match.
    pub conditions: Vec<Condition>,
    /// Whether those look at the database.
    pub reads_database: bool,
    /// For a loop over matches that are collected first, all of them. `once` is then one such match.
    pub matches: Option<Expr>,
}

/// What an operator is to its part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `[v⃗]`
    Start,
    /// `[v⃗]↓`
    Wait,
    /// `[v⃗ | S']`
    Guard,
    /// `[F'' | v⃗]`, or in an action `[F'' | v⃗ | B]`
    Loop,
    /// `[F'' | v⃗ | B, F0]`
    Try,
    Mu,
}

impl Groups {
    /// `P! ∘ P? ∘ P0`
    pub fn all(&self) -> [&[Expr]; 3] {
        [&self.keep, &self.once, &self.take]
    }
}

impl Role {
    /// What follows the part's name in the operator's.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Start => "",
            Self::Wait => ".wait",
            Self::Guard => ".guard",
            Self::Loop => ".loop",
            Self::Try => ".try",
            Self::Mu => ".μ",
        }
    }
}

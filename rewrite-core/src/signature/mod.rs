//! Order-sorted signatures: sorts, their order and kinds, and overloaded operators.

mod builder;
mod builtin;
mod check;
mod decl;
mod diagram;
mod error;
mod hierarchy;
mod literals;
mod predeclared;

pub use builder::SignatureBuilder;
pub use builtin::Builtin;
pub use decl::{OpDecl, Rank};
pub use error::SignatureError;
pub use literals::LiteralSorts;

use crate::Expr;
use diagram::Diagram;
use hierarchy::SortHierarchy;

/// A sort of one [`Signature`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub(crate) u32);

/// An operator of one [`Signature`]. Terms are ordered by when their operator was declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Op(pub(crate) u32);

/// Checked declarations of sorts and operators, made with [`Signature::builder`].
#[derive(Clone, Debug)]
pub struct Signature {
    hierarchy: SortHierarchy,
    ops: Vec<OpDecl>,
    diagrams: Vec<Option<Diagram>>,
    literals: LiteralSorts,
}

impl Sort {
    const KIND_FLAG: u32 = 1 << 31;

    /// The kind of this sort: above every sort connected to it, and home to ill-sorted terms.
    #[must_use]
    pub fn kind(self) -> Sort {
        Sort(self.0 | Self::KIND_FLAG)
    }

    /// A number that no other sort of the signature has, for use as an index into a table. For a
    /// kind, take the one that [`Signature::kind_of`] gives.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Op {
    /// The operator's place in the order of declaration, counting the built-in ones.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Signature {
    /// Starts a signature that holds the built-in sorts and operators.
    pub fn builder() -> SignatureBuilder {
        SignatureBuilder::new()
    }

    /// Every sort in the order of declaration, the built-in ones first.
    pub fn sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.hierarchy.declared() as u32).map(Sort)
    }

    /// The declared pairs of a subsort and its supersort.
    pub fn subsorts(&self) -> &[(Sort, Sort)] {
        self.hierarchy.subsorts()
    }

    /// The operators that were declared, in that order and without the built-in ones.
    pub fn ops(&self) -> impl Iterator<Item = Op> + use<> {
        (Op::PREDECLARED..self.ops.len() as u32).map(Op)
    }

    /// The name of a sort. A kind is named after its maximal sorts, as in `[Int]`.
    pub fn sort_name(&self, sort: Sort) -> &str {
        self.hierarchy.name(self.resolve(sort))
    }

    /// The declaration of an operator, with all its overloadings.
    pub fn decl(&self, op: Op) -> &OpDecl {
        &self.ops[op.index()]
    }

    /// Like [`decl`](Self::decl), but it does not panic if the signature lacks the operator.
    pub fn get_decl(&self, op: Op) -> Option<&OpDecl> {
        self.ops.get(op.index())
    }

    /// Whether `lower` is `upper` or one of its subsorts.
    pub fn is_subsort(&self, lower: Sort, upper: Sort) -> bool {
        self.leq(self.resolve(lower), self.resolve(upper))
    }

    /// Whether subsort declarations connect the two sorts.
    pub fn same_kind(&self, a: Sort, b: Sort) -> bool {
        self.kind_of(a) == self.kind_of(b)
    }

    /// Gives `sort.kind()` the index of that kind, which everything below expects.
    pub(crate) fn resolve(&self, sort: Sort) -> Sort {
        self.hierarchy.resolve(sort)
    }

    #[inline]
    pub(crate) fn leq(&self, lower: Sort, upper: Sort) -> bool {
        self.hierarchy.leq(lower, upper)
    }

    /// The kind of a sort. Unlike [`Sort::kind`], this gives equal values for all sorts of one kind.
    pub fn kind_of(&self, sort: Sort) -> Sort {
        self.hierarchy.kind_of(Sort(sort.0 & !Sort::KIND_FLAG))
    }

    /// Whether this is a kind rather than a declared sort.
    #[inline]
    pub fn is_kind(&self, sort: Sort) -> bool {
        sort.index() >= self.hierarchy.declared()
    }

    /// The sorts of the kind of `sort`, and the kind itself.
    pub(crate) fn members(&self, sort: Sort) -> &[Sort] {
        self.hierarchy.members(sort)
    }

    /// Whether every well-sorted term of its kind has this sort.
    pub(crate) fn is_top(&self, sort: Sort) -> bool {
        self.members(sort).iter().all(|&other| self.is_kind(other) || self.leq(other, sort))
    }

    pub(crate) fn has_sort(&self, sort: Sort) -> bool {
        self.hierarchy.contains(sort)
    }

    pub(crate) fn op_count(&self) -> usize {
        self.ops.len()
    }

    /// The sorts of numbers and strings.
    pub fn literal_sorts(&self) -> &LiteralSorts {
        &self.literals
    }

    /// The least sort of `op` applied to arguments of these sorts, or its kind if no rank fits.
    #[inline]
    pub(crate) fn least_sort(&self, op: Op, mut args: impl Iterator<Item = Sort>) -> Sort {
        if let Some(diagram) = &self.diagrams[op.index()] {
            return diagram.least_sort(&self.hierarchy, args);
        }
        let decl = &self.ops[op.index()];
        let rank = &decl.ranks[0];
        match decl.builtin {
            Some(Builtin::If) => {
                let mut next = || args.next().expect("a conditional has three arguments");
                let (test, then, otherwise) = (next(), next(), next());
                let branches = self.hierarchy.least_upper_bound(then, otherwise);
                if self.is_kind(test) { self.kind_of(branches) } else { branches }
            }
            _ if decl.polymorphic => rank.range,
            _ if args.zip(&rank.domain).all(|(arg, &wanted)| self.leq(arg, wanted)) => rank.range,
            _ => self.kind_of(rank.range),
        }
    }

    /// The least sort of an expression, if it is a number or a string.
    pub fn literal_sort(&self, expr: &Expr) -> Option<Sort> {
        match expr.kind() {
            crate::ExprKind::Int(value) => Some(self.literals.of_sign(value.sign())),
            crate::ExprKind::String(text) => Some(self.literals.of_text(text)),
            _ => None,
        }
    }
}

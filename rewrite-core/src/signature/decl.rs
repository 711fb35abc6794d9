use super::{Builtin, Sort};
use crate::{Expr, Notation, TermRef, Value};
use std::fmt;
use std::sync::Arc;

/// The declaration of an operator: its name, its sorts and its axioms.
#[derive(Clone, Debug)]
pub struct OpDecl {
    pub(crate) name: Box<str>,
    pub(crate) ranks: Vec<Rank>,
    pub(crate) assoc: bool,
    pub(crate) comm: bool,
    pub(crate) identity: Option<Expr>,
    pub(crate) total: bool,
    pub(crate) notation: Option<Notation>,
    pub(crate) builtin: Option<Builtin>,
    pub(crate) native: Option<Native>,
    pub(crate) frozen: Vec<usize>,
    /// Takes arguments of any one kind, whatever its rank says.
    pub(crate) polymorphic: bool,
}

/// A caller's closure that computes an operator.
#[derive(Clone)]
pub(crate) struct Native(pub Arc<Compute>);

type Compute = dyn Fn(&[TermRef<'_>]) -> Result<Option<Value>, String> + Send + Sync;

impl fmt::Debug for Native {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Native")
    }
}

/// The argument sorts and the result sort of one overloading of an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rank {
    /// The sorts of the arguments.
    pub domain: Vec<Sort>,
    /// The sort of the result.
    pub range: Sort,
}

impl OpDecl {
    /// An operator without axioms. The name is only a label, and need not be unique.
    pub fn new(name: &str, domain: impl IntoIterator<Item = Sort>, range: Sort) -> Self {
        OpDecl {
            name: name.into(),
            ranks: vec![Rank { domain: domain.into_iter().collect(), range }],
            assoc: false,
            comm: false,
            identity: None,
            total: false,
            notation: None,
            builtin: None,
            native: None,
            frozen: Vec::new(),
            polymorphic: false,
        }
    }

    /// A Boolean operator that `test` decides, for use in conditions.
    pub fn predicate(
        name: &str,
        domain: impl IntoIterator<Item = Sort>,
        test: impl Fn(&[TermRef<'_>]) -> bool + Send + Sync + 'static,
    ) -> Self {
        OpDecl::new(name, domain, Sort::BOOL).computed_by(move |args| Ok(Some(test(args).into())))
    }

    /// Adds a rank on other sorts of the same kinds. A term gets the least result sort that fits.
    #[must_use]
    pub fn overload(mut self, domain: impl IntoIterator<Item = Sort>, range: Sort) -> Self {
        self.ranks.push(Rank { domain: domain.into_iter().collect(), range });
        self
    }

    /// Makes a binary operator associative. It then takes two or more arguments.
    #[must_use]
    pub fn assoc(mut self) -> Self {
        self.assoc = true;
        self
    }

    /// Makes a binary operator commutative.
    #[must_use]
    pub fn comm(mut self) -> Self {
        self.comm = true;
        self
    }

    /// Gives a binary operator an identity on both sides: a ground term.
    #[must_use]
    pub fn identity(mut self, identity: impl Into<Expr>) -> Self {
        self.identity = Some(identity.into());
        self
    }

    /// Makes an application that no equation reduces an error instead of a normal form.
    #[must_use]
    pub fn total(mut self) -> Self {
        self.total = true;
        self
    }

    /// Lets a closure compute the operator from its normalised arguments, before any equation.
    ///
    /// `None` leaves the application to the equations, and a message becomes an
    /// [`Error::Native`](crate::Error::Native). The same arguments must give the same result.
    #[must_use]
    pub fn computed_by(
        mut self,
        compute: impl Fn(&[TermRef<'_>]) -> Result<Option<Value>, String> + Send + Sync + 'static,
    ) -> Self {
        self.native = Some(Native(Arc::new(compute)));
        self
    }

    /// Lets the engine compute the operator itself, before any equation. This is how a signature
    /// gets arithmetic or strings under names and sorts of its own.
    #[must_use]
    pub fn builtin(mut self, builtin: Builtin) -> Self {
        (self.builtin, self.polymorphic) = (Some(builtin), builtin.is_polymorphic());
        self
    }

    /// Keeps rules out of these arguments, counted from 0. Equations still apply there.
    ///
    /// Under an associative or commutative operator, to freeze one argument is to freeze all.
    #[must_use]
    pub fn frozen(mut self, arguments: impl IntoIterator<Item = usize>) -> Self {
        self.frozen.extend(arguments);
        self
    }

    /// Prints applications in this notation instead of `name(a, b)`.
    #[must_use]
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// The name that the operator was declared with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The declared rank, then its overloadings.
    pub fn ranks(&self) -> &[Rank] {
        &self.ranks
    }

    /// The number of arguments in a rank.
    pub fn arity(&self) -> usize {
        self.ranks[0].domain.len()
    }

    /// Whether the operator is associative.
    pub fn is_assoc(&self) -> bool {
        self.assoc
    }

    /// Whether the operator is commutative.
    pub fn is_comm(&self) -> bool {
        self.comm
    }

    /// The identity, if the operator has one.
    pub fn identity_element(&self) -> Option<&Expr> {
        self.identity.as_ref()
    }

    /// Whether a closure or the engine computes the operator.
    pub fn is_computed(&self) -> bool {
        self.native.is_some() || self.builtin.is_some()
    }

    /// The function that the engine computes for the operator, if any.
    pub fn builtin_function(&self) -> Option<Builtin> {
        self.builtin
    }

    /// Whether rules are kept out of an argument.
    pub fn is_frozen(&self, argument: usize) -> bool {
        self.frozen.iter().any(|&frozen| frozen == argument || self.assoc || self.comm)
    }

    /// Whether the operator has no axiom at all.
    pub(crate) fn is_free(&self) -> bool {
        !self.assoc && !self.comm && self.identity.is_none()
    }

    /// Whether an application may have this many arguments.
    pub(crate) fn accepts(&self, count: usize) -> bool {
        if self.assoc { count > 0 || self.identity.is_some() } else { count == self.arity() }
    }
}

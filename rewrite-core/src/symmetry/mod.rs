//! Terms up to a renaming of interchangeable values.
//!
//! The canonical form of a term is the term written out with its values numbered in an order that
//! depends on its structure alone. `tree` flattens the term and writes it, `colouring` tells values
//! apart by where they occur, and `labelling` breaks the ties that remain.
//!
//! The order is found with 64-bit hashes, but the form holds the whole term. So two terms with one
//! form are always renamings of each other, and a collision could at worst give one class two forms.

mod colouring;
mod labelling;
mod orbits;
mod roles;
mod tree;

use crate::store::{Id, Store};
use crate::{Engine, Error, Expr, Monitor, Op, Term};
use colouring::Colouring;
use labelling::Labelling;
use roles::Roles;
use tree::Tree;

/// Which values of a term can be exchanged for each other without changing what it can do.
///
/// This is a promise: the equations, the rules and the tests of a search must treat the values of
/// one class alike, and must behave the same whatever an ignored argument is. An equation such
/// as `first(pair(X, Y)) = X` on a commutative `pair` does not: it takes the first of its matches,
/// and which that is depends on the values' names.
///
/// ```
/// use rewrite_core::{Engine, Expr, OpDecl, Signature, Symmetry, System};
///
/// let mut builder = Signature::builder();
/// let node = builder.sort("Node");
/// let [a, b] = ["a", "b"].map(|name| builder.op(OpDecl::new(name, [], node)));
/// let link = builder.op(OpDecl::new("link", [node, node], node));
/// let mut engine = Engine::new(&System::new(builder.build()?))?;
///
/// let symmetry = Symmetry::new().interchangeable([a, b]);
/// let mut form = |from, to| {
///     let term = engine.term(&Expr::app(link, [Expr::from(from), Expr::from(to)]))?;
///     engine.canonical_form(&term, &symmetry)
/// };
/// assert_eq!(form(a, b)?, form(b, a)?);
/// assert_ne!(form(a, b)?, form(a, a)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Symmetry {
    classes: Vec<Vec<Op>>,
    fixed: Vec<Expr>,
    ignored: Vec<(Op, usize)>,
}

/// What all the renamings of a term have in common, from [`Engine::canonical_form`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CanonicalForm(Vec<u8>);

/// Finds canonical forms, in buffers that it keeps from one term to the next.
#[derive(Clone)]
pub(crate) struct Canonizer {
    roles: Roles,
    tree: Tree,
    colouring: Colouring,
    labelling: Labelling,
}

impl Symmetry {
    /// A symmetry that renames nothing.
    pub fn new() -> Self {
        Symmetry::default()
    }

    /// Adds a class of values that any permutation may rename. A constant is one value. Any other
    /// operator is a family, such as `id(0)`, `id(1)`, …: each of its applications is one value.
    #[must_use]
    pub fn interchangeable(mut self, ops: impl IntoIterator<Item = Op>) -> Self {
        self.classes.push(ops.into_iter().collect());
        self
    }

    /// Takes a value out of its class, so that it is never renamed.
    #[must_use]
    pub fn fixed(mut self, value: impl Into<Expr>) -> Self {
        self.fixed.push(value.into());
        self
    }

    /// Disregards an argument, counted from 0, of an operator without axioms.
    #[must_use]
    pub fn ignore(mut self, op: Op, argument: usize) -> Self {
        self.ignored.push((op, argument));
        self
    }
}

impl Engine {
    /// A form that two terms share exactly when a renaming turns one into the other.
    pub fn canonical_form(
        &mut self,
        term: &Term,
        symmetry: &Symmetry,
    ) -> Result<CanonicalForm, Error> {
        let (mut canonizer, mut form) = (Canonizer::new(self, symmetry)?, Vec::new());
        let (term, machine) = (self.id(term)?, &mut self.machine);
        canonizer.write(&mut machine.store, term, &machine.monitor, &mut form)?;
        Ok(CanonicalForm(form))
    }
}

impl Canonizer {
    pub fn new(engine: &mut Engine, symmetry: &Symmetry) -> Result<Canonizer, Error> {
        let (tree, colouring, labelling) = Default::default();
        Ok(Canonizer { roles: Roles::new(engine, symmetry)?, tree, colouring, labelling })
    }

    /// Appends the canonical form of a term to `out`.
    pub fn write(
        &mut self,
        store: &mut Store,
        term: Id,
        monitor: &Monitor,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let Canonizer { roles, tree, colouring, labelling } = self;
        tree.read(store, term, roles)?;
        let labels = labelling.find(tree, colouring, monitor)?;
        tree.write(labels, colouring.hash_all(tree), out);
        Ok(())
    }
}

/// Hashes an ordered pair.
#[inline]
fn mix(first: u64, second: u64) -> u64 {
    let mut bits = (first.rotate_left(25) ^ second).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

//! The graph that a rule set spans: its states as bytes, and its edges labelled with rules.
//!
//! Every search is built on this. It keeps no states itself, so a caller is free to choose the order
//! of its visits and where it stores what it has seen.

mod edges;
mod records;
mod visited;

pub use edges::{Edge, Edges};
pub(crate) use records::{RecordSet, Records};
pub use visited::Visited;

use crate::bytecode::Tops;
use crate::engine::PathEnds;
use crate::machine::Until;
use crate::store::Id;
use crate::symmetry::Canonizer;
use crate::{Engine, Error, Op, State, Symmetry, Term};

/// Which terms count as states, and which states count as the same.
///
/// It holds no terms, so a clone of it works with any engine for the same system, on any thread.
///
/// ```
/// use rewrite_core::{Engine, Expr, Op, OpDecl, Rule, Signature, Sort, StateSpace, System};
/// use std::collections::HashSet;
///
/// // A counter that goes up in threes, modulo 10.
/// let mut builder = Signature::builder();
/// let counter = builder.sort("Counter");
/// let at = builder.op(OpDecl::new("at", [Sort::INT], counter));
/// let mut system = System::new(builder.build()?);
/// let n = Expr::var("n", Sort::INT);
/// let next = Expr::app(Op::REM, [Expr::app(Op::ADD, [n.clone(), Expr::int(3)]), Expr::int(10)]);
/// system.add_rule(Rule::new("up", Expr::app(at, [n]), Expr::app(at, [next])));
/// let mut engine = Engine::new(&system)?;
/// let start = engine.term(&Expr::app(at, [Expr::int(0)]))?;
///
/// // A depth-first search of one's own.
/// let mut space = StateSpace::new();
/// let mut seen = HashSet::from([space.key(&mut engine, &start)?.to_vec()]);
/// let mut stack = vec![engine.encode(&start)?];
/// while let Some(state) = stack.pop() {
///     let mut edges = space.edges(&mut engine, &state);
///     while let Some(mut edge) = edges.next_edge()? {
///         if seen.insert(edge.key().to_vec()) {
///             stack.push(edge.state()?.into_owned());
///         }
///     }
/// }
/// assert_eq!(seen.len(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct StateSpace {
    states: Option<Op>,
    canonizer: Option<Canonizer>,
    /// The key of the last term that was looked at.
    key: Vec<u8>,
    /// That term's own bytes, if a symmetry makes them differ from its key.
    state: Vec<u8>,
}

impl StateSpace {
    /// The space in which every term is a state, and every step an edge.
    pub fn new() -> Self {
        StateSpace::default()
    }

    /// Counts as states only the terms with this operator on top. An edge is then a path from one
    /// to the next, labelled with its first rule, and the rules' promises spare paths that end alike.
    #[must_use]
    pub fn states(mut self, op: Op) -> Self {
        self.states = Some(op);
        self
    }

    /// Gives states that differ only by a renaming one key. It fails if the symmetry does not fit
    /// the engine's signature.
    pub fn symmetry(mut self, engine: &mut Engine, symmetry: &Symmetry) -> Result<Self, Error> {
        self.canonizer = Some(Canonizer::new(engine, symmetry)?);
        Ok(self)
    }

    /// Bytes that two terms share exactly when they count as one state. Without a symmetry, they
    /// are those of the term's [`State`].
    pub fn key(&mut self, engine: &mut Engine, term: &Term) -> Result<&[u8], Error> {
        let term = engine.id(term)?;
        self.write_key(engine, term)?;
        Ok(&self.key)
    }

    /// The edges that leave a state, in the order of the rules.
    ///
    /// # Panics
    /// As [`Engine::decode`] does.
    pub fn edges<'a>(&'a mut self, engine: &'a mut Engine, state: &State) -> Edges<'a> {
        let start = engine.machine.store.decode(state.as_bytes());
        let until = self.states.map_or(Until::OneStep, |op| Until::Top(Tops([op; 2])));
        Edges::new(self, PathEnds::new(engine, start, until))
    }

    #[inline]
    fn write_key(&mut self, engine: &mut Engine, term: Id) -> Result<(), Error> {
        let machine = &mut engine.machine;
        self.key.clear();
        match &mut self.canonizer {
            Some(canonizer) => {
                canonizer.write(&mut machine.store, term, &machine.monitor, &mut self.key)?
            }
            None => machine.store.encode(term, &mut self.key),
        }
        machine.check_size()
    }
}

use super::StateSpace;
use crate::engine::PathEnds;
use crate::machine::End;
use crate::store::Id;
use crate::{Engine, Error, RuleId, State, Term};

/// The edges from one state, from [`StateSpace::edges`]. Each is computed when it is asked for, so
/// a caller that stops early does not pay for the rest, even if there are infinitely many.
pub struct Edges<'a> {
    space: &'a mut StateSpace,
    ends: PathEnds<'a>,
    has_failed: bool,
}

/// A step from a state, by [`Edges::next_edge`].
pub struct Edge<'a> {
    space: &'a mut StateSpace,
    engine: &'a mut Engine,
    rule: RuleId,
    target: Id,
}

impl<'a> Edges<'a> {
    pub(super) fn new(space: &'a mut StateSpace, ends: PathEnds<'a>) -> Self {
        Edges { space, ends, has_failed: false }
    }

    /// The next edge. The same one can come several times, if several matches lead to it. There
    /// are none after an error.
    #[inline]
    pub fn next_edge(&mut self) -> Result<Option<Edge<'_>>, Error> {
        if self.has_failed {
            return Ok(None);
        }
        let end = self.ends.next().inspect_err(|_| self.has_failed = true)?;
        let Some(End { first: Some(rule), term: target }) = end else { return Ok(None) };
        self.space.write_key(self.ends.engine, target).inspect_err(|_| self.has_failed = true)?;
        Ok(Some(Edge { space: self.space, engine: self.ends.engine, rule, target }))
    }

    /// The engine, which is free for other work between two edges.
    pub fn engine(&mut self) -> &mut Engine {
        self.ends.engine
    }
}

impl Edge<'_> {
    /// Its label: the first of the rules that were applied.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// The [key](StateSpace::key) of the state that it leads to.
    pub fn key(&self) -> &[u8] {
        &self.space.key
    }

    /// The state that it leads to, with the names that the rules gave.
    pub fn state(&mut self) -> Result<State<'_>, Error> {
        if self.space.canonizer.is_none() {
            return Ok(State::from_bytes(self.key()));
        }
        self.space.state.clear();
        self.engine.machine.store.encode(self.target, &mut self.space.state);
        self.engine.machine.check_size().map(|()| State::from_bytes(&self.space.state))
    }

    /// The same as a term of the engine.
    pub fn term(&mut self) -> Result<Term, Error> {
        self.engine.keep(self.target)
    }
}

use super::RecordSet;
use crate::{Error, Limit, Limits, RuleId};

/// The [keys](crate::StateSpace::key) of the states that a search has found, each with the edge that
/// first led to it. Keys are compared whole, never by a hash alone.
///
/// States are numbered from 0 in the order in which they were added. A method that takes a number
/// panics if there is no such state.
pub struct Visited {
    keys: RecordSet,
    /// The parent and the rule. A start has neither, and is entered as its own parent.
    origins: Vec<(u32, RuleId)>,
}

#[expect(clippy::len_without_is_empty, reason = "there is always a first state")]
impl Visited {
    /// A set with just the first state.
    pub fn new(first: &[u8]) -> Visited {
        let mut visited = Visited { keys: RecordSet::default(), origins: Vec::new() };
        visited.push(first, 0, RuleId(0));
        visited
    }

    /// Adds another state to start from, unless it is known, and says whether it was new.
    pub fn insert_start(&mut self, key: &[u8]) -> bool {
        let is_new = self.find(key).is_none();
        if is_new {
            self.push(key, self.len(), RuleId(0));
        }
        is_new
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The key of a state.
    #[inline]
    pub fn key(&self, state: usize) -> &[u8] {
        self.keys.get(state)
    }

    /// The number of the state with this key.
    #[inline]
    pub fn find(&self, key: &[u8]) -> Option<usize> {
        self.keys.find(key)
    }

    /// Adds the state that `rule` leads to from `parent`, unless it is known. Returns its number and
    /// whether it is new. It fails if a new state would be more than [`Limits::states`].
    pub fn insert(
        &mut self,
        key: &[u8],
        parent: usize,
        rule: RuleId,
        limits: Limits,
    ) -> Result<(usize, bool), Error> {
        assert!(parent < self.len(), "there is no state {parent}");
        if let Some(known) = self.find(key) {
            return Ok((known, false));
        }
        let limit = limits.states.min(u32::MAX.into());
        if self.len() as u64 >= limit {
            return Err(Limit::States(limit).into());
        }
        self.push(key, parent, rule);
        Ok((self.len() - 1, true))
    }

    /// The state from which this one was first reached, and by which rule. A start has none.
    pub fn origin(&self, state: usize) -> Option<(usize, RuleId)> {
        let (parent, rule) = self.origins[state];
        (parent as usize != state).then_some((parent as usize, rule))
    }

    /// The start from which a state was first reached.
    pub fn start_of(&self, mut state: usize) -> usize {
        while let Some((parent, _)) = self.origin(state) {
            state = parent;
        }
        state
    }

    /// The states after the start on the way to `state`, each with the rule that led to it.
    pub fn route(&self, mut state: usize) -> Vec<(RuleId, usize)> {
        let mut route = Vec::new();
        while let Some((parent, rule)) = self.origin(state) {
            route.push((rule, std::mem::replace(&mut state, parent)));
        }
        route.reverse();
        route
    }

    /// The memory in use, which depends on the keys alone.
    pub fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.origins[..])
    }

    fn push(&mut self, key: &[u8], parent: usize, rule: RuleId) {
        self.keys.push(key);
        self.origins.push((parent as u32, rule));
    }
}

//! The states that a search found, and the steps between them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use rewrite_core::Error;

use crate::facts::Facts;
use crate::process::Process;

/// The states that a search found, and the steps between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The facts that every state has, with the same number of copies.
    pub shared: Facts,
    /// In the order of discovery, so the initial state comes first.
    pub states: Vec<GraphState>,
    /// Ordered by the state that they leave.
    pub transitions: Vec<Transition>,
}

/// One of the states of a [`Graph`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphState {
    /// Its facts, apart from the [shared](Graph::shared) ones.
    pub facts: Facts,
    /// Whether it may have more successors than the graph shows, as the search ended too soon.
    pub is_open: bool,
}

/// A step between two states of a [`Graph`]. Up to renaming, it leads to a renaming of `to`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The position of the state before.
    pub from: usize,
    /// The name of the action.
    pub action: String,
    /// The position of the state after.
    pub to: usize,
}

impl Graph {
    pub(super) fn new(graph: &rewrite_core::Graph, process: &Process) -> Result<Self, Error> {
        let databases = graph.states.iter().map(|state| process.state(state).map(|it| it.facts()));
        let databases = databases.collect::<Result<Vec<_>, _>>()?;
        let initial = || databases.first().into_iter().flat_map(|facts| facts.iter());

        // For each fact of the initial state, the number of states that have it.
        let key = |fact: qlang_compiler::Fact| (fact.term().to_term(), fact.copies());
        let mut holders: HashMap<_, _> = initial().map(|fact| (key(fact), 0)).collect();
        for fact in databases.iter().flat_map(|facts| facts.iter()) {
            holders.entry(key(fact)).and_modify(|holders| *holders += 1);
        }
        let is_shared = |fact| holders.get(&key(fact)) == Some(&databases.len());

        // Most facts are in many states, so each is read just once.
        let (mut known, mut states) = (HashMap::new(), Vec::new());
        for database in &databases {
            let mut facts = Vec::new();
            for fact in database.iter().filter(|&fact| !is_shared(fact)) {
                let read = match known.entry(fact.term().to_term()) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => entry.insert(process.reader().fact(fact.term())?),
                };
                facts.push((read.clone(), fact.copies()));
            }
            states.push(GraphState { facts: Facts::from_distinct(facts), is_open: false });
        }
        graph.open.iter().for_each(|&state| states[state].is_open = true);

        let transition = |step: &rewrite_core::Transition| Transition {
            from: step.from,
            action: process.action(step.rule).into(),
            to: step.to,
        };
        Ok(Self {
            shared: process.reader().facts(initial().filter(|&fact| is_shared(fact)))?,
            states,
            transitions: graph.transitions.iter().map(transition).collect(),
        })
    }
}

//! The states that a search found, and the steps between them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use rewrite_core::{Error, Term};

use crate::facts::Facts;
use crate::process::{Ending, Process, Subject};

/// The states that a search found, and the steps between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// The facts that every state has, with the same number of copies.
    pub shared: Facts,
    /// In the order of discovery, so the initial states come first.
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
    /// Whether it is an initial state.
    pub is_initial: bool,
    /// Why no step leaves it, if none does and that is known.
    pub ending: Option<Ending>,
    /// The watched goals that it reaches, and the invariants that it violates.
    pub shows: Vec<Subject>,
}

/// A step between two states of a [`Graph`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The position of the state before.
    pub from: usize,
    /// The name of the action.
    pub action: String,
    /// The position of the state after.
    pub to: usize,
    /// Whether the action leads only to a renaming of that state.
    pub is_renaming: bool,
}

impl Graph {
    pub(super) fn new(
        graph: &rewrite_core::Graph,
        subjects: &[Subject],
        is_up_to_renaming: bool,
        process: &mut Process,
    ) -> Result<Self, Error> {
        let mut marked = Self::unmarked(graph, process)?;
        for (number, (state, term)) in marked.states.iter_mut().zip(&graph.states).enumerate() {
            let [first, end] = [number, number + 1]
                .map(|it| graph.transitions.partition_point(|step| step.from < it));
            // The search need not have made these tests, so an error only leaves a mark out.
            state.ending = match (first == end, state.is_open) {
                (true, true) => process.outside(term).unwrap_or(None),
                (true, false) => process.ending_when_stuck(term).ok(),
                (false, _) => None,
            };
            state.is_open &= state.ending.is_none();
            let watched =
                subjects.iter().filter(|it| matches!(it, Subject::Goal(_) | Subject::Invariant(_)));
            state.shows =
                watched.filter(|it| process.shows(it, term).unwrap_or(false)).cloned().collect();
            if is_up_to_renaming && first < end {
                mark_renamings(&mut marked.transitions[first..end], &graph.states, process)?;
            }
        }
        Ok(marked)
    }

    fn unmarked(graph: &rewrite_core::Graph, process: &Process) -> Result<Self, Error> {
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
            let (facts, is_initial) = (Facts::from_distinct(facts), states.len() < graph.starts);
            states.push(GraphState {
                facts,
                is_open: false,
                is_initial,
                ending: None,
                shows: Vec::new(),
            });
        }
        graph.open.iter().for_each(|&state| states[state].is_open = true);

        let transition = |step: &rewrite_core::Transition| Transition {
            from: step.from,
            action: process.action(step.rule).into(),
            to: step.to,
            is_renaming: false,
        };
        Ok(Self {
            shared: process.reader().facts(initial().filter(|&fact| is_shared(fact)))?,
            states,
            transitions: graph.transitions.iter().map(transition).collect(),
        })
    }
}

/// Takes the steps from one state again, to see which arrive at the very facts that the graph shows.
fn mark_renamings(
    transitions: &mut [Transition],
    states: &[Term],
    process: &mut Process,
) -> Result<(), Error> {
    for transition in transitions {
        let moves =
            process.moves_by(&transition.action, &states[transition.from]).unwrap_or_default();
        let facts = |state| Ok::<_, Error>(process.engine.view(state)?.args().next());
        let shown = facts(&states[transition.to])?;
        transition.is_renaming =
            !moves.iter().any(|step| facts(&step.term).is_ok_and(|it| it == shown));
    }
    Ok(())
}

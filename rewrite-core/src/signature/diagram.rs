use super::hierarchy::SortHierarchy;
use super::{Rank, Sort};
use std::collections::HashMap;

/// The least sorts of an overloaded operator, as an automaton that reads argument sorts.
///
/// A state stands for the ranks that fit the arguments so far. It is a run of `table`, indexed by
/// the next sort's place in its kind; after the last argument the entry is the result sort.
#[derive(Clone, Debug)]
pub(super) struct Diagram {
    start: u32,
    table: Vec<u32>,
}

/// Argument sorts that two ranks fit, with no least result.
pub(super) struct Ambiguity {
    pub args: Vec<Sort>,
    pub ranks: [usize; 2],
}

/// Some ranks that still fit, and one sequence of argument sorts that leaves just those.
struct State {
    ranks: Vec<usize>,
    args: Vec<Sort>,
}

impl Diagram {
    pub fn new(hierarchy: &SortHierarchy, ranks: &[Rank]) -> Result<Diagram, Ambiguity> {
        let domain = &ranks[0].domain;
        let mut layer = vec![State { ranks: (0..ranks.len()).collect(), args: Vec::new() }];
        if domain.is_empty() {
            return Ok(Diagram { start: layer[0].result(hierarchy, ranks)?.0, table: Vec::new() });
        }
        let mut table = Vec::new();
        for (position, &declared) in domain.iter().enumerate() {
            let sorts = hierarchy.members(declared);
            let next_layer_at = table.len() + layer.len() * sorts.len();
            let mut next_layer = Vec::new();
            let mut numbers = HashMap::new();
            for state in &layer {
                for &sort in sorts {
                    let next = state.after(sort, hierarchy, ranks);
                    let Some(&following) = domain.get(position + 1) else {
                        table.push(next.result(hierarchy, ranks)?.0);
                        continue;
                    };
                    let number = *numbers.entry(next.ranks.clone()).or_insert_with(|| {
                        next_layer.push(next);
                        next_layer.len() - 1
                    });
                    table
                        .push((next_layer_at + number * hierarchy.members(following).len()) as u32);
                }
            }
            layer = next_layer;
        }
        Ok(Diagram { start: 0, table })
    }

    #[inline]
    pub fn least_sort(&self, hierarchy: &SortHierarchy, args: impl Iterator<Item = Sort>) -> Sort {
        Sort(
            args.fold(self.start, |state, sort| self.table[state as usize + hierarchy.place(sort)]),
        )
    }
}

impl State {
    fn after(&self, sort: Sort, hierarchy: &SortHierarchy, ranks: &[Rank]) -> State {
        let fits = |&rank: &usize| hierarchy.leq(sort, ranks[rank].domain[self.args.len()]);
        State {
            ranks: self.ranks.iter().copied().filter(fits).collect(),
            args: [&self.args[..], &[sort]].concat(),
        }
    }

    fn result(&self, hierarchy: &SortHierarchy, ranks: &[Rank]) -> Result<Sort, Ambiguity> {
        let below = |a: usize, b: usize| hierarchy.leq(ranks[a].range, ranks[b].range);
        let minimal_of = |fitting: &mut dyn Iterator<Item = usize>| {
            fitting.reduce(|low, rank| if below(rank, low) { rank } else { low })
        };
        let Some(minimal) = minimal_of(&mut self.ranks.iter().copied()) else {
            return Ok(hierarchy.kind_of(ranks[0].range));
        };
        match minimal_of(&mut self.ranks.iter().copied().filter(|&rank| !below(minimal, rank))) {
            None => Ok(ranks[minimal].range),
            Some(rival) => Err(Ambiguity { args: self.args.clone(), ranks: [minimal, rival] }),
        }
    }
}

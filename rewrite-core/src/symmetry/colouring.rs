//! Colour refinement: a value's colour becomes a hash of all the places where it occurs.
//!
//! Nothing here looks at the number of a value, so a renaming of the term renames the colouring.

use super::{Tree, mix};
use crate::{Error, Monitor};

/// A subproblem of the labelling: some values, and all the [units](Tree::units) in which they
/// occur. Every other value in those units already has a unique colour, which stays as it is.
#[derive(Clone, Default)]
pub(super) struct Part {
    pub values: Vec<u32>,
    pub units: Vec<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Colouring {
    pub colours: Vec<u64>,
    /// For each node, a hash of the subterm with colours for its values.
    hashes: Vec<u64>,
    /// For each node, the sum of its children's hashes so far. All zero between passes.
    sums: Vec<u64>,
    /// For each value, the sum of the contexts in which it occurs.
    contexts: Vec<u64>,
}

impl Colouring {
    /// Gives each value the colour of its class.
    pub fn reset(&mut self, tree: &Tree) {
        self.colours.clear();
        self.colours.extend(tree.classes.iter().map(|&class| mix(0, class.into())));
        self.contexts.resize(tree.classes.len(), 0);
        self.hashes.resize(tree.nodes.len(), 0);
        self.sums.resize(tree.nodes.len(), 0);
    }

    #[inline]
    pub fn of(&self, value: u32) -> u64 {
        self.colours[value as usize]
    }

    /// Gives a value a new colour, which depends on its old one and on `mark`.
    #[inline]
    pub fn mark(&mut self, value: u32, mark: u64) {
        self.colours[value as usize] = mix(self.of(value), mark);
    }

    /// The runs of one colour in values that are sorted by colour.
    pub fn cells<'a>(&'a self, values: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
        values.chunk_by(|&a, &b| self.of(a) == self.of(b))
    }

    /// Splits colours until they are stable. Sorts the values by colour, and says whether each has
    /// its own.
    pub fn refine(
        &mut self,
        tree: &Tree,
        part: &mut Part,
        monitor: &Monitor,
    ) -> Result<bool, Error> {
        let mut cells = self.sort(&mut part.values);
        while cells < part.values.len() {
            if monitor.is_cancelled() {
                return Err(Error::Cancelled);
            }
            self.recolour(tree, part);
            let before = std::mem::replace(&mut cells, self.sort(&mut part.values));
            if cells <= before {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A hash of the units with colours for their values.
    pub fn certificate(&mut self, tree: &Tree, units: &[u32]) -> u64 {
        units.iter().fold(0, |sum, &unit| sum.wrapping_add(self.hash(tree, unit)))
    }

    /// The hash of every node.
    pub fn hash_all(&mut self, tree: &Tree) -> &[u64] {
        self.hash(tree, 0);
        &self.hashes
    }

    /// Sorts values by colour, and counts the colours.
    pub fn sort(&self, values: &mut [u32]) -> usize {
        values.sort_unstable_by_key(|&value| self.of(value));
        self.cells(values).count()
    }

    fn recolour(&mut self, tree: &Tree, part: &Part) {
        part.values.iter().for_each(|&value| self.contexts[value as usize] = 0);
        for &unit in &part.units {
            self.hash(tree, unit);
            // Going down, each hash takes in those of the nodes above it.
            for at in tree.span(unit) {
                let node = &tree.nodes[at];
                if at != unit as usize {
                    self.hashes[at] = mix(self.hashes[node.parent as usize], self.hashes[at]);
                }
                if let Some(value) = node.value {
                    let context = &mut self.contexts[value as usize];
                    *context = context.wrapping_add(self.hashes[at]);
                }
            }
        }
        part.values.iter().for_each(|&value| self.mark(value, self.contexts[value as usize]));
    }

    /// Hashes a subterm from the leaves up. Children's hashes are summed, which ignores their
    /// order, so a child whose position matters has that position mixed into its `seed`.
    #[inline]
    fn hash(&mut self, tree: &Tree, root: u32) -> u64 {
        for at in tree.span(root).rev() {
            let node = &tree.nodes[at];
            let below = std::mem::take(&mut self.sums[at]);
            self.hashes[at] = mix(node.seed, node.value.map_or(below, |value| self.of(value)));
            if at != root as usize {
                let sum = &mut self.sums[node.parent as usize];
                *sum = sum.wrapping_add(self.hashes[at]);
            }
        }
        self.hashes[root as usize]
    }
}

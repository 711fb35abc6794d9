//! Gives every value a colour of its own, in a way that no renaming can change.
//!
//! Where refinement leaves ties, the cheapest way that fits breaks them:
//!
//! 1. Groups of tied values that share no unit are coloured one at a time. Groups that come out
//!    alike can be exchanged, so their order does not matter.
//! 2. If every permutation of a cell leaves the term as it is, any order of the cell will do.
//! 3. Otherwise each value of a cell is singled out in turn, and the least result wins. A value is
//!    skipped if an automorphism that was found on the way maps it to one that was tried.

use super::colouring::{Colouring, Part};
use super::orbits::Orbits;
use super::{Tree, mix};
use crate::{Error, Monitor};

const NO_GROUP: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Labelling {
    labels: Vec<u32>,
    /// Pairs of values that some automorphism maps one to the other. An automorphism found after
    /// singling out some values fixes those, so it holds for all shallower choices too.
    equivalent: Vec<(u32, u32)>,
    links: Orbits,
    /// For each tied value its group, while a part is being split. Otherwise [`NO_GROUP`].
    groups: Vec<u32>,
    spare_parts: Vec<Part>,
}

struct Labeller<'a> {
    buffers: &'a mut Labelling,
    tree: &'a Tree,
    colouring: &'a mut Colouring,
    monitor: &'a Monitor,
    /// Whether to try just one value of each cell, which is enough to find most automorphisms.
    is_guessing: bool,
    has_guessed: bool,
}

/// The result of singling out one value.
struct Leaf {
    chosen: u32,
    certificate: u64,
    /// In ascending order of colour.
    colours: Vec<(u64, u32)>,
}

impl Labelling {
    /// The canonical number of each value.
    pub fn find(
        &mut self,
        tree: &Tree,
        colouring: &mut Colouring,
        monitor: &Monitor,
    ) -> Result<&[u32], Error> {
        let count = tree.classes.len();
        colouring.reset(tree);
        self.equivalent.clear();
        self.links.reserve(count);
        self.groups.resize(count, NO_GROUP);
        let mut whole = self.spare_parts.pop().unwrap_or_default();
        whole.values.extend(0..count as u32);
        whole.units.extend(&tree.units);
        let (is_guessing, has_guessed) = (false, false);
        Labeller { buffers: self, tree, colouring, monitor, is_guessing, has_guessed }
            .separate(&mut whole)?;
        colouring.sort(&mut whole.values);
        self.labels.resize(count, 0);
        (0..).zip(&whole.values).for_each(|(label, &value)| self.labels[value as usize] = label);
        self.recycle(whole);
        Ok(&self.labels)
    }

    fn recycle(&mut self, mut part: Part) {
        part.values.clear();
        part.units.clear();
        self.spare_parts.push(part);
    }
}

impl Labeller<'_> {
    /// Gives the values of a part distinct colours.
    fn separate(&mut self, part: &mut Part) -> Result<(), Error> {
        if self.colouring.refine(self.tree, part, self.monitor)? {
            return Ok(());
        }
        let mut groups = self.tied_groups(part);
        stacker::maybe_grow(64 << 10, 1 << 20, || match &mut groups[..] {
            [(_, only)] => self.break_tie(only),
            several => self.separate_each(several),
        })?;
        groups.into_iter().for_each(|(_, group)| self.buffers.recycle(group));
        Ok(())
    }

    /// The values that share their colour, grouped so that no unit has values of two groups. Each
    /// group is sorted by colour, and comes with room for its certificate.
    fn tied_groups(&mut self, part: &Part) -> Vec<(u64, Part)> {
        let Labelling { links, groups, spare_parts, .. } = &mut *self.buffers;
        let tied = || self.colouring.cells(&part.values).filter(|cell| cell.len() > 1).flatten();
        let values_in = |unit| self.tree.nodes[self.tree.span(unit)].iter().filter_map(|n| n.value);
        const UNASSIGNED: u32 = NO_GROUP - 1;
        for &value in tied() {
            links.isolate(value);
            groups[value as usize] = UNASSIGNED;
        }
        for &unit in &part.units {
            let mut members = values_in(unit).filter(|&value| groups[value as usize] != NO_GROUP);
            if let Some(first) = members.next() {
                members.for_each(|other| _ = links.join(first, other));
            }
        }
        let mut found = Vec::new();
        for &value in tied() {
            let root = links.find(value) as usize;
            if groups[root] == UNASSIGNED {
                groups[root] = found.len() as u32;
                found.push((0, spare_parts.pop().unwrap_or_default()));
            }
            groups[value as usize] = groups[root];
            found[groups[root] as usize].1.values.push(value);
        }
        for &unit in &part.units {
            let mut members = values_in(unit).map(|value| groups[value as usize]);
            if let Some(group) = members.find(|&group| group != NO_GROUP) {
                found[group as usize].1.units.push(unit);
            }
        }
        tied().for_each(|&value| groups[value as usize] = NO_GROUP);
        found
    }

    fn separate_each(&mut self, groups: &mut [(u64, Part)]) -> Result<(), Error> {
        for (certificate, group) in groups.iter_mut() {
            self.separate(group)?;
            self.colouring.sort(&mut group.values);
            *certificate = self.colouring.certificate(self.tree, &group.units);
        }
        groups.sort_unstable_by_key(|&(certificate, _)| certificate);
        for alike in groups.chunk_by(|a, b| a.0 == b.0) {
            for (copy, (certificate, group)) in (0..).zip(alike) {
                let mark = mix(*certificate, copy);
                group.values.iter().for_each(|&value| self.colouring.mark(value, mark));
                let images = alike[0].1.values.iter().copied().zip(group.values.iter().copied());
                self.buffers.equivalent.extend(images.filter(|(a, b)| a != b));
            }
        }
        Ok(())
    }

    /// Colours a part in which every value is tied, and which does not fall apart.
    fn break_tie(&mut self, part: &mut Part) -> Result<(), Error> {
        let smallest = self.colouring.cells(&part.values).min_by_key(|cell| cell.len());
        let cell = smallest.unwrap_or_default().to_vec();
        let before = self.colours_of(part);
        let is_free = self.is_freely_permutable(part, &cell);
        self.restore(&before);
        if is_free {
            (0..).zip(&cell).for_each(|(mark, &value)| self.colouring.mark(value, mark));
            self.buffers.equivalent.extend(cell[1..].iter().map(|&value| (cell[0], value)));
            return self.separate(part);
        }
        if self.is_guessing {
            self.has_guessed = true;
            return self.single_out(part, cell[0], &before).map(drop);
        }
        let leaves = self.try_each(part, &cell, &before)?;
        let least = leaves.iter().min_by_key(|leaf| leaf.certificate);
        least.into_iter().for_each(|leaf| self.restore(&leaf.colours));
        Ok(())
    }

    /// Whether every permutation of the cell leaves the part unchanged. It is enough to test one
    /// swap and one rotation, since they generate all others. This overwrites the part's colours.
    fn is_freely_permutable(&mut self, part: &Part, cell: &[u32]) -> bool {
        part.values.iter().for_each(|&value| self.colouring.mark(value, value.into()));
        let unmoved = self.colouring.certificate(self.tree, &part.units);
        [&cell[..2], cell].iter().all(|cycle| {
            let colours = &mut self.colouring.colours;
            cycle.windows(2).for_each(|pair| colours.swap(pair[0] as usize, pair[1] as usize));
            self.colouring.certificate(self.tree, &part.units) == unmoved
        })
    }

    /// The distinct results of singling out a value of the cell.
    fn try_each(
        &mut self,
        part: &mut Part,
        cell: &[u32],
        before: &[(u64, u32)],
    ) -> Result<Vec<Leaf>, Error> {
        let mut orbits = Orbits::new(self.tree.classes.len());
        let mut leaves = Vec::<Leaf>::new();
        for &value in cell {
            if leaves.iter().any(|leaf| orbits.find(leaf.chosen) == orbits.find(value)) {
                continue;
            }
            let known = self.buffers.equivalent.len();
            let like = |new: &Leaf| leaves.iter().find(|leaf| leaf.certificate == new.certificate);
            self.is_guessing = !leaves.is_empty();
            self.has_guessed = false;
            let mut leaf = self.single_out(part, value, before)?;
            let was_guess = std::mem::take(&mut self.is_guessing) && self.has_guessed;
            if was_guess && like(&leaf).is_none() {
                leaf = self.single_out(part, value, before)?;
            }
            let mut pairs = self.buffers.equivalent.split_off(known);
            match like(&leaf) {
                Some(old) => {
                    pairs.extend(old.colours.iter().zip(&leaf.colours).map(|(a, b)| (a.1, b.1)))
                }
                None => leaves.push(leaf),
            }
            self.buffers.equivalent.extend(pairs.into_iter().filter(|&(a, b)| orbits.join(a, b)));
        }
        Ok(leaves)
    }

    fn single_out(
        &mut self,
        part: &mut Part,
        chosen: u32,
        before: &[(u64, u32)],
    ) -> Result<Leaf, Error> {
        self.restore(before);
        self.colouring.mark(chosen, u64::MAX);
        self.separate(part)?;
        self.colouring.sort(&mut part.values);
        let certificate = self.colouring.certificate(self.tree, &part.units);
        Ok(Leaf { chosen, certificate, colours: self.colours_of(part) })
    }

    fn colours_of(&self, part: &Part) -> Vec<(u64, u32)> {
        part.values.iter().map(|&value| (self.colouring.of(value), value)).collect()
    }

    fn restore(&mut self, colours: &[(u64, u32)]) {
        colours.iter().for_each(|&(colour, value)| self.colouring.colours[value as usize] = colour);
    }
}

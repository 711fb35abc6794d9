//! The instructions that have alternatives, and the cursors that let picks resume.

use super::operands::Values;
use crate::Op;
use crate::bytecode::{Bytecode, Owner, PickSpec, Reg};
use crate::store::{Entry, Filter, Id, Path, Scan, Store};
use smallvec::SmallVec;
use std::ops::Range;

/// The values of a cursor's state register. `OFF`: it is not in use. `TO_SAVE`: the positions of
/// the next match are to be saved. `ON_TRACK`: the same, and every pick so far has resumed at its
/// saved position.
const OFF: Id = Id::ZERO;
const TO_SAVE: Id = Id::FALSE;
const ON_TRACK: Id = Id::TRUE;

type Keys<'a> = SmallVec<[(&'a Path, Id); 4]>;

/// Decides where each choice starts. A method for a choice puts the next alternative into its
/// registers, and says whether there was one.
#[derive(Clone, Default)]
pub(crate) struct Chooser {
    /// Set to try the alternatives of each choice of a rule from a random one on.
    pub random: Option<fastrand::Rng>,
    /// For each cursor its multisets, context and positions, as last saved.
    pub(super) cursors: Vec<Vec<Id>>,
}

impl Chooser {
    /// The source of chance for a choice, unless it takes its alternatives in order.
    #[inline]
    pub(super) fn random_for(&mut self, owner: Owner) -> Option<&mut fastrand::Rng> {
        self.random.as_mut().filter(|_| owner == Owner::Rule)
    }

    #[inline]
    pub(super) fn is_random(&self, owner: Owner) -> bool {
        self.random.is_some() && owner == Owner::Rule
    }

    #[inline]
    pub(super) fn start_pick(
        &mut self,
        store: &mut Store,
        registers: &mut [Id],
        bytecode: &Bytecode,
        spec: u32,
    ) {
        let spec = &bytecode.picks[spec as usize];
        let (mut from, mut wrap) = (Id::ZERO, Id::ZERO);
        if let Some(random) = self.random_for(spec.owner) {
            from = random_position(store, Values { registers, bytecode }, spec, random);
            wrap = from;
        } else if let Some(saved) = self.saved_position(registers, bytecode, spec) {
            from = Id::count(saved.saturating_sub(1));
        }
        registers[spec.dst as usize + 1..][..2].copy_from_slice(&[from, wrap]);
    }

    #[inline(never)]
    pub(super) fn pick(
        &mut self,
        store: &mut Store,
        registers: &mut [Id],
        bytecode: &Bytecode,
        spec: u32,
    ) -> bool {
        let (spec, values) = (&bytecode.picks[spec as usize], Values { registers, bytecode });
        let (bag, dst) = (values.registers[spec.bag as usize], spec.dst as usize);
        let (from, mut second) = (values.registers[dst + 1].as_count(), values.registers[dst + 2]);
        let is_free = |[element, count]: Entry| {
            values.all(spec.taken).filter(|&used| used == element).count() < count.as_count()
        };
        let before = second;
        let found = match store.small_entries(bag) {
            Some(entries) if second == Id::ZERO => {
                store.find_entry(entries, spec.op, from, is_free).map(|(at, entry)| (at + 1, entry))
            }
            _ if self.is_random(spec.owner) => {
                pick_at_random(store, values, spec, from, &mut second, is_free)
            }
            _ => pick_in_large(store, values, spec, from, &mut second, is_free),
        };
        let Some((next, [element, _])) = found else { return false };
        registers[dst..][..3].copy_from_slice(&[element, Id::count(next), second]);
        // Once a pick leaves the saved match, the positions saved for later picks no longer hold.
        if let Some((cursor, _)) = spec.cursor
            && let Some(saved) = self.saved_position(registers, bytecode, spec)
            && (saved != next || second != before)
        {
            registers[bytecode.cursors[cursor as usize].state as usize] = TO_SAVE;
        }
        true
    }

    #[inline]
    pub(super) fn resume_cursor(
        &self,
        store: &Store,
        registers: &mut [Id],
        bytecode: &Bytecode,
        cursor: u32,
    ) {
        let spec = &bytecode.cursors[cursor as usize];
        let is_large = |&bag: &Reg| store.is_large(registers[bag as usize]);
        registers[spec.state as usize] = match spec.bags.iter().any(is_large)
            && !self.is_random(spec.owner)
        {
            false => OFF,
            true if self.is_still_valid(store, Values { registers, bytecode }, cursor) => ON_TRACK,
            true => TO_SAVE,
        };
    }

    /// Saves the positions of the first match only. Before a later match there is an earlier one,
    /// which resuming there would skip.
    #[inline]
    pub(super) fn save_cursor(&mut self, registers: &mut [Id], bytecode: &Bytecode, cursor: u32) {
        let state = &mut registers[bytecode.cursors[cursor as usize].state as usize];
        if std::mem::replace(state, OFF) != OFF {
            self.save(Values { registers, bytecode }, cursor as usize);
        }
    }

    /// Goes through the distinct ways to see a term as two arguments of `op`.
    #[inline(never)]
    pub(super) fn pair(
        &mut self,
        store: &mut Store,
        registers: &mut [Id],
        op: Op,
        [src, dst]: [Reg; 2],
        owner: Owner,
    ) -> bool {
        let (term, empty) = (registers[src as usize], store.empty(op));
        let mut ways = SmallVec::<[[Id; 2]; 4]>::new();
        if let (head, &[left, right]) = store.open(term)
            && head.op() == op
        {
            ways.push([left, right]);
            if store.signature().decl(op).comm && left != right {
                ways.push([right, left]);
            }
        }
        if empty != Id::NONE {
            ways.push([term, empty]);
            if !store.is_empty(op, term) {
                ways.push([empty, term]);
            }
        }
        let (results, state) = registers[dst as usize..].split_at_mut(2);
        let way = self.turn(state, ways.len(), owner);
        way.inspect(|&way| results.copy_from_slice(&ways[way])).is_some()
    }

    #[inline]
    pub(super) fn cut(
        &mut self,
        registers: &mut [Id],
        positions: Range<usize>,
        dst: Reg,
        owner: Owner,
    ) -> bool {
        let (result, state) = registers[dst as usize..].split_at_mut(1);
        let offset = self.turn(state, positions.len(), owner);
        offset.inspect(|offset| result[0] = Id::count(positions.start + offset)).is_some()
    }

    /// The next of `count` alternatives. The state is the first one, and how many were tried.
    #[inline]
    fn turn(&mut self, state: &mut [Id], count: usize, owner: Owner) -> Option<usize> {
        let tried = Some(state[1].as_count()).filter(|&tried| tried < count)?;
        if tried == 0 {
            state[0] = Id::count(self.random_for(owner).map_or(0, |random| random.usize(..count)));
        }
        state[1] = Id::count(tried + 1);
        let next = state[0].as_count() + tried;
        Some(if next < count { next } else { next - count })
    }

    #[inline(never)]
    fn is_still_valid(&self, store: &Store, values: Values, cursor: u32) -> bool {
        let spec = &values.bytecode.cursors[cursor as usize];
        let saved = self
            .cursors
            .get(cursor as usize)
            .and_then(|saved| saved.split_at_checked(spec.bags.len()));
        saved.is_some_and(|(bags, context)| {
            let has_shrunk =
                |(&now, &then): (&Reg, &Id)| store.is_within(values.registers[now as usize], then);
            spec.context.iter().zip(context).all(|(&now, &then)| values.get(now) == then)
                && spec.bags.iter().zip(bags).all(has_shrunk)
        })
    }

    #[inline(never)]
    fn save(&mut self, values: Values, cursor: usize) {
        if self.cursors.len() <= cursor {
            self.cursors.resize(cursor + 1, Vec::new());
        }
        let (saved, spec) = (&mut self.cursors[cursor], &values.bytecode.cursors[cursor]);
        saved.clear();
        saved.extend(spec.bags.iter().map(|&bag| values.registers[bag as usize]));
        saved.extend(spec.context.iter().map(|&operand| values.get(operand)));
        saved.extend(spec.positions.iter().map(|&after| values.registers[after as usize]));
    }

    /// The position after the element that a pick took in the saved match, if that still counts.
    #[inline]
    fn saved_position(
        &self,
        registers: &[Id],
        bytecode: &Bytecode,
        pick: &PickSpec,
    ) -> Option<usize> {
        let (cursor, index) = pick.cursor?;
        let spec = &bytecode.cursors[cursor as usize];
        let position =
            || self.cursors[cursor as usize][spec.bags.len() + spec.context.len() + index];
        (registers[spec.state as usize] == ON_TRACK).then(|| position().as_count())
    }
}

/// The next element of a large multiset in the order of terms, and the position in the base to go
/// on from. `second` holds the position among the elements that the base lacks.
#[inline(never)]
fn pick_in_large(
    store: &mut Store,
    values: Values,
    spec: &PickSpec,
    from: usize,
    second: &mut Id,
    is_free: impl Fn(Entry) -> bool,
) -> Option<(usize, Entry)> {
    let (bag, keys) = (values.registers[spec.bag as usize], keys(store, values, spec));
    let mut scan = Scan { base: from, extra: second.as_count() };
    let mut next = || store.next_in_order(bag, &Filter { op: spec.op, keys: &keys }, &mut scan);
    let entry = std::iter::from_fn(&mut next).find(|&entry| is_free(entry))?;
    *second = Id::count(scan.extra);
    Some((scan.base, entry))
}

/// The next element in an order that starts at a random position and wraps around, and the position
/// after it. `wrap` is the starting position, negated once the pick has wrapped around.
#[inline(never)]
fn pick_at_random(
    store: &mut Store,
    values: Values,
    spec: &PickSpec,
    mut from: usize,
    wrap: &mut Id,
    is_free: impl Fn(Entry) -> bool,
) -> Option<(usize, Entry)> {
    let (bag, keys) = (values.registers[spec.bag as usize], keys(store, values, spec));
    loop {
        let first = wrap.as_small().unwrap_or(0);
        let found = store.next_entry(bag, &Filter { op: spec.op, keys: &keys }, from);
        match found.filter(|&(at, _)| first >= 0 || (at as i64) < -first) {
            None if first > 0 => (from, *wrap) = (0, Id::small(-first)?),
            Some((at, entry)) if !is_free(entry) => from = at + 1,
            other => return other.map(|(at, entry)| (at + 1, entry)),
        }
    }
}

#[inline(never)]
fn random_position(
    store: &mut Store,
    values: Values,
    spec: &PickSpec,
    random: &mut fastrand::Rng,
) -> Id {
    let (bag, keys) = (values.registers[spec.bag as usize], keys(store, values, spec));
    let filter = Filter { op: spec.op, keys: &keys };
    Id::count(store.some_position(bag, &filter, |count| random.usize(..count)))
}

fn keys<'a>(store: &mut Store, values: Values, spec: &'a PickSpec) -> Keys<'a> {
    spec.keys.iter().map(|(path, value)| (path, store.intern(values.get(*value)))).collect()
}

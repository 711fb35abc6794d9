//! The instructions that have alternatives, and the cursors that let picks resume.

use super::{Machine, Values};
use crate::Op;
use crate::program::{Action, PickSpec, Program, Reg};
use crate::store::{Filter, Id, Path, Store};
use smallvec::SmallVec;

/// The states of a cursor: not in use, to be saved, and still at its saved positions.
const OFF: Id = Id::ZERO;
const ARMED: Id = Id::FALSE;
const ON_TRACK: Id = Id::TRUE;

type Keys<'a> = SmallVec<[(&'a Path, Id); 4]>;

impl Machine {
    /// Puts the choice's next alternative into its registers, if there is one.
    #[inline]
    pub(super) fn next_alternative(
        &mut self,
        program: &Program,
        base: usize,
        choice: Action,
    ) -> bool {
        match choice {
            Action::Pick { spec } => self.pick(program, base, &program.picks[spec as usize]),
            Action::Subbag { spec } => self.subbag(base, &program.subbags[spec as usize]),
            Action::Pair { op, src, dst } => {
                self.pair(op, base + src as usize, base + dst as usize)
            }
            Action::Cut { list, at, reserve, dst } => {
                let count = |reg: Reg| self.registers[base + reg as usize].as_count();
                let (from, dst) = (count(at), base + dst as usize);
                let positions = (count(list + 1) + 1).saturating_sub(from + reserve as usize);
                let Some(offset) = self.turn(dst + 1, positions) else { return false };
                self.registers[dst] = Id::count(from + offset);
                true
            }
            _ => unreachable!("the other actions have no alternatives"),
        }
    }

    pub(super) fn start_pick(&mut self, program: &Program, base: usize, spec: &PickSpec) {
        let registers = &mut self.registers[base..];
        let (mut from, mut wrap) = (Id::ZERO, Id::ZERO);
        if let Some(random) = &mut self.random {
            let keys = keys(&mut self.store, Values { registers, program }, spec);
            let (bag, filter) = (registers[spec.bag as usize], Filter { op: spec.op, keys: &keys });
            from = Id::count(self.store.some_position(bag, &filter, |count| random.usize(..count)));
            wrap = from;
        } else if let Some((cursor, index)) = spec.cursor
            && registers[program.cursors[cursor as usize].state as usize] == ON_TRACK
        {
            from = Id::count(self.saved_position(program, cursor as usize, index) - 1);
        }
        self.registers[base + spec.dst as usize + 1] = from;
        self.registers[base + spec.dst as usize + 2] = wrap;
    }

    pub(super) fn resume_cursor(&mut self, program: &Program, base: usize, cursor: usize) {
        let spec = &program.cursors[cursor];
        let values = Values { registers: &self.registers[base..], program };
        let bags = spec.bags.iter().map(|&bag| values.registers[bag as usize]);
        let still_valid = |saved: &&Vec<Id>| {
            let Some((old_bags, old_context)) = saved.split_at_checked(spec.bags.len()) else {
                return false;
            };
            spec.context.iter().zip(old_context).all(|(&now, &then)| values.get(now) == then)
                && bags.clone().zip(old_bags).all(|(now, &then)| self.store.is_within(now, then))
        };
        let state = if self.random.is_some() || !bags.clone().any(|bag| self.store.is_large(bag)) {
            OFF
        } else {
            self.cursors.get(cursor).filter(still_valid).map_or(ARMED, |_| ON_TRACK)
        };
        self.registers[base + spec.state as usize] = state;
    }

    /// Saves the first match only: nothing is known of what lies between later ones.
    pub(super) fn save_cursor(&mut self, program: &Program, base: usize, cursor: usize) {
        let (spec, registers) = (&program.cursors[cursor], &mut self.registers[base..]);
        if std::mem::replace(&mut registers[spec.state as usize], OFF) == OFF {
            return;
        }
        if self.cursors.len() <= cursor {
            self.cursors.resize(cursor + 1, Vec::new());
        }
        let (saved, values) = (&mut self.cursors[cursor], Values { registers, program });
        saved.clear();
        saved.extend(spec.bags.iter().map(|&bag| values.registers[bag as usize]));
        saved.extend(spec.context.iter().map(|&operand| values.get(operand)));
        saved.extend(spec.positions.iter().map(|&after| values.registers[after as usize]));
    }

    /// The position after the element that a pick took in the saved match.
    fn saved_position(&self, program: &Program, cursor: usize, index: usize) -> usize {
        let spec = &program.cursors[cursor];
        self.cursors[cursor][spec.bags.len() + spec.context.len() + index].as_count()
    }

    /// The last register is 0 in a plain order. In a random one it is the first position until the
    /// search has wrapped around, and then that position negated.
    fn pick(&mut self, program: &Program, base: usize, spec: &PickSpec) -> bool {
        let (store, registers) = (&mut self.store, &mut self.registers[base..]);
        let (bag, dst, values) =
            (registers[spec.bag as usize], spec.dst as usize, Values { registers, program });
        let is_large = store.is_large(bag);
        let keys = if is_large { keys(store, values, spec) } else { Keys::new() };
        let mut from = values.registers[dst + 1].as_count();
        let mut wrap = values.registers[dst + 2].as_small().unwrap_or(0);
        let element = loop {
            let found = match is_large {
                true => store.next_large(bag, &Filter { op: spec.op, keys: &keys }, from),
                false => store.next_small(bag, spec.op, from),
            };
            match found.filter(|&(at, _)| wrap >= 0 || (at as i64) < -wrap) {
                None if wrap > 0 => (from, wrap) = (0, -wrap),
                None => return false,
                Some((at, [element, count])) => {
                    from = at + 1;
                    if values.all(spec.taken).filter(|&used| used == element).count()
                        < count.as_count()
                    {
                        break element;
                    }
                }
            }
        };
        registers[dst] = element;
        registers[dst + 1] = Id::count(from);
        registers[dst + 2] = Id::small(wrap).unwrap_or(Id::ZERO);
        if let Some((cursor, index)) = spec.cursor {
            let state = base + program.cursors[cursor as usize].state as usize;
            if self.registers[state] == ON_TRACK
                && from != self.saved_position(program, cursor as usize, index)
            {
                self.registers[state] = ARMED;
            }
        }
        true
    }

    /// The distinct ways to see a term as two arguments of `op`.
    fn pair(&mut self, op: Op, src: usize, dst: usize) -> bool {
        let (term, empty) = (self.registers[src], self.store.empty(op));
        let mut ways = SmallVec::<[[Id; 2]; 4]>::new();
        if let (head, &[left, right]) = self.store.open(term)
            && head.op() == op
        {
            ways.push([left, right]);
            if self.store.signature().decl(op).comm && left != right {
                ways.push([right, left]);
            }
        }
        if empty != Id::NONE {
            ways.push([term, empty]);
            if !self.store.is_empty(op, term) {
                ways.push([empty, term]);
            }
        }
        let Some(way) = self.turn(dst + 2, ways.len()) else { return false };
        self.registers[dst..dst + 2].copy_from_slice(&ways[way]);
        true
    }

    /// The next of `count` alternatives. The registers hold the first one, and how many were tried.
    #[inline]
    fn turn(&mut self, state: usize, count: usize) -> Option<usize> {
        let tried = Some(self.registers[state + 1].as_count()).filter(|&tried| tried < count)?;
        if tried == 0 {
            let first = self.random.as_mut().map_or(0, |random| random.usize(..count));
            self.registers[state] = Id::count(first);
        }
        self.registers[state + 1] = Id::count(tried + 1);
        let next = self.registers[state].as_count() + tried;
        Some(if next < count { next } else { next - count })
    }
}

fn keys<'a>(store: &mut Store, values: Values, spec: &'a PickSpec) -> Keys<'a> {
    spec.keys.iter().map(|(path, value)| (path, store.intern(values.get(*value)))).collect()
}

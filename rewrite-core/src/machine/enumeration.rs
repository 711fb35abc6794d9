//! The steps from one term, each found only when it is asked for.
//!
//! The topmost rules come first. The other rules are then tried at each subterm, level by level and
//! from left to right. Between two steps the machine is free for other work, since an enumeration
//! keeps a copy of the registers of the match that it stopped in.

use super::reach::Reach;
use super::step::{Matching, Wanted};
use super::{Machine, RuleStep};
use crate::bytecode::{Bytecode, HALT};
use crate::store::{Id, Theory};
use crate::{Error, RuleId};
use slotmap::SlotMap;

slotmap::new_key_type! {
    /// An enumeration that has been started and not yet ended.
    pub(crate) struct EnumerationKey;
}

/// About what an enumeration's small vectors and the search of its condition take.
const OVERHEAD_BYTES: usize = 512;

/// All enumerations in progress. One that waits inside a rewrite condition refers to further ones,
/// by key, so that neither collecting nor dropping them recurses.
#[derive(Clone, Default)]
pub(super) struct Enumerations {
    all: SlotMap<EnumerationKey, Enumeration>,
    /// The vectors of the last one to end, for the next one to reuse.
    spare: (Vec<Id>, Vec<Link>),
    /// The length of all their lists of subterms together.
    subterms: usize,
}

#[derive(Clone)]
struct Enumeration {
    wanted: Wanted,
    /// The term itself, then its subterms in the order in which they are tried.
    subterms: Vec<Id>,
    /// Where each subterm but the first is.
    links: Vec<Link>,
    /// The subterm that the rules are being tried at. None while the topmost rules are.
    at: Option<usize>,
    paused: Option<Paused>,
}

/// A subterm's parent among the subterms, and its index in that one's words.
#[derive(Clone, Copy)]
struct Link {
    parent: usize,
    index: usize,
}

/// A routine of rules that has yielded a match and may have more.
#[derive(Clone)]
struct Paused {
    matching: Matching,
    registers: Vec<Id>,
    /// The searches of its rewrite conditions, with their registers counted from its first.
    reaches: Vec<Reach>,
    /// The rules that have applied so far, which rules that are their complement ask about.
    applied: Vec<RuleId>,
}

impl Enumerations {
    /// Starts with the topmost rules.
    pub fn start(&mut self, term: Id) -> EnumerationKey {
        self.start_at(term, None, Wanted::All)
    }

    /// Ends an enumeration, and those that its rewrite conditions had started.
    pub fn end(&mut self, key: EnumerationKey) {
        let (mut next, mut pending) = (Some(key), Vec::new());
        while let Some(ended) = next.and_then(|key| self.all.remove(key)) {
            let reaches = ended.paused.iter().flat_map(|paused| &paused.reaches);
            pending.extend(reaches.filter_map(|reach| reach.steps));
            self.subterms -= ended.subterms.len();
            self.spare = (ended.subterms, ended.links);
            next = pending.pop();
        }
    }

    pub fn bytes(&self, frame: usize) -> usize {
        let each = size_of::<Enumeration>() + frame * size_of::<Id>() + OVERHEAD_BYTES;
        // A vector that doubles needs its old and its new room at once.
        self.all.len() * each + 3 * self.subterms * (size_of::<Id>() + size_of::<Link>())
    }

    /// Adds the terms that the collector must keep and may move.
    pub fn add_roots<'a>(&'a mut self, roots: &mut Vec<&'a mut [Id]>) {
        for Enumeration { subterms, paused, .. } in self.all.values_mut() {
            roots.push(subterms);
            if let Some(Paused { registers, reaches, .. }) = paused {
                roots.push(registers);
                roots.extend(reaches.iter_mut().map(Reach::roots));
            }
        }
    }

    fn start_at(&mut self, term: Id, at: Option<usize>, wanted: Wanted) -> EnumerationKey {
        let (mut subterms, mut links) = std::mem::take(&mut self.spare);
        subterms.clear();
        links.clear();
        subterms.push(term);
        self.subterms += 1;
        self.all.insert(Enumeration { wanted, subterms, links, at, paused: None })
    }
}

impl Machine {
    /// Pushes the steps by the rules that are not topmost, from the term in register 0.
    pub(super) fn buffer_inner_steps(
        &mut self,
        bytecode: &Bytecode,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let key = self.enumerations.start_at(self.register(0), Some(0), wanted);
        let outcome = loop {
            match self.next_step(bytecode, key) {
                Ok(Some(step)) => self.buffer.push(step),
                other => break other.map(drop),
            }
            if wanted == Wanted::First {
                break Ok(());
            }
        };
        self.registers[self.floor.registers] = self.enumerations.all[key].subterms[0];
        self.enumerations.end(key);
        outcome
    }

    /// The next step of an enumeration, with the whole term rebuilt around the rule's result.
    pub(super) fn next_step(
        &mut self,
        bytecode: &Bytecode,
        key: EnumerationKey,
    ) -> Result<Option<RuleStep>, Error> {
        loop {
            let enumeration = &self.enumerations.all[key];
            let at = enumeration.at;
            if at.is_some_and(|at| at == enumeration.subterms.len() || bytecode.inner_rules == HALT)
            {
                return Ok(None);
            }
            if let Some(RuleStep { rule, term }) = self.next_match_in_place(bytecode, key)? {
                let term = self.rebuild_around(bytecode, key, at.unwrap_or(0), term)?;
                return Ok(Some(RuleStep { rule, term }));
            }
            at.inspect(|&parent| self.add_arguments(bytecode, key, parent));
            self.enumerations.all[key].at = Some(at.map_or(0, |at| at + 1));
        }
    }

    /// Starts or resumes the rules at the enumeration's current subterm.
    fn next_match_in_place(
        &mut self,
        bytecode: &Bytecode,
        key: EnumerationKey,
    ) -> Result<Option<RuleStep>, Error> {
        let Enumeration { wanted, at, ref subterms, .. } = self.enumerations.all[key];
        self.begin(bytecode, subterms[at.unwrap_or(0)])?;
        let mut paused = self.enumerations.all[key].paused.take();
        let mut matching = match (&mut paused, at) {
            (Some(paused), _) => self.resume(paused),
            (None, None) => Matching::new(bytecode.rules, wanted),
            (None, Some(_)) => Matching::new(bytecode.inner_rules, wanted),
        };
        let takes_turns = self.turns.is_some() && self.floor.depth == 0 && paused.is_none();
        let step = match takes_turns {
            true => self.match_in_turn(bytecode, &mut matching)?,
            false => self.next_match(bytecode, &mut matching)?,
        };
        if let Some(step) = step {
            let mut applied = paused.map_or(Vec::new(), |paused| paused.applied);
            if at.is_none() && applied.last() != Some(&step.rule) {
                applied.push(step.rule);
            }
            self.enumerations.all[key].paused = Some(self.pause(bytecode, matching, applied));
        }
        Ok(step)
    }

    fn pause(&mut self, bytecode: &Bytecode, matching: Matching, applied: Vec<RuleId>) -> Paused {
        let (mut registers, mut reaches) = Default::default();
        if !matching.is_finished() {
            registers = self.registers[self.floor.registers..][..bytecode.frame].to_vec();
            reaches = self.take_reaches();
        }
        Paused { matching, registers, reaches, applied }
    }

    fn resume(&mut self, paused: &mut Paused) -> Matching {
        let first = self.floor.registers;
        self.reserve(first + paused.registers.len());
        self.registers[first..][..paused.registers.len()].copy_from_slice(&paused.registers);
        self.put_back_reaches(std::mem::take(&mut paused.reaches));
        paused.applied.iter().for_each(|rule| self.applied[rule.index()] = self.attempts);
        paused.matching
    }

    /// The first match of a rule after the one that last applied under the operator of register 0,
    /// or else of any rule.
    fn match_in_turn(
        &mut self,
        bytecode: &Bytecode,
        matching: &mut Matching,
    ) -> Result<Option<RuleStep>, Error> {
        let op = self.store.op(self.register(0));
        let turn = self.turns.as_ref().map_or(0, |turns| turns[op.index()]);
        for skipped in [turn, 0].into_iter().take(if turn == 0 { 1 } else { 2 }) {
            *matching = Matching::new(bytecode.inner_rules, Wanted::First);
            self.floor.skipped_rules = skipped;
            let step = self.next_match(bytecode, matching);
            self.floor.skipped_rules = 0;
            if let (Some(step), Some(turns)) = (step?, &mut self.turns) {
                turns[op.index()] = step.rule.index() + 1;
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Lines up those arguments of a subterm that may have a redex.
    fn add_arguments(&mut self, bytecode: &Bytecode, key: EnumerationKey, parent: usize) {
        let Enumeration { subterms, links, .. } = &mut self.enumerations.all[key];
        subterms[parent] = self.store.flatten(subterms[parent]);
        let ((head, words), signature) =
            (self.store.open(subterms[parent]), self.store.signature());
        let stride = if self.store.theory(head.op()) == Theory::Bag { 2 } else { 1 };
        for (index, &arg) in words.iter().enumerate().step_by(stride) {
            let kind = signature.kind_of(self.store.sort(arg));
            if bytecode.kinds_with_redexes[kind.index()]
                && !signature.decl(head.op()).is_frozen(index)
            {
                subterms.push(arg);
                links.push(Link { parent, index });
                self.enumerations.subterms += 1;
            }
        }
    }

    /// The normal form of the enumeration's term with `new` in place of the subterm at `at`.
    fn rebuild_around(
        &mut self,
        bytecode: &Bytecode,
        key: EnumerationKey,
        mut at: usize,
        mut new: Id,
    ) -> Result<Id, Error> {
        while at > 0 {
            let Enumeration { subterms, links, .. } = &self.enumerations.all[key];
            let Link { parent, index } = links[at - 1];
            (new, at) = (self.replace(bytecode, subterms[parent], index, new)?, parent);
        }
        Ok(new)
    }

    /// The normal form of a flat term with one argument, or one copy of an element, replaced.
    fn replace(
        &mut self,
        bytecode: &Bytecode,
        parent: Id,
        index: usize,
        new: Id,
    ) -> Result<Id, Error> {
        let (op, store) = (self.store.op(parent), &mut self.store);
        let rebuilt = match store.theory(op) {
            Theory::Free | Theory::Pair => {
                let mut args = store.words(parent).to_vec();
                args[index] = new;
                return self.apply(bytecode, op, &args);
            }
            Theory::List => {
                let before = store.slice(op, parent, 0..index);
                let after = store.slice(op, parent, index + 1..store.words(parent).len());
                store.apply(op, &[before, new, after])
            }
            Theory::Bag => {
                let rest = store.without(parent, &[[store.words(parent)[index], Id::count(1)]]);
                let rest = store.close_bag(op, rest);
                store.combine(op, rest, new)
            }
        };
        self.reduce_top(bytecode, op, rebuilt)
    }
}

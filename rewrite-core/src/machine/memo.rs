//! Remembers the results of calls, for just those functions where that pays.
//!
//! Equations are pure, so a call with the same canonical arguments has the same result. But making
//! arguments canonical costs more than most calls do. So each function has an account: a hit adds
//! the work that it saved, and every look-up subtracts its own cost. A function whose account is
//! overdrawn is no longer memoised. Each time the total work doubles, a *trial* memoises all
//! functions again, with a small overdraft allowed. A system that never repeats a call thus loses a
//! few percent at most.

use super::{Frame, Machine};
use crate::Op;
use crate::bytecode::{Bytecode, Label, REMEMBER, RETURN};
use crate::store::Id;
use std::hash::BuildHasher;

/// Costs are in units of work, of which a plain call is one.
const LOOKUP_COST: i64 = 8;
const STORE_COST: i64 = 8;
const COST_PER_NODE: i64 = 4;
const FIRST_TRIAL: u64 = 20_000;
/// A trial of memoisation may waste 1/`OWN_SHARE` of the work so far on one function, and
/// 1/`TOTAL_SHARE` on all.
const OWN_SHARE: u64 = 100;
const TOTAL_SHARE: u64 = 25;
/// A function's trial ends after this many calls in a row that each cost less than a look-up.
const SHORT_CALLS: u32 = 24;
/// A call that stands for more work than this counts as this much, so that sums do not overflow.
const MAX_CREDIT: u64 = 1 << 40;
const MAX_SLOTS: usize = 1 << 17;
/// Losing a result that took this much work counts like filling one more slot.
const COSTLY_CALL: usize = 64;
const KEY_ARGS: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Memo {
    /// A cache: a new result replaces the one in its slot.
    slots: Vec<Option<Slot>>,
    stored: usize,
    pending: Vec<Pending>,
    accounts: Vec<Account>,
    /// What all accounts together may still lose in this trial.
    shared_allowance: i64,
    own_allowance: i64,
    last_trial: u64,
    /// The work that hits have saved. A call's cost is the growth of `work + saved` during it, so
    /// it includes the cost of inner calls that were hits.
    saved: u64,
    /// The same in the units of `Machine::full_work`.
    pub credit: u64,
    pub hits: u64,
}

/// A call that missed and has yet to return, and the two clocks when it began.
#[derive(Clone, Copy)]
struct Pending {
    key: Key,
    time: u64,
    full_work: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    op: Op,
    args: [Id; KEY_ARGS],
}

#[derive(Clone, Copy)]
struct Slot {
    key: Key,
    result: Id,
    cost: u32,
    credit: u64,
}

#[derive(Clone, Copy, Default)]
struct Account {
    balance: i64,
    short_calls: u32,
}

impl Memo {
    /// The terms that it refers to, which are all canonical.
    pub fn terms(&self) -> impl Iterator<Item = Id> {
        let stored = self
            .slots
            .iter()
            .flatten()
            .flat_map(|slot| slot.key.args.into_iter().chain([slot.result]));
        stored.chain(self.pending.iter().flat_map(|call| call.key.args))
    }

    pub fn forget(&mut self) {
        (self.slots, self.stored) = (Vec::new(), 0);
    }

    /// The number of calls that wait for their result.
    pub fn depth(&self) -> usize {
        self.pending.len()
    }

    pub fn unwind(&mut self, depth: usize) {
        self.pending.truncate(depth);
    }

    fn index(&self, key: &Key) -> usize {
        foldhash::fast::FixedState::default().hash_one(key) as usize
            & self.slots.len().wrapping_sub(1)
    }

    fn store(&mut self, slot: Slot) {
        if self.stored >= self.slots.len() / 2 && self.slots.len() < MAX_SLOTS {
            let larger = vec![None; (4 * self.slots.len()).clamp(512, MAX_SLOTS)];
            self.stored = 0;
            std::mem::replace(&mut self.slots, larger)
                .into_iter()
                .flatten()
                .for_each(|old| self.store(old));
        }
        let index = self.index(&slot.key);
        // Two costly calls that share a slot would evict each other again and again, so the work
        // that an eviction loses counts towards a larger table.
        let lost = self.slots[index].replace(slot).map_or(0, |evicted| evicted.cost as usize);
        self.stored = self.stored.saturating_add(1 + lost / COSTLY_CALL);
    }
}

impl Machine {
    /// Starts a trial if it is time for one.
    pub(super) fn review_memo(&mut self, bytecode: &Bytecode) {
        let memo = &mut self.memo;
        if self.work < FIRST_TRIAL.max(2 * memo.last_trial) {
            return;
        }
        memo.last_trial = self.work;
        memo.own_allowance = (self.work / OWN_SHARE) as i64;
        memo.shared_allowance = (self.work / TOTAL_SHARE) as i64;
        memo.accounts.resize(self.entries.len(), Account::default());
        for &op in &bytecode.memoizable {
            let balance = memo.accounts[op.index()].balance.max(0);
            memo.accounts[op.index()] = Account { balance, short_calls: 0 };
            self.entries[op.index()] = bytecode.routine(op) - 1;
        }
    }

    /// Looks up the call whose frame starts at `base`, and says where to go on.
    pub(super) fn recall(&mut self, bytecode: &Bytecode, op: Op, base: usize) -> Label {
        let interned = self.store.nodes_interned();
        let inputs = &mut self.registers[base..][..self.store.signature().decl(op).arity()];
        inputs.iter_mut().for_each(|arg| *arg = self.store.intern(*arg));
        let mut key = Key { op, args: [Id::ZERO; KEY_ARGS] };
        key.args.iter_mut().zip(&*inputs).for_each(|(slot, &arg)| *slot = arg);
        if inputs.len() > KEY_ARGS {
            key.args[KEY_ARGS - 1] = self.store.tuple(&inputs[KEY_ARGS - 1..]);
        }
        let cost = LOOKUP_COST + COST_PER_NODE * (self.store.nodes_interned() - interned) as i64;
        let found = self.memo.slots.get(self.memo.index(&key)).copied().flatten();
        if let Some(slot) = found.filter(|slot| slot.key == key) {
            self.memo.saved = self.memo.saved.wrapping_add(slot.cost.into());
            self.memo.credit = self.memo.credit.wrapping_add(slot.credit);
            self.memo.hits += 1;
            self.settle_account(bytecode, op, i64::from(slot.cost) - cost);
            self.registers[base] = slot.result;
            return RETURN;
        }
        self.settle_account(bytecode, op, -cost - STORE_COST);
        let (time, full_work) = (self.work.wrapping_add(self.memo.saved), self.full_work());
        self.memo.pending.push(Pending { key, time, full_work });
        let site = self.frames.last().map_or(RETURN, |frame| frame.site);
        self.frames.push(Frame { return_to: REMEMBER, site, base });
        bytecode.routine(op)
    }

    /// Stores the result of the call that last missed, which is in register `base`.
    pub(super) fn remember_result(&mut self, bytecode: &Bytecode, base: usize) {
        let Pending { key, time, full_work } = self.memo.pending.pop().expect("a call missed");
        let cost = self.work.wrapping_add(self.memo.saved).wrapping_sub(time);
        let account = &mut self.memo.accounts[key.op.index()];
        account.short_calls = if cost > LOOKUP_COST as u64 { 0 } else { account.short_calls + 1 };
        if account.short_calls >= SHORT_CALLS && account.balance < 0 {
            self.entries[key.op.index()] = bytecode.routine(key.op);
        }
        if account.short_calls > 0 || self.entries[key.op.index()] == bytecode.routine(key.op) {
            return;
        }
        let interned = self.store.nodes_interned();
        let result = self.store.intern(self.registers[base]);
        self.registers[base] = result;
        self.settle_account(
            bytecode,
            key.op,
            -COST_PER_NODE * (self.store.nodes_interned() - interned) as i64,
        );
        let credit = self.full_work().wrapping_sub(full_work).min(MAX_CREDIT);
        self.memo.store(Slot { key, result, cost: cost.try_into().unwrap_or(u32::MAX), credit });
    }

    fn settle_account(&mut self, bytecode: &Bytecode, op: Op, gain: i64) {
        let Memo { accounts, shared_allowance, own_allowance, .. } = &mut self.memo;
        let balance = &mut accounts[op.index()].balance;
        let debt = (-*balance).max(0);
        // What a function saved long ago must not keep its memo on for ever.
        *balance = (*balance + gain).min(self.work as i64);
        *shared_allowance -= (-*balance).max(0) - debt;
        if *balance < -*own_allowance || (*balance < 0 && *shared_allowance < 0) {
            self.entries[op.index()] = bytecode.routine(op);
        }
    }
}

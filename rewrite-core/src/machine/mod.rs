//! Runs a [`Bytecode`] on the terms of a [`Store`], with its own stack instead of the thread's.

mod builtin;
mod choice;
mod effort;
mod enumeration;
mod explore;
mod fusing;
mod interpreter;
mod memo;
mod native;
mod nested;
mod operands;
mod pause;
mod reach;
mod step;
mod step_buffer;
mod subbag;

pub(crate) use effort::Effort;
pub(crate) use explore::{End, Exploration, Until};
pub(crate) use step_buffer::RuleStep;

use crate::bytecode::{Bytecode, Label};
use crate::store::{Id, Store, Theory};
use crate::{Error, Limit, Limits, Monitor, Op, RuleId, Sort, Span, System};
use hashbrown::HashSet;
use operands::Values;
use smallvec::SmallVec;
use std::sync::Arc;

/// How much work passes between two looks at the limits and the monitor.
const CHECK_INTERVAL: u64 = 4096;
/// Building this much counts as one rewrite, so that the limit also ends loops over growing terms.
const BYTES_PER_REWRITE: usize = 256;

#[derive(Clone)]
pub(crate) struct Machine {
    pub store: Store,
    pub limits: Limits,
    pub monitor: Monitor,
    /// Terms that the callers of the machine need to outlive a collection.
    pub held: Vec<Id>,
    buffer: step_buffer::StepBuffer,
    /// Memory that those callers use, which counts towards the limit.
    pub outside_bytes: usize,
    pub chooser: choice::Chooser,
    /// Present in a fair run: for each operator, the number of the first rule to try under it.
    pub turns: Option<Vec<usize>>,
    /// At least `Bytecode::frame` registers from the running routine's base on.
    registers: Vec<Id>,
    frames: Vec<Frame>,
    /// The registers and frames below these belong to work that waits for the current one.
    floor: nested::Floor,
    reaches: Vec<reach::Reach>,
    enumerations: enumeration::Enumerations,
    /// Where a call enters each function: at its routine, or at the look-up before it.
    entries: Vec<Label>,
    memo: memo::Memo,
    /// How many explorations are in progress, one inside the other.
    explorations: usize,
    /// For each of them, terms that it has expanded already.
    seen: Vec<HashSet<Id>>,
    /// For each rule, the value of `attempts` when it last applied.
    applied: Vec<u64>,
    attempts: u64,
    profiler: fusing::Profiler,
    /// The matches of rules so far, and how many of them the monitor has been told of.
    steps: u64,
    reported_steps: u64,
    /// How often a rule has gone straight on with the steps after it.
    pub fused_steps: u64,
    /// The units that `Limits::rewrites` is counted in.
    work: u64,
    work_before_task: u64,
    /// The value of `work` at which an attempt ends as if it had met that limit.
    give_up_at: u64,
    next_check: u64,
}

#[derive(Clone, Copy)]
struct Frame {
    return_to: Label,
    /// The call being evaluated, which a tail call replaces.
    site: Label,
    base: usize,
}

/// Why the machine stopped running.
pub(crate) enum Exit {
    Return(Id),
    /// A match, and where to resume for the next.
    Yield {
        rule: RuleId,
        value: Id,
        resume: Label,
    },
    Halt,
}

impl Machine {
    /// Rules are fused only if their `system` is given.
    pub fn new(store: Store, system: Option<Arc<System>>, bytecode: &Bytecode) -> Machine {
        Machine {
            store,
            limits: Limits::default(),
            monitor: Monitor::default(),
            held: Vec::new(),
            buffer: Default::default(),
            outside_bytes: 0,
            chooser: choice::Chooser::default(),
            registers: vec![Id::ZERO; bytecode.frame],
            frames: Vec::new(),
            floor: nested::Floor::default(),
            reaches: Vec::new(),
            enumerations: Default::default(),
            turns: None,
            entries: bytecode.functions.clone(),
            memo: memo::Memo::default(),
            explorations: 0,
            seen: Vec::new(),
            applied: vec![0; bytecode.rule_exits.len().max(1)],
            attempts: 0,
            profiler: fusing::Profiler::new(system, bytecode),
            steps: 0,
            reported_steps: 0,
            fused_steps: 0,
            work: 0,
            work_before_task: 0,
            give_up_at: u64::MAX,
            next_check: 0,
        }
    }

    pub fn set_limits(&mut self, limits: Limits) {
        (self.limits, self.next_check) = (limits, 0);
    }

    /// Makes the work from here on fail once it has certainly taken more than `allowed`. Returns
    /// what [`end_attempt`](Self::end_attempt) needs.
    #[inline]
    pub fn start_attempt(&mut self, allowed: Effort) -> u64 {
        // A cursor from earlier work would save a scan that `Effort` does not measure.
        self.chooser.cursors.clear();
        let give_up_at = self.give_up_at.min(self.work.saturating_add(allowed.as_work()));
        std::mem::replace(&mut self.give_up_at, give_up_at)
    }

    #[inline]
    pub fn end_attempt(&mut self, outer: u64) {
        self.give_up_at = outer;
    }

    /// How many calls were answered with a remembered result.
    pub fn recalled(&self) -> u64 {
        self.memo.hits
    }

    /// Starts a piece of work on `input`, with a new allowance of rewrites unless it is nested.
    #[inline]
    pub fn begin(&mut self, bytecode: &Bytecode, input: Id) -> Result<(), Error> {
        self.reserve(self.floor.registers + bytecode.frame);
        self.registers[self.floor.registers] = input;
        self.work += 1;
        if self.floor.depth == 0 {
            self.work_before_task = self.work;
        }
        self.attempts += 1;
        if !self.reaches.is_empty() {
            self.abandon_reaches(self.floor.registers);
        }
        self.safe_point(bytecode, self.floor.registers)
    }

    /// A register of the outermost routine of the current work.
    pub fn register(&self, index: usize) -> Id {
        self.registers[self.floor.registers + index]
    }

    /// Checks that a caller's application fits the signature.
    pub fn check_application(&self, op: Op, args: impl Iterator<Item = Id>) -> Result<(), Error> {
        let sorts: SmallVec<[Sort; 8]> = args.map(|arg| self.store.sort(arg)).collect();
        let kind = self.store.signature().application_kind(op, &sorts);
        kind.map(drop).map_err(|message| Error::malformed(message, None))
    }

    /// The normal form of an operator applied to normal forms.
    pub fn apply(&mut self, bytecode: &Bytecode, op: Op, args: &[Id]) -> Result<Id, Error> {
        let is_free = self.store.theory(op) == Theory::Free;
        if !is_free || !bytecode.is_function(op) {
            let term = self.store.apply(op, args);
            return self.reduce_top(bytecode, op, term);
        }
        let builtin = self.store.signature().decl(op).builtin;
        if let Some(result) = builtin.and_then(|which| builtin::apply(&mut self.store, which, args))
        {
            return self.check_size().map(|()| result);
        }
        self.reserve(self.floor.registers + bytecode.frame);
        self.registers[self.floor.registers..][..args.len()].copy_from_slice(args);
        self.begin(bytecode, self.register(0))?;
        self.evaluate(bytecode, bytecode.routine(op))
    }

    /// The normal form of a term that was just built with `op` from normal forms.
    pub fn reduce_top(&mut self, bytecode: &Bytecode, op: Op, term: Id) -> Result<Id, Error> {
        let routine =
            (bytecode.is_function(op) && self.store.op(term) == op).then(|| bytecode.routine(op));
        self.begin(bytecode, term)?;
        routine.map_or(Ok(self.register(0)), |routine| self.evaluate(bytecode, routine))
    }

    /// Runs a routine that returns a term.
    pub fn evaluate(&mut self, bytecode: &Bytecode, routine: Label) -> Result<Id, Error> {
        match self.run(bytecode, routine)? {
            Exit::Return(term) => Ok(term),
            _ => unreachable!("only rules and lone patterns yield"),
        }
    }

    /// Runs from `start` until the outermost routine returns, yields or has no more matches.
    #[inline]
    pub fn run(&mut self, bytecode: &Bytecode, start: Label) -> Result<Exit, Error> {
        let exit = self.run_from(bytecode, start);
        self.memo.unwind(self.floor.remembering);
        self.frames.truncate(self.floor.frames);
        self.check_size()?;
        exit
    }

    /// Frees everything that no caller holds.
    pub fn collect_all(&mut self) {
        self.registers.fill(Id::ZERO);
        self.chooser.cursors.clear();
        self.abandon_reaches(0);
        self.memo.forget();
        self.collect(self.registers.len(), true);
    }

    /// Forgets the cursors of temporary code that has been removed.
    pub fn forget_cursors(&mut self, bytecode: &Bytecode) {
        self.chooser.cursors.truncate(bytecode.cursors.len());
    }

    #[inline]
    pub fn check_size(&mut self) -> Result<(), Error> {
        self.store.take_overflow().map_or(Ok(()), |what| Err(Limit::Size(what).into()))
    }

    /// A point where every term that is still needed is in a register or held.
    #[inline(always)]
    fn safe_point(&mut self, bytecode: &Bytecode, base: usize) -> Result<(), Error> {
        if self.work >= self.next_check || self.store.wants_collection() {
            return self.check(bytecode, base);
        }
        Ok(())
    }

    #[cold]
    fn check(&mut self, bytecode: &Bytecode, base: usize) -> Result<(), Error> {
        let top = base + bytecode.frame;
        let span = self.call_site(bytecode);
        let reached = |limit| Error::LimitReached { limit, span };
        if let Some(what) = self.store.take_overflow() {
            return Err(reached(Limit::Size(what)));
        }
        let is_starting = self.work == self.work_before_task;
        if self.store.wants_collection() {
            self.collect(top, false);
        }
        if self.bytes(bytecode) > self.limits.memory {
            self.memo.forget();
            self.collect(top, true);
            // Going on so close to the limit would mean a full collection after every few steps.
            if self.bytes(bytecode) > self.limits.memory / 10 * 9 {
                return Err(reached(Limit::Memory(self.limits.memory)));
            }
        }
        if is_starting {
            // What was just collected was built by earlier work.
            self.work_before_task = self.work;
        }
        let allowed =
            self.work_before_task.saturating_add(self.limits.rewrites).min(self.give_up_at);
        if self.work > allowed {
            return Err(reached(Limit::Rewrites(self.limits.rewrites)));
        }
        self.review_memo(bytecode);
        self.monitor
            .add_steps(self.steps - std::mem::replace(&mut self.reported_steps, self.steps));
        if self.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        self.next_check = (self.work + CHECK_INTERVAL).min(allowed.saturating_add(1));
        Ok(())
    }

    /// Collects garbage. Registers above `top` are not roots, so they are removed rather than left
    /// dangling.
    fn collect(&mut self, top: usize, thorough: bool) {
        self.work += (self.store.new_bytes() / BYTES_PER_REWRITE) as u64;
        self.registers.truncate(top);
        let mut roots = vec![&mut self.registers[..], &mut self.held[..], self.buffer.roots()];
        roots.extend(self.chooser.cursors.iter_mut().map(|cursor| &mut cursor[..]));
        roots.extend(self.reaches.iter_mut().map(reach::Reach::roots));
        self.enumerations.add_roots(&mut roots);
        let canonical = self.seen.iter().flatten().copied().chain(self.memo.terms());
        self.store.collect(&mut roots, canonical, thorough);
    }

    fn values<'a>(&'a self, bytecode: &'a Bytecode, base: usize) -> Values<'a> {
        Values { registers: &self.registers[base..], bytecode }
    }

    /// Where the function that is being evaluated was called.
    fn call_site(&self, bytecode: &Bytecode) -> Option<Span> {
        bytecode.site(self.frames.last()?.site)
    }

    /// An estimate of the memory in use, the callers' included.
    pub fn bytes(&self, bytecode: &Bytecode) -> u64 {
        let pairs = self.buffer.len() + self.seen.iter().map(HashSet::len).sum::<usize>();
        let terms = self.registers.len() + self.held.len() + 2 * pairs;
        // A vector that doubles needs its old and its new room at once.
        let own =
            3 * (terms * size_of::<Id>() + size_of_val(&self.frames[..])) + self.floor.bytes();
        (own + self.enumerations.bytes(bytecode.frame) + self.store.bytes() + self.outside_bytes)
            as u64
    }

    #[inline(always)]
    fn reserve(&mut self, top: usize) {
        if self.registers.len() < top {
            self.registers.resize(top, Id::ZERO);
        }
    }
}

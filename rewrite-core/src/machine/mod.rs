//! Runs a [`Program`] on the terms of a [`Store`], with its own stack instead of the thread's.

mod builtin;
mod choice;
mod explore;
mod hot_rules;
mod interpreter;
mod memo;
mod native;
mod nested;
mod operands;
mod pause;
mod positions;
mod step;
mod subbag;

pub(crate) use explore::Until;
pub use native::Value;

use crate::program::{Label, Program};
use crate::store::{Id, Store, Theory};
use crate::{Error, Limit, Limits, Monitor, Op, RuleId, Sort, Span, System};
use hashbrown::HashSet;
use operands::Values;
use smallvec::SmallVec;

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
    /// Memory that those callers use, which counts towards the limit.
    pub outside_bytes: usize,
    pub chooser: choice::Chooser,
    /// Set to let rules take turns: for each operator, the number of the rule to start from.
    pub turns: Option<Vec<usize>>,
    /// At least `Program::frame` registers from the running routine's base on.
    registers: Vec<Id>,
    frames: Vec<Frame>,
    /// The registers and frames below these belong to work that waits for the current one.
    floor: nested::Floor,
    reaches: Vec<nested::Reach>,
    /// The subterms at which rules have been or will be tried, and where each is.
    subterms: Vec<Id>,
    links: Vec<Option<positions::Link>>,
    /// Where a call enters each function: at its routine, or at the look-up before it.
    entries: Vec<Label>,
    memo: memo::Memo,
    /// Terms that an exploration has expanded already.
    seen: HashSet<Id>,
    /// For each rule, the value of `attempts` when it last applied.
    applied: Vec<u64>,
    attempts: u64,
    hot_rules: hot_rules::HotRules,
    steps: u64,
    work: u64,
    work_before_task: u64,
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
    pub fn new(store: Store, system: &System, program: &Program) -> Machine {
        Machine {
            store,
            limits: Limits::default(),
            monitor: Monitor::default(),
            held: Vec::new(),
            outside_bytes: 0,
            chooser: choice::Chooser::default(),
            registers: vec![Id::ZERO; program.frame],
            frames: Vec::new(),
            floor: nested::Floor::default(),
            reaches: Vec::new(),
            subterms: Vec::new(),
            links: Vec::new(),
            turns: None,
            entries: program.functions.clone(),
            memo: memo::Memo::default(),
            seen: HashSet::new(),
            applied: vec![0; program.rule_exits.len().max(1)],
            attempts: 0,
            hot_rules: hot_rules::HotRules::new(system, program),
            steps: 0,
            work: 0,
            work_before_task: 0,
            next_check: 0,
        }
    }

    pub fn set_limits(&mut self, limits: Limits) {
        (self.limits, self.next_check) = (limits, 0);
    }

    /// Starts a piece of work on `input`, with a new allowance of rewrites unless it is nested.
    #[inline]
    pub fn begin(&mut self, program: &Program, input: Id) -> Result<(), Error> {
        self.reserve(self.floor.registers + program.frame);
        self.registers[self.floor.registers] = input;
        self.work += 1;
        if self.floor.depth == 0 {
            self.work_before_task = self.work;
        }
        self.attempts += 1;
        self.safe_point(program, self.floor.registers)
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
    pub fn apply(&mut self, program: &Program, op: Op, args: &[Id]) -> Result<Id, Error> {
        let is_free = self.store.theory(op) == Theory::Free;
        if !is_free || !program.is_function(op) {
            let term = self.store.apply(op, args);
            return self.reduce_top(program, op, term);
        }
        let builtin = self.store.signature().decl(op).builtin;
        if let Some(result) = builtin.and_then(|which| builtin::apply(&mut self.store, which, args))
        {
            return self.check_size().map(|()| result);
        }
        self.reserve(self.floor.registers + program.frame);
        self.registers[self.floor.registers..][..args.len()].copy_from_slice(args);
        self.begin(program, self.register(0))?;
        self.evaluate(program, program.routine(op))
    }

    /// The normal form of a term that was just built with `op` from normal forms.
    pub fn reduce_top(&mut self, program: &Program, op: Op, term: Id) -> Result<Id, Error> {
        let routine =
            (program.is_function(op) && self.store.op(term) == op).then(|| program.routine(op));
        self.begin(program, term)?;
        routine.map_or(Ok(self.register(0)), |routine| self.evaluate(program, routine))
    }

    /// Runs a routine that returns a term.
    pub fn evaluate(&mut self, program: &Program, routine: Label) -> Result<Id, Error> {
        match self.run(program, routine)? {
            Exit::Return(term) => Ok(term),
            _ => unreachable!("only rules and queries yield"),
        }
    }

    /// Runs from `start` until the outermost routine returns, yields or has no more matches.
    #[inline]
    pub fn run(&mut self, program: &Program, start: Label) -> Result<Exit, Error> {
        let exit = self.run_from(program, start);
        self.memo.unwind(self.floor.remembering);
        self.frames.truncate(self.floor.frames);
        self.check_size()?;
        exit
    }

    /// Frees everything that no caller holds.
    pub fn collect_all(&mut self) {
        self.registers.fill(Id::ZERO);
        self.chooser.cursors.clear();
        self.reaches.clear();
        self.memo.forget();
        self.collect(self.registers.len(), true);
    }

    /// Forgets the cursors of code that was cut from the program.
    pub fn forget_cursors(&mut self, program: &Program) {
        self.chooser.cursors.truncate(program.cursors.len());
    }

    #[inline]
    pub fn check_size(&mut self) -> Result<(), Error> {
        self.store.take_overflow().map_or(Ok(()), |what| Err(Limit::Size(what).into()))
    }

    /// A point where every term that is still needed is in a register or held.
    #[inline(always)]
    fn safe_point(&mut self, program: &Program, base: usize) -> Result<(), Error> {
        if self.work >= self.next_check || self.store.wants_collection() {
            return self.check(program, base);
        }
        Ok(())
    }

    #[cold]
    fn check(&mut self, program: &Program, base: usize) -> Result<(), Error> {
        let top = base + program.frame;
        let span = self.call_site(program);
        let reached = |limit| Error::LimitReached { limit, span };
        if let Some(what) = self.store.take_overflow() {
            return Err(reached(Limit::Size(what)));
        }
        if self.store.wants_collection() {
            self.collect(top, false);
        }
        if self.bytes() > self.limits.memory {
            self.memo.forget();
            self.collect(top, true);
            // Going on so close to the limit would mean a full collection after every few steps.
            if self.bytes() > self.limits.memory / 10 * 9 {
                return Err(reached(Limit::Memory(self.limits.memory)));
            }
        }
        let allowed = self.work_before_task.saturating_add(self.limits.rewrites);
        if self.work > allowed {
            return Err(reached(Limit::Rewrites(self.limits.rewrites)));
        }
        self.review_memo(program);
        self.monitor.add_steps(std::mem::take(&mut self.steps));
        if self.monitor.is_cancelled() {
            return Err(Error::Cancelled);
        }
        self.next_check = (self.work + CHECK_INTERVAL).min(allowed.saturating_add(1));
        Ok(())
    }

    /// Registers above `top` are dropped, so none is ever left with a collected term.
    fn collect(&mut self, top: usize, thorough: bool) {
        self.work += (self.store.new_bytes() / BYTES_PER_REWRITE) as u64;
        self.registers.truncate(top);
        let mut roots = vec![&mut self.registers[..], &mut self.held[..], &mut self.subterms[..]];
        roots.extend(self.chooser.cursors.iter_mut().map(|cursor| &mut cursor[..]));
        let reached = self.reaches.iter().flat_map(|reach| &reach.found);
        self.store.collect(
            &mut roots,
            self.seen.iter().chain(reached).copied().chain(self.memo.terms()),
            thorough,
        );
    }

    fn values<'a>(&'a self, program: &'a Program, base: usize) -> Values<'a> {
        Values { registers: &self.registers[base..], program }
    }

    /// Where the function that is being evaluated was called.
    fn call_site(&self, program: &Program) -> Option<Span> {
        program.site(self.frames.last()?.site)
    }

    fn bytes(&self) -> u64 {
        let terms =
            self.registers.len() + self.held.len() + 4 * self.subterms.len() + 2 * self.seen.len();
        // A vector that doubles needs its old and its new room at once.
        let own =
            3 * (terms * size_of::<Id>() + size_of_val(&self.frames[..])) + self.floor.bytes();
        (own + self.store.bytes() + self.outside_bytes) as u64
    }

    #[inline(always)]
    fn reserve(&mut self, top: usize) {
        if self.registers.len() < top {
            self.registers.resize(top, Id::ZERO);
        }
    }
}

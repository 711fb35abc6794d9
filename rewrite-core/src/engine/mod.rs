//! The public face of the machine: terms go in and out as handles that collection respects.

mod matches;
mod path_ends;
mod repeatable;
mod rewriting;
mod stack;
mod state;
mod walk;

pub use matches::{Matches, Pattern, Substitution};
pub(crate) use path_ends::PathEnds;
pub use rewriting::{NormalForms, Run, Step};
pub use stack::Stack;
pub use state::State;

use crate::bytecode::{Bytecode, Mark};
use crate::machine::Machine;
use crate::store::{Id, Store};
use crate::{Error, Expr, Limits, Monitor, Op, Signature, System, Term, TermRef, compile};
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::sync::Arc;

/// A compiled [`System`] and a store of terms, which it rewrites.
///
/// Engines share nothing, so each can run on a thread of its own.
pub struct Engine {
    pub(crate) bytecode: Bytecode,
    pub(crate) machine: Machine,
    system: Arc<System>,
    is_plain: bool,
    spare: Option<Box<repeatable::Spare>>,
}

/// How often an engine has taken a shortcut, from [`Engine::shortcuts`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortcuts {
    /// Applications of a rule that went straight on with the steps after it.
    pub fused_steps: u64,
    /// Calls of a function that were answered with a remembered result.
    pub remembered_calls: u64,
}

/// How much code an engine had before temporary code was added to it.
struct CodeMark {
    bytecode: Mark,
    pinned: usize,
}

impl Engine {
    /// Checks the equations and rules against the signature, and compiles them.
    pub fn new(system: &System) -> Result<Engine, Error> {
        Engine::load(Arc::new(system.clone()), false)
    }

    /// An engine that takes no shortcut: it fuses no rules, remembers no calls, and ignores the
    /// rules' promises. It gives the same results more slowly, so it serves to check them.
    pub fn plain(system: &System) -> Result<Engine, Error> {
        Engine::load(Arc::new(system.without_promises()), true)
    }

    fn load(system: Arc<System>, is_plain: bool) -> Result<Engine, Error> {
        let (equations, rules) = (system.equations().len(), system.rules().len());
        let _span = tracing::info_span!("load", equations, rules).entered();
        let mut store = Store::new(system.signature.clone());
        let mut bytecode = compile::system(&system, &mut store)?;
        bytecode.memoizable.retain(|_| !is_plain);
        let machine = Machine::new(store, (!is_plain).then(|| system.clone()), &bytecode);
        Ok(Engine { bytecode, machine, system, is_plain, spare: None })
    }

    /// The shortcuts taken so far. Those of the other threads of a search are not included.
    pub fn shortcuts(&self) -> Shortcuts {
        Shortcuts {
            fused_steps: self.machine.fused_steps,
            remembered_calls: self.machine.recalled(),
        }
    }

    /// The sorts and operators.
    pub fn signature(&self) -> &Signature {
        self.machine.store.signature()
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.machine.limits
    }

    /// Changes the limits.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.set_limits(limits);
    }

    /// Counts memory that the caller uses, such as for the states of its own search, towards the
    /// limit. This replaces the amount given before.
    pub fn set_outside_memory(&mut self, bytes: usize) {
        self.machine.outside_bytes = bytes;
    }

    /// A handle for following and cancelling this engine's work.
    pub fn monitor(&self) -> Monitor {
        self.machine.monitor.clone()
    }

    /// Reports to, and obeys, a monitor that exists already.
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.machine.monitor = monitor;
    }

    /// The normal form of an expression without variables.
    pub fn term(&mut self, expr: &Expr) -> Result<Term, Error> {
        let code_mark = self.code_mark();
        let routine = compile::ground(expr, &mut self.bytecode, &mut self.machine.store);
        let term = routine.and_then(|routine| {
            self.machine.begin(&self.bytecode, Id::ZERO)?;
            self.machine.evaluate(&self.bytecode, routine)
        });
        let term = term.and_then(|id| self.keep(id));
        self.restore(&code_mark);
        term
    }

    /// An expression without variables as it stands: modulo the axioms, but with no equation applied.
    ///
    /// It is for looking at and for matching against. All other work takes the arguments of a term
    /// to be in normal form, and leaves them as they are.
    pub fn unreduced_term(&mut self, expr: &Expr) -> Result<Term, Error> {
        let code_mark = self.code_mark();
        let checked = compile::ground(expr, &mut self.bytecode, &mut self.machine.store);
        self.restore(&code_mark);
        let term = checked.map(|_| self.machine.store.build(expr))?;
        self.keep(term)
    }

    /// The normal form of an operator applied to terms.
    pub fn apply<'t>(
        &mut self,
        op: Op,
        args: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Term, Error> {
        let args =
            args.into_iter().map(|arg| self.id(arg)).collect::<Result<SmallVec<[Id; 8]>, _>>()?;
        self.machine.check_application(op, args.iter().copied())?;
        let term = self.machine.apply(&self.bytecode, op, &args)?;
        self.keep(term)
    }

    /// The normal form of an associative and commutative operator applied to terms, each taken the
    /// given number of times.
    pub fn multiset<'t>(
        &mut self,
        op: Op,
        elements: impl IntoIterator<Item = (&'t Term, u64)>,
    ) -> Result<Term, Error> {
        let mut stack = self.stack();
        for (element, copies) in elements {
            stack.term(element)?;
            stack.gather(copies)?;
        }
        stack.into_multiset(op)
    }

    /// An integer.
    pub fn int(&mut self, value: impl Into<BigInt>) -> Term {
        let id = self.machine.store.int(value.into());
        Term(self.machine.store.root(id))
    }

    /// A string.
    pub fn string(&mut self, text: &str) -> Term {
        let id = self.machine.store.string(text);
        Term(self.machine.store.root(id))
    }

    /// Looks at a term, to take it apart or to print it.
    pub fn view(&self, term: &Term) -> Result<TermRef<'_>, Error> {
        Ok(TermRef::new(&self.machine.store, self.id(term)?))
    }

    /// Frees every term that no [`Term`] refers to, and returns how many compound terms are left.
    /// The engine also does this by itself, as garbage builds up.
    pub fn collect_garbage(&mut self) -> usize {
        self.machine.collect_all();
        self.machine.store.shared_terms()
    }

    /// A copy for another thread, with the same limits and monitor. It owns none of these terms.
    pub(crate) fn fork(&self) -> Engine {
        let (bytecode, machine) = (self.bytecode.clone(), self.machine.clone());
        Engine {
            bytecode,
            machine,
            system: self.system.clone(),
            is_plain: self.is_plain,
            spare: None,
        }
    }

    pub(crate) fn id(&self, term: &Term) -> Result<Id, Error> {
        if self.machine.store.owns(&term.0) { Ok(term.0.id) } else { Err(Error::ForeignTerm) }
    }

    pub(crate) fn keep(&mut self, id: Id) -> Result<Term, Error> {
        let id = self.machine.store.intern(id);
        self.machine.check_size()?;
        Ok(Term(self.machine.store.root(id)))
    }

    fn code_mark(&self) -> CodeMark {
        CodeMark { bytecode: self.bytecode.mark(), pinned: self.machine.store.pinned() }
    }

    fn restore(&mut self, code_mark: &CodeMark) {
        self.bytecode.cut_back(&code_mark.bytecode);
        self.machine.store.unpin_from(code_mark.pinned);
        self.machine.forget_cursors(&self.bytecode);
    }
}

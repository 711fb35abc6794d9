//! The public face of the machine: terms go in and out as handles that collection respects.

mod limits;
mod matches;
mod rewriting;
mod stack;
mod term;

pub use limits::{Limits, Monitor};
pub use matches::{Matches, Substitution};
pub use rewriting::{NormalForms, Run, Step};
pub use stack::Stack;
pub use term::{Args, Term, TermRef};

use crate::machine::Machine;
use crate::program::{Mark, Program};
use crate::store::{Id, Store};
use crate::{Error, Expr, Op, Signature, System, compile};
use num_bigint::BigInt;
use smallvec::SmallVec;

/// A compiled [`System`] and a store of terms, which it rewrites.
///
/// Engines share nothing, so each can run on a thread of its own.
pub struct Engine {
    pub(crate) program: Program,
    pub(crate) machine: Machine,
}

/// The state of an engine before temporary code was added to it.
struct Checkpoint {
    program: Mark,
    pinned: usize,
}

impl Engine {
    /// Checks the equations and rules against the signature, and compiles them.
    pub fn new(system: &System) -> Result<Engine, Error> {
        let (equations, rules) = (system.equations().len(), system.rules().len());
        let _span = tracing::info_span!("load", equations, rules).entered();
        let mut store = Store::new(system.signature.clone());
        let program = compile::system(system, &mut store)?;
        Ok(Engine { machine: Machine::new(store, system, &program), program })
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
        let checkpoint = self.checkpoint();
        let routine = compile::ground(expr, &mut self.program, &mut self.machine.store);
        let term = routine.and_then(|routine| {
            self.machine.begin(&self.program, Id::ZERO)?;
            self.machine.evaluate(&self.program, routine)
        });
        let term = term.and_then(|id| self.keep(id));
        self.restore(&checkpoint);
        term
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
        let term = self.machine.apply(&self.program, op, &args)?;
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
        Engine { program: self.program.clone(), machine: self.machine.clone() }
    }

    pub(crate) fn id(&self, term: &Term) -> Result<Id, Error> {
        if self.machine.store.owns(&term.0) { Ok(term.0.id) } else { Err(Error::ForeignTerm) }
    }

    pub(crate) fn keep(&mut self, id: Id) -> Result<Term, Error> {
        let id = self.machine.store.intern(id);
        self.machine.check_size()?;
        Ok(Term(self.machine.store.root(id)))
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { program: self.program.mark(), pinned: self.machine.store.pinned() }
    }

    fn restore(&mut self, checkpoint: &Checkpoint) {
        self.program.cut_back(&checkpoint.program);
        self.machine.store.unpin_from(checkpoint.pinned);
        self.machine.forget_cursors(&self.program);
    }
}

//! Operators that a caller's closure computes.

use super::Machine;
use crate::bytecode::Bytecode;
use crate::store::{Id, Part};
use crate::{Error, Op, TermRef, Value};

impl Machine {
    /// Calls the closure of `op` on the arguments in the registers from `base` on.
    pub(super) fn call_native(
        &mut self,
        bytecode: &Bytecode,
        op: Op,
        base: usize,
    ) -> Result<Option<Id>, Error> {
        let signature = self.store.signature().clone();
        let (decl, span) = (signature.decl(op), self.call_site(bytecode));
        let inputs = base..base + decl.arity();
        for arg in &mut self.registers[inputs.clone()] {
            *arg = self.store.intern(*arg);
        }
        let args: Vec<_> = self.registers[inputs.clone()]
            .iter()
            .map(|&arg| TermRef::new(&self.store, arg))
            .collect();
        let compute = &decl.native.as_ref().expect("the operator has a closure").0;
        let Some(value) = compute(&args).map_err(|message| Error::Native { message, span })? else {
            return Ok(None);
        };
        let floor = self.held.len();
        let built =
            self.nested(bytecode, inputs.end, |machine| machine.hold_value(bytecode, value));
        let result = built.map(|()| self.held[floor]);
        self.held.truncate(floor);
        if !self.store.has_sort(result.clone()?, signature.kind_of(decl.ranks[0].range)) {
            let message = format!("the closure of `{}` gave a value of another kind", decl.name());
            return Err(Error::Native { message, span });
        }
        result.map(Some)
    }

    fn hold_value(&mut self, bytecode: &Bytecode, value: Value) -> Result<(), Error> {
        for part in value.0 {
            let term = match part {
                Part::Int(value) => self.store.int(value),
                Part::String(text) => self.store.string(text),
                Part::Term(term) if self.store.owns(&term.0) => term.0.id,
                Part::Term(_) => return Err(Error::ForeignTerm),
                Part::App(op, count) => {
                    let args = self.held.split_off(self.held.len() - count);
                    self.check_application(op, args.iter().copied())?;
                    self.apply(bytecode, op, &args)?
                }
            };
            self.held.push(term);
        }
        Ok(())
    }
}

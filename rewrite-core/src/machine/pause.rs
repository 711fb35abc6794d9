//! Runs the interpreter's loop, and does what it pauses for.

use super::interpreter::{Pause, Place};
use super::{Exit, Machine};
use crate::bytecode::{Bytecode, Label, Operation, RETURN};
use crate::signature::Builtin;
use crate::store::{Id, Theory};
use crate::{Error, Op, TermRef};

impl Machine {
    #[inline]
    pub(super) fn run_from(&mut self, bytecode: &Bytecode, start: Label) -> Result<Exit, Error> {
        let mut place = Place { next: start, base: self.floor.registers };
        loop {
            match self.interpret(bytecode, &mut place) {
                Pause::Return(result) => return Ok(Exit::Return(result)),
                Pause::Check => {}
                Pause::Instruction => {
                    let instruction = &bytecode.instructions[place.next as usize];
                    match instruction.operation {
                        Operation::Halt => return Ok(Exit::Halt),
                        Operation::Yield { rule, src } => {
                            let value = self.values(bytecode, place.base).get(src);
                            return Ok(Exit::Yield { rule, value, resume: instruction.target });
                        }
                        _ => place.next = self.carry_out(bytecode, place)?,
                    }
                }
            }
            self.reserve(place.base + bytecode.frame);
            self.safe_point(bytecode, place.base)?;
        }
    }

    /// Carries out an instruction that needs the whole machine, and returns the next one.
    fn carry_out(
        &mut self,
        bytecode: &Bytecode,
        Place { next: here, base }: Place,
    ) -> Result<Label, Error> {
        let instruction = &bytecode.instructions[here as usize];
        let succeeds = match instruction.operation {
            Operation::Recall { op } => return Ok(self.recall(bytecode, op, base)),
            Operation::Remember => {
                self.remember_result(bytecode, base);
                true
            }
            Operation::Stuck { op } => {
                self.registers[base] = self.stuck(bytecode, base, op)?;
                return Ok(RETURN);
            }
            Operation::Reach { src, dst } => {
                self.reach(bytecode, self.values(bytecode, base).get(src), base + dst as usize)?
            }
            Operation::Native { op, dst } => {
                let result = self.call_native(bytecode, op, base)?;
                result.inspect(|&result| self.registers[base + dst as usize] = result).is_some()
            }
            _ => unreachable!("the loop carries out the other operations"),
        };
        Ok(if succeeds { here + 1 } else { instruction.target })
    }

    /// The application that no equation reduced, unless that is an error for its operator.
    fn stuck(&mut self, bytecode: &Bytecode, base: usize, op: Op) -> Result<Id, Error> {
        let (decl, inputs) = (self.store.signature().decl(op), &self.registers[base..]);
        let divides_by_zero = matches!(decl.builtin, Some(Builtin::Quotient | Builtin::Remainder))
            && inputs[1] == Id::ZERO;
        let is_error = decl.total && (decl.builtin.is_none() || divides_by_zero);
        let term = match self.store.theory(op) {
            Theory::Free => self.store.make(op, &inputs[..decl.arity()]),
            _ => inputs[0],
        };
        if !is_error {
            return Ok(term);
        }
        let term = self.store.intern(term);
        let (term, span) = (TermRef::new(&self.store, term).excerpt(), self.call_site(bytecode));
        Err(match divides_by_zero {
            true => Error::DivisionByZero { term, span },
            false => Error::NoEquation { term, span },
        })
    }
}

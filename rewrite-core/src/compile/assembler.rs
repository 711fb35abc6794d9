//! Appends instructions to the bytecode, with labels that are placed later.

use crate::bytecode::{
    Bytecode, HALT, Instruction, Label, Operand, Operands, Operation, Reg, SHORT,
};
use crate::store::Id;

/// A place in the code, whose address may not be known yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Target(u32);

pub(super) struct Assembler<'a> {
    pub bytecode: &'a mut Bytecode,
    /// The first register that the current path has not used.
    pub next_reg: Reg,
    /// Where the current path goes when a test fails.
    pub fail: Target,
    addresses: Vec<Label>,
    first_instruction: usize,
    first_case: usize,
}

impl Target {
    pub const HALT: Target = Target(0);

    /// Stands in for the address until the assembler finishes.
    pub fn placeholder(self) -> Label {
        self.0
    }
}

impl<'a> Assembler<'a> {
    pub fn new(bytecode: &'a mut Bytecode) -> Self {
        let (first_instruction, first_case) = (bytecode.instructions.len(), bytecode.cases.len());
        let addresses = vec![HALT];
        Assembler {
            bytecode,
            next_reg: 0,
            fail: Target::HALT,
            addresses,
            first_instruction,
            first_case,
        }
    }

    pub fn here(&self) -> Label {
        self.bytecode.instructions.len() as Label
    }

    pub fn target(&mut self) -> Target {
        self.addresses.push(HALT);
        Target(self.addresses.len() as u32 - 1)
    }

    /// Makes the next instruction the one that `target` leads to.
    pub fn place(&mut self, target: Target) {
        self.addresses[target.0 as usize] = self.here();
    }

    pub fn address(&self, target: Target) -> Label {
        self.addresses[target.0 as usize]
    }

    /// The first of `count` unused registers. The frame has room for a short call beyond them.
    pub fn registers(&mut self, count: usize) -> Reg {
        let first = self.next_reg;
        self.next_reg += count as Reg;
        self.bytecode.frame = self.bytecode.frame.max(self.next_reg as usize + SHORT);
        first
    }

    pub fn emit(&mut self, operation: Operation) {
        self.emit_to(operation, self.fail);
    }

    pub fn emit_to(&mut self, operation: Operation, target: Target) {
        self.bytecode.instructions.push(Instruction { operation, target: target.placeholder() });
    }

    /// Emits an operation with one result.
    pub fn compute(&mut self, operation: impl FnOnce(Reg) -> Operation) -> Reg {
        let dst = self.registers(1);
        self.emit(operation(dst));
        dst
    }

    /// Emits a choice, to which later failures come back.
    pub fn choose(&mut self, operation: Operation) {
        let retry = self.target();
        self.place(retry);
        self.emit(operation);
        self.fail = retry;
    }

    pub fn constant(&mut self, value: Id) -> Operand {
        self.bytecode.constants.push(value);
        Operand::constant(self.bytecode.constants.len() - 1)
    }

    pub fn operands(&mut self, operands: impl IntoIterator<Item = Operand>) -> Operands {
        let start = self.bytecode.operands.len() as u32;
        self.bytecode.operands.extend(operands);
        Operands { start, len: self.bytecode.operands.len() as u32 - start }
    }

    pub fn register_of(&mut self, operand: Operand) -> Reg {
        operand
            .decode()
            .unwrap_or_else(|_| self.compute(|dst| Operation::Move { src: operand, dst }))
    }

    /// Replaces every placeholder by its address.
    pub fn finish(self) {
        let resolve = |label: &mut Label| *label = self.addresses[*label as usize];
        self.bytecode.cases[self.first_case..].iter_mut().for_each(resolve);
        for instruction in &mut self.bytecode.instructions[self.first_instruction..] {
            resolve(&mut instruction.target);
            if let Operation::Switch { likely: (_, case), .. } = &mut instruction.operation {
                resolve(case);
            }
        }
    }
}

//! The code that equations and rules are compiled to, and that the machine runs.
//!
//! There is one routine for the equations of each operator, and one for all the rules. A routine
//! never reuses a register along one path, so backtracking is a jump: there is nothing to undo.

mod instruction;

pub(crate) use instruction::{
    CursorSpec, Instruction, Label, Operand, Operands, Operation, Owner, PickSpec, Reg, SHORT,
    SubbagSpec, TableRange,
};

use crate::store::{Id, Path, PathStep};
use crate::{Op, RuleId, Span};
use hashbrown::HashMap;
use std::sync::Arc;

/// The address of the instruction that ends the search for matches.
pub(crate) const HALT: Label = 0;
/// Where a call returns to if its result is to be remembered.
pub(crate) const REMEMBER: Label = 1;
/// The address of an instruction that returns register 0.
pub(crate) const RETURN: Label = 2;
/// The register with the term that a routine matches, unless it is given arguments instead.
pub(crate) const SUBJECT: Reg = 0;

#[derive(Clone, Default)]
pub(crate) struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub operands: Vec<Operand>,
    pub constants: Vec<Id>,
    pub cases: Vec<Label>,
    pub picks: Vec<PickSpec>,
    pub subbags: Vec<SubbagSpec>,
    pub cursors: Vec<CursorSpec>,
    /// Where in the source the call at an address was written.
    pub sites: Vec<(Label, Span)>,
    /// The routine of each operator that is more than a constructor, and else [`HALT`].
    pub functions: Vec<Label>,
    /// The functions that have a `Recall` before their routine.
    pub memoizable: Vec<Op>,
    /// The routine of the topmost rules, and that of the others.
    pub rules: Label,
    pub inner_rules: Label,
    /// For each kind, whether its terms can have a subterm that an inner rule applies to.
    pub kinds_with_redexes: Vec<bool>,
    /// Where to go on after each rule to skip its further matches.
    pub rule_exits: Vec<Label>,
    /// For each rule with [`Rule::any_match_of`](crate::Rule::any_match_of): the code that matches
    /// it again from the start, with those parts fixed at their values in the first match. [`HALT`]
    /// for other rules.
    pub rule_retries: Vec<Label>,
    pub any_match: Vec<bool>,
    pub fused: Vec<Fused>,
    /// The most registers that any routine needs.
    pub frame: usize,
    paths: HashMap<Arc<[PathStep]>, u32>,
}

/// A routine of the topmost rules in which some go on for several steps.
#[derive(Clone)]
pub(crate) struct Fused {
    /// The operators that its steps stop at.
    pub until: Option<Tops>,
    pub start: Label,
    pub rules: Vec<RuleId>,
}

/// The size of the bytecode at one moment, to which it can be cut back after running temporary
/// code.
pub(crate) struct Mark {
    lengths: [usize; 8],
    frame: usize,
}

impl Bytecode {
    /// Just the instructions that have fixed addresses.
    pub fn new() -> Bytecode {
        let fixed =
            [Operation::Halt, Operation::Remember, Operation::Return { src: SUBJECT.into() }];
        let instructions = fixed.map(|operation| Instruction { operation, target: HALT }).into();
        Bytecode { instructions, frame: SHORT, ..Bytecode::default() }
    }

    /// The routine of a function.
    #[inline(always)]
    pub fn routine(&self, op: Op) -> Label {
        self.functions[op.index()]
    }

    /// Whether a search leaves out some matches of the rule.
    pub fn has_promise(&self, rule: RuleId) -> bool {
        self.any_match[rule.index()] || self.rule_retries[rule.index()] != HALT
    }

    pub fn is_function(&self, op: Op) -> bool {
        self.routine(op) != HALT
    }

    #[inline(always)]
    pub fn list(&self, operands: Operands) -> &[Operand] {
        &self.operands[operands.start as usize..][..operands.len as usize]
    }

    pub fn site(&self, address: Label) -> Option<Span> {
        let found = self.sites.binary_search_by_key(&address, |&(at, _)| at);
        found.ok().map(|index| self.sites[index].1)
    }

    /// Equal paths get one number, so that all patterns share an index.
    pub fn path(&mut self, steps: &[PathStep]) -> Path {
        let next = self.paths.len() as u32;
        let steps: Arc<[PathStep]> = steps.into();
        Path { number: *self.paths.entry(steps.clone()).or_insert(next), steps }
    }

    pub fn mark(&self) -> Mark {
        let lengths = [
            self.instructions.len(),
            self.operands.len(),
            self.constants.len(),
            self.cases.len(),
            self.picks.len(),
            self.subbags.len(),
            self.cursors.len(),
            self.sites.len(),
        ];
        Mark { lengths, frame: self.frame }
    }

    pub fn cut_back(&mut self, mark: &Mark) {
        let [instructions, operands, constants, cases, picks, subbags, cursors, sites] =
            mark.lengths;
        self.instructions.truncate(instructions);
        self.fused.retain(|fused| (fused.start as usize) < instructions);
        self.operands.truncate(operands);
        self.constants.truncate(constants);
        self.cases.truncate(cases);
        self.picks.truncate(picks);
        self.subbags.truncate(subbags);
        self.cursors.truncate(cursors);
        self.sites.truncate(sites);
        self.frame = mark.frame;
    }
}

/// One or two operators, to stop at a term that has either on top.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tops(pub [Op; 2]);

impl Tops {
    #[inline]
    pub fn contains(self, op: Op) -> bool {
        self.0[0] == op || self.0[1] == op
    }
}

//! The code that equations and rules are compiled to, and that the machine runs.
//!
//! There is one routine for the equations of each operator, and one for all the rules. A routine
//! never reuses a register along one path, so backtracking is a jump: there is nothing to undo.

mod instruction;

pub(crate) use instruction::{
    Action, CursorSpec, Instruction, Label, Operand, Operands, Owner, PickSpec, Reg, Run, SHORT,
    SubbagSpec,
};

use crate::store::{Id, Path, Step};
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
pub(crate) struct Program {
    pub code: Vec<Instruction>,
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
    /// Where to go on after a rule's match to get, from the first on, the matches that agree with
    /// it as [`Rule::any_match_of`](crate::Rule::any_match_of) says. [`HALT`] without that promise.
    pub rule_retries: Vec<Label>,
    pub any_match: Vec<bool>,
    pub fused: Vec<Fused>,
    /// The most registers that any routine needs.
    pub frame: usize,
    paths: HashMap<Arc<[Step]>, u32>,
}

/// A routine of the topmost rules in which some go on for several steps.
#[derive(Clone)]
pub(crate) struct Fused {
    /// The operator that its steps stop at.
    pub until: Option<Op>,
    pub start: Label,
    pub rules: Vec<RuleId>,
}

/// The size of a program, to which it can be cut back after running something temporary.
pub(crate) struct Mark {
    lengths: [usize; 8],
    frame: usize,
}

impl Program {
    /// A program with just the instructions that have fixed addresses.
    pub fn new() -> Program {
        let fixed = [Action::Halt, Action::Remember, Action::Return { src: SUBJECT.into() }];
        let code = fixed.map(|action| Instruction { action, target: HALT }).into();
        Program { code, frame: SHORT, ..Program::default() }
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
    pub fn path(&mut self, steps: &[Step]) -> Path {
        let next = self.paths.len() as u32;
        let steps: Arc<[Step]> = steps.into();
        Path { number: *self.paths.entry(steps.clone()).or_insert(next), steps }
    }

    pub fn mark(&self) -> Mark {
        let lengths = [
            self.code.len(),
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
        let [code, operands, constants, cases, picks, subbags, cursors, sites] = mark.lengths;
        self.code.truncate(code);
        self.fused.retain(|fused| (fused.start as usize) < code);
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

use crate::signature::Builtin;
use crate::store::{Head, Path};
use crate::{Op, RuleId, Sort};

/// A register, counted from the start of the running routine's frame.
pub(crate) type Reg = u32;
/// The address of an instruction.
pub(crate) type Label = u32;

/// The most arguments in the short form of a call.
pub(crate) const SHORT: usize = 4;

/// A register or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand(u32);

/// A list of operands: a range of `Bytecode::operands`.
pub(crate) type Operands = TableRange;

/// A range of one of the bytecode's tables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TableRange {
    pub start: u32,
    pub len: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub operation: Operation,
    /// Where to go when a test fails or a choice runs out, and where a jump leads.
    pub target: Label,
}

/// What an instruction does. One that *gives* results writes them to the registers from `dst` on.
/// One that *expects* something jumps to the instruction's target if that does not hold.
///
/// A *choice* is a point to backtrack to. It keeps its state in registers after `dst`, and gives
/// its next alternative each time that a later instruction fails and jumps back to it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    /// There are no more matches.
    Halt,
    Jump,
    JumpIfSame {
        a: Operand,
        b: Operand,
    },
    /// Jumps over sort checks that every well-sorted term passes, unless the store has built an
    /// ill-sorted term.
    JumpIfWellSorted,
    /// Notes that the rule has applied to the current term.
    Applied {
        rule: RuleId,
    },
    /// Jumps if the rule has applied to the current term.
    JumpIfApplied {
        rule: RuleId,
    },
    /// Jumps if a fair run is skipping this rule to give later ones a turn.
    JumpIfSkipped {
        rule: RuleId,
    },
    /// Notes that a rule goes straight on with the steps after it.
    CountFusedStep,
    Move {
        src: Operand,
        dst: Reg,
    },

    /// Jumps to the case for the operator of `src`, counted from `first`, and gives its arguments.
    Switch {
        src: Reg,
        dst: Reg,
        first: Op,
        cases: TableRange,
        /// The case expected most often, which is tested before the table is read. The processor
        /// predicts a branch better than an indirect jump.
        likely: (Op, Label),
    },
    /// Expects a free operator, and gives its arguments.
    Unpack {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    HasOp {
        op: Op,
        src: Operand,
    },
    HasSort {
        sort: Sort,
        src: Operand,
    },
    Equal {
        a: Operand,
        b: Operand,
    },
    IsEmpty {
        op: Op,
        src: Reg,
    },
    Invert {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    /// Choice of the two arguments of a pair operator. Gives them, and uses two more registers.
    Pair {
        op: Op,
        src: Reg,
        dst: Reg,
        owner: Owner,
    },

    /// Gives the other elements, then the first.
    First {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    /// Gives the other elements, then the last.
    Last {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    /// Gives a flat list, the end of the elements in it, and their start.
    OpenList {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    /// Gives the position after `at`, then the element at `at`.
    Element {
        list: Reg,
        at: Reg,
        dst: Reg,
    },
    /// Expects the elements of `value` at `at`, and gives the position after them.
    Elements {
        op: Op,
        list: Reg,
        at: Reg,
        value: Operand,
        dst: Reg,
    },
    /// Choice of a position from `at` on that leaves `reserve` elements. Uses two more registers.
    Cut {
        list: Reg,
        at: Reg,
        reserve: u32,
        dst: Reg,
        owner: Owner,
    },
    Slice {
        op: Op,
        list: Reg,
        from: Reg,
        to: Reg,
        dst: Reg,
    },

    OpenBag {
        op: Op,
        src: Reg,
        dst: Reg,
    },
    /// Expects `value` in the multiset besides those `taken`, and gives its canonical id.
    Contains {
        bag: Reg,
        value: Operand,
        taken: Operands,
        dst: Reg,
    },
    /// Expects all elements of `value` in the multiset, and gives the rest, opened.
    Subtract {
        op: Op,
        bag: Reg,
        value: Operand,
        dst: Reg,
    },
    /// Gives the multiset without those `taken`, still opened.
    Without {
        bag: Reg,
        taken: Operands,
        dst: Reg,
    },
    /// Gives the multiset without those `taken`, as a term.
    Rest {
        op: Op,
        bag: Reg,
        taken: Operands,
        dst: Reg,
    },
    StartPick {
        spec: u32,
    },
    Pick {
        spec: u32,
    },
    Subbag {
        spec: u32,
    },
    ResumeCursor {
        spec: u32,
    },
    SaveCursor {
        spec: u32,
    },

    /// Choice of a term that rules reach from `src`, breadth first. Uses one more register.
    Reach {
        src: Operand,
        dst: Reg,
    },

    /// Builds an application whose sort is known, as long as all terms are well sorted.
    Make {
        head: Head,
        args: Operands,
        dst: Reg,
    },
    /// `Make` for one or two arguments, which are in the instruction itself so that no loop is
    /// needed.
    MakeShort {
        head: Head,
        args: [Operand; 2],
        dst: Reg,
    },
    MakeAndSort {
        op: Op,
        args: Operands,
        dst: Reg,
    },
    Combine {
        op: Op,
        a: Operand,
        b: Operand,
        dst: Reg,
    },
    /// Gives an opened multiset without those `taken` and with those `added`, as a term.
    Unite {
        op: Op,
        bag: Reg,
        taken: Operands,
        added: Operands,
        dst: Reg,
    },
    /// Jumps if the engine can compute the result itself.
    Builtin {
        builtin: Builtin,
        args: Operands,
        dst: Reg,
    },
    /// Expects the operator's closure to compute a result from the routine's arguments.
    Native {
        op: Op,
        dst: Reg,
    },
    /// Runs the operator's routine in a frame that starts at `dst`.
    Call {
        op: Op,
        args: Operands,
        dst: Reg,
    },
    CallShort {
        op: Op,
        args: [Operand; SHORT],
        dst: Reg,
    },
    /// A call on a whole term, for an operator with axioms, if the term has that operator.
    Reduce {
        op: Op,
        src: Operand,
        dst: Reg,
    },
    /// A call that takes over the frame. The registers from `spare` on are free.
    TailCall {
        op: Op,
        args: Operands,
        spare: Reg,
    },
    TailCallShort {
        op: Op,
        args: [Operand; SHORT],
    },
    TailReduce {
        op: Op,
        src: Operand,
    },
    Return {
        src: Operand,
    },
    /// Looks the call up in the memo. It stands just before a function's routine, and calls enter
    /// here while that function is memoised: see `memo.rs`.
    Recall {
        op: Op,
    },
    Remember,
    /// No equation applies, so the application is its own normal form.
    Stuck {
        op: Op,
    },
    /// Hands a rule's result, or a match, to the caller of the machine.
    Yield {
        rule: RuleId,
        src: Operand,
    },
}

/// What a choice is part of. A seed shuffles the choices of rules only: an equation must take the
/// same match every time, or its function would have several values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Rule,
    Equation,
}

/// The choice of one element of a multiset.
#[derive(Clone, Debug)]
pub(crate) struct PickSpec {
    pub bag: Reg,
    /// Elements that the pattern has used already.
    pub taken: Operands,
    pub op: Option<Op>,
    pub keys: Vec<(Path, Operand)>,
    /// The cursor, and which of its positions belongs to this choice.
    pub cursor: Option<(u32, usize)>,
    /// The element, and two registers that say how far the choice has got.
    pub dst: Reg,
    pub owner: Owner,
}

/// The choice of a part of a multiset for a variable that occurs `times` times in it.
#[derive(Clone, Debug)]
pub(crate) struct SubbagSpec {
    pub op: Op,
    pub bag: Reg,
    pub times: usize,
    /// The sorts of the elements that can be in the part, unless all can.
    pub sorts: Option<Vec<Sort>>,
    pub at_most_one: bool,
    pub at_least_one: bool,
    /// No other variable could take what is left over, so only the largest part can match.
    pub only_largest: bool,
    /// Starts with half of the elements instead of all. An equation that recurses on both sides of
    /// a split then goes log n levels deep and not n.
    pub halves: bool,
    /// The part as a term, the rest opened, and the state.
    pub dst: Reg,
    pub owner: Owner,
}

/// A *cursor*: the saved positions of some consecutive picks, from which they resume the next time.
///
/// The picks only require elements to be present. So if a multiset had no match before some
/// positions, it still has none there after losing elements. That makes a loop which removes one
/// element in each step a single pass, instead of a scan from the start each time.
#[derive(Clone, Debug)]
pub(crate) struct CursorSpec {
    /// The multisets, which may have shrunk.
    pub bags: Vec<Reg>,
    /// Everything else that the match depends on, which must be the same.
    pub context: Vec<Operand>,
    /// The register of each pick's position.
    pub positions: Vec<Reg>,
    pub state: Reg,
    pub owner: Owner,
}

impl Operand {
    const CONSTANT: u32 = 1 << 31;

    pub fn constant(index: usize) -> Operand {
        Operand(index as u32 | Operand::CONSTANT)
    }

    /// The register, or else the index of the constant.
    #[inline(always)]
    pub fn decode(self) -> Result<Reg, usize> {
        match self.0 & Operand::CONSTANT {
            0 => Ok(self.0),
            _ => Err((self.0 & !Operand::CONSTANT) as usize),
        }
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand(reg)
    }
}

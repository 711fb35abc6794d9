//! The loop that carries out instructions.
//!
//! It borrows only the store, the registers and the call stack, so that the compiler can keep their
//! addresses in processor registers. For anything rarer it returns, and `pause.rs` takes over.

use super::operands::{Values, compute, copy_operands, find, make, unite, unpack, without};
use super::{Frame, Machine, builtin};
use crate::bytecode::{Bytecode, Label, Operation, Reg};
use crate::store::Id;

/// Where the machine is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub next: Label,
    /// The first register of the running routine.
    pub base: usize,
}

/// Why the loop stopped.
pub(super) enum Pause {
    /// It is time to look at the limits, to collect garbage or to add registers.
    Check,
    /// The next instruction is not one for the loop.
    Instruction,
    Return(Id),
}

impl Machine {
    pub(super) fn interpret(&mut self, bytecode: &Bytecode, place: &mut Place) -> Pause {
        let Machine { store, frames, chooser, entries, floor, .. } = self;
        let (stack, code) = (&mut self.registers[..], &bytecode.instructions[..]);
        let Place { mut next, mut base } = *place;
        let last_base = stack.len() - bytecode.frame;
        let mut fuel = self.next_check.saturating_sub(self.work) as i64;
        let fuel_at_start = fuel;
        let mut registers = &mut stack[base..];

        let pause = loop {
            // Most instructions are switches. Running them in a loop of their own avoids the
            // indirect jump of the `match` below.
            let mut instruction = &code[next as usize];
            while let Operation::Switch { src, dst, first, cases, likely } = instruction.operation {
                let (head, args) = store.open(registers[src as usize]);
                if head.op() == likely.0 {
                    unpack(registers, dst, args);
                    (next, instruction) = (likely.1, &code[likely.1 as usize]);
                    continue;
                }
                let case = head.op().0.wrapping_sub(first.0);
                next = instruction.target;
                if case < cases.len && bytecode.cases[(cases.start + case) as usize] != next {
                    next = bytecode.cases[(cases.start + case) as usize];
                    unpack(registers, dst, args);
                }
                instruction = &code[next as usize];
            }
            if store.all_well_sorted()
                && matches!(instruction.operation, Operation::JumpIfWellSorted)
            {
                next = instruction.target;
                instruction = &code[next as usize];
            }
            let here = next;
            let values = Values { registers, bytecode };
            let reg = |reg: Reg| values.registers[reg as usize];
            next += 1;

            /// Counts a unit of work, and goes on at `next` unless it is time for a check.
            macro_rules! spend {
                () => {{
                    fuel -= 1;
                    if fuel <= 0 || base > last_base || store.wants_collection() {
                        break Pause::Check;
                    }
                    continue;
                }};
            }
            /// Enters a routine whose arguments are in the registers from `dst` on.
            macro_rules! call {
                ($entry:expr, $dst:expr) => {{
                    frames.push(Frame { return_to: next, site: here, base });
                    (next, base) = ($entry, base + $dst as usize);
                    registers = &mut stack[base..];
                    spend!()
                }};
            }
            /// Enters a routine in place of the current one.
            macro_rules! tail_call {
                ($op:expr) => {{
                    if let Some(frame) = frames.last_mut() {
                        frame.site = here;
                    }
                    next = bytecode.routine($op);
                    spend!()
                }};
            }
            macro_rules! give_back {
                ($result:expr) => {{
                    let result = $result;
                    let is_outermost = frames.len() == floor.frames;
                    let Some(caller) = frames.pop_if(|_| !is_outermost) else {
                        break Pause::Return(result);
                    };
                    registers[0] = result;
                    (next, base) = (caller.return_to, caller.base);
                    registers = &mut stack[base..];
                    continue;
                }};
            }
            /// Writes the results and goes on to the next instruction.
            macro_rules! give {
                ($dst:expr, $($result:expr),+) => {{
                    let results = [$($result),+];
                    registers[$dst as usize..][..results.len()].copy_from_slice(&results);
                    continue;
                }};
            }
            macro_rules! require {
                ($test:expr) => {
                    if $test {
                        continue;
                    }
                };
            }
            macro_rules! choose {
                ($has_alternative:expr) => {
                    if $has_alternative {
                        spend!()
                    }
                };
            }

            // An operation that comes to the end of its arm has failed, or jumps.
            match instruction.operation {
                Operation::Jump => {}
                Operation::JumpIfSame { a, b } => require!(values.get(a) != values.get(b)),
                Operation::JumpIfWellSorted => require!(!store.all_well_sorted()),
                Operation::JumpIfSkipped { rule } => require!(rule.index() >= floor.skipped_rules),
                Operation::JumpIfApplied { rule } => {
                    require!(self.applied[rule.index()] != self.attempts)
                }
                Operation::Applied { rule } => {
                    self.applied[rule.index()] = self.attempts;
                    continue;
                }
                Operation::CountFusedStep => {
                    self.fused_steps += 1;
                    continue;
                }
                Operation::Move { src, dst } => give!(dst, values.get(src)),

                Operation::Switch { .. } => {
                    next = here;
                    continue;
                }
                Operation::Unpack { op, src, dst } => {
                    let (head, args) = store.open(reg(src));
                    if head.op() == op {
                        unpack(registers, dst, args);
                        continue;
                    }
                }
                Operation::HasOp { op, src } => require!(store.op(values.get(src)) == op),
                Operation::HasSort { sort, src } => require!(store.has_sort(values.get(src), sort)),
                Operation::Equal { a, b } => require!(store.equal(values.get(a), values.get(b))),
                Operation::IsEmpty { op, src } => require!(store.is_empty(op, reg(src))),
                Operation::Invert { op, src, dst } => {
                    if let Some(argument) = store.invert(op, reg(src)) {
                        give!(dst, argument)
                    }
                }
                Operation::Pair { op, src, dst, owner } => {
                    choose!(chooser.pair(store, registers, op, [src, dst], owner))
                }

                Operation::First { op, src, dst } => {
                    if let Some((others, first)) = store.split_first(op, reg(src)) {
                        give!(dst, others, first)
                    }
                }
                Operation::Last { op, src, dst } => {
                    if let Some((others, last)) = store.split_last(op, reg(src)) {
                        give!(dst, others, last)
                    }
                }
                Operation::OpenList { op, src, dst } => {
                    let (list, range) = store.open_list(op, reg(src));
                    give!(dst, list, Id::count(range.end), Id::count(range.start))
                }
                Operation::Element { list, at, dst } => {
                    let at = reg(at).as_count();
                    if at < reg(list + 1).as_count() {
                        give!(dst, Id::count(at + 1), store.words(reg(list))[at])
                    }
                }
                Operation::Elements { op, list, at, value, dst } => {
                    let range = reg(at).as_count()..reg(list + 1).as_count();
                    if let Some(after) = store.skip_prefix(op, reg(list), range, values.get(value))
                    {
                        give!(dst, Id::count(after))
                    }
                }
                Operation::Cut { list, at, reserve, dst, owner } => {
                    let (from, end) = (reg(at).as_count(), reg(list + 1).as_count());
                    let positions = from..(end + 1).saturating_sub(reserve as usize);
                    choose!(chooser.cut(registers, positions, dst, owner))
                }
                Operation::Slice { op, list, from, to, dst } => {
                    give!(dst, store.slice(op, reg(list), reg(from).as_count()..reg(to).as_count()))
                }

                Operation::OpenBag { op, src, dst } => give!(dst, store.open_bag(op, reg(src))),
                Operation::Contains { bag, value, taken, dst } => {
                    if let Some(element) = find(store, reg(bag), values.get(value), values, taken) {
                        give!(dst, element)
                    }
                }
                Operation::Subtract { op, bag, value, dst } => {
                    if let Some(rest) = store.subtract(op, reg(bag), values.get(value)) {
                        give!(dst, rest)
                    }
                }
                Operation::Without { bag, taken, dst } => {
                    give!(dst, without(store, reg(bag), values, taken))
                }
                Operation::Rest { op, bag, taken, dst } => {
                    let rest = without(store, reg(bag), values, taken);
                    give!(dst, store.close_bag(op, rest))
                }
                Operation::StartPick { spec } => {
                    chooser.start_pick(store, registers, bytecode, spec);
                    continue;
                }
                Operation::Pick { spec } => choose!(chooser.pick(store, registers, bytecode, spec)),
                Operation::Subbag { spec } => {
                    choose!(chooser.subbag(store, registers, bytecode, spec))
                }
                Operation::ResumeCursor { spec } => {
                    chooser.resume_cursor(store, registers, bytecode, spec);
                    continue;
                }
                Operation::SaveCursor { spec } => {
                    chooser.save_cursor(registers, bytecode, spec);
                    continue;
                }

                Operation::MakeShort { head, args: [a, b], dst } => {
                    let (a, b) = (values.get(a), values.get(b));
                    give!(
                        dst,
                        match (store.all_well_sorted(), head.len()) {
                            (true, 1) => store.allocate_short(head, [a]),
                            (true, _) => store.allocate_short(head, [a, b]),
                            (false, len) => store.make(head.op(), &[a, b][..len]),
                        }
                    )
                }
                Operation::Make { head, args, dst } if store.all_well_sorted() => {
                    give!(dst, store.allocate(head, values.all(args)))
                }
                Operation::Make { head, args, dst } => {
                    give!(dst, make(store, head.op(), values, args))
                }
                Operation::MakeAndSort { op, args, dst } => {
                    give!(dst, make(store, op, values, args))
                }
                Operation::Combine { op, a, b, dst } => {
                    give!(dst, store.combine(op, values.get(a), values.get(b)))
                }
                Operation::Unite { op, bag, taken, added, dst } => {
                    give!(dst, unite(store, op, reg(bag), values, [taken, added]))
                }
                Operation::Builtin { builtin, args, dst } => {
                    let result = match *bytecode.list(args) {
                        [a, b] => builtin::binary(store, builtin, values.get(a), values.get(b)),
                        _ => compute(store, builtin, values, args),
                    };
                    let Some(result) = result else { continue };
                    registers[dst as usize] = result;
                }

                Operation::CallShort { op, args, dst } => {
                    let args = args.map(|arg| values.get(arg));
                    registers[dst as usize..][..args.len()].copy_from_slice(&args);
                    call!(entries[op.index()], dst)
                }
                Operation::Call { op, args, dst } => {
                    copy_operands(registers, bytecode, bytecode.list(args), dst);
                    call!(entries[op.index()], dst)
                }
                Operation::Reduce { op, src, dst } => {
                    registers[dst as usize] = values.get(src);
                    require!(store.op(registers[dst as usize]) != op);
                    call!(bytecode.routine(op), dst)
                }
                Operation::TailCallShort { op, args } => {
                    let args = args.map(|arg| values.get(arg));
                    registers[..args.len()].copy_from_slice(&args);
                    tail_call!(op)
                }
                Operation::TailCall { op, args, spare } => {
                    copy_operands(registers, bytecode, bytecode.list(args), spare);
                    registers.copy_within(spare as usize..(spare + args.len) as usize, 0);
                    tail_call!(op)
                }
                Operation::TailReduce { op, src } if store.op(values.get(src)) == op => {
                    registers[0] = values.get(src);
                    tail_call!(op)
                }
                Operation::Return { src } | Operation::TailReduce { src, .. } => {
                    give_back!(values.get(src))
                }

                Operation::Halt
                | Operation::Yield { .. }
                | Operation::Stuck { .. }
                | Operation::Native { .. }
                | Operation::Reach { .. }
                | Operation::Recall { .. }
                | Operation::Remember => {
                    next = here;
                    break Pause::Instruction;
                }
            }
            next = instruction.target;
        };
        self.work += (fuel_at_start - fuel) as u64;
        *place = Place { next, base };
        pause
    }
}

//! The loop that carries out instructions.

use super::{Exit, Frame, Machine, Values, builtin};
use crate::program::{Action, Label, Program, Reg};
use crate::signature::Builtin;
use crate::store::{Entry, Id, Store, Theory};
use crate::{Error, Op, TermRef};
use smallvec::SmallVec;

type Args = SmallVec<[Id; 8]>;

impl Machine {
    pub(super) fn interpret(&mut self, program: &Program, start: Label) -> Result<Exit, Error> {
        let (mut next, mut base) = (start, self.floor.registers);
        loop {
            let (here, instruction) = (next, &program.code[next as usize]);
            let (store, registers) = (&mut self.store, &mut self.registers[base..]);
            let values = Values { registers, program };
            let reg = |reg: Reg| values.registers[reg as usize];
            next += 1;

            // An action that does not `continue` has failed, or jumps.
            match instruction.action {
                Action::Halt => return Ok(Exit::Halt),
                Action::Jump => {}
                Action::Applied { rule } => {
                    self.applied[rule.index()] = self.attempts;
                    continue;
                }
                Action::JumpIfSame { a, b } if values.get(a) != values.get(b) => continue,
                Action::JumpIfWellSorted if !store.all_well_sorted() => continue,
                Action::JumpIfApplied { rule } if self.applied[rule.index()] != self.attempts => {
                    continue;
                }
                Action::JumpIfSkipped { rule } if rule.index() >= self.floor.skipped_rules => {
                    continue;
                }
                Action::JumpIfSame { .. }
                | Action::JumpIfSkipped { .. }
                | Action::JumpIfWellSorted
                | Action::JumpIfApplied { .. } => {}
                Action::Move { src, dst } => {
                    registers[dst as usize] = values.get(src);
                    continue;
                }

                Action::Switch { src, dst, table } => {
                    let (table, (head, args)) =
                        (&program.tables[table as usize], store.open(reg(src)));
                    let case = table.targets.get(head.op().0.wrapping_sub(table.first) as usize);
                    if let Some(&case) = case.filter(|&&case| case != instruction.target) {
                        put(registers, dst, args);
                        next = case;
                        continue;
                    }
                }
                Action::Unpack { op, src, dst } => {
                    let (head, args) = store.open(reg(src));
                    if head.op() == op {
                        put(registers, dst, args);
                        continue;
                    }
                }
                Action::HasOp { op, src } if store.op(values.get(src)) == op => continue,
                Action::HasSort { sort, src } if store.has_sort(values.get(src), sort) => continue,
                Action::HasOp { .. } | Action::HasSort { .. } => {}
                Action::Equal { a, b } => {
                    if store.equal(values.get(a), values.get(b)) {
                        continue;
                    }
                }
                Action::IsEmpty { op, src } => {
                    if store.is_empty(op, reg(src)) {
                        continue;
                    }
                }
                Action::Invert { op, src, dst } => {
                    if let Some(before) = store.invert(op, reg(src)) {
                        registers[dst as usize] = before;
                        continue;
                    }
                }
                Action::First { op, src, dst } => {
                    if let Some((others, first)) = store.split_first(op, reg(src)) {
                        put(registers, dst, &[others, first]);
                        continue;
                    }
                }
                Action::Last { op, src, dst } => {
                    if let Some((others, last)) = store.split_last(op, reg(src)) {
                        put(registers, dst, &[others, last]);
                        continue;
                    }
                }
                Action::OpenList { op, src, dst } => {
                    let (list, range) = store.open_list(op, reg(src));
                    put(registers, dst, &[list, Id::count(range.end), Id::count(range.start)]);
                    continue;
                }
                Action::Element { list, at, dst } => {
                    let at = reg(at).as_count();
                    if at < reg(list + 1).as_count() {
                        let element = store.words(reg(list))[at];
                        put(registers, dst, &[Id::count(at + 1), element]);
                        continue;
                    }
                }
                Action::Elements { op, list, at, value, dst } => {
                    let range = reg(at).as_count()..reg(list + 1).as_count();
                    if let Some(after) = store.skip_prefix(op, reg(list), range, values.get(value))
                    {
                        registers[dst as usize] = Id::count(after);
                        continue;
                    }
                }
                Action::Slice { op, list, from, to, dst } => {
                    let range = reg(from).as_count()..reg(to).as_count();
                    registers[dst as usize] = store.slice(op, reg(list), range);
                    continue;
                }

                Action::OpenBag { op, src, dst } => {
                    registers[dst as usize] = store.open_bag(op, reg(src));
                    continue;
                }
                Action::Contains { bag, value, taken, dst } => {
                    let element = store.intern(values.get(value));
                    let used = values.all(taken).filter(|&other| other == element).count();
                    if store.count_in(reg(bag), element) > used {
                        registers[dst as usize] = element;
                        continue;
                    }
                }
                Action::Subtract { op, bag, value, dst } => {
                    if let Some(rest) = store.subtract(op, reg(bag), values.get(value)) {
                        registers[dst as usize] = rest;
                        continue;
                    }
                }
                Action::Without { bag, taken, dst } => {
                    registers[dst as usize] = without(store, reg(bag), values.all(taken));
                    continue;
                }
                Action::Rest { op, bag, taken, dst } => {
                    let rest = without(store, reg(bag), values.all(taken));
                    registers[dst as usize] = store.close_bag(op, rest);
                    continue;
                }
                Action::StartPick { spec } => {
                    self.start_pick(program, base, &program.picks[spec as usize]);
                    continue;
                }
                Action::ResumeCursor { spec } => {
                    self.resume_cursor(program, base, spec as usize);
                    continue;
                }
                Action::SaveCursor { spec } => {
                    self.save_cursor(program, base, spec as usize);
                    continue;
                }
                choice @ (Action::Pair { .. }
                | Action::Cut { .. }
                | Action::Pick { .. }
                | Action::Subbag { .. }) => {
                    self.work += 1;
                    self.safe_point(program, base)?;
                    if self.next_alternative(program, base, choice) {
                        continue;
                    }
                }

                Action::Reach { src, dst } => {
                    let start = values.get(src);
                    if self.reach(program, start, base + dst as usize)? {
                        continue;
                    }
                }
                Action::Native { op, dst } => {
                    if let Some(result) = self.call_native(program, op, base)? {
                        self.registers[base + dst as usize] = result;
                        continue;
                    }
                }

                Action::Make { head, args, dst } if store.all_well_sorted() => {
                    registers[dst as usize] = store.allocate(head, values.all(args));
                    continue;
                }
                Action::Make { head, args, dst } => {
                    registers[dst as usize] =
                        store.make(head.op(), &values.all(args).collect::<Args>());
                    continue;
                }
                Action::MakeAndSort { op, args, dst } => {
                    registers[dst as usize] = store.make(op, &values.all(args).collect::<Args>());
                    continue;
                }
                Action::Combine { op, a, b, dst } => {
                    registers[dst as usize] = store.combine(op, values.get(a), values.get(b));
                    continue;
                }
                Action::Builtin { builtin, args, dst } => {
                    let result = match *program.list(args) {
                        [a, b] => builtin::binary(store, builtin, values.get(a), values.get(b)),
                        _ => builtin::apply(store, builtin, &values.all(args).collect::<Args>()),
                    };
                    let Some(result) = result else { continue };
                    registers[dst as usize] = result;
                }

                Action::Call { op, args, dst } => {
                    self.frames.push(Frame { return_to: next, site: here, base });
                    self.reserve(base + dst as usize + program.frame);
                    copy_operands(&mut self.registers[base..], program, args, dst);
                    base += dst as usize;
                    next = self.enter(program, base, op)?;
                    continue;
                }
                Action::Reduce { op, src, dst } => {
                    let term = values.get(src);
                    registers[dst as usize] = term;
                    if store.op(term) == op {
                        self.frames.push(Frame { return_to: next, site: here, base });
                        base += dst as usize;
                        self.reserve(base + program.frame);
                        next = self.enter(program, base, op)?;
                    }
                    continue;
                }
                Action::TailCall { op, args, spare } => {
                    copy_operands(registers, program, args, spare);
                    for index in 0..args.len as usize {
                        registers[index] = registers[spare as usize + index];
                    }
                    next = self.enter_in_place(program, base, op, here)?;
                    continue;
                }
                Action::TailReduce { op, src } if store.op(values.get(src)) == op => {
                    registers[0] = values.get(src);
                    next = self.enter_in_place(program, base, op, here)?;
                    continue;
                }
                action @ (Action::Return { .. }
                | Action::TailReduce { .. }
                | Action::Stuck { .. }) => {
                    let result = match action {
                        Action::Return { src } | Action::TailReduce { src, .. } => values.get(src),
                        Action::Stuck { op } => self.stuck(program, base, op)?,
                        _ => unreachable!("the outer pattern has no other action"),
                    };
                    if self.frames.len() == self.floor.frames {
                        return Ok(Exit::Return(result));
                    }
                    let caller = self.frames.pop().expect("there are frames above the floor");
                    self.registers[base] = result;
                    (next, base) = (caller.return_to, caller.base);
                    continue;
                }
                Action::Yield { rule, src } => {
                    return Ok(Exit::Yield {
                        rule,
                        value: values.get(src),
                        resume: instruction.target,
                    });
                }
            }
            next = instruction.target;
        }
    }

    #[inline(always)]
    fn enter(&mut self, program: &Program, base: usize, op: Op) -> Result<Label, Error> {
        self.work += 1;
        self.safe_point(program, base)?;
        Ok(program.functions[op.index()].expect("only functions are called"))
    }

    #[inline(always)]
    fn enter_in_place(
        &mut self,
        program: &Program,
        base: usize,
        op: Op,
        site: Label,
    ) -> Result<Label, Error> {
        if let Some(frame) = self.frames.last_mut() {
            frame.site = site;
        }
        self.enter(program, base, op)
    }

    /// The application that no equation reduced, unless that is an error for its operator.
    fn stuck(&mut self, program: &Program, base: usize, op: Op) -> Result<Id, Error> {
        let decl = self.store.signature().decl(op);
        let (total, builtin, inputs) = (decl.total, decl.builtin, &self.registers[base..]);
        let divides_by_zero = matches!(builtin, Some(Builtin::Quotient | Builtin::Remainder))
            && inputs[1] == Id::ZERO;
        let term = match self.store.theory(op) {
            Theory::Free => self.store.make(op, &inputs[..self.store.signature().decl(op).arity()]),
            _ => inputs[0],
        };
        if !total || (builtin.is_some() && !divides_by_zero) {
            return Ok(term);
        }
        let term = self.store.intern(term);
        let term = TermRef::new(&self.store, term).excerpt();
        let span = self.call_site(program);
        Err(if divides_by_zero {
            Error::DivisionByZero { term, span }
        } else {
            Error::NoEquation { term, span }
        })
    }
}

/// A loop, because a call to `memcpy` costs more than these few words.
#[inline(always)]
fn put(registers: &mut [Id], dst: Reg, values: &[Id]) {
    for (offset, &value) in values.iter().enumerate() {
        registers[dst as usize + offset] = value;
    }
}

#[inline(always)]
fn copy_operands(
    registers: &mut [Id],
    program: &Program,
    args: crate::program::Operands,
    dst: Reg,
) {
    for (offset, &operand) in program.list(args).iter().enumerate() {
        registers[dst as usize + offset] = Values { registers, program }.get(operand);
    }
}

#[inline]
fn without(store: &mut Store, bag: Id, taken: impl Iterator<Item = Id>) -> Id {
    let taken: SmallVec<[Entry; 4]> = taken.map(|element| [element, Id::count(1)]).collect();
    if taken.is_empty() { bag } else { store.without(bag, &taken) }
}

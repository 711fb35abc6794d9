//! Reads the operands of instructions, and hands lists of them to the store.

use super::builtin;
use crate::Op;
use crate::bytecode::{Bytecode, Operand, Operands, Reg};
use crate::signature::Builtin;
use crate::store::{Entry, Id, Store};
use smallvec::SmallVec;

type Args = SmallVec<[Id; 8]>;

/// The running routine's registers, with the constants that its operands can also name.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub registers: &'a [Id],
    pub bytecode: &'a Bytecode,
}

impl<'a> Values<'a> {
    #[inline(always)]
    pub fn get(self, operand: Operand) -> Id {
        match operand.decode() {
            Ok(reg) => self.registers[reg as usize],
            Err(constant) => self.bytecode.constants[constant],
        }
    }

    #[inline(always)]
    pub fn all(self, operands: Operands) -> impl Iterator<Item = Id> + 'a {
        self.bytecode.list(operands).iter().map(move |&operand| self.get(operand))
    }
}

/// Copies arguments to registers. For up to four, a loop or a call of `memcpy` would cost more than
/// the copying, so they are written one by one from both ends, which may write some twice.
#[inline(always)]
pub(super) fn unpack(registers: &mut [Id], dst: Reg, args: &[Id]) {
    let dst = dst as usize;
    if let [first, .., last] = *args {
        registers[dst] = first;
        registers[dst + args.len() - 1] = last;
        if args.len() > 2 {
            registers[dst + 1] = args[1];
            registers[dst + args.len() - 2] = args[args.len() - 2];
        }
        if args.len() > 4 {
            registers[dst..][..args.len()].copy_from_slice(args);
        }
    } else if let [only] = *args {
        registers[dst] = only;
    }
}

#[inline(always)]
pub(super) fn copy_operands(registers: &mut [Id], bytecode: &Bytecode, args: &[Operand], dst: Reg) {
    for (offset, &operand) in args.iter().enumerate() {
        registers[dst as usize + offset] = Values { registers, bytecode }.get(operand);
    }
}

#[inline(never)]
pub(super) fn make(store: &mut Store, op: Op, values: Values, args: Operands) -> Id {
    match *values.bytecode.list(args) {
        [a] => store.make(op, &[values.get(a)]),
        [a, b] => store.make(op, &[values.get(a), values.get(b)]),
        _ => store.make(op, &values.all(args).collect::<Args>()),
    }
}

#[inline(never)]
pub(super) fn compute(
    store: &mut Store,
    which: Builtin,
    values: Values,
    args: Operands,
) -> Option<Id> {
    match *values.bytecode.list(args) {
        [a] => builtin::apply(store, which, &[values.get(a)]),
        _ => builtin::apply(store, which, &values.all(args).collect::<Args>()),
    }
}

/// The canonical id of a term, if the multiset has it besides the elements that are `taken`.
#[inline(never)]
pub(super) fn find(
    store: &mut Store,
    bag: Id,
    term: Id,
    values: Values,
    taken: Operands,
) -> Option<Id> {
    let element = store.intern(term);
    let used = values.all(taken).filter(|&other| other == element).count();
    (store.count_in(bag, element) > used).then_some(element)
}

#[inline(never)]
pub(super) fn without(store: &mut Store, bag: Id, values: Values, taken: Operands) -> Id {
    let one = |operand| [values.get(operand), Id::count(1)];
    match *values.bytecode.list(taken) {
        [] => bag,
        [a] => store.without(bag, &[one(a)]),
        ref all => {
            store.without(bag, &all.iter().copied().map(one).collect::<SmallVec<[Entry; 4]>>())
        }
    }
}

#[inline(never)]
pub(super) fn unite(
    store: &mut Store,
    op: Op,
    bag: Id,
    values: Values,
    [taken, added]: [Operands; 2],
) -> Id {
    let (mut words, split) = (Args::new(), taken.len as usize);
    values.all(taken).chain(values.all(added)).for_each(|word| words.push(word));
    let (taken, added) = words.split_at_mut(split);
    store.exchange(op, bag, taken, added)
}

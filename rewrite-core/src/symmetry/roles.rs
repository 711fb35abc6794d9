//! A [`Symmetry`], checked and laid out for looking up operators.

use super::Symmetry;
use crate::store::{Id, Store};
use crate::{Engine, Error, Op};
use hashbrown::HashSet;

#[derive(Clone)]
pub(super) struct Roles {
    ops: Vec<Role>,
    /// As bytes, which mean the same to the store of every thread.
    fixed: HashSet<Vec<u8>>,
    buffer: Vec<u8>,
}

#[derive(Clone, Default)]
struct Role {
    class: Option<u32>,
    has_fixed_values: bool,
    ignored: Vec<usize>,
}

impl Roles {
    pub fn new(engine: &mut Engine, symmetry: &Symmetry) -> Result<Roles, Error> {
        let signature = engine.signature();
        let mut ops = vec![Role::default(); signature.op_count()];
        let refuse = |op, cause: &str| {
            Err(Error::malformed(format!("`{}` {cause}", signature.decl(op).name()), None))
        };
        let ignored = symmetry.ignored.iter().map(|(op, _)| op);
        for &op in symmetry.classes.iter().flatten().chain(ignored) {
            if op.index() >= ops.len() {
                return Err(Error::malformed("an operator is not of this signature", None));
            } else if !signature.decl(op).is_free() {
                return refuse(op, "has axioms, so it cannot be part of a symmetry");
            }
        }
        for (class, members) in (0..).zip(&symmetry.classes) {
            for &op in members {
                if ops[op.index()].class.replace(class).is_some_and(|other| other != class) {
                    return refuse(op, "is in two classes of a symmetry");
                }
            }
        }
        for &(op, argument) in &symmetry.ignored {
            if argument >= signature.decl(op).arity() {
                return refuse(op, "lacks the argument that a symmetry ignores");
            }
            ops[op.index()].ignored.push(argument);
        }
        let mut fixed = HashSet::new();
        for value in &symmetry.fixed {
            let (value, mut bytes) = (engine.term(value)?, Vec::new());
            let (value, store) = (engine.id(&value)?, &mut engine.machine.store);
            store.encode(value, &mut bytes);
            ops[store.op(value).index()].has_fixed_values = true;
            fixed.insert(bytes);
        }
        Ok(Roles { ops, fixed, buffer: Vec::new() })
    }

    #[inline]
    pub fn class(&self, op: Op) -> Option<u32> {
        self.ops[op.index()].class
    }

    #[inline]
    pub fn ignored(&self, op: Op) -> &[usize] {
        &self.ops[op.index()].ignored
    }

    pub fn is_fixed(&mut self, store: &mut Store, value: Id) -> bool {
        self.ops[store.op(value).index()].has_fixed_values && {
            self.buffer.clear();
            store.encode(value, &mut self.buffer);
            self.fixed.contains(&self.buffer)
        }
    }
}

//! Integers and strings. An integer is inline in its id whenever it fits.

use super::id::Shape;
use super::intern::Body;
use super::{Head, Id, Store};
use crate::Op;
use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;
use std::borrow::Cow;

impl Store {
    pub fn int(&mut self, value: BigInt) -> Id {
        value.to_i64().and_then(Id::small).unwrap_or_else(|| {
            let head = self.int_head(value.sign());
            self.share_literal(head, Body::Int(value.into()))
        })
    }

    pub fn string(&mut self, text: impl Into<Box<str>>) -> Id {
        let text = text.into();
        let sort = self.signature.literal_sorts().of_text(&text);
        self.share_literal(Head::new(Shape::Args, Op::STRING_LITERAL, sort, 0), Body::Text(text))
    }

    pub fn as_int(&self, id: Id) -> Option<Cow<'_, BigInt>> {
        match self.body(id) {
            Some(Body::Int(value)) => Some(Cow::Borrowed(value)),
            _ => id.as_small().map(|value| Cow::Owned(value.into())),
        }
    }

    pub fn as_str(&self, id: Id) -> Option<&str> {
        match self.body(id) {
            Some(Body::Text(text)) => Some(text),
            _ => None,
        }
    }

    /// The term that `op`, a successor or a negation, was applied to, or would be for a number.
    #[inline]
    pub fn invert(&mut self, op: Op, id: Id) -> Option<Id> {
        match (id.as_small(), self.ops[op.index()].negates) {
            (Some(value), false) => (value > 0).then(|| Id::count(value as usize - 1)),
            (_, negates) => self.invert_any(op, id, negates),
        }
    }

    fn invert_any(&mut self, op: Op, id: Id, negates: bool) -> Option<Id> {
        match self.as_int(id).map(|number| (number.sign(), number)) {
            Some((Sign::Plus, number)) if !negates => Some(self.int(&*number - 1)),
            Some((Sign::Minus, number)) if negates => Some(self.int(-&*number)),
            _ => (self.op(id) == op).then(|| self.words(id)[0]),
        }
    }

    #[inline]
    pub(super) fn small_int_head(&self, id: Id) -> Head {
        self.int_head(match id.0 as i64 {
            ..0 => Sign::Minus,
            0 => Sign::NoSign,
            1.. => Sign::Plus,
        })
    }

    #[inline]
    fn int_head(&self, sign: Sign) -> Head {
        Head::new(Shape::Args, Op::INT_LITERAL, self.signature.literal_sorts().of_sign(sign), 0)
    }

    fn body(&self, id: Id) -> Option<&Body> {
        id.is_shared().then(|| &self.nodes[id.key()].body)
    }
}

//! What a caller's closure returns.

use super::{Term, TermRef};
use crate::Op;
use num_bigint::BigInt;

/// The result of a closure given to [`OpDecl::computed_by`](crate::OpDecl::computed_by).
///
/// Numbers, text, Booleans and terms convert into it.
#[derive(Clone, Debug)]
pub struct Value(pub(crate) Vec<Part>);

/// A value is its parts in postfix order.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Int(BigInt),
    String(String),
    Term(Term),
    App(Op, usize),
}

impl Value {
    /// An application, which the engine goes on to normalise.
    pub fn app(op: Op, args: impl IntoIterator<Item = Value>) -> Value {
        let (mut parts, mut count) = (Vec::new(), 0);
        for Value(arg) in args {
            if parts.is_empty() {
                parts = arg
            } else {
                parts.extend(arg)
            }
            count += 1;
        }
        parts.push(Part::App(op, count));
        Value(parts)
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Value {
        Value(vec![Part::Int(value)])
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        BigInt::from(value).into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value(vec![Part::String(text)])
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Value {
        Value::app(if value { Op::TRUE } else { Op::FALSE }, [])
    }
}

impl From<TermRef<'_>> for Value {
    fn from(term: TermRef<'_>) -> Value {
        Value(vec![Part::Term(term.to_term())])
    }
}

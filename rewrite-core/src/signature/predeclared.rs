//! The sorts and operators that every signature starts with.

use super::{Builtin, Op, OpDecl, SignatureBuilder, Sort};
use crate::Notation;

impl Sort {
    /// The sort of [`Op::TRUE`] and [`Op::FALSE`].
    pub const BOOL: Sort = Sort(0);
    /// The integers from zero up, a subsort of [`Sort::INT`].
    pub const NAT: Sort = Sort(1);
    /// Unbounded integers.
    pub const INT: Sort = Sort(2);
    /// Unicode text.
    pub const STRING: Sort = Sort(3);
}

impl Op {
    /// Literals have these two as their operator inside the engine, so they sort first.
    pub(crate) const INT_LITERAL: Op = Op(0);
    pub(crate) const STRING_LITERAL: Op = Op(1);
    /// The constant `false`.
    pub const FALSE: Op = Op(2);
    /// The constant `true`.
    pub const TRUE: Op = Op(3);
    /// `not a`.
    pub const NOT: Op = Op(4);
    /// `a and b`, which leaves `b` alone when `a` is false.
    pub const AND: Op = Op(5);
    /// `a or b`, which leaves `b` alone when `a` is true.
    pub const OR: Op = Op(6);
    /// `if a then b else c` on any kind, which evaluates one branch only.
    pub const IF: Op = Op(7);
    /// `a = b` on any kind: whether the normal forms are equal.
    pub const EQ: Op = Op(8);
    /// `a != b` on any kind.
    pub const NE: Op = Op(9);
    /// `a < b` on integers, and on strings by code point.
    pub const LT: Op = Op(10);
    /// `a <= b`, like [`Op::LT`].
    pub const LE: Op = Op(11);
    /// `a > b`, like [`Op::LT`].
    pub const GT: Op = Op(12);
    /// `a >= b`, like [`Op::LT`].
    pub const GE: Op = Op(13);
    /// `a + b`.
    pub const ADD: Op = Op(14);
    /// `a - b`.
    pub const SUB: Op = Op(15);
    /// `a * b`.
    pub const MUL: Op = Op(16);
    /// `a / b`, rounded towards zero. Dividing by zero is an error.
    pub const DIV: Op = Op(17);
    /// `a % b`, with the sign of `a`. Dividing by zero is an error.
    pub const REM: Op = Op(18);
    /// `-a`.
    pub const NEG: Op = Op(19);
    /// `s(n)` on naturals. As a pattern it matches every positive number.
    pub const SUCC: Op = Op(20);
    /// `a ++ b` on strings.
    pub const CONCAT: Op = Op(21);

    pub(crate) const PREDECLARED: u32 = 22;
}

/// Declares the built-in sorts and operators, in the order of the constants above.
pub(super) fn predeclare(builder: &mut SignatureBuilder) {
    let [boolean, nat, int, string] = ["Bool", "Nat", "Int", "String"].map(|n| builder.sort(n));
    builder.subsort(nat, int);

    let any_kind = |decl| OpDecl { polymorphic: true, ..decl };
    let infix = |builtin, name: &str, sort, range, notation: fn(&str, u8) -> Notation, level| {
        let notation = notation(&format!(" {name} "), level);
        OpDecl::new(name, [sort, sort], range).notation(notation).builtin(builtin)
    };
    let unary = |builtin, name, sort, symbol, level| {
        OpDecl::new(name, [sort], sort).notation(Notation::prefix(symbol, level)).builtin(builtin)
    };
    let relation =
        |builtin, name| any_kind(infix(builtin, name, int, boolean, Notation::relation, 50));
    let arithmetic = |builtin, name, level| {
        infix(builtin, name, int, int, Notation::infix, level).overload([nat, nat], nat)
    };
    let conditional = OpDecl::new("if", [boolean, int, int], int)
        .notation(Notation::around(["if ", " then ", " else ", ""]).precedence(70));

    for decl in [
        OpDecl::new("integer", [], int),
        OpDecl::new("string", [], string),
        OpDecl::new("false", [], boolean),
        OpDecl::new("true", [], boolean),
        unary(Builtin::Not, "not", boolean, "not ", 55),
        infix(Builtin::And, "and", boolean, boolean, Notation::infix, 60),
        infix(Builtin::Or, "or", boolean, boolean, Notation::infix, 65),
        conditional.builtin(Builtin::If),
        relation(Builtin::Equal, "="),
        relation(Builtin::NotEqual, "!="),
        relation(Builtin::Less, "<"),
        relation(Builtin::LessOrEqual, "<="),
        relation(Builtin::Greater, ">"),
        relation(Builtin::GreaterOrEqual, ">="),
        arithmetic(Builtin::Add, "+", 40),
        infix(Builtin::Subtract, "-", int, int, Notation::infix, 40),
        arithmetic(Builtin::Multiply, "*", 30),
        arithmetic(Builtin::Quotient, "/", 30).total(),
        arithmetic(Builtin::Remainder, "%", 30).total(),
        unary(Builtin::Negate, "-", int, "-", 20),
        OpDecl::new("s", [nat], nat).builtin(Builtin::Successor),
        infix(Builtin::Concat, "++", string, string, Notation::infix, 40),
    ] {
        builder.op(decl);
    }
}

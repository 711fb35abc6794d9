use super::{LiteralSorts, Sort};

/// A function that the engine can compute itself, for [`OpDecl::builtin`](crate::OpDecl::builtin).
///
/// Where it has no result, as for an argument that is no literal, the equations are tried instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Builtin {
    /// The negation of a truth value.
    Not,
    /// Both truth values. The second is not evaluated if the first is false.
    And,
    /// Either truth value. The second is not evaluated if the first is true.
    Or,
    /// The second argument if the first is true, else the third. Only that one is evaluated.
    If,
    /// Whether two normal forms of any one kind are equal.
    Equal,
    /// Whether they differ.
    NotEqual,
    /// `<` on integers, or on strings by code point.
    Less,
    /// `<=`, likewise.
    LessOrEqual,
    /// `>`, likewise.
    Greater,
    /// `>=`, likewise.
    GreaterOrEqual,
    /// The sum of two integers.
    Add,
    /// Their difference.
    Subtract,
    /// Their product.
    Multiply,
    /// Their quotient, rounded towards zero.
    Quotient,
    /// The remainder, with the sign of the first argument.
    Remainder,
    /// An integer with its sign changed. As a pattern it matches every negative number.
    Negate,
    /// One more than a natural number. As a pattern it matches every positive number.
    Successor,
    /// Two strings, one after the other.
    Concat,
    /// Like `And`, but it evaluates all its arguments, so its operator can be commutative.
    Conjunction,
    /// The same for `Or`.
    Disjunction,
    /// Whether two truth values differ.
    ExclusiveOr,
    /// Whether the first argument has the least sort of the second. They can be of any one kind.
    HasSortOf,
    /// An integer without its sign.
    Absolute,
    /// How far apart two natural numbers are.
    Distance,
    /// An integer to the power of a natural number.
    Power,
    /// The first natural number to the power of the second, modulo the third.
    ModularPower,
    /// The greatest common divisor.
    Gcd,
    /// The least common multiple.
    Lcm,
    /// The smaller of two integers.
    Min,
    /// The larger of two integers.
    Max,
    /// Whether the first integer divides the second.
    Divides,
    /// The complement of an integer in two's complement.
    BitNot,
    /// The bits that both integers have.
    BitAnd,
    /// The bits that either has.
    BitOr,
    /// The bits that exactly one has.
    BitXor,
    /// An integer times a power of two.
    ShiftLeft,
    /// An integer divided by a power of two, rounded down.
    ShiftRight,
    /// The number of characters in a string.
    Length,
    /// The part of a string from a position, counted from 0, with at most a given length.
    Substring,
    /// Where the second string first occurs in the first, from a position on.
    Find,
    /// Where it last occurs, starting at a position or before.
    FindLast,
    /// The code point of a string of one character.
    Code,
    /// The character with a code point below 256.
    Character,
    /// A string with its ASCII letters in upper case.
    UpperCase,
    /// The same in lower case.
    LowerCase,
    /// A string as a single token of Maude, with backquotes for spaces and before brackets.
    Identifier,
    /// Whether the second string occurs in the first.
    Contains,
    /// Whether the first string starts with the second.
    StartsWith,
    /// Whether it ends with the second.
    EndsWith,
    /// A string without the white space at either end, as Unicode defines it.
    Trim,
    /// A string with each character, of any script, in upper case.
    UnicodeUpperCase,
    /// The same in lower case.
    UnicodeLowerCase,
    /// An integer as a string, in base ten.
    Digits,
}

impl Builtin {
    /// Whether an operator that is declared commutative can have it.
    pub(crate) fn is_commutative(self) -> bool {
        use Builtin::*;
        matches!(self, Add | Multiply | Distance | Gcd | Lcm | Min | Max | BitAnd | BitOr | BitXor)
            || matches!(self, Conjunction | Disjunction | ExclusiveOr)
    }

    /// Whether it takes arguments of any one kind.
    pub(super) fn is_polymorphic(self) -> bool {
        matches!(self, Builtin::If | Builtin::Equal | Builtin::NotEqual | Builtin::HasSortOf)
    }

    pub(super) fn arity(self) -> usize {
        use Builtin::*;
        match self {
            Not | Negate | Successor | Absolute | BitNot | Length | Code | Character => 1,
            UpperCase | LowerCase | Identifier => 1,
            Trim | UnicodeUpperCase | UnicodeLowerCase | Digits => 1,
            If | ModularPower | Substring | Find | FindLast => 3,
            _ => 2,
        }
    }

    /// A sort of the kind of its results, unless that is the kind of its arguments.
    pub(super) fn result(self, literals: &LiteralSorts) -> Option<Sort> {
        use Builtin::*;
        Some(match self {
            If => return None,
            Not | And | Or | Conjunction | Disjunction | ExclusiveOr | HasSortOf => Sort::BOOL,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Divides => {
                Sort::BOOL
            }
            Contains | StartsWith | EndsWith => Sort::BOOL,
            Trim | UnicodeUpperCase | UnicodeLowerCase | Digits => literals.string,
            Concat | Substring | Character | UpperCase | LowerCase | Identifier => literals.string,
            _ => literals.zero,
        })
    }
}

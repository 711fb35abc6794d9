//! What can stand in the place of an argument.

use crate::Sort;

/// The loosest precedence of all.
const LOOSEST: u8 = 127;
/// The loosest precedence of an argument in `f(…)`.
pub(in crate::maude) const LOOSEST_IN_PREFIX: u8 = 95;

/// The kind of a term, or what else a phrase can be. Sorts play no part in parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::maude) struct Kind(u32);

/// The place of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::maude) struct Hole {
    pub kind: Kind,
    pub loosest: u8,
}

impl Kind {
    /// In a hole: a term of any kind.
    pub const ANY: Kind = Kind(u32::MAX);
    /// The kind that was found for [`Kind::ANY`] earlier in the production.
    pub const SAME: Kind = Kind(u32::MAX - 1);
    const FIRST_PHRASE: u32 = u32::MAX - 16;

    pub fn of(kind: Sort) -> Kind {
        Kind(kind.index() as u32)
    }

    /// Whether this is the kind of a term, and not of a condition, a statement or a command.
    pub fn is_term(self) -> bool {
        self.0 < Kind::FIRST_PHRASE
    }

    /// The kind of the parser's own phrase with this number, such as a condition.
    pub fn of_phrase(number: u32) -> Kind {
        Kind(Kind::FIRST_PHRASE + number)
    }
}

impl Hole {
    pub fn of(kind: Kind) -> Hole {
        Hole { kind, loosest: LOOSEST }
    }

    pub fn admits(self, kind: Kind, precedence: u8) -> bool {
        let is_any = self.kind == Kind::ANY || self.kind == Kind::SAME;
        precedence <= self.loosest && (self.kind == kind || (is_any && kind.is_term()))
    }
}

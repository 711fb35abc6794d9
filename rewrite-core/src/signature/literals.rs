use super::Sort;
use num_bigint::Sign;

/// The least sort of each class of literal. Start from the default, the built-in sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiteralSorts {
    /// The integers below zero.
    pub negative: Sort,
    /// The integer 0.
    pub zero: Sort,
    /// The integers above zero.
    pub positive: Sort,
    /// The strings of exactly one character.
    pub character: Sort,
    /// All other strings.
    pub string: Sort,
}

impl Default for LiteralSorts {
    fn default() -> Self {
        LiteralSorts {
            negative: Sort::INT,
            zero: Sort::NAT,
            positive: Sort::NAT,
            character: Sort::STRING,
            string: Sort::STRING,
        }
    }
}

impl LiteralSorts {
    pub(crate) fn of_sign(&self, sign: Sign) -> Sort {
        match sign {
            Sign::Minus => self.negative,
            Sign::NoSign => self.zero,
            Sign::Plus => self.positive,
        }
    }

    pub(crate) fn of_text(&self, text: &str) -> Sort {
        if text.parse::<char>().is_ok() { self.character } else { self.string }
    }
}

//! A value that is part of no fact.

use std::fmt;

use super::fact::Fact;
use super::value::Value;

/// The value of an expression or of a variable. It prints as the language writes it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OwnedValue(pub(crate) Fact);

impl OwnedValue {
    /// A look at it.
    pub fn as_value(&self) -> Value<'_> {
        self.0.as_value()
    }
}

impl fmt::Display for OwnedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for OwnedValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! The symbols of the sort `Decimal`.

use super::{OperatorId, SortId, Vocabulary};

/// What the checker and the reader of tables need of `check/library/decimal.qlang`.
#[derive(Clone, Copy, Debug)]
pub struct Decimals {
    pub sort: SortId,
    pub end: OperatorId,
    pub digit: OperatorId,
    pub positive: OperatorId,
    pub negative: OperatorId,
    pub add: OperatorId,
    pub subtract: OperatorId,
    pub multiply: OperatorId,
    pub divide: OperatorId,
    pub compare: OperatorId,
}

impl Decimals {
    pub fn find(vocabulary: &Vocabulary) -> Option<Self> {
        let op = |name| vocabulary.operator_named(name);
        Some(Self {
            sort: vocabulary.sort_named("Decimal")?,
            end: op("end")?,
            digit: op("digit")?,
            positive: op("positive")?,
            negative: op("negative")?,
            add: op("add")?,
            subtract: op("subtract")?,
            multiply: op("multiply")?,
            divide: op("divide")?,
            compare: op("compare")?,
        })
    }

    /// The text around the arguments of a constructor, which makes its terms read as numbers.
    pub fn notation(&self, operator: OperatorId) -> Option<[&'static str; 3]> {
        match operator {
            _ if operator == self.positive => Some(["", ".", ""]),
            _ if operator == self.negative => Some(["-", ".", ""]),
            _ if operator == self.digit || operator == self.end => Some(["", "", ""]),
            _ => None,
        }
    }
}

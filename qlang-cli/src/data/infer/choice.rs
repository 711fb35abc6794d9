//! The sort that is chosen for a column, and the reasons.

/// Each sort of numbers holds those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    #[default]
    Nat,
    Int,
    Decimal,
    Bool,
    Date,
    String,
}

/// The sort for a column, and what its reader should know.
pub struct Choice {
    pub sort: Sort,
    /// Whether some cells are read as `null`.
    pub is_optional: bool,
    /// A comment for the declaration.
    pub note: Option<String>,
    /// Warnings, each with its hint.
    pub warnings: Vec<(String, &'static str)>,
}

impl Choice {
    pub fn of(sort: Sort) -> Self {
        Self { sort, is_optional: false, note: None, warnings: Vec::new() }
    }

    pub fn text(note: String) -> Self {
        Self { note: Some(note), ..Self::of(Sort::String) }
    }

    pub fn warning(mut self, message: &str, hint: &'static str) -> Self {
        self.warnings.push((message.into(), hint));
        self
    }
}

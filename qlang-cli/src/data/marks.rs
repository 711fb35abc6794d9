//! Settling the decimal mark of a number such as `1,200` from the numbers around it.

use qlang_compiler::{Amount, MarkClue};

pub const HINT: &str = "give `--decimal-mark point` or `--decimal-mark comma`";

/// A set of decimal marks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks {
    point: bool,
    comma: bool,
}

/// What the numbers of one column have told so far.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    /// The decimal marks of the unambiguous numbers, such as the point of `3.25`.
    pub shown: Marks,
    /// The signs in the ambiguous numbers, such as the comma of `1,200`.
    pub open: Marks,
}

impl Marks {
    pub fn of(mark: char) -> Self {
        Self { point: mark == '.', comma: mark == ',' }
    }

    pub fn with(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    pub fn contains(self, mark: char) -> bool {
        self.with(Self::of(mark)) == self
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn has_both(self) -> bool {
        self.point && self.comma
    }

    pub fn only(self) -> Option<char> {
        (self.point != self.comma).then_some(if self.point { '.' } else { ',' })
    }
}

impl Evidence {
    /// Takes note of a number, and returns whether it is ambiguous. `likely` is the usual mark in
    /// such a file: the comma if semicolons separate its cells, and otherwise the point.
    pub fn see(&mut self, amount: Amount, likely: char) -> bool {
        // Countries with these currencies write a decimal point, so `$1,200` is 1200 and never 1.2.
        let is_english = || likely == '.' && matches!(amount.unit, Some("$" | "£" | "¥" | "₹"));
        match amount.mark_clue() {
            Some(MarkClue::Shows(mark)) => {
                self.shown = self.shown.with(Marks::of(mark));
                false
            }
            Some(MarkClue::Either(mark)) => {
                if mark == ',' && is_english() {
                    self.shown = self.shown.with(Marks::of('.'));
                }
                self.open = self.open.with(Marks::of(mark));
                true
            }
            None => false,
        }
    }

    /// The mark that the column shows. If it shows none, that of the whole `table`'s numbers.
    pub fn settled(self, table: Marks) -> Option<char> {
        if self.shown.is_empty() { table.only() } else { self.shown.only() }
    }

    /// The words for a warning that the column's ambiguous numbers were read by a guess. None if
    /// the column itself shows its mark, or if the other columns confirm the `likely` one.
    pub fn doubt(self, table: Marks, likely: char) -> Option<String> {
        if self.open.is_empty() || self.shown.only().is_some() {
            return None;
        }
        let (mark, reason) = match self.settled(table) {
            Some(mark) if mark == likely && self.open == Marks::of(mark) => return None,
            Some(mark) => (mark, "as in the other columns"),
            None if self.shown.has_both() => (likely, "though the column has both marks"),
            None => (likely, "as is usual in such a file"),
        };
        let found = if self.open.contains(',') { ',' } else { '.' };
        let value = if found == mark { "1.2" } else { "1200" };
        Some(format!("a number such as 1{found}200 is read as {value}, {reason}"))
    }
}

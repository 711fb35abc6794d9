/// How an operator's applications print, when not as `name(a, b)`.
///
/// A lower precedence binds tighter. The built-in operators run from 20 for negation, through 40
/// for `+` and 50 for `=`, to 70 for `if`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notation {
    pieces: Vec<Box<str>>,
    precedence: u8,
    chains_left: bool,
}

impl Notation {
    /// Text before, between and after the arguments, as in `["{", ", ", "}"]`. The last text
    /// between two arguments repeats for any further ones.
    pub fn around<S: AsRef<str>>(pieces: impl IntoIterator<Item = S>) -> Notation {
        let pieces = pieces.into_iter().map(|piece| piece.as_ref().into()).collect();
        Notation { pieces, precedence: 0, chains_left: true }
    }

    /// A symbol between the arguments that groups to the left. Spaces belong to the symbol.
    pub fn infix(symbol: &str, precedence: u8) -> Notation {
        Notation::around(["", symbol, ""]).precedence(precedence)
    }

    /// A symbol before the only argument.
    pub fn prefix(symbol: &str, precedence: u8) -> Notation {
        Notation::around([symbol, ""]).precedence(precedence)
    }

    /// Sets how loosely the notation binds. It starts at 0, which never needs parentheses.
    #[must_use]
    pub fn precedence(mut self, precedence: u8) -> Notation {
        self.precedence = precedence;
        self
    }

    /// An infix symbol that groups to neither side.
    pub(crate) fn relation(symbol: &str, precedence: u8) -> Notation {
        Notation { chains_left: false, ..Notation::infix(symbol, precedence) }
    }

    pub(super) fn level(&self) -> u8 {
        self.precedence
    }

    /// The text before argument `index` of `count`, or after the last if the two are equal.
    pub(super) fn piece(&self, index: usize, count: usize) -> &str {
        let last = self.pieces.len().saturating_sub(1);
        let at = if index == count { last } else { index.min(last.saturating_sub(1)) };
        self.pieces.get(at).map_or("", |piece| piece)
    }

    /// The loosest precedence that argument `index` may have without parentheses.
    pub(super) fn loosest_argument(&self, index: usize, count: usize) -> u8 {
        let open_left = self.piece(0, count).is_empty();
        let open_right = self.piece(count, count).is_empty();
        match index {
            0 if open_left && self.chains_left => self.precedence,
            0 if open_left => self.precedence.saturating_sub(1),
            _ if open_right && (open_left || index + 1 == count) => {
                self.precedence.saturating_sub(1)
            }
            _ => u8::MAX,
        }
    }
}

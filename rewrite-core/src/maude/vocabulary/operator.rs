//! How an operator is written: its words, its precedence and what its arguments may be.

use super::{Hole, Kind};
use crate::maude::lexer::{Token, stands_alone};
use crate::{Op, Rank, Signature};

/// An operator of a module, with all that the parser and the printer need to know.
#[derive(Clone, Debug)]
pub(in crate::maude) struct Operator {
    pub op: Op,
    pub role: Role,
    pub form: Form,
    /// The kind and the loosest precedence of each argument, in mixfix form.
    pub holes: Vec<Hole>,
    pub result: Kind,
    pub precedence: u8,
    pub is_assoc: bool,
    pub is_iterated: bool,
    /// What is printed before each argument of the mixfix form, and after the last.
    pub layout: Vec<String>,
    /// Its place among the declarations, which decides the order of commutative arguments.
    pub place: usize,
    pub namesakes: Namesakes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::maude) enum Role {
    Ordinary,
    /// Declared by an imported library module for its own use.
    Hidden,
    /// Applied to a name, stands for a variable in a term that the engine needs to be ground.
    Variable,
    /// `T :: Sort`, as an application to the term and a variable of the sort.
    SortTest,
}

/// The other operators of the same name and arity, which are of other kinds.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::maude) struct Namesakes {
    pub any: bool,
    pub same_arguments: bool,
    pub same_result: bool,
}

/// The name of an operator, whole and in pieces.
#[derive(Clone, Debug)]
pub(in crate::maude) struct Form {
    /// As one token, with backquotes.
    pub name: String,
    /// Its words, and `_` for each argument.
    pub pieces: Vec<String>,
}

impl Form {
    pub fn new(tokens: &[Token]) -> Form {
        let mut pieces = Vec::new();
        for word in tokens.iter().flat_map(|token| token.text.split('`')) {
            let is_break = |c: char| c == '_' || u8::try_from(c).is_ok_and(stands_alone);
            for part in word.split_inclusive(is_break) {
                let (text, mark) = part.split_at(part.trim_end_matches(is_break).len());
                pieces.extend([text, mark].into_iter().filter(|s| !s.is_empty()).map(String::from));
            }
        }
        let is_word = |piece: &str| piece != "_" && !is_punctuation(piece);
        let mut name = String::new();
        for (index, piece) in pieces.iter().enumerate() {
            if is_punctuation(piece) || (index > 0 && is_word(piece) && is_word(&pieces[index - 1]))
            {
                name.push('`');
            }
            name += piece;
        }
        Form { name, pieces }
    }

    pub fn of(name: &str) -> Form {
        Form::new(&[Token { text: name, start: 0 }])
    }

    /// Whether it is written in any other way than `name` or `name(…)`.
    pub fn is_mixfix(&self) -> bool {
        self.pieces.first().is_some_and(|first| *first != self.name || first == "_")
    }

    pub fn holes(&self) -> usize {
        self.pieces.iter().filter(|piece| *piece == "_").count()
    }

    /// Whether it starts with an argument, and whether it ends with one.
    pub fn open_ends(&self) -> [bool; 2] {
        [self.pieces.first(), self.pieces.last()].map(|end| end.is_some_and(|piece| piece == "_"))
    }

    pub fn default_precedence(&self) -> u8 {
        match self.holes() {
            _ if self.open_ends() == [false; 2] => 0,
            1 => 15,
            _ => 41,
        }
    }

    /// An argument between two words can be anything. Any other binds at least as tightly.
    pub fn default_gather(&self) -> Vec<char> {
        let is_word = |index: usize| self.pieces.get(index).is_some_and(|piece| piece != "_");
        let holes = (0..self.pieces.len()).filter(|&index| !is_word(index));
        holes
            .map(|at| if is_word(at.wrapping_sub(1)) && is_word(at + 1) { '&' } else { 'E' })
            .collect()
    }

    pub fn layout(&self, format: &[String]) -> Vec<String> {
        let count = self.pieces.len();
        let mut layout = vec![String::new()];
        for gap in 0..=count {
            let is_spaced = (1..count).contains(&gap)
                && !self.pieces[gap - 1..=gap].iter().any(|piece| is_punctuation(piece));
            let letters = if format.len() == count + 1 { &format[gap] } else { "d" };
            let text = layout.last_mut().expect("it starts with one");
            text.extend(letters.chars().filter_map(|letter| match letter {
                'd' => is_spaced.then_some(' '),
                's' => Some(' '),
                't' => Some('\t'),
                'n' => Some('\n'),
                _ => None,
            }));
            match self.pieces.get(gap).map_or("", String::as_str) {
                "_" => layout.push(String::new()),
                piece => *text += piece,
            }
        }
        layout
    }
}

impl Operator {
    pub fn is_infix(&self) -> bool {
        self.holes.len() == 2 && self.form.open_ends() == [true; 2]
    }

    /// Without a `gather`, an operator with arguments at both ends groups to the right if it is
    /// associative, and else to the side that its sorts allow, if they allow just one.
    pub fn group_by_default(&mut self, ranks: &[Rank], sorts: &Signature) {
        let last = self.holes.len().saturating_sub(1);
        let is_related = |side: usize| self.holes[side].kind == self.result;
        if self.form.open_ends() != [true; 2] || !is_related(0) || !is_related(last) {
            return;
        }
        let nests = |side: usize| ranks.iter().any(|r| sorts.is_subsort(r.range, r.domain[side]));
        let tighter = match (nests(0), nests(last)) {
            _ if self.is_assoc => 0,
            (false, true) => 0,
            (true, false) => last,
            _ => return,
        };
        self.holes[tighter].loosest = self.precedence.saturating_sub(1);
    }
}

fn is_punctuation(piece: &str) -> bool {
    matches!(piece.as_bytes(), &[byte] if stands_alone(byte))
}

//! The productions of a module's terms, conditions and statements, indexed by word.

use super::Goal;
use crate::maude::vocabulary::{Hole, Kind, LOOSEST_IN_PREFIX, Operator, Role, Vocabulary};
use crate::{Expr, Op, Sort};
use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Word(Word),
    Hole(Hole),
    /// The name of a sort of the kind that an earlier hole has found, after this text.
    Sort(&'static str),
}

pub(super) struct Production {
    pub symbols: Vec<Symbol>,
    pub result: Kind,
    pub precedence: u8,
    /// For an associative operator: after its second hole it may go on as after its first, which
    /// ends at this index.
    pub repeats_from: Option<usize>,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub(super) enum Meaning {
    /// Whatever is in the holes.
    Group,
    Literal,
    Variable(Expr),
    Apply(Op),
    /// `f^3(a)`
    Iterate(Op),
    SortTest(Op),
    Holds,
    Equal,
    Matches,
    HasSort,
    Rewrites,
    /// The two sides of a search, with this arrow between them.
    Search(&'static str),
}

#[derive(Default)]
pub(in crate::maude) struct Grammar {
    pub(super) productions: Vec<Production>,
    words: HashMap<Box<str>, Word>,
    uses: Vec<Uses>,
    /// The productions that start with a hole and have no word next.
    pub(super) juxtaposed: Vec<u32>,
    /// The productions that start with a hole.
    pub(super) open: Vec<u32>,
    /// Whether some operator has a bracket without a partner, as `[_[` does.
    pub(super) has_lone_brackets: bool,
}

/// Where a word occurs.
#[derive(Default)]
pub(super) struct Uses {
    pub first_in: Vec<u32>,
    /// The productions in which it follows a leading hole.
    pub second_in: Vec<u32>,
    /// Whether it follows a hole anywhere.
    pub ends_argument: bool,
}

impl Word {
    pub const UNKNOWN: Word = Word(0);
    pub const END: Word = Word(1);
}

impl Production {
    pub fn hole(&self, index: usize) -> Option<Hole> {
        match self.symbols.get(index) {
            Some(&Symbol::Hole(hole)) => Some(hole),
            _ => None,
        }
    }

    /// Whether it is an associative infix operator, which reads all of `a ; b ; c` at once.
    pub fn is_chain(&self) -> bool {
        self.repeats_from == Some(1)
    }
}

impl Kind {
    pub(super) fn wanted_for(goal: Goal) -> Kind {
        let phrase = match goal {
            Goal::Term => return Kind::ANY,
            Goal::TermOf(kind) => return kind,
            Goal::Condition => 0,
            Goal::Equation => 1,
            Goal::ConditionalEquation => 2,
            Goal::Rule => 3,
            Goal::ConditionalRule => 4,
            Goal::Match => 5,
            Goal::Search => 6,
        };
        Kind::of_phrase(phrase)
    }
}

impl Grammar {
    /// The production of the whole input, and that of a literal or a variable with its sort.
    pub(super) const ROOT: u32 = 0;
    pub(super) const LITERAL: u32 = 1;

    pub fn new(vocabulary: &Vocabulary) -> Grammar {
        let mut grammar = Grammar::default();
        grammar.uses.resize_with(2, Uses::default);
        let root = vec![Symbol::Hole(Hole::of(Kind::SAME)), Symbol::Word(Word::END)];
        grammar.uses[Word::END.0 as usize].ends_argument = true;
        grammar.productions.extend([
            production(root, Kind::SAME, Meaning::Group),
            production(Vec::new(), Kind::SAME, Meaning::Literal),
        ]);
        grammar.add_phrases(vocabulary);
        for operator in vocabulary.all_operators() {
            grammar.add_operator(operator);
        }
        for (name, &(sort, _)) in &vocabulary.variables {
            let (symbols, variable) = (vec![grammar.symbol(name)], Expr::var(name, sort));
            grammar.add(production(symbols, vocabulary.kind(sort), Meaning::Variable(variable)));
        }
        grammar
    }

    pub(super) fn word(&self, text: &str) -> Word {
        self.words.get(text).copied().unwrap_or(Word::UNKNOWN)
    }

    pub(super) fn uses(&self, word: Word) -> &Uses {
        &self.uses[word.0 as usize]
    }

    pub(super) fn production(&self, number: u32) -> &Production {
        &self.productions[number as usize]
    }

    fn add_phrases(&mut self, vocabulary: &Vocabulary) {
        let condition = Kind::wanted_for(Goal::Condition);
        let mut add = |text: &str, result, meaning| {
            let symbols = text.split(' ').map(|piece| match piece {
                "ANY" => Symbol::Hole(Hole::of(Kind::ANY)),
                "SAME" => Symbol::Hole(Hole::of(Kind::SAME)),
                "BOOL" => Symbol::Hole(Hole::of(vocabulary.kind(Sort::BOOL))),
                "CONDITION" => Symbol::Hole(Hole::of(condition)),
                "FRAGMENT" => Symbol::Hole(Hole { kind: condition, loosest: 0 }),
                "SORT" => Symbol::Sort(""),
                ".SORT" => Symbol::Sort("."),
                word => self.symbol(word),
            });
            let phrase = production(symbols.collect(), result, meaning);
            self.add(Production { precedence: text.ends_with("FRAGMENT").into(), ..phrase });
        };
        add("( ANY )", Kind::SAME, Meaning::Group);
        add("( ANY ) .SORT", Kind::SAME, Meaning::Group);
        add("BOOL", condition, Meaning::Holds);
        add("ANY = SAME", condition, Meaning::Equal);
        add("ANY := SAME", condition, Meaning::Matches);
        add("ANY : SORT", condition, Meaning::HasSort);
        add("ANY => SAME", condition, Meaning::Rewrites);
        add("CONDITION /\\ FRAGMENT", condition, Meaning::Group);
        add("ANY = SAME", Kind::wanted_for(Goal::Equation), Meaning::Group);
        add("ANY = SAME if CONDITION", Kind::wanted_for(Goal::ConditionalEquation), Meaning::Group);
        add("ANY => SAME", Kind::wanted_for(Goal::Rule), Meaning::Group);
        add("ANY => SAME if CONDITION", Kind::wanted_for(Goal::ConditionalRule), Meaning::Group);
        for end in ["", " such that CONDITION", " s.t. CONDITION"] {
            add(&format!("ANY <=? SAME{end}"), Kind::wanted_for(Goal::Match), Meaning::Group);
            for arrow in ["=>1", "=>+", "=>*", "=>!"] {
                let text = format!("ANY {arrow} SAME{end}");
                add(&text, Kind::wanted_for(Goal::Search), Meaning::Search(arrow));
            }
        }
    }

    fn add_operator(&mut self, operator: &Operator) {
        let Operator { op, ref form, ref holes, result, precedence, is_assoc, .. } = *operator;
        match operator.role {
            Role::Ordinary => {}
            Role::Hidden | Role::Variable => return,
            Role::SortTest => {
                let symbols = vec![Symbol::Hole(holes[0]), self.symbol("::"), Symbol::Sort("")];
                let test = production(symbols, result, Meaning::SortTest(op));
                return self.add(Production { precedence, ..test });
            }
        }
        let symbols = self.prefix_form(&form.name, holes);
        let repeats_from = (is_assoc && holes.len() == 2).then_some(3);
        self.add(Production { repeats_from, ..production(symbols, result, Meaning::Apply(op)) });
        if operator.is_iterated {
            let symbols = self.prefix_form(&format!("{}^", form.name), holes);
            self.add(production(symbols, result, Meaning::Iterate(op)));
        }
        if form.is_mixfix() {
            let mut brackets = form.pieces.iter().filter_map(|piece| bracket(piece));
            let depth = brackets.try_fold(0usize, usize::checked_add_signed);
            self.has_lone_brackets |= depth != Some(0);
            let mut holes = holes.iter().copied().map(Symbol::Hole);
            let symbols = form.pieces.iter().filter_map(|piece| match piece.as_str() {
                "_" => holes.next(),
                word => Some(self.symbol(word)),
            });
            let mixfix = production(symbols.collect(), result, Meaning::Apply(op));
            let repeats_from = (is_assoc && operator.is_infix()).then_some(1);
            self.add(Production { precedence, repeats_from, ..mixfix });
        }
    }

    fn prefix_form(&mut self, name: &str, holes: &[Hole]) -> Vec<Symbol> {
        let mut symbols = vec![self.symbol(name)];
        for (index, &hole) in holes.iter().enumerate() {
            symbols.push(self.symbol(if index == 0 { "(" } else { "," }));
            symbols.push(Symbol::Hole(Hole { loosest: LOOSEST_IN_PREFIX, ..hole }));
        }
        symbols.extend((!holes.is_empty()).then(|| self.symbol(")")));
        symbols
    }

    fn symbol(&mut self, text: &str) -> Symbol {
        Symbol::Word(*self.words.entry_ref(text).or_insert_with(|| {
            self.uses.push(Uses::default());
            Word(self.uses.len() as u32 - 1)
        }))
    }

    fn add(&mut self, production: Production) {
        let number = self.productions.len() as u32;
        match production.symbols[..] {
            [Symbol::Word(word), ..] => self.uses[word.0 as usize].first_in.push(number),
            [_, Symbol::Word(word), ..] => self.uses[word.0 as usize].second_in.push(number),
            _ => self.juxtaposed.push(number),
        }
        for pair in production.symbols.windows(2) {
            if let [Symbol::Hole(_), Symbol::Word(word)] = *pair {
                self.uses[word.0 as usize].ends_argument = true;
            }
        }
        self.open.extend(production.hole(0).map(|_| number));
        self.productions.push(production);
    }
}

/// 1 for a word that opens brackets of any shape, and -1 for one that closes them.
pub(super) fn bracket(word: &str) -> Option<isize> {
    match word {
        "(" | "[" | "{" => Some(1),
        ")" | "]" | "}" => Some(-1),
        _ => None,
    }
}

fn production(symbols: Vec<Symbol>, result: Kind, meaning: Meaning) -> Production {
    Production { symbols, result, precedence: 0, repeats_from: None, meaning }
}

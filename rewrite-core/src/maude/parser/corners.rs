//! What a phrase can be the first part of. This keeps the chart from trying dead ends.

use super::grammar::{Grammar, Production, Symbol, Word, bracket};
use super::input::Input;
use crate::maude::vocabulary::Hole;
use hashbrown::HashMap;

/// Answers that depend on the grammar alone, worked out when they are first needed.
#[derive(Default)]
pub(super) struct Corners {
    starting: HashMap<Hole, Vec<Hole>>,
    rivals: HashMap<u32, Vec<Symbol>>,
}

/// The last place of each word within each pair of brackets.
pub(super) struct Levels {
    /// For each input, where the brackets around it open.
    group: Vec<usize>,
    last: HashMap<(usize, Word), usize>,
}

impl Corners {
    /// Whether a phrase of this production can be at the start of what fills the hole.
    pub fn can_start(&mut self, grammar: &Grammar, hole: Hole, phrase: &Production) -> bool {
        let fits = |hole: &Hole| hole.admits(phrase.result, phrase.precedence);
        let inner = || close(grammar, vec![hole]);
        fits(&hole) || self.starting.entry(hole).or_insert_with(inner).iter().any(fits)
    }

    /// What must come after the tail of a chain for another operator to take that tail as its
    /// first argument, as `+` does in the reading `a ; ((b ; c) + d)`.
    pub fn rivals(&mut self, grammar: &Grammar, number: u32) -> &[Symbol] {
        self.rivals.entry(number).or_insert_with(|| {
            let chain = grammar.production(number);
            let inside = close(grammar, chain.hole(chain.symbols.len() - 1).into_iter().collect());
            let others = grammar.open.iter().filter(|&&other| other != number);
            let is_rival = |other: &&Production| {
                other.hole(0).is_some_and(|hole| hole.admits(chain.result, chain.precedence))
                    && inside.iter().any(|hole| hole.admits(other.result, other.precedence))
            };
            let rivals = others.map(|&other| grammar.production(other)).filter(is_rival);
            rivals.filter_map(|rival| rival.symbols.get(1).copied()).collect()
        })
    }
}

/// The transitive closure: for each production that fits one of the holes and starts with a hole,
/// adds that hole too.
fn close(grammar: &Grammar, mut holes: Vec<Hole>) -> Vec<Hole> {
    let mut done = 0;
    while let Some(&outer) = holes.get(done) {
        for phrase in grammar.open.iter().map(|&number| grammar.production(number)) {
            if outer.admits(phrase.result, phrase.precedence) {
                let inner = phrase.hole(0).filter(|inner| !holes.contains(inner));
                holes.extend(inner);
            }
        }
        done += 1;
    }
    holes
}

impl Levels {
    pub fn new(grammar: &Grammar, inputs: &[Input]) -> Levels {
        let mut levels = Levels { group: Vec::with_capacity(inputs.len()), last: HashMap::new() };
        let mut open = Vec::new();
        for (position, input) in inputs.iter().enumerate() {
            let group = open.last().copied().unwrap_or(usize::MAX);
            levels.group.push(group);
            levels.last.insert((group, input.word), position);
            match bracket(input.token.text).filter(|_| !grammar.has_lone_brackets) {
                Some(1) => open.push(position),
                Some(_) => _ = open.pop(),
                None => {}
            }
        }
        levels
    }

    /// Whether the word occurs after a position, inside the same brackets.
    pub fn occurs_after(&self, position: usize, word: Word) -> bool {
        self.last.get(&(self.group[position], word)).is_some_and(|&last| last > position)
    }
}

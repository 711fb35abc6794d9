//! Finds every reading of the input in one pass from left to right.
//!
//! This is a left-corner chart parser with one word of lookahead. Three things keep it to a few
//! items a word wherever the input is deterministic, however deep or wide:
//!
//! - Nothing is predicted: a production starts at its first word, or after its first argument.
//! - A phrase that led nowhere before some word is not completed before that word again, so a list
//!   that nests to the right is not closed after every element.
//! - A chain of an associative operator is one item that loops, rather than all its groupings.

use super::corners::{Corners, Levels};
use super::grammar::{Grammar, Symbol, Word};
use super::input::Input;
use crate::maude::vocabulary::{Hole, Kind, Vocabulary};
use hashbrown::{HashMap, HashSet};

pub(super) const NONE: u32 = u32::MAX;
/// Input with many readings takes cubic time, so the work is capped.
const STEPS_PER_WORD: usize = 100;
const STEPS_FOR_ANY_INPUT: usize = 50_000_000;

/// A production that has been read up to `dot`, from the input `start` to before `end`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub production: u32,
    dot: u32,
    pub start: u32,
    pub end: u32,
    /// What [`Kind::SAME`] stands for.
    same: Kind,
    pub derivation: Derivation,
    /// The item with the same start that was made before this one.
    older: u32,
}

/// The item before the last hole was filled, and the complete one that filled it.
#[derive(Clone, Copy)]
pub(super) struct Derivation {
    pub before: u32,
    pub argument: u32,
}

pub(super) enum Failure {
    /// No reading goes on with this input. The longest term before it has this kind.
    At(usize, Option<Kind>),
    TooAmbiguous,
}

pub(super) struct Chart<'a> {
    vocabulary: &'a Vocabulary,
    grammar: &'a Grammar,
    corners: &'a mut Corners,
    inputs: &'a [Input<'a>],
    levels: Option<Levels>,
    pub items: Vec<Item>,
    /// A second derivation of each item that has several.
    pub alternatives: HashMap<u32, Derivation>,
    position: usize,
    /// The items from this one on end at the current position.
    first_new: u32,
    /// For each position, the last item made that starts there.
    newest: Vec<u32>,
    /// The items that are before a hole, by position, and where each position's begin.
    waiting: Vec<u32>,
    waiting_from: Vec<u32>,
    complete: Vec<u32>,
    /// The items that the current input continues.
    scanning: Vec<u32>,
    /// How often an item has been found that is not complete, and can go on.
    continued: usize,
    dead_ends: HashSet<Situation>,
    steps: usize,
}

/// The start and the production of a phrase, the word after it, and whether that can start a term.
type Situation = (u32, u32, Option<Word>, bool);

impl<'a> Chart<'a> {
    pub fn new(
        vocabulary: &'a Vocabulary,
        grammar: &'a Grammar,
        corners: &'a mut Corners,
        inputs: &'a [Input<'a>],
    ) -> Self {
        Chart {
            vocabulary,
            grammar,
            corners,
            inputs,
            levels: None,
            items: Vec::with_capacity(inputs.len()),
            alternatives: HashMap::new(),
            position: 0,
            first_new: 0,
            newest: vec![NONE; inputs.len()],
            waiting: Vec::new(),
            waiting_from: Vec::with_capacity(inputs.len()),
            complete: Vec::new(),
            scanning: Vec::new(),
            continued: 0,
            dead_ends: HashSet::new(),
            steps: 0,
        }
    }

    /// The item that reads the whole input as a phrase of the wanted kind.
    pub fn fill(&mut self, wanted: Kind) -> Result<u32, Failure> {
        let mut scanned = vec![self.begin(Grammar::ROOT, wanted)];
        loop {
            self.waiting_from.push(self.waiting.len() as u32);
            self.first_new = self.items.len() as u32;
            scanned.drain(..).for_each(|item| self.file(item));
            let last_term = self.use_phrases()?;
            self.begin_phrases();
            match self.scanning.first() {
                None => return Err(Failure::At(self.position, last_term)),
                Some(&root) if self.position + 1 == self.inputs.len() => return Ok(root),
                Some(_) => self.position += 1,
            }
            std::mem::swap(&mut scanned, &mut self.scanning);
            for &item in &scanned {
                let item = &mut self.items[item as usize];
                (item.dot, item.end) = (item.dot + 1, self.position as u32);
            }
        }
    }

    /// Uses all phrases that end at the current position, and returns the kind of the last term.
    fn use_phrases(&mut self) -> Result<Option<Kind>, Failure> {
        let (mut last_term, mut earliest_fruitful) = (None, NONE);
        while let Some(phrase) = self.complete.pop() {
            let continued = self.continued;
            let kind = self.use_phrase(phrase);
            last_term = Some(kind).filter(|kind| kind.is_term()).or(last_term);
            if self.continued > continued {
                earliest_fruitful = earliest_fruitful.min(self.items[phrase as usize].start);
            }
            if self.steps > STEPS_FOR_ANY_INPUT + STEPS_PER_WORD * self.inputs.len() {
                return Err(Failure::TooAmbiguous);
            }
        }
        // Whatever a phrase is part of starts no later than it does. So the phrases that start
        // before every item that can go on were dead ends.
        for &item in &self.items[self.first_new as usize..] {
            if item.start < earliest_fruitful && self.is_complete(item) {
                self.dead_ends.insert(self.situation(item));
            }
        }
        Ok(last_term)
    }

    /// Everything that decides what a complete item can lead to here: the key under which a dead
    /// end is remembered.
    fn situation(&self, item: Item) -> Situation {
        let input = &self.inputs[self.position];
        let word = Some(input.word).filter(|&word| self.grammar.uses(word).ends_argument);
        (item.start, item.production, word, self.starts_term())
    }

    /// Starts all that the current input can be the first word of.
    fn begin_phrases(&mut self) {
        if self.waiting_from[self.position] as usize == self.waiting.len() {
            return;
        }
        let input = &self.inputs[self.position];
        let productions = self.grammar.uses(input.word).first_in.iter().map(|&p| (p, Kind::ANY));
        let literal = input.literal.as_ref().map(|&(_, kind)| (Grammar::LITERAL, kind));
        for (production, same) in productions.chain(literal) {
            let item = self.begin(production, same);
            self.scanning.push(item);
        }
    }

    fn begin(&mut self, production: u32, same: Kind) -> u32 {
        let (at, derivation) = (self.position as u32, Derivation { before: NONE, argument: NONE });
        self.items.push(Item {
            production,
            dot: 0,
            start: at,
            end: at,
            same,
            derivation,
            older: NONE,
        });
        self.items.len() as u32 - 1
    }

    /// Puts a complete phrase in every hole that it fits, and returns its kind.
    fn use_phrase(&mut self, argument: u32) -> Kind {
        let (grammar, phrase) = (self.grammar, self.items[argument as usize]);
        let own = grammar.production(phrase.production);
        let kind = if own.result == Kind::SAME { phrase.same } else { own.result };
        let fits = |hole: Hole, production| {
            hole.admits(kind, own.precedence)
                && !(own.is_chain() && production == phrase.production)
        };
        for index in self.waiting_at(phrase.start) {
            let before = self.waiting[index];
            let item = self.items[before as usize];
            self.steps += 1;
            if fits(self.next_hole(item), item.production) {
                self.fill_hole(item, Derivation { before, argument }, kind, own.precedence);
            }
        }
        let by_word = &grammar.uses(self.inputs[self.position].word).second_in;
        for &production in by_word.iter().chain(&grammar.juxtaposed) {
            let derivation = Derivation { before: NONE, argument };
            let item = Item { production, dot: 0, same: Kind::ANY, derivation, ..phrase };
            if fits(self.next_hole(item), production) && self.is_wanted(production, phrase.start) {
                self.fill_hole(item, derivation, kind, own.precedence);
            }
        }
        kind
    }

    /// Whether some waiting item has a use for this production, which starts with a hole.
    fn is_wanted(&mut self, number: u32, start: u32) -> bool {
        let production = self.grammar.production(number);
        self.waiting_at(start).any(|index| {
            let item = self.items[self.waiting[index] as usize];
            if item.production == number && production.is_chain() {
                return self.has_rival(number, start as usize);
            }
            let hole = self.next_hole(item);
            self.corners.can_start(self.grammar, hole, production)
        })
    }

    /// Whether the tail of a chain, from `start` on, could be the argument of something else.
    fn has_rival(&mut self, chain: u32, start: usize) -> bool {
        self.corners.rivals(self.grammar, chain).iter().any(|&next| match next {
            Symbol::Word(word) => self
                .levels
                .get_or_insert_with(|| Levels::new(self.grammar, self.inputs))
                .occurs_after(start, word),
            _ => true,
        })
    }

    fn fill_hole(&mut self, item: Item, derivation: Derivation, kind: Kind, precedence: u8) {
        let production = self.grammar.production(item.production);
        let binds = production.hole(item.dot as usize).is_some_and(|hole| hole.kind == Kind::ANY);
        let same = if binds { kind } else { item.same };
        let item = Item { dot: item.dot + 1, end: self.position as u32, same, derivation, ..item };
        self.add(item);
        if let Some(dot) = production.repeats_from.filter(|&dot| dot < item.dot as usize)
            && production.hole(dot - 1).is_some_and(|first| precedence <= first.loosest)
        {
            self.add(Item { dot: dot as u32, ..item });
        }
    }

    fn add(&mut self, item: Item) {
        let is_complete = self.is_complete(item);
        if !self.can_go_on(item) || (is_complete && self.dead_ends.contains(&self.situation(item)))
        {
            return;
        }
        self.continued += usize::from(!is_complete);
        let newest = self.newest[item.start as usize];
        let mut other = newest;
        while other != NONE && other >= self.first_new {
            let known = self.items[other as usize];
            if (known.production, known.dot, known.same) == (item.production, item.dot, item.same) {
                self.steps += 8;
                self.alternatives.entry(other).or_insert(item.derivation);
                return;
            }
            other = known.older;
        }
        let number = self.items.len() as u32;
        self.items.push(Item { older: newest, ..item });
        self.newest[item.start as usize] = number;
        self.steps += 8;
        self.queue(number);
    }

    fn file(&mut self, item: u32) {
        if self.can_go_on(self.items[item as usize]) {
            self.queue(item);
        }
    }

    fn queue(&mut self, number: u32) {
        let item = self.items[number as usize];
        match self.grammar.production(item.production).symbols.get(item.dot as usize) {
            None => self.complete.push(number),
            Some(Symbol::Hole(_)) => self.waiting.push(number),
            Some(_) => self.scanning.push(number),
        }
    }

    /// Whether the current input is compatible with what the item needs next.
    fn can_go_on(&mut self, item: Item) -> bool {
        let (grammar, input) = (self.grammar, &self.inputs[self.position]);
        let production = grammar.production(item.production);
        match production.symbols.get(item.dot as usize) {
            Some(&Symbol::Word(word)) => word == input.word,
            Some(Symbol::Hole(_)) => self.starts_term(),
            Some(Symbol::Sort(prefix)) => {
                let name = input.token.text.strip_prefix(prefix);
                let sort = name.and_then(|name| self.vocabulary.sorts.get(name));
                sort.is_some_and(|&sort| self.vocabulary.kind(sort) == item.same)
            }
            None => true,
        }
    }

    fn starts_term(&self) -> bool {
        let input = &self.inputs[self.position];
        input.literal.is_some() || !self.grammar.uses(input.word).first_in.is_empty()
    }

    fn is_complete(&self, item: Item) -> bool {
        item.dot as usize >= self.grammar.production(item.production).symbols.len()
    }

    fn next_hole(&self, item: Item) -> Hole {
        let hole = self.grammar.production(item.production).hole(item.dot as usize);
        let hole = hole.expect("the item is before a hole");
        if hole.kind == Kind::SAME { Hole { kind: item.same, ..hole } } else { hole }
    }

    /// The part of `waiting` for a position before the current one.
    fn waiting_at(&self, position: u32) -> std::ops::Range<usize> {
        let [from, to] = [position, position + 1].map(|at| self.waiting_from[at as usize] as usize);
        from..to
    }
}

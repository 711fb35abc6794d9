//! Random items and databases. Each seed keeps to a few kinds of fact, so that patterns collide.

use std::fmt::Display;

use fastrand::Rng;

use super::source::{DECLARATIONS, DECLARATIONS_OF_ADDITIONS, db_block};
use super::syntax::{
    Condition, Database, FIRST_FRESH, Fact, Function, Item, Pattern, Query, Sort, Term, Value,
};

/// How many of [`FACTS`] need no addition to the language.
const FACTS_OF_THE_PAPER: usize = 7;

const FACTS: [(&str, &[Sort]); 11] = [
    ("a", &[]),
    ("p", &[Sort::Nat]),
    ("q", &[Sort::Nat]),
    ("r", &[Sort::Nat, Sort::Nat]),
    ("e", &[Sort::Nat, Sort::Nat]),
    ("w", &[Sort::I, Sort::Nat]),
    ("l", &[Sort::List]),
    ("m", &[Sort::Optional]),
    ("k", &[Sort::Side, Sort::Nat]),
    ("u", &[Sort::Nat]),
    ("c", &[Sort::Nat, Sort::Nat]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Paper,
    WithAdditions,
}

pub struct Generator {
    pub(super) rng: Rng,
    language: Language,
    /// How much rarer additions are for this seed. Few of them leave more to the order of loops.
    rarity: u32,
    kinds: Vec<(&'static str, &'static [Sort])>,
    pub(super) scope: Vec<(String, Sort)>,
    /// The declarations of the items that others use.
    pub(super) used: Vec<String>,
    /// How many variables have got a name that no other has.
    pub(super) unique: usize,
    /// How many aggregates and `where`s are around this place.
    pub(super) nesting: u32,
    /// Whether what is generated here must have one result, as in a `where`.
    pub(super) needs_one_result: bool,
    /// Whether a `min` or a `max` may lack its `else`, and so raise an error.
    pub may_raise: bool,
}

impl Generator {
    pub fn new(seed: u64, language: Language) -> Self {
        let mut rng = Rng::with_seed(seed);
        let known = if language == Language::Paper { FACTS_OF_THE_PAPER } else { FACTS.len() };
        let kinds = (0..rng.usize(2..4)).map(|_| FACTS[rng.usize(..known)]).collect();
        let rarity = 1 + 2 * u32::from(seed % 2 == 1);
        let (scope, used, unique, nesting, needs_one_result) = Default::default();
        Self {
            rng,
            language,
            rarity,
            kinds,
            scope,
            used,
            unique,
            nesting,
            needs_one_result,
            may_raise: true,
        }
    }

    /// A whole file, with all that the items so far need.
    pub fn model(&self, database: &Database, items: impl Display) -> String {
        let more = if self.language == Language::Paper { "\n" } else { DECLARATIONS_OF_ADDITIONS };
        format!("{DECLARATIONS}{more}{}\n{}{items}", db_block(database), self.used.concat())
    }

    /// True at most once in so many `times`, if the language has additions.
    fn adds(&mut self, times: u32) -> bool {
        self.language == Language::WithAdditions && self.rng.u32(..times * self.rarity) == 0
    }

    pub fn number(&mut self) -> u64 {
        self.rng.u64(..3)
    }

    pub fn database(&mut self) -> Database {
        (0..self.rng.usize(2..6)).map(|_| self.ground_fact()).collect()
    }

    pub fn ground_fact(&mut self) -> Fact<Value> {
        let mut fact = self.fact(Self::value);
        if fact.is_commutative() {
            fact.1.sort();
        }
        fact
    }

    pub fn item(&mut self) -> Item {
        match self.rng.u8(..4) {
            0 => Item::Condition(self.condition(3)),
            1 => Item::Query(self.iteration(2, false)),
            _ => Item::Action(self.iteration(2, true)),
        }
    }

    /// Generates something with a variable of sort `Nat` in scope. Its name is `v0`.
    pub fn with_parameter<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.bind(Sort::Nat);
        let result = inside(self);
        self.scope.pop();
        result
    }

    /// A pattern for reading, and something in its scope.
    pub fn under_pattern<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (Pattern, T) {
        self.quantified(false, inside)
    }

    pub fn condition(&mut self, depth: u32) -> Condition {
        if self.adds(3) {
            return self.added_condition(depth);
        }
        match self.rng.u8(if depth == 0 { 0..4 } else { 2..14 }) {
            0 => Condition::Constant(self.rng.bool()),
            1 | 2 => {
                let sort = self.rng.choice(&self.scope).map_or(Sort::Nat, |(_, sort)| *sort);
                let sort = if sort == Sort::I && self.rng.bool() { Sort::Nat } else { sort };
                // Two `null`s have no sort to be compared in.
                let known = (sort == Sort::Optional).then(|| self.in_scope(sort)).flatten();
                Condition::Equal(known.unwrap_or_else(|| self.term(sort)), self.term(sort))
            }
            3 => Condition::Less(self.term(Sort::Nat), self.term(Sort::Nat)),
            4 => Condition::Not(Box::new(self.condition(depth - 1))),
            5 | 6 => Condition::Or(Box::new([(); 2].map(|()| self.condition(depth - 1)))),
            7 => Condition::And(Box::new([(); 2].map(|()| self.condition(depth - 1)))),
            choice => {
                let (pattern, body) = self.under_pattern(|inner| inner.condition(depth - 1));
                let quantifier = if choice < 12 { Condition::Exists } else { Condition::Forall };
                quantifier(pattern, Box::new(body))
            }
        }
    }

    pub fn query(&mut self, depth: u32, writes: bool) -> Query {
        if depth > 0 && self.adds(4) {
            return self.added_query(depth - 1, writes);
        }
        match self.rng.u8(if depth == 0 { 0..6 } else { 4..15 }) {
            0 if writes => Query::Ok,
            1 => Query::Empty,
            0..6 => Query::Fact(self.fact(Self::term)),
            6..9 => Query::Union(Box::new([(); 2].map(|()| self.query(depth - 1, writes)))),
            9..11 => Query::Guard(self.condition(1), Box::new(self.query(depth - 1, writes))),
            _ => self.iteration(depth - 1, writes),
        }
    }

    pub(super) fn iteration(&mut self, depth: u32, writes: bool) -> Query {
        let (pattern, (mut body, number)) = self.quantified(writes, |inner| {
            let mut body = inner.query(depth, writes);
            if writes && inner.adds(3) {
                body = Query::Union(Box::new([body, inner.change()]));
            }
            (body, inner.term(Sort::Nat))
        });
        if let Some(name) = pattern.fresh.first().filter(|_| self.number() > 0) {
            let tag = Fact("w", vec![Term::Variable(name.clone(), Sort::I), number]);
            body = Query::Union(Box::new([Query::Fact(tag), body]));
        }
        if !self.needs_one_result && self.adds(5) {
            return Query::Choose(pattern, Box::new(body));
        }
        if pattern.once.is_empty() && !pattern.is_plain() {
            body = Query::Union(Box::new([body, Query::Ok]));
        }
        Query::From(pattern, Box::new(body))
    }

    fn quantified<T>(&mut self, writes: bool, body: impl FnOnce(&mut Self) -> T) -> (Pattern, T) {
        if self.needs_one_result || self.adds(2) {
            return self.under_plain_pattern(body);
        }
        let (outer, mut pattern) = (self.scope.len(), Pattern::default());
        for index in 0..[1, 1, 1, 1, 2, 2, 2, 3][self.rng.usize(..8)] {
            let fact = self.fact(Self::pattern_term);
            match self.rng.u8(..4) {
                0 | 1 if writes => pattern.take.push(fact),
                1 | 2 if index > 0 => pattern.keep.push(fact),
                _ => pattern.once.push(fact),
            }
        }
        if self.rng.u8(..8) == 0 {
            pattern.once.push(Fact("#", Vec::new()));
        }
        if self.adds(2) {
            let facts = self.rng.usize(..2);
            self.add_plain_parts(&mut pattern, facts);
        }
        if writes && self.rng.u8(..5) == 0 {
            pattern.fresh.push(self.bind_apart(Sort::I));
        }
        let body = body(self);
        self.scope.truncate(outer);
        (pattern, body)
    }

    pub(super) fn fact<T>(&mut self, argument: fn(&mut Self, Sort) -> T) -> Fact<T> {
        let (name, sorts) = self.kinds[self.rng.usize(..self.kinds.len())];
        Fact(name, sorts.iter().map(|&sort| argument(self, sort)).collect())
    }

    fn value(&mut self, sort: Sort) -> Value {
        match sort {
            Sort::Nat => Value::Nat(self.number()),
            Sort::I => Value::Id(self.rng.u64(..FIRST_FRESH)),
            Sort::List => Value::List((0..self.rng.u8(..4)).map(|_| self.number()).collect()),
            Sort::Optional if self.rng.bool() => Value::Null,
            Sort::Optional => self.value(Sort::Nat),
            Sort::Side => Value::Side(self.rng.u64(..2)),
        }
    }

    pub(super) fn term(&mut self, sort: Sort) -> Term {
        if matches!(sort, Sort::Nat | Sort::Optional) && self.adds(4 + 4 * self.nesting) {
            return self.added_number();
        }
        if sort == Sort::Nat && self.rng.u8(..8) == 0 {
            return self.call();
        }
        match (self.in_scope(sort), self.rng.u8(..8)) {
            (Some(variable), 0) if sort == Sort::Nat => Term::Successor(Box::new(variable)),
            (Some(variable), 0..7) => variable,
            _ if sort == Sort::List && self.rng.bool() => self.list(Self::term),
            _ => Term::Value(self.value(sort)),
        }
    }

    fn call(&mut self) -> Term {
        let (function, sorts): (_, &[Sort]) = match self.rng.u8(..4) {
            0 => (Function::Total, &[Sort::List]),
            1 => (Function::FirstPositive, &[Sort::List]),
            2 => (Function::Smaller, &[Sort::Nat; 2]),
            _ => (Function::LeastPositive, &[Sort::Nat; 3]),
        };
        Term::Call(function, sorts.iter().map(|&sort| self.term(sort)).collect())
    }

    pub(super) fn pattern_term(&mut self, sort: Sort) -> Term {
        if sort == Sort::Optional && self.rng.u8(..3) == 0 {
            return self.pattern_term(Sort::Nat);
        }
        if self.adds(6) {
            return self.added_pattern_term(sort);
        }
        match (self.in_scope(sort), self.rng.u8(..12)) {
            (_, 0) => Term::Value(self.value(sort)),
            (_, 1) if sort == Sort::Nat => Term::Successor(Box::new(self.pattern_term(sort))),
            (_, 1..5) if sort == Sort::List => self.list(Self::pattern_term),
            (Some(variable), 1..7) => variable,
            _ => Term::Variable(self.bind(sort), sort),
        }
    }

    fn list(&mut self, part: fn(&mut Self, Sort) -> Term) -> Term {
        let sorts = [(); 2].map(|()| if self.rng.bool() { Sort::Nat } else { Sort::List });
        Term::Cat(sorts.map(|sort| part(self, sort)).into())
    }

    pub(super) fn in_scope(&mut self, sort: Sort) -> Option<Term> {
        let candidates: Vec<_> = self.scope.iter().filter(|variable| variable.1 == sort).collect();
        self.rng.choice(candidates).map(|(name, _)| Term::Variable(name.clone(), sort))
    }

    /// For a variable that is in scope in all of its pattern, though it is generated last.
    pub(super) fn bind_apart(&mut self, sort: Sort) -> String {
        self.unique += 1;
        self.scope.push((format!("n{}", self.unique), sort));
        format!("n{}", self.unique)
    }

    pub(super) fn bind(&mut self, sort: Sort) -> String {
        let name = format!("v{}", self.scope.len());
        self.scope.push((name.clone(), sort));
        name
    }
}

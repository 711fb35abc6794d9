//! Random items and databases. Each seed keeps to a few kinds of fact, so that patterns collide.

use fastrand::Rng;

use crate::syntax::{
    Condition, Database, FIRST_FRESH, Fact, Function, Item, Pattern, Query, Sort, Term, Value,
};

const FACTS: [(&str, &[Sort]); 7] = [
    ("a", &[]),
    ("p", &[Sort::Nat]),
    ("q", &[Sort::Nat]),
    ("r", &[Sort::Nat, Sort::Nat]),
    ("e", &[Sort::Nat, Sort::Nat]),
    ("w", &[Sort::I, Sort::Nat]),
    ("l", &[Sort::List]),
];

pub struct Generator {
    rng: Rng,
    kinds: Vec<(&'static str, &'static [Sort])>,
    scope: Vec<(String, Sort)>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let kinds = (0..rng.usize(2..4)).map(|_| FACTS[rng.usize(..FACTS.len())]).collect();
        Self { rng, kinds, scope: Vec::new() }
    }

    pub fn number(&mut self) -> u64 {
        self.rng.u64(..3)
    }

    pub fn database(&mut self) -> Database {
        (0..self.rng.usize(2..6)).map(|_| self.ground_fact()).collect()
    }

    pub fn ground_fact(&mut self) -> Fact<Value> {
        let Fact(name, mut values) = self.fact(Self::value);
        if name == "e" {
            values.sort();
        }
        Fact(name, values)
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
        match self.rng.u8(if depth == 0 { 0..4 } else { 2..14 }) {
            0 => Condition::Constant(self.rng.bool()),
            1 | 2 => {
                let sort = self.rng.choice(&self.scope).map_or(Sort::Nat, |(_, sort)| *sort);
                let sort = if sort == Sort::I && self.rng.bool() { Sort::Nat } else { sort };
                Condition::Equal(self.term(sort), self.term(sort))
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
        match self.rng.u8(if depth == 0 { 0..6 } else { 4..15 }) {
            0 if writes => Query::Ok,
            1 => Query::Empty,
            0..6 => Query::Fact(self.fact(Self::term)),
            6..9 => Query::Union(Box::new([(); 2].map(|()| self.query(depth - 1, writes)))),
            9..11 => Query::Guard(self.condition(1), Box::new(self.query(depth - 1, writes))),
            _ => self.iteration(depth - 1, writes),
        }
    }

    fn iteration(&mut self, depth: u32, writes: bool) -> Query {
        let (pattern, (mut body, number)) =
            self.quantified(writes, |inner| (inner.query(depth, writes), inner.term(Sort::Nat)));
        if let Some(name) = pattern.fresh.first().filter(|_| self.number() > 0) {
            let tag = Fact("w", vec![Term::Variable(name.clone(), Sort::I), number]);
            body = Query::Union(Box::new([Query::Fact(tag), body]));
        }
        if pattern.once.is_empty() {
            body = Query::Union(Box::new([body, Query::Ok]));
        }
        Query::From(pattern, Box::new(body))
    }

    fn quantified<T>(&mut self, writes: bool, body: impl FnOnce(&mut Self) -> T) -> (Pattern, T) {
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
        if writes && self.rng.u8(..5) == 0 {
            pattern.fresh.push(self.bind(Sort::I));
        }
        let body = body(self);
        self.scope.truncate(outer);
        (pattern, body)
    }

    fn fact<T>(&mut self, argument: fn(&mut Self, Sort) -> T) -> Fact<T> {
        let (name, sorts) = self.kinds[self.rng.usize(..self.kinds.len())];
        Fact(name, sorts.iter().map(|&sort| argument(self, sort)).collect())
    }

    fn value(&mut self, sort: Sort) -> Value {
        match sort {
            Sort::Nat => Value::Nat(self.number()),
            Sort::I => Value::Id(self.rng.u64(..FIRST_FRESH)),
            Sort::List => Value::List((0..self.rng.u8(..4)).map(|_| self.number()).collect()),
        }
    }

    fn term(&mut self, sort: Sort) -> Term {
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

    fn pattern_term(&mut self, sort: Sort) -> Term {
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

    fn in_scope(&mut self, sort: Sort) -> Option<Term> {
        let candidates: Vec<_> = self.scope.iter().filter(|variable| variable.1 == sort).collect();
        self.rng.choice(candidates).map(|(name, _)| Term::Variable(name.clone(), sort))
    }

    fn bind(&mut self, sort: Sort) -> String {
        let name = format!("v{}", self.scope.len());
        self.scope.push((name.clone(), sort));
        name
    }
}

//! The random forms that the paper does not have.

use std::fmt::Display;

use super::Generator;
use super::syntax::{
    Aggregate, Binding, Condition, Fact, Function, Pattern, Query, Range, Sort, Term, Use, Value,
};

/// How deeply aggregates and `where`s lie inside each other.
const MOST_NESTING: u32 = 2;

impl Generator {
    pub(super) fn added_condition(&mut self, depth: u32) -> Condition {
        let part = |inner: &mut Self| inner.condition(depth - 1);
        match self.rng.u8(if depth == 0 { 0..3 } else { 1..9 }) {
            0 | 1 => {
                let comparison = if self.rng.bool() { Condition::Equal } else { Condition::Less };
                let [left, right] = [(); 2].map(|()| self.term(Sort::Nat));
                Condition::Braceless(Box::new(comparison(left, right)))
            }
            3 => Condition::Implies(Box::new([(); 2].map(|()| part(self)))),
            4 => Condition::If(Box::new([(); 3].map(|()| part(self)))),
            5 => {
                let (binding, body) = self.under_let(part);
                Condition::Let(binding, body)
            }
            6 => {
                Condition::Yields(Box::new(self.iteration(depth / 2, false)), self.fact(Self::term))
            }
            7 | 8 => {
                Condition::Use(self.use_of("condition", |inner| inner.condition(depth.min(2) - 1)))
            }
            _ => Condition::Any(self.under_pattern(|_| ()).0),
        }
    }

    pub(super) fn added_query(&mut self, depth: u32, writes: bool) -> Query {
        let part = |inner: &mut Self| inner.query(depth, writes);
        match self.rng.u8(..4) {
            0 => Query::If(self.condition(1), Box::new([(); 2].map(|()| part(self)))),
            1 => {
                let (binding, body) = self.under_let(part);
                Query::Let(binding, body)
            }
            _ => {
                let keyword = if writes { "helper" } else { "query" };
                Query::Use(self.use_of(keyword, |inner| inner.iteration(depth.min(1), writes)))
            }
        }
    }

    /// Deletes a fact or draws a value, which lets the order of the rounds around it matter.
    pub(super) fn change(&mut self) -> Query {
        let (outer, mut pattern) = (self.scope.len(), Pattern::default());
        let added = if self.rng.u8(..3) == 0 {
            let number = self.term(Sort::Nat);
            pattern.fresh.push(self.bind_apart(Sort::I));
            Fact("w", vec![Term::Variable(pattern.fresh[0].clone(), Sort::I), number])
        } else {
            pattern.take.push(self.fact(Self::pattern_term));
            self.fact(Self::term)
        };
        self.scope.truncate(outer);
        Query::Choose(pattern, Box::new(Query::Fact(added)))
    }

    pub(super) fn added_number(&mut self) -> Term {
        let numbers = |inner: &mut Self| [(); 2].map(|()| inner.term(Sort::Nat));
        match self.rng.u8(if self.nesting < MOST_NESTING { 0..12 } else { 0..5 }) {
            0 => Term::Call(Function::Min, numbers(self).into()),
            1 => Term::Call(Function::Max, numbers(self).into()),
            2 => Term::Call(Function::Distance, numbers(self).into()),
            3 | 4 => match self.in_scope(Sort::Optional) {
                Some(value) => Term::Call(Function::Coalesce, vec![value, self.term(Sort::Nat)]),
                None => Term::Two,
            },
            5 => Term::If(self.test(), Box::new(numbers(self))),
            _ => self.with_one_result(Self::aggregate),
        }
    }

    pub(super) fn added_pattern_term(&mut self, sort: Sort) -> Term {
        if sort == Sort::Nat && self.rng.u8(..5) == 0 {
            return Term::Two;
        }
        self.unique += 1;
        Term::Variable(format!("_{}", self.unique), sort)
    }

    pub(super) fn under_plain_pattern<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (Pattern, T) {
        let (outer, mut pattern) = (self.scope.len(), Pattern::default());
        let facts = [0, 1, 1, 1, 1, 2, 2, 3][self.rng.usize(..8)];
        self.add_plain_parts(&mut pattern, facts);
        let body = body(self);
        self.scope.truncate(outer);
        (pattern, body)
    }

    /// Gives a pattern so many plain facts, and perhaps ranges and a `where`.
    pub(super) fn add_plain_parts(&mut self, pattern: &mut Pattern, facts: usize) {
        pattern.plain = (0..facts).map(|_| self.fact(Self::pattern_term)).collect();
        let least = usize::from(facts == 0 && pattern.is_plain());
        for _ in 0..[0, 0, 0, 0, 0, 0, 0, 1, 1, 2][self.rng.usize(..10)].max(least) {
            pattern.ranges.push(self.range());
        }
        if self.nesting < MOST_NESTING && self.rng.u8(..5) < 2 {
            pattern.filter = Some(self.test());
        }
    }

    /// Some ranges only test a variable that has its value already.
    fn range(&mut self) -> (String, Range) {
        if self.rng.u8(..6) == 0 {
            return (self.bind_apart(Sort::Side), Range::Sides);
        }
        let low = self.term(Sort::Nat);
        let high = match self.rng.bool() {
            true => {
                Term::Call(Function::Min, vec![self.term(Sort::Nat), Term::Value(Value::Nat(3))])
            }
            false => Term::Two,
        };
        match self.in_scope(Sort::Nat).filter(|_| self.rng.u8(..4) == 0) {
            Some(known) => (known.to_string(), Range::Between(low, high)),
            None => (self.bind_apart(Sort::Nat), Range::Between(low, high)),
        }
    }

    fn aggregate(&mut self) -> Term {
        let (pattern, value) = self.under_plain_pattern(|inner| inner.term(Sort::Nat));
        let aggregate = match self.rng.u8(..6) {
            0 | 1 => Aggregate::Count,
            2 | 3 => Aggregate::Sum(value),
            which => {
                let has_default = !self.may_raise || self.rng.u8(..3) > 0;
                let which = if which == 4 { Function::Min } else { Function::Max };
                Aggregate::Extreme(which, value, has_default.then(|| self.term(Sort::Nat)))
            }
        };
        Term::Aggregate(Box::new(aggregate), Box::new(pattern))
    }

    fn test(&mut self) -> Box<Condition> {
        let depth = u32::from(self.nesting == 0 && self.rng.bool());
        Box::new(self.with_one_result(|inner| inner.condition(depth)))
    }

    fn with_one_result<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.needs_one_result, true);
        self.nesting += 1;
        let result = inside(self);
        self.nesting -= 1;
        self.needs_one_result = before;
        result
    }

    /// A sort and a value for a variable, which is often computed.
    fn argument(&mut self) -> (Sort, Term) {
        let sort = self.rng.choice(&self.scope).map_or(Sort::Nat, |(_, sort)| *sort);
        match self.rng.u8(..3) {
            0 => (sort, self.term(sort)),
            1 => (Sort::Nat, self.term(Sort::Nat)),
            _ => (Sort::Nat, self.added_number()),
        }
    }

    fn under_let<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (Binding, Box<T>) {
        let (sort, value) = self.argument();
        let binding = Binding(self.bind(sort), sort, value);
        let body = Box::new(body(self));
        self.scope.pop();
        (binding, body)
    }

    /// Declares an item, whose variables have the same names as those around its use.
    fn use_of<T: Display>(&mut self, keyword: &str, body: impl FnOnce(&mut Self) -> T) -> Use<T> {
        let values: Vec<_> = (0..self.rng.u8(..3)).map(|_| self.argument()).collect();
        let around = std::mem::take(&mut self.scope);
        let arguments =
            values.into_iter().map(|(sort, value)| Binding(self.bind(sort), sort, value)).collect();
        let body = Box::new(body(self));
        self.scope = around;
        let used = Use { name: format!("h{}", self.used.len()), arguments, body };
        self.used.push(used.declared(keyword));
        used
    }
}

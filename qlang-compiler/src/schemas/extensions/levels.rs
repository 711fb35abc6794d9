//! Visits every match of a plain pattern by equations: one function for each fact and each range.
//!
//! Each function passes the result so far, `N0`, through the function of the next level, once for
//! each of its own values. After the last level a [`Step`] takes the match in.

use std::collections::BTreeSet;
use std::iter::once;

use rewrite_core::{Equation, Expr, Op, OpDecl, Sort};

use super::context::Context;
use crate::checked::{Aggregate, Node, Pattern, Range, SortId, Term, Values};
use crate::determinism::may_overlap;
use crate::schemas::{Builder, Scope};

pub struct Levels<'a> {
    pub name: String,
    pub facts: &'a [Term],
    pub ranges: &'a [Range],
    pub filter: Option<&'a Term>,
    pub step: Step<'a>,
    /// The scope of the pattern's body, and how many of its variables are from outside the pattern.
    pub scope: &'a Scope,
    pub outer: usize,
    /// How many variables have values before the first level.
    pub known: usize,
}

/// What a match does to the result so far.
pub enum Step<'a> {
    /// `N0 + e`, from 0
    Add(&'a Aggregate),
    /// `N0 + 1`, from 0
    Count,
    /// `with(N0, e)`, from `∅`
    Improve(Op, &'a Term),
    /// `N0 ∘ match(w⃗)`, from `∅`. The positions are those of `w⃗`.
    Collect(Expr, Vec<usize>),
}

/// A function of one level, less the arguments that it works through.
struct Function {
    op: Op,
    context: Context,
}

impl Function {
    fn call(&self, own: &[&Expr], database: &Expr, so_far: &Expr) -> Expr {
        let own = own.iter().copied().cloned();
        Expr::app(self.op, own.chain(self.context.at(database)).chain([so_far.clone()]))
    }
}

impl<'a> Levels<'a> {
    pub fn of(name: String, pattern: &'a Pattern, step: Step<'a>, scope: &'a Scope) -> Self {
        let outer = scope.values().len() - pattern.binds.len();
        let (facts, ranges, filter) = (&pattern.keep, &pattern.ranges, pattern.filter.as_ref());
        Self { name, facts, ranges, filter, step, scope, outer, known: outer }
    }

    /// Defines the functions, and returns the call that gives the result.
    pub fn call(&self, builder: &mut Builder, database: &Expr) -> Expr {
        let start = match self.step {
            Step::Add(_) | Step::Count => Expr::int(0),
            _ => builder.symbols.facts.of([]),
        };
        self.level(builder, 0, database, &start)
    }

    /// `so_far`, after all the matches of the levels from `index` on.
    fn level(&self, builder: &mut Builder, index: usize, database: &Expr, so_far: &Expr) -> Expr {
        if index < self.facts.len() {
            return self.fact(builder, index).call(&[database], database, so_far);
        }
        let Some(range) = self.ranges.get(index - self.facts.len()) else {
            return self.take_in(builder, database, so_far);
        };
        let values: Vec<_> =
            range.values.terms().iter().map(|it| builder.expr(it, self.scope, database)).collect();
        match range.values {
            Values::Between(_) => self.between(builder, index, range).call(
                &[&values[0], &values[1]],
                database,
                so_far,
            ),
            Values::Among(_) => {
                let function = self.among(builder, index, range);
                values.iter().fold(so_far.clone(), |so_far, value| {
                    function.call(&[value], database, &so_far)
                })
            }
        }
    }

    /// `level(F'' ∘ K ∘ f, …, N0) = level(F'' ∘ K, …, next(…, N0))`, and otherwise `N0`
    ///
    /// `K` holds back the copies that the facts before `f` have matched.
    fn fact(&self, builder: &mut Builder, index: usize) -> Function {
        let (fact, s) = (&self.facts[index], &builder.symbols);
        let (whole, rest, so_far) = (s.database.clone(), s.pending.clone(), self.so_far(builder));
        let expr = |fact| builder.data.expr(fact, self.scope.values());
        let held: Vec<_> = self.held_back(index, builder).map(expr).collect();
        let (after, before) = (s.bag(&rest, &[&held]), s.bag(&rest, &[&held, &[expr(fact)]]));
        let function = self.function(builder, index, "", &[s.facts.sort]);
        let mut next = self.level(builder, index + 1, &whole, &so_far);
        if builder.definitions.vocabulary.has_axioms(fact) {
            next = self.each_way(builder, index, next);
        }
        builder.define(Equation::new(
            function.call(&[&before], &whole, &so_far),
            function.call(&[&after], &whole, &next),
        ));
        builder.define(Equation::new(function.call(&[&rest], &whole, &so_far), so_far).otherwise());
        function
    }

    /// `ways(f, F0, …, N0) = ways(f, F0 ∘ match(w⃗), …, next)  if not has(F0, match(w⃗))`, and
    /// otherwise `N0`
    ///
    /// Under axioms one fact can match `f` in several ways. `F0` holds those that have had their turn.
    fn each_way(&self, builder: &mut Builder, index: usize, next: Expr) -> Expr {
        let (s, fact_sort) = (&builder.symbols, builder.data.sort(SortId::FACT));
        let (whole, seen, none) = (s.database.clone(), s.taken.clone(), s.facts.of([]));
        let (fact, so_far) =
            (builder.data.expr(&self.facts[index], self.scope.values()), self.so_far(builder));
        let known = self.known_before(index);
        let binds = Vec::from_iter(&self.known_before(index + 1) - &known);
        let ways = self.function(builder, index, ".ways", &[fact_sort, s.facts.sort]);
        let way = builder.tuple(&format!("{}.ways", self.name_at(index)), &binds, self.scope);
        let more = builder.symbols.facts.of([&seen, &way]);
        let is_new = Expr::app(Op::NOT, [builder.has(&seen, way, builder.data.choice_sort)]);
        let (before, after) = (
            ways.call(&[&fact, &seen], &whole, &so_far),
            ways.call(&[&fact, &more], &whole, &next),
        );
        builder.define(Equation::new(before, after).when(is_new));
        let any = ways.call(&[&Expr::var("F1", fact_sort), &seen], &whole, &so_far);
        builder.define(Equation::new(any, &so_far).otherwise());
        ways.call(&[&fact, &none], &whole, &so_far)
    }

    /// `level(n, N1, …, N0) = if n > N1 then N0 else level(n + 1, N1, …, next(…, N0))`
    fn between(&self, builder: &mut Builder, index: usize, range: &Range) -> Function {
        let (at, whole, so_far) =
            (self.outer + range.bind, builder.symbols.database.clone(), self.so_far(builder));
        let (n, last) = (&self.scope.values()[at], Expr::var("N1", Sort::INT));
        let function = self.function(builder, index, "", &[self.scope.sorts[at], Sort::INT]);
        let next = self.level(builder, index + 1, &whole, &so_far);
        let again =
            function.call(&[&Expr::app(Op::ADD, [n.clone(), Expr::int(1)]), &last], &whole, &next);
        let either = Expr::app(
            Op::IF,
            [Expr::app(Op::GT, [n.clone(), last.clone()]), so_far.clone(), again],
        );
        builder.define(Equation::new(function.call(&[n, &last], &whole, &so_far), either));
        function
    }

    /// `level(x, …, N0) = next(…, N0)`, which is called for each value in turn.
    fn among(&self, builder: &mut Builder, index: usize, range: &Range) -> Function {
        let (at, whole, so_far) =
            (self.outer + range.bind, builder.symbols.database.clone(), self.so_far(builder));
        let function = self.function(builder, index, "", &[self.scope.sorts[at]]);
        let next = self.level(builder, index + 1, &whole, &so_far);
        builder.define(Equation::new(
            function.call(&[&self.scope.values()[at]], &whole, &so_far),
            next,
        ));
        function
    }

    fn take_in(&self, builder: &mut Builder, database: &Expr, so_far: &Expr) -> Expr {
        let more = match &self.step {
            Step::Add(aggregate) => {
                let value = builder.expr(&aggregate.value, self.scope, database);
                builder.data.expr(&aggregate.combine, &[so_far.clone(), value])
            }
            Step::Count => Expr::app(Op::ADD, [so_far.clone(), Expr::int(1)]),
            Step::Improve(with, value) => {
                Expr::app(*with, [so_far.clone(), builder.expr(value, self.scope, database)])
            }
            Step::Collect(one, _) => builder.symbols.facts.of([so_far, one]),
        };
        match self.filter {
            Some(test) => {
                Expr::app(Op::IF, [builder.expr(test, self.scope, database), more, so_far.clone()])
            }
            None => more,
        }
    }

    /// Declares the function of a level, which is given those of the variables bound so far that
    /// it or a later level uses.
    fn function(
        &self,
        builder: &mut Builder,
        index: usize,
        suffix: &str,
        own: &[Sort],
    ) -> Function {
        let (value, collected) = match &self.step {
            Step::Add(aggregate) => (Some(&aggregate.value), &[][..]),
            Step::Count => (None, &[][..]),
            Step::Improve(_, value) => (Some(*value), &[][..]),
            Step::Collect(_, variables) => (None, &variables[..]),
        };
        let later_ranges = self.ranges.iter().skip((index + 1).saturating_sub(self.facts.len()));
        let computed =
            later_ranges.flat_map(|range| range.values.terms()).chain(self.filter).chain(value);
        let has_database = index + 1 < self.facts.len()
            || computed.clone().any(|it| Node::Term(it).reads_database());
        let matched = (index..self.facts.len())
            .flat_map(|at| self.held_back(at, builder).chain([&self.facts[at]]));
        let used = matched
            .chain(computed)
            .flat_map(|it| Node::Term(it).variables())
            .chain(collected.iter().copied());
        let known = self.known_before(index);
        let context =
            builder.context(used.filter(|at| known.contains(at)), has_database, self.scope);
        let result = self.sort(builder);
        let domain = own.iter().chain(&context.sorts).copied().chain(once(result));
        Function {
            op: builder.auxiliary(OpDecl::new(&(self.name_at(index) + suffix), domain, result)),
            context,
        }
    }

    /// The variables that have values when a level starts.
    fn known_before(&self, index: usize) -> BTreeSet<usize> {
        let matched = self.facts.iter().take(index).flat_map(|fact| Node::Term(fact).variables());
        let ranges = self.ranges.iter().take(index.saturating_sub(self.facts.len()));
        (0..self.known).chain(matched).chain(ranges.map(|range| self.outer + range.bind)).collect()
    }

    fn held_back<'b>(
        &'b self,
        index: usize,
        builder: &'b Builder,
    ) -> impl Iterator<Item = &'a Term> + 'b {
        let (facts, vocabulary) = (self.facts, &builder.definitions.vocabulary);
        facts[..index].iter().filter(move |earlier| may_overlap(earlier, &facts[index], vocabulary))
    }

    fn name_at(&self, index: usize) -> String {
        if index == 0 { self.name.clone() } else { format!("{}.{}", self.name, index + 1) }
    }

    fn sort(&self, builder: &Builder) -> Sort {
        match self.step {
            Step::Add(aggregate) => builder.data.sort(aggregate.sort),
            Step::Count => Sort::NAT,
            _ => builder.symbols.facts.sort,
        }
    }

    fn so_far(&self, builder: &Builder) -> Expr {
        Expr::var("N0", self.sort(builder))
    }
}

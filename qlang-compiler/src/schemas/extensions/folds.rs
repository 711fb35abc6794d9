//! The equations of everything that looks at all the matches of a pattern from inside a term.
//!
//! Each becomes a function of the database. Its result does not depend on the order of the matches,
//! so it can be defined by equations, which take whichever match comes first.

use rewrite_core::{Condition, Equation, Expr, Op, OpDecl, Sort, Span};

use super::levels::{Levels, Step};
use crate::checked::{Aggregate, Fold, Node, Pattern, Start, Term, TermKind};
use crate::schemas::{Builder, Groups, Scope};

/// How the term in the engine's error ends, when a `min` or a `max` has no match and no default.
pub const NO_MATCH: &str = ".value(∅)";

impl Builder<'_> {
    /// A term of an item, at a place where the database is `database`.
    pub fn expr(&mut self, term: &Term, scope: &Scope, database: &Expr) -> Expr {
        let TermKind::Fold(fold) = &term.kind else {
            let arguments: Vec<_> =
                term.arguments().iter().map(|it| self.expr(it, scope, database)).collect();
            return self.data.applied(term, scope.values(), arguments);
        };
        let inner = scope.extended(&fold.pattern.binds, &self.data);
        match &fold.aggregate {
            // Stopping at the first match would let the order decide whether an error is met.
            None if self.order_decides_on_errors(&fold.pattern) => {
                let levels =
                    Levels::of(self.name_of_fold("any"), &fold.pattern, Step::Count, &inner);
                Expr::app(Op::GT, [levels.call(self, database), Expr::int(0)])
            }
            None => self.any(&fold.pattern, &inner, database, term.span),
            Some(aggregate) => self.aggregate(fold, aggregate, &inner, database, term.span),
        }
    }

    /// What a match of a pattern's facts must meet: `match(n⃗) ∘ F1 := ranges(v⃗)`, and the `where`.
    pub fn conditions(
        &mut self,
        pattern: &Pattern,
        scope: &Scope,
        database: &Expr,
    ) -> Vec<Condition> {
        let outer = scope.values().len() - pattern.binds.len();
        let mut conditions = Vec::new();
        if let Some(value) = pattern.bound_value() {
            conditions.push(Condition::Matches(
                scope.values()[outer].clone(),
                self.expr(value, scope, database),
            ));
        } else if let Some(first) = pattern.ranges.first().map(|range| outer + range.bind) {
            let name = self.name_of_fold("ranges");
            let variables: Vec<_> = (first..first + pattern.ranges.len()).collect();
            let one = self.tuple(&name, &variables, scope);
            let step = Step::Collect(one.clone(), variables);
            let levels = Levels {
                name,
                facts: &[],
                ranges: &pattern.ranges,
                filter: None,
                step,
                scope,
                outer,
                known: first,
            };
            let rest = Expr::var("F1", self.symbols.facts.sort);
            conditions.push(Condition::Matches(
                self.symbols.facts.of([&one, &rest]),
                levels.call(self, database),
            ));
        }
        conditions
            .extend(pattern.filter.iter().map(|test| self.expr(test, scope, database).into()));
        conditions
    }

    /// The groups of a loop that collects the matches of a plain pattern first.
    pub fn collected(&mut self, pattern: &Pattern, scope: &Scope) -> Groups {
        let name = self.name_of_fold("matches");
        let variables: Vec<_> =
            (scope.values().len() - pattern.binds.len()..scope.values().len()).collect();
        let one = self.tuple(&name, &variables, scope);
        let levels = Levels::of(name, pattern, Step::Collect(one.clone(), variables), scope);
        let matches = levels.call(self, &self.symbols.database.clone());
        Groups { once: vec![one], matches: Some(matches), ..Groups::default() }
    }

    fn order_decides_on_errors(&self, pattern: &Pattern) -> bool {
        let vocabulary = &self.definitions.vocabulary;
        !pattern.keep.is_empty()
            && pattern.expressions().any(|it| Node::Term(it).can_raise(vocabulary))
    }

    /// `any(F'' ∘ P, F, v⃗) = true  if …`, and otherwise `false`
    fn any(&mut self, pattern: &Pattern, scope: &Scope, database: &Expr, span: Span) -> Expr {
        let (name, s) = (self.name_of_fold("any"), &self.symbols);
        let (whole, rest, bag) = (s.database.clone(), s.pending.clone(), s.facts.sort);
        let facts: Vec<_> = pattern.facts().map(|it| self.data.expr(it, scope.values())).collect();
        let with_match = s.bag(&rest, &[&facts]);
        let outer = scope.values().len() - pattern.binds.len();
        let reads = pattern.expressions().any(|term| Node::Term(term).reads_database());
        let context =
            self.context(Node::Pattern(pattern).variables().filter(|&at| at < outer), reads, scope);

        let domain = std::iter::once(bag).chain(context.sorts.iter().copied());
        let any = self.auxiliary(OpDecl::new(&name, domain, Sort::BOOL));
        let call = |first: &Expr, database| {
            Expr::app(any, std::iter::once(first.clone()).chain(context.at(database)))
        };
        let mut found = Equation::new(call(&with_match, &whole), true).at(span);
        found.conditions = self.conditions(pattern, scope, &whole);
        self.define(found);
        self.define(Equation::new(call(&rest, &whole), false).otherwise().at(span));
        // The function that this stands in is given the database only if it has facts to match.
        let searched = if facts.is_empty() { &self.symbols.facts.of([]) } else { database };
        call(searched, database).at(span)
    }

    fn aggregate(
        &mut self,
        fold: &Fold,
        aggregate: &Aggregate,
        scope: &Scope,
        database: &Expr,
        span: Span,
    ) -> Expr {
        let name = self.name_of_fold(aggregate.name);
        let Start::First(default) = &aggregate.start else {
            return Levels::of(name, &fold.pattern, Step::Add(aggregate), scope)
                .call(self, database);
        };
        // The best value so far is `∅` before the first match, and `best(x)` from then on.
        let (sort, bag, none) =
            (self.data.sort(aggregate.sort), self.symbols.facts.sort, self.symbols.facts.of([]));
        let best =
            self.auxiliary(OpDecl::new(&format!("{name}.best"), [sort], self.data.choice_sort));
        let with = self.auxiliary(OpDecl::new(&format!("{name}.with"), [bag, sort], bag));
        let [old, new] = ["N1", "N2"].map(|name| Expr::var(name, sort));
        let best = |value: &Expr| Expr::app(best, [value.clone()]);
        let better = self.data.expr(&aggregate.combine, &[old.clone(), new.clone()]);
        self.define(Equation::new(Expr::app(with, [none.clone(), new.clone()]), best(&new)));
        self.define(Equation::new(Expr::app(with, [best(&old), new]), best(&better)));

        let outer = scope.values().len() - fold.pattern.binds.len();
        let nodes = || default.iter().map(|(default, _)| Node::Term(default));
        let variables = nodes().flat_map(Node::variables).filter(|&at| at < outer);
        let context = self.context(variables, nodes().any(Node::reads_database), scope);
        let domain = std::iter::once(bag).chain(context.sorts.iter().copied());
        let range = default.as_ref().map_or(sort, |(_, both)| self.data.sort(*both));
        let declaration = OpDecl::new(&format!("{name}.value"), domain, range).total();
        let (result, whole) = (self.auxiliary(declaration), self.symbols.database.clone());
        let call = |first: Expr, database| {
            Expr::app(result, std::iter::once(first).chain(context.at(database)))
        };
        self.define(Equation::new(call(best(&old), &whole), old));
        if let Some((default, _)) = default {
            let default = self.expr(default, scope, &whole);
            self.define(Equation::new(call(none, &whole), default));
        }
        let levels = Levels::of(name, &fold.pattern, Step::Improve(with, &aggregate.value), scope);
        call(levels.call(self, database), database).at(span)
    }

    /// `match(w⃗)`: one match as a value, which can be an element of a multiset.
    pub(super) fn tuple(&mut self, of: &str, variables: &[usize], scope: &Scope) -> Expr {
        let domain = variables.iter().map(|&at| scope.sorts[at]);
        let tuple =
            self.auxiliary(OpDecl::new(&format!("{of}.match"), domain, self.data.choice_sort));
        Expr::app(tuple, variables.iter().map(|&at| scope.values()[at].clone()))
    }

    fn name_of_fold(&mut self, kind: &str) -> String {
        self.auxiliaries.folds += 1;
        format!("{}.{kind}{}", self.item, self.auxiliaries.folds)
    }
}

//! An item taken apart into the questions that the engine can be asked about it.

use rewrite_core::{Expr, Op, Sort, Span};

use crate::checked::{Aggregate, Node, Pattern, Query, QueryKind, Start, Term, TermKind, Variable};
use crate::schemas::{Builder, Matcher, Scope};

/// Each level of quantifiers compiles all those inside it again, so deeper ones stay one test.
const DEEPEST: usize = 6;

#[derive(Debug)]
pub enum Test {
    Not(Box<Test>),
    /// `and` or `or`, by the value of a side that decides it. The first side goes first.
    Connective(bool, Box<[Test; 2]>),
    If(Box<[Test; 3]>),
    Any(Box<Search>),
    Other {
        span: Span,
        value: Op,
        variables: Vec<Named>,
        aggregates: Vec<(Span, Op)>,
    },
}

#[derive(Debug)]
pub enum Action {
    Succeeds,
    Empty(Span),
    Either(Box<[Action; 2]>),
    If(Test, Box<[Action; 2]>),
    Guard(Test, Box<Action>),
    Loop(Box<Search>, Box<Action>),
}

/// A pattern, to be searched for.
#[derive(Debug)]
pub struct Search {
    pub span: Span,
    pub is_binding: bool,
    pub matcher: Matcher,
    /// In the order of the source.
    pub facts: Vec<Fact>,
    /// The variables that it binds, each with the constructor of its values if it is fresh.
    pub binds: Vec<(Expr, Option<Op>)>,
    /// Its `where`, which is the last of the matcher's conditions.
    pub filter: Option<Test>,
}

#[derive(Debug)]
pub struct Fact {
    pub span: Span,
    pub expr: Expr,
    pub is_taken: bool,
    /// Those of its variables that have their values from outside the pattern.
    pub given: Vec<Named>,
}

/// The position and the name of a variable.
pub type Named = (usize, String);

pub struct Planner<'a, 'm> {
    pub builder: &'a mut Builder<'m>,
    pub scope: Scope,
    /// The variables in scope, as the model has them. A fresh one has no name, since its value is made up.
    pub variables: Vec<Variable>,
    pub depth: usize,
}

impl Planner<'_, '_> {
    pub fn test(&mut self, term: &Term) -> Test {
        match (&term.kind, term.arguments()) {
            (TermKind::Builtin(Op::NOT, _), [operand]) => Test::Not(Box::new(self.test(operand))),
            (TermKind::Builtin(op @ (Op::AND | Op::OR), _), [first, second]) => {
                Test::Connective(*op == Op::OR, Box::new([first, second].map(|it| self.test(it))))
            }
            (TermKind::Builtin(Op::IF, _), [test, yes, no]) => {
                Test::If(Box::new([test, yes, no].map(|it| self.test(it))))
            }
            (TermKind::Fold(fold), _) if self.depth < DEEPEST => {
                Test::Any(self.under(&fold.pattern, |_| ()).0)
            }
            _ => Test::Other {
                span: term.span,
                value: self.builder.probe(term, &self.scope, Sort::BOOL),
                variables: self.named(Node::Term(term)),
                aggregates: self.aggregates(term),
            },
        }
    }

    pub fn action(&mut self, action: &Query) -> Action {
        match &action.kind {
            QueryKind::Ok | QueryKind::Fact(_) => Action::Succeeds,
            QueryKind::Empty => Action::Empty(action.span),
            QueryKind::Union(left, right) => {
                Action::Either(Box::new([self.action(left), self.action(right)]))
            }
            QueryKind::Guard(test, body) => {
                Action::Guard(self.test(&test.clone().into_term()), Box::new(self.action(body)))
            }
            QueryKind::If(test, branches) => Action::If(
                self.test(&test.clone().into_term()),
                Box::new(branches.each_ref().map(|it| self.action(it))),
            ),
            QueryKind::From(pattern, body) => {
                let depth = self.depth;
                let (search, body) = self.under(pattern, |inner| {
                    inner.depth = depth;
                    inner.action(body)
                });
                Action::Loop(search, Box::new(body))
            }
        }
    }

    fn under<T>(
        &mut self,
        pattern: &Pattern,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (Box<Search>, T) {
        let (known, depth) = (self.variables.len(), self.depth);
        let inner = self.scope.extended(&pattern.binds, &self.builder.data);
        let matcher = self.builder.matcher(pattern, &self.scope, &inner);
        let fact = |(term, is_taken): (&Term, bool)| Fact {
            span: term.span,
            expr: self.builder.data.expr(term, inner.values()),
            is_taken,
            given: self.named(Node::Term(term)),
        };
        let kept = pattern
            .keep
            .iter()
            .chain(&pattern.once)
            .filter(|it| !matches!(it.kind, TermKind::Choice));
        let mut facts: Vec<_> = kept
            .map(|it| (it, false))
            .chain(pattern.take.iter().map(|it| (it, true)))
            .map(fact)
            .collect();
        facts.sort_by_key(|fact| fact.span);
        let mut binds: Vec<_> =
            inner.values()[known..].iter().map(|it| (it.clone(), None)).collect();

        let outer = std::mem::replace(&mut self.scope, inner);
        self.variables.extend_from_slice(&pattern.binds);
        for fresh in &pattern.fresh {
            binds[fresh.variable - known].1 = Some(self.builder.data.nominal[&fresh.sort]);
            self.variables[fresh.variable].name = None;
        }
        self.depth += 1;
        let (filter, body) = (pattern.filter.as_ref().map(|test| self.test(test)), body(self));
        self.variables.truncate(known);
        (self.scope, self.depth) = (outer, depth);
        (
            Box::new(Search {
                span: pattern.span,
                is_binding: pattern.bound_value().is_some(),
                matcher,
                facts,
                binds,
                filter,
            }),
            body,
        )
    }

    /// The named variables of the present scope that occur in something, each once.
    fn named(&self, node: Node) -> Vec<Named> {
        let mut seen = foldhash::HashSet::default();
        let name = |at: usize| Some((at, self.variables.get(at)?.name.clone()?));
        node.variables().filter(|&at| seen.insert(at)).filter_map(name).collect()
    }

    /// The aggregates that a test always evaluates, each with a function for its value.
    fn aggregates(&mut self, term: &Term) -> Vec<(Span, Op)> {
        let parts = match &term.kind {
            TermKind::Fold(fold) => {
                let Some(Aggregate { sort, start, .. }) = &fold.aggregate else {
                    return Vec::new();
                };
                let sort = if let Start::First(Some((_, both))) = start { both } else { sort };
                return vec![(
                    term.span,
                    self.builder.probe(term, &self.scope, self.builder.data.sort(*sort)),
                )];
            }
            TermKind::Builtin(Op::IF | Op::AND | Op::OR, parts) => &parts[..1],
            _ => term.arguments(),
        };
        parts.iter().flat_map(|part| self.aggregates(part)).collect()
    }
}

//! Equations, rules and patterns in one checked form.

use super::analysis::Analysis;
use super::dag::{Dag, Form, Name, Node, Spans};
use super::fusion::Plan;
use crate::bytecode::Owner;
use crate::store::{Store, Theory};
use crate::{Condition, Equation, Error, Expr, Op, Rule, RuleId, Sort, Span};
use hashbrown::HashSet;

#[derive(Clone)]
pub(super) struct Clause {
    pub lhs: Node,
    pub guards: Vec<Guard>,
    pub conclusion: Conclusion,
    /// The parts of `lhs` that a search may fix at their values in the first match.
    pub fixed: Vec<Node>,
    pub spans: Spans,
    pub span: Option<Span>,
}

#[derive(Clone)]
pub(super) enum Guard {
    Equal(Node, Node),
    Matches(Node, Node),
    HasSort(Node, Sort),
    Rewrites(Node, Node),
    NotApplied(RuleId),
    /// The patterns together matched at least two arguments of the operator, or the whole term.
    Spans(Op, Vec<Node>),
}

#[derive(Clone)]
pub(super) enum Conclusion {
    Equation(Node),
    Rule(RuleId, Node),
    Fused(RuleId, Plan),
    /// Hands over the instance of the pattern, then the values of its variables.
    Bindings(Vec<Node>),
}

/// Lowers the parts of one clause, keeping track of which variables are bound.
pub(super) struct Lowering<'a> {
    dag: &'a mut Dag,
    store: &'a mut Store,
    spans: Spans,
    span: Option<Span>,
    bound: Vec<Node>,
}

impl<'a> Lowering<'a> {
    pub fn new(dag: &'a mut Dag, store: &'a mut Store, span: Option<Span>) -> Self {
        Lowering { dag, store, spans: Spans::new(), span, bound: Vec::new() }
    }

    pub fn equation(mut self, equation: &Equation) -> Result<Clause, Error> {
        let lhs = self.pattern(&equation.lhs)?;
        if self.dag.op(lhs).is_none() {
            return Err(self.malformed("the left side of an equation must have an operator on top"));
        }
        let guards = self.guards(&equation.conditions)?;
        if guards.iter().any(|guard| matches!(guard, Guard::Rewrites(..))) {
            return Err(self.malformed("only a rule can have a rewrite as its condition"));
        }
        let rhs = self.value_like(lhs, &equation.rhs)?;
        Ok(self.clause(lhs, guards, Conclusion::Equation(rhs)))
    }

    /// If the rule is promised to be the `complement` of another, a test that the other did not
    /// apply replaces its conditions.
    pub fn rule(
        mut self,
        id: RuleId,
        rule: &Rule,
        complement: Option<RuleId>,
    ) -> Result<Clause, Error> {
        let lhs = self.pattern(&rule.lhs)?;
        let mut guards = self.guards(&rule.conditions)?;
        let rhs = self.value_like(lhs, &rule.rhs)?;
        let binds = |guard: &Guard| matches!(guard, Guard::Matches(..) | Guard::Rewrites(..));
        if let Some(earlier) = complement.filter(|_| !guards.iter().any(binds)) {
            guards = vec![Guard::NotApplied(earlier)];
        }
        let fixed = rule.any_match_of.iter().map(|part| self.part_of(&rule.lhs, part));
        let mut fixed = fixed.collect::<Result<Vec<_>, _>>()?;
        fixed.retain(|_| !rule.any_match);
        Ok(Clause { fixed, ..self.clause(lhs, guards, Conclusion::Rule(id, rhs)) })
    }

    pub fn lone_pattern(
        mut self,
        pattern: &Expr,
        conditions: &[Condition],
    ) -> Result<Clause, Error> {
        let lhs = self.pattern(pattern)?;
        let guards = self.guards(conditions)?;
        let bindings = Conclusion::Bindings([&[lhs], &self.bound[..]].concat());
        Ok(self.clause(lhs, guards, bindings))
    }

    /// A clause without a pattern: its `lhs` is the expression too.
    pub fn ground(mut self, expr: &Expr) -> Result<Clause, Error> {
        let value = self.value(expr)?;
        Ok(self.clause(value, Vec::new(), Conclusion::Equation(value)))
    }

    fn clause(self, lhs: Node, guards: Vec<Guard>, conclusion: Conclusion) -> Clause {
        Clause { lhs, guards, conclusion, fixed: Vec::new(), spans: self.spans, span: self.span }
    }

    fn guards(&mut self, conditions: &[Condition]) -> Result<Vec<Guard>, Error> {
        conditions.iter().map(|condition| self.guard(condition)).collect()
    }

    fn guard(&mut self, condition: &Condition) -> Result<Guard, Error> {
        Ok(match condition {
            Condition::Holds(test) => self.guard(&Condition::Equal(true.into(), test.clone()))?,
            Condition::Equal(a, b) => {
                let a = self.value(a)?;
                Guard::Equal(a, self.value_like(a, b)?)
            }
            Condition::Matches(pattern, value) | Condition::Rewrites(value, pattern) => {
                let value = self.value(value)?;
                let pattern = self.pattern(pattern)?;
                self.same_kind(self.dag.kind(pattern), value)?;
                match condition {
                    Condition::Matches(..) => Guard::Matches(pattern, value),
                    _ => Guard::Rewrites(value, pattern),
                }
            }
            Condition::HasSort(_, sort) if !self.store.signature().has_sort(*sort) => {
                return Err(self.malformed("a condition has a sort of another signature"));
            }
            Condition::HasSort(value, sort) => {
                let (value, sort) = (self.value(value)?, self.store.signature().resolve(*sort));
                self.same_kind(sort, value)?;
                Guard::HasSort(value, sort)
            }
        })
    }

    fn pattern(&mut self, expr: &Expr) -> Result<Node, Error> {
        let node = self.lower(expr)?;
        self.bound.extend(self.unbound(node));
        Ok(node)
    }

    fn value(&mut self, expr: &Expr) -> Result<Node, Error> {
        let node = self.lower(expr)?;
        match self.unbound(node).first().map(|&variable| self.dag.form(variable)) {
            Some(Form::Var(Name::Written(name), _)) => {
                Err(self.malformed(&format!("no pattern binds `{name}`")))
            }
            _ => Ok(node),
        }
    }

    fn part_of(&mut self, lhs: &Expr, part: &Expr) -> Result<Node, Error> {
        match lhs.subterms().any(|subterm| subterm == part) {
            true => self.lower(part),
            false => Err(self.malformed("`any_match_of` takes only subterms of the left side")),
        }
    }

    fn value_like(&mut self, other: Node, expr: &Expr) -> Result<Node, Error> {
        let node = self.value(expr)?;
        self.same_kind(self.dag.kind(other), node)?;
        Ok(node)
    }

    fn lower(&mut self, expr: &Expr) -> Result<Node, Error> {
        self.dag.lower(expr, self.store, &mut self.spans).map_err(|error| match error {
            Error::Malformed { message, span } => Error::malformed(message, span.or(self.span)),
            other => other,
        })
    }

    fn unbound(&self, node: Node) -> Vec<Node> {
        let bound: HashSet<_> = self.bound.iter().collect();
        let mut nodes = self.dag.reachable(&[node], |_| false);
        nodes.retain(|node| self.dag.is_variable(*node) && !bound.contains(node));
        nodes
    }

    fn same_kind(&self, sort: Sort, node: Node) -> Result<(), Error> {
        let signature = self.store.signature();
        if signature.kind_of(sort) == self.dag.kind(node) {
            return Ok(());
        }
        let [a, b] = [sort, self.dag.kind(node)].map(|sort| signature.sort_name(sort));
        Err(self.malformed(&format!("one side is a {a} and the other a {b}")))
    }

    fn malformed(&self, message: &str) -> Error {
        Error::malformed(message, self.span)
    }
}

impl Guard {
    /// The same guard on other nodes. None for `NotApplied` and `Spans`, which only make sense
    /// where the clause was first compiled.
    pub fn map(&self, mut change: impl FnMut(Node) -> Node) -> Option<Guard> {
        match *self {
            Guard::Equal(a, b) => Some(Guard::Equal(change(a), change(b))),
            Guard::Matches(a, b) => Some(Guard::Matches(change(a), change(b))),
            Guard::Rewrites(a, b) => Some(Guard::Rewrites(change(a), change(b))),
            Guard::HasSort(a, sort) => Some(Guard::HasSort(change(a), sort)),
            Guard::NotApplied(_) | Guard::Spans(..) => None,
        }
    }
}

impl Clause {
    /// The rule that this one is the complement of, if that replaced its conditions.
    pub fn complement(&self) -> Option<RuleId> {
        match self.guards[..] {
            [Guard::NotApplied(other)] => Some(other),
            _ => None,
        }
    }

    /// What the choices in its matches are part of. A lone pattern counts as an equation.
    pub fn owner(&self) -> Owner {
        match self.conclusion {
            Conclusion::Rule(..) | Conclusion::Fused(..) => Owner::Rule,
            Conclusion::Equation(_) | Conclusion::Bindings(_) => Owner::Equation,
        }
    }

    /// Both sides, and those of the conditions.
    pub fn nodes(&self) -> Vec<Node> {
        let mut nodes = vec![self.lhs];
        if let Conclusion::Equation(rhs) | Conclusion::Rule(_, rhs) = self.conclusion {
            nodes.push(rhs);
        }
        for guard in &self.guards {
            guard.map(|node| {
                nodes.push(node);
                node
            });
        }
        nodes
    }

    /// Lets a clause under an associative operator apply to a part of the arguments, by adding
    /// variables for the others to both sides.
    pub fn extended(&self, dag: &mut Dag, store: &mut Store) -> Clause {
        let mut clause = self.clone();
        let Some(op) = dag.op(self.lhs) else { return clause };
        let kind = dag.kind(self.lhs);
        let [before, after] = [0, 1].map(|side| dag.add(Form::Extension(side, kind), kind));
        let (before, after) = match store.theory(op) {
            Theory::List => (Some(before), after),
            Theory::Bag => (None, after),
            Theory::Free | Theory::Pair => return clause,
        };
        // A single argument is a subterm in its own right, and was rewritten as one.
        if !(Analysis { dag, store }).survivors(self.lhs).is_empty() {
            clause.guards.insert(0, Guard::Spans(op, dag.args(self.lhs).to_vec()));
        }
        let rhs = match &mut clause.conclusion {
            Conclusion::Equation(rhs) | Conclusion::Rule(_, rhs) => Some(rhs),
            Conclusion::Fused(..) | Conclusion::Bindings(_) => None,
        };
        for side in rhs.into_iter().chain([&mut clause.lhs]) {
            *side = dag.apply(op, before.into_iter().chain([*side, after]).collect(), kind, store);
        }
        clause
    }
}

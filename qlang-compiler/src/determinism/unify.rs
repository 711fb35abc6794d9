//! Unification, to find which variables must be equal when two rounds of a loop match the same
//! fact.
//!
//! The variables from outside the loop are the same in both rounds; each round has its own copy of
//! the others. Where unification is not exact, as under `assoc`, the rounds are assumed to be able
//! to differ.

use std::rc::Rc;

use foldhash::HashMap;
use num_bigint::{BigInt, Sign};
use rewrite_core::Op;

use super::{Loop, Variables, footprint};
use crate::checked::{Operator, OperatorId, SortId, Term, TermKind};

/// Unifying modulo commutativity takes exponential time, so each loop gets only this many steps.
const FUEL: usize = 200_000;

pub struct Rounds<'a> {
    of: &'a Loop<'a>,
    fuel: usize,
    unknowns: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unknown {
    Outer(usize),
    First(usize),
    Second(usize),
    /// Stands for a term whose structure says too little, because of an axiom.
    Opaque(usize),
}

#[derive(Clone)]
enum Value {
    Unknown(Unknown),
    Known(Rc<Symbol>, Rc<[Value]>),
}

#[derive(PartialEq)]
enum Symbol {
    Constructor(OperatorId),
    Builtin(Op),
    Integer(BigInt),
    Text(String),
    Nominal(SortId, u64),
    Choice,
}

type Bindings = HashMap<Unknown, Value>;

impl<'a> Rounds<'a> {
    pub fn of(of: &'a Loop) -> Self {
        Self { of, fuel: FUEL, unknowns: 0 }
    }

    /// One of the `variables` that can differ between rounds in which `fact` matches the same fact.
    ///
    /// There is none among its own variables if it has the paper's unique matching property.
    pub fn left_open_by(&mut self, fact: &Term, variables: &Variables) -> Option<usize> {
        let mut equations = Vec::new();
        self.equate_with_itself(fact, &mut equations);
        self.left_open(equations, variables)
    }

    /// Whether `first` in one round and `second` in another can match the same fact, while the
    /// rounds differ in one of the `variables`.
    pub fn can_differ(&mut self, first: &Term, second: &Term, variables: &Variables) -> bool {
        if super::is_choice(first) != super::is_choice(second) {
            return false;
        }
        let equation = (self.value(first, Unknown::First), self.value(second, Unknown::Second));
        self.left_open(vec![equation], variables).is_some()
    }

    /// The first pair of which [`can_differ`](Self::can_differ) holds.
    pub fn first_clash<'t>(
        &mut self,
        firsts: &[&'t Term],
        seconds: &[&'t Term],
        variables: &Variables,
    ) -> Option<(&'t Term, &'t Term)> {
        if variables.is_empty() || firsts.is_empty() {
            return None;
        }
        let constructor = |fact| footprint::constructor(fact, self.of.vocabulary);
        let mut groups = HashMap::<_, Vec<_>>::default();
        seconds.iter().for_each(|&fact| groups.entry(constructor(fact)).or_default().push(fact));
        let group = |op| groups.get(&op).map_or(&[][..], Vec::as_slice);
        firsts.iter().find_map(|&first| {
            let candidates = match footprint::constructor(first, self.of.vocabulary) {
                None => [seconds, &[]],
                op => [group(op), group(None)],
            };
            let mut candidates = candidates.into_iter().flatten();
            Some((first, *candidates.find(|second| self.can_differ(first, second, variables))?))
        })
    }

    fn equate_with_itself(&mut self, term: &Term, equations: &mut Vec<(Value, Value)>) {
        if let TermKind::Apply(op, arguments) = &term.kind {
            let operator = &self.of.vocabulary[*op];
            if !operator.has_axioms() || self.splits_uniquely(operator, arguments) {
                return arguments.iter().for_each(|part| self.equate_with_itself(part, equations));
            }
        }
        equations.push((self.value(term, Unknown::First), self.value(term, Unknown::Second)));
    }

    /// Whether a value can be cut into these arguments in one way only, as a list can into its head
    /// and its tail.
    fn splits_uniquely(&self, operator: &Operator, arguments: &[Term]) -> bool {
        let binds = |term: &&Term| footprint::variables(term).any(|at| at >= self.of.outer);
        let is_list = operator.assoc && !operator.comm;
        let open = arguments.iter().filter(binds);
        open.filter(|argument| !(is_list && self.is_one_element(argument, operator))).count() <= 1
    }

    /// Whether a term that binds a variable can match neither a longer list nor the empty one.
    fn is_one_element(&self, term: &Term, list: &Operator) -> bool {
        let vocabulary = self.of.vocabulary;
        let sort_of = |term: &Term| match &term.kind {
            &TermKind::Variable(at) => Some(self.of.sort_of(at)),
            &TermKind::Apply(op, _) => Some(vocabulary[op].range),
            TermKind::Builtin(Op::SUCC, _) | TermKind::Integer(_) => Some(SortId::NAT),
            _ => None,
        };
        let can_be_empty = |identity: &Term| match (&term.kind, &identity.kind) {
            (TermKind::Apply(op, _), TermKind::Apply(other, _)) => op == other,
            (TermKind::Apply(..), _) => false,
            _ => {
                sort_of(identity).zip(sort_of(term)).is_none_or(|(a, b)| vocabulary.is_below(a, b))
            }
        };
        let can_be_longer = match term.kind {
            TermKind::Apply(op, _) => vocabulary[op].has_axioms(),
            _ => sort_of(term).is_none_or(|sort| vocabulary.is_below(list.range, sort)),
        };
        !can_be_longer && !list.identity.as_ref().is_some_and(can_be_empty)
    }

    fn value(&mut self, term: &Term, round: fn(usize) -> Unknown) -> Value {
        let symbol = match &term.kind {
            &TermKind::Variable(at) if at < self.of.outer => {
                return Value::Unknown(Unknown::Outer(at));
            }
            &TermKind::Variable(at) => return Value::Unknown(round(at)),
            &TermKind::Apply(op, _) => {
                let Operator { assoc, identity, .. } = &self.of.vocabulary[op];
                if *assoc || identity.is_some() {
                    self.unknowns += 1;
                    let opaque = Value::Unknown(Unknown::Opaque(self.unknowns));
                    let wrapped =
                        Value::Known(Symbol::Constructor(op).into(), [opaque.clone()].into());
                    return if identity.is_some() { opaque } else { wrapped };
                }
                Symbol::Constructor(op)
            }
            TermKind::Builtin(op, _) => Symbol::Builtin(*op),
            TermKind::Integer(value) => Symbol::Integer(value.clone()),
            TermKind::Text(text) => Symbol::Text(text.clone()),
            &TermKind::Nominal(sort, number) => Symbol::Nominal(sort, number),
            TermKind::Choice => Symbol::Choice,
            TermKind::Fold(_) => unreachable!("the fact of a pattern computes nothing"),
        };
        let arguments = term.arguments().iter().map(|argument| self.value(argument, round));
        Value::Known(symbol.into(), arguments.collect())
    }

    /// One of the `variables` that some solution of the equations does not force to be equal.
    fn left_open(
        &mut self,
        equations: Vec<(Value, Value)>,
        variables: &Variables,
    ) -> Option<usize> {
        let mut branches = vec![(equations, Bindings::default())];
        while let Some((equations, mut bindings)) = branches.pop() {
            let is_solved = self.solve(equations, &mut bindings, &mut branches);
            if self.fuel == 0 {
                return variables.first().copied();
            }
            let mut open = variables.iter().copied().filter(|&at| !self.is_forced(at, &bindings));
            if is_solved && let Some(open) = open.next() {
                return Some(open);
            }
        }
        None
    }

    /// Extends `bindings` to a solution. The other order of each commutative pair is a new branch.
    fn solve(
        &mut self,
        mut equations: Vec<(Value, Value)>,
        bindings: &mut Bindings,
        branches: &mut Vec<(Vec<(Value, Value)>, Bindings)>,
    ) -> bool {
        while let Some((left, right)) = equations.pop().filter(|_| self.spend(1)) {
            match (resolve(&left, bindings).clone(), resolve(&right, bindings).clone()) {
                (Value::Unknown(a), Value::Unknown(b)) if a == b => {}
                (Value::Unknown(unknown), value) | (value, Value::Unknown(unknown)) => {
                    if self.occurs(unknown, &value, bindings) {
                        return false;
                    }
                    bindings.insert(unknown, value);
                }
                (Value::Known(a, left), Value::Known(b, right)) if a == b => {
                    if matches!(*a, Symbol::Constructor(op) if self.of.vocabulary[op].comm)
                        && self.spend(equations.len() + bindings.len())
                    {
                        let crossed = left.iter().cloned().zip(right.iter().rev().cloned());
                        let equations = equations.iter().cloned().chain(crossed).collect();
                        branches.push((equations, bindings.clone()));
                    }
                    equations.extend(left.iter().cloned().zip(right.iter().cloned()));
                }
                (left, right) => {
                    match predecessors(&left, &right).or(predecessors(&right, &left)) {
                        Some(equation) => equations.push(equation),
                        None => return false,
                    }
                }
            }
        }
        true
    }

    /// The occurs check. Running out of fuel counts as an occurrence, so that no binding becomes
    /// cyclic.
    fn occurs(&mut self, unknown: Unknown, value: &Value, bindings: &Bindings) -> bool {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            match resolve(value, bindings) {
                _ if !self.spend(1) => return true,
                Value::Unknown(other) if *other == unknown => return true,
                Value::Unknown(_) => {}
                Value::Known(_, arguments) => pending.extend(arguments.iter()),
            }
        }
        false
    }

    fn is_forced(&mut self, variable: usize, bindings: &Bindings) -> bool {
        let [first, second] =
            [Unknown::First, Unknown::Second].map(|of| Value::Unknown(of(variable)));
        let mut pending = vec![(&first, &second)];
        while let Some((left, right)) = pending.pop() {
            match (resolve(left, bindings), resolve(right, bindings)) {
                _ if !self.spend(1) => return false,
                (Value::Unknown(a), Value::Unknown(b)) if a == b => {}
                (Value::Known(a, left), Value::Known(b, right)) if a == b => {
                    pending.extend(left.iter().zip(right.iter()));
                }
                _ => return false,
            }
        }
        true
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(steps);
        self.fuel > 0
    }
}

fn resolve<'v>(mut value: &'v Value, bindings: &'v Bindings) -> &'v Value {
    while let Value::Unknown(unknown) = value
        && let Some(bound) = bindings.get(unknown)
    {
        value = bound;
    }
    value
}

/// `s(t) = 5` as `t = 4`.
fn predecessors(successor: &Value, number: &Value) -> Option<(Value, Value)> {
    let (Value::Known(successor, arguments), Value::Known(number, _)) = (successor, number) else {
        return None;
    };
    match (&**successor, &**number) {
        (Symbol::Builtin(Op::SUCC), Symbol::Integer(n)) if n.sign() == Sign::Plus => {
            Some((arguments[0].clone(), Value::Known(Symbol::Integer(n - 1).into(), [].into())))
        }
        _ => None,
    }
}

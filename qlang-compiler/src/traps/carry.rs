//! A loop that takes a fact in one round, and expects what it adds to be there in the next.

use std::collections::BTreeSet;

use rewrite_core::{Op, Span};

use super::{Trap, Traps};
use crate::checked::{
    Node, OperatorId, Pattern, PatternKind, Query, QueryKind, Role, Term, TermKind, Vocabulary,
};
use crate::source::span;
use crate::syntax::tree::{Expr, ExprKind};

type Variables = BTreeSet<usize>;

/// A loop with several rounds.
struct Rounds<'a> {
    pattern: &'a Pattern,
    body: &'a Query,
    variables: Variables,
}

/// A fact that is taken, and one added in its place that the same pattern could match.
struct Replacement<'a> {
    pattern: &'a Pattern,
    taken: &'a Term,
    added: &'a Term,
    /// The columns of `added`, with its value in place of a name that `let` gives.
    columns: Vec<&'a Term>,
    /// The variables that `taken` binds.
    own: Variables,
}

impl Traps<'_> {
    pub fn carried_facts(&mut self, action: &Query, outer: usize) {
        self.carried(action, outer, &mut Vec::new());
    }

    fn carried<'q>(&mut self, action: &'q Query, outer: usize, around: &mut Vec<Rounds<'q>>) {
        match &action.kind {
            QueryKind::Empty | QueryKind::Ok | QueryKind::Fact(_) => {}
            QueryKind::Union(left, right) => {
                [left, right].into_iter().for_each(|it| self.carried(it, outer, around))
            }
            QueryKind::Guard(_, body) => self.carried(body, outer, around),
            QueryKind::If(_, branches) => {
                branches.iter().for_each(|it| self.carried(it, outer, around))
            }
            QueryKind::From(pattern, body) => {
                let inner = outer + pattern.binds.len();
                let variables = (outer..inner - pattern.fresh.len()).collect();
                let this = Rounds { pattern, body, variables };
                let has_rounds = pattern.kind != PatternKind::Let && !pattern.is_choice();
                let replacements = replacements(pattern, body, outer, self.vocabulary);
                for replacement in &replacements {
                    let is_own = has_rounds && replacement.is_needed_by_own_loop(&this);
                    let others =
                        around.iter().rev().find(|rounds| replacement.is_needed_again_by(rounds));
                    if let Some(rounds) = Some(&this).filter(|_| is_own).or(others) {
                        self.warn_of_carry(replacement, rounds);
                    }
                }
                // A loop that takes and replaces a token is the paper's way to have just one round.
                let counts = has_rounds && replacements.is_empty();
                around.extend(counts.then_some(this));
                self.carried(body, inner, around);
                around.truncate(around.len() - usize::from(counts));
            }
        }
    }

    fn warn_of_carry(&mut self, replacement: &Replacement, rounds: &Rounds) {
        let Replacement { taken, added, .. } = replacement;
        let (old, new) = (self.texts.of(taken.span), self.texts.of(added.span));
        if old.is_empty() {
            return;
        }
        let is_unconditional =
            rounds.pattern.filter.is_none() && replacement.is_all_of(rounds.body);
        let remedy = match replacement.increment() {
            Some(step)
                if is_unconditional
                    && added.span.start <= step.span.start
                    && step.span.end <= added.span.end =>
            {
                let mut others = rounds.pattern.clone();
                others.take.retain(|fact| fact.span != taken.span);
                let total = match step.kind {
                    TermKind::Integer(ref one) if *one == 1.into() => {
                        format!("count({})", self.plain(&others))
                    }
                    _ => format!("sum({} for {})", self.texts.of(step.span), self.plain(&others)),
                };
                let (before, after) =
                    (span(added.span.start, step.span.start), span(step.span.end, added.span.end));
                let whole = format!(
                    "from take[{old}] . {}{total}{}",
                    self.texts.of(before),
                    self.texts.of(after)
                );
                match self
                    .loops
                    .get(&rounds.pattern.span)
                    .filter(|it| is_only_loops(it, added.span))
                {
                    Some(outer) if !outer.is_parenthesised => {
                        self.texts.instead(outer.span, &whole)
                    }
                    _ => format!("write, outside the loop: {whole}"),
                }
            }
            _ if old == new => format!("write `keep[{old}]`, and leave out `{new}`"),
            _ => {
                let mut others = rounds.pattern.clone();
                others.take.retain(|fact| fact.span != taken.span);
                let all = self.plain(&others) + if is_unconditional { "" } else { " where …" };
                format!(
                    "take `{old}` once, outside the loop, and compute its new value with `sum(… for {all})`, `count` or `max`"
                )
            }
        };
        self.warn(Trap {
            kind: "loop",
            span: taken.span,
            message: format!("one round takes `{old}`, and the next will not find it again"),
            meaning: format!("`{new}` is added only when the whole action ends, so just one round of `{}` gets it", self.texts.short(rounds.pattern.span)),
            remedy,
            silencer: None,
        });
    }
}

impl Replacement<'_> {
    /// Whether two rounds of a loop around it are likely to need the same taken fact.
    fn is_needed_again_by(&self, rounds: &Rounds) -> bool {
        let key = variables(self.taken);
        let others = &rounds.variables - &key;
        if others.len() == rounds.variables.len() {
            return true;
        }
        // The first column of a fact mostly identifies it, and then each round takes another fact.
        let first = rounds.pattern.facts().filter_map(|fact| fact.arguments().first());
        let is_keyed =
            first.map(variables).all(|first| (&first & &rounds.variables).is_subset(&key));
        let counts = self.pattern.is_choice() && self.computed().next().is_some();
        !others.is_empty() && (self.combines_with(&others) || counts || !is_keyed)
    }

    /// The same for the loop that takes it, as in `from once[Line(x)] take[Total(t)] . Total(t + x)`.
    fn is_needed_by_own_loop(&self, rounds: &Rounds) -> bool {
        let others = &rounds.variables - &self.own;
        let is_all =
            matches!(rounds.body.kind, QueryKind::Fact(_)) && self.computed().next().is_some();
        let is_put_back = !self.own.is_empty() && is_same(self.taken, self.added);
        match rounds.pattern.once.len() + rounds.pattern.take.len() {
            1 => self.adds_up_what_is_kept(&others),
            _ => self.combines_with(&others) || is_all || (is_put_back && !others.is_empty()),
        }
    }

    /// As in `from [Line(x)] take[Total(t)] . Total(t + x)`. A taken fact with a key of its own, as
    /// in `from [Fee(x)] take[Account(id, t)] . Account(id, t - x)`, is another in each round.
    fn adds_up_what_is_kept(&self, others: &Variables) -> bool {
        let shared: Variables = self.pattern.keep.iter().flat_map(variables).collect();
        let keys = &self.own - &shared;
        let is_key =
            |column: &&Term| matches!(column.kind, TermKind::Variable(at) if keys.contains(&at));
        self.increment().is_some_and(|step| !variables(step).is_disjoint(others))
            && !self.columns.iter().any(is_key)
    }

    /// Whether each round of a loop with this body makes the replacement, with no test before it and
    /// no further names.
    fn is_all_of(&self, body: &Query) -> bool {
        match &body.kind {
            QueryKind::Fact(fact) => fact.span == self.added.span,
            QueryKind::Union(left, right) => self.is_all_of(left) || self.is_all_of(right),
            QueryKind::From(pattern, body) => {
                let is_bare = pattern.filter.is_none()
                    && pattern.ranges.is_empty()
                    && pattern.facts().filter(|it| !matches!(it.kind, TermKind::Choice)).count()
                        == 1;
                pattern.span == self.pattern.span && is_bare && self.is_all_of(body)
            }
            _ => false,
        }
    }

    /// The columns of the added fact that are computed from those of the taken one.
    fn computed(&self) -> impl Iterator<Item = &Term> {
        let is_computed =
            |it: &&Term| !it.arguments().is_empty() && !variables(it).is_disjoint(&self.own);
        let columns = self.columns.iter().copied().zip(self.taken.arguments());
        columns.filter(|(new, old)| !is_same(new, old)).map(|(new, _)| new).filter(is_computed)
    }

    fn combines_with(&self, others: &Variables) -> bool {
        self.computed().any(|column| !variables(column).is_disjoint(others))
    }

    /// The `x` of `t + x`, `x + t` or `t - x`.
    fn increment(&self) -> Option<&Term> {
        let is_old =
            |term: &Term| matches!(term.kind, TermKind::Variable(at) if self.own.contains(&at));
        self.computed().find_map(|column| match (&column.kind, column.arguments()) {
            (TermKind::Builtin(Op::ADD | Op::SUB, _), [old, step]) if is_old(old) => Some(step),
            (TermKind::Builtin(Op::ADD, _), [step, old]) if is_old(old) => Some(step),
            _ => None,
        })
    }
}

/// Whether a loop has nothing in it but one more loop, and then the fact at `last`.
fn is_only_loops(outer: &Expr, last: Span) -> bool {
    fn body<'e>(expr: &'e Expr) -> Option<&'e Expr<'e>> {
        let ExprKind::Quantified(_, pattern, body) = &expr.kind else { return None };
        body.as_deref().filter(|_| pattern.filter.is_none())
    }
    std::iter::successors(body(outer), |&inner| body(inner)).take(2).any(|inner| inner.span == last)
}

fn replacements<'a>(
    pattern: &'a Pattern,
    body: &'a Query,
    outer: usize,
    vocabulary: &Vocabulary,
) -> Vec<Replacement<'a>> {
    let mut all = Vec::new();
    added_facts(body, &mut vec![None; outer + pattern.binds.len()], &mut all);
    let replacement = |taken: &'a Term| {
        let is_like = |added: &Term| matches!((&taken.kind, &added.kind), (TermKind::Apply(a, _), TermKind::Apply(b, _)) if a == b);
        let (added, columns) = all
            .iter()
            .find(|(added, _)| is_like(added) && may_match(taken, added, vocabulary))?
            .clone();
        Some(Replacement {
            pattern,
            taken,
            added,
            columns,
            own: variables(taken).split_off(&outer),
        })
    };
    pattern.take.iter().filter_map(replacement).collect()
}

/// Collects the facts that an action adds, each with its [`columns`](Replacement::columns). `values`
/// has an entry for each variable in scope, which is filled if a `let` binds it.
fn added_facts<'a>(
    action: &'a Query,
    values: &mut Vec<Option<&'a Term>>,
    all: &mut Vec<(&'a Term, Vec<&'a Term>)>,
) {
    let value_of = |term: &'a Term| match term.kind {
        TermKind::Variable(at) => values.get(at).copied().flatten().unwrap_or(term),
        _ => term,
    };
    match &action.kind {
        QueryKind::Empty | QueryKind::Ok => {}
        QueryKind::Fact(fact) => all.push((fact, fact.arguments().iter().map(value_of).collect())),
        QueryKind::Union(left, right) => {
            [left, right].into_iter().for_each(|it| added_facts(it, values, all));
        }
        QueryKind::Guard(_, body) => added_facts(body, values, all),
        QueryKind::If(_, branches) => branches.iter().for_each(|it| added_facts(it, values, all)),
        QueryKind::From(pattern, body) => {
            let (outer, value) = (values.len(), pattern.bound_value().map(value_of));
            values.resize(outer + pattern.binds.len(), value);
            added_facts(body, values, all);
            values.truncate(outer);
        }
    }
}

/// Whether a pattern might match the value of a term, to judge by their constructors and literals.
fn may_match(pattern: &Term, term: &Term, vocabulary: &Vocabulary) -> bool {
    let is_free =
        |op: OperatorId| vocabulary[op].role == Role::Constructor && !vocabulary[op].has_axioms();
    match (&pattern.kind, &term.kind) {
        (&TermKind::Apply(a, ref parts), &TermKind::Apply(b, ref others))
            if is_free(a) && is_free(b) =>
        {
            a == b
                && parts.iter().zip(others).all(|(part, other)| may_match(part, other, vocabulary))
        }
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        (TermKind::Text(a), TermKind::Text(b)) => a == b,
        (
            TermKind::Builtin(a @ (Op::TRUE | Op::FALSE), _),
            TermKind::Builtin(b @ (Op::TRUE | Op::FALSE), _),
        ) => a == b,
        _ => true,
    }
}

fn is_same(a: &Term, b: &Term) -> bool {
    let has_same_head = match (&a.kind, &b.kind) {
        (TermKind::Variable(a), TermKind::Variable(b)) => a == b,
        (TermKind::Apply(a, _), TermKind::Apply(b, _)) => a == b,
        (TermKind::Builtin(a, _), TermKind::Builtin(b, _)) => a == b,
        (TermKind::Integer(a), TermKind::Integer(b)) => a == b,
        (TermKind::Text(a), TermKind::Text(b)) => a == b,
        _ => false,
    };
    has_same_head && a.arguments().iter().zip(b.arguments()).all(|(a, b)| is_same(a, b))
}

fn variables(term: &Term) -> Variables {
    Node::Term(term).variables().collect()
}

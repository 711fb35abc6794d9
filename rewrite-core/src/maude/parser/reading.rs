//! Builds the expressions of one reading in a chart.

use super::chart::{Chart, Item, NONE};
use super::grammar::{Grammar, Meaning};
use super::input::{Input, iteration};
use crate::maude::vocabulary::{Literals, Vocabulary};
use crate::maude::{Error, Result};
use crate::{Condition, Expr, ExprKind, Op, Sort};
use num_bigint::{BigInt, Sign};

const MOST_ITERATIONS: u32 = 10_000_000;

/// What a phrase says.
#[derive(Default)]
pub(in crate::maude) struct Reading {
    /// A term, or the two sides of a statement or a command.
    pub terms: Vec<Expr>,
    pub conditions: Vec<Condition>,
    /// The arrow of a search.
    pub arrow: &'static str,
}

pub(super) struct Builder<'a> {
    pub vocabulary: &'a Vocabulary,
    pub grammar: &'a Grammar,
    pub inputs: &'a [Input<'a>],
    pub chart: &'a Chart<'a>,
}

impl Reading {
    /// The terms, of which the goal decides the number.
    pub fn terms<const N: usize>(self) -> [Expr; N] {
        self.terms.try_into().expect("the goal has this many terms")
    }

    fn pop(&mut self) -> Expr {
        self.terms.pop().expect("the hole was filled")
    }

    fn relate(&mut self, condition: fn(Expr, Expr) -> Condition) {
        let (right, left) = (self.pop(), self.pop());
        self.conditions.push(condition(left, right));
    }
}

impl Builder<'_> {
    /// Finds an ambiguity: the first complete item under `root` that has several derivations, and
    /// the item at which those differ.
    pub fn ambiguity(&self, root: u32) -> Option<(u32, u32)> {
        let mut pending = Vec::from_iter((!self.chart.alternatives.is_empty()).then_some(root));
        while let Some(phrase) = pending.pop() {
            let mut at = phrase;
            while at != NONE {
                if self.chart.alternatives.contains_key(&at) {
                    return Some((phrase, at));
                }
                let derivation = self.chart.items[at as usize].derivation;
                pending.extend(Some(derivation.argument).filter(|&argument| argument != NONE));
                at = derivation.before;
            }
        }
        None
    }

    /// Follows the first derivation of each item, but the second of `detour`.
    pub fn build(&self, root: u32, detour: u32) -> Result<Reading> {
        let mut reading = Reading::default();
        // An item comes up twice, the second time with the number of terms before its arguments.
        let mut pending = vec![(root, NONE)];
        while let Some((phrase, first)) = pending.pop() {
            if first != NONE {
                self.finish(self.chart.items[phrase as usize], first as usize, &mut reading)?;
                continue;
            }
            pending.push((phrase, reading.terms.len() as u32));
            let mut at = phrase;
            while at != NONE {
                let derivation = match at == detour {
                    true => self.chart.alternatives[&at],
                    false => self.chart.items[at as usize].derivation,
                };
                pending
                    .extend((derivation.argument != NONE).then_some((derivation.argument, NONE)));
                at = derivation.before;
            }
        }
        Ok(reading)
    }

    fn finish(&self, item: Item, first: usize, reading: &mut Reading) -> Result<()> {
        let input = &self.inputs[item.start as usize];
        match self.grammar.production(item.production).meaning {
            Meaning::Group => {}
            Meaning::Literal => reading.terms.extend(input.literal.clone().map(|(expr, _)| expr)),
            Meaning::Variable(ref variable) => reading.terms.push(variable.clone()),
            Meaning::Apply(op) => {
                let term = self.apply(op, reading.terms.drain(first..).collect());
                reading.terms.push(term);
            }
            Meaning::Iterate(op) => {
                let term = self.iterate(op, input, reading.pop())?;
                reading.terms.push(term);
            }
            Meaning::SortTest(op) => {
                let args = [reading.pop(), self.vocabulary.stand_in("", self.last_sort(item))];
                reading.terms.push(Expr::app(op, args));
            }
            Meaning::Holds => {
                let test = reading.pop();
                reading.conditions.push(Condition::Holds(test));
            }
            Meaning::HasSort => {
                let term = reading.pop();
                reading.conditions.push(Condition::HasSort(term, self.last_sort(item)));
            }
            Meaning::Equal => reading.relate(Condition::Equal),
            Meaning::Matches => reading.relate(Condition::Matches),
            Meaning::Rewrites => reading.relate(Condition::Rewrites),
            Meaning::Search(arrow) => reading.arrow = arrow,
        }
        Ok(())
    }

    /// `s 2` and `- 3` are literals, even where nothing is evaluated.
    fn apply(&self, op: Op, args: Vec<Expr>) -> Expr {
        let Literals { successor, negate, .. } = self.vocabulary.literals;
        match args.first().map(Expr::kind) {
            Some(ExprKind::Int(n)) if Some(op) == successor && n.sign() != Sign::Minus => {
                Expr::int(n + 1)
            }
            Some(ExprKind::Int(n)) if Some(op) == negate && n.sign() == Sign::Plus => Expr::int(-n),
            _ => Expr::app(op, args),
        }
    }

    fn iterate(&self, op: Op, name: &Input, argument: Expr) -> Result<Expr> {
        let count = iteration(name.token.text).map_or(BigInt::ZERO, |(_, count)| count);
        if let ExprKind::Int(value) = argument.kind()
            && Some(op) == self.vocabulary.literals.successor
            && value.sign() != Sign::Minus
        {
            return Ok(Expr::int(value + count));
        }
        match u32::try_from(count) {
            Ok(count @ 1..=MOST_ITERATIONS) => {
                Ok((0..count).fold(argument, |inner, _| Expr::app(op, [inner])))
            }
            _ => {
                let problem = format!("expected from 1 to {MOST_ITERATIONS} iterations");
                Err(Error::at(name.token.span(), problem))
            }
        }
    }

    fn last_sort(&self, item: Item) -> Sort {
        self.vocabulary.sorts[self.inputs[item.end as usize - 1].token.text]
    }
}

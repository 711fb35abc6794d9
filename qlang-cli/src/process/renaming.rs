//! Taking a recorded step again, when its fresh values may get other numbers.
//!
//! If the recording drew `Order#0` where this run draws `Order#4`, then a later recorded step that
//! removes `Open(Order#0)` is matched by one that removes `Open(Order#4)`.

use std::collections::HashMap;
use std::hash::Hash;

use rewrite_core::{Error, Term};

use super::path::Move;
use super::runner::Process;
use crate::facts::{Builder, Facts, Numbered, OwnedValue, Value, ValueKind};
use crate::model::Model;
use crate::trace::Step;

/// For each value that the recorded run drew, the number that it has in the run that follows it.
#[derive(Default)]
pub struct Renaming(HashMap<Numbered, u64>);

/// The possible step that is most like a recorded one.
pub struct Nearest {
    pub taken: Move,
    step: Step,
    /// Whether it removes and adds just the recorded facts, renamed.
    pub is_same: bool,
}

/// How unlike two steps are. The first field counts most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    /// The facts that only one of them removes, or only one adds.
    facts: u64,
    /// The same for the symbols in those facts, so `Level(3, up)` is nearer to `Level(4, up)` than
    /// to `Level(4, down)`.
    symbols: u64,
}

#[derive(PartialEq, Eq, Hash)]
enum Symbol<'a> {
    /// A literal, a nominal value, or the name of a constructor.
    Word(&'a str),
    /// The list of a constructor's arguments.
    Arguments,
    /// An argument after the first.
    FurtherArgument,
}

impl Renaming {
    /// Picks one of the `moves` from `state`, and learns the values that it draws.
    pub fn nearest(
        &mut self,
        recorded: &Step,
        moves: Vec<Move>,
        process: &Process,
        state: &Term,
    ) -> Result<Option<Nearest>, Error> {
        let mut best: Option<(Distance, Nearest)> = None;
        for taken in moves {
            let step = process.effect(state, &taken)?;
            let distance = self.distance(recorded, &step, &process.model);
            let is_same = distance.facts == 0;
            if best.as_ref().is_none_or(|(least, _)| distance < *least) {
                best = Some((distance, Nearest { taken, step, is_same }));
            }
            if is_same {
                break;
            }
        }
        Ok(best.map(|(_, nearest)| nearest).inspect(|nearest| self.learn(recorded, &nearest.step)))
    }

    /// Whether a step has just the recorded effect, with the values that it draws. It learns those.
    pub fn equates(&mut self, recorded: &Step, actual: &Step, model: &Model) -> bool {
        self.distance(recorded, actual, model).facts == 0
    }

    /// What a recorded step would look like in this run.
    pub fn apply(&self, step: &Step, model: &Model) -> Step {
        let rename = |value: Value| self.0.get(&Numbered::of(value)?).copied();
        let renamed = |facts: &Facts| {
            let mut builder = Builder::new(model.columns());
            facts.distinct().for_each(|(fact, copies)| builder.copy(fact, copies, rename));
            builder.finish()
        };
        let [removed, added] = [&step.removed, &step.added].map(renamed);
        let bindings = step.bindings.iter().filter_map(|(name, OwnedValue(value))| {
            let value = renamed(&Facts::from_iter([value.clone()])).iter().next()?.clone();
            Some((name.clone(), OwnedValue(value)))
        });
        let fresh = step.fresh.iter().map(|value| Numbered {
            sort: value.sort.clone(),
            number: self.0.get(value).copied().unwrap_or(value.number),
        });
        Step {
            action: step.action.clone(),
            bindings: bindings.collect(),
            removed,
            added,
            fresh: fresh.collect(),
        }
    }

    fn distance(&mut self, recorded: &Step, actual: &Step, model: &Model) -> Distance {
        self.learn(recorded, actual);
        distance(&self.apply(recorded, model), actual)
    }

    /// Pairs the values that two steps drew, sort by sort in the order of drawing. A recorded value
    /// without a partner keeps its number.
    fn learn(&mut self, recorded: &Step, actual: &Step) {
        let mut drawn = actual.fresh.iter().peekable();
        for value in &recorded.fresh {
            while drawn.next_if(|other| other.sort < value.sort).is_some() {}
            let partner = drawn.next_if(|other| other.sort == value.sort).unwrap_or(value);
            self.0.insert(value.clone(), partner.number);
        }
    }
}

fn distance(a: &Step, b: &Step) -> Distance {
    let sides = [(&a.removed, &b.removed), (&a.added, &b.added)];
    Distance {
        facts: sides.iter().map(|(a, b)| difference(a.distinct(), b.distinct())).sum(),
        symbols: sides.iter().map(|(a, b)| difference(symbols(a), symbols(b))).sum(),
    }
}

/// Each with its weight. A difference in shape weighs as much as one word put for another.
fn symbols(facts: &Facts) -> Vec<(Symbol<'_>, u64)> {
    let mut symbols = Vec::new();
    for (fact, copies) in facts.distinct() {
        let mut pending = vec![fact.as_value()];
        while let Some(value) = pending.pop() {
            // `Order#"a-17"` is two words, its sort and its text, but `Order#3` is one.
            let label = value.identifier().filter(|it| it.kind() == ValueKind::String);
            let word =
                if label.is_some() { value.head() } else { value.name().unwrap_or(value.text()) };
            symbols.push((Symbol::Word(word), copies));
            pending.extend(label);
            for (position, argument) in value.arguments().enumerate() {
                let shape = if position == 0 { Symbol::Arguments } else { Symbol::FurtherArgument };
                symbols.push((shape, 2 * copies));
                pending.push(argument);
            }
        }
    }
    symbols
}

/// The size of the symmetric difference of two multisets, each given as members with their counts.
fn difference<T: Eq + Hash, M: IntoIterator<Item = (T, u64)>>(a: M, b: M) -> u64 {
    let mut counts = HashMap::<T, [u64; 2]>::new();
    for (side, members) in [a, b].into_iter().enumerate() {
        members.into_iter().for_each(|(it, count)| counts.entry(it).or_default()[side] += count);
    }
    counts.values().map(|[a, b]| a.abs_diff(*b)).sum()
}

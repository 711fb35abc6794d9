//! Fresh values in printed facts. A run that is taken again may draw other numbers for them.

use std::collections::HashMap;

use rewrite_core::{Step, Term};

use super::Process;
use crate::failure::Failure;
use crate::trace::BusinessStep;

/// From the fresh values of a recorded run to those of the run that follows it.
#[derive(Default)]
pub struct Renaming(HashMap<String, String>);

/// The step that is most like a recorded one.
pub struct Nearest {
    pub step: Step,
    pub effect: BusinessStep,
    pub is_same: bool,
}

/// The text in pieces: each name, number and string is one, and so is each character between.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    const SEPARATORS: [char; 5] = ['(', ')', ',', ' ', '"'];
    std::iter::from_fn(move || {
        let length = match text.chars().next()? {
            '"' => string_length(text),
            first if SEPARATORS.contains(&first) => 1,
            _ => text.find(SEPARATORS).unwrap_or(text.len()),
        };
        let word;
        (word, text) = text.split_at(length);
        Some(word)
    })
}

/// The sort and the number of a word such as `Order#3`.
pub fn numbered(word: &str) -> Option<(&str, u128)> {
    let (sort, number) = word.split_once('#').filter(|_| !word.starts_with('"'))?;
    Some((sort, number.parse().ok()?))
}

impl Renaming {
    /// Picks one of the steps from `state`, and learns the values that it draws.
    pub fn nearest(
        &mut self,
        recorded: &BusinessStep,
        options: Vec<Step>,
        process: &Process,
        state: &Term,
    ) -> Result<Option<Nearest>, Failure> {
        let (mut nearest, mut least) = (None, (usize::MAX, 0));
        for step in options {
            let effect = process.describe(state, &step)?;
            let distance = self.distance(recorded, &effect);
            if distance < least {
                (nearest, least) =
                    (Some(Nearest { step, effect, is_same: distance.0 == 0 }), distance);
            }
            if least.0 == 0 {
                break;
            }
        }
        nearest.iter().for_each(|nearest| self.learn(recorded, &nearest.effect));
        Ok(nearest)
    }

    /// Takes the values that `actual` drew for those that `recorded` did, sort by sort.
    fn learn(&mut self, recorded: &BusinessStep, actual: &BusinessStep) {
        let sort = |value| numbered(value).map(|(sort, _)| sort);
        let mut drawn = actual.fresh.iter().peekable();
        for value in &recorded.fresh {
            while drawn.next_if(|other| sort(other) < sort(value)).is_some() {}
            let image = drawn.next_if(|other| sort(other) == sort(value)).unwrap_or(value);
            self.0.insert(value.clone(), image.clone());
        }
    }

    /// What a recorded step would look like now.
    pub fn apply(&self, step: &BusinessStep) -> BusinessStep {
        let rename = |text: &String| -> String {
            words(text).map(|word| self.0.get(word).map_or(word, String::as_str)).collect()
        };
        let [removed, added] = [&step.removed, &step.added].map(|facts| {
            let mut facts: Vec<_> = facts.iter().map(rename).collect();
            facts.sort_unstable();
            facts
        });
        let fresh = step.fresh.iter().map(rename).collect();
        BusinessStep { action: step.action.clone(), removed, added, fresh }
    }

    /// How unlike a recorded step an actual one is: the facts that only one of them has, and then
    /// the words in those. This learns the values of `actual`.
    fn distance(&mut self, recorded: &BusinessStep, actual: &BusinessStep) -> (usize, usize) {
        self.learn(recorded, actual);
        let expected = self.apply(recorded);
        let sides = [(&expected.removed, &actual.removed), (&expected.added, &actual.added)];
        sides.iter().fold((0, 0), |(facts, parts), (a, b)| {
            let [a, b] = [a, b].map(|facts| facts.iter().map(String::as_str));
            let unlike_words = difference(a.clone().flat_map(words), b.clone().flat_map(words));
            (facts + difference(a, b), parts + unlike_words)
        })
    }
}

/// The size of the symmetric difference of two multisets.
fn difference<'a>(a: impl Iterator<Item = &'a str>, b: impl Iterator<Item = &'a str>) -> usize {
    let mut balance = HashMap::<&str, isize>::new();
    a.for_each(|text| *balance.entry(text).or_default() += 1);
    b.for_each(|text| *balance.entry(text).or_default() -= 1);
    balance.values().map(|surplus| surplus.unsigned_abs()).sum()
}

/// The length of the quoted string that the text starts with.
fn string_length(text: &str) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => return at + 1,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    text.len()
}

//! The states that a query or an action can end in.

use std::collections::BTreeSet;

use super::matching::Match;
use super::{Bindings, Oracle, Place, minus, plus};
use crate::random::syntax::{Condition, Database, FIRST_FRESH, Fact, Pattern, Query, Value};

/// Beyond this many states of one loop, a case is too large to be worth its time.
const MOST_STATES: usize = 400;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    pub database: Database,
    pub added: Database,
    pub next: u64,
    /// It stays set once it is.
    pub succeeded: bool,
}

type Ends = Option<BTreeSet<State>>;

impl State {
    pub fn on(database: Database) -> Self {
        Self { database, added: Vec::new(), next: FIRST_FRESH, succeeded: false }
    }
}

impl Oracle {
    pub fn run(&self, query: &Query, bindings: &Bindings, state: State) -> Ends {
        let at = Place { bindings, database: &state.database };
        match query {
            Query::Empty => Some([state].into()),
            Query::Ok => Some([State { succeeded: true, ..state }].into()),
            Query::Fact(fact) => {
                let added = plus(&state.added, &[self.ground(fact, at)?]);
                Some([State { added, succeeded: true, ..state }].into())
            }
            Query::Union(sides) => {
                let mut ends = BTreeSet::new();
                for middle in self.run(&sides[0], bindings, state)? {
                    ends.extend(self.run(&sides[1], bindings, middle)?);
                }
                Some(ends)
            }
            Query::Guard(test, body) => self.branch(test, [body, &Query::Empty], bindings, state),
            Query::If(test, sides) => self.branch(test, sides.each_ref(), bindings, state),
            Query::Let(binding, body) => self.run(body, &self.bound(binding, at)?, state),
            Query::Use(used) => self.run(&used.body, &self.passed(used, at)?, state),
            Query::From(pattern, body) if pattern.is_plain() => {
                self.visit_each(pattern, body, bindings, state)
            }
            Query::From(pattern, body) => self.iterate(pattern, body, bindings, state),
            Query::Choose(pattern, body) => {
                let mut pattern = pattern.clone();
                pattern.once.push(Fact("#", Vec::new()));
                self.iterate(&pattern, body, bindings, state)
            }
        }
    }

    fn branch(
        &self,
        test: &Condition,
        [yes, no]: [&Query; 2],
        bindings: &Bindings,
        state: State,
    ) -> Ends {
        let mut ends = BTreeSet::new();
        for holds in self.values(test, Place { bindings, database: &state.database })? {
            ends.extend(self.run(if holds { yes } else { no }, bindings, state.clone())?);
        }
        Some(ends)
    }

    /// The matches in the database as the loop finds it, in any order. Each round tests the `where`.
    fn visit_each(&self, pattern: &Pattern, body: &Query, outer: &Bindings, start: State) -> Ends {
        let at = Place { bindings: outer, database: &start.database };
        let matches = self.matches(pattern, at.database, at)?;
        let rounds: Vec<_> = matches.into_iter().map(|found| found.bindings).collect();
        let (mut ends, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut agenda = vec![(rounds, start)];
        while let Some((rounds, state)) = agenda.pop() {
            if rounds.is_empty() {
                ends.insert(state.clone());
            }
            for (index, bindings) in rounds.iter().enumerate() {
                self.plain_rounds_left.set(self.plain_rounds_left.get().checked_sub(1)?);
                let passes = self.passes(pattern, Place { bindings, database: &state.database })?;
                let rest = [&rounds[..index], &rounds[index + 1..]].concat();
                let body = if passes { body } else { &Query::Empty };
                for after in self.run(body, bindings, state.clone())? {
                    if seen.insert((rest.clone(), after.clone())) {
                        agenda.push((rest.clone(), after));
                    }
                }
            }
        }
        Some(ends)
    }

    fn iterate(&self, pattern: &Pattern, body: &Query, outer: &Bindings, start: State) -> Ends {
        let (mut ends, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut agenda = vec![(start.database.clone(), start)];
        while let Some((pending, state)) = agenda.pop() {
            let at = Place { bindings: outer, database: &state.database };
            let matches = self.passing_matches(pattern, &pending, at)?;
            if matches.is_empty() {
                ends.insert(state.clone());
            }
            for Match { mut bindings, facts: [once, _, take, _] } in matches {
                let database = minus(&state.database, &take).unwrap();
                let mut round = State { database, succeeded: false, ..state.clone() };
                for name in &pattern.fresh {
                    bindings.insert(name.clone(), Value::Id(round.next));
                    round.next += 1;
                }
                for mut after in self.run(body, &bindings, round)? {
                    let mut rest = minus(&pending, &once).unwrap();
                    if after.succeeded {
                        rest = minus(&rest, &take).unwrap();
                    } else {
                        after.database = plus(&after.database, &take);
                    }
                    after.succeeded |= state.succeeded;
                    if seen.insert((rest.clone(), after.clone())) {
                        agenda.push((rest, after));
                    }
                }
                if seen.len() > MOST_STATES {
                    return None;
                }
            }
        }
        Some(ends)
    }
}

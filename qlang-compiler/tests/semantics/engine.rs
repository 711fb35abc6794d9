//! Running a model's items on the engine.

use std::collections::BTreeSet;

use qlang_compiler::{Facts, Model, Program, Sources, State};
use rewrite_core::{Engine, Run, Term};

use crate::random::syntax::FIRST_FRESH;

/// An engine that has fused no rule after so many runs of an item has nothing to fuse.
const MOST_RUNS_BEFORE_FUSION: usize = 4000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Value(bool),
    Answer(Vec<String>),
    /// Whether the action succeeded, the database after it, and the counter.
    Step(bool, Vec<String>, u64),
}

pub struct Subject {
    pub source: String,
    model: Model,
}

impl Subject {
    pub fn new(source: String) -> Self {
        let mut sources = Sources::default();
        let model = Model::check(sources.add("model", source.clone()))
            .unwrap_or_else(|errors| panic!("{}", errors[0].render(&sources, false)));
        Self { source, model }
    }

    pub fn is_deterministic(&self, item: &str) -> bool {
        self.model.conflict(self.model.item(item).unwrap()).is_none()
    }

    /// Every normal form, as `eval --all` finds them.
    pub fn all(&self, item: &str) -> BTreeSet<Outcome> {
        self.all_with(item, |program| program)
    }

    pub fn all_with(&self, item: &str, adjust: impl Fn(Program) -> Program) -> BTreeSet<Outcome> {
        self.ends(item, adjust, |engine, start| {
            let found = engine.normal_forms(start).unwrap();
            assert!(found.interrupted.is_none());
            found.terms
        })
    }

    /// Whether some loop takes only some of its variables in one order.
    pub fn fixes_variables(&self, item: &str) -> bool {
        let program = Program::item(&self.model, self.model.item(item).unwrap()).unwrap();
        program.system().rules().iter().any(|rule| !rule.any_match_of.is_empty())
    }

    /// Like [`all`](Self::all), once the engine has fused its rules. Until then and after, the
    /// results must come in the same order each time, and the first run must end alike.
    pub fn all_fused(&self, item: &str) -> BTreeSet<Outcome> {
        let repeated = |engine: &mut Engine, start: &Term| {
            let results = |engine: &mut Engine| {
                (engine.run(start).unwrap(), engine.normal_forms(start).unwrap().terms)
            };
            let first = results(engine);
            for _ in 0..MOST_RUNS_BEFORE_FUSION {
                let was_fused = engine.shortcuts().fused_steps > 0;
                assert_eq!(results(engine), first, "{}", self.source);
                if was_fused {
                    return first.1;
                }
            }
            panic!("no rule was fused in {}", self.source)
        };
        self.ends(item, |program| program, repeated)
    }

    /// Whether a search finds that a goal or an invariant can have this value, and whether it has
    /// fewer rules to do so than the item itself.
    pub fn can_be(&self, value: bool, item: &str) -> (bool, bool) {
        let item = self.model.item(item).unwrap();
        let program = Program::search(&self.model, &[item]).unwrap();
        let mut engine = Engine::new(program.system()).unwrap();
        let state = program.initial_state(&mut engine).unwrap();
        let all_rules = Program::item(&self.model, item).unwrap().system().rules().len();
        let found = program.can_be(value, &mut engine, item, &state).unwrap();
        (found, program.system().rules().len() < all_rules)
    }

    /// The ends of a few random runs.
    pub fn some(&self, item: &str) -> BTreeSet<Outcome> {
        let runs = |engine: &mut Engine, start: &Term| {
            (0..3).map(|seed| engine.run_with(start, Run::new().seed(seed)).unwrap()).collect()
        };
        self.ends(item, |program| program, runs)
    }

    pub fn ends(
        &self,
        item: &str,
        adjust: impl Fn(Program) -> Program,
        run: impl FnOnce(&mut Engine, &Term) -> Vec<Term>,
    ) -> BTreeSet<Outcome> {
        let item = self.model.item(item).unwrap();
        let program = adjust(Program::item(&self.model, item).unwrap());
        let mut engine = Engine::new(program.system()).unwrap();
        let state = program.initial_state(&mut engine).unwrap();
        let start = program.start(&mut engine, item, &state).unwrap();
        let ends = run(&mut engine, &start);
        let outcome = |end| {
            let end = engine.view(end).unwrap();
            match program.outcome(end).unwrap_or_else(|| panic!("stuck at {end} in{}", self.source))
            {
                qlang_compiler::Outcome::Value(value) => Outcome::Value(value),
                qlang_compiler::Outcome::Answer(facts) => Outcome::Answer(strings(facts)),
                qlang_compiler::Outcome::New(state) => step(true, state),
                qlang_compiler::Outcome::Fail(state) => step(false, state),
            }
        };
        ends.iter().map(outcome).collect()
    }
}

impl Outcome {
    /// The same with each nominal value renamed.
    pub fn renamed(&self, rename: &dyn Fn(u64) -> u64) -> Self {
        let all = |facts: &[String]| {
            let mut facts: Vec<_> = facts.iter().map(|fact| renamed(fact, rename)).collect();
            facts.sort();
            facts
        };
        match self {
            Self::Value(_) => self.clone(),
            Self::Answer(facts) => Self::Answer(all(facts)),
            Self::Step(succeeded, facts, next) => Self::Step(*succeeded, all(facts), *next),
        }
    }

    /// The same for all outcomes that differ only in which fresh value is where. Only `w(I, Nat)`
    /// holds such values, so a value is known by the numbers beside it.
    pub fn canonical(&self) -> Self {
        let Self::Step(_, facts, next) = self else { return self.clone() };
        let beside = |id: &u64| -> Vec<_> {
            facts.iter().filter_map(|fact| fact.strip_prefix(&format!("w(I#{id},"))).collect()
        };
        let mut order: Vec<_> = (FIRST_FRESH..*next).collect();
        order.sort_by_key(beside);
        self.renamed(&|id| {
            order.iter().position(|&other| other == id).map_or(id, |at| FIRST_FRESH + at as u64)
        })
    }
}

/// A text with each `I#n` renamed.
pub fn renamed(text: &str, rename: &dyn Fn(u64) -> u64) -> String {
    let mut pieces = text.split("I#");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
        format!("{text}I#{}{rest}", rename(piece[..piece.len() - rest.len()].parse().unwrap()))
    })
}

fn step(succeeded: bool, state: State) -> Outcome {
    let (_, next) = state.counters().next().unwrap();
    Outcome::Step(succeeded, strings(state.facts()), next.try_into().unwrap())
}

fn strings(facts: Facts) -> Vec<String> {
    let copies = facts.iter().flat_map(|fact| vec![fact.to_string(); fact.copies() as usize]);
    let mut strings: Vec<_> = copies.collect();
    strings.sort();
    strings
}

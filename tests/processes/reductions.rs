//! On random processes, no reduction changes a verdict or the length of a trace.

use std::collections::HashSet;

use fastrand::Rng;
use qlang_compiler::{Model, Program, Sources};
use rewrite_core::{Engine, Search, SearchReport, Step, Stop, Term};

const DECLARATIONS: &str = "nominal P  const a, b, c: P
    fact Fuel(Nat)  fact U(P)  fact V(P)  fact R(P, P)  fact E(P, P) [comm]";

/// Writes parts of a model, with the variables that are in scope.
struct Writer {
    random: Rng,
    scope: Vec<String>,
}

impl Writer {
    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    fn fact(&mut self, mut value: impl FnMut(&mut Self) -> String) -> String {
        match self.pick(&["U", "U", "V", "R", "E"]) {
            name @ ("U" | "V") => format!("{name}({})", value(self)),
            name => format!("{name}({}, {})", value(self), value(self)),
        }
    }

    fn value(&mut self) -> String {
        let is_named = self.random.u32(..40) == 0;
        self.random.choice(&self.scope).filter(|_| !is_named).map_or("a".into(), String::clone)
    }

    fn variable(&mut self) -> String {
        self.scope.push(format!("x{}", self.scope.len()));
        self.scope[self.scope.len() - 1].clone()
    }

    fn pattern(&mut self, modalities: &[&str]) -> String {
        let slot = |w: &mut Self| {
            if w.scope.is_empty() || w.random.u32(..3) > 0 { w.variable() } else { w.value() }
        };
        format!("{}[{}]", self.pick(modalities), self.fact(slot))
    }

    fn fresh(&mut self) -> String {
        if self.random.u32(..3) == 0 {
            format!("fresh[{}: P]", self.variable())
        } else {
            String::new()
        }
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        let text = write(self);
        self.scope.truncate(outer);
        format!("({text})")
    }

    fn condition(&mut self, depth: u32) -> String {
        self.scoped(|w| {
            let (quantifier, pattern) =
                (w.pick(&["exists", "forall", "not exists"]), w.pattern(&["once"]));
            let body = match w.random.u32(..3) {
                0 => format!("{{{} != {}}}", w.value(), w.value()),
                _ if depth > 0 => w.condition(depth - 1),
                _ => w.pick(&["true", "false"]).into(),
            };
            format!("{quantifier} {pattern} . {body}")
        })
    }

    fn effect(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 2 } else { 5 }) {
            0 | 1 => self.fact(Self::value),
            2 => format!("({} => {})", self.condition(0), self.effect(depth - 1)),
            _ => self.scoped(|w| {
                format!(
                    "from {} {} . {}; ok",
                    w.pattern(&["once", "take"]),
                    w.fresh(),
                    w.effect(depth - 1)
                )
            }),
        }
    }

    fn model(&mut self) -> String {
        let constant = |w: &mut Self| w.pick(&["a", "b", "c"]).into();
        let facts: Vec<_> = (0..self.random.u32(..3)).map(|_| self.fact(constant)).collect();
        let mut text =
            format!("{DECLARATIONS}\ndb {{ Fuel(2), U(a), U(b), {} }}\n", facts.join(", "));
        for name in ["p", "q", "r"] {
            let body = self.scoped(|w| {
                let (pattern, fresh) = (w.pattern(&["take", "keep"]), w.fresh());
                format!("choose take[Fuel(s(n))] {pattern} {fresh} . Fuel(n); {}", w.effect(1))
            });
            text += &format!("action {name} = {body}\n");
        }
        text + &format!("goal g = {}\ninvariant i = {}\n", self.condition(1), self.condition(1))
    }
}

struct Outcome {
    /// The lengths of the witnesses, and which actions fire.
    verdicts: (Vec<Option<usize>>, Vec<bool>),
    states: usize,
    classes: usize,
}

fn search(model: &Model, has_hints: bool, has_symmetry: bool) -> Outcome {
    let [goal, invariant] = ["g", "i"].map(|name| model.item(name).unwrap());
    let program = Program::search(model, &[goal, invariant]).unwrap();
    let program = match (has_hints, has_symmetry) {
        (false, _) => program.without_hints(),
        (true, false) => program,
        (true, true) => program.up_to_renaming(),
    };
    let (symmetry, new) = (program.symmetry().unwrap(), program.state_constructor());
    let mut engine = Engine::new(program.system()).unwrap();
    let start = program.initial_state(&mut engine).unwrap();
    let reaches = |engine: &mut Engine, state: &Term| program.can_be(true, engine, goal, state);
    let plan = Search::new().states(new).goal(reaches).stays_reachable(reaches).exhaustive();
    let plan = plan
        .alarm(|engine, state| program.can_be(false, engine, invariant, state))
        .graph(usize::MAX);
    let plan = if has_symmetry { plan.symmetry(symmetry.clone()) } else { plan };
    let SearchReport { stop, states, witnesses, deadlock, fired, graph, .. } =
        engine.search(&start, &plan).unwrap();
    assert!(matches!(stop, Stop::Complete));

    let paths: Vec<Option<Vec<Step>>> = witnesses.into_iter().chain([deadlock]).collect();
    for path in paths.iter().flatten() {
        path.iter().fold(&start, |before, step| {
            assert!(engine.next_states(before, new).unwrap().contains(step));
            &step.term
        });
    }
    let form = |state: &Term| engine.canonical_form(state, &symmetry).unwrap();
    let classes = graph.unwrap().states.iter().map(form).collect::<HashSet<_>>().len();
    let lengths = paths.iter().map(|path| path.as_ref().map(Vec::len)).collect();
    Outcome { verdicts: (lengths, fired.iter().map(|&count| count > 0).collect()), states, classes }
}

#[test]
fn every_reduction_keeps_the_verdicts_and_the_trace_lengths() {
    let (mut reduced, mut late_witnesses) = (0, 0);
    for seed in 0..120 {
        let text = Writer { random: Rng::with_seed(seed), scope: Vec::new() }.model();
        let mut sources = Sources::default();
        let model = Model::check(sources.add("model", text.clone())).expect(&text);
        let plain = search(&model, false, false);
        for (has_hints, has_symmetry) in [(true, false), (false, true), (true, true)] {
            let other = search(&model, has_hints, has_symmetry);
            let context =
                format!("seed {seed}, hints {has_hints}, symmetry {has_symmetry}:\n{text}");
            assert_eq!(other.verdicts, plain.verdicts, "{context}");
            assert_eq!(
                other.states,
                if has_symmetry { plain.classes } else { plain.states },
                "{context}"
            );
        }
        reduced += usize::from(plain.classes < plain.states);
        late_witnesses += plain.verdicts.0[..3].iter().filter(|&&steps| steps > Some(0)).count();
    }
    assert!(reduced >= 20 && late_witnesses >= 20, "{reduced} reduced, {late_witnesses} late");
}

//! On random processes, no reduction changes a verdict or the length of a trace.

use std::collections::HashSet;

use qlang_compiler::{Model, Program, Sources};
use rewrite_core::{Engine, Search, SearchReport, Step, Stop, Symmetry, Term};

use super::generator::random_models;

struct Outcome {
    /// The lengths of the witnesses, and which actions fire.
    verdicts: (Vec<Option<usize>>, Vec<bool>),
    states: usize,
    classes: usize,
}

fn check(text: &str) -> Model {
    Model::check(Sources::default().add("model", text.into())).expect(text)
}

fn symmetry_of(model: &Model) -> Option<Symmetry> {
    Program::search(model, &[]).unwrap().symmetry()
}

fn search(model: &Model, symmetry: &Symmetry, has_promises: bool, has_symmetry: bool) -> Outcome {
    let [goal, invariant] = ["g", "i"].map(|name| model.item(name).unwrap());
    let program = Program::search(model, &[goal, invariant]).unwrap();
    let program = match (has_promises, has_symmetry) {
        (false, _) => program.without_promises(),
        (true, false) => program,
        (true, true) => program.up_to_renaming(),
    };
    let new = program.state_constructor();
    let mut engine = Engine::new(program.system()).unwrap();
    let start = program.initial_state(&mut engine).unwrap();
    let reaches = |engine: &mut Engine, state: &Term| program.can_be(true, engine, goal, state);
    let plan = Search::new().states(new).goal(reaches).stays_reachable(reaches).exhaustive();
    let plan = plan
        .violation(|engine, state| program.can_be(false, engine, invariant, state))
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
    let form = |state: &Term| engine.canonical_form(state, symmetry).unwrap();
    let classes = graph.unwrap().states.iter().map(form).collect::<HashSet<_>>().len();
    let lengths = paths.iter().map(|path| path.as_ref().map(Vec::len)).collect();
    Outcome { verdicts: (lengths, fired.iter().map(|&count| count > 0).collect()), states, classes }
}

#[test]
fn every_reduction_keeps_the_verdicts_and_the_trace_lengths() {
    let (mut reduced, mut late_witnesses, mut misled) = (0, 0, 0);
    for text in random_models(200, 80) {
        let model = check(&text);
        let symmetry = symmetry_of(&model).unwrap_or_default();
        let plain = search(&model, &symmetry, false, false);
        for (has_promises, has_symmetry) in [(true, false), (false, true), (true, true)] {
            let other = search(&model, &symmetry, has_promises, has_symmetry);
            let context = format!("promises {has_promises}, symmetry {has_symmetry}:\n{text}");
            assert_eq!(other.verdicts, plain.verdicts, "{context}");
            assert_eq!(
                other.states,
                if has_symmetry { plain.classes } else { plain.states },
                "{context}"
            );
        }
        reduced += usize::from(plain.classes < plain.states);
        if symmetry_of(&model).is_none() {
            let without_equations: Vec<_> =
                text.lines().filter(|it| !it.starts_with("eq")).collect();
            let careless = symmetry_of(&check(&without_equations.join("\n"))).unwrap();
            let found = search(&model, &careless, false, true);
            let all = search(&model, &careless, false, false);
            misled += usize::from(found.verdicts != all.verdicts || found.states != all.classes);
        }
        late_witnesses += plain.verdicts.0[..3].iter().filter(|&&steps| steps > Some(0)).count();
    }
    assert!(reduced >= 20 && late_witnesses >= 20, "{reduced} reduced, {late_witnesses} late");
    assert!(misled >= 5, "renaming in spite of the equations misleads only {misled} searches");
}

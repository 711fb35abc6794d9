//! Programs that outlive their models, and one program on several databases.

use qlang_compiler::{Database, DecimalMark, Field, Model, Outcome, Program, Sources};
use rewrite_core::{Engine, Term};

const SHOP: &str = "
    nominal Order
    fact Open(Order) fact Wish fact Never
    db { Wish, Open(Order#4) }
    action place = choose take[Wish] fresh[o: Order] . Open(o)
    action waste = choose once[Wish] fresh[o: Order] . (exists once[Never] . true) => ok";

fn model(text: &str) -> Model {
    Model::check(Sources::default().add("model", text.into())).unwrap()
}

fn facts(program: &Program, engine: &Engine, term: &Term) -> Vec<String> {
    let Some(Outcome::New(state)) = program.outcome(engine.view(term).unwrap()) else {
        panic!("not a state");
    };
    state.facts().iter().map(|fact| fact.to_string()).collect()
}

fn other_data(model: &Model) -> Database {
    let mut model = model.clone();
    model.clear_database();
    model.loader("Wish", DecimalMark::Given('.')).unwrap().add(|_| Field::Null).unwrap();
    model.loader("Open", DecimalMark::Given('.')).unwrap().add(|_| Field::Text("a-17")).unwrap();
    model.database().clone()
}

#[test]
fn one_program_serves_many_databases_on_another_thread() {
    let shop = model(SHOP);
    let databases = [shop.database().clone(), other_data(&shop)];
    let program = Program::search(&shop, &[]).unwrap().into_owned();
    drop(shop);
    let after_one_step = std::thread::spawn(move || {
        let mut engine = Engine::new(program.system()).unwrap();
        databases.map(|database| {
            let state = program.state_of(&mut engine, &database).unwrap();
            let steps = engine.next_states(&state, program.state_constructor()).unwrap();
            facts(&program, &engine, &steps[0].term)
        })
    });
    assert_eq!(
        after_one_step.join().unwrap(),
        [["Open(Order#4)", "Open(Order#5)"], ["Open(Order#0)", "Open(Order#\"a-17\")"]]
    );
}

#[test]
fn a_model_refuses_the_database_of_another() {
    let (mut shop, twin) = (model(SHOP), model(SHOP));
    let error = shop.set_database(twin.database().clone()).unwrap_err();
    assert_eq!(error.to_string(), "this database belongs to another model");
    shop.set_database(other_data(&shop)).unwrap();
}

#[test]
fn a_simulation_goes_on_after_a_failure_by_the_rule_fail() {
    let shop = model(SHOP);
    let program = Program::simulation(&shop, &[]).unwrap();
    let mut engine = Engine::new(program.system()).unwrap();
    let ends = [program.state_constructor(), program.failure_constructor()];
    let start = program.initial_state(&mut engine).unwrap();
    let [placed, failed] = &engine.next_states_among(&start, ends).unwrap()[..] else {
        panic!("each action has one result");
    };
    assert_eq!(facts(&program, &engine, &placed.term), ["Open(Order#4)", "Open(Order#5)"]);

    let mut walks = (0..).map(|seed| engine.random_walk_among(&failed.term, ends, seed).unwrap());
    let again =
        walks.find_map(|step| step.filter(|it| program.rule(it.rule).item() == Some("place")));
    let again = again.unwrap();
    assert_eq!(program.rule(again.rule).schema(), "fail");
    // The failed attempt drew `Order#5`.
    assert_eq!(facts(&program, &engine, &again.term), ["Open(Order#4)", "Open(Order#6)"]);
}

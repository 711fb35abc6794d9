//! States up to renaming.

use super::{booking, example, states};
use crate::support::Model;

fn list(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

const LAMPS: &str = "
    nominal Lamp  const a, b: Lamp  fact Off(Lamp)  fact On(Lamp)
    db { Off(a), Off(b), Off(Lamp#0) }
    action light = choose take[Off(x)] . On(x)
";

#[test]
fn a_value_that_is_named_anywhere_stays_fixed() {
    let count = |more: &str| states(&Model::new(format!("{LAMPS}{more}")), &[]);
    assert_eq!(count(""), 4);
    for naming in [
        "goal g = exists once[On(a)] . true",
        "invariant i = forall once[On(x)] . {x != Lamp#0}",
        "query unused = On(b)",
        "condition isA(x: Lamp) = {x = a}",
        "fun best(Nat): Lamp  eq best(n) = a",
        "sort Box  ctor box(Lamp): Box  ctor both(Box, Box): Box [id: box(a)]",
    ] {
        assert_eq!(count(naming), 6, "{naming}");
    }
    assert_eq!(count("query q = On(a); On(b)"), 8);
}

#[test]
fn constants_of_other_sorts_are_not_renamed() {
    assert_eq!(
        states(&Model::new(LAMPS.replace("nominal", "sort").replace(", Off(Lamp#0)", "")), &[]),
        4
    );
}

#[test]
fn a_process_that_draws_values_for_ever_has_few_states() {
    let source = "nominal Id  fact Has(Id)  db { Has(Id#0) }
        action renew = choose take[Has(_)] fresh[i: Id] . Has(i)";
    assert_eq!(states(&Model::new(source), &[]), 1);
}

#[test]
fn fifty_agents_with_a_case_each_cause_no_blow_up() {
    let source = format!(
        "nominal Agent, Case  fact Idle(Agent)  fact Works(Agent, Case)  db {{ {} }}
         action start = choose take[Idle(a)] fresh[c: Case] . Works(a, c)
         action finish = choose take[Works(a, _)] . Idle(a)",
        list(50, |n| format!("Idle(Agent#{n})"))
    );
    assert_eq!(states(&Model::new(source), &[]), 51);
}

/// There are 352 binary necklaces of length 12, and 224 if they can be turned over.
#[test]
fn a_ring_is_counted_up_to_its_rotations_and_reflections() {
    for (attribute, expected) in [("", 352), ("[comm]", 224)] {
        let source = format!(
            "nominal Seat  fact Next(Seat, Seat) {attribute}  fact Off(Seat)  fact On(Seat)
             db {{ {} }}  action light = choose take[Off(x)] . On(x)",
            list(12, |n| format!("Off(Seat#{n}), Next(Seat#{n}, Seat#{})", (n + 1) % 12))
        );
        assert_eq!(states(&Model::new(source), &[]), expected);
    }
}

#[test]
fn a_trace_is_a_real_run_with_consistent_names() {
    let model = Model::new(example("philosophers"));
    model.run("search", &["--save-trace", "t.json"]).exits(0);
    assert_eq!(model.json("replay", &["t.json"], 0)["steps"], 5);
}

#[test]
fn an_update_of_1000_facts_is_one_pass() {
    let source = format!(
        "nominal Id  fact Old(Nat)  fact New(Nat, Id)  fact Done(Nat)  db {{ {} }}
         action number = from take[Old(n)] fresh[i: Id] . New(n, i)
         action finish = from take[New(n, _)] . Done(n)",
        list(1000, |n| format!("Old({n})"))
    );
    let model = Model::new(source);
    assert_eq!(states(&model, &["--max-steps", "20000"]), 3);
    model.run("simulate", &["--runs", "1", "--save-trace", "t.json"]).exits(0);
    assert_eq!(model.json("replay", &["t.json", "--max-steps", "20000"], 0)["steps"], 2);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let model = booking(6);
    for (arguments, status) in [
        (&["--all", "--stays-reachable", "dinnerBooked"][..], 1),
        (&["--only", "dinnerBooked"], 0),
        (&["--no-symmetry", "--max-states", "3000"], 3),
        (&["--no-symmetry", "--max-memory", "1"], 3),
        (&["--no-symmetry", "--depth", "4"], 3),
    ] {
        let output = |threads| {
            model.run("search", &[arguments, &["--threads", threads]].concat()).exits(status).stdout
        };
        let alone = output("1");
        assert_eq!([output("2"), output("5")], [alone.clone(), alone], "{arguments:?}");
    }
}

#[test]
fn a_join_of_a_thousand_facts_branches_only_where_the_data_has_a_choice() {
    let facts: String = (0..1000).map(|i| format!("Stock({i}, 1), Price({i}, 5), ")).collect();
    let model = Model::new(format!(
        "nominal Tag  fact Stock(Nat, Nat)  fact Price(Nat, Nat)  fact Value(Nat, Nat)
         fact Label(Tag, Nat, Nat)  db {{ {facts} Price(7, 6), Price(900, 6) }}
         action value = from take[Stock(i, n)] keep[Price(i, p)] . Value(i, n * p)
         action label = from take[Stock(i, _)] keep[Price(i, p)] fresh[t: Tag] . Label(t, i, p)
         query kept = from once[Stock(i, n)] keep[Price(i, p)] . Value(i, n * p)
         query paired = from once[Stock(i, n), Price(i, p)] . Value(i, n * p)
         invariant cheap = forall once[Stock(i, n)] keep[Price(i, p)] . {{n * p < 7}}"
    ));
    for item in ["value", "kept", "paired"] {
        let document = model.json("eval", &[item, "--all", "--max-steps", "100000"], 0);
        assert_eq!(document["outcomes"].as_array().unwrap().len(), 4, "{item}");
    }
    assert_eq!(states(&model, &["--max-steps", "100000"]), 9);
}

#[test]
fn a_loop_visits_commutative_facts_in_one_order() {
    let edges: String = (0..300).map(|n| format!("Edge({n}, {}), ", n + 1)).collect();
    let model = Model::new(format!(
        "fact Edge(Nat, Nat) [comm]  db {{ {edges} }}
         condition upwards = forall once[Edge(x, y)] . {{x != 300}}"
    ));
    let document = model.json("eval", &["upwards", "--all", "--max-steps", "1000000"], 0);
    assert_eq!(document["outcomes"].as_array().unwrap().len(), 2);
}

#[test]
fn an_invariant_on_pairs_tries_each_pair_once() {
    let places: String = (0..40).map(|n| format!("At({}), ", n * n)).collect();
    let model = Model::new(format!(
        "fact At(Nat)  db {{ {places} }}
         invariant apart = forall once[At(p), At(q)] . {{p != q}}
         invariant spaced = forall once[At(p), At(q)] . {{p != q + 77}}"
    ));
    let search =
        |name, status| model.json("search", &["--only", name, "--max-steps", "20000"], status);
    assert_eq!(search("apart", 0)["complete"], true);
    assert_eq!(search("spaced", 1)["invariants"]["spaced"]["facts"].as_array().unwrap().len(), 2);
}

//! Each kind of error, and how it prints.

use qlang::{
    Error, EvalOptions, Export, Limit, Limits, Model, ReplayOptions, Resources, SavedTrace,
    SearchOptions, SimulationOptions, Stop,
};

use crate::{COUNTER, SHOP, model};

#[test]
fn an_error_in_a_model_prints_with_its_source() {
    let error = Model::parse("shop.qlang", "fact Wish\nquery q = Wsh").unwrap_err();
    let Error::Model { diagnostics, .. } = &error else { panic!("{error}") };
    assert_eq!(diagnostics[0].location().unwrap().to_string(), "shop.qlang:2:11");
    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(error.to_string().contains("2 | query q = Wsh\n"), "{error}");
    assert!(matches!(Model::load("missing.qlang"), Err(Error::Model { .. })));
}

#[test]
fn bad_data_a_bad_request_and_a_bad_destination_are_told_apart() {
    let shop = model(SHOP);
    assert!(matches!(shop.parse_database("db", "Wish(1)"), Err(Error::Data { .. })));
    assert!(matches!(SavedTrace::parse("bug.json", "{}"), Err(Error::Data { .. })));
    assert!(matches!(shop.item("plaec"), Err(Error::Usage { .. })));
    assert!(matches!(shop.search(&SearchOptions::new().only(["pay"])), Err(Error::Usage { .. })));
    let query = shop.item("wishes").unwrap();
    assert!(matches!(query.apply(&EvalOptions::new()), Err(Error::Usage { .. })));
    assert!(matches!(Export::new("answer.png", None), Err(Error::Write { .. })));

    let report = shop.search(&SearchOptions::new()).unwrap();
    let saved = report.verdict("fair").unwrap().saved_trace().unwrap();
    let error = model(COUNTER).replay(&saved, &ReplayOptions::new()).unwrap_err();
    assert!(matches!(error, Error::Data { .. }) && error.to_string().contains("another model"));
}

#[test]
fn an_error_at_run_time_comes_with_its_steps() {
    let model =
        model("fact f(Nat) db { f(2) } action a = choose take[f(n)] . {6 / n > 0} => f(n / 2)");
    let searched = model.search(&SearchOptions::new()).unwrap_err();
    for error in [searched, model.simulate(&SimulationOptions::new()).unwrap_err()] {
        let Error::Runtime { diagnostic, trace, .. } = &error else { panic!("{error}") };
        assert_eq!((diagnostic.location().unwrap().text(), trace.steps.len()), ("6 / n", 2));
        assert!(
            error.to_string().ends_with("2. a (n = 1)\n       - f(1)\n       + f(0)"),
            "{error}"
        );
    }
}

#[test]
fn an_error_points_into_its_own_database_or_expression() {
    let model = model("fact f(Nat)");
    let [first, second] = [("first", "f(1 / 0)"), ("second", "f(2 / 0)")]
        .map(|(name, text)| model.parse_database(name, text).unwrap());
    let expression = model.expression("f(3 / 0)").unwrap();
    let place = |error: Error| {
        let location = error.diagnostics()[0].location().unwrap();
        format!("{} in {}", location.text(), location.file())
    };
    let in_database = |database| {
        place(
            expression
                .model()
                .with_database(database)
                .unwrap()
                .state(&Resources::new())
                .unwrap_err(),
        )
    };
    assert_eq!([&first, &second].map(in_database), ["1 / 0 in first", "2 / 0 in second"]);
    let error = expression.evaluate(&EvalOptions::new()).unwrap_err();
    assert_eq!(place(error), "3 / 0 in <expression>");
}

#[test]
fn a_limit_keeps_what_was_found() {
    let mut limits = Limits::default();
    limits.states = 100;
    let options = SearchOptions::new().resources(Resources::new().limits(limits));
    let report = model(COUNTER).search(&options).unwrap();
    assert!(matches!(
        report.stop,
        Stop::Interrupted(Error::Limit { limit: Limit::States(100), .. })
    ));
    assert!(report.verdict("three").unwrap().witness.is_some() && !report.passes());

    limits.steps = 2;
    let options = EvalOptions::new().resources(Resources::new().limits(limits));
    let up = model(COUNTER).item("up").unwrap();
    assert!(matches!(up.evaluate(&options).unwrap().stopped, Some(Error::Limit { .. })));
    assert!(matches!(up.apply(&options), Err(Error::Limit { limit: Limit::Steps(2), .. })));
}

//! Reading, writing and updating databases.

use std::path::PathBuf;

use qlang::{
    Data, DecimalMark, Dialect, Error, EvalOptions, Export, InferredModel, Input, Model, Resources,
    SearchOptions, Transaction,
};
use tempfile::TempDir;

use crate::{SHOP, facts, model};

fn file(folder: &TempDir, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    path
}

fn with_file(model: &Model, path: &PathBuf) -> Model {
    model.with_database(&model.read(&Data::new().file(path)).unwrap()).unwrap()
}

#[test]
fn one_model_serves_many_databases() {
    let (shop, folder) = (model(SHOP), TempDir::new().unwrap());
    let export = Input::new(file(&folder, "export.csv", "item\njam\n")).fact("Wish");
    let one = shop.with_database(&shop.read(&Data::new().input(export)).unwrap()).unwrap();
    let none = shop.with_database(&shop.read(&Data::new()).unwrap()).unwrap();
    assert_eq!([&shop, &one, &none].map(|it| facts(it, "wishes").len()), [2, 1, 0]);
    let states = |model: &Model| model.search(&SearchOptions::new().all(true)).unwrap().states;
    assert_eq!([&one, &none].map(states), [5, 1]);
    assert_eq!(facts(&none.with_database(shop.database()).unwrap(), "wishes").len(), 2);

    let foreign = model(SHOP).with_database(one.database()).unwrap_err();
    assert!(matches!(foreign, Error::Usage { .. }), "{foreign}");
}

#[test]
fn what_was_guessed_comes_with_the_database_and_a_dialect_settles_it() {
    let (model, folder) = (model("fact T(a: Decimal, b: Nat = 0)"), TempDir::new().unwrap());
    let data = Data::new().file(file(&folder, "T.csv", "a\n\"1,200\"\n"));
    let error = model.read(&data).unwrap_err();
    let [warning, cause] = error.diagnostics() else { panic!("{error}") };
    assert!(warning.message().contains("no column `b`") && cause.message().contains("ambiguous"));

    let mut dialect = Dialect::default();
    dialect.decimal_mark = Some(DecimalMark::Comma);
    let database = model.read(&data.dialect(dialect)).unwrap();
    assert_eq!(database.warnings()[0].message(), warning.message());
    assert_eq!(facts(&model.with_database(&database).unwrap(), "ok").to_strings(), ["T(1.2, 0)"]);
}

#[test]
fn a_model_is_inferred_for_data() {
    let folder = TempDir::new().unwrap();
    let path = file(&folder, "Order.csv", "Order ID,Total\n1,2.5\n");
    let inferred = InferredModel::new(&Data::new().file(&path)).unwrap();
    let answer = facts(&with_file(&model(&inferred.source), &path), &inferred.query);
    assert_eq!(answer.iter().next().unwrap().get("total").unwrap().as_decimal(), Some("2.5"));
}

#[test]
fn a_value_tells_a_date_and_null_from_names_of_the_model() {
    let source = r#"fact T(Date?) db { T(date("2024-03-01")), T(null) }"#;
    let state = model(source).state(&Resources::new()).unwrap();
    let mut values: Vec<_> = state.facts.iter().flat_map(|fact| fact.values()).collect();
    values.sort();
    let read: Vec<_> = values.iter().map(|value| (value.is_null(), value.as_date())).collect();
    assert_eq!(read, [(true, None), (false, Some("2024-03-01"))]);

    let own = r#"enum E { null } ctor date(String): E fact T(E) db { T(date("x")), T(null) }"#;
    let state = model(own).state(&Resources::new()).unwrap();
    let names: Vec<_> = state.facts.iter().flat_map(|it| it.values()).map(|it| it.name()).collect();
    assert!(names.len() == 2 && !names.contains(&None));
}

#[test]
fn a_transaction_stores_its_own_change_and_no_other() {
    let (shop, folder) = (model(SHOP), TempDir::new().unwrap());
    let start = shop.state(&Resources::new()).unwrap();
    let place = |model: &Model| model.item("place").unwrap().apply(&EvalOptions::new()).unwrap();
    for name in ["s.facts"].into_iter().chain(cfg!(feature = "sqlite").then_some("s.sqlite")) {
        let path = folder.path().join(name);
        Export::new(&path, None).unwrap().save(&start.facts, &start.counters).unwrap();
        let begin = || Transaction::begin(&shop, &Input::new(&path), Dialect::default()).unwrap();
        let stored = || with_file(&shop, &path).state(&Resources::new()).unwrap();

        let stale = place(begin().model()).unwrap();
        assert!(matches!(begin().commit(&stale), Err(Error::Usage { .. })));
        assert_eq!(stored(), start);

        let transaction = begin();
        let change = place(transaction.model()).unwrap();
        assert!(transaction.commit(&change).unwrap().is_empty());
        assert_eq!(&stored(), change.state());
    }
}

/// With its feature, such a file is opened and found to be damaged.
#[test]
fn a_kind_of_file_that_was_not_built_in_names_its_feature() {
    let (shop, folder) = (model(SHOP), TempDir::new().unwrap());
    for (name, feature, is_on) in [
        ("Wish.sqlite", "sqlite", cfg!(feature = "sqlite")),
        ("Wish.xlsx", "workbooks", cfg!(feature = "workbooks")),
    ] {
        let error = shop.read(&Data::new().file(file(&folder, name, [7; 200]))).unwrap_err();
        assert!(matches!(error, Error::Data { .. }));
        assert_eq!(error.to_string().contains(&format!("feature `{feature}`")), !is_on, "{error}");
    }
    let export = Export::new(folder.path().join("new.sqlite"), None);
    assert_eq!(export.is_ok(), cfg!(feature = "sqlite"));
}

//! Checking a model, evaluating its items, and reading the facts.

use qlang::{BigInt, EvalOptions, Facts, ItemKind, Outcome, Resources, ValueKind};

use crate::{SHOP, facts, model};

#[test]
fn a_fact_has_a_name_and_typed_cells() {
    let model = model(
        r#"nominal Id const ann: Id  enum Colour { red }  sort T ctor pair(Int, Colour): T
        fact Row(flag: Bool, small: Int, large: Nat, price: Decimal, text: String, nested: T)
        fact Ids(Id, Id, Id)
        db { Row(true, -7, 100000000000000000000, -19.90, "a \"b\", (\n", pair(1, red)),
             2 * Ids(Id#3, Id#"a\\17", ann) }"#,
    );
    let state = model.state(&Resources::new()).unwrap();
    let [(ids, 2), (row, 1)] = state.facts.distinct().collect::<Vec<_>>()[..] else {
        panic!("{state}");
    };
    assert_eq!((state.facts.len(), state.counters[0].to_string()), (3, "next Id#4".into()));

    let cell = |column| row.get(column).unwrap();
    assert_eq!((row.name(), row.get("missing")), (Some("Row"), None));
    assert_eq!((cell("flag").as_bool(), cell("small").as_i64()), (Some(true), Some(-7)));
    assert_eq!(cell("large").as_i64(), None);
    assert_eq!(cell("large").as_integer(), Some(BigInt::from(10).pow(20)));
    assert_eq!((cell("price").as_decimal(), cell("price").as_integer()), (Some("-19.9"), None));
    assert_eq!((cell("text").as_str(), cell("small").as_str()), (Some("a \"b\", (\n"), None));
    let inner: Vec<_> = cell("nested").arguments().map(|it| (it.kind(), it.name())).collect();
    assert_eq!(inner, [(ValueKind::Integer, None), (ValueKind::Constructed, Some("red"))]);

    let [numbered, labelled, named] = ids.values().collect::<Vec<_>>()[..] else { panic!("{ids}") };
    assert_eq!([numbered, labelled, named].map(|it| it.nominal_sort()), [Some("Id"); 3]);
    assert_eq!(numbered.identifier().unwrap().as_i64(), Some(3));
    assert_eq!(labelled.identifier().unwrap().as_str(), Some("a\\17"));
    assert_eq!((named.name(), named.identifier()), (Some("ann"), None));
    assert_eq!(ids.to_string(), r#"Ids(Id#3, Id#"a\\17", ann)"#);
}

#[test]
fn facts_are_ordered_by_value_and_equal_as_multisets() {
    let sorted = ["N(-10)", "N(-9.5)", "N(-0.25)", "N(0)", "N(0.05)", "N(9)", "N(9.75)", "N(10)"];
    let answer = facts(&model("fact N(Decimal)"), &sorted.join("; "));
    let collected: Facts = answer.iter().cloned().collect();
    assert_eq!(collected.iter().map(ToString::to_string).collect::<Vec<_>>(), sorted);
    assert_eq!(collected, answer);
    assert_ne!(answer.iter().chain(answer.iter().take(1)).cloned().collect::<Facts>(), answer);
}

#[test]
fn a_large_answer_keeps_every_cell() {
    let model = model("fact T(n: Nat, text: String)");
    let text = |n| format!("{}\t{n}", "x".repeat(500));
    let rows: String = (0..5_000).map(|n| format!("T({n}, {:?})\n", text(n))).collect();
    let model = model.with_database(&model.parse_database("rows", rows).unwrap()).unwrap();
    let answer = facts(&model, "from once[f] . f");
    assert_eq!(answer.len(), 5_000);
    for (n, fact) in (0..).zip(answer.iter()) {
        assert_eq!(fact.get("n").unwrap().as_i64(), Some(n));
        assert_eq!(fact.get("text").unwrap().as_str(), Some(text(n).as_str()));
    }
}

#[test]
fn an_item_gives_one_result_a_seeded_one_or_all() {
    let pick = model(SHOP).expression("choose keep[Wish(x)] . Wish(x)").unwrap();
    let outcomes = |options| pick.evaluate(&options).unwrap().outcomes;
    let all = outcomes(EvalOptions::new().all(true));
    assert_eq!((pick.kind(), all.len()), (ItemKind::Query, 2));
    assert_eq!(outcomes(EvalOptions::new()), all[..1]);
    assert_eq!(outcomes(EvalOptions::new().all(true).plain(true)), all);
    let seeded = || (0..16).flat_map(|seed| outcomes(EvalOptions::new().seed(seed)));
    assert!(seeded().eq(seeded()));
    assert!(all.iter().all(|outcome| seeded().any(|other| other == *outcome)));
}

#[test]
fn each_kind_of_item_has_its_kind_of_outcome() {
    let shop = model(SHOP);
    let evaluate = |name| shop.item(name).unwrap().evaluate(&EvalOptions::new().trace(true));
    let [sold, wishes, place, pay] =
        ["sold", "wishes", "place", "pay"].map(evaluate).map(Result::unwrap);
    assert_eq!(sold.outcomes, [Outcome::Truth(false)]);
    assert!(matches!(&wishes.outcomes[..], [Outcome::Answer(facts)] if facts.len() == 2));
    assert!(matches!(place.outcomes[..], [Outcome::Succeeded(_)]));
    assert_eq!(pay.outcomes, [Outcome::Failed(shop.state(&Resources::new()).unwrap())]);
    assert_eq!(wishes.trace.last().unwrap().schema, "ans");
}

#[test]
fn actions_can_be_applied_one_after_another() {
    let (mut shop, mut placed) = (model(SHOP), Vec::new());
    while let Some(change) = shop.item("place").unwrap().apply(&EvalOptions::new()).unwrap() {
        assert_eq!(change.removed().len(), 1);
        placed.extend(change.added().to_strings());
        shop = shop.with_state(change.state()).unwrap();
    }
    assert_eq!(placed, [r#"Order(Order#0, "milk", open)"#, r#"Order(Order#1, "tea", open)"#]);
}

#[test]
fn a_check_finds_conflicts_and_facts_that_never_occur() {
    let report = model(&format!("{SHOP} fact Gift condition lucky = exists once[Gift] . true"));
    let report = report.check().unwrap();
    let [wishes, place, ..] = &report.items[..] else { panic!("{report:?}") };
    assert_eq!((wishes.item.name(), wishes.conflict.is_none()), ("wishes", true));
    let culprit = &place.conflict.as_ref().unwrap().facts[0];
    assert_eq!((culprit.text(), culprit.to_string()), ("Wish(item)", "model.qlang:10:32".into()));
    let [warning] = &report.warnings[..] else { panic!("{report:?}") };
    assert_eq!(warning.location().unwrap().text(), "Gift");
}

#[test]
fn the_rules_of_a_process_have_fail_unless_they_are_for_a_search() {
    let shop = model(SHOP);
    let fail_rules = |rules: qlang::Rules| {
        let document = rules.only(["fail"]).unwrap().to_json().unwrap();
        document["rules"].as_array().unwrap().len()
    };
    assert_eq!(fail_rules(shop.rules().unwrap()), 3);
    assert_eq!(fail_rules(shop.rules_without_fail().unwrap()), 0);
    let search = shop.search_rules(&qlang::SearchOptions::new()).unwrap();
    assert!(search.to_text().unwrap().ends_with("rename Order\nignore the counters\n"));
}

use crate::fixture::{Fixture, Names};
use rewrite_core::{Error, Op, OpDecl, Sort, Span, Value};

#[test]
fn built_in_operators_compute_on_unbounded_values() {
    let mut fixture = Fixture::new("", &[], &[]);
    for (text, value) in [
        ("add(2305843009213693951, 1)", "2305843009213693952"),
        ("sub(2305843009213693952, 2305843009213693951)", "1"),
        ("mul(4294967296, -4294967296)", "-18446744073709551616"),
        ("neg(-2305843009213693952)", "2305843009213693952"),
        ("div(-2305843009213693952, -1)", "2305843009213693952"),
        ("div(-7, 2)", "-3"),
        ("rem(-7, 2)", "-1"),
        ("rem(100000000000000000000, 7)", "2"),
        ("lt(-100000000000000000000, 3)", "true"),
        ("concat(\"ab\", \"c\")", "\"abc\""),
        ("le(\"b\", \"ab\")", "false"),
        ("eq(s(add(1, 1)), 3)", "true"),
    ] {
        assert_eq!(fixture.reduce(text), value, "{text}");
    }
}

#[test]
fn conditionals_and_connectives_skip_what_they_do_not_need() {
    let equations = ["f(X) = if(eq(X, 0), 0, add(div(6, X), if(gt(X, 2), div(6, X), 1)))"];
    let mut fixture =
        Fixture::new("op f : Nat -> Nat; op stuck : -> Bool; var X : Nat", &equations, &[]);
    assert_eq!(["f(0)", "f(2)", "f(3)"].map(|text| fixture.reduce(text)), ["0", "4", "4"]);
    assert_eq!(fixture.reduce("and(false, eq(div(1, 0), 0))"), "false");
    assert_eq!(fixture.reduce("or(true, eq(div(1, 0), 0))"), "true");
    assert_eq!(fixture.reduce("add(if(false, mul(2, 3), 1), mul(2, 3))"), "7");
    assert_eq!(fixture.reduce("if(stuck, add(1, 1), 3)"), "if stuck then 2 else 3");
}

#[test]
fn the_first_equation_applies_and_otherwise_comes_last() {
    let mut fixture = Fixture::new(
        "op f : Int Int -> Nat; var X Y : Int; var N : Nat",
        &[
            "otherwise f(X, Y) = 0",
            "f(X, 1) = 1",
            "f(1, Y) = 2 if gt(Y, 2)",
            "f(X, X) = 3",
            "f(s(N), Y) = 4",
        ],
        &[],
    );
    let results =
        ["f(1, 1)", "f(1, 3)", "f(2, 2)", "f(1, 2)", "f(-1, 2)"].map(|t| fixture.reduce(t));
    assert_eq!(results, ["1", "2", "3", "4", "0"]);
}

#[test]
fn successor_and_negation_patterns_match_numbers() {
    let equations = ["f(neg(N)) = N", "f(s(N)) = N"];
    let mut fixture = Fixture::new("op f : Int -> Nat; var N : Nat", &equations, &[]);
    let calls = ["f(-3)", "f(3)", "f(0)", "f(-2305843009213693952)", "f(2305843009213693952)"];
    let results = ["3", "2", "f(0)", "2305843009213693952", "2305843009213693951"];
    assert_eq!(calls.map(|text| fixture.reduce(text)), results);
}

const COLLECTIONS: &str =
    "sort Set List; sub Nat Set; op a b c : -> List; op none : -> Set; op nil : -> List;
    op set : Set Set -> Set assoc comm id=none; op list : List List -> List assoc id=nil;
    op size : Set -> Nat; op twice : Set -> Set; var N M : Nat; var S : Set; var L : List";

#[test]
fn equations_apply_to_part_of_an_argument_list() {
    let mut fixture = Fixture::new(COLLECTIONS, &["set(N, N) = N", "list(b, a) = list(a, b)"], &[]);
    assert_eq!(fixture.reduce("set(3, 1, 3, 2, 1, 3)"), "set(1, 2, 3)");
    assert_eq!(fixture.reduce("list(b, b, a, c, b, a, a)"), "list(a, b, b, c, a, a, b)");
}

#[test]
fn a_part_of_the_term_being_reduced_is_reduced_before_use() {
    let equations = [
        "set(0, S) = size(S)",
        "set(s(N), s(N)) = s(N)",
        "size(none) = 100",
        "size(set(N, S)) = s(size(S))",
    ];
    assert_eq!(Fixture::new(COLLECTIONS, &equations, &[]).reduce("set(0, 1, 1, 1, 2)"), "102");
}

#[test]
fn a_left_side_can_collapse_to_one_argument() {
    let mut fixture = Fixture::new(COLLECTIONS, &["list(c, L) = list(L, a)"], &[]);
    assert_eq!(fixture.reduce("c"), "a");
}

#[test]
fn a_non_linear_variable_takes_whole_parts() {
    let mut fixture = Fixture::new(COLLECTIONS, &["twice(set(S, S)) = S"], &[]);
    assert_eq!(fixture.reduce("twice(set(1, 2, 1, 2, 2, 2))"), "set(1, 2, 2)");
    assert_eq!(fixture.reduce("twice(set(1, 2, 1))"), "twice(set(1, 1, 2))");
}

/// Without a memo these would take from 10^12 to 10^20 rewrites.
#[test]
fn repeated_calls_are_remembered() {
    let equations = [
        "fib(N) = if(lt(N, 2), N, add(fib(sub(N, 1)), fib(sub(N, 2))))",
        "paths(0, 0, 0, 0, 0) = 1",
        "paths(A, B, C, D, s(N)) = add(paths(A, B, C, D, N), paths(B, C, D, A, N))",
        "otherwise paths(A, B, C, D, N) = A",
        "fails(N) = if(lt(N, 2), div(1, N), add(fails(sub(N, 1)), fails(sub(N, 2))))",
    ];
    let declarations =
        "op fib fails : Int -> Int; op paths : Nat Nat Nat Nat Nat -> Nat; var A B C D N : Nat";
    let mut fixture = Fixture::new(declarations, &equations, &[]);
    assert_eq!(fixture.reduce("fib(100)"), "354224848179261915075");
    // The rows of Pascal's triangle, summed over every fourth entry: 2^38 + 2^19 for row 40.
    assert_eq!(fixture.reduce("paths(1, 0, 0, 0, 40)"), ((1u64 << 38) + (1 << 19)).to_string());
    assert_eq!(fixture.error("add(fib(200), fails(9))").to_string(), "division by zero in `1 / 0`");
    fixture.engine.collect_garbage();
    assert_eq!(fixture.reduce("fib(90)"), "2880067194370816120");
}

#[test]
fn errors_name_the_term_and_where_it_was_written() {
    let mut fixture = Fixture::new(
        "op f g : Nat -> Nat total; var X : Nat",
        &["f(s(X)) = add(1, div(10, X))", "g(X) = f(sub(X, 1))"],
        &[],
    );
    let error = fixture.error("g(2)");
    assert_eq!(error.to_string(), "division by zero in `10 / 0`");
    assert_eq!(error.span(), Some(Span::from(7..17)));
    let error = fixture.error("add(1, g(1))");
    assert_eq!(error.to_string(), "no equation applies to `f(0)`");
    assert_eq!(error.span(), Some(Span::from(0..12)));
    assert_eq!(fixture.reduce("g(3)"), "11");
}

#[test]
fn closures_compute_operators_and_conditions() {
    let mut names = Names::declare("op f double : Nat -> Nat; var X : Nat");
    let double = names.op("double");
    names.add_op(OpDecl::predicate("odd", [Sort::NAT], |args| args[0].as_int().unwrap().bit(0)));
    names.add_op(OpDecl::new("length", [Sort::STRING], Sort::NAT).computed_by(|args| {
        match args[0].as_str() {
            Some("") => Err("no text".into()),
            Some("?") => Ok(Some(true.into())),
            text => Ok(text.filter(|text| text.len() < 4).map(|text| (text.len() as i64).into())),
        }
    }));
    names.add_op(OpDecl::new("grow", [Sort::NAT], Sort::NAT).computed_by(move |args| {
        Ok(Some(Value::app(Op::ADD, [Value::app(double, [args[0].into()]), 1.into()])))
    }));
    let equations = ["f(X) = grow(X) if odd(X)", "double(X) = mul(X, 2)", "length(\"long\") = 99"];
    let mut fixture = names.load(&equations, []);
    assert_eq!(fixture.reduce("add(f(length(\"abc\")), length(\"long\"))"), "106");
    assert_eq!(fixture.reduce("f(2)"), "f(2)");
    assert!(
        matches!(fixture.error("length(\"\")"), Error::Native { message, .. } if message == "no text")
    );
    assert_eq!(
        fixture.error("length(\"?\")").to_string(),
        "the closure of `length` gave a value of another kind"
    );
}

#[test]
fn terms_of_another_engine_are_refused() {
    let [mut ours, mut theirs] = [(); 2].map(|()| Fixture::new("op f : Nat -> Nat", &[], &[]));
    let (own, foreign) = (ours.term("f(1)"), theirs.term("f(1)"));
    assert_ne!(own, foreign);
    assert_eq!(ours.engine.view(&foreign).unwrap_err(), Error::ForeignTerm);
    assert_eq!(ours.engine.apply(ours.names.op("f"), [&foreign]), Err(Error::ForeignTerm));
    assert_eq!(ours.engine.run(&foreign), Err(Error::ForeignTerm));
}

#[test]
fn engines_run_on_threads_of_their_own() {
    let spawn = |n: u32| {
        let mut fixture = Fixture::new(
            "op f : Nat -> Nat; var X : Nat",
            &["f(0) = 1", "f(s(X)) = mul(s(X), f(X))"],
            &[],
        );
        std::thread::spawn(move || fixture.reduce(&format!("f({n})")))
    };
    assert_eq!(
        [5, 21].map(spawn).map(|thread| thread.join().unwrap()),
        ["120", "51090942171709440000"]
    );
}

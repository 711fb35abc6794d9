use crate::fixture::{Fixture, Names};
use rewrite_core::{Engine, Equation, Error, Expr, Notation, Op, OpDecl, SignatureError, Sort};

fn error(declarations: &str) -> SignatureError {
    Names::declare(declarations).builder.build().unwrap_err()
}

#[test]
fn a_cycle_names_its_sorts() {
    let error = error("sort A B C D; sub D A; sub A B; sub B C; sub C A");
    assert_eq!(error.to_string(), "the subsorts form a cycle: A < B < C < A");
    assert!(matches!(error, SignatureError::SubsortCycle { sorts, .. } if sorts.len() == 3));
}

#[test]
fn a_term_without_a_least_sort_names_both_declarations() {
    let declarations =
        "sort A B C T; sub A B; sub A C; sub B T; sub C T; op f : B -> B; op f : C -> C";
    let message = "`f(A)` has no least sort: both `f : B -> B` and `f : C -> C` fit";
    assert_eq!(error(declarations).to_string(), message);
    assert!(Names::declare(&format!("{declarations}; op f : A -> A")).builder.build().is_ok());
}

#[test]
fn axioms_must_fit_their_operator() {
    for (declarations, message) in [
        (
            "op f : Nat -> Nat comm",
            "`f : Nat -> Nat` has an axiom, so it needs exactly two arguments",
        ),
        ("op f : Nat Bool -> Nat comm", "its arguments need related sorts"),
        ("op f : Nat Nat -> Bool assoc", "needs a result sort related to its argument sorts"),
        ("op f : Nat Nat -> Nat id=true", "needs an identity that is a value of a sort related"),
        ("op f : Nat -> Nat; op f : Bool -> Nat", "cannot overload `f : Nat -> Nat`"),
        ("op f : Nat Int -> Int assoc", "depends on the grouping"),
    ] {
        let found = error(declarations).to_string();
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn terms_get_their_least_sort_or_else_their_kind() {
    let mut fixture = Fixture::new(
        "sort Even Odd Num; sub Even Num; sub Odd Num; op zero : -> Even;
         op next : Num -> Num; op next : Even -> Odd; op next : Odd -> Even; op half : Even -> Num",
        &[],
        &[],
    );
    for (text, sort) in [
        ("next(zero)", "Odd"),
        ("next(next(zero))", "Even"),
        ("next(half(zero))", "Num"),
        ("next(half(next(zero)))", "[Num]"),
        ("sub(1, 2)", "Int"),
        ("sub(2, 1)", "Nat"),
    ] {
        let term = fixture.term(text);
        let found = fixture.engine.view(&term).unwrap().sort();
        assert_eq!(fixture.engine.signature().sort_name(found), sort, "{text}");
    }
}

#[test]
fn equal_terms_modulo_axioms_are_the_same_term() {
    let mut fixture = Fixture::new(
        "sort T; op e a b c : -> T; op l : T T -> T assoc id=e; op m : T T -> T assoc comm id=e",
        &[],
        &[],
    );
    assert_eq!(fixture.term("l(l(a, e), l(b, c))"), fixture.term("l(a, b, c)"));
    assert_ne!(fixture.term("l(a, b)"), fixture.term("l(b, a)"));
    assert_eq!(fixture.term("m(c, m(l(e, a), b), e)"), fixture.term("m(a, b, c)"));
    assert_eq!(fixture.reduce("m(c, a, c, l(b, a))"), "m(a, c, c, l(b, a))");
}

#[test]
fn literals_are_ordered_by_value() {
    let declarations = "sort T; sub Int T; sub String T; op w : T -> T; op m : T T -> T assoc comm";
    let ascending = [
        "-99999999999999999999",
        "-3000000000",
        "-2",
        "0",
        "1",
        "2",
        "9",
        "10",
        "2305843009213693951",
        "2305843009213693952",
        "99999999999999999999",
        "\"\"",
        "\"a\"",
        "\"a long prefix 1\"",
        "\"a long prefix 2\"",
        "\"b\"",
        "\"é\"",
    ];
    for shape in ["_", "w(_)", "w(w(w(w(w(w(w(w(w(w(w(w(_))))))))))))"] {
        let mut items = ascending.map(|literal| shape.replace('_', literal));
        let expected = format!("m({})", items.join(", "));
        fastrand::Rng::with_seed(1).shuffle(&mut items);
        assert_eq!(
            Fixture::new(declarations, &[], &[]).reduce(&format!("m({})", items.join(", "))),
            expected
        );
    }
}

#[test]
fn malformed_equations_are_refused_with_their_place() {
    let names = Names::declare("op f : Nat -> Nat; var X Y : Nat");
    for (text, message) in [
        ("f(X) = Y", "no pattern binds `Y`"),
        ("f(X) = true", "one side is a [Int] and the other a [Bool]"),
        ("f(X, X) = 0", "`f` takes 1 argument(s), but is given 2"),
        ("f(true) = 0", "argument 1 of `f` is a [Bool], but must be a Nat"),
        ("X = 0", "the left side of an equation must have an operator on top"),
    ] {
        let mut system = names.system();
        system.add_equation(Equation::at(names.equation(text), 0..text.len()));
        let error = Engine::new(&system).err().unwrap();
        assert!(matches!(error, Error::Malformed { span: Some(_), .. }));
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn notations_print_with_just_the_needed_parentheses() {
    let mut names = Names::declare("var X Y : Int; var B : Bool");
    names.add_op(
        OpDecl::new("pair", [Sort::INT, Sort::BOOL], Sort::INT)
            .notation(Notation::around(["<", " | ", ">"])),
    );
    let signature = names.builder.clone().build().unwrap();
    let show = |expr: Expr| expr.display(&signature).to_string();
    assert_eq!(
        show(names.expr("mul(sub(sub(X, Y), sub(X, 1)), neg(X))")),
        "(X - Y - (X - 1)) * -X"
    );
    assert_eq!(
        show(names.expr("pair(add(X, 1), not(or(B, eq(eq(X, Y), B))))")),
        "<X + 1 | not (B or (X = Y) = B)>"
    );
    assert_eq!(show(names.expr("add(if(B, 1, 2), s(X))")), "(if B then 1 else 2) + s(X)");
    assert_eq!(
        show(Expr::app(Op::CONCAT, ["a\"\\\n", "é\0"].map(Expr::string))),
        r#""a\"\\\n" ++ "é\u{0}""#
    );
}

#[test]
fn a_built_in_function_must_fit_its_operator() {
    use rewrite_core::{Builtin, Engine, Expr, OpDecl, Signature, Sort, System};
    let build = |decl: OpDecl| {
        let mut builder = Signature::builder();
        let op = builder.op(decl.builtin(Builtin::Gcd));
        builder.build().map(|signature| (signature, op))
    };
    let gcd = OpDecl::new("gcd", [Sort::INT; 2], Sort::INT);
    let (signature, op) = build(gcd.clone().assoc().comm()).unwrap();
    let mut engine = Engine::new(&System::new(signature)).unwrap();
    assert_eq!(engine.term(&Expr::app(op, [12, 18, 27].map(Expr::int))), Ok(engine.int(3)));

    let unary = OpDecl::new("gcd", [Sort::INT], Sort::INT);
    for misfit in [unary, OpDecl::new("gcd", [Sort::INT; 2], Sort::STRING), gcd.assoc()] {
        let error = build(misfit).unwrap_err().to_string();
        assert!(error.ends_with("does not fit the built-in function Gcd"), "{error}");
    }
}

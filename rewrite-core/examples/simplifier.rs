//! Differentiates and simplifies polynomials, with equations modulo associativity and commutativity.

use rewrite_core::{Engine, Equation, Expr, Notation, Op, OpDecl, Signature, Sort, System};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Signature::builder();
    let [poly, monomial] = ["Polynomial", "Monomial"].map(|name| builder.sort(name));
    builder.subsort(Sort::INT, poly);
    builder.subsort(monomial, poly);
    let [x, y] = ["x", "y"].map(|name| Expr::from(builder.op(OpDecl::new(name, [], monomial))));
    let mut infix = |name, level, overload: bool| {
        let decl = OpDecl::new(name, [poly, poly], poly).assoc().comm();
        let decl = if overload { decl.overload([monomial, monomial], monomial) } else { decl };
        builder.op(decl.notation(Notation::infix(name, level)))
    };
    let (plus, times) = (infix(" + ", 40, false), infix("·", 30, true));
    let derivative = builder.op(OpDecl::new("d/dx", [poly], poly));
    let mut system = System::new(builder.build()?);

    let apply = |op| move |a: &Expr, b: &Expr| Expr::app(op, [a.clone(), b.clone()]);
    let (sum, product, add, multiply) = (apply(plus), apply(times), apply(Op::ADD), apply(Op::MUL));
    let d = |of: &Expr| Expr::app(derivative, [of.clone()]);
    let [p, q, r] = ["P", "Q", "R"].map(|name| Expr::var(name, poly));
    let [i, j] = ["I", "J"].map(|name| Expr::var(name, Sort::INT));
    let (m, [zero, one, two]) = (Expr::var("M", monomial), [0, 1, 2].map(Expr::int));
    for (lhs, rhs) in [
        (sum(&i, &j), add(&i, &j)),
        (product(&i, &j), multiply(&i, &j)),
        (sum(&zero, &p), p.clone()),
        (product(&zero, &p), zero.clone()),
        (product(&one, &p), p.clone()),
        (product(&p, &sum(&q, &r)), sum(&product(&p, &q), &product(&p, &r))),
        (sum(&m, &m), product(&two, &m)),
        (sum(&m, &product(&i, &m)), product(&add(&i, &one), &m)),
        (sum(&product(&i, &m), &product(&j, &m)), product(&add(&i, &j), &m)),
        (d(&x), one.clone()),
        (d(&sum(&p, &q)), sum(&d(&p), &d(&q))),
        (d(&product(&p, &q)), sum(&product(&d(&p), &q), &product(&p, &d(&q)))),
    ] {
        system.add_equation(Equation::new(lhs, rhs));
    }
    system.add_equation(Equation::new(d(&p), &zero).otherwise());

    let mut engine = Engine::new(&system)?;
    let cube = Expr::app(times, [sum(&x, &y), sum(&x, &y), sum(&y, &x)]);
    let mut results = Vec::new();
    for expr in [product(&sum(&x, &one), &sum(&x, &Expr::int(-1))), d(&cube)] {
        let term = engine.term(&expr)?;
        results.push(engine.view(&term)?.to_string());
        println!("{} = {}", expr.display(system.signature()), engine.view(&term)?);
    }
    assert_eq!(results, ["-1 + x·x", "3·x·x + 3·y·y + 6·x·y"]);
    Ok(())
}

#[test]
fn gives_the_results_that_it_states() {
    main().unwrap();
}

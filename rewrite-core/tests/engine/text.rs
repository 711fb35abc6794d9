//! Modules and terms from text.

use rewrite_core::maude::{Module, Session};
use rewrite_core::{Engine, Error, Expr, Limits, Monitor};

const PAIRS: &str = "
    fmod BASE is pr NAT . sort Pair . op <_,_> : Nat Nat -> Pair . endfm
    fmod PAIRS is
      pr BASE .
      op swap : Pair -> Pair .
      op swap : Bool -> Bool .
      vars M N : Nat .
      eq swap(< M, N >) = < N, M > .
    endfm";

#[test]
fn sorts_and_operators_are_found_by_name() {
    let module = Module::parse(PAIRS).unwrap();
    let pair = Expr::app(module.op("<_,_>").unwrap(), [1, 2].map(Expr::int));
    assert_eq!(module.term("< 1, 2 >").unwrap(), pair);
    assert_eq!(module.term("M").unwrap(), Expr::var("M", module.sort("Nat").unwrap()));
    assert_eq!((module.name(), module.sort("Int"), module.op("")), ("PAIRS", None, None));
    assert_eq!((module.op("swap"), module.ops("swap").count()), (None, 2));
}

#[test]
fn patterns_and_conditions_are_read_from_text() {
    let module = Module::parse(PAIRS).unwrap();
    let mut engine = Engine::new(module.system()).unwrap();
    let subject = engine.term(&module.term("swap(< 1, 5 >)").unwrap()).unwrap();
    let pattern = module.term("< s M, N >").unwrap();
    let conditions = module.conditions(r"M > N /\ P:Pair := < M, M >").unwrap();
    let found = engine.matches(&pattern, &conditions, &subject).unwrap().next().unwrap().unwrap();
    let pair = engine.view(found.get("P").unwrap()).unwrap();
    assert_eq!(module.display(pair).to_string(), "< 4,4 >");
}

#[test]
fn errors_have_a_place() {
    let error = Module::parse("fmod M is\n  op a : -> S .\nendfm").unwrap_err();
    assert_eq!(error.to_string(), "the text, line 2: there is no sort `S`");
    let error = Module::parse(PAIRS).unwrap().term("swap(nothing)").unwrap_err();
    assert_eq!(error.location().unwrap().span(), (5..12).into());
    assert!(Module::parse("red in NAT : 1 .").unwrap_err().message().contains("expected `fmod`"));
}

#[test]
fn a_session_goes_on_after_a_limit_and_obeys_its_monitor() {
    let (mut session, mut output) = (Session::new(), String::new());
    let mut limits = Limits::default();
    limits.steps = 100;
    session.set_limits(limits);
    let text = "mod M is sort S . op a : -> S . rl a => a . endm\nrew a .";
    let error = session.run("first", text, &mut output).unwrap_err();
    assert!(matches!(error.engine_error(), Some(Error::LimitReached { .. })));

    session.run("second", "rew [3] a .", &mut output).unwrap();
    assert_eq!(output, "result S: a\n");
    assert_eq!(session.module("M").unwrap().system().rules().len(), 1);

    let monitor = Monitor::default();
    session.set_monitor(monitor.clone());
    monitor.cancel();
    let error = session.run("third", "red a .", &mut output).unwrap_err();
    assert_eq!(error.engine_error(), Some(&Error::Cancelled));
}

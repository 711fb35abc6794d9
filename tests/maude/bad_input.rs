//! Errors name their cause and line, and limits their flag.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::Program;
use crate::support::Run;

const START: &str = "mod M is pr NAT . sorts S T . ops a b : -> S . op f : S -> S . var X : S .";

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let run = Program::new(text).run(&[]);
    run.exits(2).complains(cause).complains("program.maude:2:");
}

#[test]
fn unsupported_declarations_are_named() {
    for (line, feature) in [
        ("mb a : S .", "memberships"),
        ("cmb X : S if X = a .", "memberships"),
        ("pr LIST{Nat} .", "parameterised modules"),
        ("pr META-LEVEL .", "the meta-level"),
        ("pr FLOAT .", "other numbers than integers (`FLOAT`)"),
        ("pr NAT * (sort Nat to N) .", "renaming"),
        ("sort List{S} .", "parameterised sorts"),
        ("strat go @ S .", "strategies"),
        ("op g : S S -> S [strat (1 0)] .", "evaluation strategies"),
        ("op g : S S -> S [comm idem] .", "idempotence"),
        ("op g : S S -> S [left id: a] .", "one-sided identities"),
        ("op g : Universal -> S [poly (1)] .", "polymorphic operators"),
    ] {
        assert_refused(&format!("{START}\n{line}\nendm"), &format!("not supported: {feature}"));
    }
}

#[test]
fn unsupported_modules_and_commands_are_named() {
    for (line, feature) in [
        ("fmod P{X :: TRIV} is endfm", "parameterised modules"),
        ("fth T is sort Elt . endfth", "theories"),
        ("view V from TRIV to NAT is endv", "views"),
        ("smod S is endsm", "strategies"),
        ("srew a using idle .", "strategies"),
        ("(omod O is endom)", "Full Maude"),
        ("unify X =? a .", "unification"),
        ("frew a .", "a command (`frew`)"),
        ("show module .", "a command (`show module`)"),
        ("set trace on .", "a setting (`set trace on`)"),
        ("xmatch s N:Nat <=? 3 .", "`xmatch` of `s_`"),
        ("xmatch N:Nat <=? 1 + 2 + 3 .", "`xmatch` of a lone variable"),
        ("red 1.5 .", "floating-point numbers"),
        ("match N:Nat <=? 1 + 1 s.t. N:Nat > 1 .", "`such that` on a term that equations"),
    ] {
        assert_refused(&format!("{START} endm\n{line}"), &format!("not supported: {feature}"));
    }
}

#[test]
fn faults_in_a_module() {
    for (line, cause) in [
        ("op g : U -> S .", "there is no sort `U`"),
        ("pr NOWHERE .", "there is no module `NOWHERE`"),
        ("subsort S < T < S .", "the subsorts form a cycle"),
        ("op _+_ : S -> S .", "has 2 underscore(s) but 1 argument(s)"),
        ("op g: S -> S .", "put spaces around `:`"),
        ("op g : S -> S [assoc] .", "needs exactly two arguments"),
        ("op g : S S -> S [id: c] .", "`c` is not an operator"),
        ("op g : S S -> S [id: X] .", "needs an identity that is a value"),
        ("op g : S S -> S [fast] .", "`fast` is not an attribute"),
        ("op g : S S -> S [builtin add] .", "`builtin` is not an attribute"),
        ("op g : S S -> S [frozen (3)] .", "there is no argument `3`"),
        ("op _;_ : S S -> S [prec 200] .", "expected a precedence"),
        ("op _;_ : S S -> S [gather (E)] .", "for each argument"),
        ("op g : S -> S [ditto] .", "needs an earlier declaration"),
        ("op _+_ : Nat Nat -> Nat .", "with other attributes"),
        ("var X : T .", "already has another sort"),
        ("eq f(a) = 1 .", "cannot end after a term of the kind `[Nat]`"),
        ("eq f(a, b) = a .", "`,` cannot come here"),
        ("eq f(X) = a if X == b .", "starts with `ceq`"),
        ("eq f(a) = b eq f(b) = a .", "end the statement before it with a period"),
        ("eq f(a) = b", "does not end with a period"),
        ("eq f(a) = X .", "no pattern binds `X`"),
        ("ceq f(a) = X if b => X .", "only a rule can have a rewrite"),
        ("rl a => b [owise] .", "only an equation can be `owise`"),
        ("opp g : -> S .", "found `opp`"),
    ] {
        assert_refused(&format!("{START}\n{line}\nendm\nred a ."), cause);
    }
}

#[test]
fn faults_in_a_command() {
    for (line, cause) in [
        ("red f(c) .", "`c` is not an operator or a variable"),
        ("red f(a .\nred a", "parentheses that do not pair up"),
        ("red .", "this cannot end"),
        ("red \"text .", "this string is never closed"),
        ("***( red a .", "this comment is never closed"),
        ("red -1 .", "protecting INT"),
        ("red in N : a .", "there is no module `N`"),
        ("search a =>* X s.t. Y:S == a .", "no pattern binds `Y`"),
        ("show path 0 .", "no search comes before it"),
        ("load nowhere", "cannot load `nowhere`"),
        ("load program", "load each other in a circle"),
        ("fmod F is rl a => b . endfm", "cannot have rules"),
        ("fmod F is sort S .", "there is no `endfm`"),
        ("reduse a .", "found `reduse`"),
    ] {
        assert_refused(&format!("{START} endm\n{line}"), cause);
    }
}

#[test]
fn an_ambiguous_term_shows_two_readings() {
    let module = format!(
        "{START} op _;_ : S S -> S [assoc] . ops _+_ _-_ : S S -> S . op o : -> S . op o : -> T . endm"
    );
    for (term, readings) in [
        ("f(a + b + a)", ["`(a + b) + a`", "`a + (b + a)`"]),
        ("b ; b ; b - b", ["`(b ; (b ; b)) - b`", "`b ; ((b ; b) - b)`"]),
        ("o", ["`(o).S`", "`(o).T`"]),
    ] {
        let run = Program::new(&format!("{module}\nred {term} .")).run(&[]).exits(2);
        let shown = |reading: &str| run.stderr.contains(reading);
        assert!(readings.into_iter().all(shown), "{}", run.stderr);
    }
    let equation = "fmod M is pr INT . op n : -> Int .\n eq n = 1 + 2 - 3 . endfm";
    assert_refused(equation, "as `(1 + 2) - 3`");
    assert_refused(&format!("{module}\nred {}b .", "b + ".repeat(5000)), "in too many ways");
}

#[test]
fn results_before_an_error_are_kept() {
    let program = Program::new("red in NAT : 1 + 1 .\nred two .\nred 3 .");
    assert_eq!(program.run(&[]).exits(2).stdout, "result NzNat: 2\n");
    let document = program.run(&["--json"]).exits(2).json();
    assert_eq!(document["commands"][0]["term"], "2");
    assert_eq!([&document["errors"][0]["line"], &document["errors"][0]["column"]], [2, 5]);
}

const ENDLESS: &str = "mod M is pr NAT . sort S . ops up grow double : Nat -> S . op f : S S -> S .
    var N : Nat . rl up(N) => up(s N) . eq grow(N) = f(grow(s N), up(N)) .
    eq double(s N) = f(double(N), double(N)) . endm";

#[test]
fn limits_name_their_flag() {
    for (command, flag) in [
        ("red grow(0) .", "--max-rewrites"),
        ("red grow(0) .", "--max-memory"),
        ("rew up(0) .", "--max-steps"),
        ("search up(0) =>! X:S .", "--max-states"),
    ] {
        Program::new(&format!("{ENDLESS}\n{command}")).run(&[flag, "10"]).exits(3).complains(flag);
    }
    for (command, cause) in
        [("red double(99) .", "too many to print"), ("red 2 ^ (2 ^ 99) .", "digits")]
    {
        Program::new(&format!("{ENDLESS}\n{command}")).run(&[]).exits(3).complains(cause);
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_is_undecided() {
    let program = Program::new(&format!("{ENDLESS}\nred 1 .\nrew up(0) ."));
    let mut child =
        program.command(&[]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first result shows that the handler is in place.
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    Run::from(child.wait_with_output().unwrap()).exits(3).complains("interrupted");
}

//! The semantics of a small imperative language with threads: an interpreter, and by the same
//! rules a list of everything that a racy program can compute.

use rewrite_core::{Engine, maude::Module};

const LANGUAGE: &str = "
mod IMP is
  protecting INT . protecting QID .
  sorts Exp Stmt Store Threads Config .
  subsorts Int Qid < Exp .
  ops (_plus_) (_times_) : Exp Exp -> Exp [prec 35] .
  op skip : -> Stmt .
  op _:=_ : Qid Exp -> Stmt [prec 40] .
  op _;_ : Stmt Stmt -> Stmt [assoc id: skip prec 50] .
  op while_do_end : Exp Stmt -> Stmt .
  op spawn_end : Stmt -> Stmt .

  op empty : -> Store .
  op _|->_ : Qid Int -> Store [prec 40] .
  op _,_ : Store Store -> Store [assoc comm id: empty prec 50] .
  op done : -> Threads .
  op thread : Stmt -> Threads .
  op __ : Threads Threads -> Threads [assoc comm id: done] .
  op <_|_> : Threads Store -> Config .

  var X : Qid . var I : Int . vars A B : Exp . vars S K : Stmt . var M : Store . var T : Threads .
  op value : Exp Store -> Int .
  eq value(I, M) = I .
  eq value(X, (X |-> I, M)) = I .
  eq value(A plus B, M) = value(A, M) + value(B, M) .
  eq value(A times B, M) = value(A, M) * value(B, M) .
  eq thread(skip) = done .

  rl [assign] : < thread(X := A ; K) T | X |-> I, M >
             => < thread(K) T | X |-> value(A, (X |-> I, M)), M > .
  rl [while] : < thread(while A do S end ; K) T | M >
            => < thread(if value(A, M) == 0 then K else S ; while A do S end ; K fi) T | M > .
  rl [spawn] : < thread(spawn S end ; K) T | M > => < thread(S) thread(K) T | M > .
endm";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let module = Module::parse(LANGUAGE)?;
    let mut engine = Engine::new(module.system())?;
    let mut results = |program: &str, store: &str| {
        let start = engine.term(&module.term(&format!("< thread({program}) | {store} >"))?)?;
        let mut stores = Vec::new();
        for end in engine.normal_forms(&start)?.terms {
            stores.extend(
                engine.view(&end)?.args().skip(1).map(|store| module.display(store).to_string()),
            );
        }
        println!("{program}\n  can end in {stores:?}");
        Ok::<_, Box<dyn std::error::Error>>(stores)
    };

    let factorial = "while 'n do 'f := 'f times 'n ; 'n := 'n plus -1 end";
    assert_eq!(
        results(factorial, "'f |-> 1, 'n |-> 25")?,
        ["'f |-> 15511210043330985984000000,'n |-> 0"]
    );
    let race = "spawn 'x := 'x plus 1 end ; spawn 'x := 'x times 10 end";
    assert_eq!(results(race, "'x |-> 1")?, ["'x |-> 11", "'x |-> 20"]);
    Ok(())
}

#[test]
fn gives_the_results_that_it_states() {
    main().unwrap();
}

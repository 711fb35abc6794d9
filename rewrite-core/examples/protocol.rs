//! Finds the race in a lock that is tested and set in two steps, and checks the repair.

use rewrite_core::{Engine, Search, Stop, maude::Module};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RACY: &str = "rl [test] : idle(P) free => ready(P) free .
                    rl [set] : ready(P) L:Lock => inside(P) held .";
const ATOMIC: &str = "rl [test-and-set] : idle(P) free => inside(P) held .";

/// The number of states, and the rules on a shortest way to two processes inside at once.
fn check(entry: &str) -> Result<(usize, Option<Vec<String>>)> {
    let module = Module::parse(&format!(
        "mod LOCK is
           protecting NAT .
           sorts Lock World . subsort Lock < World .
           ops free held : -> Lock .
           ops idle ready inside : Nat -> World .
           op __ : World World -> World [assoc comm] .
           var P : Nat .
           {entry}
           rl [leave] : inside(P) L:Lock => idle(P) free .
         endm"
    ))?;
    let mut engine = Engine::new(module.system())?;
    let start = engine.term(&module.term("free idle(1) idle(2) idle(3)")?)?;
    let clash = module.term("inside(P:Nat) inside(Q:Nat) W:World")?;
    let search = Search::new().violation(|engine, state| {
        Ok(engine.matches(&clash, &[], state)?.next().transpose()?.is_some())
    });
    let report = engine.search(&start, &search)?;
    if let Stop::Error { error, .. } = report.stop {
        return Err(error.into());
    }

    let Some(steps) = &report.witnesses[0] else {
        println!("safe in all {} states", report.states);
        return Ok((report.states, None));
    };
    let mut labels = Vec::new();
    for step in steps {
        let label = &module.system().rules()[step.rule.index()].label;
        println!("{label:>5}: {}", module.display(engine.view(&step.term)?));
        labels.push(label.clone());
    }
    Ok((report.states, Some(labels)))
}

fn main() -> Result<()> {
    assert_eq!(check(RACY)?.1.ok_or("the race was missed")?, ["test", "test", "set", "set"]);
    assert_eq!(check(ATOMIC)?, (4, None));
    Ok(())
}

#[test]
fn gives_the_results_that_it_states() {
    main().unwrap();
}

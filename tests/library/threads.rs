//! Sending values to other threads, following and cancelling work, and the stack.

use std::num::NonZeroUsize;
use std::thread::{self, JoinHandle};

use qlang::{
    Error, EvalOptions, Limit, MemoryBudget, Monitor, ReplayOptions, Resources, SearchOptions,
    SimulationOptions, Stop, Walk,
};

use crate::{COUNTER, model};

#[test]
fn every_value_owns_its_contents_and_can_be_sent() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    fn is_sendable<T: Send + 'static>() {}
    use qlang::*;
    is_shareable::<(Model, Database, Item, Rules, Error, Diagnostic, Location, CheckReport)>();
    is_shareable::<(Fact, Facts, State, Evaluation, Change, Trace, SavedTrace, Replay)>();
    is_shareable::<(SearchReport, SimulationReport, Verdict, Data, Export, InferredModel)>();
    is_shareable::<(LoadOptions, EvalOptions, SearchOptions, SimulationOptions, ReplayOptions)>();
    is_sendable::<(Search, Walk, Transaction)>();
}

/// Cancels endless work once the monitor shows that it has come far enough.
fn cancelled<T: Send + 'static>(
    is_far_enough: impl Fn(&Monitor) -> bool,
    work: impl FnOnce(Resources) -> T + Send + 'static,
) -> T {
    let monitor = Monitor::default();
    let resources = Resources::new().monitor(monitor.clone());
    let worker: JoinHandle<T> = thread::spawn(move || work(resources));
    while !is_far_enough(&monitor) {
        assert!(!worker.is_finished());
        thread::sleep(std::time::Duration::from_millis(1));
    }
    monitor.cancel();
    let result = worker.join().unwrap();
    assert!(monitor.is_cancelled(), "later work with this monitor must stop too");
    result
}

#[test]
fn a_search_reports_progress_and_keeps_its_verdicts_when_cancelled() {
    let report = cancelled(
        |monitor| monitor.states() > 100 && monitor.depth() > 100,
        |resources| model(COUNTER).search(&SearchOptions::new().resources(resources)).unwrap(),
    );
    assert!(matches!(report.stop, Stop::Interrupted(Error::Cancelled)) && report.states > 100);
    assert_eq!(report.verdict("three").unwrap().summary(), "reached after 3 steps");
    assert!(report.verdict("natural").unwrap().is_open());
}

#[test]
fn a_simulation_and_an_evaluation_can_be_cancelled() {
    let is_busy = |monitor: &Monitor| monitor.steps() > 1_000;
    let report = cancelled(is_busy, |resources| {
        model(COUNTER).simulate(&SimulationOptions::new().runs(u64::MAX).resources(resources))
    });
    let report = report.unwrap();
    assert!(matches!(report.stopped, Some(Error::Cancelled)) && report.steps > 3);

    let facts: String = (0..100).map(|n| format!("f({n}), ")).collect();
    let loops = "from once[f(_)] . ".repeat(5);
    let item = model(&format!("fact f(Nat) db {{ {facts} }} query q = {loops} empty")).item("q");
    let evaluation = cancelled(is_busy, |resources| {
        item.unwrap().evaluate(&EvalOptions::new().resources(resources)).unwrap()
    });
    assert!(matches!(evaluation.stopped, Some(Error::Cancelled)) && evaluation.outcomes.is_empty());
}

#[test]
fn a_budget_decides_the_limit_on_memory() {
    struct OneMebibyte;
    impl MemoryBudget for OneMebibyte {
        fn grant(&self, _: &Monitor) -> u64 {
            1 << 20
        }

        fn most_threads(&self) -> usize {
            0
        }
    }
    let options = SearchOptions::new().resources(Resources::new().memory_budget(OneMebibyte));
    let stop = model(COUNTER).search(&options).unwrap().stop;
    assert!(matches!(stop, Stop::Interrupted(Error::Limit { limit: Limit::Memory(_), .. })));
}

/// The thread of a test has 2 MiB of stack, and everything here is also dropped on it.
#[test]
fn the_deepest_model_runs_on_an_ordinary_thread() {
    let nested = |open: &str, inner: &str| open.repeat(9_990) + inner + &")".repeat(9_990);
    let deep = model(&format!(
        "sort T const leaf: T ctor node(T): T  fact Tree(T) fact N(Nat)
         action grow = choose take[N(n)] . Tree({})
         invariant bare = {} exists once[Tree(_)] . true",
        nested("node(", "leaf"),
        "not ".repeat(9_989),
    ));
    let database = deep.parse_database("db", format!("N({})", nested("s(", "0"))).unwrap();
    let deep = deep.with_database(&database).unwrap();
    assert_eq!(deep.check().unwrap().items.len(), 2);

    let report = deep.search(&SearchOptions::new().threads(NonZeroUsize::new(2))).unwrap();
    let bug = report.counterexample().unwrap();
    assert_eq!(bug.facts[0].to_string(), format!("Tree({})", nested("node(", "leaf")));
    let saved = report.verdicts[0].saved_trace().unwrap().to_string();
    let saved = qlang::SavedTrace::parse("bug.json", &saved).unwrap();
    assert!(deep.replay(&saved, &ReplayOptions::new()).unwrap().replays);

    let mut walk = Walk::new(&deep, &SimulationOptions::new()).unwrap();
    assert!(walk.take(0).unwrap().is_some() && walk.verdicts().len() == 1);
    let state = walk.state().unwrap();
    assert_eq!(deep.with_state(&state).unwrap().state(&Resources::new()).unwrap(), state);

    let sum = deep.expression(&format!("N({}0)", "1 + ".repeat(9_990))).unwrap();
    let outcomes = sum.evaluate(&EvalOptions::new()).unwrap().outcomes;
    assert_eq!(outcomes[0].facts().unwrap().to_strings(), ["N(9990)"]);
    assert!(sum.rules().unwrap().to_latex().unwrap().contains("document"));
}

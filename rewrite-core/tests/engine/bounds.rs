//! Searches from several states, with proper ends, constraints, notes and samples.

use crate::fixture::Fixture;
use rewrite_core::{Engine, Error, Search, SearchReport, Stop, Symmetry, Term};

/// Two walkers with names, each of whom takes up to 20 steps.
fn walkers() -> Fixture {
    Fixture::new(
        "sort P; sort W; sort S; op a b : -> P; op at : P Nat -> W; op both : W W -> S comm;
         var X : P; var N : Nat; var O : W",
        &[],
        &["both(at(X, N), O) => both(at(X, s(N)), O) if lt(N, 20)"],
    )
}

/// Tests how far the walkers are, the slower one first.
fn when(test: fn([u32; 2]) -> bool) -> impl Fn(&mut Engine, &Term) -> Result<bool, Error> + Sync {
    move |engine, term| {
        let far = engine
            .view(term)?
            .args()
            .map(|at| at.args().last().unwrap().to_string().parse().unwrap());
        let far: Vec<u32> = far.collect();
        Ok(test([far[0].min(far[1]), far[0].max(far[1])]))
    }
}

/// The report, which must be the same on several threads.
fn search(starts: &[[u32; 2]], is_symmetric: bool, plan: fn() -> Search<'static>) -> SearchReport {
    let [alone, together] = [1, 3].map(|threads: usize| {
        let mut fixture = walkers();
        let start = |[a, b]: &[u32; 2]| fixture.term(&format!("both(at(a, {a}), at(b, {b}))"));
        let starts: Vec<_> = starts.iter().map(start).collect();
        let mut search = plan().threads(threads.try_into().unwrap());
        if is_symmetric {
            search = search.symmetry(
                Symmetry::new().interchangeable(["a", "b"].map(|it| fixture.names.op(it))),
            );
        }
        fixture.engine.search_from(&starts, &search).unwrap()
    });
    let summary = |it: &SearchReport| {
        let lengths: Vec<_> = it.witnesses.iter().map(|path| path.as_ref().map(Vec::len)).collect();
        (
            [it.states, it.deadlocks, it.ends, it.outside],
            it.witness_starts.clone(),
            lengths,
            it.sample.clone(),
        )
    };
    assert_eq!(summary(&alone), summary(&together));
    together
}

#[test]
fn a_path_is_the_shortest_from_any_start() {
    let starts = [[0, 3], [3, 0], [0, 3], [10, 10]];
    for (is_symmetric, states) in [(false, 21 * 21 - 9), (true, 21 * 22 / 2 - 6)] {
        let plan = || {
            Search::new().goal(when(|it| it == [11, 12])).goal(when(|it| it == [1, 4])).exhaustive()
        };
        let report = search(&starts, is_symmetric, plan);
        assert_eq!((report.states, &report.witness_starts[..]), (states, &[3, 0][..]));
        assert_eq!(report.witnesses[0].as_ref().unwrap().len(), 3);
        assert_eq!((report.deadlock_start, report.deadlock.unwrap().len()), (3, 20));
    }
}

#[test]
fn every_start_is_tested_though_the_first_decides() {
    let plan =
        || Search::new().violation(when(|it| it == [0, 0])).violation(when(|it| it == [5, 5]));
    let report = search(&[[0, 0], [5, 5]], false, plan);
    assert_eq!((report.depth, &report.witness_starts[..]), (Some(0), &[0, 1][..]));
    assert!(report.witnesses.iter().all(Option::is_some));
}

#[test]
fn a_proper_end_is_no_deadlock() {
    for is_symmetric in [false, true] {
        let plan =
            || Search::new().end(when(|_| false)).end(when(|it| it[1] == 20)).stop_at_deadlock();
        let report = search(&[[0, 0]], is_symmetric, plan);
        assert!(matches!(report, SearchReport { stop: Stop::Complete, ends: 1, deadlocks: 0, .. }));
        let report = search(&[[0, 0]], is_symmetric, || Search::new().end(when(|it| it[0] < 20)));
        assert_eq!((report.ends, report.deadlocks), (0, 1));
    }
}

#[test]
fn a_state_outside_a_constraint_is_tested_but_not_expanded() {
    for (is_symmetric, counts) in [(false, [255, 30]), (true, [135, 15])] {
        let report = search(&[[0, 0]], is_symmetric, || {
            let search = Search::new().constraint(when(|_| true)).constraint(when(|it| it[1] < 15));
            search
                .goal(when(|it| it[1] == 15))
                .goal(when(|it| it[1] == 16))
                .stays_reachable(when(|_| false))
        });
        assert!(matches!(report, SearchReport { stop: Stop::Complete, deadlocks: 0, .. }));
        assert_eq!([report.states, report.outside], counts);
        assert_eq!(
            Vec::from_iter(report.witnesses.iter().map(Option::is_some)),
            [true, false, false]
        );
    }
}

#[test]
fn a_note_neither_ends_a_search_nor_keeps_it_going() {
    let report = search(&[[0, 0]], true, || Search::new().note(when(|it| it == [9, 9])));
    assert!(matches!(report.stop, Stop::Complete) && report.witnesses[0].is_some());
    let report =
        search(&[[0, 0]], true, || Search::new().note(when(|_| false)).goal(when(|it| it[1] == 2)));
    assert!(matches!(report.stop, Stop::Decided) && report.states < 10);
}

#[test]
fn a_sample_is_spread_over_the_search() {
    for is_symmetric in [false, true] {
        let sample = search(&[[0, 0]], is_symmetric, || Search::new().sample(32)).sample;
        assert!((16..=32).contains(&sample.len()), "{}", sample.len());
        let engine = &mut walkers().engine;
        let last = engine.decode(sample.last().unwrap()).unwrap();
        assert!(when(|it| it[0] + it[1] > 25)(engine, &last).unwrap());
    }
    assert_eq!(search(&[[0, 0]], false, Search::new).sample, []);
    assert_eq!(search(&[[0, 0]], false, || Search::new().sample(1)).first_results.len(), 1);
}

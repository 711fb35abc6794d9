//! Seeded random items and databases, run on the engine and held against a direct evaluator.

mod agreement;
mod at_scale;
mod determinism;
mod engine;
mod laws;
mod mutation;
mod oracle;
mod random;

use random::{Generator, Language};

/// Runs a property for `count` seeds in the paper's language, and for a third as many with the
/// additions. Returns for how many of `count` it had something to say, in the language where that
/// share is smaller.
///
/// `QLANG_CASES=50` tries fifty times as many.
fn for_seeds(count: u64, property: impl Fn(&mut Generator) -> bool) -> u64 {
    struct NameOnPanic(u64, Language);
    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {} in {:?}", self.0, self.1);
            }
        }
    }
    let factor = std::env::var("QLANG_CASES").map_or(1, |factor| factor.parse().unwrap());
    let share = |language, seeds: u64| {
        let holds = |&seed: &u64| {
            let _seed = NameOnPanic(seed, language);
            property(&mut Generator::new(seed, language))
        };
        (0..seeds).filter(holds).count() as u64 * count / seeds
    };
    share(Language::WithAdditions, count * factor / 3).min(share(Language::Paper, count * factor))
}

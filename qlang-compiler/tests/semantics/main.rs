//! Seeded random items and databases, run on the engine and held against the paper.

mod agreement;
mod at_scale;
mod determinism;
mod engine;
mod generate;
mod laws;
mod oracle;
mod syntax;

use generate::Generator;

/// Runs a property for each of `count` seeds, and returns for how many it had something to say.
///
/// `QLANG_CASES=50` tries fifty times as many.
fn for_seeds(count: u64, property: impl Fn(&mut Generator) -> bool) -> u64 {
    struct NameOnPanic(u64);
    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    let factor = std::env::var("QLANG_CASES").map_or(1, |factor| factor.parse().unwrap());
    let holds = |&seed: &u64| {
        let _seed = NameOnPanic(seed);
        property(&mut Generator::new(seed))
    };
    (0..count * factor).filter(holds).count() as u64 / factor
}

//! Seeded random items and databases. The tests of the Maude export use them too.

mod additions;
mod generate;
mod source;
pub mod syntax;

pub use self::generate::{Generator, Language};
pub use self::source::DECLARATIONS;

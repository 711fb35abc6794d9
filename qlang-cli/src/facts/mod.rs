//! Facts as values that own their contents, and outlive the engine that computed them.

mod builder;
mod chunk;
mod fact;
mod multiset;
mod order;
mod owned;
mod reader;
mod table;
mod value;

pub use self::builder::{Builder, Numbered};
pub use self::chunk::Columns;
pub use self::fact::Fact;
pub use self::multiset::{Counter, Facts, State};
pub use self::order::SortKey;
pub use self::owned::OwnedValue;
pub use self::reader::{Reader, state, view};
pub use self::value::{Value, ValueKind};

//! Answers and databases, in the forms that can be read back.

mod csv;
mod export;
pub mod facts_file;
mod formatted;
pub mod group;
mod json;
#[cfg(feature = "sqlite")]
pub mod sqlite;

pub use self::export::Export;
pub use self::facts_file::facts_text;
pub use self::formatted::{Format, Formatted};

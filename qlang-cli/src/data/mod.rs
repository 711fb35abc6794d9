//! People's own data: reading it, writing answers, and updating a database in its file.

mod body;
mod csv;
mod dates;
mod files;
mod form;
mod format;
mod header;
mod import;
mod infer;
mod layout;
mod loading;
mod marks;
mod names;
mod options;
mod read;
mod row;
mod seal;
#[cfg(feature = "sqlite")]
mod sqlite;
pub mod text;
mod topics;
mod update;
mod warnings;
mod write;

pub use self::files::{Data, is_same_file};
pub use self::import::Import;
pub use self::infer::InferredModel;
pub use self::options::{DecimalMark, Dialect, Input, RaggedRows, for_shell};
pub use self::update::LockedFile;
pub use self::warnings::Warnings;
pub use self::write::{Export, Format, Formatted, facts_text};

//! Trying queries and actions, one after another.

mod commands;
mod prompt;
mod session;

pub use self::prompt::Prompt;
pub use self::session::Session;

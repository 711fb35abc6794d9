//! Bounds on the input, set far above real use so that no input exhausts the stack or the memory.

/// How deeply expressions may nest. Each link of a chain such as `a; b; c` is one level.
pub const NESTING: u32 = 10_000;

/// The stack that a thread needs to compile and run a model nested [`NESTING`] deep.
pub const STACK_BYTES: usize = 512 << 20;

/// How many variables may be in scope at once. Every frame carries them all.
pub const VARIABLES: usize = 500;

/// How many facts a plain pattern may have. The equations of each one repeat those before it.
pub(crate) const PLAIN_FACTS: usize = 64;

/// How many symbols all the uses of items, the `yields` and the views of a file may expand to. A
/// subquery counts as one, plus one for each variable that is in scope there.
pub const EXPANSION: usize = 500_000;

/// How many words and signs the declarations of a file may have, and each entry of a database.
pub const TOKENS: usize = 5_000_000;

/// How many digits a number in the source may have.
pub const DIGITS: usize = 10_000;

/// How many digits a number in the source or in data may have after its point.
pub const PLACES: usize = 1_000;

/// How many symbols the distinct entries of a database may have together.
pub const SYMBOLS: usize = 60_000_000;

/// How many bytes the texts in the entries of a database may have together.
pub const TEXT_BYTES: usize = 1 << 30;

/// How many facts a database may hold, copies included.
pub const FACTS: u32 = 20_000_000;

/// How many errors, and how many warnings, are reported.
pub const DIAGNOSTICS: usize = 20;

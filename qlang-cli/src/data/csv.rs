//! What the reading and the writing of CSV must agree on.

/// Earlier ones win a tie, since a comma may also be a decimal mark.
pub const SEPARATORS: [u8; 4] = *b"\t;,|";

/// Whether a spreadsheet would run a text as a formula, were it not for any `'` before it.
pub fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

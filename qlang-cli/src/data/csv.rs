//! What the reading and the writing of CSV must agree on.

/// The separators that are detected. If two fit a file equally well, the earlier one wins: in
/// `1,5;2,5` the comma is a decimal mark.
pub const SEPARATORS: [u8; 4] = *b"\t;,|";

/// Whether a spreadsheet would run a cell as a formula. Such a cell is written with a `'` before
/// it, which reading removes. Any `'` that the text already starts with is ignored here, so that it
/// survives the round trip.
pub fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

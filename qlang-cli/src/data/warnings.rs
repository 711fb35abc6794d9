//! What a reader has guessed or left out.

use crate::diagnostic::Diagnostic;

/// Warnings in the order in which they arose. The caller owns them, so they outlive a failure.
#[derive(Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    pub fn add(&mut self, message: impl Into<String>, hint: impl Into<String>) {
        self.0.push(Diagnostic::warning(message, None).with_hint(hint));
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.0
    }
}

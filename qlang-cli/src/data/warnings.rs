//! What a reader has guessed or left out.

use qlang_compiler::Diagnostic;

/// Warnings in the order in which they arose. The caller owns them, so they outlive a failure.
#[derive(Default)]
pub struct Warnings(Vec<Diagnostic>);

impl Warnings {
    pub fn add(&mut self, message: impl Into<String>, hint: impl Into<String>) {
        self.0.push(Diagnostic::without_span(message).into_warning().with_hint(hint));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }
}

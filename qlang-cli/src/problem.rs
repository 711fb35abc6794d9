//! The error of the code that reads and writes files.

use qlang_compiler::Diagnostic;

/// What is wrong with a file. The public function that meets it makes an `Error` of it, by adding
/// the kind of error and the source texts.
pub struct Problem(pub Vec<Diagnostic>);

impl Problem {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic::without_span(message).with_hint(hint).into()
    }
}

impl From<Diagnostic> for Problem {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl From<Vec<Diagnostic>> for Problem {
    fn from(errors: Vec<Diagnostic>) -> Self {
        Self(errors)
    }
}

//! A model's file, and all the files that it imports.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use qlang_compiler::{Diagnostic, Sources};
use rewrite_core::Span;

use crate::data::{Warnings, text};

/// Reads each file once, however often and by whichever path it is imported.
#[derive(Default)]
pub struct ModelFiles {
    pub sources: Sources,
    pub warnings: Warnings,
    /// Each file with the span of its text, after the files that it imports.
    pub read: Vec<(PathBuf, Span)>,
    seen: HashSet<PathBuf>,
}

impl ModelFiles {
    /// `import` is where the path is written, unless this is the model's own file.
    pub fn add(
        &mut self,
        path: &Path,
        import: Option<Span>,
        encoding: Option<&'static Encoding>,
    ) -> Result<(), Diagnostic> {
        if !self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
            return Ok(());
        }
        let name = path.display().to_string();
        // A pipe or a device that a model names could keep its reader waiting for ever.
        let text = match import.is_some() && path.exists() && !path.is_file() {
            true => Err(text::cannot_read(&name, "it is not a file")),
            false => text::read_file(path, encoding, &mut self.warnings),
        };
        let source = self.sources.add(&name, text.map_err(|error| at_import(error, import))?);
        let (whole, imports) = (source.span(), qlang_compiler::imports(source)?);
        for (imported, at) in imports {
            self.add(&path.parent().unwrap_or(path).join(imported), Some(at), encoding)?;
        }
        self.read.push((path.into(), whole));
        Ok(())
    }
}

fn at_import(error: Diagnostic, import: Option<Span>) -> Diagnostic {
    let Some(import) = import else { return error };
    let hint = error.hint().unwrap_or("the path starts from the folder of the importing file");
    Diagnostic::error(import, error.to_string()).with_hint(hint)
}

//! The predefined modules, as text in which the attribute `builtin` names what the engine computes.

use super::error::Sources;
use super::lexer::{Lexer, Token};
use super::module::{Module, Origin};
use super::{Error, Result};
use std::sync::{Arc, OnceLock};

const TEXTS: [(&str, &str); 6] = [
    ("BOOL", include_str!("bool.maude")),
    ("EXT-BOOL", include_str!("ext-bool.maude")),
    ("NAT", include_str!("nat.maude")),
    ("INT", include_str!("int.maude")),
    ("STRING", include_str!("string.maude")),
    ("QID", include_str!("qid.maude")),
];

/// Maude's other predefined modules, by the feature that they belong to.
const MISSING: [(&str, &str); 6] = [
    ("the meta-level", "META-LEVEL META-TERM META-MODULE META-VIEW META-STRATEGY LEXICAL"),
    ("parameterised modules", "LIST SET MAP ARRAY LIST* SET* NAT-LIST QID-LIST QID-SET TRIV"),
    ("other numbers than integers", "RAT FLOAT CONVERSION MACHINE-INT"),
    ("objects", "CONFIGURATION LOOP-MODE STD-STREAM FILE SOCKET"),
    ("model checking", "MODEL-CHECKER SATISFACTION LTL LTL-SIMPLIFIER"),
    ("a predefined module", "RANDOM COUNTER BOUND TRUTH TRUTH-VALUE BOOL-OPS"),
];

/// The predefined module of this name, which is read when it is first needed.
pub(super) fn module(name: Token) -> Result<Arc<Module>> {
    static MODULES: [OnceLock<Arc<Module>>; TEXTS.len()] = [const { OnceLock::new() }; _];
    let Some(index) = TEXTS.iter().position(|&(own, _)| own == name.text) else {
        return Err(missing(name));
    };
    let read = || {
        let mut lexer = Lexer::new(TEXTS[index].1, Sources::NOWHERE);
        let keyword = lexer.next()?.ok_or_else(|| Error::new("no module"))?;
        Module::read(keyword, &mut lexer, Origin::Library, Vec::new(), &module)
    };
    Ok(MODULES[index].get_or_init(|| read().expect("the library is well formed").into()).clone())
}

fn missing(name: Token) -> Error {
    let listed = |(_, names): &&(&str, &str)| names.split(' ').any(|own| own == name.text);
    let error = match MISSING.iter().find(listed) {
        Some((feature, _)) => {
            Error::unsupported(name.span(), &format!("{feature} (`{}`)", name.text))
        }
        None => Error::at(name.span(), format!("there is no module `{}`", name.text)),
    };
    error
        .with_hint(format!("the predefined modules are {}", TEXTS.map(|(name, _)| name).join(", ")))
}

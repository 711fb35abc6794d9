//! The built-in sorts and functions that are written in the language itself. A model gets a
//! library only if it mentions it, so one that does not has just the paper's rules.

use rewrite_core::{Builtin, Span};

use super::{Checker, Errors, operators, sorts};
use crate::checked::{Author, Decimals, Definitions, Role};
use crate::syntax::Survey;
use crate::syntax::tree::Declaration;
use crate::{Sources, syntax};

struct Library {
    name: &'static str,
    text: &'static str,
    uses: &'static [&'static Library],
    author: Author,
    /// The functions whose calls can be errors.
    partial: &'static [&'static str],
}

const DECIMAL: Library = Library {
    name: "Decimal",
    text: include_str!("decimal.qlang"),
    uses: &[],
    author: Author::Decimals,
    partial: &["divide"],
};

const STRING: Library = Library {
    name: "String",
    text: include_str!("string.qlang"),
    uses: &[],
    author: Author::Extension,
    partial: &["substring"],
};

const DECIMAL_TEXT: Library = Library {
    name: "DecimalText",
    text: include_str!("decimal_text.qlang"),
    uses: &[&DECIMAL, &STRING],
    author: Author::Decimals,
    partial: &[],
};

const DATE: Library = Library {
    name: "Date",
    text: include_str!("date.qlang"),
    uses: &[&STRING],
    author: Author::Extension,
    partial: &["read", "add"],
};

/// The functions of the library `String` that a model calls by their own names.
pub const STRING_FUNCTIONS: [(&str, Builtin); 8] = [
    ("length", Builtin::Length),
    ("contains", Builtin::Contains),
    ("startsWith", Builtin::StartsWith),
    ("endsWith", Builtin::EndsWith),
    ("lower", Builtin::UnicodeLowerCase),
    ("upper", Builtin::UnicodeUpperCase),
    ("trim", Builtin::Trim),
    ("substring", Builtin::Substring),
];

pub const DATE_FUNCTIONS: [&str; 3] = ["year", "month", "day"];

/// Adds the libraries that a text needs. Its own declarations win over theirs.
pub fn install(definitions: &mut Definitions, survey: &Survey, declarations: &[Declaration]) {
    let own = operators::names(declarations);
    let call = |name: &str| {
        let is_own = own.contains(name)
            || definitions.vocabulary.operator_named(name).is_some()
            || definitions.items.named(name).is_some();
        survey.called.get(name).copied().filter(|_| !is_own)
    };
    let is_free = |sort| {
        !sorts::declares(declarations, sort) && definitions.vocabulary.sort_named(sort).is_none()
    };
    let decimal = survey.decimal.filter(|_| is_free("Decimal"));
    let has_decimals = decimal.is_some() || definitions.vocabulary.decimals.is_some();
    let date_sort = sorts::mention(declarations, "Date").filter(|_| is_free("Date"));
    let needed = [
        (&DECIMAL, decimal),
        (&STRING, STRING_FUNCTIONS.iter().find_map(|(name, _)| call(name)).or(call("text"))),
        (&DECIMAL_TEXT, call("text").filter(|_| has_decimals)),
        (&DATE, date_sort.or(call("date")).or(DATE_FUNCTIONS.into_iter().find_map(call))),
    ];
    for (library, mention) in needed {
        mention.into_iter().for_each(|mention| add(library, definitions, mention));
    }
    if sorts::declares(declarations, "Date") {
        definitions.vocabulary.hide_sort("Date");
    }
}

/// The spans of its equations become `mention`, so that an error inside them points at the model's
/// first use of the library.
fn add(library: &Library, definitions: &mut Definitions, mention: Span) {
    let prefix = format!("{}.", library.name);
    if definitions.vocabulary.operators().any(|(_, operator)| operator.name.starts_with(&prefix)) {
        return;
    }
    library.uses.iter().for_each(|used| add(used, definitions, mention));
    let mut sources = Sources::default();
    let source = sources.add(library.name, library.text.into());
    let declarations = syntax::parse_file(source).expect("a library parses");
    let first = definitions.vocabulary.operators().count();
    let uses: Vec<_> = library.uses.iter().map(|used| used.name).collect();
    let outside = definitions.vocabulary.open_library(&uses);
    Errors::collect(|errors| {
        sorts::declare(&declarations, &mut definitions.vocabulary, errors);
        operators::declare(&declarations, definitions, errors);
        for declaration in &declarations {
            if let Declaration::Equation(written) = declaration
                && let Some(mut equation) = errors.note(Checker::new(definitions).equation(written))
            {
                let sides = [&mut equation.left, &mut equation.right];
                sides.into_iter().chain(&mut equation.condition).for_each(|t| t.move_to(mention));
                equation.variables.iter_mut().for_each(|variable| variable.span = mention);
                equation.author = library.author;
                definitions.equations.push(equation);
            }
        }
    })
    .expect("a library is well sorted");
    let vocabulary = &mut definitions.vocabulary;
    for id in Vec::from_iter(vocabulary.operators().map(|(id, _)| id).skip(first)) {
        let operator = &mut vocabulary[id];
        operator.can_raise = library.partial.contains(&operator.name.as_str());
        if library.name == STRING.name && operator.role == Role::Function {
            let named = STRING_FUNCTIONS.iter().find(|(name, _)| *name == operator.name);
            operator.builtin = Some(named.map_or(Builtin::Digits, |(_, builtin)| *builtin));
        }
    }
    if library.name == DECIMAL.name {
        vocabulary.decimals = Decimals::find(vocabulary);
    }
    vocabulary.close_library(outside, library.name, mention);
    // A date prints as it is written.
    if let Some((_, date)) = vocabulary.dates() {
        vocabulary[date].name = "date".into();
    }
}

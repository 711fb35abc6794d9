//! Turns the parser's errors into messages with hints.

use rewrite_core::Span;

use super::ParseError;
use super::foreign;
use super::token::Token;
use super::tree::Name;
use crate::checked::Modality;
use crate::source::span;
use crate::{Diagnostic, Source};

/// Explains a failure to parse `part` of a source.
pub fn explain(error: ParseError, source: &Source, part: Span) -> Diagnostic {
    let (found, at, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            (Some(token), span(start, end), expected)
        }
        ParseError::ExtraToken { token: (start, token, end) } => {
            (Some(token), span(start, end), Vec::new())
        }
        ParseError::UnrecognizedEof { location, expected } => {
            let end = location.max(part.start);
            (None, span(end, end), expected)
        }
        ParseError::InvalidToken { location } => (None, span(location, location), Vec::new()),
    };
    let expected = Expected(expected.iter().map(|token| token.trim_matches('"')).collect());
    let text = source.slice(at);
    let shown = match found {
        Some(Token::Text(_)) => "a string".into(),
        Some(_) => format!("`{text}`"),
        None if part == source.span() => "the end of the text".into(),
        None => "the end of the block".into(),
    };
    let foreign = foreign::hint(source.slice(span(part.start, at.start)), text);
    Diagnostic::error(at, format!("expected {}, found {shown}", expected.describe()))
        .with_hint(foreign.map_or_else(|| hint(found, text, &expected), String::from))
}

/// The error for `const a, b: Nat = 1`.
pub fn shared_value(second: Name) -> Diagnostic {
    Diagnostic::error(second.span, "a `const` with a value has one name")
        .with_hint(format!("declare `{}` with a `const` of its own", second.text))
}

/// The modality that a mark of the paper, as in `[f]?`, stands for.
pub fn modality(mark: &str, group: Span) -> Result<Modality, Diagnostic> {
    match mark {
        "?" => Ok(Modality::Once),
        "!" => Ok(Modality::Keep),
        "0" => Ok(Modality::Take),
        "n" => Ok(Modality::Fresh),
        _ => Err(Diagnostic::error(group, format!("`{mark}` is not a modality"))
            .with_hint("the marks are `?` (once), `!` (keep), `0` (take) and `n` (fresh)")),
    }
}

/// The tokens that could have come next, as the grammar spells them.
struct Expected<'a>(Vec<&'a str>);

impl Expected<'_> {
    fn has(&self, token: &str) -> bool {
        self.0.contains(&token)
    }

    fn describe(&self) -> String {
        if self.has("string") {
            return "an expression".into();
        }
        if self.has("view") && self.has("yields") {
            return "a column".into();
        }
        if self.has("once") && !self.has("and") {
            return if self.has(".") { "`.` after the pattern" } else { "a pattern" }.into();
        }
        if self.has("nominal") {
            return "a declaration".into();
        }
        // After an operand any operator may follow; what is missing is more often a delimiter.
        let after_operand = self.has("+") || self.has("=>");
        let is_delimiter =
            |token: &str| matches!(token, "." | "," | ")" | "]" | "}" | "then" | "else");
        let tokens = self.0.iter().filter(|token| !after_operand || is_delimiter(token));
        let words: Vec<_> = tokens
            .map(|&token| match token {
                "name" | "number" => format!("a {token}"),
                "entries" => "`{`".into(),
                _ => format!("`{token}`"),
            })
            .collect();
        match words.as_slice() {
            [] => "an operator or the end".into(),
            [only] => only.clone(),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        }
    }
}

fn hint(found: Option<Token>, text: &str, expected: &Expected) -> String {
    let is_keyword =
        !matches!(found, Some(Token::Name(_))) && text.starts_with(char::is_alphabetic);
    let hint = match found {
        Some(Token::From | Token::Choose) if expected.has("string") => {
            "a loop that is an operand needs parentheses; and a keyword cannot be a name"
        }
        Some(Token::Equal) if expected.has("string") => "equality is written with a single `=`",
        Some(Token::Bang) if !expected.has("once") => "negation is `not`, and inequality is `!=`",
        _ if is_keyword && expected.has("string") => {
            return format!("is there a stray `;` or operator before this? `{text}` is a keyword");
        }
        _ if is_keyword && expected.has("name") => {
            return format!("`{text}` is a keyword, so it cannot be a name");
        }
        _ if expected.has("view") && expected.has("yields") => {
            "a column reads `name: Sort`, and a name starts with a letter or `_`"
        }
        Some(Token::Name("fmod" | "mod")) if expected.has("nominal") => {
            "a Maude program runs with `qlang rewrite`"
        }
        _ if expected.has("once") && !expected.has("string") => {
            "a quantifier reads `from [f(x), g(x)] where x > 1 . body`; \
             a group can be marked `once`, `keep`, `take` or `fresh`"
        }
        Some(Token::OpenParen) if expected.0 == ["="] => "a view takes no parameters",
        _ if expected.0 == ["("] => "write `yields(query, fact)`; a keyword cannot be a name",
        Some(Token::Dot) if expected.has("*") && !expected.has("]") => {
            "a decimal has digits on both sides of its point, and nothing ends with a `.`"
        }
        Some(Token::Less | Token::Greater | Token::LessOrEqual | Token::GreaterOrEqual)
            if expected.has("and") =>
        {
            "comparisons do not chain: join them with `and`"
        }
        _ if expected.has("nominal") => {
            "a declaration opens with a keyword such as `fact`, `db`, `query` or `action`, and has \
             no terminator; the parts of a query are joined with `;`"
        }
        _ if expected.has("string") => "an operator or a separator needs something after it",
        _ if expected.has(",") || expected.has(")") || expected.has("}") => {
            "look for a missing comma or an unclosed bracket before this"
        }
        _ if expected.has(".") => "a `.` comes between a `where` or a `let` and its body",
        _ if expected.has("then") || expected.has("else") => "write `if test then this else that`",
        _ if expected.has("*") => "the parts of a query are joined with `;`",
        _ => "declarations read like `fact F(Nat)`, `fun f(Nat): Nat` and `query q = …`",
    };
    hint.into()
}

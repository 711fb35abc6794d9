//! The values of numbers and strings.

use num_bigint::BigInt;
use rewrite_core::Span;

use crate::{Diagnostic, limits};

pub fn number(digits: &str, span: Span) -> Result<BigInt, Diagnostic> {
    if let Ok(small) = digits.parse::<u64>() {
        return Ok(small.into());
    }
    (digits.len() <= limits::DIGITS).then(|| digits.parse().ok()).flatten().ok_or_else(|| {
        Diagnostic::error(span, format!("this number has more than {} digits", limits::DIGITS))
            .with_hint("compute it with a function instead of writing it out")
    })
}

/// Replaces the escapes in what stood between the quotes at `span`.
pub fn string(written: &str, span: Span) -> Result<String, Diagnostic> {
    let mut value = String::with_capacity(written.len());
    let mut rest = written;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let Some((character, after)) = unescape(escape) else {
            let backslash = span.start + written.len() - escape.len();
            let at = crate::source::span(backslash, backslash + 1);
            return Err(Diagnostic::error(at, "unknown escape in a string")
                .with_hint(r#"the escapes are \" \\ \n \r \t \0 and \u{1F600}"#));
        };
        value.push_str(plain);
        value.push(character);
        rest = after;
    }
    value.push_str(rest);
    Ok(value)
}

fn unescape(escape: &str) -> Option<(char, &str)> {
    if let Some(code) = escape.strip_prefix("u{") {
        let (hex, rest) = code.split_once('}')?;
        return Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest));
    }
    let character = match escape.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        quoted @ ('"' | '\'' | '\\') => quoted,
        _ => return None,
    };
    Some((character, &escape[1..]))
}

//! Operations on strings. Positions count characters from 0.

use crate::signature::Builtin;
use crate::store::{Id, Store};
use num_traits::{Signed, ToPrimitive};

const MAX_BYTES: usize = 1 << 28;
const TOO_LONG: &str = "a string is longer than 256 MiB";

pub(super) fn concat(store: &mut Store, a: Id, b: Id) -> Option<Id> {
    let (left, right) = (store.as_str(a)?, store.as_str(b)?);
    if left.len() + right.len() > MAX_BYTES {
        store.overflow(TOO_LONG);
        return Some(a);
    }
    Some(store.string([left, right].concat()))
}

pub(super) fn test(builtin: Builtin, text: &str, part: &str) -> Option<Id> {
    Some(Id::bool(match builtin {
        Builtin::Contains => text.contains(part),
        Builtin::StartsWith => text.starts_with(part),
        Builtin::EndsWith => text.ends_with(part),
        _ => return None,
    }))
}

pub(super) fn unary(store: &mut Store, builtin: Builtin, a: Id) -> Option<Id> {
    if builtin == Builtin::Character {
        let code = u8::try_from(a.as_small()?).ok()?;
        return Some(store.string(char::from(code).to_string()));
    }
    if builtin == Builtin::Digits {
        let digits = store.as_int(a)?.to_string();
        return Some(store.string(digits));
    }
    let text = store.as_str(a)?;
    let result = match builtin {
        Builtin::Length => return Some(Id::count(text.chars().count())),
        Builtin::Code => return text.parse::<char>().ok().map(|only| Id::count(only as usize)),
        Builtin::UpperCase => text.to_ascii_uppercase(),
        Builtin::LowerCase => text.to_ascii_lowercase(),
        Builtin::UnicodeUpperCase => text.chars().flat_map(char::to_uppercase).collect(),
        Builtin::UnicodeLowerCase => text.chars().flat_map(char::to_lowercase).collect(),
        Builtin::Trim => text.trim().to_owned(),
        Builtin::Identifier => identifier(text)?,
        _ => return None,
    };
    Some(store.string(result))
}

pub(super) fn ternary(store: &mut Store, builtin: Builtin, [a, b, c]: [Id; 3]) -> Option<Id> {
    let text = store.as_str(a)?;
    if builtin == Builtin::Substring {
        let rest = &text[offset(text, natural(store, b)?)..];
        let part = rest[..offset(rest, natural(store, c)?)].to_owned();
        return Some(store.string(part));
    }
    let (part, position) = (store.as_str(b)?, natural(store, c)?);
    let found = match builtin {
        Builtin::Find if position <= text.chars().count() => {
            let from = offset(text, position);
            from + text[from..].find(part)?
        }
        Builtin::FindLast => {
            text[..offset(text, position.saturating_add(part.chars().count()))].rfind(part)?
        }
        _ => return None,
    };
    Some(Id::count(text[..found].chars().count()))
}

fn natural(store: &Store, id: Id) -> Option<usize> {
    let number = store.as_int(id).filter(|number| !number.is_negative())?;
    Some(number.to_usize().unwrap_or(usize::MAX))
}

/// The offset in bytes of a position, or of the end if the text is shorter.
fn offset(text: &str, position: usize) -> usize {
    text.char_indices().nth(position).map_or(text.len(), |(offset, _)| offset)
}

/// The text as one token: with a backquote for white space, and before brackets and commas.
fn identifier(text: &str) -> Option<String> {
    if text.matches('"').count() % 2 == 1 {
        return None;
    }
    let stands_alone = |c| "()[]{},".contains(c);
    let (mut token, mut is_apart, mut is_quoted) = (String::new(), false, false);
    for c in text.chars() {
        if !is_quoted && (c <= ' ' || c == '`') {
            is_apart = token.ends_with(|last| !stands_alone(last) && last != '_');
            continue;
        }
        if !is_quoted && (stands_alone(c) || (is_apart && c != '_')) {
            token.push('`');
        }
        token.push(c);
        (is_apart, is_quoted) = (false, is_quoted ^ (c == '"'));
    }
    Some(token)
}

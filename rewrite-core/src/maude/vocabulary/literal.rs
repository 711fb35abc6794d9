//! The numbers, strings and quoted names that a module has.

use super::{Kind, Vocabulary};
use crate::Expr;
use num_bigint::BigInt;

pub(in crate::maude) fn literal(text: &str, vocabulary: &Vocabulary) -> Option<(Expr, Kind)> {
    let literals = vocabulary.literals;
    let expr = match text.as_bytes().first()? {
        b'0'..=b'9' => literals.successor.and_then(|_| natural(text)).map(Expr::int)?,
        b'-' => {
            let magnitude = literals.negate.and_then(|_| natural(&text[1..]))?;
            Expr::int(-Some(magnitude).filter(|magnitude| *magnitude != BigInt::ZERO)?)
        }
        b'"' => Expr::string(&literals.string_length.and_then(|_| unquote(text))?),
        b'\'' => {
            let quoted = vocabulary.operator(literals.quoted?)?;
            let name: String = text[1..].bytes().map(char::from).collect();
            return Some((Expr::app(quoted.op, [Expr::string(&name)]), quoted.result));
        }
        _ => return None,
    };
    let kind = vocabulary.kind(vocabulary.signature.literal_sort(&expr)?);
    Some((expr, kind))
}

pub(in crate::maude) fn natural(digits: &str) -> Option<BigInt> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// Maude's strings are bytes. Each becomes the character of the same number.
fn unquote(literal: &str) -> Option<String> {
    let mut bytes = literal.strip_prefix('"')?.strip_suffix('"')?.bytes().peekable();
    let mut text = String::new();
    while let Some(byte) = bytes.next() {
        text.push(char::from(match byte {
            b'"' => return None,
            b'\\' => match bytes.next()? {
                b'\n' => continue,
                b'a' => 7,
                b'b' => 8,
                b't' => b'\t',
                b'n' => b'\n',
                b'v' => 11,
                b'f' => 12,
                b'r' => b'\r',
                first @ b'0'..=b'7' => {
                    let more = (0..2).map_while(|_| bytes.next_if(|b| (b'0'..=b'7').contains(b)));
                    more.fold(first - b'0', |code, digit| code << 3 | (digit - b'0'))
                }
                other => other,
            },
            other => other,
        }));
    }
    Some(text)
}

//! The engine's functions on strings, as equations for Maude.
//!
//! A string of Maude's is bytes, and the engine counts code points, so these walk through UTF-8.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::term::write_string;
use crate::Builtin;

/// In all the texts below, `&` stands for concatenation, whose symbol depends on the module.
const CHARACTERS: &str = r#"  ops ~first ~rest ~trimEnd ~upper ~lower : String -> String .
  op ~isBlank : String -> Bool .
  eq ~first(A:String) = substr(A:String, 0,
    if ascii(substr(A:String, 0, 1)) < 128 then 1
    else if ascii(substr(A:String, 0, 1)) < 224 then 2
    else if ascii(substr(A:String, 0, 1)) < 240 then 3 else 4 fi fi fi) .
  eq ~rest(A:String) = substr(A:String, length(~first(A:String)), length(A:String)) .
  eq ~trimEnd(A:String) = if A:String == "" then "" else
    ~trimEnd(~first(A:String), ~trimEnd(~rest(A:String))) fi .
  op ~trimEnd : String String -> String .
  eq ~trimEnd(A:String, B:String)
    = if B:String == "" and ~isBlank(A:String) then "" else A:String & B:String fi .
  eq ~upper(A:String) = upperCase(A:String) [owise] .
  eq ~lower(A:String) = lowerCase(A:String) [owise] .
  eq ~isBlank(A:String) = false [owise] .
"#;

/// The equation of a function, with `@` for its name.
pub fn definition(builtin: Builtin) -> Option<&'static str> {
    Some(match builtin {
        Builtin::Length => {
            r#"@(A:String) = if A:String == "" then 0 else s(@(~rest(A:String))) fi"#
        }
        Builtin::Substring => {
            r#"@(A:String, M:Nat, N:Nat) = if A:String == "" or N:Nat == 0 then ""
    else if M:Nat == 0 then ~first(A:String) & @(~rest(A:String), 0, sd(N:Nat, 1))
    else @(~rest(A:String), sd(M:Nat, 1), N:Nat) fi fi"#
        }
        Builtin::Contains => "@(A:String, B:String) = find(A:String, B:String, 0) =/= notFound",
        Builtin::StartsWith => {
            "@(A:String, B:String) = substr(A:String, 0, length(B:String)) == B:String"
        }
        Builtin::EndsWith => {
            "@(A:String, B:String)
    = substr(A:String, sd(length(A:String), length(B:String)), length(A:String)) == B:String"
        }
        Builtin::Trim => {
            r#"@(A:String) = if A:String == "" then ""
    else if ~isBlank(~first(A:String)) then @(~rest(A:String)) else ~trimEnd(A:String) fi fi"#
        }
        Builtin::UnicodeUpperCase => {
            r#"@(A:String)
    = if A:String == "" then "" else ~upper(~first(A:String)) & @(~rest(A:String)) fi"#
        }
        Builtin::UnicodeLowerCase => {
            r#"@(A:String)
    = if A:String == "" then "" else ~lower(~first(A:String)) & @(~rest(A:String)) fi"#
        }
        Builtin::Digits => {
            r#"@(I:Int) = if I:Int < 0 then "-" & @(- I:Int)
    else (if I:Int < 10 then "" else @(I:Int quo 10) fi) & char(48 + (I:Int rem 10)) fi"#
        }
        _ => return None,
    })
}

/// The equations of these functions, each with the name of its operator.
///
/// No function makes a character out of nothing but a digit or a sign. So the tables of cases and
/// of white space need only `characters`, which are those in the module's strings.
pub fn equations(functions: &[(&str, &str)], characters: &BTreeSet<char>, concat: &str) -> String {
    let mut out = CHARACTERS.replace('&', concat);
    for (name, definition) in functions {
        _ = writeln!(out, "  eq {} .", definition.replace('&', concat).replace('@', name));
    }
    let (mut pending, mut known) = (Vec::from_iter(characters.iter().copied()), characters.clone());
    while let Some(character) = pending.pop() {
        let mut entry = |function: &str, value: &str| {
            _ = write!(out, "  eq {function}(");
            write_string(character.encode_utf8(&mut [0; 4]), &mut out);
            _ = writeln!(out, ") = {value} .");
        };
        if character.is_whitespace() {
            entry("~isBlank", "true");
        }
        let (upper, lower) = (character.to_uppercase(), character.to_lowercase());
        for (function, other) in [("~upper", upper.to_string()), ("~lower", lower.to_string())] {
            if !character.is_ascii() && other != character.to_string() {
                pending.extend(other.chars().filter(|&new| known.insert(new)));
                let mut value = String::new();
                write_string(&other, &mut value);
                entry(function, &value);
            }
        }
    }
    out
}

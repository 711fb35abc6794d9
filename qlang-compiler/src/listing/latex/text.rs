//! A user's names and strings, kept from meaning anything to TeX.

use std::fmt::Write;

/// TeX reads a line into a buffer of fixed size.
const LONGEST_LINE: usize = 100;

/// A name, for any text font.
pub fn escaped(name: &str) -> String {
    translate(name, |c| match c {
        '_' => Some(r"\_".into()),
        '\'' => Some("$'$".into()),
        '#' | '$' => Some(format!("\\{c}")),
        '.' | ':' | '?' => Some(c.into()),
        _ => None,
    })
}

/// Any text, for the typewriter font, which has all of ASCII.
pub fn verbatim(text: &str) -> String {
    translate(text, |c| match c {
        ' ' => Some("\\ ".into()),
        _ => c.is_ascii_punctuation().then(|| format!("{{\\char{}}}", u32::from(c))),
    })
}

fn translate(text: &str, special: impl Fn(char) -> Option<String>) -> String {
    let mut out = String::new();
    for (index, c) in text.chars().enumerate() {
        if index % LONGEST_LINE == LONGEST_LINE - 1 {
            out += "%\n";
        }
        // The letters of Latin-1 that LaTeX can make from its standard fonts.
        let is_latin = matches!(c, 'À'..='ÿ') && !"ÐÞðþ×÷".contains(c);
        match special(c) {
            Some(escaped) => out += &escaped,
            None if c.is_ascii_alphanumeric() || is_latin => out.push(c),
            None => _ = write!(out, "\\unicode{{{:04X}}}", u32::from(c)),
        }
    }
    out
}

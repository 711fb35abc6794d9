//! Bytes → text, for models and data alike.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use qlang_compiler::Diagnostic;

use super::Warnings;

pub const LARGEST_FILE: u64 = 1 << 30;

/// Stops at a limit, since a device or a pipe need not end.
pub fn read_all(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other("it is larger than the limit, 1 GiB"));
    }
    Ok(bytes)
}

/// Decodes Unicode in any form. Anything else is in `code_page`, or by default in Windows-1252.
pub fn decode(
    mut bytes: Vec<u8>,
    name: &str,
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<String, Diagnostic> {
    let marked = Encoding::for_bom(&bytes);
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(cannot_read(name, "it is in UTF-32").with_hint("save the file as UTF-8"));
    }
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let marked = marked.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = marked.filter(|&encoding| encoding != UTF_8) {
        return strictly(&bytes, encoding, name);
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if let Some(encoding) = code_page.filter(|_| marked.is_none()) {
        return strictly(bytes, encoding, name);
    }
    let valid = &bytes[..error.utf8_error().valid_up_to()];
    let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
    let cause = format!("line {line} is not UTF-8 text");
    let hint = "save the file as UTF-8, or name its code page, as in `--encoding windows-1250`";
    // A code page hardly ever looks like UTF-8 by chance, so such a file is damaged or mixed.
    let is_partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if marked.is_some() || is_partly_utf8 || bytes.contains(&0) {
        return Err(cannot_read(name, cause).with_hint(hint));
    }
    let message = format!("{name}: {cause}, so the file is read as Windows-1252");
    warnings.add(message, hint);
    strictly(bytes, WINDOWS_1252, name)
}

/// Gives a text whose lines end in a lone carriage return the line ends that messages count.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
}

pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("some encodings are windows-1250, windows-1251, iso-8859-2, shift_jis and gbk")
}

pub fn cannot_read(name: &str, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::without_span(format!("cannot read {name}: {cause}"))
}

/// In UTF-16, the other byte of each ASCII character is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(500);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    let is_common = |side| zeros(side) * 4 > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| is_common(side)).map(|(_, it)| it)
}

fn strictly(bytes: &[u8], encoding: &'static Encoding, name: &str) -> Result<String, Diagnostic> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(String::from).ok_or_else(|| {
        cannot_read(name, format!("it is not valid {} text", encoding.name()))
            .with_hint("save the file as UTF-8")
    })
}

//! Bytes → text, for models and data alike.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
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

/// The text of a file, [decoded](decode), with line feeds.
pub fn read_file(
    path: &Path,
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<String, Diagnostic> {
    let name = path.display().to_string();
    let bytes = File::open(path).and_then(read_all).map_err(|error| cannot_read(&name, error))?;
    decode(bytes, &name, code_page, warnings).map(with_line_feeds)
}

/// Decodes Unicode in any form. Anything else is in `code_page`, or else in the one detected.
pub fn decode(
    bytes: Vec<u8>,
    name: &str,
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<String, Diagnostic> {
    decode_with_guess(bytes, name, code_page, warnings).map(|(text, _)| text)
}

/// As [`decode`], and tells the code page if it had to be guessed.
pub fn decode_with_guess(
    mut bytes: Vec<u8>,
    name: &str,
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<(String, Option<&'static Encoding>), Diagnostic> {
    let marked = Encoding::for_bom(&bytes);
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(cannot_read(name, "it is in UTF-32").with_hint("save the file as UTF-8"));
    }
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let marked = marked.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = marked.filter(|&encoding| encoding != UTF_8) {
        return Ok((strictly(&bytes, encoding, name)?, None));
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    if let Some(encoding) = code_page.filter(|_| marked.is_none()) {
        return Ok((strictly(bytes, encoding, name)?, None));
    }
    let valid = &bytes[..error.utf8_error().valid_up_to()];
    let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
    let cause = format!("line {line} is not UTF-8 text");
    let hint = "save the file as UTF-8, or name its code page, as in `--encoding windows-1250`";
    let guess = guess_code_page(bytes);
    if marked.is_some() || bytes.contains(&0) || is_damaged_utf8(bytes, guess) {
        return Err(cannot_read(name, cause).with_hint(hint));
    }
    let text = strictly(bytes, guess, name).map_err(|error| error.with_hint(hint))?;
    warnings.add(format!("{name}: {cause}, so the file is read as {}", guess.name()), hint);
    Ok((text, Some(guess)))
}

/// What a text would say had its bytes been taken for Windows-1252.
pub fn as_western(text: &str, code_page: &'static Encoding) -> String {
    WINDOWS_1252.decode_without_bom_handling(&code_page.encode(text).0).0.into()
}

/// Turns lone carriage returns into line feeds, if the text has none, so that messages can count
/// its lines.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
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

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 20;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<_> = lines.flatten().copied().take(SAMPLE).collect();
    // The detector would take the `£` of `£20` for a Polish `Ł`. So a file is taken for
    // Windows-1252 if all that it has beyond ASCII is such signs, standing alone.
    let western = WINDOWS_1252.decode_without_bom_handling(&sample).0;
    let is_lone_sign = |word: &str| word.chars().count() == 1 && "£€¥°§\u{a0}".contains(word);
    let words = western.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic());
    if words.filter(|word| !word.is_ascii()).all(is_lone_sign) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}

/// Whether a file that is not valid UTF-8 is UTF-8 with some bad bytes, and not text in the code
/// page `guess`. In Windows-1252, two bytes hardly ever form a UTF-8 character by chance, so one
/// such character is proof. In other code pages a few do, so it takes a majority or a whole line.
fn is_damaged_utf8(bytes: &[u8], guess: &'static Encoding) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    let is_utf8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
    let has_utf8_line = || bytes.split(|&byte| byte == b'\n').any(is_utf8);
    valid >= invalid
        || (valid > 0 && guess == WINDOWS_1252)
        || (guess.is_single_byte() && has_utf8_line())
}

//! The zip archive that a workbook is.

use std::io::{self, Cursor, Read};

use memchr::memmem;
use zip::ZipArchive;

use crate::data::text::LARGEST_FILE;

/// Unpacks everything once, since a small archive can unpack to any size, whatever its directory
/// says. Returns whether it may have merged cells, which take another pass over a sheet to find.
pub fn inspect(bytes: &mut [u8]) -> io::Result<bool> {
    match unpack(bytes) {
        Err(error) if error.kind() != io::ErrorKind::FileTooLarge => {
            reconcile_headers(bytes).ok_or(error)?;
            unpack(bytes)
        }
        result => result,
    }
}

fn unpack(bytes: &[u8]) -> io::Result<bool> {
    const TAG: &[u8] = b"mergeCells";
    let (mut archive, mut room) = (ZipArchive::new(Cursor::new(bytes))?, LARGEST_FILE);
    let (finder, mut buffer, mut has_merges) = (memmem::Finder::new(TAG), vec![0; 1 << 16], false);
    for index in 0..archive.len() {
        let mut file = archive.by_index(index)?;
        // The buffer starts with the end of the last piece, as the tag may lie across two.
        while let size @ 1.. = file.read(&mut buffer[TAG.len()..])? {
            let cause = "it unpacks to more than the limit, 1 GiB";
            let too_large = || io::Error::new(io::ErrorKind::FileTooLarge, cause);
            room = room.checked_sub(size as u64).ok_or_else(too_large)?;
            has_merges = has_merges || finder.find(&buffer[..TAG.len() + size]).is_some();
            buffer.copy_within(size..size + TAG.len(), 0);
        }
    }
    Ok(has_merges)
}

/// An archive describes each file twice: before its data, and in the directory at the end. Some
/// programs let the two differ. Spreadsheets go by the directory, but the `zip` crate refuses such
/// a file, so this copies the directory's fields. The checksum still guards the data.
fn reconcile_headers(bytes: &mut [u8]) -> Option<()> {
    /// The flag that says that the checksum and the sizes follow the data.
    const HAS_DESCRIPTOR: u8 = 1 << 3;
    let archive = ZipArchive::new(Cursor::new(&*bytes)).ok()?;
    let (mut at, files) = (archive.central_directory_start() as usize, archive.len());
    for _ in 0..files {
        let mut entry: [u8; 46] = bytes.get(at..at + 46)?.try_into().ok()?;
        let number = |range: std::ops::Range<usize>| {
            entry[range].iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
        };
        let (local, length) =
            (number(42..46), 46 + number(28..30) + number(30..32) + number(32..34));
        entry[8] &= !HAS_DESCRIPTOR;
        bytes[at + 8] = entry[8];
        let header = bytes.get_mut(local..local + 30).filter(|it| it.starts_with(b"PK\x03\x04"))?;
        // The version that is needed, the flags, the method, the time, the checksum and the sizes.
        header[4..26].copy_from_slice(&entry[6..28]);
        at += length;
    }
    Some(())
}

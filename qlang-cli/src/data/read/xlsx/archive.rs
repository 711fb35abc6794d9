//! The zip archive that a workbook is.

use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};

use encoding_rs::{Encoding, UTF_8};
use memchr::memmem;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::data::text::LARGEST_FILE;

/// The file that lists the sheets.
const CONTENTS: &str = "xl/workbook.xml";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Names of files, each with a new text.
type Mended = HashMap<String, String>;

pub struct Workbook {
    pub bytes: Vec<u8>,
    /// Whether it may have merged cells, which take another pass over a sheet to find.
    pub has_merges: bool,
}

/// Checks the size, and mends what spreadsheet programs accept but calamine does not.
pub fn prepare(bytes: Vec<u8>) -> io::Result<Workbook> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(io::Error::other("it has a password, or is in the old .xls form"));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes.as_slice()))?;
    let has_merges = unpack(&mut archive, LARGEST_FILE)?;
    let mut mended = utf16_files(&mut archive)?;
    let has_merges = has_merges || !mended.is_empty();
    mended.extend(contents_without_modules(&mut archive).map(|text| (CONTENTS.into(), text)));
    // A zip archive has each file's header twice, before its data and in the directory at the end.
    // If the two differ calamine refuses it, and repacking makes them agree.
    if !mended.is_empty() || archive.validate_header_consistency().is_err() {
        return Ok(Workbook { bytes: repack(archive, &mended)?, has_merges });
    }
    Ok(Workbook { bytes, has_merges })
}

/// Unpacks everything once, since a small archive can unpack to any size, whatever its directory
/// says. Returns whether the tag of merged cells occurs.
fn unpack(archive: &mut Archive, mut room: u64) -> io::Result<bool> {
    const TAG: &[u8] = b"mergeCells";
    let too_large = || io::Error::other("it unpacks to more than the limit, 1 GiB");
    let (finder, mut buffer, mut has_merges) = (memmem::Finder::new(TAG), vec![0; 1 << 16], false);
    for index in 0..archive.len() {
        let mut file = archive.by_index(index)?;
        let mut unpacked = 0;
        // The buffer starts with the end of the last piece, as the tag may lie across two.
        while let size @ 1.. = file.read(&mut buffer[TAG.len()..])? {
            unpacked += size as u64;
            if unpacked > room {
                return Err(too_large());
            }
            has_merges = has_merges || finder.find(&buffer[..TAG.len() + size]).is_some();
            buffer.copy_within(size..size + TAG.len(), 0);
        }
        // In a crafted archive, many files can point at the same packed bytes. `repack` would copy
        // those for each, so they count too.
        room = room.checked_sub(unpacked.max(file.compressed_size())).ok_or_else(too_large)?;
    }
    Ok(has_merges)
}

/// The XML files that are in UTF-16, which calamine cannot read. Each is decoded, and loses the
/// `<?xml … ?>` that names its encoding.
fn utf16_files(archive: &mut Archive) -> io::Result<Mended> {
    let mut mended = Mended::new();
    for index in 0..archive.len() {
        let (mut file, mut bytes) = (archive.by_index(index)?, Vec::new());
        file.by_ref().take(2).read_to_end(&mut bytes)?;
        let name = file.name()?.into_owned();
        if Encoding::for_bom(&bytes).is_some()
            && [".xml", ".rels"].iter().any(|it| name.ends_with(it))
        {
            file.read_to_end(&mut bytes)?;
            // The byte-order mark overrides the encoding that is named here.
            let text = UTF_8.decode(&bytes).0;
            let body = text.strip_prefix("<?xml").and_then(|rest| Some(rest.split_once("?>")?.1));
            mended.insert(name, body.unwrap_or(&text).into());
        }
    }
    Ok(mended)
}

/// A workbook that was once an .xls file can list its modules of macros as sheets that lead
/// nowhere. If this one does, returns the list without them.
fn contents_without_modules(archive: &mut Archive) -> Option<String> {
    let contents = io::read_to_string(archive.by_name(CONTENTS).ok()?).ok()?;
    let is_module =
        |tag: &&str| tag.starts_with("<sheet ") && tag.contains(r#":id="""#) && tag.ends_with("/>");
    let kept: String =
        contents.split_inclusive('>').filter(|tag| !is_module(&tag.trim())).collect();
    (kept.len() < contents.len()).then_some(kept)
}

fn repack(mut archive: Archive, mended: &Mended) -> io::Result<Vec<u8>> {
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index)?;
        let found = mended.get_key_value(&*file.name()?);
        match found {
            Some((name, contents)) => {
                copy.start_file(name, SimpleFileOptions::default())?;
                copy.write_all(contents.as_bytes())?;
            }
            None => copy.raw_copy_file(file)?,
        }
    }
    Ok(copy.finish()?.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unpacking a whole GiB would take the test too long.
    #[test]
    fn the_unpacked_sizes_of_all_files_count_towards_the_limit() {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        for name in ["a", "b"] {
            writer.start_file(name, SimpleFileOptions::default()).unwrap();
            writer.write_all(&[0; 100_000]).unwrap();
        }
        let bytes = writer.finish().unwrap().into_inner();
        let mut archive = ZipArchive::new(Cursor::new(bytes.as_slice())).unwrap();
        assert!(bytes.len() < 10_000 && unpack(&mut archive, 200_000).is_ok());
        let error = unpack(&mut archive, 199_999).unwrap_err();
        assert!(error.to_string().contains("unpacks to more than the limit"));
    }
}

//! Telling a `.facts` file that an export may replace from a database that it must not.
//!
//! An export ends in a comment, its *seal*, with a checksum of all that comes before and of the
//! export's *origin*. Storing an action drops the seal, and any other edit breaks it. So a file with
//! the right seal holds nothing but an earlier result of the same export.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// The last line of an exported file, up to the checksum.
pub const SEAL: &str = "// qlang export ";

/// The length of that line, with sixteen digits and its end.
const LENGTH: usize = SEAL.len() + 17;

/// Passes bytes on, and keeps their checksum: FNV-1a, which stays the same in every version.
pub struct Sealer<W> {
    out: W,
    checksum: u64,
}

impl<W: Write> Sealer<W> {
    pub fn new(out: W) -> Self {
        Self { out, checksum: 0xcbf2_9ce4_8422_2325 }
    }

    pub fn finish(mut self, origin: &str) -> io::Result<()> {
        let line = self.line(origin);
        self.out.write_all(line.as_bytes())
    }

    fn line(&self, origin: &str) -> String {
        format!("{SEAL}{:016x}\n", extend(self.checksum, origin.as_bytes()))
    }
}

impl<W: Write> Write for Sealer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.checksum = extend(self.checksum, &bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Whether a file ends in a seal, right or not.
pub fn is_present(path: &Path) -> bool {
    open(path).is_ok_and(|(_, last)| last.starts_with(SEAL))
}

/// Whether a file is just as an export from one of these origins left it.
pub fn is_intact(path: &Path, origins: &[&str]) -> bool {
    let Ok((mut content, last)) = open(path) else { return false };
    let mut sealer = Sealer::new(io::sink());
    last.starts_with(SEAL)
        && io::copy(&mut content, &mut sealer).is_ok()
        && origins.iter().any(|origin| sealer.line(origin) == last)
}

/// What comes before the place of the seal, and what is in that place.
fn open(path: &Path) -> io::Result<(impl Read, String)> {
    // Opening a pipe could block.
    if !path.is_file() {
        return Err(io::ErrorKind::NotFound.into());
    }
    let (mut file, mut last) = (File::open(path)?, String::new());
    let length = file.seek(SeekFrom::End(-(LENGTH as i64)))?;
    file.read_to_string(&mut last)?;
    file.rewind()?;
    Ok((file.take(length), last))
}

fn extend(checksum: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(checksum, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

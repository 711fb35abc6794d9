//! Which files may be replaced, and which file a name stands for.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::refusal::{cannot_write, unchanged};
use crate::problem::Problem;

/// What a new file holds, which decides what it may replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    /// The next version of the `.facts` database that it replaces, whose owner it must keep.
    Update,
    /// Facts in place of an earlier export of them, in a `.facts` file.
    RepeatedExport,
    Other,
}

/// Where the bytes go in the end.
pub enum Destination {
    /// A file that is replaced or made. Links to it stay links.
    File(PathBuf),
    /// A device, a pipe or an open file of this process, which can only be written through.
    Stream,
}

/// Refuses a file that cannot or must not be written. Saving does so too, but only after the work.
pub fn check(path: &Path, holds: Holds) -> Result<(), Problem> {
    Destination::of(path, holds).map(drop)
}

impl Destination {
    pub fn of(path: &Path, holds: Holds) -> Result<Self, Problem> {
        let refuse = |cause| Err(cannot_write(path, cause, "choose another name"));
        let failed = |error| unchanged(path, error);
        if path.is_dir() {
            return refuse("it is a folder");
        }
        if let Some(what) = database_at(path, holds).map_err(failed)? {
            return Err(cannot_write(path, what, "name a new file, or remove this one first"));
        }
        match resolve(path) {
            Ok(Some(file)) if is_journal(&file) => refuse("it is part of an SQLite database"),
            // Renaming a draft would replace even a read-only file, so test that this one may be
            // written.
            Ok(Some(file)) if file.is_file() => {
                File::options().write(true).open(&file).map(|_| Self::File(file)).map_err(failed)
            }
            Ok(Some(file)) if !file.exists() => Ok(Self::File(file)),
            Ok(_) => Ok(Self::Stream),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                refuse("its folder does not exist")
            }
            Err(error) => Err(failed(error)),
        }
    }
}

/// Why the file at `path` must not be replaced, if it is a database or a workbook. Its first bytes
/// tell, whatever its name.
fn database_at(path: &Path, holds: Holds) -> io::Result<Option<&'static str>> {
    let start = start(path)?;
    let has_facts_name = |path: &Path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("facts"))
    };
    let is_facts = start.starts_with(b"// qlang facts")
        || (!start.is_empty() && (has_facts_name(path) || has_facts_name(&path.canonicalize()?)));
    Ok(if start.starts_with(SQLITE) {
        Some("it is an SQLite database, and may hold other tables")
    } else if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0") {
        Some("it is a workbook or an archive")
    } else {
        (is_facts && holds == Holds::Other).then_some("it is a database of facts")
    })
}

const SQLITE: &[u8] = b"SQLite format 3\0";

/// SQLite keeps committed changes and its locks in files beside the database.
fn is_journal(file: &Path) -> bool {
    let Some((database, ending)) = file.to_str().and_then(|name| name.rsplit_once('-')) else {
        return false;
    };
    ["wal", "shm", "journal"].contains(&ending)
        && start(Path::new(database)).is_ok_and(|start| start.starts_with(SQLITE))
}

/// The first bytes of an ordinary file. Reading anything else could block, or take its data.
fn start(path: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?.take(SQLITE.len() as u64).read_to_end(&mut start)?;
    }
    Ok(start)
}

/// Follows links to a file that need not exist yet. None for a name such as `/dev/stdout`, which
/// stands for an open file and not for a place in a folder.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::ErrorKind::NotFound.into());
        };
        let folder = folder.canonicalize()?;
        if !folder.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::NotFound.into());
        }
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match path.read_link() {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

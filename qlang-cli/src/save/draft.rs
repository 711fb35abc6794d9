//! A file that is filled under a hidden name, and takes its real one once it is on the disk.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::destination::{Destination, Holds};
use super::refusal::{cannot_write, unchanged};
use crate::problem::Problem;

/// The drafts of this process that are neither published nor dropped.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Dropping it leaves the old file as it was.
pub struct Draft {
    /// As the user wrote it.
    path: PathBuf,
    holds: Holds,
    out: BufWriter<File>,
    hidden: TempPath,
    _listed: Listed,
}

/// An entry in [`UNFINISHED`].
struct Listed(PathBuf);

impl Draft {
    pub fn new(path: &Path, holds: Holds) -> Result<Self, Problem> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".qlang-");
        let made = match Destination::of(path, holds)? {
            Destination::Stream => builder.tempfile(),
            Destination::File(file) => {
                // A draft is private at first. One that replaces a file gets that file's
                // permissions when it is published; a new one needs the usual permissions now.
                #[cfg(unix)]
                if !file.exists() {
                    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
                }
                builder.tempfile_in(folder(&file))
            }
        };
        // The error's own text has the hidden name, which would only confuse.
        let cause = |error: io::Error| format!("no draft can be made of it: {}", error.kind());
        let (file, hidden) = made.map_err(|error| unchanged(path, cause(error)))?.into_parts();
        let (out, listed) = (BufWriter::with_capacity(1 << 16, file), Listed::new(&hidden));
        Ok(Self { path: path.into(), holds, out, hidden, _listed: listed })
    }

    /// The path of the draft, for SQLite, which opens files itself.
    #[cfg(feature = "sqlite")]
    pub fn hidden_path(&self) -> &Path {
        &self.hidden
    }

    pub fn failed(&self, cause: impl std::fmt::Display) -> Problem {
        unchanged(&self.path, cause)
    }

    pub fn publish(mut self) -> Result<(), Problem> {
        let failed = |error| unchanged(&self.path, error);
        self.out.flush().map_err(failed)?;
        // A database may have appeared there since the draft was begun.
        let Destination::File(file) = Destination::of(&self.path, self.holds)? else {
            let hint = "it may have got a part of the file";
            return copy(&self.hidden, &self.path).map_err(|e| cannot_write(&self.path, e, hint));
        };
        let draft = self.out.get_ref();
        if let Ok(old) = file.metadata() {
            if inherit_owner(draft, &old).is_err() && self.holds == Holds::Update {
                let cause = "you cannot give a new file its owner and group";
                let hint = "let its owner make the change, or share an SQLite store instead";
                return Err(cannot_write(&self.path, cause, hint));
            }
            inherit_attributes(draft, &file);
            draft.set_permissions(old.permissions()).map_err(failed)?;
        }
        draft.sync_all().map_err(failed)?;
        self.hidden.persist(&file).map_err(|refusal| failed(refusal.error))?;
        // Not every system can sync a folder, and the file is whole either way.
        _ = File::open(folder(&file)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Removes the hidden drafts of all files that are being saved. Call it before ending the process
/// without running destructors, as from a signal handler.
pub fn discard_drafts() {
    if let Ok(drafts) = UNFINISHED.try_lock() {
        drafts.iter().for_each(|draft| _ = std::fs::remove_file(draft));
    }
}

impl Listed {
    fn new(draft: &Path) -> Self {
        unfinished().push(draft.into());
        Self(draft.into())
    }
}

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().retain(|draft| *draft != self.0);
    }
}

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Appends the draft to a stream. That may be standard output sent to a file, which already has the
/// printed result.
fn copy(draft: &Path, stream: &Path) -> io::Result<()> {
    io::copy(&mut File::open(draft)?, &mut File::options().append(true).open(stream)?).map(drop)
}

/// Only root may give a file away, but anyone may give it to a group of their own.
#[cfg(unix)]
fn inherit_owner(draft: &File, old: &std::fs::Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let new = draft.metadata()?;
    let group = if new.gid() == old.gid() { Ok(()) } else { fchown(draft, None, Some(old.gid())) };
    let owner = if new.uid() == old.uid() { Ok(()) } else { fchown(draft, Some(old.uid()), None) };
    group.and(owner)
}

/// Extended attributes hold access control lists. Some of them are the system's alone to set.
#[cfg(unix)]
fn inherit_attributes(draft: &File, old: &Path) {
    use xattr::FileExt;
    // The folder may have given the draft an access control list that the old file did not have.
    _ = draft.remove_xattr("system.posix_acl_access");
    for name in xattr::list(old).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get(old, &name) {
            _ = draft.set_xattr(&name, &value);
        }
    }
}

#[cfg(not(unix))]
fn inherit_owner(_: &File, _: &std::fs::Metadata) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn inherit_attributes(_: &File, _: &Path) {}

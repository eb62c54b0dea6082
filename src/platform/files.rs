//! Files: what a path names, and opening, writing and removing them. Symbolic links are followed.

use atomic_write_file::AtomicWriteFile;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use std::fs::OpenOptions;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// What a path names.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File,
    Folder,
    /// A pipe, a socket or a device. Opening or reading one may wait, and it may not give the same bytes twice.
    Special,
}

/// What the path names, or `None` if there is nothing there or it may not be looked at.
pub fn kind(path: &Path) -> Option<Kind> {
    let found = path.metadata().ok()?;
    Some(if found.is_file() {
        Kind::File
    } else if found.is_dir() {
        Kind::Folder
    } else {
        Kind::Special
    })
}

pub fn exists(path: &Path) -> bool {
    kind(path).is_some()
}

/// Whether the path names an ordinary file, and not a folder, a pipe or a device.
pub fn is_file(path: &Path) -> bool {
    kind(path) == Some(Kind::File)
}

/// Whether the file is marked as a program that somebody may run.
pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.mode() & 0o111 != 0)
}

/// When the file was last changed, or `None` if there is no such file.
pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

/// The absolute path with no links in it, or `None` if there is no such file.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

/// A path by which two names of one file compare equal. A file that does not exist keeps the name it was given.
pub fn canonical_or_given(path: &Path) -> PathBuf {
    canonical(path).unwrap_or_else(|| path.to_owned())
}

/// Creates a file with these contents, or overwrites it.
pub fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    std::fs::write(path, contents)
}

/// Creates or replaces a file with what `fill` writes. The old file stays until all of the new one is on the disk.
pub fn replace_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // If the path is a link, it is the file behind it that must be replaced.
    let mut file = AtomicWriteFile::open(canonical_or_given(path))?;
    fill(&mut file)?;
    file.commit()
}

pub fn remove(path: &Path) -> io::Result<()> {
    std::fs::remove_file(path)
}

/// What a file is opened for. All but `Read` create it if it does not exist.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    /// Writing, after emptying it.
    Write,
    /// Writing at its end.
    Append,
    /// Writing over what it holds, from its start.
    Update,
}

/// An open file, pipe or device. It has no buffer.
pub struct File(std::fs::File);

impl File {
    /// Opens a file. For a named pipe, this waits until the other end is opened too.
    pub fn open(path: &Path, access: Access) -> io::Result<File> {
        let mut options = OpenOptions::new();
        if access == Access::Read {
            options.read(true);
        } else {
            options.create(true).write(true).append(access == Access::Append).truncate(access == Access::Write);
        }
        options.open(path).map(File)
    }

    /// Its size in bytes, or zero if that cannot be found out.
    pub fn length(&self) -> u64 {
        self.0.metadata().map_or(0, |found| found.len())
    }

    /// Waits at most `timeout` for input or for the end of it, and says whether a read would now return at once.
    pub fn wait_for_input(&self, timeout: Duration) -> bool {
        let timeout = PollTimeout::try_from(timeout).unwrap_or(PollTimeout::MAX);
        matches!(poll(&mut [PollFd::new(self.0.as_fd(), PollFlags::POLLIN)], timeout), Ok(1..))
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Seek for File {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

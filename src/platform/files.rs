//! Files: what a path names, and opening, writing and removing them. Symbolic links are followed.

use atomic_write_file::AtomicWriteFile;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::unistd::{AccessFlags, access};
use std::fs::{FileTimes, OpenOptions, Permissions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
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

pub fn rename(old: &Path, new: &Path) -> io::Result<()> {
    std::fs::rename(old, new)
}

/// The size in bytes.
pub fn size(path: &Path) -> io::Result<u64> {
    Ok(path.metadata()?.len())
}

/// Whether both paths name one file that exists.
pub fn are_same(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|own| identity(other) == Some(own))
}

#[derive(Clone, Copy)]
pub enum Right {
    Read,
    Write,
    Execute,
}

/// Whether the file exists, and this process has the right to it.
pub fn allows(path: &Path, right: Right) -> bool {
    let flags = match right {
        Right::Read => AccessFlags::R_OK,
        Right::Write => AccessFlags::W_OK,
        Right::Execute => AccessFlags::X_OK,
    };
    access(path, flags).is_ok()
}

/// Who may do what with the file, as the bits that `chmod` takes.
pub fn permissions(path: &Path) -> io::Result<u32> {
    Ok(path.metadata()?.mode() & 0o7777)
}

pub fn set_permissions(path: &Path, bits: u32) -> io::Result<()> {
    std::fs::set_permissions(path, Permissions::from_mode(bits))
}

/// When the file was last read, when it was written, and when anything about it was changed, in seconds since 1970.
pub fn times(path: &Path) -> io::Result<[f64; 3]> {
    let file = path.metadata()?;
    let times =
        [(file.atime(), file.atime_nsec()), (file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec())];
    Ok(times.map(|(seconds, nanoseconds)| seconds as f64 + nanoseconds as f64 / 1e9))
}

/// Sets the first two of its [`times`].
pub fn set_times(path: &Path, read: f64, written: f64) -> io::Result<()> {
    let time = |seconds: f64| {
        let since = Duration::try_from_secs_f64(seconds).ok();
        since.and_then(|since| SystemTime::UNIX_EPOCH.checked_add(since)).ok_or(io::ErrorKind::InvalidInput)
    };
    // Opening a pipe would wait for its other end.
    if kind(path) == Some(Kind::Special) {
        return Err(io::ErrorKind::Unsupported.into());
    }
    std::fs::File::open(path)?.set_times(FileTimes::new().set_accessed(time(read)?).set_modified(time(written)?))
}

/// Gives a file a second name.
pub fn link(old: &Path, new: &Path, is_symbolic: bool) -> io::Result<()> {
    if is_symbolic { std::os::unix::fs::symlink(old, new) } else { std::fs::hard_link(old, new) }
}

/// What a symbolic link holds, or `None` if the path names no such link.
pub fn link_text(path: &Path) -> Option<PathBuf> {
    path.read_link().ok()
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

    /// One end of a pipe to another process.
    pub(super) fn of_pipe(pipe: impl Into<OwnedFd>) -> File {
        File(pipe.into().into())
    }

    /// The number by which the system knows it.
    pub fn number(&self) -> usize {
        self.0.as_raw_fd() as usize
    }

    /// Cuts it off after this many bytes.
    pub fn set_length(&self, length: u64) -> io::Result<()> {
        self.0.set_len(length)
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

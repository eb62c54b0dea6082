//! Folders: making, listing and removing them, the working one, and those that hold each user's own files.

use std::io;
use std::path::{Path, PathBuf};

/// The folder for settings that the user writes, such as `~/.config`.
pub fn settings() -> Option<PathBuf> {
    dirs::config_dir()
}

/// The folder for what programs remember from one run to the next, such as `~/.local/state`.
pub fn state() -> Option<PathBuf> {
    dirs::state_dir().or_else(dirs::data_local_dir)
}

/// Makes a folder, and any that are missing above it.
pub fn create(folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)
}

/// Makes a folder that does not exist, in one that does.
pub fn create_one(folder: &Path) -> io::Result<()> {
    std::fs::create_dir(folder)
}

pub fn remove_empty(folder: &Path) -> io::Result<()> {
    std::fs::remove_dir(folder)
}

/// The names of all that a folder holds, in order.
pub fn entries(folder: &Path) -> io::Result<Vec<String>> {
    let names = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

/// The folder from which relative paths start.
pub fn working() -> io::Result<PathBuf> {
    std::env::current_dir()
}

/// Changes the working folder of the whole process.
pub fn work_in(folder: &Path) -> io::Result<()> {
    std::env::set_current_dir(folder)
}

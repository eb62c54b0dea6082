//! The folders in which the system keeps each user's own files.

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
pub fn create(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)
}

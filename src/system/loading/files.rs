//! The table of the Prolog files that have been loaded.
//!
//! Each clause and each predicate notes the number of the file that it came from, so that loading the file again can
//! replace it. Files are numbered from one. Zero stands for no file, as for a clause that was asserted.

use crate::term::Sym;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The file number of what was typed at the prompt. This "file" is only ever added to, and never loaded again.
pub const TYPED: u32 = u32::MAX;
/// The file number of the predicates that call the functions which a Rust program has registered.
pub const HOSTED: u32 = u32::MAX - 1;

pub struct LoadedFile {
    pub canonical: PathBuf,
    /// The path as it was found, which is what messages show.
    pub name: String,
    /// Its time of change when it was read. `None` if it came from a saved state.
    pub modified: Option<SystemTime>,
    /// False once it has been forgotten. It stays in the table, so that the numbers of the others do not change.
    pub is_loaded: bool,
    /// The module that it declares.
    pub module: Option<Sym>,
    /// The module that it was last loaded into.
    pub host_module: Sym,
}

#[derive(Default)]
pub struct FileTable(Vec<LoadedFile>);

impl FileTable {
    /// Returns the new file's number.
    pub fn add(&mut self, file: LoadedFile) -> u32 {
        self.0.push(file);
        self.0.len() as u32
    }

    /// `None` for zero, [`TYPED`] and [`HOSTED`], which are not in the table.
    pub fn get(&self, number: u32) -> Option<&LoadedFile> {
        self.0.get((number as usize).checked_sub(1)?)
    }

    pub fn get_mut(&mut self, number: u32) -> Option<&mut LoadedFile> {
        self.0.get_mut((number as usize).checked_sub(1)?)
    }

    /// All the files in the order of their numbers, also those that have been forgotten.
    pub fn iter(&self) -> impl Iterator<Item = &LoadedFile> {
        self.0.iter()
    }

    pub fn number_of(&self, canonical: &Path) -> Option<u32> {
        self.iter().position(|file| file.canonical == canonical).map(|position| position as u32 + 1)
    }

    /// Marks a file as forgotten, and returns its number. `None` if it is not loaded.
    pub fn mark_forgotten(&mut self, canonical: &Path) -> Option<u32> {
        let position = self.iter().position(|file| file.canonical == canonical && file.is_loaded)?;
        self.0[position].is_loaded = false;
        Some(position as u32 + 1)
    }
}

//! Indexes the Prolog library, so that bbl can find one predicate's clauses without reading any others.
//!
//! Each `.pl` file is cut into sentences by bbl's own tokeniser (`tokens`). The first tokens of a sentence say which
//! predicate it is about (`shapes`), and the comments between sentences hold the documentation (`comments`). A file
//! thus becomes a `Module` (`module`), and all the modules become sorted tables of offsets into one text (`tables`).
//! `src/` includes those tables.
//!
//! Nothing here parses a clause's body. A unit test of the library compiles every clause.

mod comments;
mod module;
mod shapes;
mod tables;
mod tokens;

use module::Module;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
pub use tables::Index;

/// The folder of the modules that `use_module(library(Name))` does not know.
const SYSTEM_FOLDER: &str = "system";

/// Something wrong in a file.
struct Mistake {
    offset: usize,
    message: String,
}

impl Mistake {
    fn at<T>(offset: usize, message: impl Into<String>) -> Result<T, Mistake> {
        Err(Mistake { offset, message: message.into() })
    }
}

/// The index of all the files in and below a folder, or the first mistake in them with its place.
pub fn index(folder: &Path) -> Result<Index, String> {
    let mut files = Vec::new();
    find_files(folder, &mut files).map_err(|error| format!("{}: {error}", folder.display()))?;
    files.sort();
    let modules = files.iter().map(|file| read_module(folder, file)).collect::<Result<Vec<_>, _>>()?;
    check_rivals(&files, &modules)?;
    Ok(tables::write(modules))
}

fn find_files(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        // Editors keep their lock files under hidden names.
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if path.is_dir() {
            find_files(&path, files)?;
        } else if !is_hidden && path.extension().is_some_and(|extension| extension == "pl") {
            files.push(path);
        }
    }
    Ok(())
}

fn read_module(folder: &Path, file: &Path) -> Result<Module, String> {
    let text = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let path = file.strip_prefix(folder).unwrap_or(file).with_extension("");
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    let library = (parts[0] != SYSTEM_FOLDER).then(|| parts.join("/"));
    Module::read(&parts[parts.len() - 1], library, &text).map_err(|Mistake { offset, message }| {
        format!("{}:{}: {message}", file.display(), 1 + text[..offset].matches('\n').count())
    })
}

/// An export that programs see without importing it must have one owner. So must each module name.
fn check_rivals(files: &[PathBuf], modules: &[Module]) -> Result<(), String> {
    let mut owners = BTreeMap::new();
    for (file, module) in files.iter().zip(modules) {
        let exports = module.predicates.iter().filter(|(_, predicate)| predicate.is_exported && !module.needs_import());
        let claims = exports.map(|(indicator, _)| format!("export `{indicator}`"));
        for claim in claims.chain([format!("declare the module `{}`", module.name)]) {
            if let Some(rival) = owners.insert(claim.clone(), file) {
                return Err(format!("{} and {} both {claim}", rival.display(), file.display()));
            }
        }
    }
    Ok(())
}

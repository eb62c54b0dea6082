//! Finding the shared libraries whose C functions a program calls.

use super::files;
use std::path::Path;

/// The name by which to load a library that a source file asks for. That is its full path if it lies beside the
/// source file. Otherwise it is the name as given, which the system looks for in its usual folders.
pub fn library_beside(source: &str, library: &str) -> String {
    match files::canonical(&Path::new(source).with_file_name(library)) {
        Some(path) if files::is_file(&path) => path.to_string_lossy().into_owned(),
        _ => library.to_owned(),
    }
}

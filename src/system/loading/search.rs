//! Finding the file that a name stands for, when its folder or its extension has been left out.

use crate::platform::files::{self, Kind};
use std::path::{Path, PathBuf};

/// The extensions of Prolog files, in the order in which they are tried.
pub const EXTENSIONS: [&str; 5] = ["pl", "pro", "prolog", "opal", "plt"];

/// Ignores case, since programs from DOS have names in capitals.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The path with each of the extensions added, in small letters and then in capitals.
pub fn with_extensions(path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let small = extensions.iter().map(|extension| path.with_added_extension(extension));
    let capital = extensions.iter().map(|extension| path.with_added_extension(extension.to_uppercase()));
    small.chain(capital).collect()
}

/// Looks for a source file in `folder`, if there is one, and then in the working directory.
///
/// A name that has an extension is first tried as it is, in both places. Then each place in turn is tried with every
/// known extension added, and with none.
pub fn find_source(name: &Path, folder: Option<&Path>) -> Option<PathBuf> {
    let mut places = Vec::from_iter(folder.map(|folder| folder.join(name)));
    places.push(name.to_owned());
    let mut candidates = if name.extension().is_some() { places.clone() } else { Vec::new() };
    let extensions = [&EXTENSIONS[..], &["bbl"]].concat();
    for place in places {
        candidates.extend(with_extensions(&place, &extensions));
        candidates.push(place);
    }
    candidates.into_iter().find(|path| files::kind(path).is_some_and(|kind| kind != Kind::Folder))
}

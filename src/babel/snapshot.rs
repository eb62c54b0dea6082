//! A Babel program as its source text, for a saved state.

use super::check::has_error;
use super::loader::{LIBRARIES, Origin, Unit};
use super::{Babel, parse};
use crate::diagnostic::{Diagnostic, Source};
use crate::platform::files;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

/// The names of its fields, and of the types inside it, are part of the format of saved states.
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    files: Vec<File>,
    /// What was loaded by name, in order.
    loaded: Vec<Link>,
    typed: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct File {
    name: String,
    path: String,
    text: String,
    imports: Vec<Link>,
}

impl File {
    /// A state may be restored in another folder, where the name that the file was loaded by means nothing.
    fn name_from_here(&self) -> &str {
        let is_same = files::canonical(Path::new(&self.name)).is_some_and(|found| found == Path::new(&self.path));
        if is_same { &self.name } else { &self.path }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Link {
    /// A position among the files.
    File(usize),
    Library(String),
}

impl Babel {
    pub fn snapshot(&self) -> Snapshot {
        let own: Vec<_> = self.units.iter().filter(|unit| !unit.origin.is_library()).collect();
        let link = |origin: &Origin| match origin {
            Origin::Library(position) => Some(Link::Library(LIBRARIES[*position].0.to_owned())),
            Origin::File { .. } => own.iter().position(|unit| unit.origin == *origin).map(Link::File),
        };
        let file = |unit: &&Unit| {
            let Origin::File { canonical, .. } = &unit.origin else { return None };
            let (Source { name, text, .. }, imports) = (&*unit.source, unit.imports.iter().filter_map(link).collect());
            Some(File {
                name: name.clone(),
                path: canonical.to_string_lossy().into_owned(),
                text: text.clone(),
                imports,
            })
        };
        let (files, loaded) = (own.iter().filter_map(file).collect(), self.roots.iter().filter_map(link).collect());
        Snapshot { files, loaded, typed: super::inspect::texts(self.typed.items.iter()) }
    }

    /// Loads a snapshot into an empty program. It reads no file, and runs no query. `None` if the snapshot is
    /// faulty.
    pub fn restore(&mut self, snapshot: &Snapshot, messages: &mut Vec<Diagnostic>) -> Option<()> {
        let of_file =
            |file: &File| Origin::File { path: file.name_from_here().into(), canonical: file.path.clone().into() };
        let origin = |link: &Link| match link {
            Link::File(position) => snapshot.files.get(*position).map(of_file),
            Link::Library(name) => LIBRARIES.iter().position(|library| library.0 == name).map(Origin::Library),
        };
        for file in &snapshot.files {
            let source = Arc::new(Source::new(file.name_from_here(), &file.text));
            let (items, imports) = (
                parse::items(&source, self.symbols(), messages),
                file.imports.iter().map(origin).collect::<Option<_>>()?,
            );
            self.units.push(Unit { origin: of_file(file), source, items, imports, definitions: Arc::default() });
        }
        let roots = snapshot.loaded.iter().map(origin).collect::<Option<_>>().filter(|_| !has_error(messages))?;
        self.rebuild(roots, &[], messages)?;
        self.define(Source::typed(snapshot.typed.join("\n")), messages).then_some(())
    }
}

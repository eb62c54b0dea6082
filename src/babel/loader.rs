//! Reading files and their imports into a new list of units. Imports are loaded first, depth first.

use super::check::{self, Query, Setting, has_error};
use super::scope::Definitions;
use super::syntax::{Item, ItemKind};
use super::{Babel, parse};
use crate::diagnostic::{Diagnostic, Source, did_you_mean, nearest};
use crate::ir::deep;
use crate::platform::files;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The name and the text of each library. Each comes after those that it imports.
pub const LIBRARIES: [(&str, &str); 4] = [
    ("maps", include_str!("../../stdlib/maps.bbl")),
    ("maths", include_str!("../../stdlib/maths.bbl")),
    ("sets", include_str!("../../stdlib/sets.bbl")),
    ("strings", include_str!("../../stdlib/strings.bbl")),
];

/// The library that has a function of this name.
pub fn library_with(name: &str) -> Option<&'static str> {
    let defines =
        |text: &str| text.lines().any(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with(' ')));
    LIBRARIES.into_iter().find(|library| defines(library.1)).map(|library| library.0)
}

#[derive(Clone)]
pub enum Origin {
    /// A position in `LIBRARIES`.
    Library(usize),
    File {
        path: PathBuf,
        canonical: PathBuf,
    },
}

impl PartialEq for Origin {
    fn eq(&self, other: &Origin) -> bool {
        match (self, other) {
            (Origin::Library(ours), Origin::Library(theirs)) => ours == theirs,
            (Origin::File { canonical: ours, .. }, Origin::File { canonical: theirs, .. }) => ours == theirs,
            _ => false,
        }
    }
}

impl Origin {
    pub fn file(path: &Path) -> Origin {
        Origin::File { path: path.to_owned(), canonical: files::canonical_or_given(path) }
    }

    pub fn is_library(&self) -> bool {
        matches!(self, Origin::Library(_))
    }

    fn read(&self) -> Result<Source, Diagnostic> {
        match self {
            Origin::Library(position) => {
                Ok(Source::new(format!("{}.bbl", LIBRARIES[*position].0), LIBRARIES[*position].1))
            }
            Origin::File { path, .. } => Source::read(path),
        }
    }
}

/// A file or a library that has been checked.
pub struct Unit {
    pub origin: Origin,
    pub source: Arc<Source>,
    pub items: Vec<Arc<Item>>,
    /// What its imports resolved to when it was read.
    pub imports: Vec<Origin>,
    pub definitions: Arc<Definitions>,
}

fn beside(folder: &Path, name: &str, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.into_iter().map(|extension| folder.join(format!("{name}.{extension}"))).find(|path| files::is_file(path))
}

/// The Prolog files that a text imports, itself or through other Babel files. They must be consulted
/// before it is checked.
pub fn prolog_imports(text: &str, folder: &Path) -> Vec<PathBuf> {
    let (mut pending, mut seen, mut found) = (vec![(text.to_owned(), folder.to_owned())], Vec::new(), Vec::new());
    while let Some((text, folder)) = pending.pop() {
        for name in parse::imported_names(&text) {
            match beside(&folder, name, "bbl").filter(|path| Source::read(path).is_ok_and(|source| source.text != text))
            {
                Some(path) if !seen.contains(&Origin::file(&path)) => {
                    seen.push(Origin::file(&path));
                    pending.extend(
                        Source::read(&path).map(|source| (source.text, path.parent().unwrap_or(&folder).to_owned())),
                    );
                }
                Some(_) => {}
                None => found.extend(beside(&folder, name, "pl").filter(|path| !found.contains(path))),
            }
        }
    }
    found
}

pub fn prolog_imports_of_file(path: &Path) -> Vec<PathBuf> {
    let source = files::is_file(path).then(|| Source::read(path).ok()).flatten();
    source.map_or(Vec::new(), |source| prolog_imports(&source.text, path.parent().unwrap_or(Path::new(""))))
}

/// What an item imports, if it imports Babel: a file beside the importer, else a library.
pub fn resolve_import(item: &Item, importer: Option<&Origin>) -> Option<Result<Origin, Diagnostic>> {
    let ItemKind::Import(name) = &item.kind else { return None };
    let folder = match importer {
        Some(Origin::Library(_)) => None,
        Some(Origin::File { path, .. }) => path.parent(),
        None => Some(Path::new("")),
    };
    let file = folder
        .and_then(|folder| beside(folder, name, "bbl"))
        .map(|path| Origin::file(&path))
        .filter(|origin| Some(origin) != importer);
    if file.is_none() && folder.is_some_and(|folder| beside(folder, name, "pl").is_some()) {
        return None;
    }
    let library = || LIBRARIES.iter().position(|library| library.0 == name).map(Origin::Library);
    Some(file.or_else(library).ok_or_else(|| {
        let names = LIBRARIES.map(|library| library.0);
        let hint =
            did_you_mean(&nearest(name, names)).unwrap_or_else(|| format!("the libraries are {}", names.join(", ")));
        let error = Diagnostic::error(format!(
            "there is no other file `{name}.bbl` or `{name}.pl` here, and no library of that name"
        ));
        error.at(&item.source, item.span).hint(hint)
    }))
}

pub struct Loader<'a> {
    babel: &'a Babel,
    /// The files asked for now. They and their imports are read from disk; others stay as they were read.
    wanted: &'a [Origin],
    units: Vec<Unit>,
    /// The files whose imports are being loaded.
    open: Vec<Origin>,
    failed: Vec<Origin>,
    queries: Vec<Query>,
    messages: &'a mut Vec<Diagnostic>,
}

impl<'a> Loader<'a> {
    pub fn new(babel: &'a Babel, wanted: &'a [Origin], messages: &'a mut Vec<Diagnostic>) -> Self {
        Loader { babel, wanted, units: Vec::new(), open: Vec::new(), failed: Vec::new(), queries: Vec::new(), messages }
    }

    pub fn load(mut self, roots: &[Origin]) -> Option<(Vec<Unit>, Vec<Query>)> {
        for root in roots {
            // Later files may use this one, so their errors would only be echoes.
            if !self.visit(root, false) {
                return None;
            }
        }
        Some((self.units, self.queries))
    }

    /// Loads a unit unless that has been tried already, and returns whether it is loaded. `reread` means that it is
    /// imported by a file that was asked for, and so must be read from disk again.
    fn visit(&mut self, origin: &Origin, reread: bool) -> bool {
        if self.failed.contains(origin) || self.units.iter().any(|unit| unit.origin == *origin) {
            return !self.failed.contains(origin);
        }
        let mut messages = Vec::new();
        self.open.push(origin.clone());
        let unit = deep(|| self.unit(origin, reread, &mut messages)).filter(|_| !has_error(&messages));
        self.open.pop();
        messages.sort_by_key(Diagnostic::position);
        self.messages.append(&mut messages);
        let is_loaded = unit.is_some();
        self.units.extend(unit);
        if !is_loaded {
            self.failed.push(origin.clone());
        }
        is_loaded
    }

    fn unit(&mut self, origin: &Origin, reread: bool, messages: &mut Vec<Diagnostic>) -> Option<Unit> {
        let (babel, is_wanted) = (self.babel, self.wanted.contains(origin));
        let old = babel.units.iter().find(|unit| unit.origin == *origin);
        let source = match old {
            Some(old) if !is_wanted && !reread => old.source.clone(),
            _ => {
                let source = origin.read().map_err(|error| messages.push(error)).ok()?;
                messages.extend(source.warnings());
                Arc::new(source)
            }
        };
        let items = match old {
            Some(old) if !is_wanted && old.source.text == source.text => old.items.clone(),
            _ => parse::items(&source, babel.symbols(), messages),
        };
        let imports = match old {
            Some(old) if !is_wanted && !reread => {
                let is_sound =
                    old.imports.iter().all(|import| !self.open.contains(import) && self.visit(import, false));
                if !is_sound {
                    return None;
                }
                old.imports.clone()
            }
            _ => self.imports(&items, origin, reread || is_wanted, messages)?,
        };

        let imported = imports.iter().rev().filter_map(|import| self.units.iter().find(|unit| unit.origin == *import));
        let others = babel.layers(if origin.is_library() { &[] } else { &self.units });
        let outer: Vec<_> = imported.map(|unit| &*unit.definitions).chain(others).collect();
        let setting = Setting { is_library: origin.is_library(), ..babel.setting(&outer) };
        let definitions = check::definitions(&items, setting, old.map(|old| &*old.definitions), messages).definitions;
        for item in &items {
            if let ItemKind::Solve(expression) = &item.kind
                && !has_error(messages)
            {
                let query = check::query(expression, &item.source, &definitions, setting, messages);
                if is_wanted {
                    self.queries.push(query);
                }
            }
        }
        Some(Unit { origin: origin.clone(), source, items, imports, definitions: Arc::new(definitions) })
    }

    /// Loads what some items import. `None` if any of it could not be loaded.
    fn imports(
        &mut self,
        items: &[Arc<Item>],
        importer: &Origin,
        reread: bool,
        messages: &mut Vec<Diagnostic>,
    ) -> Option<Vec<Origin>> {
        let mut imports = Vec::new();
        for item in items {
            let Some(import) = resolve_import(item, Some(importer)) else { continue };
            let import = import.and_then(|import| match self.open.contains(&import) {
                true => Err(Diagnostic::error("these files import each other")
                    .at(&item.source, item.span)
                    .hint("move what they share to a third")),
                false => Ok(import),
            });
            imports.push(import.map_err(|error| messages.push(error)).ok().filter(|import| self.visit(import, reread)));
        }
        imports.into_iter().collect()
    }
}

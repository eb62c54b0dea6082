//! Babel, from text to core IR: `parse`, then `check`, then `lower` when a function is first called.
//!
//! A program is a list of *units*, each of which sees those before it: the prelude, the files in the order they were
//! first loaded with imports before importers, and last what was typed at the prompt. A change builds a new list beside
//! the old, and replaces the old only if all of it checks. So an error leaves the program as it was.

mod check;
mod inspect;
mod loader;
mod lower;
mod parse;
mod prelude;
mod prompt;
mod scope;
mod snapshot;
mod syntax;
mod tree;
mod types;

pub use check::Query;
pub use inspect::{Description, Export};
pub use loader::{prolog_imports, prolog_imports_of_file};
pub use parse::{is_letter, next_sentence, tokens};
pub use prelude::Prelude;
pub use snapshot::Snapshot;

use crate::diagnostic::{Diagnostic, Severity, Source};
use crate::ir::Linker;
use crate::term::{Sym, Symbols};
use check::{Setting, datatypes, has_error};
use loader::{Loader, Origin, Unit};
use lower::Compiler;
use prompt::PromptDefinitions;
use rustc_hash::FxHashSet;
use scope::{Definitions, Scope};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use syntax::{Item, ItemKind};

pub struct Babel {
    compiler: Arc<Compiler>,
    prelude: Arc<Prelude>,
    /// The files and libraries that the user asked for, as opposed to those that they import.
    roots: Vec<Origin>,
    units: Vec<Unit>,
    typed: PromptDefinitions,
    /// The names whose meaning may have changed since Prolog was last told.
    changed: FxHashSet<Sym>,
    /// The warnings about typed definitions that have been given once already.
    warned: FxHashSet<String>,
}

impl Babel {
    pub fn new(linker: Arc<dyn Linker>) -> Babel {
        let compiler = Compiler::new(linker);
        let (roots, units, typed, changed, warned) = Default::default();
        Babel { prelude: Arc::new(Prelude::new(compiler.clone())), compiler, roots, units, typed, changed, warned }
    }

    pub fn prelude(&self) -> Weak<Prelude> {
        Arc::downgrade(&self.prelude)
    }

    fn symbols(&self) -> &Symbols {
        self.compiler.linker.symbols()
    }

    /// What a unit after these sees, nearest first. The user's files hide the libraries.
    fn layers<'a>(&'a self, units: &'a [Unit]) -> Vec<&'a Definitions> {
        let of_kind = |is_library| units.iter().rev().filter(move |unit| unit.origin.is_library() == is_library);
        of_kind(false).chain(of_kind(true)).map(|unit| &*unit.definitions).chain(self.prelude.layers()).collect()
    }

    fn setting<'a>(&'a self, outer: &'a [&'a Definitions]) -> Setting<'a> {
        Setting { compiler: &self.compiler, outer, is_library: false }
    }

    fn in_scope<T>(&self, look: impl FnOnce(Scope) -> T) -> T {
        look(Scope { own: &self.typed.definitions, outer: &self.layers(&self.units) })
    }

    /// Loads files, or loads them again, and returns their `solve` queries. `None` if there was an error.
    pub fn load(&mut self, paths: &[PathBuf], messages: &mut Vec<Diagnostic>) -> Option<Vec<Query>> {
        self.load_origins(paths.iter().map(|path| Origin::file(path)).collect(), messages)
    }

    fn load_origins(&mut self, wanted: Vec<Origin>, messages: &mut Vec<Diagnostic>) -> Option<Vec<Query>> {
        let mut roots = self.roots.clone();
        roots.extend(wanted.iter().filter(|origin| !self.roots.contains(origin)).cloned());
        self.rebuild(roots, &wanted, messages)
    }

    /// Builds the program anew from these roots. The `wanted` ones are read again, and their `solve` queries returned.
    fn rebuild(&mut self, roots: Vec<Origin>, wanted: &[Origin], messages: &mut Vec<Diagnostic>) -> Option<Vec<Query>> {
        let (units, queries) = Loader::new(self, wanted, messages).load(&roots)?;
        let typed = self.typed.refitted(|_| true, self.setting(&self.layers(&units)), messages);
        self.note_all_changed();
        (self.roots, self.units, self.typed) = (roots, units, typed);
        self.note_all_changed();
        Some(queries)
    }

    fn note_all_changed(&mut self) {
        let layers = self.units.iter().map(|unit| &*unit.definitions).chain([&self.typed.definitions]);
        self.changed.extend(layers.flat_map(Definitions::names));
    }

    /// Adds definitions typed at the prompt. False, with nothing changed, if they do not check.
    pub fn define(&mut self, source: Source, messages: &mut Vec<Diagnostic>) -> bool {
        let mut found = Vec::new();
        let items = parse::items(&Arc::new(source), self.symbols(), &mut found);
        let imports =
            items.iter().filter_map(|item| loader::resolve_import(item, None)?.map_err(|error| found.push(error)).ok());
        let imports: Vec<_> = imports.collect();
        if has_error(&found) || !imports.is_empty() && self.load_origins(imports, &mut found).is_none() {
            messages.append(&mut found);
            return false;
        }
        let items: Vec<_> = items.into_iter().filter(|item| !matches!(item.kind, ItemKind::Import(_))).collect();
        found.extend(items.iter().filter_map(|item| self.hiding_warning(item)));
        let addition = self.typed.check(items, self.setting(&self.layers(&self.units)), &mut found);
        let is_sound = addition.is_some();
        if let Some(addition) = addition {
            self.changed.extend(self.typed.add(addition));
        }
        found.retain(|message| {
            message.severity() == Severity::Error || is_sound && self.warned.insert(message.to_string())
        });
        messages.append(&mut found);
        is_sound
    }

    /// Drops what was typed for a name, or all that was typed. False if there was nothing.
    pub fn forget(&mut self, name: Option<Sym>, messages: &mut Vec<Diagnostic>) -> bool {
        let defines = |item: &Item| {
            let own = item.function().map(|own| own.sym).or_else(|| datatypes::datatype_name(item).map(|own| own.0));
            name.is_none() || own == name
        };
        let was_typed = self.typed.items.iter().any(|item| defines(item));
        let typed = self.typed.refitted(|item| !defines(item), self.setting(&self.layers(&self.units)), messages);
        self.changed.extend(std::mem::replace(&mut self.typed, typed).definitions.values.into_keys());
        was_typed
    }

    /// False if the file was not loaded by name, or another needs it.
    pub fn forget_file(&mut self, path: &Path, messages: &mut Vec<Diagnostic>) -> bool {
        let roots: Vec<_> = self.roots.iter().filter(|root| **root != Origin::file(path)).cloned().collect();
        roots.len() < self.roots.len() && self.rebuild(roots, &[], messages).is_some()
    }

    fn hiding_warning(&self, item: &Item) -> Option<Diagnostic> {
        let name = item.function().filter(|name| !self.typed.definitions.values.contains_key(&name.sym))?;
        let unit = self
            .units
            .iter()
            .rfind(|unit| !unit.origin.is_library() && unit.definitions.values.contains_key(&name.sym))?;
        let warning =
            Diagnostic::warning(format!("this hides the `{}` of {}", self.symbols().name(name.sym), unit.source.name));
        Some(warning.at(&item.source, name.span).note("the file's own functions still call the file's"))
    }

    pub fn query(&self, source: Source, messages: &mut Vec<Diagnostic>) -> Option<Query> {
        let (source, first_message) = (Arc::new(source), messages.len());
        let solve_is_function = self.in_scope(|scope| scope.value(self.symbols().intern("solve")).is_some());
        let expression =
            parse::query(&source, self.symbols(), solve_is_function).map_err(|error| messages.push(error)).ok()?;
        let query = check::query(
            &expression,
            &source,
            &self.typed.definitions,
            self.setting(&self.layers(&self.units)),
            messages,
        );
        (!has_error(&messages[first_message..])).then_some(query)
    }
}

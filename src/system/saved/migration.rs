//! From older versions of the format to the present one.

use super::format::{self, Import, Predicate, SavedState, Term};
use crate::babel::Snapshot;
use crate::term::Symbols;
use crate::term::operators::{Operator, Operators};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Version1 {
    language: String,
    babel: Snapshot,
    files: Vec<File1>,
    predicates: Vec<Predicate>,
    imports: Vec<Import>,
    /// Each is a priority, a type and a name. The list is complete: it includes the standard operators.
    operators: Vec<(u16, String, String)>,
    flags: Vec<(String, String)>,
    conversions: Vec<(char, char)>,
    globals: Vec<(String, Term)>,
}

#[derive(Deserialize)]
struct File1 {
    name: String,
    path: String,
    /// The name and the exports of the module that the file declares.
    module: Option<(String, Vec<(String, usize)>)>,
}

impl Version1 {
    /// Version 1 has no dialect, so it keeps the one that it is restored in.
    pub fn migrate(self, dialect: &str, symbols: &Symbols) -> SavedState {
        let Version1 { language, babel, files, predicates, imports, operators, flags, conversions, globals } = self;
        let declared = files.iter().filter_map(|file| file.module.clone());
        let modules = declared.map(|(name, exports)| format::Module { name, exports, parents: Vec::new() }).collect();
        let file = |File1 { name, path, module }| format::File {
            name,
            path,
            module: module.map(|own| own.0),
            into: "user".to_owned(),
            is_loaded: true,
        };
        SavedState {
            language,
            dialect: dialect.to_owned(),
            babel,
            files: files.into_iter().map(file).collect(),
            modules,
            predicates,
            imports,
            operators: declarations(operators, symbols),
            flags,
            created_flags: Vec::new(),
            conversions,
            globals,
            encoding: None,
            references: 0,
            random: None,
        }
    }
}

/// The declarations that make a complete list of operators out of the standard ones.
fn declarations(complete: Vec<(u16, String, String)>, symbols: &Symbols) -> Vec<format::Operator> {
    let standard = Operators::standard(symbols).all();
    let row = |(name, own): (_, Operator)| (own.priority, own.specifier.to_owned(), symbols.name(name).to_owned());
    let standard: Vec<_> = standard.into_iter().map(row).collect();
    let removed = standard.iter().filter(|own| !complete.contains(own)).map(|own| (0, own.1.clone(), own.2.clone()));
    let added = complete.iter().filter(|own| !standard.contains(own)).cloned();
    let declare = |(priority, specifier, name)| format::Operator {
        module: "user".to_owned(),
        priority,
        specifier,
        name,
        is_exported: false,
    };
    removed.chain(added).map(declare).collect()
}

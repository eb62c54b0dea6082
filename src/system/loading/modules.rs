//! Declaring a module, and importing from one.

use super::loads::Loads;
use crate::diagnostic::Diagnostic;
use crate::engine::Program;
use crate::ir::Linker;
use crate::system::database::{Database, Key, Predicate};
use crate::term::{Sym, sym};

impl Loads {
    /// Sends the rest of the current file's clauses to a module. Returns false if nothing is being loaded.
    pub fn enter_module(&mut self, name: Sym) -> bool {
        self.open.last_mut().map(|load| load.module = name).is_some()
    }

    /// Notes that the current file is the one that declares a module.
    pub fn declare_module(&mut self, name: Sym) {
        if let Some(file) = self.files.get_mut(self.current_file()) {
            file.module = Some(name);
        }
    }

    /// Makes a predicate of a module visible in the module `into`, under a name that need not be its own.
    pub fn import(&mut self, database: &Database, program: &Program, key: Key, into: Sym, name: Sym) {
        let (module, _, arity) = key;
        let predicate = match database.local(key) {
            Some(predicate) => predicate,
            // A module may pass on a predicate that every module sees anyway.
            None if name == key.1
                && database.find(program, (sym::SYSTEM, name, arity)).is_some()
                && !self.is_loading(module) =>
            {
                return;
            }
            None => database.entry(program, key),
        };
        if !predicate.traits().is_defined && !self.is_loading(module) {
            let indicator = predicate.indicator(program);
            self.report(Diagnostic::error(format!("`{indicator}` is exported but not defined")), None);
        }
        match database.local((into, name, arity)).filter(|rival| rival.number != predicate.number) {
            Some(rival) if [rival.module, predicate.module].contains(&sym::SYSTEM) => {}
            Some(own) if own.module == into => self.report(clash(program, own, predicate), None),
            Some(earlier) => self.report(clash(program, predicate, earlier), None),
            None => {}
        }
        database.import(program, into, name, predicate);
    }

    /// When two modules use each other, one is imported before its clauses have been read.
    fn is_loading(&self, module: Sym) -> bool {
        self.open.iter().any(|load| load.module == module && !load.texts.is_empty())
    }
}

/// The warning for two predicates that one module would know by the same name.
pub fn clash(program: &Program, winner: &Predicate, loser: &Predicate) -> Diagnostic {
    let [name, seen, hidden] = [winner.name, winner.module, loser.module].map(|name| program.symbols().name(name));
    let indicator = format!("{name}/{}", winner.arity);
    Diagnostic::warning(format!("the `{indicator}` of `{seen}` hides that of `{hidden}`")).hint(format!(
        "leave one out, as in `use_module(File, except([{indicator}]))`; `{hidden}:{name}` still reaches the hidden one"
    ))
}

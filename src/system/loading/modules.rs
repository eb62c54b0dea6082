//! Declaring a module, and importing from one.

use super::loads::Loads;
use crate::diagnostic::Diagnostic;
use crate::engine::Program;
use crate::ir::Linker;
use crate::system::database::{Database, Predicate};
use crate::term::{Sym, sym};

/// Which of a module's exports to import.
pub struct ImportList {
    /// Each is a name and an arity.
    pub named: Vec<(Sym, usize)>,
    /// Whether the named ones are those to leave out, and not those to take.
    pub are_exceptions: bool,
}

impl Loads {
    /// Sends the rest of the current file's clauses to a module. Returns false if nothing is being loaded, or if the
    /// name is `system`, which no program may change.
    pub fn begin_module(&mut self, name: Sym, exports: Vec<(Sym, usize)>) -> bool {
        let Some(load) = self.open.last_mut().filter(|_| name != sym::SYSTEM) else { return false };
        load.module = name;
        if let Some(file) = self.files.get_mut(load.file) {
            file.module = Some((name, exports));
        }
        true
    }

    pub fn declares_module(&self, file: u32) -> bool {
        self.files.get(file).is_some_and(|file| file.module.is_some())
    }

    /// Makes exports of a file's module visible in the module `into`. If the selection names a predicate that is not
    /// exported, nothing is imported, and the error is that predicate's name and arity.
    pub fn import(
        &mut self,
        database: &Database,
        program: &Program,
        file: u32,
        into: Sym,
        selection: &ImportList,
    ) -> Result<(), (Sym, usize)> {
        let Some((module, exports)) = self.files.get(file).and_then(|file| file.module.clone()) else { return Ok(()) };
        if let Some(private) = selection.named.iter().find(|named| !exports.contains(named)) {
            return Err(*private);
        }
        // When two modules use each other, one is imported before its clauses have been read.
        let is_still_loading = self.open.iter().any(|load| load.file == file && !load.texts.is_empty());
        for (name, arity) in exports {
            if selection.named.contains(&(name, arity)) == selection.are_exceptions {
                continue;
            }
            let key = (module, name, arity);
            let predicate = database.local(key).unwrap_or_else(|| database.entry(program, key));
            if !predicate.traits().is_defined && !is_still_loading {
                let indicator = predicate.indicator(program);
                self.report(Diagnostic::error(format!("`{indicator}` is exported but not defined")), None);
            }
            match database.local((into, name, arity)).filter(|rival| rival.number != predicate.number) {
                Some(own) if own.module == into => self.report(clash(program, own, predicate), None),
                Some(earlier) => self.report(clash(program, predicate, earlier), None),
                None => {}
            }
            database.import(program, into, name, predicate);
        }
        Ok(())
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

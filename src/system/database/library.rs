//! Loads the predicates of the Prolog library, each when it is first used.
//!
//! The library is the module files in `stdlib/prolog/`. The build script has indexed them (`index`), so only the
//! clauses of the predicates that a program uses are ever parsed. All go into the module `system`, where each file's
//! private predicates get names of their own (`helpers`).

mod helpers;
mod index;

pub use index::Module;

use super::{Database, Predicate};
use crate::engine::{Clause, End};
use crate::ir::Linker;
use crate::prolog::{Grammar, Quotes, Reader};
use crate::term::operators::Operators;
use crate::term::{Dialect, Heap, Sym, Symbols, sym};
use helpers::Renamer;
use index::Definition;
use parking_lot::Mutex;

/// The name of each exported predicate.
pub fn library_names() -> impl Iterator<Item = &'static str> {
    Definition::all().iter().filter(|own| own.is_exported).map(Definition::name)
}

/// The names that `use_module(library(Name))` accepts. All their predicates load on first use anyway.
pub fn libraries() -> impl Iterator<Item = &'static str> {
    Module::all().iter().filter_map(Module::library)
}

/// The name that a predicate of `system` has in its file.
pub fn written_name(name: &str) -> &str {
    helpers::split_name(name).map_or(name, |(_, plain)| plain)
}

/// The module of a predicate of `system`, and the arguments of its `meta_predicate` declaration as in the index.
pub fn origin(name: &str, arity: usize) -> Option<(&'static Module, &'static [u8])> {
    definition(name, arity).map(|own| (own.module(), own.modes()))
}

fn definition(name: &str, arity: usize) -> Option<&'static Definition> {
    match helpers::split_name(name) {
        Some((module, plain)) => module.sees(plain, arity).filter(|own| !own.is_global),
        None => Definition::global(name, arity),
    }
}

impl Database {
    /// The predicate that a library exports under a name.
    pub fn library_export(
        &self,
        program: &dyn Linker,
        library: &'static Module,
        name: &str,
        arity: usize,
    ) -> Option<&Predicate> {
        let export = library.sees(name, arity).filter(|own| own.is_exported)?;
        self.library.find(self, program, helpers::system_name(export, program.symbols()), arity)
    }
}

#[derive(Default)]
pub struct Library {
    /// The standard operators, whatever the program has done to its own. The lock is held while a predicate loads.
    operators: Mutex<Option<Operators>>,
}

impl Library {
    /// The predicate that has this name in `system`, which is loaded if this is its first use.
    pub fn find<'a>(
        &self,
        database: &'a Database,
        program: &dyn Linker,
        name: Sym,
        arity: usize,
    ) -> Option<&'a Predicate> {
        let (key, symbols) = ((sym::SYSTEM, name, arity), program.symbols());
        if let Some(loaded) = database.local(key) {
            return Some(loaded);
        }
        let definition = definition(symbols.name(name), arity)?;
        let mut operators = self.operators.lock();
        let predicate = database.entry(program, key);
        // Another worker may have loaded it while this one waited for the lock.
        if !predicate.traits().is_defined {
            load(definition, predicate, program, operators.get_or_insert_with(|| Operators::standard(symbols)));
        }
        Some(predicate)
    }
}

fn load(definition: &Definition, predicate: &Predicate, program: &dyn Linker, standard: &Operators) {
    let (module, text, symbols) = (definition.module(), definition.clauses(), program.symbols());
    let own = (!module.operators().is_empty()).then(|| with_operators(standard, module.operators(), symbols));
    let reader = reader(own.as_ref().unwrap_or(standard), symbols);
    let mut offset = 0;
    while offset < text.len() {
        let mut heap = Heap::default();
        let (sentence, next) = reader.read(text, offset, &mut heap);
        let Ok(Some(sentence)) = sentence else {
            panic!("the library module `{}` has a syntax error in: {}", module.name(), &text[offset..next])
        };
        let clause = match heap.parts(sentence.term, sym::GRAMMAR) {
            Some([left, body]) => Grammar::new(&mut heap, symbols).rule(left, body).expect("the library is tested"),
            None => sentence.term,
        };
        let clause = Renamer { heap: &mut heap, symbols }.clause(module, clause);
        predicate.clauses.add(Clause::new(&mut heap, clause, 0, None), End::Back);
        // A new line follows each full stop.
        offset = next + 1;
    }
    let bits =
        |has: fn(u8) -> bool| (0..32).zip(definition.modes()).map(|(at, &mode)| u32::from(has(mode)) << at).sum();
    // This comes last, since other workers take a defined predicate to be complete, without the lock.
    predicate.change(program, |traits| {
        traits.is_defined = true;
        traits.is_dynamic = definition.is_dynamic;
        traits.qualified = bits(|mode| mode != b'?');
        traits.called = bits(|mode| mode == b'0' || mode == b'^');
    });
}

fn reader<'a>(operators: &'a Operators, symbols: &'a Symbols) -> Reader<'a> {
    let (dialect, quotes) = (Dialect::Bbl, Quotes::Codes);
    Reader { operators, symbols, dialect, quotes, conversions: &[], is_opal: false, needs_full_stop: true }
}

/// A table with more operators, given as lines such as `700 xfx #=`.
fn with_operators(standard: &Operators, lines: &str, symbols: &Symbols) -> Operators {
    let mut operators = standard.clone();
    operators.add(lines, symbols);
    operators
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Mode;

    #[test]
    fn every_clause_compiles_and_all_that_it_calls_is_defined() {
        let runtime = crate::runtime::Runtime::for_test();
        let program = runtime.program();
        let database = &runtime.system.database;
        for definition in Definition::all() {
            let (name, arity) = (helpers::system_name(definition, program.symbols()), definition.arity());
            let predicate = database.library.find(database, program, name, arity).unwrap();
            for clause in predicate.clauses.all() {
                let head = clause.store().key(clause.store().split_clause(clause.root()).0);
                assert!((head.name(), head.arity()) == (name, arity), "a head of {}/{arity}", definition.name());
            }
            program.listing(predicate.procedure.in_mode(Mode::Value));
        }
        let undefined = database
            .predicates()
            .filter(|predicate| !predicate.traits().is_defined)
            .map(|predicate| predicate.indicator(program));
        let in_line = ["'$barrier'/1", "'$height'/1", "'$cut'/1", "'$repeat'/0", "'$catching'/1"];
        let hooks = [
            "message_hook/3",
            "prolog:message/3",
            "prolog:error_message/3",
            "prolog:assertion_failed/2",
            "prolog:debug_print_hook/3",
        ];
        let is_missing = |name: &String| !in_line.contains(&name.as_str()) && !hooks.contains(&name.as_str());
        assert_eq!(undefined.filter(is_missing).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn no_export_is_also_written_in_rust() {
        for builtin in crate::builtins::all() {
            assert!(Definition::global(builtin.name, builtin.arity).is_none(), "{}/{}", builtin.name, builtin.arity);
        }
    }

    #[test]
    fn only_what_is_used_is_loaded() {
        let runtime = crate::runtime::Runtime::for_test();
        let program = runtime.program();
        let database = &runtime.system.database;
        let before = database.predicates().count();
        database.library.find(database, program, program.symbols().intern("append"), 2).unwrap();
        assert_eq!(database.predicates().count(), before + 1);
    }
}

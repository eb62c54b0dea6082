//! Prolog's predicates and modules, and what a name means in each.
//!
//! A module sees, in order: its own predicates, its imports, those of its parents and of `user`, the user's Babel
//! functions, the built-ins and the library (which are the module `system`), and Babel's prelude.

mod bridges;
mod hot_rules;
mod iso_core;
mod library;
mod lifted;
mod lowering;
mod modules;
mod predicate;
mod stand_ins;
mod tabling;
mod traits;

pub use iso_core::is_core;
pub use library::{Module as LibraryModule, libraries, library_names, origin as library_origin};
pub use modules::Interface;
pub use predicate::Predicate;
pub use tabling::{Mode, TableDeclaration};

use crate::babel::{Export, Prelude};
use crate::ir::{Heading, Link, Linker, ProcId, Relation, Visibility};
use crate::prolog::Resolver;
use crate::term::{Closed, Dialect, Sym, Symbols, sym};
use parking_lot::{Mutex, RwLock};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::sync::{Arc, Weak};

/// A module, a name and an arity.
pub type Key = (Sym, Sym, usize);

pub struct Database {
    predicates: boxcar::Vec<Predicate>,
    names: RwLock<Names>,
    namesakes: Mutex<Namesakes>,
    pub modules: modules::Modules,
    /// The names that code in one module was linked to in another, such as a call of the library's `append/3` in
    /// `user`. If the program then defines such a name itself, that code has to be linked again.
    borrowed: Mutex<FxHashSet<(Sym, usize)>>,
    stand_ins: Mutex<stand_ins::StandIns>,
    lifted: RwLock<lifted::Lifted>,
    library: library::Library,
    bridges: Mutex<bridges::Bridges>,
    this: Weak<Database>,
}

#[derive(Default)]
struct Names {
    own: FxHashMap<Key, usize>,
    imported: FxHashMap<Key, usize>,
}

/// The predicates that have each name, oldest first. It is brought up to date when it is used, which is seldom.
#[derive(Default)]
struct Namesakes {
    numbers: FxHashMap<Sym, SmallVec<[u32; 2]>>,
    /// How many predicates it has taken in.
    count: usize,
}

pub enum Found<'a> {
    Predicate(&'a Predicate),
    Builtin(ProcId),
    /// A Babel function, or a lifted goal.
    Function(ProcId),
}

fn heading(symbols: &Symbols, (module, name, arity): Key) -> Heading {
    let mut heading = Heading { name: symbols.keep(name), arity, mode: None, visibility: Visibility::Own };
    if module == sym::SYSTEM {
        heading.name = symbols.intern(library::written_name(symbols.name(name)));
        heading.visibility = Visibility::Library.unless_hidden(symbols.name(name));
    }
    heading
}

impl Database {
    pub fn new() -> Arc<Database> {
        Arc::new_cyclic(|this| {
            let (predicates, names, namesakes, modules, borrowed, stand_ins, lifted, library, bridges) =
                Default::default();
            Database {
                predicates,
                names,
                namesakes,
                modules,
                borrowed,
                stand_ins,
                lifted,
                library,
                bridges,
                this: this.clone(),
            }
        })
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.predicates.iter().map(|(_, predicate)| predicate)
    }

    /// Those of every module and arity that have this name, whether or not they are defined.
    pub fn named(&self, name: Sym) -> impl Iterator<Item = &Predicate> {
        let Namesakes { numbers, count } = &mut *self.namesakes.lock();
        while let Some(predicate) = self.numbered(*count) {
            numbers.entry(predicate.name).or_default().push(*count as u32);
            *count += 1;
        }
        let numbers = numbers.get(&name).cloned().unwrap_or_default();
        numbers.into_iter().map(|number| &self.predicates[number as usize])
    }

    #[inline]
    pub fn numbered(&self, number: usize) -> Option<&Predicate> {
        self.predicates.get(number)
    }

    /// A module's own entry for a name, whether or not it is defined.
    pub fn entry(&self, program: &dyn Linker, key @ (module, name, arity): Key) -> &Predicate {
        if let Some(&number) = self.names.read().own.get(&key) {
            return &self.predicates[number];
        }
        let number = *self.names.write().own.entry(key).or_insert_with(|| {
            let symbols = program.symbols();
            let procedure = program.declare(&[heading(symbols, key)]);
            let number = self
                .predicates
                .push_with(|number| Predicate::new(number, symbols.keep(module), name, arity, procedure));
            program.define(procedure, Some(Arc::new(lowering::Numbered(self.this.clone(), number, module))));
            number
        });
        &self.predicates[number]
    }

    pub fn has_entry(&self, key: Key) -> bool {
        self.names.read().own.contains_key(&key)
    }

    /// A defined predicate that a module has, or imports.
    pub fn local(&self, key: Key) -> Option<&Predicate> {
        let names = self.names.read();
        let defined = |table: &FxHashMap<Key, usize>| {
            table.get(&key).map(|&number| &self.predicates[number]).filter(|found| found.traits().is_defined)
        };
        defined(&names.own).or_else(|| defined(&names.imported))
    }

    /// The program's own predicate that a name means in a module.
    pub fn visible(&self, (module, name, arity): Key) -> Option<&Predicate> {
        let find = |module| self.local((module, name, arity));
        match module {
            sym::SYSTEM => None,
            sym::USER => find(sym::USER),
            _ => find(module).or_else(|| self.modules.ancestors(module).into_iter().chain([sym::USER]).find_map(find)),
        }
    }

    /// The dynamic predicate that a name means in `system`, where a library keeps its state.
    pub fn library_state(&self, program: &dyn Linker, name: Sym, arity: usize) -> Option<&Predicate> {
        self.library.find(self, program, name, arity).filter(|found| found.traits().is_dynamic)
    }

    /// The built-in or the library predicate of a name, hidden ones included.
    fn system(&self, program: &dyn Linker, name: Sym, arity: usize) -> Option<Found<'_>> {
        if let Some(builtin) = program.builtin(program.symbols().name(name), arity) {
            return Some(Found::Builtin(builtin));
        }
        self.library.find(self, program, name, arity).map(Found::Predicate)
    }

    /// What a name means in a module, by the order at the top of this file.
    pub fn find(&self, program: &dyn Linker, key @ (module, name, arity): Key) -> Option<Found<'_>> {
        if let Some(lifted) = self.lifted_procedure(program, name, arity) {
            return Some(Found::Function(lifted));
        } else if module == sym::SYSTEM {
            return self.system(program, name, arity);
        }
        if let Some(own) = self.named_in_library(program, key).or_else(|| self.visible(key)) {
            return Some(Found::Predicate(own));
        }
        let text = program.symbols().name(name);
        let function = |is_users| self.bridges.lock().to(program, name, arity, is_users).map(Found::Function);
        let users_function = if is_core(text, arity) { None } else { function(true) };
        let system = || if text.starts_with('$') { None } else { self.system(program, name, arity) };
        users_function.or_else(system).or_else(|| function(false))
    }

    /// For a call such as `lists:append(X, Y, Z)`, which means the library's predicate even if `user` has another.
    fn named_in_library(&self, program: &dyn Linker, key @ (module, name, arity): Key) -> Option<&Predicate> {
        let symbols = program.symbols();
        let library = (module != sym::USER).then(|| LibraryModule::named(symbols.name(module))).flatten()?;
        if library.library().is_none() || self.modules.has(module) || self.local(key).is_some() {
            return None;
        }
        self.library_export(program, library, symbols.name(name), arity)
    }

    /// What to call for a name. If nothing defines it yet, a procedure that looks again when it is called.
    pub fn link(&self, program: &dyn Linker, module: Sym, name: Sym, arity: usize) -> Link {
        self.link_for(program, module, (module, name, arity))
    }

    /// As `link`, where the goals that the call passes on belong to the module `context`.
    fn link_for(&self, program: &dyn Linker, context: Sym, (module, name, arity): Key) -> Link {
        let found = self
            .find(program, (module, name, arity))
            .unwrap_or_else(|| Found::Predicate(self.entry(program, (module, name, arity))));
        let (procedure, qualified, owner) = match found {
            Found::Predicate(own) => {
                let traits = own.traits();
                let procedure = if traits.is_transparent {
                    own.version_for(context, &self.this, program)
                } else {
                    self.stand_in(program, (module, name, arity), own).unwrap_or(own.procedure)
                };
                (procedure, traits.qualified, own.module)
            }
            Found::Builtin(id) => (id, program.qualified_arguments(id), sym::SYSTEM),
            Found::Function(id) => (id, 0, sym::NIL),
        };
        if owner != module && module != sym::SYSTEM {
            self.borrowed.lock().insert((name, arity));
        }
        // The library takes a goal with no module to be in `user`, so calls from there need not qualify their goals.
        let is_system = owner == sym::SYSTEM;
        Link { procedure, qualified: if is_system && context == sym::USER { 0 } else { qualified }, is_system }
    }

    /// What a program calls in place of a library predicate that it may yet define for itself.
    fn stand_in(&self, program: &dyn Linker, key @ (module, name, arity): Key, found: &Predicate) -> Option<ProcId> {
        let symbols = program.symbols();
        let is_borrowed = found.module == sym::SYSTEM && module != sym::SYSTEM && !found.traits().is_dynamic;
        (is_borrowed && !is_core(symbols.name(name), arity)).then(|| {
            let definition = lowering::Numbered(self.this.clone(), found.number, sym::SYSTEM);
            self.stand_ins.lock().get(program, key, heading(symbols, (sym::SYSTEM, found.name, arity)), definition)
        })
    }

    /// To be called when a module has defined or imported a name, which may hide what its callers were linked to.
    pub fn rebind(&self, program: &dyn Linker, name: Sym, arity: usize) {
        let own_in = |module| self.visible((module, name, arity)).filter(|own| own.module != sym::SYSTEM);
        self.stand_ins.lock().give_way(program, (name, arity), own_in);
        if self.borrowed.lock().remove(&(name, arity)) {
            program.relink();
        }
    }

    /// Lets a module call a predicate by a name, which need not be the predicate's own.
    pub fn import(&self, program: &dyn Linker, into: Sym, name: Sym, predicate: &Predicate) {
        if (into, name) != (predicate.module, predicate.name) {
            self.names.write().imported.insert((program.symbols().keep(into), name, predicate.arity), predicate.number);
            self.rebind(program, name, predicate.arity);
        }
    }

    /// Every imported predicate, with the module that imports it and the name that it has there.
    pub fn imports(&self) -> Vec<(Sym, Sym, &Predicate)> {
        let mut imports: Vec<_> =
            self.names.read().imported.iter().map(|(key, &number)| (key.0, key.1, &self.predicates[number])).collect();
        imports.sort_by_key(|(into, name, predicate)| (*into, predicate.number, *name));
        imports
    }

    /// Lets Prolog call the functions of Babel's prelude.
    pub fn set_prelude(&self, prelude: Weak<Prelude>) {
        self.bridges.lock().prelude = prelude;
    }

    /// Tells Prolog what these names now mean in Babel.
    pub fn set_functions(&self, program: &dyn Linker, functions: Vec<(Sym, Option<Export>)>) {
        for (name, function) in functions {
            self.bridges.lock().set(name, function);
        }
        if !std::mem::take(&mut *self.borrowed.lock()).is_empty() {
            program.relink();
        }
    }

    pub fn resolver<'a>(&'a self, program: &'a dyn Linker) -> impl Resolver + 'a {
        struct Both<'a>(&'a Database, &'a dyn Linker);
        impl Resolver for Both<'_> {
            fn symbols(&self) -> &Symbols {
                self.1.symbols()
            }

            fn is_debugging(&self) -> bool {
                self.1.has_debug_code()
            }

            fn dialect(&self) -> Dialect {
                self.1.dialect()
            }

            fn link(&self, context: Sym, module: Sym, name: Sym, arity: usize) -> Link {
                self.0.link_for(self.1, context, (module, name, arity))
            }

            fn lifted(&self, module: Sym, clause: Closed) -> Option<Sym> {
                self.0.lifted_name(self.1, module, clause)
            }
        }
        Both(self, program)
    }

    /// What Babel calls for a name that it has no function for. `is_goal` is whether it stands
    /// where a Boolean must, which tells `nl` the predicate from `nl` the symbol.
    pub fn for_babel(&self, program: &dyn Linker, name: Sym, arity: usize, is_goal: bool) -> Option<Relation> {
        let own = self.visible((sym::USER, name, arity)).map(Found::Predicate);
        let is_public = !program.symbols().name(name).starts_with('$');
        let system = || (is_public && (is_goal || arity > 0)).then(|| self.system(program, name, arity)).flatten();
        let (procedure, qualified, goals) = match own.or_else(system)? {
            Found::Predicate(own) => (own.procedure, own.traits().qualified, own.traits().called),
            Found::Builtin(id) | Found::Function(id) => {
                let is_call = arity == 1 && program.symbols().name(name) == "call";
                (id, program.qualified_arguments(id), is_call.into())
            }
        };
        Some(Relation { procedure, is_meta: qualified != 0, goals })
    }
}

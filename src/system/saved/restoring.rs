//! From a saved state to a program. Nothing in the file is trusted.

use super::file::{self, DAMAGED};
use super::format::{self, Origin, SavedState};
use super::migration::Version1;
use super::terms::restored;
use crate::diagnostic::{Diagnostic, Severity};
use crate::encoding::Encoding;
use crate::engine::{Clause, End, Program, Tabled};
use crate::ir::{Linker, SourceLine};
use crate::system::System;
use crate::system::clauses::make_clause;
use crate::system::database::{Found, Interface, Key, Mode, Predicate, TableDeclaration, is_core};
use crate::system::loading::{LoadedFile, TYPED};
use crate::system::references::Referent;
use crate::term::control::{Stop, check_interrupts, stop};
use crate::term::operators::{Declaration, Operator};
use crate::term::{Cell, Closed, Dialect, Heap, sym};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

/// `statistics/2` keeps its last readings of the clocks in global variables whose names start so. They mean nothing to
/// another process.
const CLOCK_READING: &str = "$last_";
/// More than any run gives out, and few enough that later numbers still fit in a cell.
const MAX_REFERENCES: usize = 1 << 56;

/// Fills a new system from a file, and returns whether queries were in Prolog. After an error the system is only partly
/// filled, and must be thrown away.
pub fn restore(system: &System, program: &Program, path: &Path) -> Result<bool, Diagnostic> {
    let outcome = file::read(path).and_then(|(version, body)| {
        let state = match version {
            1 => serde_json::from_slice(&body)
                .map(|old: Version1| old.migrate(program.dialect().name(), program.symbols())),
            _ => serde_json::from_slice(&body),
        };
        let state: SavedState = state.map_err(|error| format!("{DAMAGED}: {error}"))?;
        drop(body);
        Restorer { program, system, state: &state }.all()?;
        Ok(state.language == "prolog")
    });
    outcome.map_err(|cause| Diagnostic::error(format!("cannot restore `{}`: {cause}", path.display())))
}

struct Restorer<'a> {
    program: &'a Program,
    system: &'a System,
    state: &'a SavedState,
}

impl<'a> Restorer<'a> {
    /// The order matters. Babel is checked against the predicates, so those are declared before it. Their clauses may
    /// hold Babel's functions, so those are added after it.
    fn all(&self) -> Result<(), String> {
        let damaged = |part: &str| format!("{DAMAGED}: its {part} make no sense");
        self.settings().ok_or_else(|| damaged("operators or flags"))?;
        let predicates: Vec<_> = self
            .state
            .predicates
            .iter()
            .map(|own| self.declare(own))
            .collect::<Option<_>>()
            .ok_or_else(|| damaged("declarations"))?;
        self.modules().ok_or_else(|| damaged("modules"))?;
        let mut messages = Vec::new();
        if self.system.change_babel(self.program, |babel, _| babel.restore(&self.state.babel, &mut messages)).is_none()
        {
            let error = messages.iter().find(|message| message.severity() == Severity::Error);
            return Err(error.map_or_else(
                || damaged("imports"),
                |error| format!("its Babel program does not check: {}", error.message()),
            ));
        }
        if self.state.references > MAX_REFERENCES {
            return Err(damaged("references"));
        }
        self.system.references.lock().issued = self.state.references;
        for (predicate, saved) in predicates.into_iter().zip(&self.state.predicates) {
            self.add_clauses(predicate, saved).ok_or_else(|| damaged("clauses"))?;
        }
        for (name, value) in self.state.globals.iter().filter(|own| !own.0.starts_with(CLOCK_READING)) {
            let value = self.closed(value).ok_or_else(|| damaged("global variables"))?;
            self.system.globals.set(self.program.symbols().intern(name), value);
        }
        for (name, value) in &self.state.created_flags {
            let value = self.closed(value).ok_or_else(|| damaged("operators or flags"))?;
            self.program.symbols().keep_all(&value);
            self.system.flags.write().created.insert(name.clone(), value);
        }
        Ok(())
    }

    fn closed(&self, term: &format::Term) -> Option<Closed> {
        let mut heap = Heap::default();
        restored(term, &mut heap, self.system, self.program).map(|term| heap.export(term))
    }

    fn settings(&self) -> Option<()> {
        let symbols = self.program.symbols();
        self.system.set_dialect(self.program, Dialect::named(&self.state.dialect)?);
        let declaration = |own: &format::Operator| {
            let operator = Operator::new(own.priority, &own.specifier).filter(|_| own.priority <= 1200)?;
            let [module, name] = [&own.module, &own.name].map(|name| symbols.intern(name));
            Some(Declaration { module, name, operator, is_exported: own.is_exported })
        };
        let declarations: Vec<_> = self.state.operators.iter().map(declaration).collect::<Option<_>>()?;
        self.program.operators.write().declare(declarations);
        let mut flags = self.system.flags.write();
        for (name, value) in &self.state.flags {
            let flag = flags.changeable().into_iter().find(|flag| flag.name == name)?;
            if !flag.set(value) {
                return None;
            }
        }
        flags.conversions.extend(self.state.conversions.iter().copied());
        if let Some(name) = &self.state.encoding {
            flags.encoding = Encoding::named(name)?;
        }
        if let Some(seed) = self.state.random {
            self.program.control.random.lock().seed(seed);
            self.system.has_chosen_seed.store(true, Relaxed);
        }
        Some(())
    }

    fn file(&self, origin: Origin) -> Option<u32> {
        match origin {
            Origin::Asserted => Some(0),
            Origin::Typed => Some(TYPED),
            Origin::File(position) => ((position as usize) < self.state.files.len()).then(|| position + 1),
        }
    }

    fn key(&self, module: &str, name: &str, arity: usize) -> Option<Key> {
        let key = (self.program.symbols().intern(module), self.program.symbols().intern(name), arity);
        (key.0 != sym::SYSTEM && arity <= Cell::MAX_ARITY && !is_core(name, arity)).then_some(key)
    }

    fn declare(&self, saved: &format::Predicate) -> Option<&'a Predicate> {
        if saved.module == "system" {
            return self.system.database.library_state(
                self.program,
                self.program.symbols().intern(&saved.name),
                saved.arity,
            );
        }
        let predicate = self.system.database.entry(self.program, self.key(&saved.module, &saved.name, saved.arity)?);
        let mut traits = predicate.traits();
        for name in &saved.properties {
            *traits.properties().into_iter().find(|own| own.0 == name)?.1 = true;
        }
        let bits = |positions: &[u32]| positions.iter().try_fold(0, |bits, at| Some(bits | 1u32.checked_shl(*at)?));
        traits.qualified = bits(&saved.goals)?;
        traits.called = bits(&saved.called)?;
        traits.file = self.file(saved.origin)?;
        predicate.change(self.program, |own| *own = traits);
        if traits.is_immediate {
            self.program.note_immediate();
        }
        if let Some(table) = &saved.table {
            self.system.database.table(self.program, predicate, self.table_declaration(table, saved.arity)?);
        }
        Some(predicate)
    }

    fn table_declaration(&self, table: &format::Table, arity: usize) -> Option<TableDeclaration> {
        let intern = |name| self.program.symbols().intern(name);
        let mut modes = Vec::new();
        for format::Mode { position, name, predicate } in &table.modes {
            let predicate = predicate.as_ref().map(|(module, name)| (intern(module), intern(name)));
            modes.push((*position, Mode::named(name, predicate)?));
        }
        let fits = |mode: &(usize, Mode)| mode.0 < arity.min(Tabled::MODED_ARGUMENTS);
        (modes.iter().all(fits) && modes.is_sorted_by(|left, right| left.0 < right.0))
            .then_some(TableDeclaration { modes, is_incremental: table.incremental })
    }

    fn modules(&self) -> Option<()> {
        let symbols = self.program.symbols();
        let database = &self.system.database;
        for format::File { name, path, module, into, is_loaded } in &self.state.files {
            self.system.loads.lock().files.add(LoadedFile {
                canonical: path.into(),
                name: name.clone(),
                modified: None,
                is_loaded: *is_loaded,
                module: module.as_ref().map(|name| symbols.intern(name)),
                host_module: symbols.intern(into),
            });
        }
        for format::Module { name, exports, parents } in &self.state.modules {
            let exports = exports.iter().map(|own| (symbols.intern(&own.0), own.1.min(Cell::MAX_ARITY))).collect();
            let parents = parents.iter().map(|name| symbols.intern(name)).collect();
            database.modules.change(symbols.intern(name), |interface| *interface = Interface { exports, parents });
        }
        for format::Import { into, from, name, arity, alias } in &self.state.imports {
            let (into, alias, _) = self.key(into, alias.as_ref().unwrap_or(name), *arity)?;
            let predicate = if from == "system" {
                let found = database.find(self.program, (sym::SYSTEM, symbols.intern(name), *arity));
                let Some(Found::Predicate(predicate)) = found else { return None };
                predicate
            } else {
                database.entry(self.program, self.key(from, name, *arity)?)
            };
            database.import(self.program, into, alias, predicate);
        }
        Some(())
    }

    fn add_clauses(&self, predicate: &Predicate, saved: &format::Predicate) -> Option<()> {
        let mut heap = Heap::default();
        for format::Clause { term, origin, place, reference } in &saved.clauses {
            check_interrupts();
            heap.clear();
            let term = restored(term, &mut heap, self.system, self.program)?;
            let (key, term) = make_clause(&mut heap, predicate.module, term).ok()?;
            if key != (predicate.module, predicate.name, predicate.arity) {
                return None;
            }
            let place = place.as_ref().and_then(|(file, line)| {
                Some(SourceLine {
                    file: self.program.symbols().intern(file),
                    line: (line % (1 << 30)).try_into().ok()?,
                })
            });
            let clause = Clause::new(&mut heap, term, self.file(*origin)?, place);
            if let Some(number) = *reference {
                self.refer(number, Referent { predicate: predicate.number, clause: clause.clone() })?;
            }
            predicate.add(self.program, clause, End::Back).unwrap_or_else(|_| stop(Stop::OutOfMemory));
        }
        // A predicate that has had many updates is no longer compiled. Restoring must not count as updates.
        predicate.change(self.program, |_| {});
        Some(())
    }

    fn refer(&self, number: usize, referent: Referent) -> Option<()> {
        let mut references = self.system.references.lock();
        (number < references.issued && references.get(number).is_none()).then(|| references.insert(number, referent))
    }
}

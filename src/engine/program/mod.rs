//! The program that all engines of a runtime share: a table of procedures, and the clause store.
//!
//! A procedure is compiled when it is first called. Callers reach it through its table entry, so one
//! can be replaced while the others stay.

mod builtin;
mod changes;
mod clauses;
mod compiling;
mod options;
mod procedure;
mod retired;
mod show;

pub use builtin::{Builtin, BuiltinCode, PlainFn, Reach, Surroundings};
pub use clauses::{Candidates, Clause, Clauses, Cursor, End, Fit, Heat, Pattern, Purpose, first_unification};
pub use options::{Native, Stress};
pub use procedure::Procedure;
pub use retired::Presence;

use super::Debugger;
use super::memory::Usage;
use super::meter::Meter;
use super::sharing::Copying;
use super::tabling::Tables;
use crate::ir::purity::Source;
use crate::ir::{self, Definition, Heading, Linker, ProcId, Relation, Visibility};
use crate::term::control::Control;
use crate::term::operators::Operators;
use crate::term::{Dialect, Sym, Symbols};
use crossbeam_utils::atomic::AtomicCell;
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Program {
    // Names and procedures.
    symbols: Symbols,
    pub operators: RwLock<Operators>,
    dialect: AtomicCell<Dialect>,
    procedures: boxcar::Vec<Procedure>,
    /// Held while procedures are added, so that those of one function get consecutive numbers.
    declaring: Mutex<()>,
    builtins: FxHashMap<(&'static str, usize), ProcId>,
    /// The Prolog system that this program belongs to.
    pub surroundings: Arc<dyn Surroundings>,
    pub tables: Tables,

    // Their code.
    wants_pcalls: AtomicBool,
    has_debug_code: AtomicBool,
    retired: Mutex<retired::Retired>,
    #[cfg(native_code)]
    pub(super) native: super::native::Tier,

    // What the engines must know of one another.
    pub(super) changes: changes::Changes,
    constructs: changes::Constructs,
    pub copying: Copying,
    pub(super) usage: Usage,

    // Control from outside.
    pub control: Arc<Control>,
    pub debugger: Arc<Debugger>,
    pub meter: Meter,
    pub(super) stress: Stress,
}

impl Program {
    pub fn new(
        builtins: impl Iterator<Item = Builtin>,
        surroundings: Arc<dyn Surroundings>,
        control: Arc<Control>,
        stress: Stress,
        #[cfg_attr(not(native_code), expect(unused))] native: Native,
    ) -> Program {
        let symbols = Symbols::default();
        let mut program = Program {
            operators: RwLock::new(Operators::standard(&symbols)),
            dialect: AtomicCell::default(),
            symbols,
            procedures: boxcar::Vec::new(),
            declaring: Mutex::default(),
            builtins: FxHashMap::default(),
            surroundings,
            tables: Tables::default(),
            wants_pcalls: AtomicBool::new(false),
            has_debug_code: AtomicBool::new(false),
            retired: Mutex::default(),
            #[cfg(native_code)]
            native: super::native::Tier::new(native),
            changes: Default::default(),
            constructs: Default::default(),
            copying: Copying::default(),
            usage: Usage::default(),
            control,
            debugger: Arc::default(),
            meter: Meter::default(),
            stress,
        };
        for builtin in builtins {
            let heading = Heading {
                name: program.symbols.intern(builtin.name),
                arity: builtin.arity,
                mode: None,
                visibility: Visibility::Library.unless_hidden(builtin.name),
            };
            let key = (builtin.name, builtin.arity);
            let id = program.add(heading, Some(Box::new(builtin)), None);
            program.builtins.insert(key, id);
        }
        program
    }

    fn add(&self, heading: Heading, builtin: Option<Box<Builtin>>, original: Option<ProcId>) -> ProcId {
        let index = self.procedures.push_with(|index| Procedure::new(ProcId(index as u32), heading, builtin, original));
        self.procedures[index].enter_by_stub();
        ProcId(index as u32)
    }

    /// The dialect that Prolog runs in. A file may be read in another.
    pub fn dialect(&self) -> Dialect {
        self.dialect.load()
    }

    /// Compiled code depends on the dialect, so all of it is made again.
    pub fn set_dialect(&self, dialect: Dialect) {
        if self.dialect.swap(dialect) != dialect {
            self.relink();
        }
    }

    pub fn procedure(&self, id: ProcId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }

    pub fn procedures(&self) -> impl Iterator<Item = &Procedure> {
        self.procedures.iter().map(|entry| entry.1)
    }

    /// The procedures whose code holds these addresses, in the same order.
    pub fn procedures_at(&self, addresses: &[usize]) -> Vec<&Procedure> {
        let holds = |procedure: &Procedure, address| {
            procedure.body.lock().code.as_ref().is_some_and(|code| code.contains(address))
        };
        let find = |&address: &usize| self.procedures().find(|procedure| holds(procedure, address));
        addresses.iter().filter_map(find).collect()
    }

    pub fn lower(&self, id: ProcId) -> Option<ir::Procedure> {
        Some(self.definition(id)?.lower(self))
    }

    pub(in crate::engine) fn definition(&self, id: ProcId) -> Option<Arc<dyn Definition>> {
        self.procedure(id).body.lock().definition.clone()
    }

    pub fn source(&self, id: ProcId) -> Source {
        match self.procedure(id).builtin() {
            Some(builtin) => Source::Builtin { is_pure: builtin.is_pure },
            None => self.lower(id).map_or(Source::Missing, Source::Rules),
        }
    }

    pub fn hook(&self, name: Sym, arity: usize) -> ProcId {
        self.surroundings.hook(self, name, arity)
    }
}

impl Linker for Program {
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn declare(&self, headings: &[Heading]) -> ProcId {
        let _alone = self.declaring.lock();
        let first = self.add(headings[0], None, None);
        for heading in &headings[1..] {
            self.add(*heading, None, None);
        }
        first
    }

    fn define(&self, id: ProcId, definition: Option<Arc<dyn Definition>>) {
        let procedure = self.procedure(id);
        let mut body = procedure.body.lock();
        self.retire(procedure, &mut body);
        // The old definition is dropped after the lock, since dropping it may undefine other procedures.
        let _old = std::mem::replace(&mut body.definition, definition);
        drop(body);
    }

    fn recompile(&self, id: ProcId) {
        self.retire(self.procedure(id), &mut self.procedure(id).body.lock());
    }

    fn relink(&self) {
        self.note_relink();
        for procedure in self.procedures() {
            self.recompile(procedure.id);
        }
    }

    fn wants_pcalls(&self) -> bool {
        self.wants_pcalls.load(Relaxed)
    }

    fn relation(&self, name: Sym, arity: usize, is_goal: bool) -> Option<Relation> {
        self.surroundings.relation(self, name, arity, is_goal)
    }

    fn builtin(&self, name: &str, arity: usize) -> Option<ProcId> {
        self.builtins.get(&(name, arity)).copied()
    }

    fn qualified_arguments(&self, id: ProcId) -> u32 {
        self.procedure(id).builtin().map_or(0, |builtin| builtin.qualified)
    }

    fn dialect(&self) -> Dialect {
        Program::dialect(self)
    }

    fn has_debug_code(&self) -> bool {
        self.has_debug_code.load(Relaxed)
    }
}

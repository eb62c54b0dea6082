//! The table of procedures that all engines of a runtime share.
//!
//! A procedure is compiled when it is first called. Callers reach it through its table entry, so one
//! can be replaced while the others stay.

use super::code::{self, Code};
use super::copying::Copying;
use super::execute::{HEAD, Word, stubs};
use super::meter::{Doing, Meter, Metering, Tally};
use super::retired::Retired;
use super::{Builtin, Debugger, Engine, Surroundings, memory};
use crate::ir::purity::Source;
use crate::ir::{self, Definition, Heading, Linker, ProcId, Relation, Visibility, outputs};
use crate::term::control::Control;
use crate::term::operators::Operators;
use crate::term::{Fallible, Fault, Sym, Symbols};
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64};

pub struct Procedure {
    entry: AtomicPtr<Word>,
    pub heading: Heading,
    pub id: ProcId,
    pub builtin: Option<&'static Builtin>,
    /// For a returning version, the procedure whose last argument it returns.
    pub original: Option<ProcId>,
    /// The code that runs while there is no other: it compiles the procedure.
    stub: [AtomicU64; HEAD + 1],
    #[cfg(native_code)]
    pub(super) native: super::native::Hooks,
    pub tally: Tally,
    body: Mutex<Body>,
    /// Counts the changes, for code that was made from a definition to tell whether it is outdated.
    pub(super) version: AtomicU64,
}

#[derive(Default)]
struct Body {
    definition: Option<Arc<dyn Definition>>,
    code: Option<Arc<Code>>,
    returning: Option<ProcId>,
    /// Whether the present definition suits a returning version, once that is known.
    can_return: Option<bool>,
}

impl Procedure {
    pub fn version(&self) -> u64 {
        self.version.load(Acquire)
    }

    /// As the program has it.
    pub fn written_heading(&self) -> Heading {
        Heading { arity: self.heading.arity + usize::from(self.original.is_some()), ..self.heading }
    }

    #[inline(always)]
    pub(super) fn entry(&self) -> *const Word {
        self.entry.load(Acquire)
    }

    fn enter_by_stub(&self) {
        self.stub[0].store(stubs::COMPILE as usize as Word, Relaxed);
        self.stub[HEAD].store(self as *const Procedure as Word, Relaxed);
        self.entry.store(self.stub.as_ptr().cast_mut().cast(), Release);
    }
}

#[cfg(native_code)]
impl Procedure {
    pub(super) fn entry_cell(&self) -> &AtomicPtr<Word> {
        &self.entry
    }

    pub(super) fn code(&self) -> Option<Arc<Code>> {
        self.body.lock().code.clone()
    }

    /// Does the work unless the code has been replaced, and keeps it from being replaced meanwhile.
    pub(super) fn while_it_has(&self, code: &Arc<Code>, work: impl FnOnce()) {
        let body = self.body.lock();
        if body.code.as_ref().is_some_and(|own| Arc::ptr_eq(own, code)) {
            work();
        }
    }
}

/// When procedures are compiled to native code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Native {
    Off,
    WhenHot,
    /// For tests: after a run or two, and again whenever the profile changes.
    Hasty,
    /// For tests: at the first call, with no profile.
    Forced,
}

/// Ways to make rare paths common, for tests.
#[derive(Clone, Copy, Default)]
pub struct Stress {
    pub short_slices: bool,
    pub collect_always: bool,
}

pub struct Program {
    symbols: Symbols,
    procedures: boxcar::Vec<Procedure>,
    declaring: Mutex<()>,
    builtins: FxHashMap<(&'static str, usize), ProcId>,
    pub(super) retired: Mutex<Retired>,
    has_forks: AtomicBool,
    wants_tasks: AtomicBool,
    has_debug_code: AtomicBool,
    static_clauses: AtomicU64,
    has_commits: AtomicBool,
    pub has_immediates: AtomicBool,
    pub(super) usage: memory::Usage,
    pub(super) stress: Stress,
    #[cfg(native_code)]
    pub(super) native: super::native::Tier,
    pub control: Arc<Control>,
    pub debugger: Arc<Debugger>,
    pub meter: Meter,
    /// What the built-ins keep between calls.
    pub world: Box<dyn Surroundings>,
    pub operators: RwLock<Operators>,
    /// How often a name has changed its meaning.
    pub relinks: AtomicU64,
    /// Counts the changes to the program. Work done ahead of one is thrown away.
    pub(super) changes: AtomicU64,
    pub copying: Copying,
}

impl Program {
    pub fn new(
        builtins: impl Iterator<Item = &'static Builtin>,
        world: Box<dyn Surroundings>,
        control: Arc<Control>,
        stress: Stress,
        #[cfg_attr(not(native_code), expect(unused))] native: Native,
    ) -> Program {
        let symbols = Symbols::default();
        let mut program = Program {
            operators: RwLock::new(Operators::standard(&symbols)),
            relinks: AtomicU64::new(0),
            changes: AtomicU64::new(0),
            copying: Copying::default(),
            symbols,
            procedures: boxcar::Vec::new(),
            declaring: Mutex::default(),
            builtins: FxHashMap::default(),
            retired: Mutex::default(),
            has_forks: AtomicBool::new(false),
            wants_tasks: AtomicBool::new(false),
            has_debug_code: AtomicBool::new(false),
            debugger: Arc::default(),
            meter: Meter::default(),
            static_clauses: AtomicU64::new(0),
            has_commits: AtomicBool::new(false),
            has_immediates: AtomicBool::new(false),
            usage: memory::Usage::default(),
            stress,
            #[cfg(native_code)]
            native: super::native::Tier::new(native),
            control,
            world,
        };
        for builtin in builtins {
            let heading = Heading {
                name: program.symbols.intern(builtin.name),
                arity: builtin.arity,
                mode: None,
                visibility: Visibility::Library.unless_hidden(builtin.name),
            };
            let id = program.add(heading, Some(builtin), None);
            program.builtins.insert((builtin.name, builtin.arity), id);
        }
        program
    }

    /// The program that is lowering a definition.
    pub fn of(linker: &dyn Linker) -> &Program {
        (linker as &dyn Any).downcast_ref().expect("a program is the only linker")
    }

    fn add(&self, heading: Heading, builtin: Option<&'static Builtin>, original: Option<ProcId>) -> ProcId {
        let index = self.procedures.push_with(|index| Procedure {
            entry: AtomicPtr::default(),
            heading,
            id: ProcId(index as u32),
            builtin,
            original,
            stub: Default::default(),
            #[cfg(native_code)]
            native: Default::default(),
            tally: Tally::default(),
            body: Mutex::default(),
            version: AtomicU64::new(0),
        });
        self.procedures[index].enter_by_stub();
        ProcId(index as u32)
    }

    pub fn procedure(&self, id: ProcId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }

    pub fn procedures(&self) -> impl Iterator<Item = &Procedure> {
        self.procedures.iter().map(|entry| entry.1)
    }

    /// How often the database, the flags or the global variables have been changed.
    pub fn changes(&self) -> u64 {
        self.changes.load(Relaxed)
    }

    /// The procedures whose code holds these addresses, in the same order.
    pub fn procedures_at(&self, addresses: &[usize]) -> Vec<&Procedure> {
        let holds = |procedure: &Procedure, address| {
            procedure.body.lock().code.as_ref().is_some_and(|code| code.contains(address))
        };
        let find = |&address: &usize| self.procedures().find(|procedure| holds(procedure, address));
        addresses.iter().filter_map(find).collect()
    }

    fn generate(&self, procedure: &Procedure) -> Option<Vec<code::Line>> {
        if procedure.builtin.is_some() {
            return Some(code::generate_builtin(procedure, self));
        }
        let (arity, mut lowered) = (procedure.heading.arity, self.lower(procedure.original.unwrap_or(procedure.id))?);
        match procedure.original {
            Some(original) if !self.can_return(&lowered) => lowered = outputs::returning_by_call(original, arity),
            None if self.has_debug_code() => {
                lowered.note_places(self.builtin("$enter_rule", 1).expect("it is built in"))
            }
            _ if procedure.heading.mode.is_some() => {}
            None if self.meter.metering() == Metering::Profile => {}
            original => outputs::use_results(&mut lowered, original.is_some(), &|callee| self.returning(callee)),
        }
        Some(code::generate(&lowered, arity, self))
    }

    pub fn lower(&self, id: ProcId) -> Option<ir::Procedure> {
        Some(self.definition(id)?.lower(self))
    }

    pub(super) fn definition(&self, id: ProcId) -> Option<Arc<dyn Definition>> {
        self.procedure(id).body.lock().definition.clone()
    }

    pub fn source(&self, id: ProcId) -> Source {
        match self.procedure(id).builtin {
            Some(builtin) => Source::Builtin { is_pure: builtin.is_pure },
            None => self.lower(id).map_or(Source::Missing, Source::Rules),
        }
    }

    pub fn note_amendment(&self) {
        self.static_clauses.fetch_add(1, Relaxed);
    }

    /// Changes whenever a call may have come to mean something else, dynamic predicates aside.
    pub fn amendments(&self) -> u64 {
        self.static_clauses.load(Relaxed) + self.relinks.load(Relaxed)
    }

    fn can_return(&self, procedure: &ir::Procedure) -> bool {
        outputs::can_return(procedure, &|id| self.procedure(id).builtin.is_some_and(|builtin| !builtin.transfers))
    }

    /// The returning version of a predicate, if it is worth having one.
    fn returning(&self, id: ProcId) -> Option<ProcId> {
        let procedure = Some(self.procedure(id)).filter(|procedure| procedure.heading.mode.is_none())?;
        let known = procedure.body.lock().can_return;
        let can_return = known.or_else(|| Some(self.can_return(&self.lower(id)?)))?;
        // Either answer is safe, so it does not matter if the definition has changed meanwhile.
        let mut body = procedure.body.lock();
        body.can_return = Some(can_return);
        let declare = || {
            let _alone = self.declaring.lock();
            self.add(Heading { arity: procedure.heading.arity - 1, ..procedure.heading }, None, Some(id))
        };
        can_return.then(|| *body.returning.get_or_insert_with(declare))
    }

    pub fn listing(&self, id: ProcId) -> String {
        let procedure = self.procedure(id);
        code::listing(&self.generate(procedure).unwrap_or_default(), self, procedure.heading.mode.is_none())
    }

    /// Says whether that is a change.
    pub fn want_debug_code(&self, wanted: bool) -> bool {
        let is_change = self.has_debug_code() != wanted && self.has_debug_code.swap(wanted, Relaxed) != wanted;
        if is_change {
            self.relink();
        }
        is_change
    }

    /// Whether code notes the rules that it enters, and calls the built-ins that are usually in line.
    pub fn has_debug_code(&self) -> bool {
        self.has_debug_code.load(Relaxed)
    }

    /// No query may be running.
    pub fn want_tasks(&self, wanted: bool) {
        if self.wants_tasks.swap(wanted, Relaxed) != wanted {
            self.relink();
        }
    }

    pub(super) fn note_fork(&self) {
        self.has_forks.store(true, Relaxed);
    }

    pub fn has_forks(&self) -> bool {
        self.has_forks.load(Relaxed)
    }

    pub fn has_immediates(&self) -> bool {
        self.has_immediates.load(Relaxed)
    }

    /// Whether it is worth looking for a part of a parallel form to lend.
    pub fn may_lend(&self) -> bool {
        self.has_forks() && !self.copying.is_forbidden() && !self.has_immediates()
    }

    pub(super) fn note_commit(&self) {
        self.has_commits.store(true, Relaxed);
    }

    pub(super) fn has_commits(&self) -> bool {
        self.has_commits.load(Relaxed)
    }

    pub fn hook(&self, name: Sym, arity: usize) -> ProcId {
        self.world.hook(self, name, arity)
    }

    fn retire(&self, procedure: &Procedure, body: &mut Body) {
        procedure.version.fetch_add(1, Release);
        body.can_return = None;
        body.returning.inspect(|&version| self.recompile(version));
        let Some(code) = body.code.take() else { return };
        procedure.enter_by_stub();
        #[cfg(native_code)]
        procedure.native.reset();
        self.keep_while_in_use(code);
    }
}

impl Linker for Program {
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn declare(&self, headings: &[Heading]) -> ProcId {
        let _alone = self.declaring.lock();
        let ids: Vec<_> = headings.iter().map(|heading| self.add(*heading, None, None)).collect();
        ids[0]
    }

    fn define(&self, id: ProcId, definition: Option<Arc<dyn Definition>>) {
        let procedure = self.procedure(id);
        let mut body = procedure.body.lock();
        self.retire(procedure, &mut body);
        let _old = std::mem::replace(&mut body.definition, definition);
        drop(body);
    }

    fn recompile(&self, id: ProcId) {
        self.retire(self.procedure(id), &mut self.procedure(id).body.lock());
    }

    fn relink(&self) {
        self.relinks.fetch_add(1, Release);
        self.procedures.iter().for_each(|(_, procedure)| self.recompile(procedure.id));
    }

    fn wants_tasks(&self) -> bool {
        self.wants_tasks.load(Relaxed)
    }

    fn relation(&self, name: Sym, arity: usize, is_goal: bool) -> Option<Relation> {
        self.world.relation(self, name, arity, is_goal)
    }

    fn builtin(&self, name: &str, arity: usize) -> Option<ProcId> {
        self.builtins.get(&(name, arity)).copied()
    }
}

impl Engine {
    /// The entry of a procedure, compiling it unless another worker just has.
    pub(super) fn compile(&mut self, procedure: &Procedure) -> Fallible<*const Word> {
        loop {
            let version = match &*procedure.body.lock() {
                Body { code: Some(code), .. } => return Ok(code.entry()),
                _ => procedure.version(),
            };
            self.program.meter.note_doing(Doing::Compiling);
            // No lock is held here: lowering looks at other procedures, and may be slow.
            let Some(lines) = self.program.generate(procedure) else {
                return Fault::Existence(
                    "procedure",
                    self.heap.indicator(procedure.heading.name, procedure.written_heading().arity),
                )
                .into();
            };
            let code = code::assemble(code::meter(lines, procedure, &self.program), procedure, &self.program);
            let mut body = procedure.body.lock();
            if procedure.version() == version && body.code.is_none() {
                procedure.entry.store(body.code.insert(Arc::new(code)).entry().cast_mut(), Release);
            }
            drop(body);
            #[cfg(native_code)]
            self.program.note_compiled(procedure.id);
        }
    }
}

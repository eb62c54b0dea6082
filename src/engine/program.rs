//! The table of procedures that all engines of a runtime share.
//!
//! A procedure is compiled when it is first called. Callers reach it through its table entry, so one
//! can be replaced while the others stay.

use super::code::{self, Code};
use super::execute::{Word, stubs};
use super::{Engine, memory};
use crate::ir::{Definition, Heading, Linker, ProcId};
use crate::term::control::Control;
use crate::term::write::{Names, Printer};
use crate::term::{Cell, Fallible, Fault, Store, Symbols};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64};

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// Whether it changes or reads the world outside the engine.
    pub needs_turn: bool,
    /// Gets its arguments resolved.
    pub run: fn(&mut Engine, &[Cell]) -> Fallible<bool>,
}

impl Builtin {
    pub const MAX_ARITY: usize = 8;
}

pub struct Procedure {
    entry: AtomicPtr<Word>,
    pub heading: Heading,
    pub id: ProcId,
    pub builtin: Option<&'static Builtin>,
    /// The code that runs while there is no other: it compiles the procedure.
    stub: [AtomicU64; 2],
    body: Mutex<Body>,
}

#[derive(Default)]
struct Body {
    definition: Option<Arc<dyn Definition>>,
    code: Option<Box<Code>>,
}

impl Procedure {
    #[inline(always)]
    pub(super) fn entry(&self) -> *const Word {
        self.entry.load(Acquire)
    }

    fn enter_by_stub(&self) {
        self.stub[0].store(stubs::COMPILE as usize as Word, Relaxed);
        self.stub[1].store(self as *const Procedure as Word, Relaxed);
        self.entry.store(self.stub.as_ptr().cast_mut().cast(), Release);
    }
}

/// Ways to make rare paths common, for tests.
#[derive(Clone, Copy, Default)]
pub struct Stress {
    pub short_slices: bool,
    pub collect_always: bool,
}

/// Code that was replaced, which an engine may still be running.
#[derive(Default)]
struct Retired {
    engines: usize,
    code: Vec<Code>,
}

pub struct Program {
    symbols: Symbols,
    procedures: boxcar::Vec<Procedure>,
    declaring: Mutex<()>,
    builtins: FxHashMap<(&'static str, usize), ProcId>,
    retired: Mutex<Retired>,
    has_forks: AtomicBool,
    pub(super) usage: memory::Usage,
    pub(super) stress: Stress,
    pub control: Arc<Control>,
    /// What the built-ins keep between calls.
    pub world: Box<dyn Any + Send + Sync>,
}

impl Program {
    pub fn new(
        builtins: impl Iterator<Item = &'static Builtin>,
        world: Box<dyn Any + Send + Sync>,
        control: Arc<Control>,
        stress: Stress,
    ) -> Program {
        let mut program = Program {
            symbols: Symbols::default(),
            procedures: boxcar::Vec::new(),
            declaring: Mutex::default(),
            builtins: FxHashMap::default(),
            retired: Mutex::default(),
            has_forks: AtomicBool::new(false),
            usage: memory::Usage::default(),
            stress,
            control,
            world,
        };
        for builtin in builtins {
            let heading = Heading {
                name: program.symbols.intern(builtin.name),
                arity: builtin.arity,
                mode: None,
                visible: false,
            };
            let id = program.add(heading, Some(builtin));
            program.builtins.insert((builtin.name, builtin.arity), id);
        }
        program
    }

    fn add(&self, heading: Heading, builtin: Option<&'static Builtin>) -> ProcId {
        let index = self.procedures.push_with(|index| Procedure {
            entry: AtomicPtr::default(),
            heading,
            id: ProcId(index as u32),
            builtin,
            stub: Default::default(),
            body: Mutex::default(),
        });
        self.procedures[index].enter_by_stub();
        ProcId(index as u32)
    }

    pub fn procedure(&self, id: ProcId) -> &Procedure {
        &self.procedures[id.0 as usize]
    }

    /// The procedures whose code holds these addresses, in the same order.
    pub fn procedures_at(&self, addresses: &[usize]) -> Vec<&Procedure> {
        let holds = |procedure: &Procedure, address| {
            procedure.body.lock().code.as_ref().is_some_and(|code| code.contains(address))
        };
        let find =
            |&address: &usize| self.procedures.iter().map(|entry| entry.1).find(|procedure| holds(procedure, address));
        addresses.iter().filter_map(find).collect()
    }

    fn generate(&self, procedure: &Procedure, body: &Body) -> Option<Vec<code::Line>> {
        Some(code::generate(&body.definition.as_ref()?.lower(self), procedure.heading.arity, self))
    }

    /// The instructions of a procedure, under a title.
    pub fn listing(&self, id: ProcId, title: &str) -> String {
        let procedure = self.procedure(id);
        let lines = self.generate(procedure, &procedure.body.lock()).unwrap_or_default();
        format!("{title}\n{}", code::listing(&lines, self))
    }

    /// A term, cut short if it is long.
    pub fn brief(&self, store: &Store, term: Cell) -> String {
        let mut text = crate::term::write::ShortText::new(120);
        let cut_short = Printer::new(store, &self.symbols, &mut Names::by_place(), &mut text).print(term).is_err();
        text.text + if cut_short { "…" } else { "" }
    }

    pub(super) fn note_fork(&self) {
        self.has_forks.store(true, Relaxed);
    }

    pub fn has_forks(&self) -> bool {
        self.has_forks.load(Relaxed)
    }

    pub(super) fn engine_started(&self) {
        self.retired.lock().engines += 1;
    }

    pub(super) fn engine_ended(&self) {
        let mut retired = self.retired.lock();
        retired.engines -= 1;
        if retired.engines == 0 {
            retired.code.clear();
        }
    }
}

impl Linker for Program {
    fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    fn declare(&self, headings: &[Heading]) -> ProcId {
        let _alone = self.declaring.lock();
        let ids: Vec<_> = headings.iter().map(|heading| self.add(*heading, None)).collect();
        ids[0]
    }

    fn define(&self, id: ProcId, definition: Option<Arc<dyn Definition>>) {
        let procedure = self.procedure(id);
        let mut body = procedure.body.lock();
        procedure.enter_by_stub();
        let old = std::mem::replace(&mut *body, Body { definition, code: None });
        drop(body);
        let mut retired = self.retired.lock();
        if retired.engines > 0 {
            retired.code.extend(old.code.map(|code| *code));
        }
    }

    fn builtin(&self, name: &str, arity: usize) -> Option<ProcId> {
        self.builtins.get(&(name, arity)).copied()
    }
}

impl Engine {
    /// The entry of a procedure, compiling it unless another worker just has.
    pub(super) fn compile(&mut self, procedure: &Procedure) -> Fallible<*const Word> {
        let mut body = procedure.body.lock();
        if body.code.is_none() {
            let Some(lines) = self.program.generate(procedure, &body) else {
                let indicator = self.heap.indicator(procedure.heading.name, procedure.heading.arity);
                return Fault::Existence("procedure", indicator).into();
            };
            let code = body.code.insert(Box::new(code::assemble(&lines, procedure.heading.arity, &self.program)));
            procedure.entry.store(code.entry().cast_mut(), Release);
        }
        Ok(procedure.entry())
    }
}

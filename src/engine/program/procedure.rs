//! A procedure's entry in the program's table. It never moves, so code can hold its address.

use super::Builtin;
use crate::engine::TabledId;
use crate::engine::code::Code;
use crate::engine::execute::{HEAD, Word, stubs};
use crate::engine::meter::Tally;
use crate::ir::{Definition, Heading, ProcId};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicU64};

pub struct Procedure {
    /// Where a call goes: to the code in `body`, or else to `stub`.
    pub(super) entry: AtomicPtr<Word>,
    pub heading: Heading,
    pub id: ProcId,
    builtin: Option<Box<Builtin>>,
    /// For a returning version, the procedure whose last argument it returns.
    pub original: Option<ProcId>,
    /// The code that runs while there is no other: it compiles the procedure.
    stub: [AtomicU64; HEAD + 1],
    #[cfg(native_code)]
    pub(in crate::engine) native: crate::engine::native::Hooks,
    pub tally: Tally,
    /// One more than the number of the tabled predicate that it belongs to, or zero.
    tabled: AtomicU32,
    pub(super) body: Mutex<Body>,
    /// Counts the changes, for code that was made from a definition to tell whether it is outdated.
    pub(in crate::engine) version: AtomicU64,
}

#[derive(Default)]
pub(super) struct Body {
    pub definition: Option<Arc<dyn Definition>>,
    pub code: Option<Arc<Code>>,
    /// Its returning version, once a caller has wanted one.
    pub returning: Option<ProcId>,
    /// Whether the present definition suits a returning version, once that is known.
    pub can_return: Option<bool>,
}

impl Procedure {
    /// It must not be called until it has been put in the table, and `enter_by_stub` has run.
    pub(super) fn new(
        id: ProcId,
        heading: Heading,
        builtin: Option<Box<Builtin>>,
        original: Option<ProcId>,
    ) -> Procedure {
        Procedure {
            entry: AtomicPtr::default(),
            heading,
            id,
            builtin,
            original,
            stub: Default::default(),
            #[cfg(native_code)]
            native: Default::default(),
            tally: Tally::default(),
            tabled: AtomicU32::new(0),
            body: Mutex::default(),
            version: AtomicU64::new(0),
        }
    }

    pub fn builtin(&self) -> Option<&Builtin> {
        self.builtin.as_deref()
    }

    /// The tabled predicate whose own procedure this is, or whose clauses it runs.
    pub fn tabled(&self) -> Option<TabledId> {
        self.tabled.load(Acquire).checked_sub(1).map(TabledId)
    }

    pub(in crate::engine) fn set_tabled(&self, tabled: Option<TabledId>) {
        self.tabled.store(tabled.map_or(0, |id| id.0 + 1), Release);
    }

    pub fn version(&self) -> u64 {
        self.version.load(Acquire)
    }

    /// The heading that the user wrote. A returning version has one argument fewer.
    pub fn written_heading(&self) -> Heading {
        Heading { arity: self.heading.arity + usize::from(self.original.is_some()), ..self.heading }
    }

    #[inline(always)]
    pub(in crate::engine) fn entry(&self) -> *const Word {
        self.entry.load(Acquire)
    }

    pub(super) fn enter_by_stub(&self) {
        self.stub[0].store(stubs::COMPILE as usize as Word, Relaxed);
        self.stub[HEAD].store(self as *const Procedure as Word, Relaxed);
        self.entry.store(self.stub.as_ptr().cast_mut().cast(), Release);
    }
}

#[cfg(native_code)]
impl Procedure {
    pub(in crate::engine) fn entry_cell(&self) -> &AtomicPtr<Word> {
        &self.entry
    }

    pub(in crate::engine) fn code(&self) -> Option<Arc<Code>> {
        self.body.lock().code.clone()
    }

    /// Does the work unless the code has been replaced, and keeps it from being replaced meanwhile.
    pub(in crate::engine) fn while_it_has(&self, code: &Arc<Code>, work: impl FnOnce()) {
        let body = self.body.lock();
        if body.code.as_ref().is_some_and(|own| Arc::ptr_eq(own, code)) {
            work();
        }
    }
}

//! Compiling a procedure when it is first called, and again after its definition or the kind of code wanted has changed.

use super::procedure::Body;
use super::{Procedure, Program};
use crate::engine::execute::Word;
use crate::engine::meter::{Doing, Metering};
use crate::engine::{Engine, code};
use crate::ir::{self, Heading, Linker, ProcId, outputs};
use crate::term::{Fallible, Fault};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

impl Program {
    /// `None` if the procedure has no definition.
    fn generate(&self, procedure: &Procedure) -> Option<Vec<code::Line>> {
        if procedure.builtin().is_some() {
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

    fn can_return(&self, procedure: &ir::Procedure) -> bool {
        outputs::can_return(procedure, &|id| self.procedure(id).builtin().is_some_and(|builtin| !builtin.transfers))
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

    /// Has code compiled with or without notes for the debugger from now on. Says whether that is a change.
    pub fn want_debug_code(&self, wanted: bool) -> bool {
        let is_change = self.has_debug_code() != wanted && self.has_debug_code.swap(wanted, Relaxed) != wanted;
        if is_change {
            self.relink();
        }
        is_change
    }

    /// Has `letpar` compiled to pcalls, or to forks, from now on. No query may be running.
    pub fn want_pcalls(&self, wanted: bool) {
        if self.wants_pcalls.swap(wanted, Relaxed) != wanted {
            self.relink();
        }
    }

    /// Takes away a procedure's code, so that its next call compiles it again.
    pub(super) fn retire(&self, procedure: &Procedure, body: &mut Body) {
        procedure.version.fetch_add(1, Release);
        body.can_return = None;
        if let Some(returning) = body.returning {
            self.recompile(returning);
        }
        let Some(code) = body.code.take() else { return };
        procedure.enter_by_stub();
        #[cfg(native_code)]
        procedure.native.reset();
        self.keep_while_in_use(code);
    }
}

impl Engine {
    /// The entry of a procedure, compiling it unless another worker just has.
    pub(in crate::engine) fn compile(&mut self, procedure: &Procedure) -> Fallible<*const Word> {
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

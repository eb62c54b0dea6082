//! Recompilation: deciding what to compile of a procedure, and installing it. The first compilation is no different.
//!
//! A procedure's native code is a set of *pieces*, each a [`Form`] of it:
//!
//! - It has a piece of threaded code for each *entry point* that is often used. An entry point is an instruction that
//!   control arrives at from other code: the first, the one after a call, or an alternative.
//! - It has a nested form if it is *deterministic*: on its usual paths it leaves no choice point, needs nothing of the
//!   interpreter, and calls only deterministic procedures. Those callees are compiled along with it.
//!
//! A recompilation adds the pieces that have become hot. If there have been many side exits, it also translates the old
//! pieces again from the newer profile, which is a *revision*. Only pieces that come out different go on to Cranelift.

use super::backend::{self, Executable, MachineCode};
use super::budget::BACKEND_PER_INSTRUCTION;
use super::plan::{Plan, StepId};
use super::translate::{Form, Summary, summarise, translate};
use crate::engine::Program;
use crate::engine::code::Code;
use crate::ir::ProcId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

/// An engine may be running any version of a piece, so all are kept for as long as the procedure's code is. This bounds
/// the memory that they take.
const MOST_REVISIONS: u32 = 12;
/// With more side exits than this for each sample, a nested form costs more than it gains.
const EXITS_PER_SAMPLE: u64 = 256;

/// What the earlier recompilations of a procedure have left behind.
#[derive(Default)]
pub struct History {
    summary: Option<Arc<Summary>>,
    /// A hash of the Cranelift code of each piece, to tell whether translating it again has changed it.
    pieces: FxHashMap<Form, u64>,
    /// The steps that deserve a piece of threaded code if they turn out to be hot.
    entry_points: BTreeSet<StepId>,
    revisions: u32,
    /// Whether it is denied a nested form, because that exited too often or could not be compiled.
    is_demoted: bool,
    /// The procedure's heat at the last recompilation.
    heat: u32,
    memory: Vec<Executable>,
}

/// One recompilation: of the procedure that asked for it, and of the callees that need a nested form.
pub struct Recompilation<'a> {
    pub program: &'a Program,
    /// The procedure that asked.
    subject: ProcId,
    /// Whether each procedure that has been looked at is deterministic.
    verdicts: FxHashMap<ProcId, bool>,
    /// The procedures that are still to be compiled.
    callees: Vec<ProcId>,
}

impl Program {
    pub(super) fn recompile_native(&self, id: ProcId) {
        let _alone = self.native.recompiling.lock();
        let mut recompilation =
            Recompilation { program: self, subject: id, verdicts: FxHashMap::default(), callees: vec![id] };
        let mut seen = FxHashSet::default();
        let mut to_profile = Vec::new();
        while let Some(next) = recompilation.callees.pop().filter(|_| self.native.is_on.load(Relaxed)) {
            if seen.insert(next) && (next == id || self.procedure(next).native.nested.load(Relaxed) == 0) {
                to_profile.extend(
                    self.with_plan(next, |code, plan| recompilation.procedure(code, plan).then(|| code.clone())),
                );
            }
        }
        // Profiles start again only now. A caller exits for as long as its callee has no code, and those exits must not
        // count against it.
        for plan in to_profile.iter().flatten().filter_map(|code| code.plan().get()) {
            plan.put_probes();
        }
    }
}

impl Recompilation<'_> {
    /// `None` if the procedure has not run often enough to tell, or cannot have a nested form.
    fn summarise(&self, id: ProcId) -> Option<Arc<Summary>> {
        let usual = self.program.native.tuning.usual_runs;
        self.program.with_plan(id, |_, plan| {
            let mut history = plan.history.lock();
            let is_known = plan.steps[0].profile.runs() >= usual && !history.is_demoted;
            is_known.then(|| history.summary.get_or_insert_with(|| Arc::new(summarise(self.program, plan))).clone())
        })?
    }

    /// Searches the call graph from a procedure for one that is not deterministic by itself.
    fn is_deterministic(&mut self, id: ProcId) -> bool {
        if self.program.native.tuning.ignores_profile {
            // Either answer is safe, so tests get a mixture of both.
            return !id.0.is_multiple_of(3) && self.summarise(id).is_some();
        }
        let (mut reached, mut pending) = (FxHashSet::from_iter([id]), vec![id]);
        while let Some(next) = pending.pop() {
            let summary = match self.verdicts.get(&next) {
                Some(true) => continue,
                Some(false) => None,
                None => self.summarise(next).filter(|summary| summary.is_deterministic),
            };
            let Some(summary) = summary else {
                self.verdicts.extend([(id, false), (next, false)]);
                return false;
            };
            pending.extend(summary.callees.iter().filter(|callee| reached.insert(**callee)));
        }
        self.verdicts.extend(reached.into_iter().map(|id| (id, true)));
        true
    }

    /// Whether calls of a procedure should be nested, in which case it is compiled too.
    pub fn nests(&mut self, id: ProcId) -> bool {
        let is_deterministic = self.is_deterministic(id);
        if is_deterministic {
            self.callees.push(id);
        }
        is_deterministic
    }

    /// Compiles and installs what a procedure needs. Returns whether its profile has been used up, and should be
    /// started again.
    fn procedure(&mut self, code: &Arc<Code>, plan: &Plan) -> bool {
        let (tuning, hooks) = (self.program.native.tuning, &self.program.procedure(plan.owner).native);
        let is_hot = |step: StepId| plan.steps[step].profile.recent_runs() >= tuning.probe_runs;
        let (exits, heat) = (plan.exits(), hooks.heat.load(Relaxed));
        let mut history = plan.history.lock();
        let is_first = history.pieces.is_empty();
        if is_first && !plan.steps.iter().any(|step| step.profile.runs() >= tuning.usual_runs) {
            return false;
        }
        let is_revised = exits >= tuning.many_exits && history.revisions < MOST_REVISIONS;
        let mut forms = Vec::new();
        if is_revised {
            history.summary = None;
            forms.extend(history.pieces.keys().filter(|form| **form != Form::Nested));
        }
        if is_first {
            history.entry_points.extend(plan.steps.iter().filter_map(|step| step.resumption()).chain([0]));
            if plan.owner == self.subject {
                forms.push(Form::Threaded(0));
            }
        } else {
            let hot = history.entry_points.iter().filter(|&&step| is_hot(step)).map(|&step| Form::Threaded(step));
            forms.extend(hot.filter(|form| !history.pieces.contains_key(form)));
        }
        let (samples, has_entry) = (heat.wrapping_sub(history.heat), history.pieces.contains_key(&Form::Threaded(0)));
        drop(history);
        // The piece at step 0 calls the nested form if there is one, so it changes whenever that comes or goes.
        let is_nested = self.is_deterministic(plan.owner);
        if is_nested && (is_revised || hooks.nested.load(Relaxed) == 0) {
            if has_entry {
                forms.push(Form::Threaded(0));
            }
            forms.push(Form::Nested);
        } else if !is_nested && hooks.nested.swap(0, Relaxed) != 0 {
            plan.history.lock().pieces.remove(&Form::Nested);
            if has_entry {
                forms.push(Form::Threaded(0));
            }
        }
        let pieces = self.compile(plan, forms);
        let mut history = plan.history.lock();
        // If nothing has changed and nothing is about to, the side exits will go on as they are.
        let is_stuck = pieces.is_empty() && self.callees.iter().all(|&callee| self.has_nested_form(callee));
        if is_nested && is_stuck && samples > 0 && exits > EXITS_PER_SAMPLE * u64::from(samples) {
            history.is_demoted = true;
        }
        history.revisions += u32::from(is_revised && !pieces.is_empty());
        history.heat = heat;
        let has_changed = !pieces.is_empty();
        history.memory.extend(self.install(code, plan, &pieces));
        // Otherwise the profile goes on for a while, so that an entry point that is seldom used can still become hot.
        has_changed || is_revised || samples >= 4 * tuning.probe_runs
    }

    fn has_nested_form(&self, id: ProcId) -> bool {
        self.program.procedure(id).native.nested.load(Relaxed) != 0
    }

    /// Translates these forms, and those for the usual entry points that they lead to. Returns machine code for the
    /// ones that have changed.
    fn compile(&mut self, plan: &Plan, mut forms: Vec<Form>) -> Vec<(Form, MachineCode)> {
        let tuning = self.program.native.tuning;
        let (mut pieces, mut done) = (Vec::new(), FxHashSet::default());
        while let Some(form) = forms.pop() {
            if !done.insert(form) {
                continue;
            }
            let (function, wanted) = translate(self, plan, form);
            let mut history = plan.history.lock();
            let is_usual = |step: &&StepId| plan.steps[**step].profile.runs() >= tuning.usual_runs.max(1);
            let usual = wanted.iter().filter(is_usual).map(|&step| Form::Threaded(step));
            forms.extend(usual.filter(|form| !history.pieces.contains_key(form)));
            history.entry_points.extend(wanted);
            let hash = rustc_hash::FxBuildHasher.hash_one(function.as_ref().map(|function| &function.stencil));
            if history.pieces.insert(form, hash) != Some(hash)
                && let Some(function) = function
            {
                self.program.native.spend(function.dfg.num_insts() as u64 * BACKEND_PER_INSTRUCTION);
                let piece = backend::compile(function);
                history.is_demoted |= piece.is_none() && form == Form::Nested;
                pieces.extend(piece.map(|piece| (form, piece)));
            }
        }
        pieces
    }

    /// Copies pieces to executable memory, and makes engines use them. The memory must be kept with the plan.
    fn install(&self, code: &Arc<Code>, plan: &Plan, pieces: &[(Form, MachineCode)]) -> Option<Executable> {
        if pieces.is_empty() {
            return None;
        }
        let Ok((memory, addresses)) = Executable::new(pieces.iter().map(|piece| &piece.1), plan.owner.0 as usize)
        else {
            self.program.native.is_on.store(false, Relaxed);
            return None;
        };
        let procedure = self.program.procedure(plan.owner);
        for ((form, _), address) in pieces.iter().zip(addresses) {
            match *form {
                Form::Nested => procedure.while_it_has(code, || procedure.native.nested.store(address, Release)),
                Form::Threaded(step) => {
                    plan.steps[step].head()[0].store(address as u64, Release);
                    plan.steps[step].profile.is_compiled.store(true, Release);
                }
            }
        }
        Some(memory)
    }
}

//! Deciding what to compile of a procedure, and putting it in place.
//!
//! A procedure is *deterministic* if on its usual paths it leaves no choice point, needs nothing of the
//! interpreter, and calls only others like it. Those get a nested form. All get a piece of threaded
//! code for each instruction that the interpreter often arrives at from elsewhere.

use super::backend::{self, Executable, MachineCode};
use super::plan::{Plan, StepId};
use super::translate::{Form, Survey, survey, translate};
use crate::engine::Program;
use crate::engine::code::Code;
use crate::ir::ProcId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};

/// An engine may be running any version, so all are kept for as long as the procedure's code is.
const MOST_REVISIONS: u32 = 12;
/// The exits for each sample at which a nested form costs more than it gains.
const EXITS_PER_SAMPLE: u64 = 256;

#[derive(Default)]
pub struct Progress {
    survey: Option<Arc<Survey>>,
    /// A hash of the Cranelift code of each piece.
    pieces: FxHashMap<Form, u64>,
    /// The steps that native code leaves the interpreter to arrive at.
    wanted: BTreeSet<StepId>,
    revisions: u32,
    /// Whether its nested form turned out to exit too often.
    is_demoted: bool,
    heat: u32,
    memory: Vec<Executable>,
}

/// What one review has found out, and has still to do.
pub struct Review<'a> {
    pub program: &'a Program,
    subject: ProcId,
    verdicts: FxHashMap<ProcId, bool>,
    callees: Vec<ProcId>,
}

impl Program {
    pub(super) fn review(&self, id: ProcId) {
        let _alone = self.native.reviewing.lock();
        let mut review = Review { program: self, subject: id, verdicts: FxHashMap::default(), callees: vec![id] };
        let mut seen = FxHashSet::default();
        let mut reviewed = Vec::new();
        while let Some(next) = review.callees.pop().filter(|_| self.native.is_on.load(Relaxed)) {
            if seen.insert(next) && (next == id || self.procedure(next).native.nested.load(Relaxed) == 0) {
                reviewed.extend(self.with_plan(next, |code, plan| review.procedure(code, plan).then(|| code.clone())));
            }
        }
        // Only now, since a caller exits for as long as a callee has no code.
        reviewed.iter().flatten().filter_map(|code| code.plan.get()).for_each(Plan::put_probes);
    }
}

impl Review<'_> {
    fn survey(&self, id: ProcId) -> Option<Arc<Survey>> {
        let usual = self.program.native.tuning.usual_runs;
        self.program.with_plan(id, |_, plan| {
            let mut progress = plan.progress.lock();
            let is_known = plan.steps[0].profile.runs() >= usual && !progress.is_demoted;
            is_known.then(|| progress.survey.get_or_insert_with(|| Arc::new(survey(self.program, plan))).clone())
        })?
    }

    fn is_deterministic(&mut self, id: ProcId) -> bool {
        if self.program.native.tuning.ignores_profile {
            // Either answer is safe, and both need testing.
            return !id.0.is_multiple_of(3) && self.survey(id).is_some();
        }
        let (mut reached, mut pending) = (FxHashSet::from_iter([id]), vec![id]);
        while let Some(next) = pending.pop() {
            let survey = match self.verdicts.get(&next) {
                Some(true) => continue,
                Some(false) => None,
                None => self.survey(next).filter(|survey| survey.is_deterministic),
            };
            let Some(survey) = survey else {
                self.verdicts.extend([(id, false), (next, false)]);
                return false;
            };
            pending.extend(survey.callees.iter().filter(|callee| reached.insert(**callee)));
        }
        self.verdicts.extend(reached.into_iter().map(|id| (id, true)));
        true
    }

    /// Whether calls of a procedure should be nested, in which case it is compiled too.
    pub fn nests(&mut self, id: ProcId) -> bool {
        let is_deterministic = self.is_deterministic(id);
        self.callees.extend(is_deterministic.then_some(id));
        is_deterministic
    }

    /// Says whether the profile has been used up, and should be started again.
    fn procedure(&mut self, code: &Arc<Code>, plan: &Plan) -> bool {
        let (tuning, hooks) = (self.program.native.tuning, &self.program.procedure(plan.owner).native);
        let is_hot = |step: StepId| plan.steps[step].profile.recent_runs() >= tuning.probe_runs;
        let (exits, heat) = (plan.exits(), hooks.heat.load(Relaxed));
        let mut progress = plan.progress.lock();
        let is_first = progress.pieces.is_empty();
        if is_first && !plan.steps.iter().any(|step| step.profile.runs() >= tuning.usual_runs) {
            return false;
        }
        let is_revised = exits >= tuning.many_exits && progress.revisions < MOST_REVISIONS;
        let mut forms = Vec::new();
        if is_revised {
            progress.survey = None;
            forms.extend(progress.pieces.keys().filter(|form| **form != Form::Nested));
        }
        if is_first {
            progress.wanted.extend(plan.steps.iter().filter_map(|step| step.resumption()).chain([0]));
            forms.extend((plan.owner == self.subject).then_some(Form::Threaded(0)));
        } else {
            let hot = progress.wanted.iter().filter(|&&step| is_hot(step)).map(|&step| Form::Threaded(step));
            forms.extend(hot.filter(|form| !progress.pieces.contains_key(form)));
        }
        let (samples, has_entry) = (heat.wrapping_sub(progress.heat), progress.pieces.contains_key(&Form::Threaded(0)));
        drop(progress);
        let is_nested = self.is_deterministic(plan.owner);
        if is_nested && (is_revised || hooks.nested.load(Relaxed) == 0) {
            forms.extend(has_entry.then_some(Form::Threaded(0)).into_iter().chain([Form::Nested]));
        } else if !is_nested && hooks.nested.swap(0, Relaxed) != 0 {
            plan.progress.lock().pieces.remove(&Form::Nested);
            forms.extend(has_entry.then_some(Form::Threaded(0)));
        }
        let pieces = self.compile(plan, forms);
        let mut progress = plan.progress.lock();
        let is_stuck = pieces.is_empty() && self.callees.iter().all(|&callee| self.has_nested_form(callee));
        if is_nested && is_stuck && samples > 0 && exits > EXITS_PER_SAMPLE * u64::from(samples) {
            progress.is_demoted = true;
        }
        progress.revisions += u32::from(is_revised && !pieces.is_empty());
        progress.heat = heat;
        let has_changed = !pieces.is_empty();
        progress.memory.extend(self.install(code, plan, &pieces));
        // A slow trickle of arrivals must be given the time to add up.
        has_changed || is_revised || samples >= 4 * tuning.probe_runs
    }

    fn has_nested_form(&self, id: ProcId) -> bool {
        self.program.procedure(id).native.nested.load(Relaxed) != 0
    }

    /// The pieces that have changed, of these and of those that they lead to.
    fn compile(&mut self, plan: &Plan, mut forms: Vec<Form>) -> Vec<(Form, MachineCode)> {
        let tuning = self.program.native.tuning;
        let (mut pieces, mut done) = (Vec::new(), FxHashSet::default());
        while let Some(form) = forms.pop() {
            if !done.insert(form) {
                continue;
            }
            let (function, wanted) = translate(self, plan, form);
            let mut progress = plan.progress.lock();
            let is_usual = |step: &&StepId| plan.steps[**step].profile.runs() >= tuning.usual_runs.max(1);
            let usual = wanted.iter().filter(is_usual).map(|&step| Form::Threaded(step));
            forms.extend(usual.filter(|form| !progress.pieces.contains_key(form)));
            progress.wanted.extend(wanted);
            let hash = rustc_hash::FxBuildHasher.hash_one(function.as_ref().map(|function| &function.stencil));
            if progress.pieces.insert(form, hash) != Some(hash)
                && let Some(function) = function
            {
                let piece = backend::compile(function);
                progress.is_demoted |= piece.is_none() && form == Form::Nested;
                pieces.extend(piece.map(|piece| (form, piece)));
            }
        }
        pieces
    }

    fn install(&self, code: &Arc<Code>, plan: &Plan, pieces: &[(Form, MachineCode)]) -> Option<Executable> {
        pieces.first()?;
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

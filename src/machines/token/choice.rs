//! `PAR-CHOICE`, and Babel's dynamic cut.
//!
//! The dynamic cut says that a rule which matches without binding a variable of the call drops the rules after it.
//! Tokens run in no order, so that must be decided before forking. Each rule is tried out, and its bindings are undone
//! again:
//!
//! - If heads and simple tests decide it, the rules that are dropped get no token.
//! - If it depends on a guard that makes calls, then the order of the guard's solutions matters. So an engine takes the
//!   call.
//! - But a predicate may be left-recursive, and an engine would never finish it. So an engine takes one only if a short
//!   trial does finish. Otherwise all its rules run as tokens, and a solution that binds nothing aborts the rest. Their
//!   solutions could only have been instances of that one.

use super::code::{Alternative, Choice, Instruction, Target};
use super::cycle::{Action, RunningToken};
use super::frames::FrameKind;
use super::memory::{Environment, Molecule, Offset};
use super::processor::Processor;
use super::{Policy, Token};
use crate::ir::{Commit, ProcId};
use crate::term::control::Steps;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Arguments with no more compounds than this are always cheap enough to walk.
const SMALL_ARGUMENTS: usize = 32;
/// A walk over more compounds than this starts to remember them, because the term may be cyclic.
const LONGEST_BLIND_WALK: usize = 10_000;

/// What trying out a rule shows.
#[derive(PartialEq)]
enum Trial {
    Fails,
    /// It may match, but it will not drop the later rules.
    Binds,
    /// It matches without binding a variable of the call, and so drops the later rules.
    Commits,
    Unknown,
}

impl<'c> Processor<'c> {
    /// Whether a clause's head can match the parameters, to judge by their outermost functors.
    #[inline(always)]
    fn may_match(&self, alternative: &Alternative, token: &RunningToken<'c>) -> bool {
        for &(position, wanted) in &alternative.keys {
            let term = self.environment.resolve(token.parameters.get(position, token.context));
            if !term.is_var() && term.key() != wanted {
                return false;
            }
        }
        true
    }

    /// The start of the only clause that can match, in the usual case that there is nothing to choose.
    #[inline(always)]
    pub(super) fn only_candidate(&self, choice: &Choice, token: &RunningToken<'c>) -> Option<Offset> {
        if choice.has_dynamic_cut {
            return None;
        }
        let mut only = None;
        for alternative in &choice.alternatives {
            if self.may_match(alternative, token) && only.replace(alternative.start).is_some() {
                return None;
            }
        }
        only
    }

    /// The general case of `PAR-CHOICE`.
    #[inline(never)]
    pub(super) fn choose(&mut self, choice: &Choice, mut token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        let mut candidates: SmallVec<[_; 4]> =
            choice.alternatives.iter().filter(|own| self.may_match(own, &token)).collect();
        if choice.has_dynamic_cut {
            let procedure = choice.owner;
            let may_walk = self.may_walk(procedure, &token);
            if may_walk && choice.inputs.is_some_and(|count| self.are_ground(procedure, count, &token)) {
                return self.call_engine(procedure, token);
            } else if !self.apply_dynamic_cut(&mut candidates, &token) {
                if !choice.is_predicate || may_walk && self.ends_soon(procedure, &token) {
                    return self.call_engine(procedure, token);
                }
                token = token.link(FrameKind::Commit(self.environment.mark()));
            }
        }
        match candidates[..] {
            [] => self.after_unification(false, token),
            [only] => Some(RunningToken { pc: token.pc.offset(only.start), ..token }),
            _ => self.fork(choice.owner, &candidates, token),
        }
    }

    /// Makes a token for each of several clauses.
    fn fork(
        &mut self,
        owner: ProcId,
        candidates: &[&Alternative],
        token: RunningToken<'c>,
    ) -> Option<RunningToken<'c>> {
        let environment = self.environment.duplicate();
        self.tokens_made += candidates.len() as u64;
        let name = self.name_of_token(Some(owner), &token.continuation);
        let token_for = |branch: usize| Token {
            action: Action::Run(token.pc.offset(candidates[branch].start), token.context, token.parameters),
            environment: environment.clone(),
            branch: branch as u32,
            number: 0,
            name,
            continuation: token.continuation.clone(),
        };
        if self.run.policy == Policy::Fair {
            for branch in 0..candidates.len() {
                self.send_token(token_for(branch));
            }
            self.note_fork(candidates.len());
            return None;
        }
        // The newest token runs first, so they go in last to first. The running token takes the first clause itself.
        for branch in (1..candidates.len()).rev() {
            self.send_token(token_for(branch));
        }
        self.note_fork(candidates.len() - 1);
        Some(RunningToken { pc: token.pc.offset(candidates[0].start), ..token })
    }

    /// Drops the rules that fail or are cut. Returns false if only running some rule's guard can show whether it
    /// commits.
    fn apply_dynamic_cut(&mut self, candidates: &mut SmallVec<[&Alternative; 4]>, token: &RunningToken<'c>) -> bool {
        let (mut is_cut, mut is_known) = (false, true);
        candidates.retain(|alternative| {
            let trial = if is_cut { Trial::Fails } else { self.try_out(alternative, token) };
            is_cut |= trial == Trial::Commits;
            is_known &= trial != Trial::Unknown;
            trial != Trial::Fails
        });
        is_known
    }

    /// Unifies a rule's head and makes the simple tests of its guard, and then undoes the bindings.
    fn try_out(&mut self, alternative: &Alternative, token: &RunningToken<'c>) -> Trial {
        let (start, mark) = (token.pc.offset(alternative.start), self.environment.mark());
        let Instruction::EnterUnify { variables, head } = start.instruction() else {
            unreachable!("a clause starts so")
        };
        if alternative.commit == Commit::Never {
            return Trial::Binds;
        }
        let context = self.environment.new_context(*variables);
        let mut verdict = Some(self.environment.unify_rows((head.row(), context), (token.parameters, token.context)));
        for position in 1..=alternative.guard as isize {
            if verdict == Some(true) && self.environment.is_clean_since(mark) {
                verdict = match start.offset(position).instruction() {
                    Instruction::Call { target: Target::Fragment(_, quick), .. } => {
                        self.environment.run_quickly(quick, context)
                    }
                    _ => None,
                };
            }
        }
        // A deferred pair of compounds means that unification gave up, so the head may yet match without binding.
        let is_too_large = self.environment.deferred().iter().any(|(left, right)| !left.is_var() && !right.is_var());
        let trial = match verdict {
            Some(false) => Trial::Fails,
            Some(true) if self.environment.is_clean_since(mark) => Trial::Commits,
            Some(true) if !is_too_large => Trial::Binds,
            _ => Trial::Unknown,
        };
        self.environment.undo(mark);
        trial
    }

    fn are_ground(&mut self, procedure: ProcId, count: usize, token: &RunningToken<'c>) -> bool {
        let mut compounds = 0;
        let are_ground = self.environment.all_parts(token.parameters.molecules(token.context).take(count), |part| {
            compounds += usize::from(part.is_compound());
            !part.is_var()
        });
        if !are_ground {
            self.back_off(procedure, compounds);
        }
        are_ground
    }

    /// Notes that a walk over this many compounds was in vain. A recursion down a long list would repeat the walk at
    /// each step, and take quadratic time. So the next calls of the procedure do without it.
    pub(super) fn back_off(&mut self, procedure: ProcId, compounds: usize) {
        if compounds > SMALL_ARGUMENTS {
            self.unwalked_calls.insert(procedure, compounds / 8);
        }
    }

    /// Whether to walk a call's arguments, to see if an engine should take it. Small ones are always walked.
    fn may_walk(&mut self, procedure: ProcId, token: &RunningToken<'c>) -> bool {
        let Some(calls) = self.unwalked_calls.get_mut(&procedure).filter(|calls| **calls > 0) else { return true };
        *calls -= 1;
        let mut compounds = 0;
        self.environment.all_parts(token.parameters.molecules(token.context), |part| {
            compounds += usize::from(part.is_compound());
            compounds <= SMALL_ARGUMENTS
        })
    }
}

impl Environment<'_> {
    /// Shows `visit` the resolved parts of some terms, until it returns false. Returns whether it never did.
    fn all_parts<'e>(
        &'e self,
        terms: impl Iterator<Item = Molecule<'e>>,
        mut visit: impl FnMut(Molecule) -> bool,
    ) -> bool {
        let (mut pending, mut seen) = (terms.collect::<SmallVec<[_; 32]>>(), FxHashSet::default());
        let (mut steps, mut compounds) = (Steps::default(), 0);
        while let Some(term) = pending.pop().map(|term| self.resolve(term)) {
            steps.step();
            if !visit(term) {
                return false;
            }
            compounds += usize::from(term.is_compound());
            if compounds < LONGEST_BLIND_WALK || seen.insert(term) {
                pending.extend(term.arguments().rev());
            }
        }
        true
    }
}

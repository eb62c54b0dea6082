//! `PAR-CHOICE`, and Babel's dynamic cut.
//!
//! A rule that matches without binding a variable of the call drops the rules after it. Where its head
//! and simple tests show that, those get no token. Where it depends on a guard with calls, the order of
//! the guard's solutions matters, so the call goes to an engine. The exception is a predicate that an
//! engine does not soon finish, and perhaps never would. All its rules run, and a solution that binds
//! nothing aborts the rest, which could only be instances of it.

use super::code::{Alternative, Choice, Instruction, Offset, Target};
use super::cycle::{State, Work};
use super::frames::Kind;
use super::{Policy, Processor, Token};
use crate::ir::{Commit, ProcId};
use smallvec::SmallVec;

/// Arguments of no more compounds than this are always worth a walk.
const SMALL_ARGUMENTS: usize = 32;

#[derive(PartialEq)]
enum Trial {
    Fails,
    Binds,
    Commits,
    Unknown,
}

impl Processor {
    /// Whether a clause's head can match the parameters, at a glance.
    #[inline(always)]
    fn may_match(&self, alternative: &Alternative, state: &State) -> bool {
        for &(position, wanted) in &alternative.keys {
            let term = self.environment.resolve(state.parameters.get(position, state.context));
            if !term.cell.is_var() && term.key() != wanted {
                return false;
            }
        }
        true
    }

    /// The usual case, in which there is nothing to choose.
    #[inline(always)]
    pub(super) fn only_candidate(&self, choice: &Choice, state: &State) -> Option<Offset> {
        let mut only = None;
        for alternative in choice.alternatives.iter().take_while(|_| choice.commits.is_none()) {
            if self.may_match(alternative, state) && only.replace(alternative.start).is_some() {
                return None;
            }
        }
        only
    }

    #[inline(never)]
    pub(super) fn choose(&mut self, choice: &Choice, mut state: State) -> Option<State> {
        let mut candidates: SmallVec<[_; 4]> =
            choice.alternatives.iter().filter(|own| self.may_match(own, &state)).collect();
        if let Some(procedure) = choice.commits {
            let may_walk = self.may_walk(procedure, &state);
            if may_walk && choice.inputs.is_some_and(|count| self.are_ground(procedure, count, &state)) {
                return self.hand_over(procedure, state);
            } else if !self.apply_dynamic_cut(&mut candidates, &state) {
                if !choice.is_predicate || may_walk && self.ends_soon(procedure, &state) {
                    return self.hand_over(procedure, state);
                }
                state = state.link(Kind::Commit(self.environment.mark()));
            }
        }
        match candidates[..] {
            [] => self.after_unification(false, state),
            [only] => Some(State { pc: state.pc.offset(only.start), ..state }),
            _ => self.fork(&candidates, state),
        }
    }

    fn fork(&mut self, candidates: &[&Alternative], state: State) -> Option<State> {
        let environment = self.environment.duplicate();
        self.tokens_made += candidates.len() as u64;
        let token = |(branch, alternative): (usize, &&Alternative)| Token {
            work: Work::Run(state.pc.offset(alternative.start), state.context, state.parameters),
            environment: environment.clone(),
            branch: branch as u32,
            number: 0,
            continuation: state.continuation.clone(),
        };
        if self.shared.policy == Policy::Fair {
            candidates.iter().enumerate().for_each(|candidate| self.send_token(token(candidate)));
            self.note_fork(candidates.len());
            return None;
        }
        for branch in (1..candidates.len()).rev() {
            self.send_token(token((branch, &candidates[branch])));
        }
        self.note_fork(candidates.len() - 1);
        Some(State { pc: state.pc.offset(candidates[0].start), ..state })
    }

    /// Drops the rules that fail or are cut. False if some rule may commit for a reason that does not show yet.
    fn apply_dynamic_cut(&mut self, candidates: &mut SmallVec<[&Alternative; 4]>, state: &State) -> bool {
        let (mut is_cut, mut is_known) = (false, true);
        candidates.retain(|alternative| {
            let trial = if is_cut { Trial::Fails } else { self.try_out(alternative, state) };
            is_cut |= trial == Trial::Commits;
            is_known &= trial != Trial::Unknown;
            trial != Trial::Fails
        });
        is_known
    }

    fn try_out(&mut self, alternative: &Alternative, state: &State) -> Trial {
        let (start, mark) = (state.pc.offset(alternative.start), self.environment.mark());
        let Instruction::EnterUnify { variables, head } = start.instruction() else {
            unreachable!("a clause starts so")
        };
        if alternative.commit == Commit::Never {
            return Trial::Binds;
        }
        let context = self.environment.new_context(*variables);
        let mut verdict = Some(self.environment.unify_rows((*head, context), (state.parameters, state.context)));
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
        let is_too_large =
            self.environment.deferred.iter().any(|(left, right)| !left.cell.is_var() && !right.cell.is_var());
        let trial = match verdict {
            Some(false) => Trial::Fails,
            Some(true) if self.environment.is_clean_since(mark) => Trial::Commits,
            Some(true) if !is_too_large => Trial::Binds,
            _ => Trial::Unknown,
        };
        self.environment.undo(mark);
        trial
    }

    fn are_ground(&mut self, procedure: ProcId, count: usize, state: &State) -> bool {
        let mut compounds = 0;
        let are_ground = self.environment.all_parts(state.parameters.molecules(state.context).take(count), |part| {
            compounds += usize::from(part.cell.is_compound());
            !part.cell.is_var()
        });
        if !are_ground {
            self.back_off(procedure, compounds);
        }
        are_ground
    }

    /// A walk over this many compounds has not spared the call. A recursion down a long list would repeat it at
    /// each step, and take quadratic time, so the procedure's next calls go without.
    pub(super) fn back_off(&mut self, procedure: ProcId, compounds: usize) {
        if compounds > SMALL_ARGUMENTS {
            self.unwalked_calls.insert(procedure, compounds / 8);
        }
    }

    /// Whether to look at the whole of a call's arguments.
    fn may_walk(&mut self, procedure: ProcId, state: &State) -> bool {
        let Some(calls) = self.unwalked_calls.get_mut(&procedure).filter(|calls| **calls > 0) else { return true };
        *calls -= 1;
        let mut compounds = 0;
        self.environment.all_parts(state.parameters.molecules(state.context), |part| {
            compounds += usize::from(part.cell.is_compound());
            compounds <= SMALL_ARGUMENTS
        })
    }
}

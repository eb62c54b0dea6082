//! What a timeline calls each task: the call that it began with, as the user would know it.
//!
//! A task gets its name when it is made, and keeps it. Users know their own procedures best, so those are preferred to
//! the library's, and to those that the compiler makes up.
//!
//! | Task | Its name |
//! | --- | --- |
//! | the query | "the query" |
//! | a stolen part, such as `B = fib (N - 2)` | the user's function that it calls, `fib` |
//! | a branch or a token | the user's procedure that made the choice, or that called the library generator which did |
//! | a process | the user's procedure that it solves, or else its parent's name |

use super::Pool;
use crate::engine::{Job, Program};
use crate::ir::purity::Uses;
use crate::ir::{ProcId, Visibility};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Finds the names of tasks. A run has one only if it keeps a timeline.
pub struct Namer {
    program: Arc<Program>,
    /// The results of `calls_of`, which would otherwise lower a procedure for each task.
    calls: Mutex<FxHashMap<ProcId, Calls>>,
}

/// What a hidden procedure calls, directly or through other hidden ones.
#[derive(Clone, Copy, Default)]
struct Calls {
    users: Option<ProcId>,
    library: Option<ProcId>,
}

impl Namer {
    pub fn new(program: &Arc<Program>, pool: &Pool) -> Option<Namer> {
        let namer = || Namer { program: program.clone(), calls: Mutex::default() };
        pool.keeps_timeline.then(namer)
    }

    /// The first of some procedures that the user wrote. Pass a procedure and then its callers, innermost first.
    pub fn nearest(&self, procedures: impl IntoIterator<Item = ProcId>) -> Option<ProcId> {
        procedures.into_iter().find(|&id| self.program.is_users(id))
    }

    /// The name for a stolen part. A part of the library, as in `par_map F Xs`, reaches the user's code through a
    /// closure among its inputs. One that does not reach it at all is named by the library function that it calls.
    pub fn of_part(&self, job: &Job) -> Option<ProcId> {
        let (calls, input) = (self.calls_of(job.procedure), &job.input);
        let arguments = input.items(input.pair(input.root)?.1).0;
        let functions = arguments.into_iter().filter_map(|argument| input.key(argument).symbol()?.as_function());
        let mut closures = functions.map(ProcId);
        calls.users.or_else(|| closures.find_map(|function| self.calls_of(function).users)).or(calls.library)
    }

    /// Looks from the last call to the first, because `f (g X)` is known as a call of `f`, which is made last.
    fn calls_of(&self, procedure: ProcId) -> Calls {
        if let Some(&known) = self.calls.lock().get(&procedure) {
            return known;
        }
        let (mut calls, mut pending, mut seen) = (Calls::default(), vec![procedure], FxHashSet::default());
        while calls.users.is_none()
            && let Some(id) = pending.pop()
        {
            if self.program.is_users(id) {
                calls.users = Some(id);
            } else if self.program.procedure(id).heading.visibility != Visibility::Hidden {
                calls.library.get_or_insert(id);
            } else if seen.insert(id)
                && let Some(lowered) = self.program.lower(id)
            {
                let uses = Uses::of(&lowered);
                pending.extend(uses.closures.into_iter().rev().chain(uses.calls));
            }
        }
        self.calls.lock().insert(procedure, calls);
        calls
    }
}

//! Output arguments as results.
//!
//! Where a call's last argument is a variable that nothing has seen yet, nobody can tell when it gets
//! bound. So the call can go to a *returning* version of its callee, which needs no variable at all:
//!
//! ```text
//! len([_|T], N) :- len(T, M), N is M + 1.      len([_|T]) :- M = len(T), N is M + 1, return N.
//! ```
//!
//! The mode is known from the caller's text, so it needs no test. Other calls use the original.

use super::{Call, Callee, Condition, Goal, Outcome, ProcId, Procedure, Rule, Term, Var, deep};
use crate::term::Tag;
use rustc_hash::FxHashSet;

/// Whether a returning version would keep all the last calls, and so run in the same stack.
pub fn can_return(procedure: &Procedure, is_builtin: &dyn Fn(ProcId) -> bool) -> bool {
    fn keeps_last_calls(goals: &[Goal], result: &Term, is_builtin: &dyn Fn(ProcId) -> bool) -> bool {
        match goals.last() {
            Some(Goal::Call(Call { callee: Callee::Known(id), .. })) if is_builtin(*id) => true,
            Some(Goal::Call(call)) => matches!(result, Term::Var(result) if lone_last_variable(call) == Some(*result)),
            Some(Goal::If(_, yes, no)) => {
                deep(|| [yes, no].iter().all(|arm| keeps_last_calls(arm, result, is_builtin)))
            }
            Some(Goal::Catch(_)) => false,
            _ => true,
        }
    }
    let suits = |rule: &Rule| rule.head.last().is_some_and(|result| keeps_last_calls(&rule.body, result, is_builtin));
    !procedure.rules.is_empty() && procedure.rules.iter().all(suits)
}

/// A returning version that only calls the original. It suits any procedure, even one that `can_return` refuses.
pub fn returning_by_call(original: ProcId, arity: usize) -> Procedure {
    let variables = |count| (0..count as Var).map(Term::Var).collect();
    let body = vec![Goal::call(original, variables(arity + 1), Outcome::None), Goal::Return(Term::Var(arity as Var))];
    Procedure::from(vec![Rule { head: variables(arity), body, variables: arity as Var + 1, ..Rule::default() }])
}

/// Makes a procedure's calls use the returning versions of their callees where they can. If `returns`, the procedure
/// itself becomes its own returning version.
pub fn use_results(procedure: &mut Procedure, returns: bool, returning: &dyn Fn(ProcId) -> Option<ProcId>) {
    for rule in &mut procedure.rules {
        let result = rule.head.pop_if(|_| returns);
        let mut rewriter = Rewriter { returning, seen: FxHashSet::default(), order: Vec::new() };
        for pattern in &rule.head {
            pattern.each_variable(&mut |variable| rewriter.see(variable));
        }
        rewriter.goals(&mut rule.guard, End::GoesOn);
        rewriter.goals(&mut rule.body, result.as_ref().map_or(End::Proceeds, End::Returns));
    }
}

/// A call's last argument, if that is a variable which is in no other argument, and the call has no result yet.
fn lone_last_variable(call: &Call) -> Option<Var> {
    let (&Term::Var(last), others) = call.arguments.split_last()? else { return None };
    let mut is_lone = call.result == Outcome::None;
    for other in others {
        other.each_variable(&mut |variable| is_lone &= variable != last);
    }
    is_lone.then_some(last)
}

/// What follows a list of goals: more goals, the end of a predicate, or the return of a term.
#[derive(Clone, Copy)]
enum End<'a> {
    GoesOn,
    Proceeds,
    Returns(&'a Term),
}

struct Rewriter<'a> {
    returning: &'a dyn Fn(ProcId) -> Option<ProcId>,
    /// The variables that may have occurred on the path so far. `order` lists the same ones as they were met, so that
    /// those of one arm of a conditional can be taken out for the other.
    seen: FxHashSet<Var>,
    order: Vec<Var>,
}

impl Rewriter<'_> {
    fn see(&mut self, variable: Var) {
        if self.seen.insert(variable) {
            self.order.push(variable);
        }
    }

    fn goals(&mut self, goals: &mut Vec<Goal>, end: End) {
        let (count, mut has_ended) = (goals.len(), false);
        for (position, goal) in goals.iter_mut().enumerate() {
            has_ended = deep(|| self.goal(goal, if position + 1 == count { end } else { End::GoesOn }));
        }
        if let (End::Returns(result), false) = (end, has_ended) {
            goals.push(Goal::Return(result.clone()));
        }
    }

    /// Rewrites a goal. Returns whether it now takes care of `end` itself, so that no `Return` is needed after it.
    fn goal(&mut self, goal: &mut Goal, end: End) -> bool {
        match goal {
            Goal::If(condition, yes, no) => {
                self.condition(condition);
                let start = self.order.len();
                self.goals(yes, end);
                let in_first_arm = self.order.split_off(start);
                for variable in &in_first_arm {
                    self.seen.remove(variable);
                }
                self.goals(no, end);
                for variable in in_first_arm {
                    self.see(variable);
                }
                return true;
            }
            Goal::Test(condition) => self.condition(condition),
            Goal::Call(call) => self.call(call, end),
            _ => {}
        }
        if !matches!(goal, Goal::Test(_)) {
            goal.each_variable(&mut |variable| self.see(variable));
        }
        matches!(goal, Goal::Call(Call { result: Outcome::Return, .. }))
    }

    fn call(&mut self, call: &mut Call, end: End) {
        let Some(output) = lone_last_variable(call).filter(|output| !self.seen.contains(output)) else { return };
        let result = match end {
            End::GoesOn => Outcome::Into(output),
            End::Returns(&Term::Var(result)) if result == output => Outcome::Return,
            // A last call must stay one. If it had to come back with a value, a loop would become a recursion.
            End::Returns(_) | End::Proceeds => return,
        };
        if let Callee::Known(callee) = call.callee
            && let Some(version) = (self.returning)(callee)
        {
            call.arguments.pop();
            (call.callee, call.result) = (Callee::Known(version), result);
        }
    }

    fn condition(&mut self, condition: &mut Condition) {
        let is_pure = condition.is_pure();
        match condition {
            Condition::Search(goals, _) => self.goals(goals, End::GoesOn),
            // The result is unbound until it is first used, and need not be made just to be tested.
            Condition::Is(kinds, Term::Var(variable)) if !self.seen.contains(variable) => {
                let always = Condition::All(Vec::new());
                *condition = if kinds.has(Tag::Ref) { always } else { Condition::Not(Box::new(always)) };
            }
            Condition::All(parts) | Condition::Any(parts) if is_pure => {
                for part in parts {
                    self.condition(part);
                }
            }
            _ => condition.each_variable(&mut |variable| self.see(variable)),
        }
    }
}

//! Finding the variables in a piece of IR.

use super::{Condition, Goal, Outcome, Rule, Term, Var, deep};

impl Term {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Term::Var(variable) => visit(*variable),
            Term::Const(_) | Term::Literal(_) => {}
            Term::Compound(compound) => deep(|| compound.arguments.iter().for_each(|part| part.each_variable(visit))),
        }
    }
}

impl Goal {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Goal::Fail | Goal::Repeat | Goal::Prune { .. } => {}
            Goal::Catch(goals) => goals.iter().for_each(|goal| goal.each_variable(visit)),
            Goal::Unify(left, right) | Goal::Differ(left, right) | Goal::Evaluate(left, right) => {
                left.each_variable(visit);
                right.each_variable(visit);
            }
            Goal::Test(condition) => condition.each_variable(visit),
            Goal::If(condition, yes, no) => deep(|| {
                condition.each_variable(visit);
                yes.iter().chain(no).for_each(|goal| goal.each_variable(visit));
            }),
            Goal::Call(call) => {
                call.arguments.iter().for_each(|argument| argument.each_variable(visit));
                if let Outcome::Into(result) = call.result {
                    visit(result);
                }
            }
            Goal::Return(value) => value.each_variable(visit),
            Goal::Fresh(variables) => variables.iter().copied().for_each(visit),
            Goal::Mark(variable) | Goal::Cut(variable) | Goal::Cancel(variable) | Goal::Wait(variable) => {
                visit(*variable)
            }
            Goal::Fork(fork) => {
                fork.allowed.iter().for_each(|allowed| allowed.each_variable(visit));
                fork.inputs.iter().chain(&fork.rivals).chain([&fork.ticket]).copied().for_each(visit);
            }
        }
    }
}

impl Condition {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        deep(|| match self {
            Condition::All(parts) | Condition::Any(parts) => parts.iter().for_each(|part| part.each_variable(visit)),
            Condition::Not(inner) => inner.each_variable(visit),
            Condition::Compare(_, left, right) | Condition::Order(_, left, right) | Condition::Equal(left, right) => {
                left.each_variable(visit);
                right.each_variable(visit);
            }
            Condition::Is(_, term) | Condition::True(term) => term.each_variable(visit),
            Condition::Argument(terms) | Condition::Functor(terms) | Condition::Skeleton(terms) => {
                terms.iter().for_each(|term| term.each_variable(visit));
            }
            Condition::After(goals, then) => {
                goals.iter().for_each(|goal| goal.each_variable(visit));
                then.each_variable(visit);
            }
            Condition::Search(goals, _) => goals.iter().for_each(|goal| goal.each_variable(visit)),
            Condition::Joined { ticket, result } => [*ticket, *result].into_iter().for_each(visit),
        });
    }
}

impl Rule {
    /// How often each variable occurs.
    pub fn occurrences(&self) -> Vec<u32> {
        let mut counts = vec![0; self.variables as usize];
        let count = &mut |variable: Var| counts[variable as usize] += 1;
        self.head.iter().for_each(|pattern| pattern.each_variable(count));
        self.guard.iter().chain(&self.body).for_each(|goal| goal.each_variable(count));
        counts
    }
}

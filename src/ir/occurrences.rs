//! Finding the variables in a piece of IR.

use super::{Condition, Goal, Outcome, Rule, Term, Var, deep};

impl Term {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Term::Var(variable) => visit(*variable),
            Term::Const(_) | Term::Literal(_) => {}
            Term::Compound(compound) => deep(|| {
                for part in &compound.arguments {
                    part.each_variable(visit);
                }
            }),
        }
    }
}

impl Goal {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Goal::Fail | Goal::Repeat | Goal::Prune { .. } => {}
            Goal::Catch(goals) => {
                for goal in goals {
                    goal.each_variable(visit);
                }
            }
            Goal::Unify(left, right) | Goal::Differ(left, right) | Goal::Evaluate(left, right) => {
                left.each_variable(visit);
                right.each_variable(visit);
            }
            Goal::Test(condition) => condition.each_variable(visit),
            Goal::If(condition, yes, no) => deep(|| {
                condition.each_variable(visit);
                for goal in yes.iter().chain(no) {
                    goal.each_variable(visit);
                }
            }),
            Goal::Call(call) => {
                for argument in &call.arguments {
                    argument.each_variable(visit);
                }
                if let Outcome::Into(result) = call.result {
                    visit(result);
                }
            }
            Goal::Return(value) => value.each_variable(visit),
            Goal::Fresh(variables) => {
                for &variable in variables {
                    visit(variable);
                }
            }
            Goal::Mark(variable) | Goal::Cut(variable) | Goal::Cancel(variable) | Goal::Wait(variable) => {
                visit(*variable)
            }
            Goal::Fork(fork) => {
                if let Some(allowed) = &fork.allowed {
                    allowed.each_variable(visit);
                }
                for &variable in fork.inputs.iter().chain(&fork.rivals) {
                    visit(variable);
                }
                visit(fork.ticket);
            }
        }
    }
}

impl Condition {
    pub fn each_variable(&self, visit: &mut dyn FnMut(Var)) {
        deep(|| match self {
            Condition::All(parts) | Condition::Any(parts) => {
                for part in parts {
                    part.each_variable(visit);
                }
            }
            Condition::Not(inner) => inner.each_variable(visit),
            Condition::Compare(_, left, right) | Condition::Order(_, left, right) | Condition::Equal(left, right) => {
                left.each_variable(visit);
                right.each_variable(visit);
            }
            Condition::Is(_, term) | Condition::True(term) => term.each_variable(visit),
            Condition::Argument(terms) | Condition::Functor(terms) | Condition::Skeleton(terms) => {
                for term in terms {
                    term.each_variable(visit);
                }
            }
            Condition::After(goals, then) => {
                for goal in goals {
                    goal.each_variable(visit);
                }
                then.each_variable(visit);
            }
            Condition::Search(goals, _) => {
                for goal in goals {
                    goal.each_variable(visit);
                }
            }
            Condition::Joined { ticket, result } => {
                visit(*ticket);
                visit(*result);
            }
        });
    }
}

impl Rule {
    /// How often each variable occurs.
    pub fn occurrences(&self) -> Vec<u32> {
        let mut counts = vec![0; self.variables as usize];
        let count = &mut |variable: Var| counts[variable as usize] += 1;
        for pattern in &self.head {
            pattern.each_variable(count);
        }
        for goal in self.guard.iter().chain(&self.body) {
            goal.each_variable(count);
        }
        counts
    }
}

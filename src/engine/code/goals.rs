//! Code for goals: unifications, arithmetic, calls, conditionals and forks.

use super::generate::{Generator, constant_last};
use super::{Detail, Op, OpenFork, Operand};
use crate::ir::{Call, Callee, Condition, Fork, Goal, Outcome, Prune, Term, Var, deep};
use crate::term::{Cell, arithmetic, sym};
use rustc_hash::FxHashMap;

impl Generator<'_> {
    /// If `is_last`, the goals end the procedure.
    pub fn goals(&mut self, goals: &[Goal], is_last: bool) {
        for (position, goal) in goals.iter().enumerate() {
            self.goal(goal, is_last && position + 1 == goals.len());
        }
        if is_last {
            self.emit(Op::Proceed, [], []);
        }
    }

    fn goal(&mut self, goal: &Goal, is_last: bool) {
        match goal {
            Goal::Fail => self.emit(Op::Fail, [], []),
            Goal::Unify(left, right) => self.unify(left, right),
            Goal::Differ(left, right) => {
                let operands = constant_last(self.put(left), self.put(right));
                self.emit(Op::Differ, operands, []);
            }
            Goal::Evaluate(result, expression) => {
                let value = self.evaluate(expression, self.new_variable(result));
                self.get(result, value);
            }
            Goal::Test(condition) => self.condition(condition, self.failure),
            Goal::If(condition, yes, no) => deep(|| self.branch(goal, condition, [yes, no], is_last)),
            Goal::Call(call) => self.call(call, is_last),
            Goal::Return(value) => {
                let value = self.put(value);
                self.emit(Op::Return, [value], []);
            }
            Goal::Fresh(variables) => {
                for &variable in variables {
                    self.put(&Term::Var(variable));
                }
            }
            Goal::Mark(variable) => {
                let mark = self.mark(Op::Mark);
                self.get(&Term::Var(*variable), mark);
            }
            Goal::Cut(mark) => {
                let mark = self.put(&Term::Var(*mark));
                self.emit(Op::Cut, [mark], []);
            }
            Goal::Prune { is_cavalier } => self.prune_others(self.scope, *is_cavalier),
            Goal::Repeat => self.repeat(Self::place_alternative),
            Goal::Catch(goals) => {
                let mark = self.mark(Op::Catch);
                self.goals(goals, false);
                self.emit(Op::Uncatch, [mark], []);
            }
            Goal::Fork(fork) => self.fork(fork),
            Goal::Wait(ticket) => {
                let ticket = self.put(&Term::Var(*ticket));
                self.emit(Op::Wait, [ticket], []);
            }
            Goal::Cancel(ticket) => {
                let ticket = self.close_fork(*ticket);
                self.emit(Op::Cancel, [ticket], []);
            }
        }
    }

    /// Builds one side and matches the other against it. The side to match is the one that gains most by that: a new
    /// variable needs no code, and a compound term need not be built.
    fn unify(&mut self, left: &Term, right: &Term) {
        let rank = |term: &Term| match term {
            Term::Var(_) if self.new_variable(term).is_some() => 2,
            Term::Compound(_) => 1,
            _ => 0,
        };
        let (subject, pattern) = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        let subject = self.put_for(subject, self.new_variable(pattern));
        let start = self.lines.len();
        self.get(pattern, subject);
        self.unite_since(start);
    }

    /// An operand that holds the value of an expression. A term that is no operation goes through unary `+`, which
    /// evaluates it when the code runs.
    pub fn evaluate(&mut self, expression: &Term, variable: Option<Var>) -> Operand {
        match self.operation(expression, variable) {
            Some(value) => value,
            None => {
                let value = self.put(expression);
                self.compute(Op::Unary, vec![value], Detail::Function(sym::PLUS), variable)
            }
        }
    }

    /// An operand that an arithmetic instruction can evaluate.
    pub fn expression(&mut self, expression: &Term) -> Operand {
        self.operation(expression, None).unwrap_or_else(|| self.put(expression))
    }

    /// Code for an expression whose outermost function is known now. `None` for any other term.
    fn operation(&mut self, expression: &Term, variable: Option<Var>) -> Option<Operand> {
        let Term::Compound(compound) = expression else { return None };
        let name = compound.functor.name();
        let (op, detail) = match (name, compound.arguments.len()) {
            (sym::PLUS, 2) => (Op::Add, Detail::None),
            (sym::MINUS, 2) => (Op::Subtract, Detail::None),
            (sym::STAR, 2) => (Op::Multiply, Detail::None),
            (sym::MOD, 2) => (Op::Modulo, Detail::None),
            (_, 2) if arithmetic::binary(name).is_some() => (Op::Binary, Detail::Function(name)),
            (_, 1) if arithmetic::unary(name).is_some() => (Op::Unary, Detail::Function(name)),
            _ => return None,
        };
        let operands = deep(|| compound.arguments.iter().map(|argument| self.expression(argument)).collect());
        Some(self.compute(op, operands, detail, variable))
    }

    fn compute(&mut self, op: Op, mut operands: Vec<Operand>, detail: Detail, variable: Option<Var>) -> Operand {
        let to = self.slot_for(variable.filter(|&variable| self.value(variable).is_none()));
        operands.insert(0, Operand::First(to));
        self.emit_with(op, operands, [], detail);
        Operand::Slot(to)
    }

    fn call(&mut self, call: &Call, is_last: bool) {
        let operands = self.arguments(&call.arguments);
        self.call_with(call, operands, is_last);
    }

    pub fn call_with(&mut self, call: &Call, operands: Vec<Operand>, is_last: bool) {
        let is_last = call.result == Outcome::Return || is_last && call.result == Outcome::None;
        let (op, detail) = match call.callee {
            Callee::Known(id) if self.program.procedure(id).builtin().is_some_and(|builtin| !builtin.transfers) => {
                (Op::Builtin, Detail::Procedure(id))
            }
            Callee::Known(id) => (if is_last { Op::LastCall } else { Op::Call }, Detail::Procedure(id)),
            Callee::Closure { mode, otherwise } => {
                (if is_last { Op::LastApply } else { Op::Apply }, Detail::Closure(mode, otherwise))
            }
        };
        self.emit_with(op, operands, [], detail);
        if let Outcome::Into(variable) = call.result {
            self.receive(variable);
        }
    }

    /// Unifies a variable with the value that the last instruction, such as a call, comes back with.
    pub fn receive(&mut self, variable: Var) {
        let result = Term::Var(variable);
        let slot = self.slot_for(self.new_variable(&result));
        if let Some(call) = self.previous() {
            call.result = Some(slot);
        }
        self.get(&result, Operand::Slot(slot));
    }

    /// Code for a conditional. A variable that gets its value inside it and is used after it is given a *home*: a slot
    /// that both arms leave it in.
    fn branch(&mut self, whole: &Goal, condition: &Condition, arms: [&[Goal]; 2], is_last: bool) {
        let exports = if is_last { Vec::new() } else { self.exports(whole) };
        let homes: Vec<_> = exports.iter().map(|&variable| (variable, self.slot_for(Some(variable)))).collect();
        let outer_homes: Vec<_> =
            homes.iter().map(|&(variable, home)| self.variables[variable as usize].home.replace(home)).collect();
        let (otherwise, end) = (self.label(), self.label());
        let start = self.path_start();
        let resumes = self.condition_or_alternative(condition, otherwise);
        // A choice point in the condition may outlive either arm, and needs its slots kept.
        let mut slots_after = self.next_slot;
        let slots_of_condition = self.next_slot;
        let mut forks_after = None;
        for (position, arm) in arms.into_iter().enumerate() {
            if position == 1 {
                self.restore(&start);
                if resumes {
                    let is_own = matches!(condition, Condition::Search(_, Prune::NothingInOrder));
                    if is_own {
                        self.place_own_alternative(otherwise)
                    } else {
                        self.place_alternative(otherwise)
                    }
                    self.emit(Op::Trust, [], []);
                } else {
                    self.next_slot = slots_of_condition;
                    self.place(otherwise);
                }
                if let Condition::Joined { ticket, .. } = condition {
                    self.close_fork(*ticket);
                }
            }
            self.goals(arm, is_last);
            for &(variable, home) in &homes {
                let value = self.put(&Term::Var(variable));
                if value != Operand::Slot(home) {
                    self.emit(Op::Move, [Operand::First(home), value], []);
                }
            }
            if self.reachable {
                forks_after = Some(self.forks.clone());
            }
            self.jump(end);
            slots_after = slots_after.max(self.next_slot);
        }
        self.forget(&start);
        self.place(end);
        self.next_slot = slots_after;
        self.forks = forks_after.unwrap_or_default();
        for ((variable, home), outer) in homes.into_iter().zip(outer_homes) {
            self.variables[variable as usize].home = outer;
            self.set(variable, Operand::Slot(home));
        }
    }

    /// The variables that first occur in a goal and also occur outside it.
    fn exports(&self, goal: &Goal) -> Vec<Var> {
        let mut inside: FxHashMap<Var, u32> = FxHashMap::default();
        goal.each_variable(&mut |variable| *inside.entry(variable).or_default() += 1);
        inside.retain(|&variable, count| {
            self.value(variable).is_none() && *count < self.variables[variable as usize].occurrences
        });
        let mut exports: Vec<_> = inside.into_keys().collect();
        exports.sort_unstable();
        exports
    }

    fn fork(&mut self, fork: &Fork) {
        let mut operands =
            |variables: &[Var]| variables.iter().map(|&variable| self.put(&Term::Var(variable))).collect();
        let (inputs, rivals) = (operands(&fork.inputs), operands(&fork.rivals));
        let allowed = fork.allowed.as_ref().map_or(Operand::Const(Cell::TRUE), |allowed| self.put(allowed));
        let ticket = self.introduce(fork.ticket);
        self.emit(if fork.is_pcall { Op::PCall } else { Op::Fork }, [Operand::First(ticket), allowed], []);
        self.forks.push(OpenFork { ticket, procedure: fork.procedure, inputs, rivals, is_pcall: fork.is_pcall });
        self.program.note_fork();
    }

    pub fn close_fork(&mut self, ticket: Var) -> Operand {
        let ticket = self.value(ticket).unwrap_or(Operand::Const(Cell::NIL));
        self.forks.retain(|fork| Operand::Slot(fork.ticket) != ticket);
        ticket
    }
}

//! Code for conditions. It falls through where the condition is true, and jumps to a label where it is false.
//!
//! A test of known values is one instruction with a label. One that may have to bind variables can be both true and
//! false, in different solutions. It gets a choice point, whose alternative jumps to the label.

use super::generate::{Generator, constant_last};
use super::{Detail, Label, Op, Operand};
use crate::ir::{Condition, Goal, Orders, Outcome, Prune, Term, Var, deep};
use crate::term::{Cell, sym};

/// Interrupts are noticed only at calls. A rule with many choices in line could backtrack among them for a very long
/// time with no call, so each choice after this many gets one.
const CHOICES_WITHOUT_CALL: usize = 10;

impl Generator<'_> {
    /// As `condition`, except that a search may make `no` the alternative of its choice point, which saves a jump.
    /// Returns whether it did, in which case the caller must start the code there with a `Trust`.
    pub fn condition_or_alternative(&mut self, condition: &Condition, no: Label) -> bool {
        match condition {
            Condition::Search(goals, Prune::All) if let Some(sides) = self.lone_unification(goals) => {
                self.unifies(sides, no)
            }
            Condition::Search(goals, prune) => {
                self.search(goals, *prune, no);
                return true;
            }
            _ => self.condition(condition, no),
        }
        false
    }

    /// The two sides, if the goals are one unification that builds no compound term and makes no new variable.
    fn lone_unification(&mut self, goals: &[Goal]) -> Option<[Operand; 2]> {
        let [goal @ Goal::Unify(left, right)] = goals else { return None };
        let is_at_hand = goal.is_simple() && self.new_variable(left).or(self.new_variable(right)).is_none();
        is_at_hand.then(|| constant_last(self.put(left), self.put(right)))
    }

    /// Tests whether two terms unify. They are compared first, so that a choice point is needed only if something has
    /// to be bound.
    fn unifies(&mut self, sides: [Operand; 2], no: Label) {
        let (open, yes, alternative) = (self.label(), self.label(), self.label());
        self.emit(Op::IfEqual, sides, [no, open]);
        self.jump(yes);
        self.place(open);
        let mark = self.try_else(alternative);
        self.emit(Op::Unify, sides, []);
        self.emit(Op::Cut, [mark], []);
        self.jump(yes);
        self.place_alternative(alternative);
        self.emit(Op::Trust, [], []);
        self.jump(no);
        self.place(yes);
    }

    pub fn condition(&mut self, condition: &Condition, no: Label) {
        deep(|| match condition {
            Condition::All(parts) => {
                for part in parts {
                    self.condition(part, no);
                }
            }
            Condition::Any(parts) => self.any(parts, no),
            Condition::Not(inner) => {
                let (start, yes) = (self.path_start(), self.label());
                self.condition(inner, yes);
                self.jump(no);
                self.forget(&start);
                self.place(yes);
            }
            Condition::Compare(orders, left, right) => self.compare(*orders, left, right, no),
            Condition::Order(orders, left, right) => {
                let sides = [self.put(left), self.put(right)];
                self.emit_with(Op::IfOrder, sides, [no], Detail::Orders(*orders));
            }
            Condition::Is(kinds, term) => {
                let term = self.put(term);
                self.emit_with(Op::IfKind, [term], [no], Detail::Kinds(*kinds));
            }
            Condition::Equal(left, right) => {
                let (sides, open) = (constant_last(self.put(left), self.put(right)), self.label());
                self.emit(Op::IfEqual, sides, [no, open]);
                self.narrow(open, sides, (Op::Differ, sides), no);
            }
            Condition::True(term) => {
                let (term, open) = (self.put(term), self.label());
                let is_true = [term, Operand::Const(Cell::TRUE)];
                self.emit(Op::MatchConst, is_true, [open, no]);
                self.narrow(open, is_true, (Op::Unify, [term, Operand::Const(Cell::FALSE)]), no);
            }
            Condition::Argument(terms) => self.inspect(Op::Argument, terms.split_at(2), no),
            Condition::Functor(terms) => self.inspect(Op::Functor, terms.split_at(1), no),
            Condition::Skeleton(terms) => self.inspect(Op::Skeleton, terms.split_at(2), no),
            Condition::After(goals, then) => {
                self.goals(goals, false);
                self.condition(then, no);
            }
            Condition::Search(goals, prune) => {
                let (alternative, yes) = (self.label(), self.label());
                let forks = self.forks.clone();
                self.search(goals, *prune, alternative);
                self.jump(yes);
                let forks = std::mem::replace(&mut self.forks, forks);
                self.place_alternative(alternative);
                self.emit(Op::Trust, [], []);
                self.jump(no);
                self.forks = forks;
                self.place(yes);
            }
            Condition::Joined { ticket, result } => self.join(*ticket, *result, no),
        });
    }

    /// Code for `Argument`, `Functor` or `Skeleton`. An output that is a new variable gets its value directly, and any
    /// other is unified with it afterwards.
    fn inspect(&mut self, op: Op, (inputs, outputs): (&[Term], &[Term]), no: Label) {
        if inputs.iter().any(|input| self.new_variable(input).is_some()) {
            return self.jump(no);
        }
        let mut operands: Vec<_> = inputs.iter().map(|input| self.put(input)).collect();
        let is_lone = |output: &Term| {
            outputs.iter().filter(|other| self.new_variable(other) == self.new_variable(output)).count() == 1
        };
        let variables: Vec<_> =
            outputs.iter().map(|output| self.new_variable(output).filter(|_| is_lone(output))).collect();
        let slots: Vec<_> = variables.into_iter().map(|variable| self.slot_for(variable)).collect();
        operands.extend(slots.iter().copied().map(Operand::First));
        self.emit(op, operands, [no]);
        let start = self.lines.len();
        for (output, slot) in outputs.iter().zip(slots) {
            self.get(output, Operand::Slot(slot));
        }
        self.unite_since(start);
    }

    fn any(&mut self, parts: &[Condition], no: Label) {
        let (start, yes) = (self.path_start(), self.label());
        for (position, part) in parts.iter().enumerate() {
            let next = if position + 1 == parts.len() { no } else { self.label() };
            self.condition(part, next);
            self.jump(yes);
            self.forget(&start);
            if next != no {
                self.place(next);
            }
        }
        self.place(yes);
    }

    fn compare(&mut self, orders: Orders, left: &Term, right: &Term, no: Label) {
        let (left, right) = (self.expression(left), self.expression(right));
        let (op, operands) = match orders {
            Orders::LESS => (Op::IfLess, [left, right]),
            Orders::GREATER => (Op::IfLess, [right, left]),
            Orders::AT_MOST => (Op::IfAtMost, [left, right]),
            Orders::AT_LEAST => (Op::IfAtMost, [right, left]),
            Orders::EQUAL => (Op::IfSame, constant_last(left, right)),
            _ => (Op::IfUnequal, constant_last(left, right)),
        };
        self.emit(op, operands, [no]);
    }

    /// The code at `open`, for a test that has met unbound variables. It makes the test true by unifying `equal`, and
    /// on backtracking makes it false by the instruction `unequal`.
    fn narrow(&mut self, open: Label, equal: [Operand; 2], unequal: (Op, [Operand; 2]), no: Label) {
        let (yes, alternative) = (self.label(), self.label());
        self.jump(yes);
        self.place(open);
        self.try_else(alternative);
        self.stay_interruptible();
        self.emit(Op::Unify, equal, []);
        self.jump(yes);
        self.place_alternative(alternative);
        self.emit(Op::Trust, [], []);
        self.emit(unequal.0, unequal.1, []);
        self.jump(no);
        self.place(yes);
    }

    /// Solves goals under a choice point, and after each solution drops what `prune` says.
    fn search(&mut self, goals: &[Goal], prune: Prune, alternative: Label) {
        let mark = self.try_else(alternative);
        if prune != Prune::All {
            self.stay_interruptible();
        }
        self.goals(goals, false);
        match prune {
            Prune::Nothing | Prune::NothingInOrder => {}
            Prune::AllOthers { is_cavalier } => self.prune_others(mark, is_cavalier),
            Prune::Exit => self.emit(Op::SoftCut, [mark], []),
            Prune::ExitIfClean => self.emit(Op::SoftCommit, [mark], []),
            Prune::All => self.emit(Op::Cut, [mark], []),
            Prune::AllIfClean => self.emit(Op::Commit, [mark], []),
        }
    }

    fn stay_interruptible(&mut self) {
        self.choices += 1;
        if self.choices > CHOICES_WITHOUT_CALL {
            self.goals(&[Goal::call(self.program.hook(sym::POLL, 0), Vec::new(), Outcome::None)], false);
        }
    }

    pub fn prune_others(&mut self, mark: Operand, is_cavalier: bool) {
        self.program.note_commit();
        self.emit(Op::Prune, [mark, Operand::Const(Cell::bool(is_cavalier))], []);
    }

    /// Pushes a choice point that resumes at the next instruction and is not popped. `place` says what kind of
    /// alternative that is.
    pub fn repeat(&mut self, place: fn(&mut Self, Label)) {
        let (again, first) = (self.label(), self.label());
        self.try_else(again);
        self.jump(first);
        place(self, again);
        self.place(first);
    }

    /// Goes to `no` unless the fork was stolen. If it was, takes its first answer, and another at each backtrack.
    fn join(&mut self, ticket: Var, result: Var, no: Label) {
        let ticket = self.close_fork(ticket);
        self.emit(Op::Join, [ticket], [no]);
        self.repeat(Self::place_own_alternative);
        self.emit(Op::Await, [], [no]);
        self.receive(result);
    }
}

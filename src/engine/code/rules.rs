//! Code that picks a rule: switches, heads, guards and commits.
//!
//! `ir::select` gives a tree of switches, with the rules that could still match at each leaf. Most of the work here is
//! to try those rules with no choice point. A rule gets the first of these that suits it:
//!
//! 1. The last rule at a leaf has no alternative, and so needs no choice point.
//! 2. If a rule commits, and its head and guard only test, they are compiled as tests that jump to the next rule.
//! 3. If a rule starts with a comparison, `Foresee` makes that first. If it is false the rule is skipped. If it is
//!    true, and each later rule starts with a comparison that contradicts it, this rule is as good as the last.
//! 4. Otherwise it gets `Try`, head, guard, commit and body, and the next rule starts with `Trust`.
//!
//! A leaf with many rules may instead jump to code that asks the clause store for them, which all such leaves share.
//!
//! Cases 2 and 3 fall back on case 4 when they meet a term that they cannot decide by, such as an unbound variable.
//! This is case 2:
//!
//! ```text
//! max(X, Y, X) :- X >= Y, !.          IfEqual     r2, r0 -> L3 L1     different: next rule; unbound: L1
//! max(_, Y, Y).                       IfAtMost    r1, r0 -> L3
//!                                     Proceed
//!                                   L1:
//!                                     Try         r3! -> L2           the same rule, with a choice point
//!                                     Unify       r2, r0
//!                                     IfAtMost    r1, r0 -> L4
//!                                     Cut         r3
//!                                     Proceed
//!                                   L2:
//!                                     Trust
//!                                   L3:
//!                                     Unify       r2, r1              the last rule
//!                                     Proceed
//!                                   L4:
//!                                     Fail
//! ```

use super::generate::{Generator, Variable, constant_last};
use super::{Detail, Label, Op, Operand, Slot};
use crate::ir::select::{Selection, Switch, parts_of, select};
use crate::ir::{Commit, Condition, Goal, Kinds, Lookup, Orders, Outcome, Procedure, Rule, Term, Var, deep};
use crate::term::{Cell, sym};

/// What is in one *place*, which is an argument or a part of one.
#[derive(Clone, Copy)]
struct Subject {
    value: Operand,
    /// If a switch has matched it, the number of the place of its first part.
    parts: Option<usize>,
}

/// An arithmetic comparison that a rule starts with, whose sides are known before its head is unified.
#[derive(Clone, Copy)]
struct LeadingTest {
    sides: [Operand; 2],
    orders: Orders,
}

/// Up to this many cases are tested one by one, which is quicker than hashing.
const FEW_CASES: usize = 3;

impl Generator<'_> {
    pub fn procedure(&mut self, procedure: &Procedure, arity: usize) {
        self.is_sequential = procedure.is_sequential;
        if procedure.rules.iter().any(|rule| rule.prunes) {
            self.scope = self.mark(Op::Watch);
        }
        let mut places = (0..arity).map(|slot| Subject { value: Operand::Slot(slot as Slot), parts: None }).collect();
        let start = self.path_start();
        self.selection(&select(procedure), &procedure.rules, &mut places);
        self.place(self.lookup);
        if let Some(lookup) = procedure.lookup.as_ref().filter(|_| self.reachable) {
            self.restore(&start);
            self.looked_up_rules(lookup, &procedure.rules, &places);
        }
    }

    /// Code that asks the clause store for each rule that may match, and switches on the label that it gives.
    fn looked_up_rules(&mut self, lookup: &Lookup, rules: &[Rule], arguments: &[Subject]) {
        let mark = self.mark(Op::Mark);
        let count = arguments.len() as Var;
        let (head, label) = (Term::Var(count), Term::Var(count + 1));
        let ask_first = vec![Term::Const(lookup.predicate), head.clone(), label.clone()];
        let others = vec![
            Goal::call(lookup.keep, Vec::new(), Outcome::None),
            Goal::Repeat,
            Goal::call(lookup.next, vec![head.clone(), label.clone()], Outcome::None),
        ];
        let body = vec![
            Goal::Unify(head, Term::named(sym::CALL, (0..count).map(Term::Var).collect())),
            Goal::call(lookup.first, ask_first, Outcome::None),
            Goal::If(Condition::Is(Kinds::VARIABLE, label.clone()), others, Vec::new()),
        ];
        let asking = Rule { head: (0..count).map(Term::Var).collect(), body, variables: count + 2, ..Rule::default() };
        let before = self.path_start();
        self.begin(&asking);
        self.head(&asking, arguments, mark);
        self.goals(&asking.body, false);
        let label = self.put(&label);
        self.forget(&before);
        let cases: Vec<_> = rules.iter().map(|_| self.label()).collect();
        let table = Detail::Table(lookup.labels.clone());
        self.emit_with(Op::Switch, [label], [&[self.failure; 2], &cases[..]].concat(), table);
        let start = self.path_start();
        for (rule, case) in rules.iter().zip(cases) {
            self.place(case);
            self.begin(rule);
            self.rule_after(mark, rule, arguments);
            self.restore(&start);
        }
    }

    fn begin(&mut self, rule: &Rule) {
        let variable = |occurrences| Variable { occurrences, ..Variable::default() };
        self.variables = rule.occurrences().into_iter().map(variable).collect();
        self.choices = 0;
    }

    /// Code for a rule whose alternatives are in the choice points from a mark on.
    fn rule_after(&mut self, mark: Operand, rule: &Rule, places: &[Subject]) {
        self.head(rule, places, mark);
        self.goals(&rule.guard, false);
        self.commit(rule, mark);
        self.goals(&rule.body, true);
    }

    fn selection(&mut self, selection: &Selection, rules: &[Rule], places: &mut Vec<Subject>) {
        let start = self.path_start();
        for (position, &rule) in selection.rules.iter().enumerate() {
            if !self.reachable {
                return;
            }
            let (rule, later) = (&rules[rule], &selection.rules[position + 1..]);
            self.begin(rule);
            if later.is_empty() && selection.then.is_none() {
                self.last_rule(rule, places);
            } else {
                let is_exclusive = |ours: LeadingTest| {
                    let excludes =
                        |theirs: LeadingTest| theirs.sides == ours.sides && theirs.orders.0 & ours.orders.0 == 0;
                    selection.then.is_none()
                        && later.iter().all(|&other| leading_test(&rules[other], places).is_some_and(excludes))
                };
                self.earlier_rule(rule, places, is_exclusive);
            }
            self.restore(&start);
        }
        match &selection.then {
            Some(switch) if self.reachable => deep(|| self.switch(switch, rules, places)),
            _ if selection.looks_up => self.jump(self.lookup),
            _ => self.emit(Op::Fail, [], []),
        }
    }

    fn switch(&mut self, switch: &Switch, rules: &[Rule], places: &mut Vec<Subject>) {
        let start = self.path_start();
        let subject = places[switch.place].value;
        let unbound = self.label();
        let other = if switch.other.is_empty() { self.failure } else { self.label() };
        let mut cases: Vec<_> = switch.cases.iter().map(|(key, case)| (*key, case, self.label())).collect();
        // Pairs are tested first, and then other compound terms, since a recursion meets those more often than its end.
        cases.sort_by_key(|(key, ..)| (*key != Cell::PAIR, key.is_immediate()));
        let by_table = cases.len() > FEW_CASES;
        let is_list = !by_table && cases[0].0 == Cell::PAIR;
        // `SwitchList` has a label for `[]`, so that case needs no test of its own and goes after those that do.
        let nil = cases.iter().position(|case| is_list && case.0 == Cell::NIL).map(|position| cases.remove(position));
        let tested = cases.len();
        cases.extend(nil);
        if by_table {
            let labels: Vec<_> = [unbound, other].into_iter().chain(cases.iter().map(|case| case.2)).collect();
            self.emit_with(Op::Switch, [subject], labels, Detail::Table(cases.iter().map(|case| case.0).collect()));
        }
        for (position, &(key, case, label)) in cases.iter().enumerate() {
            self.place(label);
            let next = if position + 1 < tested { cases[position + 1].2 } else { other };
            let first_part = places.len();
            let mut operands = vec![subject];
            for _ in 0..parts_of(key) {
                let slot = self.slot();
                operands.push(Operand::First(slot));
                places.push(Subject { value: Operand::Slot(slot), parts: None });
            }
            if by_table || position == tested {
                if operands.len() > 1 {
                    self.emit(Op::Unpack, operands, []);
                }
            } else if key == Cell::PAIR {
                self.emit(Op::SwitchList, operands, [nil.map_or(next, |nil| nil.2), unbound, next]);
            } else if key.is_immediate() {
                self.emit(Op::MatchConst, [subject, Operand::Const(key)], [unbound, next]);
            } else {
                self.emit_with(Op::MatchStruct, operands, [unbound, next], Detail::Functor(key));
            }
            places[switch.place].parts = Some(first_part);
            self.selection(case, rules, places);
            places[switch.place].parts = None;
            places.truncate(first_part);
            self.restore(&start);
        }
        for (label, selection) in [(other, &switch.other), (unbound, &switch.unbound)] {
            if label != self.failure {
                self.place(label);
                self.selection(selection, rules, places);
            }
        }
    }

    /// Code for a rule that has no alternative. If its guard may leave choice points, a `Watch` notes what the guard
    /// binds, for the commit to look at.
    fn last_rule(&mut self, rule: &Rule, places: &[Subject]) {
        let guard_may_branch = rule.commit != Commit::Never && !rule.guard.iter().all(Goal::is_simple);
        let mut mark = Operand::Const(Cell::NIL);
        if guard_may_branch || rule.barrier.is_some() {
            mark = self.mark(if guard_may_branch { Op::Watch } else { Op::Mark });
        }
        self.head(rule, places, mark);
        // If the guard's last call would commit just when this rule would, it can be a last call. `Delegate` finds that
        // out.
        if let (Commit::IfCleanLastCall, [guard @ .., Goal::Call(call)]) = (rule.commit, &rule.guard[..]) {
            self.goals(guard, false);
            let arguments: Vec<_> = call.arguments.iter().map(|argument| self.put(argument)).collect();
            let kept = self.label();
            self.emit(Op::Delegate, [&[mark], &arguments[..]].concat(), [kept]);
            self.call_with(call, arguments.clone(), true);
            self.place(kept);
            self.call_with(call, arguments, false);
        } else {
            self.goals(&rule.guard, false);
        }
        if guard_may_branch {
            self.commit(rule, mark);
        }
        self.goals(&rule.body, true);
    }

    /// Code for a rule that others follow. It ends at the place where the next rule's code is to start.
    fn earlier_rule(&mut self, rule: &Rule, places: &[Subject], is_exclusive: impl Fn(LeadingTest) -> bool) {
        let start = self.path_start();
        let (next, in_general, alternative) = (self.label(), self.label(), self.label());
        let unmatched = unmatched_patterns(rule, places);
        let is_matched = unmatched.iter().all(|(pattern, _)| matches!(pattern, Term::Var(_) | Term::Literal(_)));
        if rule.commit != Commit::Never && is_matched && rule.guard.iter().all(Goal::is_simple) {
            self.rule_without_choice(rule, &unmatched, [next, in_general]);
        } else if let Some(test) = leading_test(rule, places) {
            self.emit_with(Op::Foresee, test.sides, [next, in_general], Detail::Orders(test.orders));
            if is_exclusive(test) {
                self.last_rule(rule, places);
            }
        }
        self.restore(&start);
        self.place(in_general);
        if self.reachable {
            let mark = self.try_else(alternative);
            self.rule_after(mark, rule, places);
            self.restore(&start);
            self.place_alternative(alternative);
            self.emit(Op::Trust, [], []);
        }
        self.place(next);
    }

    /// Code for a rule whose head and guard are only tested. It goes to `no` if they are false, and to `open` if only a
    /// binding could make them true.
    fn rule_without_choice(&mut self, rule: &Rule, unmatched: &[(&Term, Operand)], [no, open]: [Label; 2]) {
        for &(pattern, subject) in unmatched {
            self.test_equal(pattern, subject, [no, open]);
        }
        for goal in &rule.guard {
            match goal {
                Goal::Test(condition) => self.condition(condition, no),
                Goal::Evaluate(result, expression) => {
                    let value = self.evaluate(expression, None);
                    self.test_equal(result, value, [no, open]);
                }
                Goal::Unify(left, right) => {
                    let (pattern, subject) =
                        if self.new_variable(left).is_some() { (left, right) } else { (right, left) };
                    let subject = self.put(subject);
                    self.test_equal(pattern, subject, [no, open]);
                }
                Goal::Differ(left, right) => {
                    let (sides, differ) = (constant_last(self.put(left), self.put(right)), self.label());
                    self.emit(Op::IfEqual, sides, [differ, open]);
                    self.jump(no);
                    self.place(differ);
                }
                _ => self.jump(no),
            }
        }
        if let Some(barrier) = rule.barrier {
            let mark = self.mark(Op::Mark);
            self.set(barrier, mark);
        }
        self.goals(&rule.body, true);
    }

    fn test_equal(&mut self, pattern: &Term, subject: Operand, exits: [Label; 2]) {
        match self.new_variable(pattern) {
            Some(variable) => self.set(variable, subject),
            None => {
                let sides = constant_last(subject, self.put(pattern));
                self.emit(Op::IfEqual, sides, exits);
            }
        }
    }

    /// Emits an instruction that puts the height of the choice stack in a new slot, and returns that slot.
    pub fn mark(&mut self, op: Op) -> Operand {
        let slot = self.slot();
        self.emit(op, [Operand::First(slot)], []);
        Operand::Slot(slot)
    }

    fn head(&mut self, rule: &Rule, places: &[Subject], mark: Operand) {
        if let Some(barrier) = rule.barrier {
            self.set(barrier, mark);
        }
        let start = self.lines.len();
        // Variables are matched first, since that only names their operands. A pattern such as `[X|Xs]` in an earlier
        // argument can then be built from the `X` in a later one.
        let unmatched = unmatched_patterns(rule, places);
        let (variables, others): (Vec<_>, Vec<_>) =
            unmatched.into_iter().partition(|(pattern, _)| matches!(pattern, Term::Var(_)));
        for (pattern, subject) in variables.into_iter().chain(others) {
            self.get(pattern, subject);
        }
        self.unite_since(start);
    }

    fn commit(&mut self, rule: &Rule, mark: Operand) {
        match rule.commit {
            Commit::Never => {}
            Commit::Always => self.emit(Op::Cut, [mark], []),
            Commit::IfClean | Commit::IfCleanLastCall => self.emit(Op::Commit, [mark], []),
        }
    }
}

/// The parts of a head that the switches have left, each with the operand it must unify with.
fn unmatched_patterns<'a>(rule: &'a Rule, places: &[Subject]) -> Vec<(&'a Term, Operand)> {
    let mut pending: Vec<_> = rule.head.iter().zip(places).rev().collect();
    let mut unmatched = Vec::new();
    while let Some((pattern, place)) = pending.pop() {
        match (pattern, place.parts) {
            (Term::Compound(compound), Some(parts)) => {
                pending.extend(compound.arguments.iter().zip(&places[parts..]).rev())
            }
            (Term::Const(_), Some(_)) => {}
            _ => unmatched.push((pattern, place.value)),
        }
    }
    unmatched
}

/// The comparison that a rule starts with, if its sides are constants or come straight from the arguments. The sides
/// are put in a fixed order, so that the tests of different rules can be compared.
fn leading_test(rule: &Rule, places: &[Subject]) -> Option<LeadingTest> {
    let Goal::Test(Condition::Compare(orders, left, right)) = rule.guard.iter().chain(&rule.body).next()? else {
        return None;
    };
    let unmatched = unmatched_patterns(rule, places);
    let operand = |term: &Term| match term {
        Term::Const(constant) => Some(Operand::Const(*constant)),
        Term::Var(wanted) => unmatched
            .iter()
            .find(|(pattern, _)| matches!(pattern, Term::Var(own) if own == wanted))
            .map(|found| found.1),
        _ => None,
    };
    let (left, right) = (operand(left)?, operand(right)?);
    let in_order = match (left, right) {
        (Operand::Slot(left), Operand::Slot(right)) => left <= right,
        _ => matches!(left, Operand::Slot(_)),
    };
    Some(match in_order {
        true => LeadingTest { sides: [left, right], orders: *orders },
        false => LeadingTest { sides: [right, left], orders: orders.mirrored() },
    })
}

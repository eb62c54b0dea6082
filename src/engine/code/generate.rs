//! Code generation: its state, and the code that builds and matches terms.
//!
//! Code is made in one pass over a procedure's IR. `rules` emits the switches and heads, `goals` the bodies and
//! `conditions` the tests, all through the [`Generator`] here.
//!
//! A variable has no slot of its own: it names the operand that holds its value. So matching a new variable emits
//! nothing, and nothing is ever moved to an argument register. Slots are handed out in order along a path, and none is
//! written twice, so a choice point need not save any. Paths that exclude each other start from the same number.
//!
//! ```text
//! same(X, X, f(X)).      (nothing)                   the first X just names r0
//!                        Unify       r1, r0
//!                        GetStruct   f/1 r2, r0
//!                        Proceed
//! ```
//!
//! As in the Warren Abstract Machine, to *put* a term is to build it, and to *get* one is to unify it with an operand.
//!
//! Nothing is emitted where control cannot reach, and a label that nothing jumps to is not placed. So the other modules
//! can emit every case, and leave it to this one to drop those that cannot happen.

use super::{Detail, Instruction, Label, Line, Op, OpenFork, Operand, Slot, Traits};
use crate::engine::{Procedure, Program};
use crate::ir::{self, Compound, Term, Var, deep};
use crate::term::{Cell, sym};
use std::collections::VecDeque;

pub(super) struct Generator<'a> {
    pub program: &'a Program,
    pub lines: Vec<Line>,
    /// Whether control can come to the next line.
    pub reachable: bool,
    /// Whether the alternatives that are placed now must stay on one worker.
    pub is_sequential: bool,
    /// The mark that `Goal::Prune` goes back to.
    pub scope: Operand,
    label_is_used: Vec<bool>,
    /// The label of a lone `Fail`.
    pub failure: Label,
    /// The label of the code that asks the clause store for rules.
    pub lookup: Label,
    pub next_slot: Slot,
    pub variables: Vec<Variable>,
    /// The variables that have values, in the order they got them.
    known: Vec<Var>,
    pub forks: Vec<OpenFork>,
    /// How many choice points the current rule's conditions have pushed so far.
    pub choices: usize,
}

#[derive(Clone, Default)]
pub(super) struct Variable {
    /// `None` until its first occurrence on the current path.
    pub value: Option<Operand>,
    /// The slot in which the code after a conditional expects it, whichever arm gave it its value.
    pub home: Option<Slot>,
    pub occurrences: u32,
}

/// The generator's state where paths part, to go back to for each of them.
#[derive(Clone)]
pub(super) struct PathStart {
    known: usize,
    next_slot: Slot,
    forks: Vec<OpenFork>,
}

/// The code of a built-in, for when it is called as a procedure.
pub fn generate_builtin(builtin: &Procedure, program: &Program) -> Vec<Line> {
    let operands: Vec<_> = (0..builtin.heading.arity as Slot).map(Operand::Slot).collect();
    let op = if builtin.builtin().is_some_and(|builtin| builtin.transfers) { Op::Transfer } else { Op::Builtin };
    generate_with(operands.len(), program, |generator| {
        match builtin.builtin().map(|builtin| builtin.name) {
            Some("call") => {
                generator.emit(Op::CallGoal, [&[Operand::Const(Cell::atom(sym::USER))], &operands[..]].concat(), [])
            }
            Some("$call_in") => generator.emit(Op::CallGoal, operands.clone(), []),
            _ => {}
        }
        generator.emit_with(op, operands, [], Detail::Procedure(builtin.id));
        generator.emit(Op::Proceed, [], []);
    })
}

pub fn generate(procedure: &ir::Procedure, arity: usize, program: &Program) -> Vec<Line> {
    generate_with(arity, program, |generator| generator.procedure(procedure, arity))
}

fn generate_with(arity: usize, program: &Program, body: impl FnOnce(&mut Generator)) -> Vec<Line> {
    let mut generator = Generator {
        program,
        lines: Vec::new(),
        reachable: true,
        is_sequential: false,
        scope: Operand::Const(Cell::NIL),
        label_is_used: vec![false; 2],
        failure: 0,
        lookup: 1,
        next_slot: arity as Slot,
        variables: Vec::new(),
        known: Vec::new(),
        forks: Vec::new(),
        choices: 0,
    };
    body(&mut generator);
    generator.place(generator.failure);
    generator.emit(Op::Fail, [], []);
    super::layout::shorten_jumps(&mut generator.lines);
    generator.lines
}

impl Generator<'_> {
    pub fn emit(&mut self, op: Op, operands: impl Into<Vec<Operand>>, labels: impl Into<Vec<Label>>) {
        self.emit_with(op, operands, labels, Detail::None);
    }

    pub fn emit_with(
        &mut self,
        op: Op,
        operands: impl Into<Vec<Operand>>,
        labels: impl Into<Vec<Label>>,
        detail: Detail,
    ) {
        if !self.reachable {
            return;
        }
        let labels = labels.into();
        for &label in &labels {
            self.label_is_used[label] = true;
        }
        let forks = if op.has(Traits::STACK_MAP) { self.forks.clone() } else { Vec::new() };
        let instruction =
            Instruction { op, operands: operands.into(), labels, detail, result: None, continues: false, forks };
        self.lines.push(Line::Instruction(instruction));
        self.reachable = !op.has(Traits::FINAL);
    }

    /// The instruction just emitted, if control can come here only from that.
    pub fn previous(&mut self) -> Option<&mut Instruction> {
        match self.lines.last_mut() {
            Some(Line::Instruction(instruction)) if self.reachable => Some(instruction),
            _ => None,
        }
    }

    pub fn label(&mut self) -> Label {
        self.label_is_used.push(false);
        self.label_is_used.len() - 1
    }

    pub fn is_used(&self, label: Label) -> bool {
        self.label_is_used[label]
    }

    pub fn jump(&mut self, label: Label) {
        if label == self.failure { self.emit(Op::Fail, [], []) } else { self.emit(Op::Jump, [], [label]) }
    }

    /// Puts a label here, if anything jumps to it. A jump to it from the line before is dropped.
    pub fn place(&mut self, label: Label) {
        if !self.is_used(label) {
            return;
        }
        if matches!(self.lines.last(), Some(Line::Instruction(last)) if last.op == Op::Jump && last.labels == [label]) {
            self.lines.pop();
        }
        self.lines.push(Line::Label(label));
        self.reachable = true;
    }

    /// Starts the code that a choice point resumes at. Control must not fall into it.
    pub fn place_alternative(&mut self, label: Label) {
        debug_assert!(!self.reachable);
        if self.is_used(label) {
            self.lines.push(Line::Alternative { label, forks: self.forks.clone(), is_sequential: self.is_sequential });
            self.reachable = true;
        }
    }

    /// As `place_alternative`, for one that no other worker may take.
    pub fn place_own_alternative(&mut self, label: Label) {
        let outer = std::mem::replace(&mut self.is_sequential, true);
        self.place_alternative(label);
        self.is_sequential = outer;
    }

    /// Pushes a choice point, and returns its mark. Straight after a `Trust`, the two become one `Retry`.
    pub fn try_else(&mut self, alternative: Label) -> Operand {
        let mark = self.slot();
        let follows_trust = self.previous().is_some_and(|previous| previous.op == Op::Trust);
        if follows_trust {
            self.lines.pop();
        }
        self.emit(if follows_trust { Op::Retry } else { Op::Try }, [Operand::First(mark)], [alternative]);
        Operand::Slot(mark)
    }

    pub fn slot(&mut self) -> Slot {
        self.next_slot += 1;
        self.next_slot - 1
    }

    pub fn path_start(&self) -> PathStart {
        PathStart { known: self.known.len(), next_slot: self.next_slot, forks: self.forks.clone() }
    }

    /// Forgets the values that variables have got since `start`. Their slots stay taken, since a choice point on the
    /// old path may still need them.
    pub fn forget(&mut self, start: &PathStart) {
        for variable in self.known.drain(start.known..) {
            self.variables[variable as usize].value = None;
        }
        self.forks.clone_from(&start.forks);
    }

    /// As `forget`, and frees the slots too. It is for a path that runs only when all that the last one did has been
    /// undone or skipped.
    pub fn restore(&mut self, start: &PathStart) {
        self.forget(start);
        self.next_slot = start.next_slot;
    }

    pub fn value(&self, variable: Var) -> Option<Operand> {
        self.variables[variable as usize].value
    }

    pub fn set(&mut self, variable: Var, value: Operand) {
        self.variables[variable as usize].value = Some(value);
        self.known.push(variable);
    }

    /// The variable that `term` is, if this is its first occurrence.
    pub fn new_variable(&self, term: &Term) -> Option<Var> {
        match term {
            Term::Var(variable) if self.value(*variable).is_none() => Some(*variable),
            _ => None,
        }
    }

    /// The variable's home if it has one, and else a new slot.
    pub fn slot_for(&mut self, variable: Option<Var>) -> Slot {
        variable.and_then(|variable| self.variables[variable as usize].home).unwrap_or_else(|| self.slot())
    }

    /// Gives a new variable the slot that the next instruction will fill.
    pub fn introduce(&mut self, variable: Var) -> Slot {
        let slot = self.slot_for(Some(variable));
        self.set(variable, Operand::Slot(slot));
        slot
    }

    /// An operand for a term, which an instruction may read any number of times.
    pub fn put(&mut self, term: &Term) -> Operand {
        self.put_for(term, None)
    }

    /// As `put`, for a term that is to be the value of `variable`. It is built in that variable's home, if it has one.
    pub fn put_for(&mut self, term: &Term, variable: Option<Var>) -> Operand {
        match term {
            Term::Const(constant) => Operand::Const(*constant),
            Term::Var(own) => self.value(*own).unwrap_or_else(|| {
                let slot = self.introduce(*own);
                self.emit(Op::Move, [Operand::First(slot); 2], []);
                Operand::Slot(slot)
            }),
            Term::Literal(literal) => {
                let to = self.slot_for(variable);
                self.emit_with(Op::Literal, [Operand::First(to)], [], Detail::Literal(literal.clone()));
                Operand::Slot(to)
            }
            Term::Compound(compound) => {
                let mut operands = deep(|| self.arguments(&compound.arguments));
                // If the variable occurs inside the term, as in `X = f(X)`, it has just been given its home as an
                // unbound variable.
                let to = self.slot_for(variable.filter(|&variable| self.value(variable).is_none()));
                operands.insert(0, Operand::First(to));
                self.emit_compound(compound, Op::MakeList, Op::MakeStruct, operands);
                Operand::Slot(to)
            }
        }
    }

    fn emit_compound(&mut self, compound: &Compound, for_pair: Op, otherwise: Op, operands: Vec<Operand>) {
        if compound.functor == Cell::PAIR {
            self.emit(for_pair, operands, []);
        } else {
            self.emit_with(otherwise, operands, [], Detail::Functor(compound.functor));
        }
    }

    /// Operands for an instruction that reads them once, in order, and can make new variables.
    pub fn arguments(&mut self, terms: &[Term]) -> Vec<Operand> {
        let built: Vec<_> = terms.iter().map(|term| (!matches!(term, Term::Var(_))).then(|| self.put(term))).collect();
        terms.iter().zip(built).map(|(term, built)| built.unwrap_or_else(|| self.argument(term))).collect()
    }

    fn argument(&mut self, term: &Term) -> Operand {
        match self.new_variable(term) {
            Some(variable) => Operand::First(self.introduce(variable)),
            None => self.put(term),
        }
    }

    /// Unifies a pattern with what an operand holds.
    pub fn get(&mut self, pattern: &Term, subject: Operand) {
        let mut pending = VecDeque::from([(pattern, subject)]);
        while let Some((pattern, subject)) = pending.pop_front() {
            if let Some(variable) = self.new_variable(pattern) {
                self.set(variable, subject);
            } else if let Term::Compound(compound) = pattern {
                let mut operands = vec![subject];
                for part in &compound.arguments {
                    operands.push(if matches!(part, Term::Var(_) | Term::Const(_)) {
                        self.argument(part)
                    } else {
                        let slot = self.slot();
                        pending.push_back((part, Operand::Slot(slot)));
                        Operand::First(slot)
                    });
                }
                self.emit_compound(compound, Op::GetList, Op::GetStruct, operands);
            } else {
                let value = self.put(pattern);
                if value != subject {
                    self.emit(Op::Unify, constant_last(subject, value), []);
                }
            }
        }
    }

    /// Makes the instructions from this line on count as one unification, so that goals which they wake run only after
    /// the last.
    pub fn unite_since(&mut self, line: usize) {
        let mut later_one_binds = false;
        for line in self.lines[line..].iter_mut().rev() {
            if let Line::Instruction(instruction) = line {
                instruction.continues = later_one_binds;
                later_one_binds = instruction.op.has(Traits::STACK_MAP);
            }
        }
    }
}

/// Orders the operands of a symmetric instruction so that a specialised handler fits.
pub(super) fn constant_last(left: Operand, right: Operand) -> [Operand; 2] {
    if matches!(left, Operand::Const(_)) { [right, left] } else { [left, right] }
}

//! The token machine's instructions, and their generation from Horn clauses.
//!
//! The paper has eight. `INIT-CALL` only starts a run, and its four other calls are one instruction here, which knows
//! its [`CallPosition`]. A relation is a `PAR-CHOICE` followed by its clauses. A clause is an `ENTER-UNIFY`, and then a
//! call for each goal, or a `RETURN` if it has none.

use super::memory::{Address, CodeRow, Instructions, Offset, Variables};
use super::shortcuts::{Quick, Test};
use crate::ir::horn::{self, Clause, Literal, Loops, Shortcut};
use crate::ir::{Callee, Commit, Condition, Mode, ProcId, Term, deep};
use crate::machines::catalogue::{Compiled, Unit};
use crate::term::{Cell, Tag};
use std::fmt::Write;

pub enum Instruction {
    /// Make a token for each clause that can match, all sharing this token's environment and frames.
    ParChoice(Choice),
    /// Make a context for the clause's variables, and unify its head with the token's parameters.
    EnterUnify { variables: usize, head: CodeRow },
    /// Pass the parameters to the target. Unless this is the last call, first link a frame to come back to. The `owner`
    /// is the procedure that makes the call.
    Call { position: CallPosition, target: Target, parameters: CodeRow, owner: ProcId },
    /// Go on from the first continuation frame.
    Return,
}

/// Where a call stands in its body.
#[derive(Clone, Copy, PartialEq)]
pub enum CallPosition {
    Only,
    First,
    Middle,
    Last,
}

impl CallPosition {
    fn of(position: usize, count: usize) -> CallPosition {
        match (position == 0, position + 1 == count) {
            (true, true) => CallPosition::Only,
            (true, false) => CallPosition::First,
            (false, false) => CallPosition::Middle,
            (false, true) => CallPosition::Last,
        }
    }

    pub fn is_last(self) -> bool {
        matches!(self, CallPosition::Only | CallPosition::Last)
    }

    fn name(self) -> &'static str {
        ["ONLY-CALL", "FIRST-CALL", "CALL", "LAST-CALL"][self as usize]
    }
}

/// What a call calls.
pub enum Target {
    Procedure(ProcId),
    /// The closure in the first parameter. `otherwise` takes over if the arguments are too few or too many for it.
    Closure {
        mode: Mode,
        otherwise: ProcId,
    },
    /// A relation of the same procedure: for all its answers, for any one of them, or to collect them in a list.
    Relation(Offset),
    OneOf(Offset),
    All(Offset),
    /// A goal for an engine, with a way to do its usual cases in place.
    Fragment(ProcId, Quick),
}

pub struct Choice {
    /// The procedure that these clauses belong to.
    pub owner: ProcId,
    pub alternatives: Vec<Alternative>,
    /// Whether a rule may drop the later ones. `choice.rs` explains this.
    pub has_dynamic_cut: bool,
    pub is_predicate: bool,
    /// How many inputs to test, if an engine should take the call when they are ground. See `Unit::inputs`.
    pub inputs: Option<usize>,
}

/// One clause of a choice.
pub struct Alternative {
    pub start: Offset,
    /// The functor or constant that the head has at each position where it has one. These rule most clauses out without
    /// unifying.
    pub keys: Vec<(usize, Cell)>,
    pub commit: Commit,
    /// How many of its calls are its guard.
    pub guard: usize,
}

pub struct Code {
    unit: Unit,
    instructions: Instructions,
}

impl Code {
    pub fn entry(&self) -> Address<'_> {
        self.instructions.entry()
    }
}

fn literals(clause: &Clause) -> impl Iterator<Item = &Literal> {
    clause.guard.iter().chain(&clause.body)
}

/// The number of instructions in a clause's code.
fn length(clause: &Clause) -> usize {
    1 + literals(clause).count().max(1)
}

/// Appends the code of a relation. `starts` has the index at which each relation of the unit begins.
fn generate_relation(unit: &Unit, number: usize, starts: &[usize], out: &mut Vec<Instruction>) {
    let clauses = &unit.horn.relations[number];
    let (choice, mut alternatives) = (out.len(), Vec::new());
    // This holds the place of the `PAR-CHOICE`, which can be made only after the clauses.
    out.push(Instruction::Return);
    for clause in clauses {
        let start = (out.len() - choice) as Offset;
        let keys = generate_clause(unit, clause, starts, out);
        alternatives.push(Alternative { start, keys, commit: clause.commit, guard: clause.guard.len() });
    }
    out[choice] = Instruction::ParChoice(Choice {
        owner: unit.id,
        alternatives,
        has_dynamic_cut: clauses.iter().any(|clause| clause.commit != Commit::Never),
        is_predicate: unit.is_predicate(),
        inputs: unit.inputs().filter(|_| number == 0),
    });
}

/// Appends the code of a clause, and returns the keys of its head.
fn generate_clause(unit: &Unit, clause: &Clause, starts: &[usize], out: &mut Vec<Instruction>) -> Vec<(usize, Cell)> {
    let mut variables = Variables::default();
    let (start, head, count) = (out.len(), variables.row(&clause.head), literals(clause).count());
    // This holds the place of the `ENTER-UNIFY`, which must know how many variables the body has.
    out.push(Instruction::Return);
    for (index, literal) in literals(clause).enumerate() {
        let here = out.len() as Offset;
        let target = variables.target(&literal.target, unit, |relation| starts[relation] as Offset - here);
        let (position, parameters) = (CallPosition::of(index, count), variables.row(&literal.arguments));
        out.push(Instruction::Call { position, target, parameters, owner: unit.id });
    }
    if count == 0 {
        out.push(Instruction::Return);
    }
    let keyed = head.row().molecules(0).enumerate().filter(|(_, term)| !term.is_var() && !term.is(Tag::Boxed));
    let keys = keyed.map(|(position, term)| (position, term.key())).collect();
    out[start] = Instruction::EnterUnify { variables: variables.count(), head };
    keys
}

impl Compiled for Code {
    const TAKES_NECK_CUTS: bool = false;
    const LOOPS: Loops = Loops::All;

    fn new(unit: Unit) -> Code {
        // A call may name a later relation, so first work out where each will start.
        let mut starts = vec![0];
        for relation in &unit.horn.relations {
            starts.push(starts[starts.len() - 1] + 1 + relation.iter().map(length).sum::<usize>());
        }
        let mut instructions = Vec::new();
        for number in 0..unit.horn.relations.len() {
            generate_relation(&unit, number, &starts, &mut instructions);
        }
        Code { unit, instructions: Instructions::new(instructions) }
    }

    fn listing(&self) -> String {
        let (mut text, mut instructions, mut label) = (String::new(), self.instructions.iter(), 0);
        for (number, relation) in self.unit.horn.relations.iter().enumerate() {
            let labels: Vec<_> = (1..=relation.len()).map(|clause| format!("C{}", label + clause)).collect();
            let title = if number == 0 { String::new() } else { format!("  R{number}:\n") };
            let _ = writeln!(text, "{title}    PAR-CHOICE  ({})", labels.join(", "));
            label += relation.len();
            instructions.next();
            for (clause, label) in relation.iter().zip(labels) {
                let mut literals = literals(clause).map(|literal| self.unit.show_literal(literal));
                for instruction in instructions.by_ref().take(length(clause)) {
                    let _ = match instruction {
                        Instruction::EnterUnify { variables, .. } => {
                            writeln!(
                                text,
                                "  {label}:\n    ENTER-UNIFY {variables} {}",
                                self.unit.show_terms(&clause.head)
                            )
                        }
                        Instruction::Call { position, .. } => {
                            writeln!(text, "    {:<12}{}", position.name(), literals.next().unwrap_or_default())
                        }
                        _ => writeln!(text, "    RETURN"),
                    };
                }
            }
        }
        text
    }
}

impl Variables {
    fn target(&mut self, target: &horn::Target, unit: &Unit, offset: impl Fn(usize) -> Offset) -> Target {
        match *target {
            horn::Target::Call(Callee::Known(id)) => Target::Procedure(id),
            horn::Target::Call(Callee::Closure { mode, otherwise }) => Target::Closure { mode, otherwise },
            horn::Target::Relation(relation) => Target::Relation(offset(relation)),
            horn::Target::OneOf(relation) => Target::OneOf(offset(relation)),
            horn::Target::All(relation) => Target::All(offset(relation)),
            horn::Target::Fragment(number, ref shortcut) => {
                Target::Fragment(unit.fragments[number], self.quick(shortcut))
            }
        }
    }

    fn quick(&mut self, shortcut: &Shortcut) -> Quick {
        match shortcut {
            Shortcut::None => Quick::Test(Test::Unknown),
            Shortcut::Unify(left, right) => Quick::Unify(self.term(left), self.term(right)),
            Shortcut::Evaluate(result, expression) => Quick::Evaluate(self.term(result), self.term(expression)),
            Shortcut::Test(condition) => Quick::Test(self.test(condition)),
            Shortcut::Decide(condition, verdict) => {
                Quick::Decide(self.test(condition), self.term(&Term::Var(*verdict)))
            }
        }
    }

    fn test(&mut self, condition: &Condition) -> Test {
        deep(|| match condition {
            Condition::All(parts) => Test::All(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Any(parts) => Test::Any(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Not(inner) => Test::Not(Box::new(self.test(inner))),
            Condition::Compare(orders, left, right) => Test::Compare(*orders, self.term(left), self.term(right)),
            Condition::Order(orders, left, right) => Test::Order(*orders, self.term(left), self.term(right)),
            Condition::Is(kinds, term) => Test::Is(*kinds, self.term(term)),
            Condition::Equal(left, right) => Test::Equal(self.term(left), self.term(right)),
            Condition::True(term) => Test::Equal(self.term(term), self.term(&Term::Const(Cell::TRUE))),
            _ => Test::Unknown,
        })
    }
}

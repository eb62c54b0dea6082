//! The eight instructions, and their generation from Horn clauses.

use super::shortcuts::{Quick, Test};
use super::terms::{Molecule, Row, Skeleton, pointer};
use crate::ir::horn::{self, Clause, Literal, Loops, Shortcut};
use crate::ir::{Callee, Commit, Condition, Mode, ProcId, Term, Var, deep};
use crate::machines::catalogue::{Compiled, Unit};
use crate::term::{Cell, Tag};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// `INIT-CALL` is the start of a run, and the other calls differ only in their `Place`.
pub enum Instruction {
    /// Make a token for each clause that can match, all sharing this token's environment and frames.
    ParChoice(Choice),
    /// Make a context for the clause's variables, and unify its head with the token's parameters.
    EnterUnify { variables: usize, head: Row },
    /// Pass the parameters to the target. Unless it is the last, link a frame to come back to.
    Call { place: Place, target: Target, parameters: Row },
    /// Go on from the first continuation frame.
    Return,
}

/// Where a call stands in its body.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Only,
    First,
    Middle,
    Last,
}

impl Place {
    fn of(position: usize, count: usize) -> Place {
        match (position == 0, position + 1 == count) {
            (true, true) => Place::Only,
            (true, false) => Place::First,
            (false, false) => Place::Middle,
            (false, true) => Place::Last,
        }
    }

    pub fn is_last(self) -> bool {
        matches!(self, Place::Only | Place::Last)
    }

    fn name(self) -> &'static str {
        ["ONLY-CALL", "FIRST-CALL", "CALL", "LAST-CALL"][self as usize]
    }
}

/// The distance from one instruction to another.
pub type Offset = isize;

pub enum Target {
    Procedure(ProcId),
    Closure { mode: Mode, otherwise: ProcId },
    Relation(Offset),
    OneOf(Offset),
    All(Offset),
    Fragment(ProcId, Quick),
}

pub struct Choice {
    pub alternatives: Vec<Alternative>,
    /// The procedure, if its rules have a dynamic cut.
    pub commits: Option<ProcId>,
    pub is_predicate: bool,
    /// See `Unit::inputs`.
    pub inputs: Option<usize>,
}

pub struct Alternative {
    pub start: Offset,
    /// What the head wants of its arguments at a glance, by position.
    pub keys: Vec<(usize, Cell)>,
    pub commit: Commit,
    /// How many of its calls are its guard.
    pub guard: usize,
}

/// An instruction of code that the run keeps alive.
#[derive(Clone, Copy)]
pub struct Address(*const Instruction);

// SAFETY: code never changes once it is made.
unsafe impl Send for Address {}
// SAFETY: as above.
unsafe impl Sync for Address {}

impl Address {
    pub fn of_return() -> Address {
        static RETURN: Instruction = Instruction::Return;
        Address(&RETURN)
    }

    #[inline(always)]
    pub fn instruction(self) -> &'static Instruction {
        // SAFETY: addresses are only made of instructions, and none outlives the run.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub fn offset(self, offset: Offset) -> Address {
        Address(self.0.wrapping_offset(offset))
    }
}

pub struct Code {
    unit: Unit,
    instructions: Vec<Instruction>,
    _storage: Storage,
}

/// What the skeletons of some code are made of.
#[derive(Default)]
struct Storage {
    rows: Vec<Box<[Cell]>>,
    literals: Vec<Skeleton>,
    /// For the clause being compiled.
    numbers: FxHashMap<Var, usize>,
}

impl Code {
    pub fn entry(&self) -> Address {
        Address(self.instructions.as_ptr())
    }
}

fn literals(clause: &Clause) -> impl Iterator<Item = &Literal> {
    clause.guard.iter().chain(&clause.body)
}

fn length(clause: &Clause) -> usize {
    1 + literals(clause).count().max(1)
}

impl Compiled for Code {
    const TAKES_NECK_CUTS: bool = false;
    const LOOPS: Loops = Loops::All;

    fn new(unit: Unit) -> Code {
        let mut starts = vec![0];
        for relation in &unit.horn.relations {
            starts.push(starts[starts.len() - 1] + 1 + relation.iter().map(length).sum::<usize>());
        }
        let (mut storage, mut instructions) = (Storage::default(), Vec::new());
        for (number, relation) in unit.horn.relations.iter().enumerate() {
            let (choice, mut alternatives) = (instructions.len(), Vec::new());
            instructions.push(Instruction::Return);
            for clause in relation {
                storage.numbers.clear();
                let (start, head, count) = (instructions.len(), storage.row(&clause.head), literals(clause).count());
                instructions.push(Instruction::Return);
                for (position, literal) in literals(clause).enumerate() {
                    let here = instructions.len() as Offset;
                    let target = storage.target(&literal.target, &unit, |relation| starts[relation] as Offset - here);
                    let (place, parameters) = (Place::of(position, count), storage.row(&literal.arguments));
                    instructions.push(Instruction::Call { place, target, parameters });
                }
                instructions.extend((count == 0).then_some(Instruction::Return));
                instructions[start] = Instruction::EnterUnify { variables: storage.numbers.len(), head };
                let is_key = |(_, term): &(usize, Molecule)| !term.cell.is_var() && !term.cell.is(Tag::Boxed);
                let keys = head.molecules(0).enumerate().filter(is_key).map(|(at, term)| (at, term.key())).collect();
                let start = (start - choice) as Offset;
                alternatives.push(Alternative { start, keys, commit: clause.commit, guard: clause.guard.len() });
            }
            let commits = relation.iter().any(|clause| clause.commit != Commit::Never).then_some(unit.id);
            let inputs = unit.inputs().filter(|_| number == 0);
            instructions[choice] =
                Instruction::ParChoice(Choice { alternatives, commits, is_predicate: unit.is_predicate(), inputs });
        }
        Code { unit, instructions, _storage: storage }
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
                        Instruction::Call { place, .. } => {
                            writeln!(text, "    {:<12}{}", place.name(), literals.next().unwrap_or_default())
                        }
                        _ => writeln!(text, "    RETURN"),
                    };
                }
            }
        }
        text
    }
}

impl Storage {
    fn keep(&mut self, cells: impl IntoIterator<Item = Cell>) -> &[Cell] {
        self.rows.push(cells.into_iter().collect());
        &self.rows[self.rows.len() - 1]
    }

    fn cells(&mut self, terms: &[Term]) -> Vec<Cell> {
        deep(|| terms.iter().map(|term| self.cell(term)).collect())
    }

    fn row(&mut self, terms: &[Term]) -> Row {
        let cells = self.cells(terms);
        // SAFETY: the code keeps its storage, and a box does not move.
        unsafe { Row::of(self.keep(cells)) }
    }

    fn cell(&mut self, term: &Term) -> Cell {
        match term {
            Term::Const(constant) => *constant,
            Term::Var(variable) => {
                let next = self.numbers.len();
                super::terms::numbered(Tag::Ref, *self.numbers.entry(*variable).or_insert(next))
            }
            Term::Literal(literal) => {
                self.literals.push(Skeleton::new(literal));
                self.literals[self.literals.len() - 1].root
            }
            Term::Compound(compound) => {
                let functor = Some(compound.functor).filter(|functor| *functor != Cell::PAIR);
                let (tag, arguments) = (functor.map_or(Tag::List, |_| Tag::Struct), self.cells(&compound.arguments));
                pointer(tag, self.keep(functor.into_iter().chain(arguments)))
            }
        }
    }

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
            Shortcut::Unify(left, right) => Quick::Unify(self.cell(left), self.cell(right)),
            Shortcut::Evaluate(result, expression) => Quick::Evaluate(self.cell(result), self.cell(expression)),
            Shortcut::Test(condition) => Quick::Test(self.test(condition)),
            Shortcut::Decide(condition, verdict) => {
                Quick::Decide(self.test(condition), self.cell(&Term::Var(*verdict)))
            }
        }
    }

    fn test(&mut self, condition: &Condition) -> Test {
        deep(|| match condition {
            Condition::All(parts) => Test::All(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Any(parts) => Test::Any(parts.iter().map(|part| self.test(part)).collect()),
            Condition::Not(inner) => Test::Not(Box::new(self.test(inner))),
            Condition::Compare(orders, left, right) => Test::Compare(*orders, self.cell(left), self.cell(right)),
            Condition::Order(orders, left, right) => Test::Order(*orders, self.cell(left), self.cell(right)),
            Condition::Is(kinds, term) => Test::Is(*kinds, self.cell(term)),
            Condition::Equal(left, right) => Test::Equal(self.cell(left), self.cell(right)),
            Condition::True(term) => Test::Equal(self.cell(term), Cell::TRUE),
            _ => Test::Unknown,
        })
    }
}

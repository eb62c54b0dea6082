//! `table` declarations, and the procedures that the engine needs for one.
//!
//! A tabled predicate's own procedure only calls `'$tabled'/2`. Its clauses go to a second procedure, and its modes, if
//! it has any, to a third: the *join*, which makes one answer of two.

use super::lowering::Lowering;
use super::{Database, Predicate};
use crate::engine::{Program, Shortcut, Tabled, TabledId};
use crate::ir::{self, Definition, Heading, Linker, ProcId, Visibility};
use crate::prolog::compile_clause;
use crate::term::{Cell, Closed, Heap, Sym, Symbols, sym};
use std::sync::{Arc, Weak};

/// What a table keeps of the values that an argument has in answers that are otherwise the same.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Min,
    Max,
    First,
    Last,
    Sum,
    /// With the module and the name of a predicate.
    Lattice(Sym, Sym),
    PartialOrder(Sym, Sym),
}

impl Mode {
    pub fn named(name: &str, predicate: Option<(Sym, Sym)>) -> Option<Mode> {
        let modes = match predicate {
            None => vec![Mode::Min, Mode::Max, Mode::First, Mode::Last, Mode::Sum],
            Some((module, own)) => vec![Mode::Lattice(module, own), Mode::PartialOrder(module, own)],
        };
        modes.into_iter().find(|mode| mode.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Mode::Min => "min",
            Mode::Max => "max",
            Mode::First => "first",
            Mode::Last => "last",
            Mode::Sum => "sum",
            Mode::Lattice(..) => "lattice",
            Mode::PartialOrder(..) => "po",
        }
    }

    pub fn predicate(self) -> Option<(Sym, Sym)> {
        if let Mode::Lattice(module, name) | Mode::PartialOrder(module, name) = self {
            Some((module, name))
        } else {
            None
        }
    }

    /// The goal that makes `kept` of the old value and the new one.
    fn goal(self, [old, new, kept]: [Cell; 3], heap: &mut Heap, symbols: &Symbols) -> Cell {
        let [keeps_old, keeps_new] = [old, new].map(|value| heap.compound(sym::EQUALS, &[kept, value]));
        let mut call = |module, name, arguments: &[Cell]| {
            let goal = heap.compound(name, arguments);
            heap.compound(sym::COLON, &[Cell::atom(module), goal])
        };
        let old_wins = match self {
            Mode::First => return keeps_old,
            Mode::Last => return keeps_new,
            Mode::Sum => {
                let sum = heap.compound(sym::PLUS, &[old, new]);
                return heap.compound(symbols.intern("is"), &[kept, sum]);
            }
            Mode::Lattice(module, name) => return call(module, name, &[old, new, kept]),
            Mode::PartialOrder(module, name) => call(module, name, &[old, new]),
            Mode::Min => heap.compound(symbols.intern("@<"), &[old, new]),
            Mode::Max => heap.compound(symbols.intern("@>"), &[old, new]),
        };
        let then = heap.compound(sym::ARROW, &[old_wins, keeps_old]);
        heap.compound(sym::SEMICOLON, &[then, keeps_new])
    }
}

#[derive(Clone, PartialEq)]
pub struct TableDeclaration {
    /// Each with the position of its argument, in order. That must be below `Tabled::MODED_ARGUMENTS`.
    pub modes: Vec<(usize, Mode)>,
    pub is_incremental: bool,
}

pub(super) struct Tabling {
    declaration: TableDeclaration,
    id: TabledId,
    pub clauses: ProcId,
}

impl Database {
    /// Makes a predicate tabled. It loses any tables that it has, unless it was declared just the same.
    pub fn table(&self, program: &Program, predicate: &Predicate, declaration: TableDeclaration) {
        if predicate.table_declaration().as_ref() == Some(&declaration) {
            return;
        }
        predicate.untable(program);
        let Predicate { module, name, arity, procedure: own, .. } = *predicate;
        let procedure = |heading, definition: Arc<dyn Definition>| {
            let procedure = program.declare(&[heading]);
            program.define(procedure, Some(definition));
            procedure
        };
        let heading = program.procedure(own).heading;
        let clauses = procedure(heading, Arc::new(TabledClauses(self.this.clone(), predicate.number)));
        let modes = Vec::from_iter(declaration.modes.iter().map(|(_, mode)| *mode));
        let shortcut = match modes[..] {
            [Mode::First] => Some(Shortcut::First),
            [Mode::Min] => Some(Shortcut::Least),
            [Mode::Max] => Some(Shortcut::Greatest),
            _ => None,
        };
        let join = (!modes.is_empty()).then(|| {
            let heading = Heading { arity: 3 * modes.len(), visibility: Visibility::Hidden, ..heading };
            procedure(heading, Arc::new(Join(self.this.clone(), modes)))
        });
        let moded = declaration.modes.iter().map(|(position, _)| 1 << position).sum();
        let is_incremental = declaration.is_incremental;
        let tabled = Tabled { module, name, arity, own, clauses, moded, join, shortcut, is_incremental };
        let id = program.declare_tabled(tabled);
        *predicate.tabling.lock() = Some(Tabling { declaration, id, clauses });
        predicate.change(program, |traits| {
            traits.is_tabled = true;
            traits.is_incremental |= is_incremental;
        });
    }
}

impl Predicate {
    pub fn tabled(&self) -> Option<TabledId> {
        self.tabling.lock().as_ref().map(|tabling| tabling.id)
    }

    pub fn table_declaration(&self) -> Option<TableDeclaration> {
        self.tabling.lock().as_ref().map(|tabling| tabling.declaration.clone())
    }

    pub fn untable(&self, program: &Program) {
        if self.tabling.lock().take().is_some() {
            program.untable(self.procedure);
            self.change(program, |traits| {
                traits.is_tabled = false;
                traits.is_incremental &= traits.is_dynamic;
            });
        }
    }
}

/// The clauses of the predicate that has this number.
struct TabledClauses(Weak<Database>, usize);

impl Definition for TabledClauses {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let database = self.0.upgrade().expect("the program keeps its database");
        let predicate = &database.predicates[self.1];
        Lowering { database: &database, program, predicate, context: predicate.module }.with_clauses(Vec::new())
    }
}

struct Join(Weak<Database>, Vec<Mode>);

impl Definition for Join {
    fn lower(&self, program: &dyn Linker) -> ir::Procedure {
        let (database, modes) = (self.0.upgrade().expect("the program keeps its database"), &self.1);
        let clause = Closed::build(|heap| {
            let variables = Vec::from_iter((0..3 * modes.len()).map(|_| heap.variable()));
            let body = modes.iter().enumerate().rfold(Cell::atom(sym::CUT), |rest, (number, mode)| {
                let goal =
                    mode.goal([0, 1, 2].map(|part| variables[part * modes.len() + number]), heap, program.symbols());
                heap.compound(sym::COMMA, &[goal, rest])
            });
            let head = heap.compound(sym::CALL, &variables);
            heap.compound(sym::NECK, &[head, body])
        });
        vec![compile_clause(&clause, sym::USER, sym::USER, &database.resolver(program))].into()
    }
}

//! Terms to and from their saved form.

use super::format::{Node, Term};
use crate::engine::Program;
use crate::ir::Linker;
use crate::system::System;
use crate::term::control::Steps;
use crate::term::{Cell, Closed, Heap, Number, Sym, View};
use rustc_hash::FxHashMap;

/// The symbol for closures of the function that a name means at the prompt.
fn function(system: &System, program: &Program, name: &str) -> Option<Sym> {
    let name = program.symbols().intern(name);
    let (first, _) = system.with_babel(|babel, _| babel.function(name))?;
    Some(program.symbols().function(first.0, name))
}

/// The saved form of a term. Returns `None` if it holds a function that cannot be found again by its name.
pub fn saved(term: &Closed, system: &System, program: &Program) -> Option<Term> {
    let symbols = program.symbols();
    let mut steps = Steps::default();
    let root = term.resolve(term.root);
    // Each distinct part gets a position in `cells` when it is first met, and its node when the loop comes to it.
    let mut cells = vec![root];
    let mut positions = FxHashMap::from_iter([(root, 0)]);
    let mut nodes = Vec::new();
    while let Some(&cell) = cells.get(nodes.len()) {
        steps.step();
        let mut position = |part: &Cell| {
            *positions.entry(term.resolve(*part)).or_insert_with_key(|part| {
                cells.push(*part);
                cells.len() - 1
            })
        };
        let arguments = term.arguments(cell).iter().map(&mut position).collect();
        nodes.push(match term.view(cell) {
            View::Var(_) => Node::Variable,
            View::Int(value) => Node::Integer(value.to_string()),
            View::Big(value) => Node::Integer(Number::Big(value).to_string()),
            View::Ratio(value) => Node::Rational(value.numer().to_string(), value.denom().to_string()),
            View::Float(value) => Node::Float(format!("{value:?}")),
            View::Text(text) => Node::Text(text.to_owned()),
            View::Atom(name) | View::Compound(name, _) if name.as_function().is_some() => {
                if function(system, program, symbols.name(name))? != name {
                    return None;
                }
                Node::Closure(symbols.name(name).to_owned(), arguments)
            }
            View::Atom(name) => {
                name.as_character().map_or_else(|| Node::Atom(symbols.name(name).to_owned()), Node::Character)
            }
            View::Compound(name, _) => Node::Compound(symbols.name(name).to_owned(), arguments),
        });
    }
    Some(nodes)
}

fn integer(digits: &str) -> Option<Number> {
    let size = Number::parse_integer(digits.strip_prefix('-').unwrap_or(digits), 10)?;
    Some(if digits.starts_with('-') { size.negated() } else { size })
}

/// Builds a term from its saved form. Returns `None` if the nodes describe no term, as in a damaged file.
pub fn restored(nodes: &[Node], heap: &mut Heap, system: &System, program: &Program) -> Option<Cell> {
    let symbols = program.symbols();
    let mut steps = Steps::default();
    let mut make = |node: &Node| {
        steps.step();
        let mut compound = |name: Sym, arity: usize| (arity <= Cell::MAX_ARITY).then(|| heap.skeleton(name, arity));
        Some(match node {
            Node::Closure(name, arguments) if arguments.is_empty() => Cell::atom(function(system, program, name)?),
            Node::Compound(name, arguments) => compound(symbols.transient(name), arguments.len())?,
            Node::Closure(name, arguments) => compound(function(system, program, name)?, arguments.len())?,
            Node::Variable => heap.variable(),
            Node::Integer(digits) => heap.add_number(integer(digits)?),
            Node::Rational(above, below) => heap.add_number(Number::ratio(integer(above)?, integer(below)?)?),
            Node::Float(digits) => heap.float(digits.parse().ok()?),
            Node::Text(text) => heap.text(text),
            Node::Character(character) => Cell::atom(Sym::character(*character)),
            Node::Atom(name) => Cell::atom(symbols.transient(name)),
        })
    };
    // An argument may be any node, even its own parent. So all nodes are made first, and then joined up.
    let cells: Vec<_> = nodes.iter().map(&mut make).collect::<Option<_>>()?;
    for (node, cell) in nodes.iter().zip(&cells) {
        let (Node::Compound(_, arguments) | Node::Closure(_, arguments)) = node else { continue };
        for (offset, position) in arguments.iter().enumerate() {
            heap.set_argument(*cell, offset, *cells.get(*position)?);
        }
    }
    cells.first().copied()
}

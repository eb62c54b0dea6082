//! Operators and character conversions, which change how text is read.

use super::arguments::{atom, character, integer, list, strip_module, word};
use super::entry::{TableEntry, speculative, update};
use crate::engine::Engine;
use crate::term::operators::{Declaration, Fixity, Operator};
use crate::term::{Cell, Fallible, Fault, Tag, sym};
use std::borrow::Cow;

pub const TABLE: &[TableEntry] = &[
    update("op", 3).on_engine(|engine, a| op(engine, a, false)),
    update("$export_op", 3).on_engine(|engine, a| op(engine, a, true)),
    speculative("$operators", 5).on_engine(operators),
    update("char_conversion", 2).on_system(|cx, engine, a| {
        let (from, to) = (character(engine, a[0])?, character(engine, a[1])?);
        cx.system.flags.write().conversions.insert(from, to);
        Ok(true)
    }),
    speculative("$converted", 2).on_system(|cx, engine, a| {
        let from = character(engine, a[0])?;
        let to = cx.system.flags.read().conversions.get(&from).copied().unwrap_or(from);
        Ok(engine.unify(a[1], Cell::atom(engine.symbols().letter(to))))
    }),
];

fn op(engine: &mut Engine, arguments: &[Cell], is_exported: bool) -> Fallible<bool> {
    let (module, names) = strip_module(&engine.heap, sym::NIL, arguments[2])?;
    let names = if names.is(Tag::Atom) && names != Cell::NIL { vec![names] } else { list(&engine.heap, names)? };
    let priority = integer(&engine.heap, arguments[0])?;
    let specifier = word(engine, arguments[1])?;
    let priority = u16::try_from(priority)
        .ok()
        .filter(|priority| *priority <= 1200)
        .ok_or(Fault::Domain("operator_priority", arguments[0]))?;
    let operator = Operator::new(priority, specifier).ok_or(Fault::Domain("operator_specifier", arguments[1]))?;
    let mut operators = engine.program().operators.write();
    // All the names are checked before any is set, so that an error changes nothing.
    for &cell in &names {
        let name = atom(&engine.heap, cell)?;
        let rival = if operator.fixity() == Fixity::Infix { Fixity::Postfix } else { Fixity::Infix };
        let clashes = priority > 0 && operator.fixity() != Fixity::Prefix && operators.get(name, rival).is_some();
        let misuses_bar = name == sym::BAR && (operator.fixity() != Fixity::Infix || (1..=1000).contains(&priority));
        if name == sym::COMMA || clashes || misuses_bar || matches!(name, sym::NIL | sym::CURLY) {
            return Fault::Permission(if name == sym::COMMA { "modify" } else { "create" }, "operator", cell).into();
        }
    }
    let symbols = engine.symbols();
    let module = symbols.keep(operators.owner((module != sym::NIL).then_some(module)));
    let declare = |name: Cell| Declaration { module, name: symbols.keep(name.name()), operator, is_exported };
    operators.declare(names.into_iter().map(declare));
    Ok(true)
}

/// `'$operators'(?Module, ?Priority, ?Specifier, ?Name, -List)` gives those that match, each as
/// `op(Priority, Specifier, Name)`.
fn operators(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let all = {
        let in_force = engine.program().operators.read();
        let mut operators = Cow::Borrowed(&*in_force);
        if arguments[0].is(Tag::Atom) && !in_force.is_for(in_force.dialect(), arguments[0].name()) {
            operators.to_mut().enter(in_force.dialect(), arguments[0].name(), engine.symbols());
        }
        if arguments[3].is(Tag::Atom) { operators.named(arguments[3].name()) } else { operators.all() }
    };
    let (heap, symbols) = engine.heap_and_symbols();
    let describe = |(name, operator): (_, Operator)| {
        let parts =
            [Cell::int(operator.priority.into()), Cell::atom(symbols.intern(operator.specifier)), Cell::atom(name)];
        let is_match = parts.iter().zip(&arguments[1..]).all(|(own, wanted)| wanted.is_var() || own == wanted);
        is_match.then(|| heap.compound(symbols.intern("op"), &parts))
    };
    let all: Vec<_> = all.into_iter().filter_map(describe).collect();
    let list = engine.heap.list(&all);
    Ok(engine.unify_result(arguments[4], list))
}

//! What Babel's compiled code and its library cannot say in Babel.

use super::arguments::{atomic_text, integer, wrong};
use super::characters::{lower, upper};
use super::entry::{TableEntry, effect, speculative, undoable, update};
use super::streams::{Content, writer};
use crate::engine::Engine;
use crate::ir::{Mode, ProcId};
use crate::term::write::{BoundedText, Names, Printer};
use crate::term::{Cell, Fallible, Store, Sym, Tag, sym};

pub const TABLE: &[TableEntry] = &[
    undoable("$extend", 3).on_engine(extend),
    undoable("$may_unify", 2)
        .on_engine(|engine, a| Ok(a[0].is(Tag::Ref) || engine.trial(a[0], a[1], |_, _| ()).is_some())),
    undoable("$ground", 1).on_engine(|engine, a| Ok(engine.heap.is_ground(a[0]))),
    undoable("$independent", 2)
        .on_engine(|engine, a| Ok(engine.heap.is_independent(&engine.heap.variables(&a[..1]), &a[1..]))),
    undoable("$apart", 3)
        .on_engine(|engine, a| Ok(engine.unify_result(a[2], Cell::bool(are_plainly_apart(&engine.heap, a[0], a[1]))))),
    undoable("$compare", 3).on_engine(|engine, a| {
        let order = engine.heap.compare(a[0], a[1], engine.symbols());
        Ok(engine.unify_result(a[2], Cell::atom([sym::LT, sym::EQ, sym::GT][(order as i8 + 1) as usize])))
    }),
    undoable("$show", 2).on_engine(|engine, a| {
        let text = show(engine, a[0]);
        let list = engine.heap.characters_of(&text);
        Ok(engine.unify_result(a[1], list))
    }),
    effect("$print", 1).on_system(|cx, engine, a| {
        let text = engine.heap.characters(a[0]).map_or_else(|| show(engine, a[0]), String::from_iter) + "\n";
        writer(&mut cx.system.streams.lock(), engine, None, Content::Text)?.write(&text).map(|()| true)
    }),
    effect("$print_empty_line", 1).on_system(|cx, engine, _| {
        writer(&mut cx.system.streams.lock(), engine, None, Content::Text)?.write("\n").map(|()| true)
    }),
    update("$load_babel", 1).on_system(|cx, engine, a| {
        let path = atomic_text(engine, a[0])?.into_owned();
        let is_loaded =
            cx.system.change_babel(cx.program, |babel, messages| babel.load(&[path.into()], messages)).is_some();
        if !is_loaded {
            cx.system.loads.lock().errors += 1;
        }
        Ok(true)
    }),
    // Its first argument is unused. Babel would take a name with no argument for a symbol, and not for a call.
    speculative("$arguments", 2).on_system(|cx, engine, a| {
        let arguments = cx.system.flags.read().arguments.clone();
        let texts: Vec<_> = arguments.iter().map(|argument| engine.heap.characters_of(argument)).collect();
        let list = engine.heap.list(&texts);
        Ok(engine.unify_result(a[1], list))
    }),
    undoable("$ord", 2).on_engine(|engine, a| Ok(engine.unify_result(a[1], Cell::int(character(a[0])? as i64)))),
    undoable("$chr", 2).on_engine(|engine, a| {
        let found = u32::try_from(integer(&engine.heap, a[0])?).ok().and_then(char::from_u32);
        Ok(found.is_some_and(|found| engine.unify_result(a[1], character_cell(found))))
    }),
    undoable("$upper", 2).on_engine(|engine, a| Ok(engine.unify_result(a[1], character_cell(upper(character(a[0])?))))),
    undoable("$lower", 2).on_engine(|engine, a| Ok(engine.unify_result(a[1], character_cell(lower(character(a[0])?))))),
];

fn character_cell(character: char) -> Cell {
    Cell::atom(Sym::character(character))
}

fn character(argument: Cell) -> Fallible<char> {
    argument.as_character().map_or_else(|| wrong("character", argument), Ok)
}

fn show(engine: &Engine, term: Cell) -> String {
    let mut text = BoundedText::default();
    // Printing fails only if the text refuses to grow, and a `BoundedText` unwinds instead of refusing.
    let _ = Printer::new(&engine.heap, engine.symbols(), &mut Names::default(), &mut text).print(term);
    text.0
}

/// `'$extend'(Closure, Argument, -Extended)` gives a closure one more argument, which must not be its last.
fn extend(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let closure = arguments[0];
    let key = engine.heap.key(closure);
    let function = if closure.is(Tag::Atom) || closure.is(Tag::Struct) { key.name().as_function() } else { None };
    if function.is_none_or(|first| engine.program().procedure(ProcId(first)).heading.arity <= key.arity() + 1) {
        return wrong("function", closure);
    }
    let given = [engine.heap.arguments(closure), &arguments[1..2]].concat();
    let extended = engine.heap.compound(key.name(), &given);
    Ok(engine.unify_result(arguments[2], extended))
}

/// Prolog's `call/N` of a closure: as a goal with all its arguments, or with one more for its result.
pub fn call_closure(engine: &mut Engine, name: Sym, arguments: &[Cell]) -> Fallible<bool> {
    let first = ProcId(name.as_function().unwrap_or_default());
    match arguments.len().checked_sub(engine.program().procedure(first).heading.arity) {
        Some(0) => engine.last_call(first.in_mode(Mode::Goal), arguments),
        Some(1) => engine.last_call(first.in_mode(Mode::Hole), arguments),
        _ => return wrong("callable", engine.heap.compound(name, arguments)),
    }
    Ok(true)
}

/// Whether two terms are seen, with little effort, to share no variable and no constraint.
fn are_plainly_apart(store: &Store, left: Cell, right: Cell) -> bool {
    let variables = |term: Cell| {
        let mut pending = vec![term];
        let mut found = Vec::new();
        for _ in 0..2000 {
            let Some(cell) = pending.pop().map(|cell| store.resolve(cell)) else { return Some(found) };
            if cell.is_var() {
                found.push(cell);
            }
            pending.extend(store.arguments(cell));
        }
        None
    };
    let ours = variables(left);
    if ours.as_ref().is_some_and(Vec::is_empty) {
        return true;
    }
    variables(right).is_some_and(|theirs| {
        let is_apart = |ours: Vec<Cell>| ours.iter().all(|own| own.is(Tag::Ref) && !theirs.contains(own));
        theirs.is_empty() || ours.is_some_and(is_apart)
    })
}

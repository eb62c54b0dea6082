//! Calling tabled predicates, declaring them, and looking at their tables.

use super::arguments::{callable, list, strip_module, word};
use super::clauses::head_of;
use super::control::{link, qualify};
use super::entry::{CallContext, TableEntry, effect, speculative, update};
use crate::engine::{Engine, Polarity, Tabled, TabledId};
use crate::ir::Linker;
use crate::system::clauses::refusal;
use crate::system::database::{Mode, Predicate, TableDeclaration, is_core};
use crate::term::{Cell, Fallible, Fault, sym};

// `tnot/1` and `undefined/0` count as mutating, because the list of delays is a global variable in the heap.
pub const TABLE: &[TableEntry] = &[
    speculative("$tabled", 2)
        .transferring()
        .on_engine(|engine, a| engine.call_tabled(TabledId(a[0].index() as u32), a[1], Polarity::Positive)),
    speculative("tnot", 1).transferring().mutating().in_callers_module().on_system(tnot),
    speculative("undefined", 0).mutating().on_engine(|engine, _| {
        let name = Cell::atom(engine.symbols().intern("undefined"));
        let goal = engine.heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), name]);
        engine.suppose_undefined(goal);
        Ok(true)
    }),
    speculative("$delays", 1).on_engine(|engine, a| Ok(engine.unify(a[0], engine.delays()))),
    update("$table", 3).on_system(table),
    update("$untable", 1).on_system(|cx, engine, a| {
        if let Some((predicate, _)) = visible(cx, engine, a[0])? {
            predicate.untable(cx.program);
        }
        Ok(true)
    }),
    speculative("$table_modes", 2).on_system(table_modes),
    update("abolish_all_tables", 0).on_system(|cx, engine, _| {
        cx.program.tables.drop_all();
        engine.poll_soon();
        Ok(true)
    }),
    update("abolish_table_subgoals", 1).in_callers_module().on_system(|cx, engine, a| {
        if let Some((id, goal)) = tabled(cx, engine, a[0])? {
            engine.abolish_tables(id, goal);
        }
        Ok(true)
    }),
    // Filling a table is not a change that throws work away, so these wait for their turn.
    effect("$table_for", 2).on_system(|cx, engine, a| {
        let Some((id, goal)) = tabled(cx, engine, a[0])? else { return Ok(false) };
        Ok(engine.table_for(id, goal)?.is_some_and(|number| engine.unify(a[1], Cell::count(number))))
    }),
    effect("$tables", 2).on_system(tables),
];

fn tnot(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, mut goal) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = callable(&engine.heap, goal)?;
    let link = link(cx, engine, module, Cell::functor(name, arity));
    let by_name = || cx.system.database.visible((module, name, arity))?.tabled();
    let Some(id) = cx.program.procedure(link.procedure).tabled().or_else(by_name) else {
        return refusal(&mut engine.heap, "tnot", "non_tabled_procedure", (module, name, arity));
    };
    if link.qualified != 0 {
        let mut arguments = engine.heap.arguments(goal).to_vec();
        qualify(engine, link, module, &mut arguments);
        goal = engine.heap.compound(name, &arguments);
    }
    engine.call_tabled(id, goal, Polarity::Negative)
}

/// The predicate of a goal, which may be tabled and have no clause yet, and the goal without its module.
fn visible<'a>(cx: CallContext<'a>, engine: &Engine, term: Cell) -> Fallible<Option<(&'a Predicate, Cell)>> {
    let ((key, goal), database) = (head_of(engine, sym::USER, term)?, &cx.system.database);
    let declared = || database.has_entry(key).then(|| database.entry(cx.program, key));
    Ok(database.visible(key).or_else(declared).map(|predicate| (predicate, goal)))
}

fn tabled(cx: CallContext, engine: &Engine, term: Cell) -> Fallible<Option<(TabledId, Cell)>> {
    Ok(visible(cx, engine, term)?.and_then(|(predicate, goal)| Some((predicate.tabled()?, goal))))
}

/// `'$table'(Head, Modes, IsIncremental)`. Each mode is `mode(Position, Name)`, or `mode(Position, Name, Module, Name)`
/// if it has a predicate. Positions start at zero.
fn table(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (key @ (module, name, arity), _) = head_of(engine, sym::USER, arguments[0])?;
    let symbols = cx.program.symbols();
    if module == sym::SYSTEM || is_core(symbols.name(name), arity) {
        return refusal(&mut engine.heap, "modify", "static_procedure", key);
    }
    let mut modes = Vec::new();
    for mode in list(&engine.heap, arguments[1])? {
        let parts: Vec<_> = engine.heap.arguments(mode).iter().map(|&part| engine.heap.resolve(part)).collect();
        let [position, name, ref predicate @ ..] = parts[..] else { return Fault::Domain("tabled_mode", mode).into() };
        if position.index() >= arity.min(Tabled::MODED_ARGUMENTS) {
            let cause = format!("only the first {} arguments can have a mode", Tabled::MODED_ARGUMENTS);
            return Fault::Representation("max_arity").because(cause).into();
        }
        let predicate = predicate.as_array().map(|parts| parts.map(|part| symbols.keep(part.name())).into());
        let mode = Mode::named(word(engine, name)?, predicate).ok_or(Fault::Domain("tabled_mode", name))?;
        modes.push((position.index(), mode));
    }
    let (predicate, file) = (cx.system.database.entry(cx.program, key), cx.system.loads.lock().current_file());
    if predicate.traits().file == 0 {
        predicate.change(cx.program, |traits| traits.file = file);
    }
    cx.system.database.table(
        cx.program,
        predicate,
        TableDeclaration { modes, is_incremental: arguments[2] == Cell::TRUE },
    );
    Ok(true)
}

/// `'$table_modes'(Head, -Modes)` gives them as `'$table'/3` takes them.
fn table_modes(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let found = visible(cx, engine, arguments[0])?.and_then(|(predicate, _)| predicate.table_declaration());
    let Some(declaration) = found else { return Ok(false) };
    let symbols = cx.program.symbols();
    let term = |(position, mode): (usize, Mode)| {
        let names =
            [symbols.intern(mode.name())].into_iter().chain(mode.predicate().into_iter().flat_map(<[_; 2]>::from));
        let parts = Vec::from_iter([Cell::count(position)].into_iter().chain(names.map(Cell::atom)));
        engine.heap.compound(symbols.intern("mode"), &parts)
    };
    let modes = Vec::from_iter(declaration.modes.into_iter().map(term));
    let modes = engine.heap.list(&modes);
    Ok(engine.unify(arguments[1], modes))
}

/// `'$tables'(?Module, -Tables)` lists each as `(Module:Goal)-Number`.
fn tables(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let mut found = Vec::new();
    for id in cx.program.tables.all() {
        let module = Cell::atom(cx.program.tables.get(id).module);
        if arguments[0].is_var() || arguments[0] == module {
            for (goal, number) in engine.tables_of(id) {
                let goal = engine.heap.compound(sym::COLON, &[module, goal]);
                found.push(engine.heap.compound(sym::MINUS, &[goal, Cell::count(number)]));
            }
        }
    }
    let found = engine.heap.list(&found);
    Ok(engine.unify(arguments[1], found))
}

//! Declaring a module, and importing from one.

use super::loads;
use crate::builtins::arguments::{atom, indicator, list};
use crate::builtins::database::Predicate;
use crate::builtins::world::world;
use crate::diagnostic::Diagnostic;
use crate::engine::{Engine, Program};
use crate::ir::Linker;
use crate::term::{Cell, Fallible, Fault, sym};

/// `'$begin_module'(Name, Exports)`
pub fn begin_module(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (name, mut loads) = (engine.symbols().keep(atom(&engine.heap, arguments[0])?), loads(engine));
    let export = |term| indicator(&engine.heap, term).map(|(name, arity)| (engine.symbols().keep(name), arity));
    let exports = list(&engine.heap, arguments[1])?.into_iter().map(export).collect::<Fallible<_>>()?;
    let Some(load) = loads.open.last_mut().filter(|_| name != sym::SYSTEM) else {
        return Fault::Permission("create", "module", arguments[0]).into();
    };
    load.module = name;
    let position = load.file as usize - 1;
    loads
        .files
        .get_mut(position)
        .into_iter()
        .zip([exports])
        .for_each(|(file, exports)| file.module = Some((name, exports)));
    Ok(true)
}

/// `'$import'(FileNumber, Module, Which)`, where the last is `all`, a list, or `except(List)`.
pub fn import(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let ((world, program), into, mut loads) = (world(engine), atom(&engine.heap, arguments[1])?, loads(engine));
    let Some((module, exports)) =
        loads.files.get(arguments[0].index().wrapping_sub(1)).and_then(|file| file.module.clone())
    else {
        return Ok(true);
    };
    let exceptions = engine.heap.parts(arguments[2], program.symbols().intern("except")).map(|[list]| list);
    let exceptions = exceptions.or((arguments[2] == Cell::atom(program.symbols().intern("all"))).then_some(Cell::NIL));
    let named =
        list(&engine.heap, exceptions.unwrap_or(arguments[2]))?.into_iter().map(|term| indicator(&engine.heap, term));
    let named = named.collect::<Fallible<Vec<_>>>()?;
    if let Some(&(name, arity)) = named.iter().find(|wanted| !exports.contains(wanted)) {
        return Fault::Permission("import", "private_procedure", engine.heap.indicator(name, arity)).into();
    }
    let is_still_loading =
        loads.open.iter().any(|load| load.file as usize == arguments[0].index() && !load.texts.is_empty());
    for (name, arity) in exports.into_iter().filter(|export| named.contains(export) != exceptions.is_some()) {
        let predicate = world
            .database
            .local((module, name, arity))
            .unwrap_or_else(|| world.database.entry(program, (module, name, arity)));
        if !predicate.traits().is_defined && !is_still_loading {
            loads.report(
                program,
                Diagnostic::error(format!("`{}` is exported but not defined", predicate.indicator(program))),
                None,
            );
        }
        match world.database.local((into, name, arity)).filter(|rival| rival.number != predicate.number) {
            Some(own) if own.module == into => loads.report(program, clash(program, own, predicate), None),
            Some(earlier) => loads.report(program, clash(program, predicate, earlier), None),
            None => {}
        }
        world.database.import(program, into, predicate);
    }
    Ok(true)
}

/// For two predicates that one module would know by the same name.
pub fn clash(program: &Program, winner: &Predicate, loser: &Predicate) -> Diagnostic {
    let [name, seen, hidden] = [winner.name, winner.module, loser.module].map(|name| program.symbols().name(name));
    let indicator = format!("{name}/{}", winner.arity);
    Diagnostic::warning(format!("the `{indicator}` of `{seen}` hides that of `{hidden}`")).hint(format!(
        "leave one out, as in `use_module(File, except([{indicator}]))`; `{hidden}:{name}` still reaches the hidden one"
    ))
}

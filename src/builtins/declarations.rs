//! Declaring predicates, and asking about them.

use super::arguments::{callable, indicator, strip_module, word};
use super::entry::{CallContext, TableEntry, speculative, update};
use crate::engine::Engine;
use crate::ir::Linker;
use crate::platform::files::canonical_or_given;
use crate::system::clauses::{define, refusal};
use crate::system::database::{Found, Predicate, is_core, library_origin};
use crate::system::loading::{HOSTED, TYPED};
use crate::term::{Cell, Fallible, Tag, sym};
use smallvec::SmallVec;

pub const TABLE: &[TableEntry] = &[
    update("$declare", 2).on_system(declare),
    speculative("$predicates", 3).on_system(predicates),
    // `'$is_predicate'(Indicator)` holds only of a whole indicator, and raises no error.
    speculative("$is_predicate", 1).on_system(|cx, engine, a| {
        let (module, term) = engine.heap.parts(a[0], sym::COLON).map_or((Cell::atom(sym::USER), a[0]), Into::into);
        let Some([name, arity]) = engine.heap.parts(term, sym::SLASH) else { return Ok(false) };
        let is_whole = module.is(Tag::Atom) && name.is(Tag::Atom) && arity.is(Tag::Int);
        let found = is_whole.then(|| cx.system.database.visible((module.name(), name.name(), arity.index()))).flatten();
        Ok(found.is_some_and(|found| found.name == name.name()))
    }),
    speculative("$properties", 2).on_system(|cx, engine, a| properties(cx, engine, a, false)),
    speculative("$properties_and_file", 2).on_system(|cx, engine, a| properties(cx, engine, a, true)),
    speculative("$goal_arguments", 2).on_system(goal_arguments),
    speculative("$has_own", 1).on_system(|cx, engine, a| {
        let (module, head) = strip_module(&engine.heap, sym::USER, a[0])?;
        let (name, arity) = callable(&engine.heap, head)?;
        Ok(cx.system.database.visible((module, name, arity)).is_some_and(|own| own.clauses.len() > 0))
    }),
];

/// `'$declare'(Property, Indicator)`
fn declare(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let CallContext { system, program } = cx;
    let property = word(engine, arguments[0])?.to_owned();
    let (module, term) = strip_module(&engine.heap, sym::USER, arguments[1])?;
    let (name, arity) =
        if property == "meta_predicate" { callable(&engine.heap, term)? } else { indicator(&engine.heap, term)? };
    let key = (module, name, arity);
    // Compiling a call makes an entry. Such a caller must be compiled again if the predicate's goal arguments change.
    let was_linked = system.database.has_entry(key);
    let defines = matches!(property.as_str(), "dynamic" | "immediate" | "discontiguous" | "multifile");
    let predicate = if defines || is_core(program.symbols().name(name), arity) {
        define(&system.database, program, &mut engine.heap, key)?
    } else {
        system.database.entry(program, key)
    };
    let file = system.loads.lock().current_file();
    if property == "dynamic" && !predicate.traits().is_dynamic && predicate.clauses.len() > 0 && file == 0 {
        return refusal(&mut engine.heap, "modify", "static_procedure", key);
    }
    let linking = |predicate: &Predicate| (predicate.traits().qualified, predicate.traits().is_transparent);
    let old_linking = linking(predicate);
    predicate.change(program, |traits| {
        if traits.file == 0 {
            traits.file = file;
        }
        match property.as_str() {
            "dynamic" => traits.is_dynamic = true,
            "discontiguous" => traits.is_discontiguous = true,
            "multifile" => traits.is_multifile = true,
            "immediate" => {
                traits.is_dynamic = true;
                traits.is_immediate = true;
            }
            "sequential" | "parallel" => traits.is_sequential = property == "sequential",
            "module_transparent" => traits.is_transparent = true,
            "incremental" | "not_incremental" => traits.is_incremental = property == "incremental",
            "wait" => traits.waits = true,
            _ => traits.set_modes(&engine.heap, term),
        }
    });
    if property == "immediate" {
        program.note_immediate();
    }
    if linking(predicate) != old_linking && was_linked {
        program.relink();
    }
    Ok(true)
}

/// `'$predicates'(?Module, ?Name, -List)`: the program's own, each as `Module:Name/Arity`.
fn predicates(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let database = &cx.system.database;
    let mut found = Vec::new();
    let candidates: SmallVec<[_; 4]> = match arguments[1] {
        name if name.is_var() => database.predicates().collect(),
        name if name.is(Tag::Atom) => database.named(name.name()).collect(),
        _ => SmallVec::new(),
    };
    for predicate in candidates {
        let module = if arguments[0].is(Tag::Atom) { arguments[0].name() } else { predicate.module };
        if database
            .visible((module, predicate.name, predicate.arity))
            .is_some_and(|seen| seen.number == predicate.number)
        {
            let indicator = engine.heap.indicator(predicate.name, predicate.arity);
            found.push(engine.heap.compound(sym::COLON, &[Cell::atom(module), indicator]));
        }
    }
    let list = engine.heap.list(&found);
    Ok(engine.unify(arguments[2], list))
}

/// `'$properties'(Head, -List)`. The file is left out unless it is wanted, since its path takes long to find.
fn properties(cx: CallContext, engine: &mut Engine, arguments: &[Cell], wants_file: bool) -> Fallible<bool> {
    let (module, head) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = callable(&engine.heap, head)?;
    let CallContext { system, program } = cx;
    let atom = |name: &str| Cell::atom(program.symbols().intern(name));
    let mut properties = vec![atom("defined"), atom("visible")];
    match system.database.find(program, (module, name, arity)) {
        None => return Ok(false),
        Some(Found::Predicate(predicate)) if predicate.module != sym::SYSTEM => {
            properties.extend(own_properties(cx, engine, predicate, wants_file));
            if predicate.module != module {
                properties.push(engine.heap.compound(atom("imported_from").name(), &[Cell::atom(predicate.module)]));
            }
        }
        Some(Found::Function(_)) => properties.push(atom("static")),
        Some(_) => properties.extend(["static", "built_in"].map(atom)),
    }
    let list = engine.heap.list(&properties);
    Ok(engine.unify(arguments[1], list))
}

fn own_properties(cx: CallContext, engine: &mut Engine, predicate: &Predicate, wants_file: bool) -> Vec<Cell> {
    let (traits, symbols) = (predicate.traits(), cx.program.symbols());
    let words = [
        ("dynamic", traits.is_dynamic),
        ("static", !traits.is_dynamic),
        ("multifile", traits.is_multifile),
        ("discontiguous", traits.is_discontiguous),
        ("transparent", traits.is_transparent),
        ("tabled", traits.is_tabled),
        ("incremental", traits.is_incremental),
        ("exported", cx.system.database.modules.exports(predicate.module, predicate.name, predicate.arity)),
    ];
    let mut found: Vec<_> = words.iter().filter(|word| word.1).map(|word| Cell::atom(symbols.intern(word.0))).collect();
    let mut values = vec![("number_of_clauses", Cell::count(predicate.clauses.len()))];
    if let Some(declaration) = predicate.table_declaration() {
        let words = ["variant"].into_iter().chain(declaration.is_incremental.then_some("incremental"));
        values.extend(words.map(|word| ("tabled", Cell::atom(symbols.intern(word)))));
    }
    if let Some(clause) = predicate.clauses.first().filter(|clause| ![0, TYPED, HOSTED].contains(&clause.file()))
        && let Some(place) = clause.place()
    {
        if wants_file {
            let path = canonical_or_given(symbols.name(place.file).as_ref());
            values.push(("file", Cell::atom(symbols.transient(&path.to_string_lossy()))));
        }
        values.push(("line_count", Cell::int(place.line.get().into())));
    }
    found.extend(values.into_iter().map(|(name, value)| engine.heap.compound(symbols.intern(name), &[value])));
    found
}

/// `'$goal_arguments'(Head, -Modes)` says of each argument of a meta-predicate how many arguments a call of it adds. The
/// mode is `^` or `//` as in a declaration, and `?` for what is not known to be called. It fails for other predicates.
fn goal_arguments(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let (module, head) = strip_module(&engine.heap, sym::USER, arguments[0])?;
    let (name, arity) = callable(&engine.heap, head)?;
    let symbols = cx.program.symbols();
    let modes: Vec<u8> = match cx.system.database.find(cx.program, (module, name, arity)) {
        Some(Found::Builtin(_)) if name == sym::CALL => {
            (0..arity).map(|at| if at == 0 { b'0' + arity as u8 - 1 } else { b'?' }).collect()
        }
        Some(Found::Predicate(own)) if own.module == sym::SYSTEM => {
            library_origin(symbols.name(own.name), arity).map_or(Vec::new(), |(_, modes)| modes.to_vec())
        }
        Some(Found::Predicate(own)) if own.traits().called != 0 => {
            (0..arity).map(|at| if at < 32 && own.traits().called >> at & 1 == 1 { b'0' } else { b'?' }).collect()
        }
        _ => Vec::new(),
    };
    let term = |&mode: &u8| match mode {
        b'0'..=b'9' => Cell::int((mode - b'0').into()),
        b'^' => Cell::atom(sym::CARET),
        b'/' => Cell::atom(sym::INT_DIVIDE),
        _ => Cell::atom(symbols.letter('?')),
    };
    let list = engine.heap.list_onto(modes.iter().map(term), Cell::NIL);
    Ok(!modes.is_empty() && engine.unify(arguments[1], list))
}

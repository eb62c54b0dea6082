//! What the library's messages and reports are made of: bbl's own diagnostics, and the counts for `statistics/2`.

use super::arguments::{atomic_text, count, list, outside, word};
use super::entry::{CallContext, TableEntry, effect, speculative};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::engine::Engine;
use crate::platform::{files, memory};
use crate::system::messages::{explain, has_hook};
use crate::term::{Cell, Fallible, sym};
use rustc_hash::FxHashSet;
use std::path::Path;

pub const TABLE: &[TableEntry] = &[
    speculative("$has_hook", 3).on_system(|cx, engine, a| {
        let (module, name) = (word(engine, a[0])?, word(engine, a[1])?);
        Ok(has_hook(&cx.system.database, cx.program, module, name, count(&engine.heap, a[2])?))
    }),
    effect("$explanation", 3).on_system(explanation),
    effect("$report", 4).on_system(report),
    effect("$version", 1).on_engine(|engine, a| {
        let version = engine.heap.text(env!("CARGO_PKG_VERSION"));
        Ok(engine.unify(a[0], version))
    }),
    effect("$count", 2).on_system(|cx, engine, a| {
        let value = Cell::count(count_of(cx, engine, a[0])?);
        Ok(engine.unify(a[1], value))
    }),
];

/// `'$explanation'(Ball, -Message, -Notes)` gives what bbl would say of the ball that was caught last. Each note is
/// `note(Text)` or `hint(Text)`.
fn explanation(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let error = explain(&cx.system.database, cx.program, &engine.heap, arguments[0], engine.caught_at(), true);
    let (heap, symbols) = engine.heap_and_symbols();
    let note = |(text, is_hint)| {
        let text = heap.text(text);
        heap.compound(symbols.intern(if is_hint { "hint" } else { "note" }), &[text])
    };
    let notes: Vec<_> = error.notes().map(note).collect();
    let (message, notes) = (heap.text(error.message()), heap.list(&notes));
    Ok(engine.unify(arguments[1], message) && engine.unify(arguments[2], notes))
}

/// `'$report'(Severity, Message, Notes, Place)` gives the host an `error` or a `warning`. The place is `File:Line`,
/// `none`, or `loading` for the sentence that is being loaded. Only an error at the last of these counts for the exit
/// status.
fn report(cx: CallContext, engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let text = atomic_text(engine, arguments[1])?;
    let is_error = word(engine, arguments[0])? == "error";
    let mut message = if is_error { Diagnostic::error(text) } else { Diagnostic::warning(text) };
    for note in list(&engine.heap, arguments[2])? {
        let &[text] = engine.heap.arguments(note) else { return outside("note", note) };
        let is_hint = engine.symbols().name(engine.heap.key(note).name()) == "hint";
        let text = atomic_text(engine, engine.heap.resolve(text))?;
        message = if is_hint { message.hint(text) } else { message.note(text) };
    }
    if let Some([file, line]) = engine.heap.parts(arguments[3], sym::COLON) {
        cx.system.host.report(at_line(cx, message, &atomic_text(engine, file)?, count(&engine.heap, line)?));
    } else if word(engine, arguments[3])? == "loading" {
        cx.system.loads.lock().report(message, None);
    } else {
        cx.system.host.report(message);
    }
    Ok(true)
}

/// Has a message point at a line of a file. The text is not kept after loading, so this reads it again.
fn at_line(cx: CallContext, message: Diagnostic, file: &str, line: usize) -> Diagnostic {
    let canonical = files::canonical_or_given(Path::new(file));
    let as_loaded =
        cx.system.loads.lock().files.iter().find(|own| own.canonical == canonical).map(|own| own.name.clone());
    let name = as_loaded.unwrap_or_else(|| file.to_owned());
    let source = files::is_file(&canonical).then(|| Source::read(&canonical).ok()).flatten();
    match source.and_then(|source| Some((span_of_line(&source.text, line)?, source))) {
        Some((span, source)) => message.at(&Source::new(name, source.text), span),
        None => message.note(format!("at {name}:{line}")),
    }
}

/// The text of a line, without the spaces around it.
fn span_of_line(text: &str, number: usize) -> Option<Span> {
    let mut lines = text.split_inclusive('\n');
    let start: usize = lines.by_ref().take(number.checked_sub(1)?).map(str::len).sum();
    let line = lines.next()?.trim_end();
    Some(Span::new(start + line.len() - line.trim_start().len(), start + line.len()))
}

fn count_of(cx: CallContext, engine: &Engine, key: Cell) -> Fallible<usize> {
    let predicates = cx.system.database.predicates().filter(|predicate| predicate.traits().is_defined);
    Ok(match word(engine, key)? {
        "atoms" => engine.symbols().len(),
        "predicates" => predicates.count(),
        "clauses" => predicates.map(|predicate| predicate.clauses.len()).sum(),
        "modules" => predicates.map(|predicate| predicate.module).collect::<FxHashSet<_>>().len(),
        "calls" => engine.calls() as usize,
        "collections" => engine.collections() as usize,
        "terms" => engine.heap.top() * size_of::<Cell>(),
        "resident" => memory::resident(),
        "limit" => cx.program.control.memory_limit,
        _ => return outside("statistics_key", key),
    })
}

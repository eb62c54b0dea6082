//! What the habits at the prompt, such as `help(append)` and `abort`, are made of.

use super::arguments::atomic_text;
use super::entry::{CallContext, TableEntry, effect};
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::system::Assistant;
use crate::term::control::{Stop, stop};
use crate::term::{Cell, Fallible, Fault};

pub const TABLE: &[TableEntry] = &[
    effect("abort", 0).on_system(|cx, _, _| {
        cx.program.control.abort();
        stop(Stop::Aborted)
    }),
    effect("$overview", 1).on_system(|cx, engine, a| deliver(cx, engine, Ok(assistant(cx)?.overview()), a[0])),
    effect("$documentation", 2).on_system(|cx, engine, a| {
        let text = assistant(cx)?.explain(&atomic_text(engine, a[0])?);
        deliver(cx, engine, text, a[1])
    }),
    effect("$search_documentation", 2).on_system(|cx, engine, a| {
        let text = assistant(cx)?.search(&atomic_text(engine, a[0])?);
        deliver(cx, engine, text, a[1])
    }),
    effect("$edit", 0).on_system(|cx, _, _| edit(cx, None)),
    effect("$edit", 1).on_system(|cx, engine, a| edit(cx, Some(&atomic_text(engine, a[0])?))),
];

fn assistant(cx: CallContext<'_>) -> Fallible<&dyn Assistant> {
    let lack = || Fault::System("only the top level of bbl has help and an editor".to_owned());
    Ok(&**cx.system.assistant.get().ok_or_else(lack)?)
}

/// Gives the text as a string, or reports why there is none and fails.
fn deliver(cx: CallContext, engine: &mut Engine, text: Result<String, Diagnostic>, result: Cell) -> Fallible<bool> {
    let Ok(text) = text.map_err(|error| cx.system.host.report(error)) else { return Ok(false) };
    let text = engine.heap.text(&text);
    Ok(engine.unify(result, text))
}

fn edit(cx: CallContext, name: Option<&str>) -> Fallible<bool> {
    let last_file = cx.system.loads.lock().files().last().map(|(name, _)| name.into());
    Ok(assistant(cx)?.edit(name, last_file).map_err(|error| cx.system.host.report(error)).is_ok())
}

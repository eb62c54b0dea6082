//! Calling the functions that a Rust program has registered.

use super::arguments::list;
use super::entry::{CallContext, TableEntry, effect, speculative};
use crate::engine::Engine;
use crate::ir::Linker;
use crate::system::hosted::{TermReader, TermWriter};
use crate::term::control::set_turn;
use crate::term::write::Names;
use crate::term::{Cell, Fallible, Fault};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const TABLE: &[TableEntry] =
    &[effect("$hosted", 3).on_system(call), speculative("$pure_hosted", 3).on_system(call)];

/// `'$hosted'(Number, Arguments, -Result)`
fn call(cx: CallContext, engine: &mut Engine, a: &[Cell]) -> Fallible<bool> {
    let given = list(&engine.heap, a[1])?;
    let Some(function) = cx.system.hosted.get(a[0].index()) else { return Ok(false) };
    let mut reader = TermReader::new(&engine.heap, cx.program, Names::by_place());
    let arguments: Option<Vec<_>> = given.iter().map(|argument| reader.read(*argument, 0)).collect();
    let arguments = arguments.ok_or(Fault::Representation("term_size"))?;
    // A variable in the result that has the name of one in the arguments is that same variable.
    let named = |variable| (reader.names.of_variable(variable).to_owned(), variable);
    let variables = engine.heap.variables(&given).into_iter().map(named).collect();
    let outcome = catch_unwind(AssertUnwindSafe(|| (function.run)(&arguments)));
    // The function may have run another runtime, which would have changed this thread's note of whose turn it is.
    set_turn(engine.has_turn());
    let outcome = outcome.unwrap_or_else(|_| Err("a registered function panicked".to_owned()));
    let Some(result) = outcome.map_err(Fault::System)? else { return Ok(false) };
    let mut writer =
        TermWriter { heap: &mut engine.heap, symbols: cx.program.symbols(), is_babel: function.is_babel, variables };
    let result = writer.write(&result).ok_or(Fault::Representation("term"))?;
    Ok(engine.unify(a[2], result))
}

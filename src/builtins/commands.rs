//! Running commands of the shell, and the environment variables that they get.

use super::entry::{CallContext, TableEntry, effect};
use super::file_names::{deliver_name, name};
use crate::engine::Engine;
use crate::platform::process::Shell;
use crate::system::streams::system_error;
use crate::term::control::check_interrupts;
use crate::term::{Cell, Fallible};
use std::time::Duration;

pub const TABLE: &[TableEntry] = &[
    effect("getenv", 2).on_system(|cx, engine, a| {
        let value = cx.system.environment.lock().get(&name(engine, a[0])?);
        value.map_or(Ok(false), |value| deliver_name(engine, &value, a[1]))
    }),
    effect("setenv", 2).on_system(|cx, engine, a| set_variable(cx, engine, a[0], Some(name(engine, a[1])?))),
    effect("unsetenv", 1).on_system(|cx, engine, a| set_variable(cx, engine, a[0], None)),
    effect("shell", 1).on_system(|cx, engine, a| Ok(run(cx, engine, a[0])? == 0)),
    effect("shell", 2).on_system(|cx, engine, a| {
        let status = run(cx, engine, a[0])?;
        Ok(engine.unify(a[1], Cell::int(status.into())))
    }),
];

fn set_variable(cx: CallContext, engine: &Engine, variable: Cell, value: Option<String>) -> Fallible<bool> {
    let own = name(engine, variable)?;
    if own.is_empty() || own.contains(['=', '\0']) {
        return super::arguments::outside("variable_name", variable);
    }
    cx.system.environment.lock().set(&own, value);
    Ok(true)
}

fn run(cx: CallContext, engine: &Engine, command: Cell) -> Fallible<i32> {
    let command = name(engine, command)?;
    cx.system.host.flush();
    let shell = Shell::start(&command, &cx.system.environment.lock());
    wait_for(shell.map_err(system_error)?)
}

/// Gives the exit status. An interrupt ends both the wait and the shell.
pub fn wait_for(mut shell: Shell) -> Fallible<i32> {
    loop {
        if let Some(status) = shell.status().map_err(system_error)? {
            return Ok(status);
        }
        check_interrupts();
        std::thread::sleep(Duration::from_millis(1));
    }
}

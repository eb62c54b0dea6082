//! Saving the program from within it.

use super::arguments::atomic_text;
use super::entry::{TableEntry, effect};
use crate::system::saved::save;
use crate::term::Fault;
use std::path::Path;

pub const TABLE: &[TableEntry] = &[effect("save_program", 1).on_system(|cx, engine, a| {
    let name = atomic_text(engine, a[0])?;
    save(cx.system, cx.program, Path::new(&*name), true).map_err(|error| Fault::System(error.message().to_owned()))?;
    Ok(true)
})];

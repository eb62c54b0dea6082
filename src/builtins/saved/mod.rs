//! Saved states: the program as source text and terms, so that no release depends on another's code.

mod file;
mod format;
mod restoring;
mod saving;
mod terms;

pub use restoring::restore;
pub use saving::save;

use super::arguments::atomic_text;
use super::effect;
use crate::engine::Builtin;
use crate::term::Fault;

pub const TABLE: &[Builtin] = &[effect("save_program", 1, |engine, a| {
    let name = atomic_text(engine, a[0])?;
    save(engine.program(), name.as_ref().as_ref(), true).map_err(|error| Fault::System(error.message().to_owned()))?;
    Ok(true)
})];

//! Saved states: the program as source text and terms, so that no release depends on another's code.

mod file;
mod format;
mod migration;
mod restoring;
mod saving;
mod terms;

pub use restoring::restore;
pub use saving::save;

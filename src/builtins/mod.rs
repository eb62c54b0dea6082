//! The built-ins that are written in Rust, in one file or folder for each family.
//!
//! A built-in checks its arguments, and then works on its engine or calls the [`System`]. It keeps no state of its own.
//! It has at most one answer: those with more are written in Prolog, in `stdlib/prolog/`, over the ones here. A
//! name that starts with `$` is seen only by that library.
//!
//! # Adding a built-in
//!
//! Add an entry to its family's `TABLE`. A new family also goes in [`all`]. Unless its name starts with `$`, a test
//! wants it to have an entry for `:doc`.
//!
//! ```text
//! undoable("char_count", 2).on_engine(|engine, a| {
//!     let count = atomic_text(engine, a[0])?.chars().count();
//!     Ok(engine.unify(a[1], Cell::count(count)))
//! }),
//! ```
//!
//! The code gets its arguments resolved, and returns `Ok(true)` to succeed, `Ok(false)` to fail, or a `Fault`. The
//! helpers in `arguments` give the ISO error for an argument of the wrong type.
//!
//! An entry starts with its *kind*, which tells parallel runs and native code what they may do with it. Take the first
//! that is true. A kind too far down the table only costs speed, but one too far up gives wrong answers.
//!
//! | Kind | Use it if the built-in | Example |
//! | --- | --- | --- |
//! | `undoable` | only reads, builds and binds terms | `functor/3` |
//! | `pure` | neither reads nor changes anything outside its engine, and calls no goal | `dif/2` |
//! | `speculative` | reads the system or calls a goal, but changes nothing outside its engine | `call/1` |
//! | `effect` | uses streams, files or clocks, but changes nothing that a speculative one reads | `write/1` |
//! | `update` | changes the database, flags, operators or global variables | `op/3` |
//!
//! Next come any of the marks `repeatable`, `mutating`, `transferring` and `in_callers_module`. Last comes the code:
//! `on_engine` if it needs only the engine, or else `on_system`, which also passes a
//! [`CallContext`](entry::CallContext):
//!
//! ```text
//! effect("flush_host", 0).on_system(|cx, _engine, _| {
//!     cx.system.host.flush();
//!     Ok(true)
//! }),
//! ```

// What the families share.
mod arguments;
mod entry;

// The families.
mod attributes;
mod babel;
mod characters;
mod clauses;
mod commands;
mod continuations;
mod control;
mod dates;
mod debugging;
mod declarations;
mod digests;
mod environment;
mod fd;
mod file_names;
mod files;
mod flags;
mod foreign;
mod format;
mod globals;
mod grammars;
mod hashing;
mod help;
mod hosted;
mod input;
mod limits;
mod loading;
mod lookups;
mod messages;
mod modules;
mod numbers;
mod operators;
mod output;
mod reading;
mod records;
mod saved;
mod sets;
mod solutions;
mod sorting;
mod streams;
mod strings;
mod tabling;
mod terms;
mod text;

use crate::engine::Builtin;
use crate::system::System;
use entry::TableEntry;
use std::sync::Arc;

/// The one table of all the built-ins.
pub fn all() -> impl Iterator<Item = &'static TableEntry> {
    const FAMILIES: &[&[TableEntry]] = &[
        babel::TABLE,
        characters::TABLE,
        control::TABLE,
        solutions::TABLE,
        tabling::TABLE,
        sorting::TABLE,
        terms::TABLE,
        text::TABLE,
        clauses::TABLE,
        lookups::TABLE,
        declarations::TABLE,
        flags::TABLE,
        numbers::TABLE,
        operators::TABLE,
        globals::TABLE,
        loading::TABLE,
        debugging::TABLE,
        foreign::TABLE,
        hosted::TABLE,
        saved::TABLE,
        format::TABLE,
        input::TABLE,
        output::TABLE,
        reading::TABLE,
        streams::TABLE,
        streams::positions::TABLE,
        streams::texts::TABLE,
        environment::TABLE,
        grammars::TABLE,
        modules::TABLE,
        records::TABLE,
        continuations::TABLE,
        limits::TABLE,
        attributes::TABLE,
        fd::TABLE,
        files::TABLE,
        file_names::TABLE,
        commands::TABLE,
        digests::TABLE,
        dates::TABLE,
        messages::TABLE,
        help::TABLE,
        strings::TABLE,
        hashing::TABLE,
        sets::TABLE,
    ];
    FAMILIES.iter().copied().flatten()
}

/// All the built-ins, in the form that an engine calls, working on this system.
pub fn bound_to(system: &Arc<System>) -> impl Iterator<Item = Builtin> {
    all().map(|entry| entry.bind(system))
}

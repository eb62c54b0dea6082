//! All that the engine knows of built-ins.

use crate::engine::{Engine, Program};
use crate::ir::{ProcId, Relation};
use crate::term::{Cell, Fallible, Store, Sym};
use std::any::Any;

/// What a built-in changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Only its own engine, though it may read the program. Any worker may run it at any time.
    Engine,
    /// The database, flags, operators or global variables, which work done ahead may have read.
    Program,
    /// Streams and the like.
    Outside,
}

/// What the built-ins keep between calls, as far as the engine must know of it.
pub trait Surroundings: Any + Send + Sync {
    /// A procedure of the Prolog library that the engine calls by itself.
    fn hook(&self, program: &Program, name: Sym, arity: usize) -> ProcId;
    /// See `Linker::relation`.
    fn relation(&self, program: &Program, name: Sym, arity: usize, is_goal: bool) -> Option<Relation>;
    /// What `call/N` from `user` runs for a goal of this name and arity, if that is a plain call.
    #[cfg_attr(not(native_code), expect(dead_code))]
    fn callee(&self, program: &Program, name: Sym, arity: usize) -> Option<ProcId>;
    /// Whether the standard output has an unfinished line.
    fn is_mid_line(&self) -> bool;
    /// Visits the terms that it keeps, other than those whose atoms are permanent.
    fn each_store(&self, visit: &mut dyn FnMut(&Store));
}

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    pub reach: Reach,
    /// Whether it succeeds by `Engine::last_call`.
    pub transfers: bool,
    /// Whether it does nothing that backtracking would not undo, so that native code can try it out.
    #[cfg_attr(not(native_code), expect(dead_code))]
    pub is_undoable: bool,
    /// Whether it neither reads nor changes anything outside its engine, and calls no goal.
    pub is_pure: bool,
    /// Whether it changes a term in place, or a global variable that lives in the heap.
    pub mutates: bool,
    /// A bit for each argument that is a goal or a clause, and so belongs to a module.
    pub qualified: u32,
    /// Gets its arguments resolved.
    pub run: fn(&mut Engine, &[Cell]) -> Fallible<bool>,
}

impl Builtin {
    pub const MAX_ARITY: usize = 12;
}

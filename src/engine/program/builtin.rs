//! All that the engine knows of built-ins, and of the Prolog system that they work on.

use crate::engine::{Clause, Clauses, Engine, Program};
use crate::ir::{Linker, ProcId, Relation};
use crate::term::{Cell, Fallible, Heap, Store, Sym, Symbols};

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

/// The questions that the engine has for the Prolog system around it.
pub trait Surroundings: Send + Sync {
    /// A procedure of the Prolog library that the engine calls by itself.
    fn hook(&self, program: &Program, name: Sym, arity: usize) -> ProcId;
    /// See `Linker::relation`.
    fn relation(&self, program: &Program, name: Sym, arity: usize, is_goal: bool) -> Option<Relation>;
    /// What `call/N` from `user` runs for a goal of this name and arity, if that is a plain call.
    #[cfg_attr(not(native_code), expect(dead_code))]
    fn callee(&self, program: &Program, name: Sym, arity: usize) -> Option<ProcId>;
    /// The clauses of the predicate with this number.
    fn clauses(&self, predicate: usize) -> Option<&Clauses>;
    /// Makes a procedure of one of its rules, if that is wise, and gives its function symbol.
    fn compile_rule(&self, engine: &Engine, predicate: usize, rule: &Clause) -> Option<Sym>;
    /// Whether the standard output has an unfinished line.
    fn is_mid_line(&self) -> bool;
    /// Visits the terms that it keeps, other than those whose atoms are permanent.
    fn each_store(&self, visit: &mut dyn FnMut(&Store));
}

/// A built-in's code. It gets its arguments resolved, and returns whether it succeeded.
pub enum BuiltinCode {
    /// It needs nothing but the engine. Native code calls only built-ins of this form.
    Plain(PlainFn),
    /// It has been bound to state that the engine does not know. It gets the engine's program as an argument of its
    /// own, so that it can hold on to a part of the program while it changes the engine.
    Bound(Box<BoundFn>),
}

pub type PlainFn = fn(&mut Engine, &[Cell]) -> Fallible<bool>;
type BoundFn = dyn Fn(&Program, &mut Engine, &[Cell]) -> Fallible<bool> + Send + Sync;

/// A built-in's name, what the engine may assume of it, and its code. `R` differs from [`BuiltinCode`] only in the
/// constant tables that a program's built-ins are made from.
#[derive(Clone, Copy)]
pub struct Builtin<R = BuiltinCode> {
    pub name: &'static str,
    pub arity: usize,
    pub reach: Reach,
    /// Whether it ends by passing control on, with `Engine::last_call` or `Engine::call_tabled`.
    pub transfers: bool,
    /// Whether it does nothing that backtracking would not undo, so that native code can try it out.
    pub is_undoable: bool,
    /// Whether it neither reads nor changes anything outside its engine, and calls no goal.
    pub is_pure: bool,
    /// Whether it changes a term in place, or a global variable that lives in the heap.
    pub mutates: bool,
    /// A bit for each argument that is a goal or a clause, and so belongs to a module.
    pub qualified: u32,
    pub run: R,
}

impl Builtin {
    pub const MAX_ARITY: usize = 12;
}

impl<R: Copy> Builtin<R> {
    /// The same built-in with other code.
    pub const fn with_run<S>(self, run: S) -> Builtin<S> {
        let Builtin { name, arity, reach, transfers, is_undoable, is_pure, mutates, qualified, run: _ } = self;
        Builtin { name, arity, reach, transfers, is_undoable, is_pure, mutates, qualified, run }
    }
}

impl Engine {
    /// Borrows both at once, for a built-in that makes atoms while it builds a term.
    #[inline]
    pub fn heap_and_symbols(&mut self) -> (&mut Heap, &Symbols) {
        (&mut self.heap, self.program.symbols())
    }
}

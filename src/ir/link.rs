//! How a language hands its procedures to a program.

use super::Procedure;
use crate::diagnostic::{Source, Span};
use crate::term::{Cell, Dialect, Sym, Symbols, Tag};
use std::num::NonZeroU32;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, PartialOrd, Ord)]
pub struct ProcId(pub u32);

/// How a procedure delivers a function's result. A function has one procedure for each mode, with
/// consecutive numbers; only those that get called are ever compiled.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Mode {
    /// Returns it.
    Value,
    /// Puts it in the unbound variable given as an extra argument.
    Hole,
    /// Succeeds where it is `true`.
    Goal,
    /// Returns it, but fails as soon as it clashes with the term given as an extra argument.
    Steered,
}

impl Mode {
    pub const ALL: [Mode; 4] = [Mode::Value, Mode::Hole, Mode::Goal, Mode::Steered];

    #[inline(always)]
    pub fn extra_arguments(self) -> usize {
        matches!(self, Mode::Hole | Mode::Steered).into()
    }

    pub fn returns(self) -> bool {
        matches!(self, Mode::Value | Mode::Steered)
    }
}

impl ProcId {
    /// The procedure for a mode, given the function's first procedure.
    pub fn in_mode(self, mode: Mode) -> ProcId {
        ProcId(self.0 + mode as u32)
    }
}

/// A procedure's name and shape.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Heading {
    pub name: Sym,
    pub arity: usize,
    /// `None` for a built-in or a Prolog predicate.
    pub mode: Option<Mode>,
    pub visibility: Visibility,
}

/// Whether traces and errors name a procedure.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Visibility {
    /// The compiler made it up, or it is a helper in a library.
    Hidden,
    /// One of Prolog's own, which is traced only where the user calls it.
    Library,
    Own,
}

impl Visibility {
    pub fn unless_hidden(self, name: &str) -> Visibility {
        if name.starts_with('$') { Visibility::Hidden } else { self }
    }
}

/// What the name of a procedure starts with if lambda lifting made it. It is hidden, but can be called by that name.
pub const LIFTED: &str = "$lifted ";

/// A line of source text.
#[derive(Clone, Copy)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct SourceLine {
    pub file: Sym,
    pub line: NonZeroU32,
}

impl SourceLine {
    const LINE_BITS: u32 = 30;

    /// The line that a span starts on. `None` if the source was typed at the prompt.
    pub fn of(source: &Source, span: Span, symbols: &Symbols) -> Option<SourceLine> {
        let line = NonZeroU32::new(source.line(span).0 as u32).filter(|_| !source.is_typed())?;
        Some(SourceLine { file: symbols.intern(&source.name), line })
    }

    /// Packs it into a small integer, so that code can pass it to a built-in.
    pub fn to_cell(self) -> Cell {
        Cell::int(i64::from(self.file.0) << SourceLine::LINE_BITS | i64::from(self.line.get()))
    }

    pub fn from_cell(cell: Cell) -> Option<SourceLine> {
        let bits = cell.is(Tag::Int).then(|| cell.as_int())?;
        let line = NonZeroU32::new((bits % (1 << SourceLine::LINE_BITS)) as u32)?;
        Some(SourceLine { file: Sym((bits >> SourceLine::LINE_BITS) as u32), line })
    }
}

/// What a goal's name and arity stand for in some module.
#[derive(Clone, Copy)]
pub struct Link {
    pub procedure: ProcId,
    /// A bit for each argument that must be told which module it comes from.
    pub qualified: u32,
    /// Whether it is bbl's own, and so may be compiled in line.
    pub is_system: bool,
}

/// A Prolog predicate, as another language sees it.
#[derive(Clone, Copy)]
pub struct Relation {
    pub procedure: ProcId,
    /// Whether it takes goals, clauses or the like.
    pub is_meta: bool,
    /// A bit for each argument that it calls as it is.
    pub goals: u32,
}

/// Program text that is turned into IR when it is first called.
pub trait Definition: Send + Sync {
    fn lower(&self, linker: &dyn Linker) -> Procedure;

    /// Visits the names in clauses that are looked up at each call, and so may not be in the IR.
    fn each_stored_name(&self, _visit: &mut dyn FnMut(Sym)) {}

    /// Whether it is a predicate that has only facts and does not change, however those are looked up.
    fn is_static_facts(&self) -> bool {
        false
    }

    /// Whether it is a function of Babel's prelude or libraries, whose headings look like those of the user's.
    fn is_babel_library(&self) -> bool {
        false
    }
}

/// What a language needs of the program that its procedures go into.
pub trait Linker: Send + Sync {
    fn symbols(&self) -> &Symbols;
    /// Makes procedures with consecutive numbers, and returns the first.
    fn declare(&self, headings: &[Heading]) -> ProcId;
    /// Replaces what a procedure does; `None` makes it undefined and frees its code.
    fn define(&self, procedure: ProcId, definition: Option<Arc<dyn Definition>>);
    /// Has a procedure compiled again when it is next called.
    fn recompile(&self, procedure: ProcId);
    /// The same for every procedure, because a name has changed its meaning.
    fn relink(&self);
    /// Whether `letpar` is to be compiled for the graph machine.
    fn wants_pcalls(&self) -> bool;
    /// Prolog's predicate of this name. `is_goal` says whether only a Boolean could stand where it is used.
    fn relation(&self, name: Sym, arity: usize, is_goal: bool) -> Option<Relation>;
    fn builtin(&self, name: &str, arity: usize) -> Option<ProcId>;
    /// For a built-in, a bit for each argument that belongs to the caller's module. Zero for any other procedure.
    fn qualified_arguments(&self, procedure: ProcId) -> u32;
    /// Whether code is to note the rules that it enters, and to call the built-ins that are usually in line.
    fn has_debug_code(&self) -> bool;
    fn dialect(&self) -> Dialect;
}

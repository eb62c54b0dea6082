//! Version 2 of what a saved state holds, which `docs/saved-states.md` describes.
//!
//! Users have files of this shape. A change needs a new version, and a migration from this one.

use crate::babel::Snapshot;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SavedState {
    /// `babel` or `prolog`.
    pub language: String,
    pub dialect: String,
    pub babel: Snapshot,
    pub files: Vec<File>,
    pub modules: Vec<Module>,
    pub predicates: Vec<Predicate>,
    pub imports: Vec<Import>,
    /// Those that the program has declared.
    pub operators: Vec<Operator>,
    pub flags: Vec<(String, String)>,
    pub created_flags: Vec<(String, Term)>,
    pub conversions: Vec<(char, char)>,
    pub globals: Vec<(String, Term)>,
    /// The flag `encoding`, if the program has set it.
    pub encoding: Option<String>,
    /// How many references to clauses have been given out.
    pub references: usize,
    /// The state of the random numbers, if the program has chosen their seed.
    pub random: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub struct File {
    pub name: String,
    pub path: String,
    /// The module that the file declares.
    pub module: Option<String>,
    /// The module that it was loaded into.
    pub into: String,
    /// False once it has been forgotten.
    pub is_loaded: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Module {
    pub name: String,
    pub exports: Vec<(String, usize)>,
    pub parents: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Operator {
    pub module: String,
    pub priority: u16,
    pub specifier: String,
    pub name: String,
    pub is_exported: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Predicate {
    pub module: String,
    pub name: String,
    pub arity: usize,
    pub properties: Vec<String>,
    /// The positions of the arguments that are goals, from 0.
    pub goals: Vec<u32>,
    /// Those of them that are called with no further argument. Older files lack this field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub called: Vec<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub table: Option<Table>,
    pub origin: Origin,
    pub clauses: Vec<Clause>,
}

/// A `table` declaration. The tables themselves are not saved.
#[derive(Serialize, Deserialize)]
pub struct Table {
    pub incremental: bool,
    pub modes: Vec<Mode>,
}

#[derive(Serialize, Deserialize)]
pub struct Mode {
    /// That of its argument, from 0.
    pub position: usize,
    pub name: String,
    /// The module and the name of the predicate of `lattice` or `po`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub predicate: Option<(String, String)>,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Asserted,
    Typed,
    /// A position among the files.
    File(u32),
}

#[derive(Serialize, Deserialize)]
pub struct Clause {
    pub term: Term,
    pub origin: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<(String, u32)>,
    /// The number in its reference, if it has been given one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Import {
    pub into: String,
    pub from: String,
    pub name: String,
    pub arity: usize,
    /// The name that the importer knows it by, if that is another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alias: Option<String>,
}

/// The whole term comes first. Arguments are positions in the same list, so sharing and cycles are kept.
pub type Term = Vec<Node>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Node {
    Variable,
    Integer(String),
    /// A numerator and a denominator.
    Rational(String, String),
    Float(String),
    Text(String),
    Character(char),
    Atom(String),
    Compound(String, Vec<usize>),
    /// A Babel function, with the arguments that it has been given.
    Closure(String, Vec<usize>),
}

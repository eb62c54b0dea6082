//! The index of the Prolog library, which the build script makes from the files in `stdlib/prolog/`.
//!
//! It is a few sorted arrays and one text. The rows hold offsets and no pointers, since each pointer in a static would
//! have to be relocated when the process starts. So start-up takes the same time however large the library is.

use std::ops::Range;

static TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/library.txt"));

// `MODULES` by name; `DEFINITIONS` by name and arity; `ENTRIES` and `USAGES` in the order of their files.
include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The start and the end of a piece of `TEXT`.
#[derive(Clone, Copy)]
struct Text(u32, u32);

impl Text {
    fn get(self) -> &'static str {
        &TEXT[self.0 as usize..self.1 as usize]
    }

    fn bytes(self) -> &'static [u8] {
        &TEXT.as_bytes()[self.0 as usize..self.1 as usize]
    }
}

/// One file of the library.
pub struct Module {
    name: Text,
    library: Text,
    title: Text,
    operators: Text,
    entries: Range<usize>,
}

impl Module {
    pub fn all() -> &'static [Module] {
        &MODULES
    }

    pub fn named(name: &str) -> Option<&'static Module> {
        MODULES.binary_search_by(|own| own.name().cmp(name)).ok().map(|position| &MODULES[position])
    }

    /// The module that `library(Name)` means.
    pub fn of_library(name: &str) -> Option<&'static Module> {
        let name = if matches!(name, "clp/clpfd" | "clp/bounds" | "bounds") { "clpfd" } else { name };
        MODULES.iter().find(|own| own.library() == Some(name))
    }

    pub fn exports(&'static self) -> impl Iterator<Item = &'static Definition> {
        DEFINITIONS.iter().filter(move |own| own.is_exported && std::ptr::eq(own.module(), self))
    }

    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// What `use_module(library(…))` calls it; `None` for a module in `stdlib/prolog/system/`.
    pub fn library(&self) -> Option<&'static str> {
        Some(self.library.get()).filter(|name| !name.is_empty())
    }

    /// The first line of its file's opening comment.
    pub fn title(&self) -> &'static str {
        self.title.get()
    }

    /// A line such as `700 xfx #=` for each operator that its file declares.
    pub fn operators(&self) -> &'static str {
        self.operators.get()
    }

    pub fn entries(&self) -> &'static [Entry] {
        &ENTRIES[self.entries.clone()]
    }

    /// What a name means in this module's clauses: its own predicate, or else a global one.
    pub(super) fn sees(&self, name: &str, arity: usize) -> Option<&'static Definition> {
        let own = Definition::all_named(name, arity).find(|own| std::ptr::eq(own.module(), self));
        own.or_else(|| Definition::global(name, arity))
    }
}

/// One predicate of the library.
pub struct Definition {
    name: Text,
    arity: u16,
    module: u16,
    pub is_exported: bool,
    /// Whether it is exported, and programs see it without importing it.
    pub is_global: bool,
    pub is_dynamic: bool,
    modes: Text,
    clauses: Text,
}

impl Definition {
    pub fn all() -> &'static [Definition] {
        &DEFINITIONS
    }

    /// Those of every module. At most one is global.
    fn all_named(name: &str, arity: usize) -> impl Iterator<Item = &'static Definition> {
        // Names are short, and most differ at once, so a loop is quicker than a call of `memcmp`.
        let order = move |own: &Definition| own.name.bytes().iter().cmp(name.as_bytes()).then(own.arity().cmp(&arity));
        let first = DEFINITIONS.partition_point(|own| order(own).is_lt());
        DEFINITIONS[first..].iter().take_while(move |own| order(own).is_eq())
    }

    pub fn global(name: &str, arity: usize) -> Option<&'static Definition> {
        Definition::all_named(name, arity).find(|own| own.is_global)
    }

    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    pub fn arity(&self) -> usize {
        self.arity.into()
    }

    pub fn module(&self) -> &'static Module {
        &MODULES[usize::from(self.module)]
    }

    /// The arguments of its `meta_predicate` declaration, if it has one. Each is a digit, `:`, `^`, `/` for `//`, or
    /// `?` for an argument that has nothing to do with modules.
    pub fn modes(&self) -> &'static [u8] {
        self.modes.bytes()
    }

    /// Their source text.
    pub fn clauses(&self) -> &'static str {
        self.clauses.get()
    }
}

/// One documentation comment.
pub struct Entry {
    usages: Range<usize>,
    text: Text,
}

impl Entry {
    pub fn usages(&self) -> &'static [Usage] {
        &USAGES[self.usages.clone()]
    }

    pub fn text(&self) -> &'static str {
        self.text.get()
    }
}

/// One `%!` line of a documentation comment.
pub struct Usage {
    name: Text,
    text: Text,
}

impl Usage {
    /// Such as `append`.
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    /// Such as `append(Front, Back, Whole)`.
    pub fn text(&self) -> &'static str {
        self.text.get()
    }
}

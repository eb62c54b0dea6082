//! The Prolog flags that a program can change, and the reader that obeys them.

use crate::encoding::Encoding;
use crate::engine::Program;
use crate::ir::Linker;
use crate::prolog::{Quotes, Reader};
use crate::term::{Closed, Dialect, Sym, sym};
use parking_lot::RwLock;
use std::collections::BTreeMap;

/// How source text is read. A file may change this, and at its end it is as it was before.
#[derive(Clone, Copy)]
pub struct SourceFlags {
    pub dialect: Dialect,
    /// The module that clauses and operators go to.
    pub module: Sym,
    pub double_quotes: &'static str,
}

impl SourceFlags {
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.double_quotes = dialect.double_quotes();
    }
}

pub struct Flags {
    pub source: SourceFlags,
    pub unknown: &'static str,
    char_conversion: &'static str,
    debug: &'static str,
    /// The encoding of the files that are opened or loaded without naming one.
    pub encoding: Encoding,
    /// The table that `char_conversion/2` fills.
    pub conversions: BTreeMap<char, char>,
    /// The flags that the program has created. Their values hold only permanent atoms.
    pub created: BTreeMap<String, Closed>,
    /// The command-line arguments, which are the flag `argv`.
    pub arguments: Vec<String>,
}

/// A flag whose value is one of a few words.
pub struct WordFlag<'a> {
    pub name: &'static str,
    pub value: &'a mut &'static str,
    allowed: &'static [&'static str],
}

impl WordFlag<'_> {
    /// Returns false, and changes nothing, if the flag cannot have this value.
    pub fn set(self, wanted: &str) -> bool {
        let Some(value) = self.allowed.iter().find(|allowed| **allowed == wanted) else { return false };
        *self.value = value;
        true
    }
}

impl Flags {
    pub fn new(arguments: Vec<String>) -> Flags {
        Flags {
            source: SourceFlags {
                dialect: Dialect::Bbl,
                module: sym::USER,
                double_quotes: Dialect::Bbl.double_quotes(),
            },
            unknown: "error",
            char_conversion: "off",
            debug: "off",
            encoding: Encoding::default(),
            conversions: BTreeMap::new(),
            created: BTreeMap::new(),
            arguments,
        }
    }

    pub fn quotes(&self) -> Quotes {
        Quotes::named(self.source.double_quotes).unwrap_or(Quotes::Codes)
    }

    /// The characters to replace in what is read, if that is switched on.
    pub fn conversions(&self) -> Vec<(char, char)> {
        self.conversions.iter().filter(|_| self.char_conversion == "on").map(|(from, to)| (*from, *to)).collect()
    }

    /// The flags whose value is one of a few words.
    pub fn changeable(&mut self) -> [WordFlag<'_>; 4] {
        let flag = |name, value, allowed| WordFlag { name, value, allowed };
        [
            flag("double_quotes", &mut self.source.double_quotes, &["codes", "chars", "atom", "string"]),
            flag("unknown", &mut self.unknown, &["error", "fail", "warning"]),
            flag("char_conversion", &mut self.char_conversion, &["on", "off"]),
            flag("debug", &mut self.debug, &["on", "off"]),
        ]
    }
}

/// Lends `read` a reader with the program's operators and flags as they are now.
pub fn with_reader<T>(program: &Program, flags: &RwLock<Flags>, read: impl FnOnce(Reader) -> T) -> T {
    let operators = program.operators.read();
    let flags = flags.read();
    read(Reader {
        operators: &operators,
        symbols: program.symbols(),
        dialect: flags.source.dialect,
        quotes: flags.quotes(),
        conversions: &flags.conversions(),
        is_opal: false,
        needs_full_stop: true,
    })
}

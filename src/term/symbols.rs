//! Names, interned once and shared by all workers.

use hashbrown::HashTable;
use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// An interned name, a Babel character, or a Babel function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, PartialOrd, Ord)]
pub struct Sym(pub u32);

const CHARACTER: u32 = 1 << 30;
const FUNCTION: u32 = 1 << 31;

impl Sym {
    /// Characters are distinct from one-letter names so that `"ab"` and `[a,b]` print differently.
    pub const fn character(character: char) -> Sym {
        Sym(CHARACTER | character as u32)
    }

    pub fn as_character(self) -> Option<char> {
        char::from_u32(self.0 ^ CHARACTER)
    }

    /// The number of the function's first procedure, if this names a function.
    #[inline(always)]
    pub const fn as_function(self) -> Option<u32> {
        self.0.checked_sub(FUNCTION)
    }
}

macro_rules! well_known {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),* }

        /// The names that have the same number in every table.
        pub mod sym {
            use super::{Position, Sym};
            $(pub const $name: Sym = Sym(Position::$name as u32);)*
        }

        const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    NIL "[]" DOT "." CURLY "{}" TRUE "true" FALSE "false" ERROR "error" DIF "dif"
    WAITING "$waiting" LT "lt" EQ "eq" GT "gt"
    PLUS "+" MINUS "-" STAR "*" SLASH "/" INT_DIVIDE "//" QUOTIENT "$quotient" MOD "mod" REM "rem"
    DIV "div" MIN "min" MAX "max" GCD "gcd" CARET "^" POWER "**" SHIFT_LEFT "<<" SHIFT_RIGHT ">>"
    BIT_AND "/\\" BIT_OR "\\/" XOR "xor" BACKSLASH "\\" ATAN2 "atan2" COPYSIGN "copysign"
    ABS "abs" SIGN "sign" MSB "msb" SUCC "succ" FLOAT "float" INTEGER "integer" TRUNCATE "truncate"
    ROUND "round" CEILING "ceiling" FLOOR "floor" INTEGER_PART "float_integer_part"
    FRACTIONAL_PART "float_fractional_part" SQRT "sqrt" EXP "exp" LOG "log" LOG2 "log2"
    SIN "sin" COS "cos" TAN "tan" ASIN "asin" ACOS "acos" ATAN "atan"
    SINH "sinh" COSH "cosh" TANH "tanh" ASINH "asinh" ACOSH "acosh" ATANH "atanh"
}

pub struct Symbols {
    names: boxcar::Vec<Box<str>>,
    by_name: RwLock<HashTable<Sym>>,
    function_names: RwLock<FxHashMap<Sym, Sym>>,
}

impl Default for Symbols {
    fn default() -> Self {
        let symbols =
            Symbols { names: boxcar::Vec::new(), by_name: RwLock::default(), function_names: RwLock::default() };
        for name in WELL_KNOWN {
            symbols.intern(name);
        }
        symbols
    }
}

impl Symbols {
    pub fn intern(&self, name: &str) -> Sym {
        let hash = FxBuildHasher.hash_one(name);
        let same = |known: &Sym| self.name(*known) == name;
        if let Some(known) = self.by_name.read().find(hash, same) {
            return *known;
        }
        *self
            .by_name
            .write()
            .entry(hash, same, |known| FxBuildHasher.hash_one(self.name(*known)))
            .or_insert_with(|| Sym(self.names.push(name.into()) as u32))
            .get()
    }

    /// The symbol that closures of a function carry. It prints as `name` and equals no other.
    pub fn function(&self, first_procedure: u32, name: Sym) -> Sym {
        let function = Sym(FUNCTION | first_procedure);
        self.function_names.write().insert(function, name);
        function
    }

    pub fn name(&self, symbol: Sym) -> &str {
        if symbol.0 < CHARACTER {
            return &self.names[symbol.0 as usize];
        }
        self.name(match symbol.as_character() {
            Some(character) => self.intern(character.encode_utf8(&mut [0; 4])),
            None => self.function_names.read()[&symbol],
        })
    }
}

//! Names, interned once and shared by all workers.

use super::text::milestones;
use super::{Cell, Closed, GOLDEN_RATIO, Text};
use hashbrown::HashTable;
use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::UnsafeCell;
use std::hash::BuildHasher;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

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

    /// Those of the module [`sym`].
    pub fn well_known() -> impl Iterator<Item = Sym> {
        (0..WELL_KNOWN.len() as u32).map(Sym)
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
    NIL "[]" DOT "." CURLY "{}" TRUE "true" FALSE "false" ERROR "error" DIF "dif" FOR_ALL "$for_all"
    COMMA "," SEMICOLON ";" BAR "|" ARROW "->" SOFT_ARROW "*->" NECK ":-" QUERY "?-" GRAMMAR "-->" SINGLE_SIDED "=>" COLON ":" CUT "!" NOT "\\+"
    FAIL "fail" CALL "call" USER "user" SYSTEM "system" EQUALS "=" LESS "<" GREATER ">" END_OF_FILE "end_of_file"
    VAR "$VAR" STREAM "$stream" WAKE "$wake" SOLVE "$solve" CLEAN_UP "$clean_up" RECOVER "$recover" POLL "$poll" PI "pi" E "e" INF "inf" NAN "nan"
    EPSILON "epsilon" MAX_INTEGER "max_integer" MIN_INTEGER "min_integer" RANDOM "random" RANDOM_FLOAT "random_float"
    CPU_TIME "cputime" REAL_TIME "realtime" WAITING "$waiting" WATCHED "$watched" NAMES "$names" LT "lt" EQ "eq" GT "gt"
    LIMITS "$limits" RESIDUE "$residue" LOAN "$loan" PUT_ATTR "put_attr"
    KNOWN "$known" DELAYS "$delays" DELAY "$delay" TNOT "tnot"
    PLUS "+" MINUS "-" STAR "*" SLASH "/" INT_DIVIDE "//" QUOTIENT "$quotient" MOD "mod" REM "rem"
    DIV "div" MIN "min" MAX "max" GCD "gcd" CARET "^" POWER "**" SHIFT_LEFT "<<" SHIFT_RIGHT ">>"
    BIT_AND "/\\" BIT_OR "\\/" XOR "xor" BACKSLASH "\\" ATAN2 "atan2" COPYSIGN "copysign"
    ABS "abs" SIGN "sign" MSB "msb" SUCC "succ" FLOAT "float" INTEGER "integer" TRUNCATE "truncate"
    ROUND "round" CEILING "ceiling" FLOOR "floor" INTEGER_PART "float_integer_part"
    FRACTIONAL_PART "float_fractional_part" SQRT "sqrt" EXP "exp" LOG "log" LOG2 "log2"
    SIN "sin" COS "cos" TAN "tan" ASIN "asin" ACOS "acos" ATAN "atan"
    SINH "sinh" COSH "cosh" TANH "tanh" ASINH "asinh" ACOSH "acosh" ATANH "atanh"
    CEIL "ceil" EVAL "eval" LSB "lsb" POPCOUNT "popcount" GETBIT "getbit" LCM "lcm" POWM "powm" LOG10 "log10"
    ERF "erf" ERFC "erfc" LGAMMA "lgamma" NEXTTOWARD "nexttoward" ROUNDTOWARD "roundtoward" RDIV "rdiv"
    NUMERATOR "numerator" DENOMINATOR "denominator" RATIONAL "rational" RATIONALIZE "rationalize"
    FLOAT_DIVIDE "$float_divide" FLOAT_POWER "$float_power" STANDARD_POWER "$standard_power" ROUND_HALF_UP "$round"
    FD "$fd" BITS "$bits" RANGES "$ranges" PROPAGATOR "$propagator" RANGE ".." SUP "sup" FD_EQUAL "#="
    FD_NOT_EQUAL "#\\=" FD_LESS "#<" FD_AT_MOST "#=<" FD_GREATER "#>" FD_AT_LEAST "#>="
    LENIENT_POWER "$power" LENIENT_MIN "$min"
    LENIENT_MAX "$max" LENIENT_ATAN2 "$atan2" LENIENT_COPYSIGN "$copysign" LENIENT_INTEGER_PART "$integer_part"
    LENIENT_FRACTIONAL_PART "$fractional_part"
}

#[derive(Default)]
struct Name {
    text: Box<str>,
    /// Behind a thin pointer, since few names have any.
    #[expect(clippy::box_collection)]
    milestones: Option<Box<Vec<Cell>>>,
}

#[derive(Default)]
struct Entry {
    /// Written only while no other thread can know of this symbol.
    name: UnsafeCell<Name>,
    initials: AtomicU64,
    is_permanent: AtomicBool,
    is_ascii: AtomicBool,
}

// SAFETY: `name` is written only while no other thread can be reading it.
unsafe impl Sync for Entry {}

struct Table {
    /// Each has the hash of its name, so that neither a search nor growing has to read other names.
    by_name: HashTable<(Sym, u32)>,
    free: Vec<Sym>,
}

pub struct Symbols {
    entries: boxcar::Vec<Entry>,
    table: RwLock<Table>,
    function_names: RwLock<FxHashMap<Sym, Sym>>,
    /// The names of the ASCII characters, or zero, so that splitting an atom takes no lock.
    letters: [AtomicU32; 128],
    /// Roughly, the bytes taken by names since the last sweep.
    growth: AtomicUsize,
}

impl Default for Symbols {
    fn default() -> Self {
        let (entries, function_names, growth) = Default::default();
        // Starting up makes about this many names.
        let table = RwLock::new(Table { by_name: HashTable::with_capacity(1500), free: Vec::new() });
        let symbols = Symbols { entries, table, function_names, letters: [const { AtomicU32::new(0) }; 128], growth };
        for name in WELL_KNOWN {
            symbols.intern(name);
        }
        symbols
    }
}

impl Symbols {
    /// A name that is never reclaimed.
    pub fn intern(&self, name: &str) -> Sym {
        self.keep(self.transient(name))
    }

    /// A name that a sweep reclaims unless it is found in a term, or has been kept.
    pub fn transient(&self, name: &str) -> Sym {
        let hash = FxBuildHasher.hash_one(name) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(GOLDEN_RATIO);
        let same = |known: &(Sym, u32)| known.1 == hash && self.name(known.0) == name;
        if let Some(known) = self.table.read().by_name.find(spread(hash), same) {
            return known.0;
        }
        let Table { by_name, free } = &mut *self.table.write();
        let add = || {
            self.growth.fetch_add(64 + name.len(), Relaxed);
            let symbol = free.pop().unwrap_or_else(|| Sym(self.entries.push(Entry::default()) as u32));
            let entry = &self.entries[symbol.0 as usize];
            let is_ascii = name.is_ascii();
            let milestones = (!is_ascii).then(|| milestones(name.as_bytes()).collect::<Vec<_>>());
            let milestones = milestones.filter(|own| !own.is_empty()).map(Box::new);
            entry.initials.store(initials(name), Relaxed);
            // SAFETY: the entry is new or was swept, so no thread is reading its name.
            unsafe { *entry.name.get() = Name { text: name.into(), milestones } };
            entry.is_ascii.store(is_ascii, Relaxed);
            (symbol, hash)
        };
        by_name.entry(spread(hash), same, |known| spread(known.1)).or_insert_with(add).get().0
    }

    pub fn keep(&self, symbol: Sym) -> Sym {
        if let Some(entry) = self.entries.get(symbol.0 as usize).filter(|entry| !entry.is_permanent.load(Relaxed)) {
            entry.is_permanent.store(true, Relaxed);
        }
        symbol
    }

    pub fn keep_all(&self, term: &Closed) {
        term.each_symbol(&mut |symbol| _ = self.keep(symbol));
    }

    /// The name of one character.
    pub fn letter(&self, character: char) -> Sym {
        let cache = self.letters.get(character as usize);
        cache.map(|cache| Sym(cache.load(Acquire))).filter(|known| known.0 != 0).unwrap_or_else(|| {
            let symbol = self.intern(character.encode_utf8(&mut [0; 4]));
            if let Some(cache) = cache {
                cache.store(symbol.0, Release);
            }
            symbol
        })
    }

    /// A name, for counting and finding its characters.
    #[inline]
    pub fn text(&self, symbol: Sym) -> Text<'_> {
        let Some(entry) = self.entries.get(symbol.0 as usize) else { return self.name(symbol).into() };
        // SAFETY: a name changes only when nothing refers to its symbol.
        let Name { text, milestones } = unsafe { &*entry.name.get() };
        Text::new(text, entry.is_ascii.load(Relaxed), milestones.as_deref().map_or(&[], Vec::as_slice))
    }

    /// See [`initials`].
    #[inline]
    pub fn initials(&self, symbol: Sym) -> u64 {
        match self.entries.get(symbol.0 as usize) {
            Some(entry) => entry.initials.load(Relaxed),
            None => initials(self.name(symbol)),
        }
    }

    /// The alphabetical order. Symbols with the same name are in the order of their numbers.
    #[inline]
    pub fn compare(&self, left: Sym, right: Sym) -> std::cmp::Ordering {
        let by_initials = self.initials(left).cmp(&self.initials(right));
        by_initials.then_with(|| self.name(left).cmp(self.name(right)).then(left.cmp(&right)))
    }

    pub fn len(&self) -> usize {
        self.entries.count()
    }

    pub fn growth(&self) -> usize {
        self.growth.load(Relaxed)
    }

    /// Reclaims the transient names that are not in use.
    ///
    /// # Safety
    /// No thread may be holding the text of such a name, or go on to ask for it.
    pub unsafe fn sweep(&self, is_used: impl Fn(Sym) -> bool) {
        let Table { by_name, free } = &mut *self.table.write();
        for (symbol, _) in by_name
            .extract_if(|(symbol, _)| !is_used(*symbol) && !self.entries[symbol.0 as usize].is_permanent.load(Relaxed))
        {
            // SAFETY: the caller's promise.
            unsafe { *self.entries[symbol.0 as usize].name.get() = Name::default() };
            free.push(symbol);
        }
        self.growth.store(0, Relaxed);
    }

    /// The symbol that closures of a function carry. It prints as `name` and equals no other.
    pub fn function(&self, first_procedure: u32, name: Sym) -> Sym {
        let function = Sym(FUNCTION | first_procedure);
        self.function_names.write().insert(function, name);
        function
    }

    pub fn name(&self, symbol: Sym) -> &str {
        if symbol.0 < CHARACTER {
            // SAFETY: a name changes only when nothing refers to its symbol.
            return unsafe { &(*self.entries[symbol.0 as usize].name.get()).text };
        }
        self.name(match symbol.as_character() {
            Some(character) => self.letter(character),
            None => self.function_names.read()[&symbol],
        })
    }
}

/// The first eight bytes of a text, as a number. Of two texts, the one with the lesser number comes first.
pub fn initials(text: &str) -> u64 {
    let mut bytes = [0; 8];
    for (place, byte) in bytes.iter_mut().zip(text.bytes()) {
        *place = byte;
    }
    u64::from_be_bytes(bytes)
}

//! The Prolog library. Only the clauses of the names that a program uses are ever parsed.
//!
//! Its text is found by layout: each clause starts a line, with its name first, and all other lines
//! are indented. A `meta_predicate` directive names one predicate.

use super::Database;
use crate::engine::{Clause, Program};
use crate::ir::Linker;
use crate::prolog::{Quotes, Reader};
use crate::term::operators::Operators;
use crate::term::{Heap, Sym, sym};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

macro_rules! files {
    ($($name:literal)*) => { [$(include_str!(concat!("../../../stdlib/prolog/", $name, ".pl"))),*] };
}

const FILES: &[&str] = &files!(
    "apply" "arithmetic" "assoc" "control" "coroutines" "database" "errors" "foreign" "grammars" "io" "listing" "lists"
    "loading" "ordsets" "pairs" "random" "solutions" "terms" "text"
);

/// For each name, the text from the start of each of its sentences.
static INDEX: LazyLock<FxHashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut index: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for text in FILES {
        let lines = text.match_indices('\n').map(|(at, _)| &text[at + 1..]);
        for sentence in lines.filter(|rest| rest.starts_with(|first| !matches!(first, ' ' | '%' | '\n'))) {
            let head = sentence.strip_prefix(":- meta_predicate ").unwrap_or(sentence);
            let name = match head.strip_prefix('\'') {
                Some(quoted) => quoted.split('\'').next(),
                None => head.split(['(', ' ']).next().map(|name| name.split(".\n").next().unwrap_or(name)),
            };
            index.entry(name.unwrap_or_default()).or_default().push(sentence);
        }
    }
    index
});

pub fn library_names() -> impl Iterator<Item = &'static str> {
    INDEX.keys().copied()
}

#[derive(Default)]
pub struct Library {
    loaded: FxHashSet<&'static str>,
    /// The standard ones, whatever the program has done to its own.
    operators: Option<Operators>,
}

impl Library {
    pub fn load(&mut self, database: &Database, program: &Program, name: Sym) {
        let symbols = program.symbols();
        let Some((_, sentences)) = INDEX.get_key_value(symbols.name(name)).filter(|(name, _)| self.loaded.insert(name))
        else {
            return;
        };
        let operators = self.operators.get_or_insert_with(|| Operators::standard(symbols));
        let reader = Reader {
            operators,
            symbols,
            quotes: Quotes::Codes,
            conversions: &[],
            is_opal: false,
            needs_full_stop: true,
        };
        for sentence in sentences {
            let mut heap = Heap::default();
            let term = reader.read(sentence, 0, &mut heap).0.ok().flatten().expect("the library parses").term;
            let declared = heap.parts(term, sym::NECK).map(|[directive]| heap.resolve(heap.arguments(directive)[0]));
            let head = declared.unwrap_or_else(|| heap.split_clause(term).0);
            let predicate = database.entry(program, (sym::SYSTEM, name, heap.key(head).arity()));
            predicate.change(program, |traits| {
                traits.is_defined = true;
                declared.into_iter().for_each(|head| traits.set_modes(&heap, head));
            });
            if declared.is_none() {
                predicate.clauses.add(Clause::new(&heap.export(term), 0, None), false);
            }
        }
    }
}

/// The control constructs and built-in predicates of ISO Prolog, with their arities.
const CORE: &str = "!/0 ,/2 ;/2 |/2 ->/2 *->/2 :/2 true/0 fail/0 false/0 call/1-8 catch/3 throw/1 \\+/1 once/1 repeat/0
    halt/0-1 =/2 \\=/2 unify_with_occurs_check/2 subsumes_term/2 var/1 nonvar/1 atom/1 number/1 atomic/1 compound/1
    integer/1 float/1 callable/1 ground/1 acyclic_term/1 ==/2 \\==/2 @</2 @>/2 @=</2 @>=/2 compare/3 sort/2 keysort/2
    functor/3 arg/3 =../2 copy_term/2 term_variables/2 is/2 =:=/2 =\\=/2 </2 >/2 =</2 >=/2 clause/2
    current_predicate/1 asserta/1 assertz/1 retract/1 abolish/1 retractall/1 findall/3 bagof/3 setof/3
    current_input/1 current_output/1 set_input/1 set_output/1 open/3-4 close/1-2 flush_output/0-1 stream_property/2
    at_end_of_stream/0-1 set_stream_position/2 get_char/1-2 peek_char/1-2 put_char/1-2 nl/0-1 get_code/1-2
    peek_code/1-2 put_code/1-2 get_byte/1-2 peek_byte/1-2 put_byte/1-2 read_term/2-3 read/1-2 write_term/2-3
    write/1-2 writeq/1-2 write_canonical/1-2 op/3 current_op/3 char_conversion/2 current_char_conversion/2
    atom_length/2 atom_concat/3 sub_atom/5 atom_chars/2 atom_codes/2 char_code/2 number_chars/2 number_codes/2
    set_prolog_flag/2 current_prolog_flag/2";

/// Whether a program may not define this predicate.
pub fn is_core(name: &str, arity: usize) -> bool {
    static ARITIES: LazyLock<FxHashMap<&str, &str>> =
        LazyLock::new(|| CORE.split_whitespace().filter_map(|entry| entry.rsplit_once('/')).collect());
    let digit = |digit: Option<u8>| usize::from(digit.unwrap_or(b'0') - b'0');
    ARITIES.get(name).is_some_and(|range| (digit(range.bytes().next())..=digit(range.bytes().last())).contains(&arity))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtins::World;
    use crate::ir::Mode;

    #[test]
    fn all_that_the_library_calls_or_promises_is_defined() {
        let runtime = crate::runtime::Runtime::for_test();
        let program = runtime.program();
        let database = &World::of(program).database;
        library_names()
            .for_each(|name| database.library.lock().load(database, program, program.symbols().intern(name)));
        database.predicates().for_each(|predicate| _ = program.listing(predicate.procedure.in_mode(Mode::Value)));
        let undefined = database
            .predicates()
            .filter(|predicate| !predicate.traits().is_defined)
            .map(|predicate| predicate.indicator(program));
        let in_line = ["'$barrier'/1", "'$height'/1", "'$cut'/1", "'$repeat'/0", "'$catching'/1"];
        assert_eq!(undefined.filter(|name| !in_line.contains(&name.as_str())).collect::<Vec<_>>(), [""; 0]);

        for (name, _) in
            CORE.split_whitespace().filter_map(|entry| entry.rsplit_once('/')).filter(|entry| entry.0 != ":")
        {
            for arity in (0..9).filter(|&arity| is_core(name, arity)) {
                assert!(database.system(program, program.symbols().intern(name), arity).is_some(), "{name}/{arity}");
            }
        }
    }
}

//! The predicates that a program may not define for itself.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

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
    use crate::ir::Linker;

    #[test]
    fn all_of_the_core_is_defined() {
        let runtime = crate::runtime::Runtime::for_test();
        let program = runtime.program();
        let database = &runtime.system.database;
        let names = CORE.split_whitespace().filter_map(|entry| entry.rsplit_once('/')).map(|entry| entry.0);
        for name in names.filter(|&name| name != ":") {
            for arity in (0..9).filter(|&arity| is_core(name, arity)) {
                assert!(database.system(program, program.symbols().intern(name), arity).is_some(), "{name}/{arity}");
            }
        }
    }
}

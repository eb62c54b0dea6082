//! What SWI-Prolog's libraries export and bbl lacks.

use crate::support::run;
use std::process::{Command, Stdio};

const LIBRARIES: &str = "[lists, apply, aggregate, assoc, pairs, ordsets, random, error, debug, option, yall, \
    solution_sequences, ugraphs, rbtrees, heaps, nb_set, gensym, occurs, terms, main, csv, date]";

/// bbl has no dicts.
const MISSING: &str = "option:dict_options/2\n";

const CHECK: &str = "
missing :-
    forall(( exported(Library, Name, Arity), use_module(library(Library)), \\+ is_defined(Name, Arity) ),
        format('~w:~w/~w~n', [Library, Name, Arity])).

is_defined(Name, Arity) :-
    functor(Head, Name, Arity),
    predicate_property(Head, defined).
";

#[test]
fn the_common_libraries_export_all_that_they_do_in_swipl() {
    let goal = format!(
        "forall((member(L, {LIBRARIES}), use_module(library(L), []), absolute_file_name(library(L), F, \
         [file_type(prolog), access(read)]), module_property(M, file(F)), module_property(M, exports(Es)), \
         member(N/A, Es)), format('~k.~n', [exported(L, N, A)]))"
    );
    let Ok(listed) = Command::new("swipl").args(["-q", "-g", &goal, "-t", "halt"]).stdin(Stdio::null()).output() else {
        return eprintln!("skipped: swipl is not installed");
    };
    let exports = String::from_utf8_lossy(&listed.stdout);
    assert!(listed.status.success() && exports.lines().count() > 300, "{listed:?}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("exports.pl"), format!("{exports}{CHECK}")).unwrap();
    assert_eq!(run(folder.path(), &["--dialect", "swi", "exports.pl", "-g", "missing"], ""), (MISSING.to_owned(), 0));
}

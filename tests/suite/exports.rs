//! What SWI-Prolog's libraries export and bbl lacks.

use crate::support::{reference_entries, run, run_file};
use std::process::{Command, Stdio};

const LIBRARIES: &str = "[lists, apply, aggregate, assoc, pairs, ordsets, random, error, debug, option, yall, \
    solution_sequences, ugraphs, rbtrees, heaps, nb_set, gensym, occurs, terms, main, csv, date, clpfd]";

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
    assert!(listed.status.success() && exports.lines().count() > 250, "{listed:?}");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("exports.pl"), format!("{exports}{CHECK}")).unwrap();
    assert_eq!(run(folder.path(), &["--dialect", "swi", "exports.pl", "-g", "missing"], ""), (MISSING.to_owned(), 0));
}

/// The messages that say that bbl lacks a name go by this list.
#[test]
fn bbl_has_none_of_the_names_that_it_says_it_lacks() {
    let (documented, mut program) = (reference_entries(), String::new());
    for line in include_str!("../../src/system/messages/swi_names.txt").lines() {
        let (topic, entries) = line.split_once(' ').unwrap();
        for entry in entries.split(' ') {
            if topic == "libraries" {
                program += &format!(":- exists_source(library('{entry}')) -> writeln('{entry}') ; true.\n");
                continue;
            }
            let (name, arities) = entry.rsplit_once('/').unwrap();
            for arity in arities.split(',').map(|arity| arity.parse().unwrap()) {
                assert!(!documented.contains(&(name.to_owned(), arity, false)), "bbl has {name}/{arity}");
                program += &format!(
                    ":- functor(H, '{}', {arity}), predicate_property(system:H, defined) -> writeln(H) ; true.\n",
                    name.replace('\\', "\\\\")
                );
            }
        }
    }
    assert_eq!(run_file("names.pl", program, &["-g", "true"]), (String::new(), 0));
}

//! The files of the Prolog library, and how the build script indexes them.

#[path = "../../build/library/mod.rs"]
mod indexer;

use crate::support::{ROOT, run};
use std::path::{Path, PathBuf};

/// The index of a library of these files, or its mistake with the folder left out.
fn index(files: &[(&str, &str)]) -> Result<indexer::Index, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    indexer::index(folder.path()).map_err(|message| message.replace(&format!("{}/", folder.path().display()), ""))
}

const TIDY: &str = r#"% Odd things.

:- module(odd, [p/2, (=+=)/2, 'it''s'//0]).

:- op(700, xfx, =+=).
:- op(700, xfx, =-=).

%! p(Goal, X)
%! X =+= Y
%  Text on one line.
:- meta_predicate p(1, ?).
:- meta_predicate q(//).
p(_, 0'.).
p(_, 0'%) :- q('. % /*'), q("p(a). ").
X =+= Y :- X =-= Y.
q(0'') :- - (1) = - .

%! 'it''s'(S0, S)
%  More.
'it''s'(S, S).
"#;

const UNTIDY: &str = r#"
  % Odd things.
/* :- module(other, []).
%! hidden(X)
*/ :- module(
odd, ['it\'s' / 2, p
/ 2, '=+='/2]). :- op(700, xfx, [=+=, =-=]).
   %!   p(Goal, X)
   %! X =+= Y
   %  Text on
   %  one line.

   % Not documentation.
:- meta_predicate((q(//), p(1, -))). p(
_, 0'.). X
=+= Y :- % q(1).
X =-= Y. q(0'') :- - (1) = - . p(_, 0'%) :-
q('. % /*'),
q("p(a). "
). 'it''s'(S, /* q(2). */ S).
%! 'it''s'(S0, S)
% More."#;

#[test]
fn layout_makes_no_difference() {
    let [tidy, untidy, windows] =
        [TIDY, UNTIDY, &TIDY.replace('\n', "\r\n")].map(|text| index(&[("odd.pl", text)]).unwrap());
    for other in [untidy, windows] {
        assert_eq!((&tidy.text, &tidy.tables), (&other.text, &other.tables));
    }
    let pieces = [
        "=+=it'spq",
        "1?p(_,0'.).\np(_,0'%) :- q('. % /*'),q(\"p(a). \").\n",
        "/q(0'') :- - (1) = - .\n",
        "700 xfx =+=\n700 xfx =-=\n",
        "X =+= YText on one line.",
    ];
    for piece in pieces {
        assert!(tidy.text.contains(piece), "{piece} is not in {}", tidy.text);
    }
}

#[test]
fn a_mistake_in_a_file_is_named_with_its_line() {
    let cases = [
        ("[p/1]).", "2: `p/1` is exported but not defined"),
        ("[p/1]).\n%! p(X, Y)\n% Text.\np(1).", "2: `p/1` is exported but has no `%!` comment"),
        ("[p]).", "2: expected an export such as `append/3` or `(=)/2`"),
        ("[]).\n:- meta_predicate p(0).", "3: `p/1` is declared but not defined"),
        ("[]).\n:- meta_predicate p(goal).", "3: this directive has a wrong argument"),
        ("[]).\n:- table p/1.", "3: a library's directives are `module`, `meta_predicate`, `dynamic` and `op`"),
        ("[]).\n:- dynamic p/1.\np(1).", "3: `p/1` is dynamic, so it must start with no clauses"),
        ("[]).\n'$p'.", "3: `$p/0` needs a plain name if it is a helper, or an export if Rust calls it"),
        ("[]).\np => true.", "3: a library's `=>` rules are not translated, so write this one with `:-`"),
        ("[]).\nuser:p.", "3: expected a head such as `name(A, B)` or `A name B`, with no module"),
        ("[]).\np(1)\np(2).", "3: expected a head such as `name(A, B)` or `A name B`, with no module"),
        ("[]).\np :-\n q", "4: expected a clause or a directive, with one full stop after it"),
        ("[]).\np('a).", "3: a quote or a comment is not closed, or this character is not Prolog"),
        ("[]).\n%! p(X)\n\np(1).", "3: this `%!` head needs lines of text right below it"),
        ("[]).\n%! p(X\n% Text.", "3: expected a head after `%!`, as in `%! append(Front, Back, Whole)`"),
    ];
    let mistake = |text: &str| index(&[("a.pl", text)]).err().unwrap_or_default();
    for (rest, message) in cases {
        assert_eq!(mistake(&format!("% Title.\n:- module(a, {rest}")), format!("a.pl:{message}"));
    }
    assert_eq!(mistake(""), "a.pl:1: a library starts with a `%` comment, whose first line is its title");
    for text in ["% Title.\n", "% Title.\np.", "% Title.\n:- module(b, [])."] {
        assert_eq!(mistake(text), "a.pl:2: the first sentence must be `:- module(a, [Exports…]).`");
    }
}

#[test]
fn modules_may_share_the_name_of_a_helper_but_not_of_an_export() {
    let file = |name: &str, exports: &str| format!("% Title.\n:- module({name}, [{exports}]).\n%! p\n% Text.\np.");
    assert!(index(&[("a.pl", &file("a", "p/0")), ("b.pl", &file("b", "")), ("c.pl", &file("c", ""))]).is_ok());
    let rivals = index(&[("a.pl", &file("a", "p/0")), ("system/b.pl", &file("b", "p/0"))]);
    assert_eq!(rivals.err().unwrap(), "a.pl and system/b.pl both export `p/0`");
    let namesakes = index(&[("a.pl", &file("a", "")), ("system/a.pl", &file("a", ""))]);
    assert_eq!(namesakes.err().unwrap(), "a.pl and system/a.pl both declare the module `a`");
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

#[test]
fn no_line_of_the_library_is_over_120_columns() {
    for file in files_in(&Path::new(ROOT).join("stdlib/prolog")) {
        for line in std::fs::read_to_string(&file).unwrap().lines() {
            assert!(line.chars().count() <= 120, "{}: {line}", file.display());
        }
    }
}

#[test]
fn a_library_file_also_loads_as_a_module_of_the_program() {
    let query = "list_to_heap([2-a], H), is_heap(H), heaps:ordered_size(1, t(a, 2, []), 0, N), \
        predicate_property(is_heap(_), imported_from(M))";
    let output = run(&Path::new(ROOT).join("stdlib/prolog"), &["heaps.pl", "-q", query], "");
    assert_eq!(output, ("H = heap(t(a,2,[]),1), N = 1, M = heaps\n".to_owned(), 0));
}

//! Faulty programs beside the exact messages that they get. `cargo insta review` shows what changed.

use crate::support::run_file;

fn assert_messages(snapshot: &str, file: &str, programs: &[&str]) {
    let one = |program: &&str| format!("───\n{program}\n\n{}", run_file(file, program, &["check"]).0);
    let messages: String = programs.iter().map(one).collect();
    insta::assert_snapshot!(snapshot, messages);
}

#[test]
fn babel_syntax() {
    assert_messages(
        "babel_syntax",
        "m.bbl",
        &[
            "f X := [X, .",
            "f X := (X + 1.",
            "f X := X + 1\ng Y := f Y.",
            "f X := X + 1",
            "f X := if X then 1 else.",
            "f X := if X 1 else 2.",
            "f X := X == 1.",
            "f X = X.",
            "F X := X.",
            "f X := 1 < X < 3.",
            "f X := X # 1.",
            "f X := let Y in X.",
            "f X := let Y = 1 X.",
            "f X := \\Y X + Y.",
            "f := \"open.",
            "f := “hello”.",
            "f X := X – 1.",
            "f := \"a\\qb\".",
            "f := 1. /* open",
            "f := 1.g := 2.",
            "f := 12abc.",
            "p X :- q X, !.\nq 1.",
            "fun f int.",
            "fun f: int -> .",
            "datatype t := .",
            "one := [.\ntwo := 2.\nthree := ).\nfour := one + [two].",
        ],
    );
}

#[test]
fn babel_names_and_types() {
    assert_messages(
        "babel_names_and_types",
        "m.bbl",
        &[
            "f Xs := revers Xs.",
            "f Xs := length Xs + [1].",
            "f := 1 + 1.5.",
            "f X := x + 1.",
            "f := [1, a].",
            "f := length [1] [2].",
            "f := 1 + length.",
            "f := append (true, false).",
            "f X := [X | X].",
            "f X := if 1 then X else X.",
            "f X := 3 X.",
            "fun f: A -> A.\nf X := X + X.",
            "fun f: int.\nf X := X.",
            "fun f: string -> tree.",
            "f 0 := 1.\nf X Y := 2.",
            "f (X + 1) := X.",
            "f (length X) := X.",
            "f (node L R) := L.",
            "f (just X Y) := X.",
            "f Count := Cuont + 1.",
            "datatype t := a | a.",
            "datatype t := node A.",
            "datatype list A := empty.",
            "datatype t := leaf.\nleaf := 1.",
            "datatype nat := 1 | suc nat.\nf := suc 2.\ng := length 1.",
            "import mpas.",
        ],
    );
}

#[test]
fn babel_warnings() {
    assert_messages(
        "babel_warnings",
        "m.bbl",
        &[
            "f Xs := member X Xs -> 1.",
            "f 0 := 1.\nf N := N * f (N - 1).",
            "f X := X > 0 -> 1.\nf X := X > 5 -> 2.",
            "p X :- (X > 0 -> X < 9 ; X = 0).",
        ],
    );
}

#[test]
fn prolog_loading() {
    assert_messages(
        "prolog_loading",
        "m.pl",
        &[
            "a :- b(.\nc :- d e.\nfine.",
            "a :- b\nc :- d.",
            "a :- b,\n    c\n    d.",
            "a(X) :- b (X).",
            "a(X) :- X <= 1.",
            "a(X) :- Foo(X).",
            "double(X) := X + X.",
            "a :- X = Y = 1.",
            "a('open).\nb.",
            "a(‘x’).",
            "a('c:\\dir').",
            "a([1, 2).",
            "a. /* open",
            "a",
            "a(Lonely, _Fine) :- b(Twice, Twice).",
            "a(1).\nb.\na(2).",
            "a, b.",
            "a :- 1.",
            "atom_length(_, 0).",
            ":- use_module(library(clpr)).",
            "next(X, Y) :- Y #= X + 1.",
            ":- ensure_loaded(missing).",
            ":- module(m, [absent/1]).",
            ":- include(m).",
        ],
    );
}

#[test]
fn rules_that_exclude_each_other_get_no_warning() {
    let program = "
        a 0 := 1.  a N := N > 0 -> 2.
        b X Y := X >= Y -> X.  b X Y := Y > X -> Y.
        c X := X < 0 -> 1.  c X := 0 <= X, X < 10 -> 2.  c X := X > 9 -> 3.
        d X := even X -> 1.  d X := ~even X -> 2.
        e X X := 1.  e X Y := X ~= Y -> 2.
        f [] Ys := Ys.  f Xs [] := Xs.
        g X := X = red -> 1.  g X := X = blue -> 2.
        h X := \\+ member X [1] -> 1.  h X := member X [1] -> 2.
        p 1.  p _.
    ";
    assert_eq!(run_file("m.bbl", program, &["check"]), (String::new(), 0));
}

//! Mistakes that learners make. Each message must name the cause and have a hint that names the cure.

use crate::support::run;

/// Each is a file, and perhaps after ` ⏎ ` what is typed at the prompt.
fn assert_helpful(snapshot: &str, file: &str, mistakes: &[&str]) {
    let one = |mistake: &&str| {
        let (folder, (program, query)) =
            (tempfile::tempdir().unwrap(), mistake.split_once(" ⏎ ").unwrap_or((mistake, "")));
        std::fs::write(folder.path().join(file), program).unwrap();
        let (message, _) = run(folder.path(), &["--memory", "20M", file], query);
        format!("───\n{mistake}\n\n{message}")
    };
    let messages: Vec<_> = mistakes.iter().map(one).collect();
    assert_eq!(Vec::from_iter(messages.iter().filter(|message| !message.contains("= help: "))), [""; 0]);
    assert!(mistakes.len() >= 30);
    insta::assert_snapshot!(snapshot, messages.concat());
}

#[test]
fn in_babel() {
    assert_helpful(
        "babel",
        "m.bbl",
        &[
            "double X := X + X\ntriple X := 3 * X.",
            "double X := X + X",
            "double X :- X + X.",
            "double X = X + X.",
            "double x := x + x.",
            "Double X := X + X.",
            "double X := Y is X + X.",
            "double X Y :- Y is X + X.",
            "add X Y := X + Y.\nthree := add 1 2 3.",
            "add X Y := X + Y.\nthree := 1 + add 2.",
            "add X Y := X + Y.\nthree := add (1, 2).",
            "fact 0 := 1.\nfact N := N > 0 -> N * fact N - 1. ⏎ fact 3.",
            "len [] := 0.\nlen [X:Xs] := 1 + len Xs.",
            "len [] := 0.\nlen (X::Xs) := 1 + len Xs.",
            "same X Y := X == Y.",
            "differ X Y := X != Y.",
            "both Xs Ys := Xs ++ Ys.",
            "both Xs Ys := Xs + [Ys].",
            "half X := X / 2.0 + 1.",
            "square X := X ** 2.",
            "rest X := X % 2.\nnext := 1.",
            "sign X := if X > 0 1 else 0.",
            "sign X := if X > 0 then 1 else \"no\".",
            "between X := 1 < X < 9.",
            "count Xs := lenght Xs.",
            "root X := sqrt X.",
            "area Width := Widht * 2.",
            "datatype tree := leaf | node tree tree.\nsize node L R := size L + size R.\nsize leaf := 1.",
            "pred (N + 1) := N.",
            "first X Xs :- member X Xs, !.",
            "// a comment\nzero := 0.",
            "-- a comment\nzero := 0.",
            "greeting := 'hello'.\nsize := length greeting.",
            "next X := X + 1. ⏎ next N = 3.",
            "positive X := X > 0 and even X.",
        ],
    );
}

#[test]
fn in_prolog() {
    assert_helpful(
        "prolog",
        "m.pl",
        &[
            "parent(tom, bob)\nparent(bob, ann).",
            "parent(tom, bob)",
            "parent(tom, bob),\nparent(bob, ann).",
            "grand(X, Z) :- parent(X, Y).\n    parent(Y, Z).",
            "grand(X, Z) :- parent(X, Y)\n    parent(Y, Z).",
            "double(X) := X + X.",
            "double(X, Y) = Y is X + X.",
            "happy(X) : - rich(X).",
            "happy(X) -> rich(X).",
            "Parent(tom, bob).",
            "parent (tom, bob).",
            "likes(Tom, pizza).",
            "double(x, Y) :- Y is x * 2. ⏎ double(x, Y).",
            "double(X, Y) :- Y is X * 2. ⏎ double(X, 4).",
            "double(X, Y) :- Y is X * 2. ⏎ double(2).",
            "parent(tom, bob). ⏎ parnet(tom, X).",
            "parent(tom, bob). ⏎ parent(ann, sue) ; child(ann).",
            "small(X) :- X <= 3.",
            "other(X, Y) :- X != Y.",
            "both(X) :- a(X) && b(X).",
            "both(X) :- a(X) and b(X).",
            "sign(X, S) :- if X > 0 then S = 1 else S = 0.",
            "next(N) :- N is N + 1.",
            "len([], 0).\nlen([_|T], N) :- N is M + 1, len(T, M). ⏎ len([a], N).",
            "len([], 0).\nlen([H,T|R|S], 1) :- f(H, T, R, S).",
            "size(L, N) :- N is length(L). ⏎ size([a], N).",
            "total(Sum) :- Sum is [1,2,3]. ⏎ total(S).",
            "sum(A, B, Total) :- Totl is A + B.",
            "city(new york).",
            "say :- write('it's late').",
            "// a comment\nfact(1).",
            "f(X) :- g(X, h(X).",
            "seen(a). ⏎ assertz(seen(b)).",
            "length([], 0).\nwrite(X) :- print(X).",
            "ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z). ⏎ ancestor(a, b).",
            "say :- format(\"~w and ~w\", [a]). ⏎ say.",
            "rest(X, Y) :- Y is X % 2.\nnext(1).",
            "half(X, Y) :- Y is X mod 2.0. ⏎ half(3, Y).",
        ],
    );
}

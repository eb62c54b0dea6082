//! Large, deep and oddly saved input.

use crate::support::{run, run_file};

#[track_caller]
fn assert_main(program: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(run_file("big.bbl", program, &["-q", "main"]), (format!("{expected}\n"), 0));
}

fn row(count: usize, item: impl Fn(usize) -> String, separator: &str) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    let shapes = [
        ("(", "1", ")", "1"),
        ("id(", "1", ")", "1"),
        ("1 + ", "1", "", "9991"),
        ("if false then 0 else ", "1", "", "1"),
        ("let X = 1 in ", "X", "", "1"),
        ("true, ", "true", "", "true"),
    ];
    for (open, middle, close, expected) in shapes {
        let nested = |depth| format!("main := {}{middle}{}.", open.repeat(depth), close.repeat(depth));
        assert_main(nested(9_990), expected);
        let (message, status) = run_file("deep.bbl", nested(50_000), &["check"]);
        assert!(status == 2 && message.contains("nested more than 10000 deep"), "{message}");
    }
    assert_main(format!("main := length {}1{}.", "[".repeat(9_990), "]".repeat(9_990)), "1");
}

#[test]
fn an_error_deep_inside_is_reported_at_its_place() {
    // A parser that tried each level twice would not end.
    for open in ["(", "f(", "[", "{", "if ", "let X = ", "letpar ("] {
        let start = format!("main := {}", open.repeat(3000));
        let (message, status) = run_file("deep.bbl", format!("{start}* 2."), &["check"]);
        let place = format!("deep.bbl:1:{}\n", start.len() + 1);
        assert!(status == 2 && message.contains(&place), "{open}: {message}");
    }
}

#[test]
fn long_lists_and_many_rules() {
    assert_main(format!("main := sum [{}].", row(200_000, |n| n.to_string(), ",")), "20000100000");
    assert_main(format!("main := sum [{}].", row(20_000, |n| format!("id {n}"), ",")), "200010000");
    assert_main(format!("f X := [{}].\nmain := sum (f 2).", row(50_000, |_| "X".into(), ",")), "100000");
    assert_main(
        row(20_000, |n| format!("f {n} := {}.", n * 2), "\n") + "\nmain := sum (solutions (f _)) + f 7.",
        "400020014",
    );
    assert_main(row(10_000, |n| format!("f{n} := f{} + 1.", n - 1), "\n") + "\nf0 := 0. main := f10000.", "10000");
}

#[test]
fn many_typed_definitions() {
    let definition = |n| format!("fun f{n}: int -> int.\nf{n} 0 := 0.\nf{n} X := X > 0 -> f{} X + 1.", n - 1);
    let input = format!("f0 X := X.\n{}\nf10000 5.\n", row(10_000, definition, "\n"));
    assert_eq!(run(".".as_ref(), &["--lang", "babel"], &input), ("10005.\n".into(), 0));
}

#[test]
fn wide_calls() {
    let (variables, values) = (row(300, |n| format!("X{n}"), " "), row(300, |n| n.to_string(), " "));
    let program = format!(
        "f {variables} N := if N = 0 then X1 + X300 else 1 + f {variables} (N - 1).\nmain := sum (map (f {values}) [0, 5000])."
    );
    assert_main(program, "5602");
}

#[test]
fn a_type_that_doubles_is_refused() {
    let program = row(30, |n| format!("f{n} X := f{0} (f{0} X).", n - 1), "\n") + "\nf0 X := {X, X}.";
    assert!(run_file("big.bbl", program, &["check"]).0.contains("more than 100000 parts"));
}

#[test]
fn files_as_people_save_them() {
    let text = "#!/usr/bin/env bbl\n% café\nmain :=\u{a0}\"é\".";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let variants = [format!("\u{feff}{text}").into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), latin];
    for bytes in variants.into_iter().chain(["\r\n", "\r"].map(|end| text.replace('\n', end).into())) {
        assert_main(bytes, "\"é\"");
    }
}

#[test]
fn a_small_address_space_is_a_memory_limit() {
    let goals =
        ["between(1, inf, N), assertz(f(N, N)), fail", "assertz((p :- p ; true)), p", "length(L, 1000000000), L = []"];
    for goal in goals {
        let script =
            format!("ulimit -v 400000; exec {} --lang prolog -j 64 --memory 8G -g '{goal}'", *crate::support::BBL);
        let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains("the limit is 102 MB"), "{goal}: {output:?}");
    }
}

#[test]
fn loading_again_and_again_keeps_no_memory() {
    let folder = crate::support::folder_with(&[("data.pl", b"stock(tea).\nhas(X) :- stock(X), atom(X).")]);
    let script = "ulimit -v 400000; $BBL --lang prolog -j 1 -q 'forall(between(1, 4000, _), (consult(data), has(_)))'";
    assert_eq!(crate::support::run_shell(folder.path(), script), ("true\n".into(), 0));
}

#[test]
fn a_search_within_one_rule_can_be_stopped() {
    let sum = |count| row(count, |n| format!("X{n}"), " + ");
    let bits = |count| row(count, |n| format!("(X{n} = 0 ; X{n} = 1)"), ", ");
    let narrowed = row(50, |n| format!("(if X{n} = a then 0 else 1)"), " + ");
    let all = row(50, |n| format!("X{n}"), ", ");
    let disjunctive = format!("p :- {}, {} < 0.", bits(50), sum(50));
    let (prolog, babel) = (("p.pl", disjunctive.clone()), ("p.bbl", disjunctive));
    for (name, program) in [prolog, babel, ("p.bbl", format!("p :- _ = [{all}], {narrowed} < 0."))] {
        for stress in ["native", "sharing"] {
            let (output, _) = run_file(name, &program, &["--timeout", "0.2", "--stress", stress, "-q", "p"]);
            assert!(output.contains("time limit"), "{program}: {output}");
        }
    }
    let count = format!("q :- {}, {} < 2.", bits(18), sum(18));
    assert_eq!(run_file("p.pl", count, &["-q", "aggregate_all(count, q, N)"]).0, "N = 19\n");
}

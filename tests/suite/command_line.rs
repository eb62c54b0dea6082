//! JSON, scripts, and what is generated from the options.

use crate::support::{BBL, run};
use serde_json::{Value, json};
use std::path::Path;

#[test]
fn every_line_of_json_parses() {
    let input = "X = \"a\\n\", write(part), format(user_error, oops, []).\nX = [1|X], Y is inf.\nmember(X, [-0.5, true]).\n;\nfail.\nf(.\n:stats\n";
    let (output, status) = run(Path::new("."), &["--json", "--lang", "prolog"], input);
    let objects: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
    let kinds: Vec<_> = objects.iter().take(8).map(|object| object["type"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["output", "error_output", "answer", "answer", "answer", "answer", "no_answer", "error"]);
    assert_eq!(objects[3]["bindings"], json!({"X": {"items": [1], "tail": {"cycle": "X"}}, "Y": {"float": "inf"}}));
    assert_eq!([&objects[4]["bindings"]["X"], &objects[5]["bindings"]["X"]], [&json!(-0.5), &json!(true)]);
    assert_eq!((&objects[7]["line"], &objects[7]["column"], status), (&json!(1), &json!(3), 2));
}

#[test]
fn a_script_gets_its_arguments() {
    let folder = tempfile::tempdir().unwrap();
    let scripts = [
        (":- initialization(main, main).\nmain(Arguments) :- print(Arguments), nl.", "['-n','a b']\n", 0),
        (":- current_prolog_flag(argv, [_, A]), write(A), nl, halt(3).", "a b\n", 3),
        ("main := print arguments.", "[\"-n\",\"a b\"]\n", 0),
        ("main := length arguments = 0.", "", 1),
        ("solve length arguments.", "2\n", 0),
    ];
    for (text, output, status) in scripts {
        std::fs::write(folder.path().join("source"), format!("#!{}\n{text}\n", *BBL)).unwrap();
        // A file that this process has just written may still be open in another test's child, and so not run.
        let shell = ["-c", "cat source > script; chmod +x script; ./script -n 'a b'"];
        let ended = std::process::Command::new("sh").args(shell).current_dir(&folder).output().unwrap();
        assert_eq!((&*String::from_utf8_lossy(&ended.stdout), ended.status.code()), (output, Some(status)), "{text}");
    }
}

#[test]
fn completions_and_the_manual_page_name_the_options() {
    for (arguments, wanted) in [
        ("--completions bash", "--machine"),
        ("--completions zsh", "aurora"),
        ("--completions fish", "workers"),
        ("--man", r"\-\-timeout"),
    ] {
        let output = std::process::Command::new(&*BBL).args(arguments.split(' ')).output().unwrap();
        assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains(wanted), "{arguments}");
    }
}

#[test]
fn help_fits_one_screen() {
    for language in ["babel", "prolog"] {
        let (help, _) = run(Path::new("."), &["--lang", language], ":help\n");
        assert!(
            (15..24).contains(&help.lines().count()) && help.lines().all(|line| line.chars().count() <= 80),
            "{help}"
        );
    }
}

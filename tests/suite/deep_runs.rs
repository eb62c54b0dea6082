//! Deep runs through every instruction. Whether a handler ends in a jump or in a call is up to the optimiser, so
//! `.ci/run` has these try the release binary too.

use crate::support::{ROOT, run, run_file, run_shell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// One word of native stack for each level would overflow `STACK_KB` several times.
const DEPTH: usize = 300_000;
const STACK_KB: usize = 512;
/// No listing shows these. They are in `catch/3` and `call/N`, before a large frame, or simulated and profiled code.
const UNLISTED: [&str; 9] =
    ["Catch", "Uncatch", "CallGoal", "Transfer", "Enlarge", "Count", "Enter", "Resume", "Leave"];

fn folder() -> PathBuf {
    Path::new(ROOT).join("tests")
}

#[track_caller]
fn assert_done(script: &str) {
    let (output, status) = run_shell(&folder(), script);
    assert!(output.starts_with("done\n") && status == 0, "{script}: {output}");
}

fn first_words(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.strip_prefix("    ")?.split_whitespace().next())
}

#[test]
fn the_programs_use_every_instruction() {
    let mut listings = String::new();
    for (file, machine) in [("deep_runs.pl", "auto"), ("deep_runs.bbl", "stack"), ("deep_runs.bbl", "graph")] {
        let text = std::fs::read_to_string(folder().join(file)).unwrap();
        let heads = text.lines().filter(|line| line.starts_with(char::is_lowercase));
        let names: BTreeSet<_> = heads.filter_map(|head| head.split(['(', ' ']).next()).collect();
        let commands: String = names.iter().map(|name| format!(":code {name}\n")).collect();
        listings += &run(&folder(), &[file, "-m", machine, "-j", "2"], format!("main(3).\n{commands}")).0;
    }
    let used: BTreeSet<_> = first_words(&listings).chain(UNLISTED).collect();
    let table = std::fs::read_to_string(Path::new(ROOT).join("src/engine/execute/instructions.rs")).unwrap();
    let is_name = |word: &&str| word.starts_with(char::is_uppercase) && word.ends_with(char::is_lowercase);
    let all = first_words(table.split_once("\ninstructions! {").unwrap().1).filter(is_name);
    let unused: Vec<_> = all.filter(|name| !used.contains(name)).collect();
    assert_eq!(unused, [""; 0]);
}

#[test]
fn no_instruction_needs_native_stack() {
    for file in ["deep_runs.pl", "deep_runs.bbl"] {
        for setting in ["-j 1 --no-native", "-j 1", "-j 2 --no-native", "-j 2 -m graph --no-native", "--simulate 2"] {
            let script = format!("ulimit -s {STACK_KB}; exec $BBL {file} {setting} -g 'main({DEPTH})'");
            assert_done(&script);
        }
        let script = format!("ulimit -s {STACK_KB}; echo ':profile once(main({DEPTH}))' | $BBL {file} -j 1");
        assert_done(&script);
    }
}

#[test]
fn a_search_that_only_returns_and_backtracks_can_be_stopped() {
    let program = "p([]).\np([_|T]) :- p(T), (true ; true).";
    for native in ["--no-native", "--stress=native"] {
        let (output, _) = run_file("p.pl", program, &["--timeout", "0.2", native, "-g", "length(L, 99), p(L), fail"]);
        assert!(output.contains("time limit"), "{output}");
    }
}

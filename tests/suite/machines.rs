//! What sets the machines apart, by their statistics.

use crate::support::run_file;

const PROGRAM: &str = "
    count N := if N = 0 then 0 else 1 + count (N - 1).
    spin N := if N = 0 then 0 else spin (N - 1).
    pick Xs := member X Xs -> X.
    bit true := 1.
    bit false := 0.
    sibling := letpar A = pick (range 1 10), B = count 10000 in A + B.
    overlap := letpar A = spin 300000 in spin 300000 + A.
    ok [].
    ok [X|Xs] :- ok Xs, X > 0.
";

fn statistics(arguments: &str, query: &str) -> String {
    let arguments: Vec<_> = arguments.split(' ').chain(["--stats", "-q", query]).collect();
    let (output, status) = run_file("p.bbl", PROGRAM, &arguments);
    assert_eq!(status, 0, "{output}");
    output
}

fn calls_by_worker(arguments: &str, query: &str) -> Vec<u64> {
    let output = statistics(arguments, query);
    let rows = output.lines().skip_while(|line| !line.starts_with("worker")).skip(1);
    rows.map_while(|row| row.strip_prefix("  ")?.split_whitespace().nth(2)?.parse().ok()).collect()
}

#[test]
fn a_deterministic_sibling_runs_once_on_graph_and_for_every_answer_on_stack() {
    for (arguments, runs) in [("-m stack -j 1", 10), ("-m graph -j 1", 1), ("-m graph -j 3", 1)] {
        let calls: u64 = calls_by_worker(arguments, "sibling").iter().sum();
        assert_eq!(calls / 10000, runs, "{arguments}: {calls} calls");
    }
}

/// The stack machine has nothing to share here, since the body comes after the only binding.
#[test]
fn the_body_runs_beside_its_task() {
    let thousands = |machine| Vec::from_iter(calls_by_worker(machine, "overlap").iter().map(|calls| calls / 1000));
    assert_eq!(thousands("-m stack --simulate 2"), [600, 0]);
    assert_eq!(thousands("-m graph --simulate 2"), [300, 300]);
}

/// A rule that looked through the whole trail before it committed would make this quadratic.
#[test]
fn a_deep_predicate_is_linear_on_token() {
    let output = statistics("-m token -j 1", "ok (range 1 400000)");
    assert!(output.starts_with("true\n"), "{output}");
}

#[test]
fn the_token_machine_counts_its_tokens_and_its_moves() {
    let counts = |pool: &str| -> Vec<u64> {
        let output = statistics(
            &format!("-m token -j 1 --pool {pool}"),
            "[bit _A, bit _B, bit _C, bit _D, bit _E, bit _F, bit _G]",
        );
        output
            .lines()
            .last()
            .unwrap()
            .split(", ")
            .map(|count| count.split(' ').next().unwrap().parse().unwrap())
            .collect()
    };
    let (fair, deep) = (counts("fair"), counts("deep"));
    assert!(fair[0] > 120 && fair[0] == deep[0], "tokens: {fair:?} {deep:?}");
    assert!(fair[1] > 50 && deep[1] < 10, "peak: {fair:?} {deep:?}");
    assert!(fair[3] > 0 && deep[3] == 0, "bindings installed: {fair:?} {deep:?}");
}

/// One processor may find an answer just as another ends the last other token.
#[test]
fn no_answer_is_lost_at_the_end_of_a_token_run() {
    let (mut runtime, log) = crate::support::runtime(|options| {
        (options.machine, options.workers, options.stress_sharing) = (bbl::Machine::Token, 3, true);
    });
    runtime.define(PROGRAM).unwrap();
    for _ in 0..1000 {
        assert_eq!(crate::support::transcript(&mut runtime, &log, "[bit _A, bit _B, bit _C]", 9).lines().count(), 8);
    }
}

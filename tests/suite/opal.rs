//! The OPAL machine on threads, and on MPI ranks where bbl is built with that feature.

use crate::support::{ROOT, run};

const PROGRAM: &str = r#"
    :- dynamic count/1.
    count(0).
    digit(1). digit(2). digit(3). digit(4).
    burn(0) :- !.
    burn(N) :- M is N - 1, burn(M).
    slow(X) :- digit(X), burn(3000).
    bump :- retract(count(N)), !, M is N + 1, assertz(count(M)).
    bumps(N) :- findall(x, (slow(_), slow(_), bump), _), count(N).
    line(X, Y) :- write(X), burn(50), write(-), slow(4), write(Y), nl.
    lines :- findall(x, (slow(X), slow(Y), line(X, Y)), _).
    zero(0).
    risky(X, Y) :- Y is 1 / X.
    guarded(X, Y) :- nonzero(X), risky(X, Y).
    nonzero(X) :- burn(3000), X =\= 0.
    forever :- forever.
    nothing(X) :- slow(X), X > 4.
    cancelled :- nothing(_), forever.
    raises(Y) :- slow(_), zero(X), risky(X, Y).
    odd(f(1.5, "ab", 'é', 123456789012345678901234567890, X, X)).
    apart(X, Y) :- slow(X), dif(Y, X), odd(_).
    natural(0).
    natural(N) :- natural(M), N is M + 1.
    from(N, N).
    from(N, X) :- M is N + 1, from(M, X).
    same(X, X).
    barren :- from(0, X), same(X, a).
    stuck(X) :- between(1, 600, X) ; forever.
    sparse(X, Y, Z) :- between(1, 300, X), between(1, 300, Y), X * Y mod 9973 =:= 5, digit(Z), Z > 2.
    unlike(X, Y) :- between(1, 3000, X), dif(Y, X).
    total([], Sum, Sum).
    total([X|Xs], Before, Sum) :- After is Before + X, total(Xs, After, Sum).
"#;

const BABEL: &str = "
    fib N := if N > 1 then fib (N - 1) + fib (N - 2) else 1.
    adder N := \\X -> X + fib N.
    down N := if N = 0 then 0 else 1 + down (N - 1).
    main := {map (adder 10) [1,2,3], reverse \"abc\", solutions (member X [3,4] -> fib X)}.
";

/// The files, a query, and what it must print.
const CASES: [(&str, &str, &str); 12] = [
    ("p.pl", "findall(X-Y, (slow(X), slow(Y), X + Y =:= 5), L)", "L = [1-4,2-3,3-2,4-1]\n"),
    ("p.pl", "bumps(N)", "N = 16\n"),
    ("p.pl", "guarded(0, Y) ; cancelled ; Y = none", "Y = none\n"),
    ("p.pl", "slow(4), odd(T)", "T = f(1.5,[97,98],é,123456789012345678901234567890,_A,_A)\n"),
    ("p.pl", "apart(2, Y)", "dif(Y,2)\n"),
    ("p.pl", "findall(Y, apart(2, Y), [2])", "false\n"),
    ("p.pl", "oneof((natural(_N), _N > 50))", "true\n"),
    ("p.pl", "raises(Y)", "error: evaluation_error: division by zero\n"),
    ("p.pl", "findall(X, (between(1, 5000, X), X mod 1200 =:= 7), L)", "L = [7,1207,2407,3607,4807]\n"),
    ("p.bbl", "main", "{[90,91,92],\"cba\",[3,5]}\n"),
    ("examples/routes.opal", "findall(A-B, even_route(A, B), _All), length(_All, N)", "N = 22\n"),
    ("examples/colouring.opal", "findall(H, districts(H, _, _, _, _), _All), length(_All, N)", "N = 72\n"),
];

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.pl"), PROGRAM).unwrap();
    std::fs::write(folder.path().join("p.bbl"), BABEL).unwrap();
    std::os::unix::fs::symlink(format!("{ROOT}/examples"), folder.path().join("examples")).unwrap();
    folder
}

fn assert_cases_hold(setting: &str, run: impl Fn(&[&str]) -> String) {
    let ask = |file: &str, query: &str| {
        run(&[&setting.split(' ').collect::<Vec<_>>()[..], &["-m", "opal", file, "-q", query]].concat())
    };
    for (file, query, expected) in CASES {
        let output = ask(file, query);
        assert!(output.starts_with(expected), "{setting}: {query}\n{output}");
    }
    let mut lines: Vec<_> = ask("p.pl", "lines").lines().map(str::to_owned).collect();
    lines.sort();
    let expected = (1..=4).flat_map(|x| (1..=4).map(move |y| format!("{x}-{y}"))).chain(["true".to_owned()]);
    assert_eq!(lines, expected.collect::<Vec<_>>(), "{setting}");
}

#[test]
fn every_placement_gives_the_answers() {
    let folder = folder();
    for placement in ["random", "round-robin", "request"] {
        for elements in ["-j 1", "-j 2", "-j 5", "-j 2 --no-grain-control"] {
            assert_cases_hold(&format!("{elements} --placement {placement}"), |arguments| {
                run(folder.path(), arguments, "").0
            });
        }
    }
}

#[test]
fn combinations_that_go_together_give_the_sequential_answers() {
    let folder = folder();
    for query in [
        "findall(X-Y-Z, sparse(X, Y, Z), L)",
        "findall(X-Y, (between(1, 2000, X), slow(Y), X mod 500 =:= Y), L)",
        "findall(X, (unlike(X, Y), X mod 1000 =:= 0, Y = 2000), L)",
        "findall(x, (between(1, 3000, _), bump), _), count(N)",
        "between(1, 3000, X), _ is 1 / (X - 2500), fail",
        "oneof((natural(N), N =:= 700))",
    ] {
        let ask = |setting: &str| {
            let arguments = Vec::from_iter(setting.split(' ').chain(["p.pl", "-q", query]));
            let (output, status) = run(folder.path(), &arguments, "");
            (output.lines().next().unwrap().to_owned(), status)
        };
        for setting in ["-j 2", "-j 3 --placement random", "--simulate 4"] {
            assert_eq!(ask(&format!("-m opal {setting}")), ask("-j 1"), "{setting}: {query}");
        }
    }
}

#[test]
fn endless_work_does_not_bury_the_seed_that_cancels_it() {
    let folder = folder();
    let assert_ends = |setting: &str, query: &str, expected: &str| {
        let arguments = Vec::from_iter(setting.split(' ').chain(["-m", "opal", "p.pl", "-q", query]));
        let (output, _) = run(folder.path(), &arguments, "");
        assert!(output.starts_with(expected), "{setting}: {query}\n{output}");
    };
    for setting in ["-j 1 --no-grain-control", "--simulate 3 --placement random", "-j 2 --placement round-robin"] {
        assert_ends(setting, "oneof((natural(N), natural(M), same(N-M, 0-30)))", "N = 0, M = 30");
        assert_ends(setting, "oneof((barren ; between(1, 3000, N), same(N, 2500)))", "N = 2500");
        assert_ends(setting, "oneof((stuck(N), same(N, 300)))", "N = 300");
        assert_ends(setting, "nothing(_), barren", "false");
    }
    // Each answer of `natural` takes one call and ever more returns.
    for seed in 0..4 {
        let setting = format!("--simulate 3 --placement random --seed {seed}");
        assert_ends(&setting, "oneof((natural(N), N =:= 700))", "N = 700");
    }
    assert_ends("--simulate 2", "oneof((natural(_N), _N < 0 ; natural(_N), _N < 0 ; burn(100000)))", "true");
}

#[test]
fn one_element_starts_combinations_in_the_order_of_their_answers() {
    let query = "between(1, 60, X), same(X, _)";
    let arguments = ["-m", "opal", "--simulate", "1", "--no-grain-control", "p.pl", "-q", query];
    let (output, _) = run(folder().path(), &arguments, "");
    assert!(output.starts_with(&String::from_iter((1..=60).map(|x| format!("X = {x}\n")))), "{output}");
}

#[test]
fn a_failure_loop_is_spread_unless_an_alternative_waits_for_it() {
    let ask = |query: &str| {
        let arguments = ["-m", "opal", "--simulate", "3", "--placement", "round-robin", "--stats", "p.pl", "-q", query];
        let (output, _) = run(folder().path(), &arguments, "");
        let tasks =
            output.lines().filter(|row| row.starts_with("  ")).map(|row| row.split_whitespace().nth(3).unwrap());
        let is_spread = tasks.skip(1).all(|tasks| tasks != "0");
        (Vec::from_iter(output.lines().take(5).map(str::to_owned)), is_spread)
    };
    let (mut lines, is_spread) = ask("slow(X), write(X), nl, fail");
    lines[..4].sort();
    assert!(is_spread && lines == ["1", "2", "3", "4", "false"], "{lines:?}");
    let (lines, _) = ask("slow(_), zero(X), risky(X, _), fail");
    assert!(lines[0].contains("division by zero"), "{lines:?}");
    let (lines, is_spread) = ask("slow(_X), write(_X), nl, fail ; true");
    assert!(!is_spread && lines[..4] == ["1", "2", "3", "4"], "{lines:?}");
}

#[test]
fn grain_control_makes_few_processes_where_they_are_dear() {
    let folder = folder();
    for (file, query, most) in [
        ("p.pl", "between(1, 200000, X), X < 0", 2000),
        ("p.pl", "sparse(X, Y, 0)", 1000),
        ("p.pl", "numlist(1, 200000, _L), total(_L, 0, Sum)", 20),
        ("p.bbl", "down 1000", 100),
    ] {
        let (output, _) = run(folder.path(), &["-m", "opal", "--simulate", "2", "--stats", file, "-q", query], "");
        let count = output.split(", ").find_map(|count| count.strip_suffix(" processes")).unwrap();
        assert!(count.parse::<u32>().unwrap() <= most, "{query}\n{output}");
    }
}

#[test]
fn a_blind_search_stays_within_its_memory() {
    let query = "findall(x, (digit(_), digit(_), digit(_), digit(_), digit(_), digit(_), digit(_), digit(_), digit(_), nothing(9)), L)";
    let (output, _) = run(folder().path(), &["-m", "opal", "-j", "2", "--memory", "4M", "p.pl", "-q", query], "");
    assert_eq!(output, "L = []\n");
}

#[test]
fn one_element_may_use_more_than_an_equal_share_of_memory() {
    let query = "functor(_T, f, 500000), slow(X), X > 3, arg(X, _T, a)";
    let arguments = ["-m", "opal", "-j", "16", "--no-grain-control", "--memory", "60M", "p.pl", "-q", query];
    assert_eq!(run(folder().path(), &arguments, "").0, "X = 4\n");
}

#[test]
fn the_pure_model_runs_out_of_memory_with_a_hint() {
    let arguments = ["-m", "opal", "--no-grain-control", "--memory", "4M", "p.pl", "-q", "forever"];
    let (output, status) = run(folder().path(), &arguments, "");
    assert!(status == 2 && output.contains("resource_error") && output.contains("grain control"), "{output}");
}

/// The pure model makes a process for each goal and each body: 1 + 2 for the query, 2 for its goals, and 16 to go on.
#[test]
fn statistics_count_processes_and_messages() {
    let arguments = [
        "-m",
        "opal",
        "-j",
        "2",
        "--no-grain-control",
        "--placement",
        "round-robin",
        "--stats",
        "p.pl",
        "-q",
        "digit(_X), digit(_Y), _X + _Y > 8",
    ];
    let (output, _) = run(folder().path(), &arguments, "");
    let counts: Vec<u64> = output
        .lines()
        .last()
        .unwrap()
        .split(", ")
        .map(|count| count.split(' ').next().unwrap().parse().unwrap())
        .collect();
    assert!(counts[0] == 21 && counts[1] > counts[2] && counts[2] > 10 && counts[3] > 1000, "{output}");
}

#[cfg(feature = "mpi")]
mod mpi {
    use super::{assert_cases_hold, folder};
    use crate::support::BBL;
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    /// On this host only: through shared memory, with its own traffic on the loopback interface.
    fn mpirun(ranks: &str, folder: &std::path::Path) -> Command {
        let mut command = Command::new("mpirun");
        command.args(nix::unistd::Uid::effective().is_root().then_some("--allow-run-as-root"));
        command.args("--oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo --timeout 120 -n".split(' '));
        command.args([ranks, &BBL]).current_dir(folder).stdin(Stdio::null());
        command
    }

    #[test]
    fn ranks_give_the_answers() {
        let folder = folder();
        for (ranks, setting) in [("2", "--placement request"), ("3", "--placement random --no-grain-control")] {
            assert_cases_hold(setting, |arguments| {
                let output = mpirun(ranks, folder.path()).args(arguments).output().unwrap();
                String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
            });
        }
    }

    #[test]
    fn every_rank_works_and_an_early_end_reaches_them_all() {
        let arguments =
            ["-m", "opal", "--placement", "round-robin", "--stats", "-n", "3", "p.pl", "-q", "natural(N), slow(4)"];
        let output = mpirun("3", folder().path()).args(arguments).output().unwrap();
        let statistics = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{statistics}");
        assert_eq!(output.stdout.lines().count(), 3);
        let tasks: Vec<_> = statistics
            .lines()
            .filter(|row| row.starts_with("  "))
            .map(|row| row.split_whitespace().nth(3).unwrap())
            .collect();
        assert!(tasks.len() == 3 && !tasks[1..].contains(&"0"), "{statistics}");
    }

    #[test]
    fn a_killed_rank_ends_the_run_with_an_error() {
        let folder = folder();
        let query = "write(started), nl, findall(X, (digit(X), forever), L)";
        let mut command = mpirun("3", folder.path());
        let mut job = command
            .args(["-m", "opal", "p.pl", "-q", query])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, mut text) = (BufReader::new(job.stdout.take().unwrap()), String::new());
        output.read_line(&mut text).unwrap();
        let children = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", job.id())).unwrap();
        let last = children.split_whitespace().last().unwrap().parse().unwrap();
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(last), nix::sys::signal::SIGKILL).unwrap();
        output.read_to_string(&mut text).unwrap();
        let ending = job.wait_with_output().unwrap();
        assert!(!ending.status.success() && !ending.stderr.is_empty());
        assert!(text.starts_with("started\n") && !text.contains("L = "), "{text}");
    }
}

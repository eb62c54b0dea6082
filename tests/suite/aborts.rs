//! Aborting parallel runs at random moments.

use crate::support::{runtime, seeds, transcript};
use bbl::{Error, Language, Machine};
use std::time::Duration;

const PROLOG: &str = "
    queens([], Qs, Qs).
    queens([F|Fs], Placed, Qs) :- select(Q, [F|Fs], Rest), safe(Placed, Q, 1), queens(Rest, [Q|Placed], Qs).
    safe([], _, _).
    safe([C|Cs], Q, D) :- abs(Q - C) =\\= D, E is D + 1, safe(Cs, Q, E).
    count(N, Count) :- numlist(1, N, Ns), findall(Qs, queens(Ns, [], Qs), All), length(All, Count).
    % The list is in no answer, which opal would copy.
    fill_memory :- length(_, 1000000).
    crowd :- numlist(1, 7, Ns), queens(Ns, [], _), forever.
    forever :- forever.
    silent(_) :- count(20, _).
    silent(_) :- write(stray).
    :- table endless/1, link/1.
    endless(f(0)).
    endless(f(N)) :- endless(T), T = f(M), N is M + 1, count(4, _).
    link(N) :- M is N + 1, count(4, _), link(M).
";

#[test]
fn a_thousand_aborts_leave_no_hang_leak_or_stray_output() {
    abort_at_random(Machine::Auto, 1000, &["silent(_)", "catch(silent(_), _, write(caught))"]);
}

#[test]
fn aborts_leave_no_half_table() {
    abort_at_random(Machine::Auto, 200, &["endless(_)", "link(0)", "member(N, [1, 2, 3]), link(N)"]);
}

#[test]
fn aborts_reach_every_worker_of_the_other_machines() {
    abort_at_random(Machine::Graph, 100, &["count(20, _)"]);
    abort_at_random(Machine::Opal, 100, &["count(20, _)"]);
    // A fair pool for that search could outgrow the memory before a late abort.
    abort_at_random(Machine::Token, 100, &["findall(x, crowd, _)"]);
}

fn abort_at_random(machine: Machine, times: u64, searches: &[&str]) {
    // Any memory that an aborted run kept on the books would soon add up to this limit.
    let (mut runtime, log) =
        runtime(|options| (options.machine, options.workers, options.memory) = (machine, 4, 40_000_000));
    runtime.define("fib N := if N > 1 then letpar A = fib (N - 1), B = fib (N - 2) in A + B else 1.").unwrap();
    runtime.set_language(Language::Prolog);
    runtime.define(PROLOG).unwrap();
    let queries = [searches, &["fib(60, _)", "between(50, 60, N), fib(N, _), fail"]].concat();
    for seed in seeds(times) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (interrupter, delay) = (runtime.interrupter(), Duration::from_micros(random.u64(..3000)));
        let aborter = std::thread::spawn(move || {
            std::thread::sleep(delay);
            interrupter.abort();
        });
        let outcome =
            runtime.query(queries[random.usize(..queries.len())]).and_then(|mut answers| answers.next().unwrap());
        aborter.join().unwrap();
        assert_eq!((outcome.err(), log.take()), (Some(Error::Aborted), String::new()), "seed {seed}");
    }
    assert_eq!(transcript(&mut runtime, &log, "count(7, N), fill_memory", 9), "N = 40\n");
}

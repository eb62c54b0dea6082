//! bbl among other processes, and inside a program that it does not control.

use crate::support::{ROOT, folder_with, run_shell, runtime, transcript};
use bbl::{Diagnostic, Error, Host, Language, Machine, Options, Runtime};
use std::sync::Arc;

#[test]
fn signals_that_the_parent_ignores_stay_ignored() {
    for signal in ["INT", "HUP"] {
        let script = format!(
            "mkfifo go; trap '' {signal}
            $BBL --lang prolog -g 'open(go, read, S), read(S, X), writeln(X)' &
            exec 3> go; kill -{signal} $!; echo 'alive.' >&3; exec 3>&-; wait $!"
        );
        assert_eq!(run_shell(folder_with(&[]).path(), &script), ("alive\n".into(), 0));
    }
}

#[test]
fn a_slurm_step_alone_is_no_mpi_job() {
    let script = "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2 $BBL -m opal -q '1 + 1'";
    assert_eq!(run_shell(".".as_ref(), script), ("2\n".into(), 0));
}

#[test]
fn a_small_thread_stack_loses_no_text() {
    let on_small_stack = || {
        let (mut runtime, log) = runtime(|options| options.language = Some(Language::Prolog));
        runtime.define("p(1).\np(2).").unwrap();
        transcript(&mut runtime, &log, "findall(X, p(X), L)", 1)
    };
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(on_small_stack).unwrap();
    assert_eq!(thread.join().unwrap(), "L = [1,2]\n");
}

/// Panics when it is given output, on whichever worker that is.
struct Brittle;

impl Host for Brittle {
    fn output(&self, _: &[u8]) -> std::io::Result<()> {
        panic!("this host takes no output")
    }

    fn report(&self, _: Diagnostic) {}
}

#[test]
fn a_panic_on_a_worker_is_an_error_of_the_query() {
    for machine in [Machine::Auto, Machine::Graph, Machine::Token, Machine::Opal] {
        let mut options = Options::default();
        (options.machine, options.workers, options.stress_sharing) = (machine, 3, true);
        let mut runtime = Runtime::new(options, Arc::new(Brittle));
        runtime.define("fib N := if N < 2 then 1 else letpar A = fib (N - 1), B = fib (N - 2) in A + B.").unwrap();
        for _ in 0..10 {
            let mut answers = runtime.query("letpar A = fib 12, B = (fib 14 > 0, print 1 -> 1) in A + B").unwrap();
            assert_eq!(answers.next().unwrap().map(drop), Err(Error::Reported));
            drop(answers);
            assert_eq!(runtime.query("fib 10").unwrap().next().unwrap().unwrap().to_string(), "89");
        }
    }
}

#[test]
fn a_build_that_cannot_unwind_is_refused() {
    // The compiler finds this before it misses the crates that it has not been given.
    let folder = folder_with(&[]);
    let script = format!("rustc --edition 2024 --crate-type lib --emit metadata -C panic=abort '{ROOT}/src/lib.rs'");
    let (messages, status) = run_shell(folder.path(), &format!("{script} 2>&1 | grep -c 'would kill the process'"));
    assert!(status == 0, "{messages}");
}

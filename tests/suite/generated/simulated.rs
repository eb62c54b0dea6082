//! Generated programs on simulated processors, where a seed replays the whole schedule.

use super::any_order::without_constraints;
use super::{babel, prolog, reference};
use crate::support::{runtime, seeds, transcript};
use bbl::{Language, Machine, Options, Placement, Policy};

const ALL: usize = 2000;
const MACHINES: [Machine; 6] =
    [Machine::Auto, Machine::Stack, Machine::Aurora, Machine::Graph, Machine::Token, Machine::Opal];

fn configure(options: &mut Options, machine: Machine, seed: u64, abort_at: Option<u64>) {
    let mut random = fastrand::Rng::with_seed(seed);
    (options.machine, options.workers, options.stress_sharing) = (machine, random.usize(2..=64), random.u8(..4) > 0);
    options.pool = random.choice([Policy::Fair, Policy::Deep]).unwrap();
    options.placement = random.choice([Placement::Request, Placement::Random, Placement::RoundRobin]).unwrap();
    options.grain_control = random.bool();
    options.simulate(
        random.choice(["multicore", "bus", "message=0,switch=0,jitter=1", "instruction=5000,jitter=1"]).unwrap(),
        seed,
        abort_at,
    );
}

/// The lines of each query's transcript, and whether it was aborted.
fn transcripts(
    text: &str,
    language: Language,
    queries: &[String],
    configure: impl FnOnce(&mut Options),
) -> Vec<(Vec<String>, bool)> {
    let (mut runtime, log) = runtime(configure);
    runtime.set_language(language);
    if runtime.define(text).is_err() {
        return vec![(Vec::new(), true); queries.len()];
    }
    log.take();
    let run = |query: &String| {
        let answers =
            runtime.query(query).unwrap().take(ALL).map(|answer| answer.map(|answer| log.add(&format!("{answer}\n"))));
        let is_aborted = answers.last() == Some(Err(bbl::Error::Aborted));
        (log.take().lines().map(str::to_owned).collect(), is_aborted)
    };
    queries.iter().map(run).collect()
}

/// Returns how many runs were cut short by an abort.
fn assert_sequential(seed: u64, machine: Machine, text: &str, language: Language, queries: &[String]) -> usize {
    let (expected, mut aborts) = (transcripts(text, language, queries, |_| {}), 0);
    for abort_at in [None, Some(fastrand::Rng::with_seed(seed).u64(1..400))] {
        // Work that graph does out of order may loop, and is then given up.
        let simulate = || {
            let may_loop = machine == Machine::Graph;
            let runs = transcripts(text, language, queries, |options| {
                configure(options, machine, seed, abort_at);
                options.timeout = options.timeout.map(|usual| if may_loop { usual / 30 } else { usual });
            });
            let is_given_up = may_loop && runs.iter().flat_map(|run| &run.0).any(|line| line.contains("time limit"));
            (!is_given_up).then_some(runs)
        };
        let Some(actual) = simulate() else { break };
        for ((query, (actual, is_aborted)), (expected, _)) in queries.iter().zip(&actual).zip(&expected) {
            let is_right = if MACHINES[..3].contains(&machine) {
                // An abort may come in the middle of a line.
                let [actual, expected] = [actual, expected].map(|lines| lines.join("\n"));
                if *is_aborted { expected.starts_with(&actual) } else { expected == actual }
            } else {
                let mut left: Vec<_> = expected.iter().map(|line| without_constraints(line)).collect();
                let mut take = |line| left.iter().position(|own| *own == line).map(|at| left.swap_remove(at)).is_some();
                expected.len() == ALL
                    || actual.iter().map(|line| without_constraints(line)).all(&mut take)
                        && (*is_aborted || left.is_empty())
            };
            let context = format!("on {machine:?}, abort at {abort_at:?}: {query}\n{text}\n{actual:?}\n{expected:?}");
            assert!(
                is_right && (abort_at.is_some() || !is_aborted),
                "BBL_SEEDS={seed}..{} replays this, {context}",
                seed + 1
            );
            aborts += usize::from(*is_aborted);
        }
        if seed.is_multiple_of(5)
            && let Some(again) = simulate()
        {
            assert_eq!(again, actual, "seed {seed} does not replay on {machine:?}");
        }
    }
    aborts
}

#[test]
fn babel_on_every_machine() {
    let mut aborts = 0;
    for seed in seeds(240) {
        let machine = MACHINES[seed as usize % 6];
        let program = babel::Program::generate(seed, MACHINES[..3].contains(&machine) && seed % 12 < 6);
        let finite = program.queries.iter().filter(|query| reference::answers(&program, query).is_some());
        aborts += assert_sequential(
            seed,
            machine,
            &program.to_string(),
            Language::Babel,
            &Vec::from_iter(finite.map(ToString::to_string)),
        );
    }
    crate::support::assert_enough("aborted runs", aborts, 10);
}

#[test]
fn prolog_on_every_machine() {
    let pure: Vec<_> =
        (0..4).map(|query| format!("query({query}, _Answer), acyclic_term(_Answer), Answer = _Answer")).collect();
    for seed in seeds(240) {
        let machine = MACHINES[seed as usize % 6];
        let is_ordered = MACHINES[..3].contains(&machine);
        let text =
            prolog::program(seed, is_ordered).replace('!', if is_ordered || seed % 24 < 6 { "!" } else { "true" });
        let queries = if is_ordered { vec!["main".to_owned()] } else { pure.clone() };
        assert_sequential(seed, machine, &text, Language::Prolog, &queries);
    }
}

#[test]
fn a_runtime_works_on_after_an_abort() {
    for (machine, abort_at) in MACHINES.into_iter().flat_map(|machine| (3000..3004).map(move |step| (machine, step))) {
        let (mut runtime, log) = runtime(|options| configure(options, machine, abort_at, Some(abort_at)));
        runtime.define("fib N := if N > 1 then letpar A = fib (N - 1), B = fib (N - 2) in A + B else 1.").unwrap();
        assert_eq!(
            runtime.query("member X [40,41], fib X > 0").unwrap().next().unwrap().err(),
            Some(bbl::Error::Aborted),
            "{machine:?}, abort at {abort_at}: {}",
            log.take()
        );
        assert_eq!(transcript(&mut runtime, &log, "1 + 1", 1), "2\n", "{machine:?}, abort at {abort_at}");
    }
}

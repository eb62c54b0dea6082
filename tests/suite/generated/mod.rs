//! Generated programs, whose answers must not depend on how they are run.

mod any_order;
mod babel;
mod constraints;
mod datalog;
mod existentials;
mod indexes;
mod native;
mod orders;
mod prolog;
mod reference;
mod simulated;

use crate::support::{assert_enough, runtime, seeds, transcript};
use babel::Program;
use bbl::Options;

const ANSWERS: usize = 40;

type Setting = (&'static str, fn(&mut Options));

const SETTINGS: [Setting; 3] = [
    ("the collector at every chance", |options| options.stress_collector = true),
    ("two workers", |options| (options.workers, options.stress_sharing) = (2, true)),
    ("five workers and the collector", |options| {
        (options.workers, options.stress_sharing, options.stress_collector) = (5, true, true)
    }),
];

/// The transcript of each query.
fn run(program: &Program, configure: fn(&mut Options)) -> Vec<String> {
    let (mut runtime, log) = runtime(configure);
    assert!(runtime.define(&program.to_string()).is_ok(), "{}{program}", log.take());
    program.queries.iter().map(|query| transcript(&mut runtime, &log, &query.to_string(), ANSWERS)).collect()
}

/// The value of an answer, with its variables numbered as the reference numbers them.
fn value_of(answer: &str) -> String {
    let value = answer.split(" where ").next().unwrap();
    let mut variables = Vec::new();
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|last: char| last.is_ascii_punctuation());
        if !word.starts_with(|first: char| first == '_' || first.is_uppercase()) {
            return piece.to_owned();
        }
        if !variables.contains(&word.to_owned()) {
            variables.push(word.to_owned());
        }
        format!("_{}{}", variables.iter().position(|known| known == word).unwrap(), &piece[word.len()..])
    };
    value.split_inclusive(['(', ')', ',', '{', '}']).map(rename).collect()
}

#[test]
fn babel_agrees_with_the_reference_evaluator() {
    let mut answers = 0;
    for seed in seeds(400) {
        let mut program = Program::generate(seed, false);
        let expected: Vec<_> = program.queries.iter().map(|query| reference::answers(&program, query)).collect();
        let mut is_finite = expected.iter().map(Option::is_some);
        program.queries.retain(|_| is_finite.next().unwrap());
        for ((query, actual), expected) in
            program.queries.iter().zip(run(&program, |_| {})).zip(expected.into_iter().flatten())
        {
            let actual: Vec<_> = actual.lines().map(value_of).collect();
            assert_eq!(actual, expected[..expected.len().min(ANSWERS)], "seed {seed}: {query}\n{program}");
            answers += actual.len();
        }
    }
    assert_enough("answers", answers, 2000);
}

fn assert_babel_is_the_same(seeds: std::ops::Range<u64>, settings: &[Setting]) {
    for seed in seeds {
        let mut program = Program::generate(seed, seed % 2 == 0);
        let queries = std::mem::take(&mut program.queries);
        program.queries = queries.into_iter().filter(|query| reference::answers(&program, query).is_some()).collect();
        let expected = run(&program, |options| options.native = false);
        for (query, outcome) in program.queries.iter().zip(&expected) {
            assert!(!outcome.contains("time limit"), "seed {seed} does not end: {query}\n{program}");
        }
        for &(name, configure) in settings {
            for ((query, actual), expected) in program.queries.iter().zip(run(&program, configure)).zip(&expected) {
                assert_eq!(&actual, expected, "seed {seed} with {name}: {query}\n{program}");
            }
        }
    }
}

#[test]
fn babel_is_the_same_however_it_is_run() {
    assert_babel_is_the_same(seeds(200), &SETTINGS);
}

#[test]
fn tracing_changes_no_answer_in_babel() {
    for seed in seeds(100) {
        let (program, (mut traced, log)) = (
            Program::generate(seed, false),
            runtime(|options| (options.stress_collector, options.stress_native) = (true, seed % 8 == 0)),
        );
        assert!(traced.define(&program.to_string()).is_ok() && transcript(&mut traced, &log, "trace", 1) == "true\n");
        let (mut plain, plain_log) = runtime(|_| {});
        plain.define(&program.to_string()).unwrap();
        for query in program
            .queries
            .iter()
            .filter(|query| reference::answers(&program, query).is_some())
            .map(ToString::to_string)
        {
            let expected = transcript(&mut plain, &plain_log, &query, ANSWERS);
            assert_eq!(transcript(&mut traced, &log, &query, ANSWERS), expected, "seed {seed}: {query}\n{program}");
        }
    }
}

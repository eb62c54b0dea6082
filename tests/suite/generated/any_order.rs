//! The machines that answer in another order, against `auto`.

use super::babel::Program;
use super::prolog::program;
use super::{Setting, reference};
use crate::support::{assert_enough, runtime, seeds, transcript};
use bbl::{Language, Machine, Options, Placement, Policy};

const ALL: usize = 5000;

const TOKEN: [Setting; 3] = [
    ("token", |options| options.machine = Machine::Token),
    ("token, deep, three workers", |options| {
        (options.machine, options.pool, options.workers, options.stress_sharing) =
            (Machine::Token, Policy::Deep, 3, true);
    }),
    ("token, two workers", |options| {
        (options.machine, options.workers, options.stress_sharing) = (Machine::Token, 2, true)
    }),
];

const OPAL: [Setting; 4] = [
    ("opal, two elements", |options| (options.machine, options.workers) = (Machine::Opal, 2)),
    ("opal, the pure model", |options| (options.machine, options.grain_control) = (Machine::Opal, false)),
    ("opal, the pure model placed at random", |options| {
        (options.machine, options.grain_control, options.placement) = (Machine::Opal, false, Placement::Random);
        (options.workers, options.stress_sharing) = (3, true);
    }),
    ("opal, five elements in turn", |options| {
        (options.machine, options.workers, options.placement) = (Machine::Opal, 5, Placement::RoundRobin);
    }),
];

const GRAPH: [Setting; 3] = [
    ("graph", |options| options.machine = Machine::Graph),
    ("graph, three workers", |options| {
        (options.machine, options.workers, options.stress_sharing, options.stress_collector) =
            (Machine::Graph, 3, true, true);
    }),
    ("graph, hasty profiles", |options| (options.machine, options.stress_profiles) = (Machine::Graph, true)),
];

fn sorted_answers(text: &str, language: Language, queries: &[String], configure: fn(&mut Options)) -> Vec<Vec<String>> {
    let (mut runtime, log) = runtime(|options| {
        configure(options);
        options.timeout =
            options.timeout.map(|usual| if options.machine == Machine::Graph { usual / 20 } else { usual });
    });
    runtime.set_language(language);
    assert!(runtime.define(text).is_ok(), "{}{text}", log.take());
    let answers = |query: &String| {
        let mut lines: Vec<_> = transcript(&mut runtime, &log, query, ALL).lines().map(without_constraints).collect();
        lines.sort();
        lines
    };
    queries.iter().map(answers).collect()
}

/// Which disequalities are redundant, and their order, depend on the order of the work.
pub fn without_constraints(answer: &str) -> String {
    let parts = answer.split(" where ").flat_map(|part| part.split(", "));
    parts.filter(|part| !part.contains("~=")).collect::<Vec<_>>().join(", ")
}

fn assert_same(seed: u64, text: &str, language: Language, queries: &[String], settings: &[Setting]) -> usize {
    let expected = sorted_answers(text, language, queries, |_| {});
    for &(name, configure) in settings {
        for ((query, actual), expected) in
            queries.iter().zip(sorted_answers(text, language, queries, configure)).zip(&expected)
        {
            // Work done out of order may loop, where a failure would have come first in a sequential run.
            if actual.iter().any(|line| line.contains("time limit")) && name.starts_with("graph") {
                continue;
            }
            assert!(
                expected.len() == ALL || &actual == expected,
                "seed {seed} on {name}: {query}\n{text}\n{actual:?}\n{expected:?}"
            );
        }
    }
    expected.iter().map(Vec::len).sum()
}

fn assert_babel_is_the_same(settings: &[Setting]) {
    let mut answers = 0;
    for seed in seeds(150) {
        let program = Program::generate(seed, false);
        let is_finite = |query: &&_| reference::answers(&program, query).is_some();
        let queries: Vec<_> = program.queries.iter().filter(is_finite).map(ToString::to_string).collect();
        answers += assert_same(
            seed,
            &program.to_string(),
            Language::Babel,
            &queries,
            &settings[seed as usize % settings.len()..][..1],
        );
    }
    assert_enough("answers", answers, 500);
}

fn assert_prolog_is_the_same(settings: &[Setting]) {
    let queries: Vec<_> =
        (0..4).map(|query| format!("query({query}, _Answer), acyclic_term(_Answer), Answer = _Answer")).collect();
    for seed in seeds(200) {
        // A cut leaves its whole predicate to an engine.
        let text = program(seed, false).replace('!', if seed % 4 == 0 { "!" } else { "true" });
        assert_same(seed, &text, Language::Prolog, &queries, settings);
    }
}

#[test]
fn babel_on_graph() {
    assert_babel_is_the_same(&GRAPH);
}

#[test]
fn babel_on_token() {
    assert_babel_is_the_same(&TOKEN);
}

#[test]
fn prolog_on_token() {
    assert_prolog_is_the_same(&TOKEN);
}

#[test]
fn babel_on_opal() {
    assert_babel_is_the_same(&OPAL);
}

#[test]
fn prolog_on_opal() {
    assert_prolog_is_the_same(&OPAL);
}

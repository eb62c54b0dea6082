//! Tests with local variables are logic: to ask before the arguments are known, or after, gives the same answers.

use crate::support::{runtime, seeds, transcript};
use bbl::Machine;
use fastrand::Rng;
use std::collections::BTreeSet;

const VALUES: &str = "[a, b, s a, s b, p a a, p a b, p (s a) a]";

fn term(random: &mut Rng, depth: u32) -> String {
    match random.u32(..if depth == 0 { 7 } else { 10 }) {
        leaf @ 0..7 => ["a", "b", "A", "B", "_F", "_G", "_"][leaf as usize].to_owned(),
        7 | 8 => format!("s({})", term(random, depth - 1)),
        _ => format!("p({}, {})", term(random, depth - 1), term(random, depth - 1)),
    }
}

fn test(random: &mut Rng, depth: u32) -> String {
    let argument = random.choice(["A", "B", "_F"]).unwrap();
    match random.u32(..if depth == 0 { 4 } else { 9 }) {
        0 | 1 => format!("({argument} = {})", term(random, 1)),
        2 => format!("({argument} ~= {})", term(random, 1)),
        3 => format!("(elem {argument} [{}, {}])", term(random, 1), term(random, 1)),
        4 => format!("(~ {})", test(random, depth - 1)),
        kind => {
            format!("({} {} {})", test(random, depth - 1), if kind < 7 { "," } else { ";" }, test(random, depth - 1))
        }
    }
}

#[test]
fn a_test_has_one_truth_value_whenever_it_is_asked() {
    for seed in seeds(300) {
        let test = test(&mut Rng::with_seed(seed), 2);
        let program = format!("datatype t := a | b | s t | p t t.\nfun f: t -> t -> bool.\nf A B := {test}.");
        let (mut runtime, log) = runtime(|options| match seed % 6 {
            0 => options.stress_native = true,
            1 => (options.workers, options.stress_sharing, options.stress_collector) = (3, true, true),
            2 => options.machine = Machine::Token,
            3 => (options.machine, options.grain_control) = (Machine::Opal, false),
            _ => {}
        });
        assert!(runtime.define(&program).is_ok(), "{}{program}", log.take());
        let (choose, ask) = (format!("member _A {VALUES}, member _B {VALUES}"), "f _A _B = _R");
        let [known, unknown] = [format!("{choose}, {ask}"), format!("{ask}, {choose}")].map(|goals| {
            let answers = transcript(&mut runtime, &log, &format!("{goals} -> {{_A, _B, _R}}"), usize::MAX);
            BTreeSet::from_iter(answers.lines().map(|line| line.split(" where ").next().unwrap().to_owned()))
        });
        assert_eq!(known.len(), 49, "seed {seed}: {test}\n{known:?}");
        assert_eq!(known, unknown, "seed {seed}: {test}");
    }
}

//! Native code against the interpreter.

use super::prolog::{output, pick, program};
use super::{Setting, assert_babel_is_the_same};
use crate::support::seeds;
use fastrand::Rng;

const SETTINGS: [Setting; 3] = [
    ("native code from the first call", |options| options.stress_native = true),
    ("hasty profiles", |options| (options.stress_native, options.stress_profiles) = (false, true)),
    ("hasty profiles, workers and the collector", |options| {
        (options.stress_native, options.stress_profiles) = (false, true);
        (options.workers, options.stress_sharing, options.stress_collector) = (3, true, true);
    }),
];

fn assert_prolog_is_the_same(seed: u64, program: &str, settings: &[Setting]) {
    let expected = output(program, |options| options.native = false);
    for &(name, configure) in settings {
        assert_eq!(output(program, configure), expected, "seed {seed} with {name}\n{program}");
    }
}

#[test]
fn babel_agrees() {
    assert_babel_is_the_same(seeds(30), &SETTINGS);
}

#[test]
fn prolog_agrees() {
    for seed in seeds(45) {
        assert_prolog_is_the_same(seed, &program(seed, seed % 2 == 0), &SETTINGS[seed as usize % 3..][..1]);
    }
}

fn expression(random: &mut Rng, depth: u32) -> String {
    let binary = ["+", "-", "*", "/", "//", "mod", "rem", "div", "min", "max", "/\\", "\\/", "xor", ">>"];
    match if depth == 0 { 0 } else { random.u32(..8) } {
        0 => pick(random, &["X", "Y", "X", "Y", "1", "-1", "0", "7", "2.5", "1152921504606846975"]).to_owned(),
        1 => {
            format!("{}({})", pick(random, &["-", "+", "abs", "sqrt", "float", "sign"]), expression(random, depth - 1))
        }
        2 => format!("({}) << ({} mod 70)", expression(random, depth - 1), pick(random, &["X", "Y", "3"])),
        _ => format!("{}({}, {})", pick(random, &binary), expression(random, depth - 1), expression(random, depth - 1)),
    }
}

/// Each clause meets small integers first, then the edges of their range, and then other numbers.
#[test]
fn arithmetic_agrees() {
    let numbers = "[3, -7, 2, 0, 1, -1, 63, 1152921504606846975, -1152921504606846976, 9007199254740993, 1.5, -0.0,
        9007199254740992.0, 1.0e308, 1152921504606846976, 1 + 1, a]";
    for seed in seeds(12) {
        let mut random = Rng::with_seed(seed);
        let mut program = String::new();
        for case in 0..8 {
            let test = pick(&mut random, &["<", "=<", ">", ">=", "=:=", "=\\=", "@<", "==", "="]);
            let value = expression(&mut random, 1 + case % 2);
            program += &format!("case({case}, X, Y, Z) :- V is {value}, ( V {test} X -> Z = V ; Z = no(V) ).\n");
        }
        program += &format!(
            "main :- Ns = {numbers}, between(0, 7, C), member(X, Ns), member(Y, Ns),
                catch(case(C, X, Y, Z), error(Z, _), true), print(Z), nl, fail.\nmain.\n"
        );
        assert_prolog_is_the_same(seed, &program, &SETTINGS[..2]);
    }
}

//! Look-up through indexes against a plain scan. `tests/indexes.pl` generates the clauses, and does the comparing.

use super::prolog::output;
use crate::support::{assert_enough, seeds};
use bbl::Options;
use std::ops::Range;

fn assert_indexes_agree_with_a_scan(seeds: Range<u64>, steps: usize, configure: fn(&mut Options)) {
    let mut matches = 0;
    for seed in seeds {
        let outcome =
            output(&format!("{}main :- check({seed}, {steps}).\n", include_str!("../../indexes.pl")), configure);
        let count = outcome.strip_suffix("\ntrue\n").and_then(|count| count.parse::<usize>().ok());
        matches += count.unwrap_or_else(|| panic!("seed {seed}: {outcome}"));
    }
    assert_enough("matches", matches, 20 * steps);
}

#[test]
fn indexes_agree_with_a_scan() {
    assert_indexes_agree_with_a_scan(seeds(40), 80, |_| {});
}

#[test]
fn indexes_agree_with_a_scan_on_several_workers() {
    assert_indexes_agree_with_a_scan(seeds(6), 10, |options| (options.workers, options.stress_sharing) = (3, true));
}

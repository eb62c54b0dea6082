//! Sorting and merging against plain definitions. `tests/orders.pl` generates the terms, and does the comparing.

use super::prolog::output;
use crate::support::seeds;

#[test]
fn sorting_agrees_with_comparing() {
    for seed in seeds(10) {
        let program = format!("{}main :- check({seed}), write(same), nl.\n", include_str!("../../orders.pl"));
        assert_eq!(output(&program, |_| {}), "same\ntrue\n", "seed {seed}");
    }
}

//! bbl inside a Rust program: `cargo run --example embed`.

use bbl::{Language, Options, Runtime, StandardStreams, Term};
use std::sync::Arc;

fn main() -> Result<(), bbl::Error> {
    let mut runtime = Runtime::new(Options::default(), Arc::new(StandardStreams));
    runtime.set_language(Language::Prolog);
    runtime.register_pure("bits", 1, |arguments| match arguments {
        [Term::Integer(number)] => Ok(Some(i64::from(number.count_ones()).into())),
        _ => Err("expected an integer".to_owned()),
    })?;
    runtime.define("twins(Numbers, X, Y) :- append(_, [X|Rest], Numbers), member(Y, Rest), bits(X, N), bits(Y, N).")?;

    let mut twins = Vec::new();
    for answer in runtime.query_with("twins(Numbers, X, Y)", &[("Numbers", vec![3, 4, 5, 7, 8].into())])? {
        let answer = answer?;
        if let (Some(Term::Integer(x)), Some(Term::Integer(y))) = (answer.get("X"), answer.get("Y")) {
            println!("{x} and {y} have as many bits set");
            twins.push((x, y));
        }
    }
    assert_eq!(twins, [(3, 5), (4, 8)]);
    Ok(())
}

#[test]
fn it_runs() {
    assert_eq!(main(), Ok(()));
}

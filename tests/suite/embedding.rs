//! The Rust API.

use crate::support::{runtime, transcript};
use bbl::{Error, Language, Term};
use std::sync::{Arc, Mutex};

#[test]
fn terms_go_in_and_come_out_the_same() {
    let variable = || Term::Variable("V".into());
    let open_list = Term::Compound(".".into(), vec![1.into(), variable()]);
    let parts = vec![
        i64::MIN.into(),
        Term::BigInteger("-99999999999999999999".into()),
        0.5.into(),
        "é".into(),
        Term::Character('c'),
    ];
    let term = Term::Compound(
        "f".into(),
        vec![Term::List(parts), Term::List(Vec::new()), false.into(), open_list, variable()],
    );
    for language in [Language::Babel, Language::Prolog] {
        let (mut runtime, log) = runtime(|options| options.language = Some(language));
        let answer = runtime.query_with("X = Y, V = V", &[("X", term.clone())]).unwrap().next().unwrap().unwrap();
        assert_eq!((answer.get("Y"), answer.get("Z"), answer.value()), (Some(term.clone()), None, None));
        assert!(runtime.query_with("X = 1", &[("Y", 1.into())]).is_err() && log.take().contains("no variable `Y`"));
    }
}

#[test]
fn a_term_that_is_cyclic_deep_or_vast_is_refused() {
    let (mut runtime, _) = runtime(|options| (options.language, options.memory) = (Some(Language::Prolog), 50_000_000));
    let query = "A = f(A), B = [1|B], numlist(1, 5000, L), foldl([_,T,s(T)]>>true, L, z, C), length(M, 80), foldl([_,T,T-T]>>true, M, z, D)";
    let answer = runtime.query(query).unwrap().next().unwrap().unwrap();
    assert_eq!(["A", "B", "C", "D", "L"].map(|name| answer.get(name).is_some()), [false, false, false, false, true]);
}

#[test]
fn registered_functions_keep_their_order_and_their_faults_are_errors() {
    let (mut runtime, log) = runtime(|options| {
        (options.language, options.workers, options.stress_sharing) = (Some(Language::Prolog), 3, true)
    });
    let seen = Arc::new(Mutex::new(Vec::new()));
    let own = seen.clone();
    let note = move |arguments: &[Term]| {
        own.lock().unwrap().push(arguments[0].clone());
        Ok(Some(arguments[0].clone()))
    };
    runtime.register("note", 1, note).unwrap();
    runtime
        .register_pure("odd", 1, |arguments| {
            if let [Term::Integer(n)] = arguments {
                Ok((100 / n % 2 == 1).then_some(true.into()))
            } else {
                Err("no number".into())
            }
        })
        .unwrap();
    assert_eq!(
        transcript(&mut runtime, &log, "between(1, 90, N), note(N, _), N > 50, odd(N, _), !, note(f(X), f(1))", 9),
        "N = 51, X = 1\n"
    );
    assert_eq!(seen.lock().unwrap()[..51], Vec::from_iter((1..=51).map(Term::from)));
    assert_eq!(seen.lock().unwrap().len(), 52);
    for (argument, cause) in [("a", "'no number'"), ("0", "'a registered function panicked'")] {
        let query = format!("catch(odd({argument}, _), error(system_error(E), _), true)");
        assert_eq!(transcript(&mut runtime, &log, &query, 1), format!("E = {cause}\n"));
    }
    assert_eq!(runtime.register("atom_length", 1, |_| Ok(None)), Err(Error::Reported));
}

#[test]
fn two_runtimes_do_not_disturb_each_other() {
    let open = || runtime(|options| (options.language, options.workers) = (Some(Language::Prolog), 2));
    let ((mut first, first_log), (mut second, second_log)) = (open(), open());
    let (seed, draw) = ("set_random(seed(1))", "X is random(1000000000)");
    let expected = transcript(&mut first, &first_log, &format!("{seed}, {draw}"), 1);
    transcript(&mut first, &first_log, &format!("{seed}, assertz(own(1)), op(700, xfx, own), nb_setval(own, 1)"), 1);
    let untouched = format!(
        "{draw}, X > 0, \\+ current_predicate(own/1), \\+ current_op(_, _, own), \\+ nb_current(own, _), write(yes), fail"
    );
    assert_eq!(transcript(&mut second, &second_log, &untouched, 1), "yes");
    assert_eq!(transcript(&mut first, &first_log, draw, 1), expected);

    let interrupter = first.interrupter();
    let endless = std::thread::spawn(move || {
        first.query("repeat, fail").and_then(|mut answers| answers.next().unwrap().map(drop))
    });
    let mut answers = second.query("between(1, 3, N)").unwrap();
    assert!(answers.next().unwrap().is_ok());
    interrupter.abort();
    assert_eq!((endless.join().unwrap(), answers.filter(Result::is_ok).count()), (Err(Error::Aborted), 2));
}

#[test]
fn a_dropped_runtime_lets_go_of_its_host_and_its_functions() {
    let host = Arc::new(bbl::StandardStreams);
    let captured = Arc::new(());
    let mut runtime = bbl::Runtime::new(bbl::Options::default(), host.clone());
    let own = captured.clone();
    runtime.register("holders", 0, move |_| Ok(Some((Arc::strong_count(&own) as i64).into()))).unwrap();
    runtime.define("twice X := 2 * X.").unwrap();
    runtime.set_language(Language::Prolog);
    runtime.define("p(Y) :- holders(X), twice(X, Y).").unwrap();
    assert_eq!(runtime.query("p(Y)").unwrap().next().unwrap().unwrap().get("Y"), Some(4.into()));
    drop(runtime);
    // A background thread may hold the program for a moment longer.
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(10);
    while Arc::strong_count(&host) > 1 || Arc::strong_count(&captured) > 1 {
        assert!(std::time::Instant::now() < deadline, "something still holds the system");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

//! Saving a program and restoring it, whole or not at all.

use crate::support::{BBL, ROOT, run, seeds};
use std::path::Path;
use std::process::Command;

const FILES: [(&str, &str); 4] = [
    (
        "shapes.bbl",
        "import sets.\ndatatype shape := square int | circle int.\n%% Roughly.\narea (square S) := S * S.\narea (circle R) := 3 * R * R.\n",
    ),
    (
        "main.bbl",
        "import shapes.\nimport kin.\nimport helper.\ntotal := sum (map area [square 2, circle 1]).\nchildren P := solutions (parent P C -> C).\nsolve total.\n",
    ),
    (
        "kin.pl",
        ":- module(kin, [parent/2, twice/1]).\n:- use_module(helper).\n:- meta_predicate twice(0).\ntwice(G) :- G, G.\nparent(ann, X) :- hidden(X).\nhidden(bob).\n",
    ),
    (
        "helper.pl",
        ":- module(helper, [op(700, xfx, likes), (likes)/2, empty/1, lazy/1, keep/3]).\nkeep(F, T, N) :- assertz(user:kept(F, T, N)).\n:- dynamic (likes)/2, empty/1.\n:- wait lazy/1.\nlazy(1).\nann likes [X, X, _|'a b'].\n",
    ),
];

const SESSION: &str = r#"double X := 2 * X.
keep double "text" (area (square 3)).
:lang prolog
typed(X) :- X likes _.
X is -(7 ** 40), N is nan, string_concat(a, é, S), asserta(odd(X, N, -0.0, S, [], '[]'(x), {a})), Y = f(Y), nb_setval(ring, Y).
set_prolog_flag(double_quotes, atom), op(0, xfy, ^), char_conversion(a, b).
save_program('state').
"#;

const QUERIES: &str = r#"kin:parent(ann, X), twice(write(X)), catch(hidden(_), error(E, _), true).
typed(X), X likes Y, \+ empty(_), lazy(Z), assertz(bob likes nothing).
odd(A, B, C, D, E, F, G), string(D), nb_getval(ring, R), X = "x", Y = ^(a, b), current_char_conversion(a, Z).
kept(F, _, _), call(F, 4, X).
:lang babel
{total, children ann, double 2, set_to_list (set_from_list [2,1])}.
kept _ T _N -> append T "!".
:doc area
"#;

const ANSWERS: &str = r#"bobbob
X = bob, E = existence_error(procedure,hidden/1).
X = ann, Y = [_A,_A,_B|'a b'], freeze(Z,helper:lazy(Z)).
A = -6366805760909027985741435139224001, B = 1.5NaN, C = -0.0, D = "aé", E = [], F = [](x), G = {a}, R = f(R), X = x, Y = ^(a,b), Z = b.
F = double, X = 8.
{7,[bob],4,[1,2]}.
"text!" where T = "text".
area: shape -> int
    Roughly.
"#;

fn saved() -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (output, status) = run(folder.path(), &["main.bbl"], SESSION);
    assert_eq!(status, 0, "{output}");
    std::fs::read(folder.path().join("state")).unwrap()
}

/// In a folder that has none of the sources.
fn restore(state: &[u8], input: &str) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("state"), state).unwrap();
    run(folder.path(), &["--restore", "state", "--timeout", "5", "--memory", "100M"], input)
}

fn fixture() -> Vec<u8> {
    std::fs::read(Path::new(ROOT).join("tests/fixtures/version-1.state")).unwrap()
}

#[test]
fn a_state_comes_back_whole_and_can_be_saved_again() {
    assert_eq!(restore(&saved(), QUERIES), (ANSWERS.to_owned(), 0));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("first"), saved()).unwrap();
    assert_eq!(run(folder.path(), &["--restore", "first"], ":save second\n").1, 0);
    assert_eq!(restore(&std::fs::read(folder.path().join("second")).unwrap(), QUERIES).0, ANSWERS);
}

/// The fixture is what the first release wrote, and is never written again.
#[test]
fn version_1_opens() {
    assert_eq!(restore(&fixture(), QUERIES), (ANSWERS.to_owned(), 0));
}

#[test]
fn loading_a_file_after_restoring_replaces_it() {
    let folder = tempfile::tempdir().unwrap();
    for (name, first, second, query) in [("a.pl", "p(1).", "p(2).", "p(X)"), ("a.bbl", "p 1.", "p 2.", "p X")] {
        std::fs::write(folder.path().join(name), first).unwrap();
        run(folder.path(), &[name], ":save state\n");
        std::fs::write(folder.path().join(name), second).unwrap();
        assert_eq!(run(folder.path(), &["--restore", "state", name, "-q", query], ""), ("X = 2\n".to_owned(), 0));
    }
}

#[test]
fn a_damaged_or_newer_file_is_refused() {
    let (whole, text) = (fixture(), String::from_utf8(fixture()).unwrap());
    let cases = [
        (whole[..whole.len() / 2].to_vec(), "it is damaged: it has been cut short"),
        (text.replace("bob", "rob").into(), "it is damaged: its checksum is wrong"),
        (text.replacen("state 1", "state 2", 1).into(), "it is from a newer bbl"),
        (b"bbl saved state 1".to_vec(), "it is damaged"),
        (Vec::new(), "it is not a saved state"),
    ];
    for (state, cause) in cases {
        let (output, status) = restore(&state, "write(ran).");
        assert!(
            status == 2
                && output.starts_with(&format!("error: cannot restore `state`: {cause}"))
                && !output.contains("ran"),
            "{output}"
        );
    }
}

#[test]
fn no_content_with_a_right_checksum_makes_it_crash() {
    fn mutate(value: &mut serde_json::Value, random: &mut fastrand::Rng, names: &[&str]) {
        match value {
            serde_json::Value::Array(items) if !items.is_empty() && random.u8(..12) == 0 => {
                let (item, at) = (items.swap_remove(random.usize(..items.len())), random.usize(..=items.len()));
                items.splice(at..at, vec![item; random.usize(..3)]);
            }
            serde_json::Value::Array(items) => {
                if let Some(item) = random.choice(items) {
                    mutate(item, random, names);
                }
            }
            serde_json::Value::Object(fields) => {
                let weighted: Vec<_> = fields
                    .iter()
                    .flat_map(|(key, own)| vec![key.clone(); own.to_string().len().ilog2() as usize + 1])
                    .collect();
                mutate(&mut fields[&random.choice(weighted).unwrap()], random, names);
            }
            serde_json::Value::Number(_) => {
                *value = random.choice([0u64, 1, 2, 3, 40, 1200, 1 << 24, u32::MAX.into(), u64::MAX]).unwrap().into()
            }
            _ => *value = (*random.choice(names).unwrap()).into(),
        }
    }
    let names = [
        "",
        "system",
        "user",
        "kin",
        ":-",
        ",",
        ".",
        ":",
        "call",
        "$solve",
        "xf",
        "dynamic",
        "double",
        "-",
        "import main.",
        "sets",
    ];
    let text = String::from_utf8(fixture()).unwrap();
    for seed in seeds(300) {
        let (mut state, mut random) =
            (serde_json::from_str(text.split_once('\n').unwrap().1).unwrap(), fastrand::Rng::with_seed(seed));
        for _ in 0..random.usize(1..4) {
            mutate(&mut state, &mut random, &names);
        }
        let body = state.to_string();
        let (output, status) = restore(
            format!("bbl saved state 1 {} {:08x}\n{body}", body.len(), crc32fast::hash(body.as_bytes())).as_bytes(),
            QUERIES,
        );
        assert!(status <= 2 && !output.contains("panicked"), "seed {seed}: {output}");
    }
}

#[test]
fn a_failed_save_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, fill) = (folder.path().join("state"), "forall(between(1, 30000, N), assertz(fact(N)))");
    std::fs::write(&path, fixture()).unwrap();
    let script = format!("ulimit -f 64; exec {} --lang prolog -g '{fill}, save_program(state)'", *BBL);
    let full = Command::new("sh").args(["-c", &script]).current_dir(&folder).output().unwrap();
    assert!(
        full.status.code() == Some(2)
            && String::from_utf8_lossy(&full.stderr).contains("cannot save `state`: file too large"),
        "{full:?}"
    );
    assert!(
        run(folder.path(), &["-q", "nb_setval p (\\X -> X), save_program state"], "").0.contains("`p` holds a lambda")
    );
    assert!(run(folder.path(), &["-q", "save_program '.'"], "").0.contains("not an ordinary file"));
    assert_eq!((std::fs::read(&path).unwrap(), std::fs::read_dir(&folder).unwrap().count()), (fixture(), 1));

    for round in 0..8 {
        let goal = format!("{fill}, repeat, save_program(state), write(x), flush_output, fail");
        let mut saver = Command::new(&*BBL)
            .args(["--lang", "prolog", "-g", &goal])
            .current_dir(&folder)
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap();
        std::io::Read::read_exact(saver.stdout.as_mut().unwrap(), &mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(13 * round));
        saver.kill().and_then(|()| saver.wait()).unwrap();
        assert_eq!(run(folder.path(), &["--restore", "state", "-q", "fact(30000)"], "").0, "true\n");
    }
}

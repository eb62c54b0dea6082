//! Saving a program and restoring it, whole or not at all.

use crate::support::{BBL, ROOT, folder_with, run, seeds};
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

/// A program in the dialect `swi`, with all that version 2 of the format added.
const SWI_FILES: [(&str, &str); 3] = [
    (
        "rules.pl",
        r":- module(rules, [size/2, proves/2, op(700, xfx, ===>)]).
:- op(200, xfy, within).
size([], N) => N = 0.
size([_|T], N), is_list(T) => size(T, M), N is M + 1.
proves(a ===> b, x within y).
:- module_transparent whose/1.
:- export(whose/1).
whose(M) :- context_module(M).
",
    ),
    (
        "front.pl",
        r":- module(front, []).
:- reexport(rules, except([proves/2])).
:- reexport(rules, [proves/2 as shows]).
",
    ),
    (
        "main.pl",
        r#":- use_module(front).
:- use_module(library(lists), [last/2 as final]).
:- use_module(library(dcg/basics)).
:- dynamic held/2, note/1.
file_search_path(parts, '/parts').
goal_expansion(old(X), X = new).
odd(1r3, "text", foo(), `ab`).
:- begin_tests(sizes).
test(two, N == 2) :- size([a, b], N).
test(none, error(existence_error(matching_rule, _))) :- size(_, _).
:- end_tests(sizes).
prepare :-
    assertz(note(gone), Gone), erase(Gone), assertz(note(kept), Kept), recordz(key, first, Record), recorda(key, zero),
    assertz(held(gone, Gone)), assertz(held(kept, Kept)), assertz(held(record, Record)),
    create_prolog_flag(colour, f(red), []), set_prolog_flag(encoding, iso_latin_1),
    debug(loud), gensym(g, _), flag(count, _, 5), at_halt(writeln(bye)),
    list_to_assoc([a-1, b-2], Assoc), list_to_rbtree([a-1], Tree), list_to_heap([2-b, 1-a], Heap),
    assertz(held(maps, Assoc-Tree-Heap)).
"#,
    ),
];

const SWI_QUERIES: &str = r#"current_prolog_flag(dialect, D), X = "a", string(X), odd(A, B, C, E), rational(A), string(B), compound(C).
shows(A, B), X = (a ===> b), \+ current_op(_, _, within), current_op(P, _, rules:within).
size([a], N), catch(size(_, _), error(existence_error(E, _), _), true), \+ catch(proves(_, _), _, fail), whose(M).
final([1, 2], X), once(phrase(integer(N), `12`)), once(module_property(front, exports(_All))), msort(_All, Exports).
held(kept, _R), clause(H, true, _R), clause(note(kept), true, _R), erase(_R), \+ note(_).
held(gone, _R), \+ erase(_R), assertz(note(new), _New), \+ held(_, _New).
findall(_X, recorded(key, _X), All), held(record, _R), instance(_R, X).
current_prolog_flag(colour, C), set_prolog_flag(colour, blue), current_prolog_flag(encoding, E).
absolute_file_name(parts(wheel), Path), expand_goal(old(x), Goal).
run_tests.
debug(loud, 'heard', []), debug(quiet, 'unheard', []).
gensym(g, A), reset_gensym, gensym(g, B), flag(count, N, N).
held(maps, _A-_T-_H), put_assoc(c, _A, 3, A), rb_lookup(a, V, _T), get_from_heap(_H, _, K, _).
"#;

const SWI_ANSWERS: &str = r#"D = swi, X = "a", A = 1r3, B = "text", C = foo(), E = [97,98].
A = (a===>b), B = within(x,y), X = (a===>b), P = 200.
N = 1, E = matching_rule, M = user.
X = 2, N = 12, Exports = [shows/2,size/2,whose/1].
H = note(kept).
true.
All = [zero,first], X = first.
C = f(red), E = iso_latin_1.
Path = '/parts/wheel', Goal = (x=new).
% 2 tests passed
true.
% heard
true.
A = g2, B = g1, N = 5.
A = t(b,2,-,t(a,1,-,t,t),t(c,3,-,t,t)), V = 1, K = a.
bye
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

/// The fixtures are what the first release of each version wrote, and are never written again.
fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(ROOT).join(format!("tests/fixtures/{name}.state"))).unwrap()
}

fn saved_again(state: &[u8]) -> Vec<u8> {
    let folder = folder_with(&[("first", state)]);
    assert_eq!(run(folder.path(), &["--restore", "first"], ":save second\n").1, 0);
    std::fs::read(folder.path().join("second")).unwrap()
}

/// The state that a Prolog goal leaves.
fn saved_after(goal: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let goal = format!("{goal}, save_program(state)");
    assert_eq!(run(folder.path(), &["--lang", "prolog", "-g", &goal], ""), (String::new(), 0));
    std::fs::read(folder.path().join("state")).unwrap()
}

#[test]
fn a_state_comes_back_whole_and_can_be_saved_again() {
    assert_eq!(restore(&saved(), QUERIES), (ANSWERS.to_owned(), 0));
    assert_eq!(restore(&saved_again(&saved()), QUERIES), (ANSWERS.to_owned(), 0));
}

#[test]
fn the_dialect_modules_references_and_the_state_of_libraries_come_back() {
    let folder = folder_with(&SWI_FILES.map(|(name, text)| (name, text.as_bytes())));
    let output = run(folder.path(), &["--dialect", "swi", "main.pl", "-g", "prepare, save_program(state)"], "");
    assert_eq!(output, ("bye\n".to_owned(), 0));
    let state = std::fs::read(folder.path().join("state")).unwrap();
    assert_eq!(restore(&state, SWI_QUERIES), (SWI_ANSWERS.to_owned(), 0));
    assert_eq!(restore(&saved_again(&state), SWI_QUERIES), (SWI_ANSWERS.to_owned(), 0));
}

#[test]
fn random_numbers_go_on_only_from_a_seed_that_the_program_chose() {
    let (seed, draw) = ("set_random(seed(7)), random(_)", "X is random(1 << 100).\n");
    let unbroken = run(Path::new(ROOT), &["--lang", "prolog"], format!("{seed}, {draw}"));
    assert_eq!(restore(&saved_again(&saved_after(seed)), draw), unbroken);
    for goal in ["random(_)", "set_random(seed(7)), set_random(seed(random))"] {
        let state = saved_after(goal);
        assert_ne!(restore(&state, draw), restore(&state, draw));
    }
}

#[test]
fn clocks_start_again() {
    let state = saved_after("sleep(0.01), statistics(walltime, _)");
    assert_eq!(restore(&state, "statistics(walltime, [_Now, _Since]), _Now == _Since.\n").0, "true.\n");
}

#[test]
fn a_forgotten_file_stays_forgotten() {
    let folder = folder_with(&[("a.pl", b"p(1).")]);
    run(folder.path(), &["a.pl"], ":forget a.pl\n:save state\n");
    assert_eq!(run(folder.path(), &["--restore", "state", "-q", "ensure_loaded(a), p(X)"], "").0, "X = 1\n");
}

#[test]
fn version_1_opens() {
    let state = fixture("version-1");
    assert_eq!(restore(&state, QUERIES), (ANSWERS.to_owned(), 0));
    assert_eq!(restore(&saved_again(&state), QUERIES), (ANSWERS.to_owned(), 0));
}

/// This program keeps maps and counters of the first release's library, and has its own predicates and a module under
/// names that the library has since taken. The answers are that release's.
#[test]
fn version_1_opens_with_what_it_took_from_the_library() {
    let queries = r#"table(T), shift(S), concat(a, b, C), recorded(R, _), trace(W), empty_heap(H), heaps:empty_heap(H).
ages(A), older(Ages), total(Sum, Most), nb_getval(none, _N), put_assoc(k, _N, v, One).
gensym(g, G), flag(count, C, C), flag(pair(1), P, P), cos(0.0, X), phrase(digits(Ds), "12"), Y = (a ===> b).
"#;
    let answers = r"T = [table-1], S = left, C = a+b, R = yes, W = here, H = mine.
A = t(bob,40,2,t(ann,30,1,t,t),t(cy,50,1,t,t)), Ages = [bob-40,cy-50,di-60], Sum = 120, Most = 50, One = t(k,v,1,t,t).
G = g2, C = 5, P = 6, X = 1.0, Ds = [49,50], Y = (a===>b).
";
    let state = fixture("version-1-library");
    assert_eq!(restore(&state, queries), (answers.to_owned(), 0));
    assert_eq!(restore(&saved_again(&state), queries), (answers.to_owned(), 0));
}

#[test]
fn version_2_opens() {
    assert_eq!(restore(&fixture("version-2"), SWI_QUERIES), (SWI_ANSWERS.to_owned(), 0));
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
    let whole = fixture("version-1");
    let text = String::from_utf8(whole.clone()).unwrap();
    let cases = [
        (whole[..whole.len() / 2].to_vec(), "it is damaged: it has been cut short"),
        (text.replace("bob", "rob").into(), "it is damaged: its checksum is wrong"),
        (text.replacen("state 1", "state 3", 1).into(), "it is from a newer bbl"),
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
        "0",
        "iso",
        "rules",
        "=>",
        "$records:record",
    ];
    let versions = [(1, QUERIES), (2, SWI_QUERIES)];
    for (seed, (version, queries)) in seeds(300).flat_map(|seed| versions.map(|version| (seed, version))) {
        let text = String::from_utf8(fixture(&format!("version-{version}"))).unwrap();
        let (mut state, mut random) =
            (serde_json::from_str(text.split_once('\n').unwrap().1).unwrap(), fastrand::Rng::with_seed(seed));
        for _ in 0..random.usize(1..4) {
            mutate(&mut state, &mut random, &names);
        }
        let body = state.to_string();
        let (output, status) = restore(
            format!("bbl saved state {version} {} {:08x}\n{body}", body.len(), crc32fast::hash(body.as_bytes()))
                .as_bytes(),
            queries,
        );
        assert!(status <= 2 && !output.contains("panicked"), "version {version}, seed {seed}: {output}");
    }
}

#[test]
fn a_failed_save_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, fill) = (folder.path().join("state"), "forall(between(1, 30000, N), assertz(fact(N)))");
    std::fs::write(&path, fixture("version-1")).unwrap();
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
    assert_eq!((std::fs::read(&path).unwrap(), std::fs::read_dir(&folder).unwrap().count()), (fixture("version-1"), 1));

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

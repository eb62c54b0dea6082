//! Mangled programs, and every built-in with odd arguments. Errors are fine; panics, crashes and hangs are not.

use crate::support::{ROOT, reference_entries, run, run_file, seeds};
use fastrand::Rng;
use std::path::Path;

const PIECES: &str = "( ) [ ] { } | , . ; :- := -> # \\ ' \" ` 0' 0x % /* */ _ X f f( - 1 1.0e 99999999999999999999 if then else let letpar \
    in = ~ && datatype fun : import solve foreign --> op(200,xfy,f) \\+ é \u{feff} “ \u{0} \n true [] {} solutions int list num";

fn assert_survived((output, status): (String, i32), what: &str) {
    assert!(status <= 2 && !output.contains("panicked at"), "{what}\n{output}");
}

fn mangled(texts: &[String], random: &mut Rng) -> String {
    let lines: Vec<_> = random.choice(texts).unwrap().split_inclusive('\n').collect();
    let text = lines[random.usize(..lines.len())..].iter().take(25).copied().collect::<String>();
    let mut words: Vec<_> = text.split_inclusive(|own: char| !own.is_alphanumeric()).collect();
    for _ in 0..random.usize(1..6) {
        let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
        match random.u8(..5) {
            0 => words[at] = "",
            1 | 2 => words[at] = other,
            3 => words.insert(at, other),
            _ => words.insert(at, random.choice(Vec::from_iter(PIECES.split(' '))).unwrap()),
        }
    }
    words.concat()
}

fn assert_checks_survive(extension: &str, folders: &[&str]) {
    let files = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = files.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    files.sort();
    let texts: Vec<_> = files.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for seed in seeds(30) {
        let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let mut input = String::new();
        for number in 0..40 {
            let (name, text) = (format!("m{number}.{extension}"), mangled(&texts, &mut random));
            std::fs::write(folder.path().join(&name), &text).unwrap();
            // Listing the code of each name has it compiled too.
            let names = text
                .lines()
                .filter_map(|line| line.split([' ', '(']).next())
                .filter(|name| name.starts_with(char::is_lowercase));
            input += &format!(
                ":load {name}\n{}:forget {name}\n",
                String::from_iter(names.map(|name| format!(":code {name}\n")))
            );
        }
        assert_survived(run(folder.path(), &["--timeout", "2", "--memory", "50M"], &input), &format!("seed {seed}"));
    }
}

#[test]
fn mangled_babel() {
    assert_checks_survive("bbl", &[".", "examples", "stdlib", "benches/programs"]);
}

#[test]
fn mangled_prolog() {
    assert_checks_survive("pl", &["examples", "benches/programs/everyday"]);
}

const ARGUMENTS: &str = "_ Shared Shared a '' [] 0 1 2 -1 1.5 Huge Vast -1152921504606846976 NaN String \"ab\" f(x) f(Shared,_) [a,b] [1,2|_] \
    [a-1,b-2] [a|b] Cycle Ring Goals Deep Long Dag Frozen Ranged [Ranged,_,2] [[1,2],[Shared,Huge]] #= true (a,1) m:a _:_ a/1 a/Huge user_output '$stream'(9) [quoted(true)] [x(_)] atom(_) \
    read '~w~*c' '~Nd' t(a,1,x,_,Cycle) '$VAR'(Huge) '$VAR'(-1) 1114112 55296 @< xfx";

const MAKERS: &str = ":- use_module(library(clpfd)).
    make('Ranged', X) :- X in 1..9, X #< _.
    make('Huge', X) :- X is 2 ** 200. make('Vast', X) :- X is 2 ** 59. make('NaN', X) :- X is nan.
    make('String', X) :- atom_string('a é', X). make('Cycle', X) :- X = f(X). make('Ring', X) :- X = [a|X]. make('Goals', X) :- X = (true, X).
    make('Deep', X) :- nest(30000, X). make('Long', X) :- numlist(1, 20000, X). make('Dag', X) :- dag(70, X). make('Frozen', X) :- freeze(X, fail).
    nest(0, 1) :- !. nest(N, X + 1) :- M is N - 1, nest(M, X).
    dag(0, 1) :- !. dag(N, X + X) :- M is N - 1, dag(M, X).";

/// These could halt, run programs, wait for keys, or change files outside the test's own folder. Other built-ins that
/// take a file name stay inside it, since no argument above is an absolute path, `..`, `pipe(_)` or a known alias.
const REACH_OUTSIDE: &str = "halt argv_options unix edit shell foreign call_foreign call_pure_foreign get_single_char \
    chdir working_directory chmod set_time_file link_file rename_file copy_file copy_directory make_directory_path \
    delete_directory delete_directory_contents delete_directory_and_contents tmp_file tmp_file_stream";

/// The exit status that shows that all the goals were tried.
const FINISHED: i32 = 7;

#[test]
fn every_built_in_survives_odd_arguments() {
    let mut goals = reference_entries();
    for name in REACH_OUTSIDE.split_whitespace() {
        assert!(goals.extract_if(.., |goal| goal.0 == name).count() > 0, "there is no built-in `{name}`");
    }
    for goal in &mut goals {
        goal.0 = goal.0.replace('\\', "\\\\");
    }
    assert!(goals.len() > 400);
    let kinds: Vec<_> = ARGUMENTS.split_whitespace().collect();
    for seed in seeds(3) {
        let (mut random, dialect) = (Rng::with_seed(seed), ["bbl", "swi", "iso"][seed as usize % 3]);
        for batch in goals.iter().filter(|goal| goal.1 > 0).collect::<Vec<_>>().chunks(60) {
            let mut query = |(name, arity, is_function): &(String, usize, bool)| {
                // The first kinds are the usual ones, which get a call past its first checks.
                let arguments: Vec<_> = (0..*arity)
                    .map(|_| kinds[if random.bool() { random.usize(..9) } else { random.usize(..kinds.len()) }])
                    .collect();
                let made = arguments
                    .iter()
                    .flat_map(|own| own.split(|mark: char| !mark.is_alphabetic()))
                    .filter(|word| MAKERS.contains(&format!("make('{word}'")));
                let (makers, call) = (
                    String::from_iter(made.map(|word| format!("make('{word}', {word}), "))),
                    format!("'{name}'({})", arguments.join(", ")),
                );
                format!("\\+ \\+ ({makers}{}{call}), fail.\n", if *is_function { "_ is " } else { "" })
            };
            let queries: String = batch.iter().flat_map(|goal| [query(goal), query(goal)]).collect();
            // They are directives, so that one which reads its input does not take the others.
            let loads = String::from_iter((0..queries.lines().count()).map(|number| format!("{number}.pl\n")));
            let folder = tempfile::tempdir().unwrap();
            for (query, name) in queries.lines().zip(loads.lines()) {
                std::fs::write(folder.path().join(name), format!(":- {query}")).unwrap();
            }
            std::fs::write(folder.path().join("makers.pl"), MAKERS).unwrap();
            std::fs::write(folder.path().join("last.pl"), format!(":- halt({FINISHED}).")).unwrap();
            let arguments = ["--dialect", dialect, "--timeout", "0.2", "--memory", "50M", "makers.pl"];
            let arguments = Vec::from_iter(arguments.into_iter().chain(loads.lines()).chain(["last.pl"]));
            let (output, status) = run(folder.path(), &arguments, "");
            assert_eq!(status, FINISHED, "seed {seed}\n{queries}\n{output}");
        }
    }
}

#[test]
fn random_bytes_are_refused_politely() {
    for seed in seeds(20) {
        let mut random = Rng::with_seed(seed);
        let bytes: Vec<_> = [&[][..], &[0xff, 0xfe], &[0xef, 0xbb, 0xbf]][seed as usize % 3]
            .iter()
            .copied()
            .chain((0..2000).map(|_| random.u8(1..)))
            .collect();
        for name in ["m.bbl", "m.pl"] {
            assert_survived(run_file(name, &bytes, &["check"]), &format!("seed {seed}"));
        }
    }
}

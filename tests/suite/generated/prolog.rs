//! Random Prolog terms and programs. A predicate calls only earlier ones, so every program ends.

use crate::support::{runtime, seeds, transcript};
use bbl::{Language, Machine, Options};
use fastrand::Rng;

pub fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// In canonical form, so that reading it does not depend on what is being tested.
fn awkward_term(random: &mut Rng, depth: u32) -> String {
    let names = [
        "a", "'A'", "'a b'", "''", "[]", "{}", "','", "'|'", ";", "!", "-", "+", "*", "^", "=", ":-", "->", "\\+",
        "\\", "mod", "is", "dynamic", "'.'", "'/*'", "'\\n'", "'\\\\'", "'it''s'", "é", "post", "'Quoted'", "pre",
        "++",
    ];
    let leaves = ["X", "Y", "0", "1", "-1", "1.5", "-2.0e30", "123456789012345678901234567890"];
    let arity = if depth == 0 { 0 } else { random.usize(..4) };
    let parts: Vec<_> =
        (0..arity.min(2 + usize::from(random.u32(..9) == 0))).map(|_| awkward_term(random, depth - 1)).collect();
    match parts.len() {
        0 if random.bool() => pick(random, &leaves).to_owned(),
        0 => pick(random, &names).to_owned(),
        _ => format!("{}({})", pick(random, &names), parts.join(",")),
    }
}

#[test]
fn terms_read_back_as_they_were_written() {
    let (mut runtime, log) = runtime(|options| options.language = Some(Language::Prolog));
    let program = ":- op(200, yf, post), op(700, xfy, 'Quoted'), op(500, fx, pre), op(200, xf, ++).
        survives(T) :- forall(member(How, [writeq, write_canonical]), survives(How, T)).
        survives(How, T) :- with_output_to(atom(A), call(How, T)), atom_to_term(A, U, _), ( T =@= U -> true ; write(A), fail ).";
    runtime.define(program).unwrap();
    for seed in seeds(3000) {
        let term = awkward_term(&mut Rng::with_seed(seed), 3);
        assert_eq!(transcript(&mut runtime, &log, &format!("survives({term})"), 1), "true\n", "seed {seed}: {term}");
    }
}

struct Generator {
    random: Rng,
    /// The arities of the predicates so far.
    arities: Vec<usize>,
    /// A bound on the size of each one's search, and of that of the clause being made.
    sizes: Vec<usize>,
    size: usize,
    has_effects: bool,
}

impl Generator {
    fn term(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 10 } else { 13 }) {
            0..6 => pick(&mut self.random, &["A", "B", "C", "D", "_"]).to_owned(),
            6..10 => pick(&mut self.random, &["a", "b", "[]", "0", "1", "2"]).to_owned(),
            10 => format!("f({})", self.term(depth - 1)),
            11 => format!("g({},{})", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("[{}|{}]", self.term(depth - 1), self.term(depth - 1)),
        }
    }

    fn call(&mut self, predicate: usize) -> String {
        self.size *= self.sizes[predicate];
        let arguments: Vec<_> = (0..self.arities[predicate]).map(|_| self.term(1)).collect();
        format!("p{predicate}({})", arguments.join(","))
    }

    fn body(&mut self, depth: u32) -> String {
        (0..self.random.usize(1..4)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }

    fn effect(&mut self, depth: u32) -> String {
        let term = self.term(1);
        match self.random.u32(..if depth == 0 { 11 } else { 14 }) {
            0..3 => format!("say({term})"),
            3 => format!("({term} == a -> throw(ball) ; true)"),
            4 => format!("assertz(fact({}))", self.random.u32(..3)),
            5 => format!("(retract(fact({term})) ; true)"),
            6 => format!("(fact({term}) -> true ; true)"),
            7 => "nb_getval(count, N), M is N + 1, nb_setval(count, M), say(M)".to_owned(),
            8 => format!("freeze({}, say(woken))", self.term(0)),
            9 => format!("dif({term}, {})", self.term(1)),
            10 => format!("S = s(0), setarg(1, S, {term}), say(S)"),
            11 | 12 => format!("catch(({}), ball, ({}))", self.body(depth - 1), self.body(depth - 1)),
            _ => format!("call_cleanup(({}), say(cleanup))", self.body(depth - 1)),
        }
    }

    fn goal(&mut self, depth: u32) -> String {
        let callee = self.random.usize(..self.arities.len().max(1));
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 16 } else { 24 }) {
            0..3 if self.has_effects => self.effect(depth),
            0..7 if self.sizes.get(callee).is_some_and(|size| self.size * size < 600) => self.call(callee),
            0..9 if self.size < 300 => {
                self.size *= 3;
                format!("member({}, [{},1,{}])", self.term(0), self.term(1), self.term(0))
            }
            9 | 10 => "!".to_owned(),
            0..14 => format!(
                "{} {} {}",
                self.term(1),
                pick(&mut self.random, &["=", "=", "\\=", "==", "\\=="]),
                self.term(1)
            ),
            14 => format!("{}({})", pick(&mut self.random, &["var", "nonvar", "atomic", "compound"]), self.term(0)),
            15 => format!("integer(A), A {} 1, E is A + 1, E > 1", pick(&mut self.random, &["<", ">=", "=:=", "=\\="])),
            16 | 17 => format!("({} ; {})", self.body(inner), self.body(inner)),
            18 | 19 => format!(
                "({} {} {} ; {})",
                self.body(inner),
                pick(&mut self.random, &["->", "->", "*->"]),
                self.body(inner),
                self.body(inner)
            ),
            20 => format!("\\+ ({})", self.body(inner)),
            21 => format!("{}(({}))", pick(&mut self.random, &["call", "once"]), self.body(inner)),
            _ => {
                let list = format!("L{}", self.random.u32(..));
                format!("findall({}, ({}), {list}), {list} = {}", self.term(1), self.body(inner), self.term(0))
            }
        }
    }
}

/// Its `main/0` prints the answers of some queries.
pub fn program(seed: u64, has_effects: bool) -> String {
    let mut generator =
        Generator { random: Rng::with_seed(seed), arities: Vec::new(), sizes: Vec::new(), size: 1, has_effects };
    let mut text = String::from(
        ":- dynamic(fact/1).
        say(T) :- ( acyclic_term(T) -> copy_term_nat(T, U), numbervars(U, 0, _), print(U) ; write(cyclic) ), nl.\n",
    );
    for predicate in 0..5 {
        let arity = generator.random.usize(1..4);
        let mut size = 0;
        for _ in 0..generator.random.usize(1..5) {
            let head: Vec<_> = (0..arity).map(|_| generator.term(1)).collect();
            let body = if generator.random.u32(..4) == 0 { "true".to_owned() } else { generator.body(1) };
            text += &format!("p{predicate}({}) :- {body}.\n", head.join(","));
            size += std::mem::replace(&mut generator.size, 1);
        }
        generator.arities.push(arity);
        generator.sizes.push(size);
    }
    for query in 0..4 {
        generator.size = 1;
        let goals = format!("{}, {}", generator.call(4 - query), generator.body(1));
        text += &format!("query({query}, [A,B,C,D]) :- {goals}.\n");
    }
    text + "main :- nb_setval(count, 0), between(0, 3, Q), catch(query(Q, Answer), ball, Answer = thrown), say(Q-Answer), fail.\nmain.\n"
}

pub fn output(program: &str, configure: impl FnOnce(&mut Options)) -> String {
    let (mut runtime, log) = runtime(configure);
    runtime.set_language(Language::Prolog);
    assert!(runtime.define(program).is_ok(), "{}{program}", log.take());
    transcript(&mut runtime, &log, "main", 1)
}

#[test]
fn compiled_clauses_agree_with_interpreted_ones() {
    for seed in seeds(200) {
        let program = program(seed, seed % 2 == 0);
        let dynamic: String =
            (0..5).flat_map(|name| (1..4).map(move |arity| format!(":- dynamic(p{name}/{arity}).\n"))).collect();
        // A cleanup runs at once if no choice point is left, and that depends on the indexing.
        let program = program.replace("say(cleanup)", "true");
        // Enough updates to keep the rules from being compiled.
        let wear =
            ":- forall((member(P, [p0, p1, p2, p3, p4]), between(1, 3, N), functor(H, P, N), between(1, 130, _)),
            (asserta((H :- worn)), once(retract((H :- worn))))).\n";
        let expected = output(&(dynamic + &program + wear), |_| {});
        assert_eq!(
            output(&program, |options| options.stress_collector = seed % 3 == 0),
            expected,
            "seed {seed}\n{program}"
        );
    }
}

#[test]
fn splitting_at_every_chance_changes_nothing() {
    for seed in seeds(300) {
        let program = program(seed, seed % 4 > 0);
        let expected = output(&program, |_| {});
        for workers in [2, 3, 8] {
            let actual = output(&program, |options| {
                (options.workers, options.stress_sharing, options.stress_collector) = (workers, true, seed % 5 == 0);
                options.machine = if workers == 3 { Machine::Aurora } else { Machine::Auto };
            });
            assert_eq!(actual, expected, "seed {seed} on {workers} workers\n{program}");
        }
    }
}

#[test]
fn tracing_changes_nothing() {
    for seed in seeds(100) {
        // A cleanup runs at once if no choice point is left, and that depends on the indexing.
        let program = program(seed, true).replace("say(cleanup)", "true");
        let traced = program.replace("catch(query", "( Q mod 2 =:= 0 -> trace ; nodebug ), catch(query");
        let actual = output(&traced, |options| {
            (options.workers, options.stress_sharing, options.stress_collector) = (2, true, true)
        });
        assert_eq!(actual, output(&program, |_| {}), "seed {seed}\n{program}");
    }
}

/// What `output` would give for each program, if SWI-Prolog ran it. `.ci/run` installs that. Without it there is
/// nothing to compare with, and this says so.
pub fn outputs_of_swipl(programs: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut script = String::from(":- style_check(-singleton), style_check(-no_effect), style_check(-var_branches).\n");
    for (seed, program) in programs.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{seed}.pl")), format!(":- module(m{seed}, []).\n{program}"))
            .unwrap();
        script += &format!(":- use_module('{seed}.pl'), m{seed}:main, writeln(true), writeln(next).\n");
    }
    std::fs::write(folder.path().join("all.pl"), ":- set_prolog_flag(optimise_unify, false).\n".to_owned() + &script)
        .unwrap();
    let swipl = std::process::Command::new("swipl")
        .args(["--traditional", "-q", "-t", "halt", "all.pl"])
        .current_dir(&folder)
        .output();
    let Ok(swipl) = swipl else {
        assert!(std::env::var_os("CI").is_none(), "swipl is not installed");
        eprintln!("skipped: swipl is not installed");
        return Vec::new();
    };
    let expected = String::from_utf8(swipl.stdout).unwrap();
    assert_eq!(expected.matches("next\n").count(), programs.len(), "{}", String::from_utf8_lossy(&swipl.stderr));
    expected.split_terminator("next\n").map(str::to_owned).collect()
}

#[test]
fn pure_programs_give_the_answers_of_swipl() {
    let programs: Vec<_> = seeds(200).map(|seed| program(seed, false)).collect();
    for (seed, (program, expected)) in programs.iter().zip(outputs_of_swipl(&programs)).enumerate() {
        assert_eq!(output(program, |_| {}), expected, "seed {seed}\n{program}");
    }
}

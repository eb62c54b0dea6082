//! The simulator's figures, timelines, `bbl speedup` and `:profile`.

use crate::support::{ROOT, run};
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

const ODD_NAME: &str = "</text><b>&\"é";

fn bbl(folder: &Path, arguments: &str, query: &str) -> String {
    let arguments = arguments.replace("examples/", &format!("{ROOT}/examples/"));
    let (output, status) = run(folder, &Vec::from_iter(arguments.split(' ').chain(["-q", query])), "");
    assert_eq!(status, 0, "{output}");
    output
}

fn seconds(arguments: &str, query: &str) -> f64 {
    bbl(Path::new("."), arguments, query).lines().last().unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn a_seed_gives_one_run_exactly() {
    let folder = tempfile::tempdir().unwrap();
    for machine in ["auto", "stack", "graph", "aurora", "token", "opal"] {
        let run = |seed| {
            let arguments =
                format!("examples/queens.bbl -m {machine} --simulate 7 --seed {seed} --stats --timeline t.json");
            bbl(folder.path(), &arguments, "queens 6") + &std::fs::read_to_string(folder.path().join("t.json")).unwrap()
        };
        assert!(run(1) == run(1) && run(1) != run(2), "{machine}");
    }
}

#[test]
fn fine_grain_scales_only_if_work_is_handed_over_on_demand() {
    let time =
        |options: &str| seconds(&format!("examples/fib.bbl -m stack --costs bus --simulate {options}"), "fib 22");
    assert!(time("4 --eager") > 1.5 * time("1") && time("4") < time("1") / 3.0);
}

#[test]
fn the_costs_count() {
    let sort = |costs: &str| {
        seconds(
            &format!("--simulate 16 --costs {costs}"),
            "sum (par_map (\\N -> length (range 1 N)) (replicate 64 5000))",
        )
    };
    assert!(sort("bus") > 2.0 * sort("bus,shared=40"), "one bus should be the limit");
    let opal = |costs: &str| {
        seconds(
            &format!("examples/triples.pl -m opal --no-grain-control --simulate 4 --costs {costs}"),
            "triple(10, T)",
        )
    };
    assert!(opal("bus,coprocessor=1") < opal("bus") && opal("bus") < opal("bus,message=1e6"));
    assert_eq!(sort("coprocessor=1"), sort("multicore"));
}

#[test]
fn a_thousand_processors_can_be_simulated() {
    for machine in ["auto", "token", "opal"] {
        assert!(
            bbl(Path::new("."), &format!("examples/fib.bbl -m {machine} --simulate 1024"), "fib 25")
                .starts_with("75025\n")
        );
    }
}

#[test]
fn a_timeline_has_every_kind_of_event_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let program = format!(
        "spin(0) :- !.\nspin(N) :- M is N - 1, functor(_, f, 40), spin(M).
         '{ODD_NAME}'(X) :- member(X, [1,2,3,4,5]), spin(50000), write(X), X >= 3.
         '{ODD_NAME}'(_) :- write(never)."
    );
    std::fs::write(folder.path().join("m.pl"), program).unwrap();
    let read = |options: &str, file: &str| {
        bbl(folder.path(), &format!("m.pl {options} --timeline {file}"), &format!("once('{ODD_NAME}'(X))"));
        std::fs::read_to_string(folder.path().join(file)).unwrap()
    };
    let names = |options| {
        let trace: Value = serde_json::from_str(&read(options, "t.json")).unwrap();
        Vec::from_iter(
            trace["traceEvents"].as_array().unwrap().iter().map(|event| event["name"].as_str().unwrap().to_owned()),
        )
    };
    let (simulated, task) = (names("--simulate 4"), format!("{ODD_NAME}/1"));
    for wanted in [&task, "fork", "join", "hand-over", "suspension", "pruning", "collection"] {
        assert!(simulated.iter().any(|name| name == wanted), "no {wanted}");
    }
    for options in ["-j 2", "-j 2 -m token", "-j 2 -m opal"] {
        assert!(names(options).len() > 4, "{options}");
    }
    let chart = read("--simulate 4", "t.svg");
    let document = roxmltree::Document::parse(&chart).unwrap();
    assert!(
        document
            .descendants()
            .any(|node| node.has_tag_name("text") && node.text().is_some_and(|text| text.trim() == task))
    );
}

/// The names of the bars in a query's timeline, in order and without repeats.
fn task_names(program: (&str, &str), options: &str, query: &str) -> String {
    let (folder, (file, text)) = (tempfile::tempdir().unwrap(), program);
    std::fs::write(folder.path().join(file), text).unwrap();
    bbl(folder.path(), &format!("{file} {options} --timeline t.json"), query);
    let trace: Value = serde_json::from_slice(&std::fs::read(folder.path().join("t.json")).unwrap()).unwrap();
    let bars = trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["ph"] == "X");
    let names: BTreeSet<_> = bars.map(|bar| bar["name"].as_str().unwrap()).collect();
    Vec::from_iter(names).join(", ")
}

#[test]
fn a_stolen_part_is_named_by_the_function_that_it_calls() {
    let program = (
        "m.bbl",
        "spin N := if N < 1 then 0 else spin (abs (N - 1)).
         left N := spin N.
         right N := spin N.
         twice N := 2 * N.",
    );
    for machine in ["auto", "stack", "graph"] {
        let names = |query| task_names(program, &format!("-m {machine} --simulate 4"), query);
        assert_eq!(names("letpar A = left 90000, B = abs (right (twice 45000)) in A + B"), "right, the query");
        assert_eq!(names("par_map left (replicate 8 90000)"), "left, the query");
        assert_eq!(names("letpar A = left 90000, B = length (range 1 90000) in A + B"), "length, the query");
    }
}

#[test]
fn a_branch_is_named_by_the_users_procedure_that_made_its_choice() {
    let queens = ("m.bbl", include_str!("../../examples/queens.bbl"));
    let prolog = (
        "m.pl",
        "spin(0) :- !.
         spin(N) :- M is N - 1, spin(M).
         generated(X) :- member(X, [1,2,3,4]), spin(90000), X > 0.
         own(1) :- spin(90000).
         own(2) :- spin(90000).
         own(3) :- spin(90000).",
    );
    // The token machine gives the whole of a ground call to an engine, so it is `queens` whose answers become tokens.
    for (machine, chooser) in [("auto", "place"), ("aurora", "place"), ("token", "queens")] {
        for seed in 1..=3 {
            let options = format!("-m {machine} --simulate 4 --seed {seed}");
            assert_eq!(
                task_names(queens, &options, "length (solutions (queens 7))"),
                format!("{chooser}, the query"),
                "{options}"
            );
            assert_eq!(
                task_names(prolog, &options, "findall(X, generated(X), L)"),
                "generated/1, the query",
                "{options}"
            );
            assert_eq!(task_names(prolog, &options, "findall(X, own(X), L)"), "own/1, the query", "{options}");
        }
    }
}

#[test]
fn a_process_is_named_by_the_users_procedure_that_it_works_for() {
    let queens = ("m.bbl", include_str!("../../examples/queens.bbl"));
    let names = task_names(queens, "-m opal --no-grain-control --simulate 4", "queens 4");
    assert_eq!(names, "place, queens, safe, the query");
}

#[test]
fn a_title_of_any_length_is_shown_whole() {
    let folder = tempfile::tempdir().unwrap();
    let query = format!("length \"{}\"{}", "W".repeat(300), " + 1".repeat(200));
    bbl(folder.path(), "--simulate 2 --timeline t.svg", &query);
    let chart = std::fs::read_to_string(folder.path().join("t.svg")).unwrap();
    let document = roxmltree::Document::parse(&chart).unwrap();
    let title = document.descendants().find(|node| node.has_tag_name("title")).unwrap().text().unwrap();
    let lines: Vec<_> = document.descendants().filter(|node| node.attribute("font-size") == Some("13")).collect();
    let shown: String = lines.iter().map(|line| line.text().unwrap().trim()).collect();
    assert!(title.starts_with(&query));
    assert_eq!(shown.replace(' ', ""), title.replace(' ', ""));
    // A `W` is as wide as the font is high, and the page is 1,000 pixels wide.
    assert!(lines.iter().all(|line| line.text().unwrap().matches('W').count() * 13 < 1000));
    let top: f64 = document.root_element().attribute("viewBox").unwrap().split(' ').nth(1).unwrap().parse().unwrap();
    assert!(lines[0].attribute("y").unwrap().parse::<f64>().unwrap() - 13.0 > top);
}

#[test]
fn speedup_gives_a_table_and_a_plot() {
    let folder = tempfile::tempdir().unwrap();
    let table = bbl(folder.path(), "speedup examples/fib.bbl --simulate 6 -j 2", "print (fib 30)");
    let rows: Vec<Vec<_>> = table.lines().skip(1).take(4).map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| (row[0], row.len()))),
        [("1", 9), ("2", 9), ("4", 8), ("6", 8)],
        "{table}"
    );
    assert!((3.0..4.0).contains(&rows[2][2].parse::<f64>().unwrap()), "{table}");
    let plot = std::fs::read_to_string(folder.path().join("speedup.svg")).unwrap();
    assert_eq!(
        roxmltree::Document::parse(&plot).unwrap().descendants().filter(|node| node.has_tag_name("circle")).count(),
        6
    );
}

#[test]
fn a_profile_counts_calls_and_choice_points() {
    let input = "p(1) :- true.\np(2) :- true.\nq(X) :- p(X), atom_length(abc, _).\n:profile findall(X, (between(1, 50, _), q(X)), _L)\n\
        :lang babel\nlen [] := 0.\nlen [_|Xs] := 1 + len Xs.\n:profile len (range 1 9) = _N\n";
    let (output, _) = run(Path::new("."), &["--lang", "prolog"], input);
    let counts = |name: &str| {
        let row: Vec<_> = output.lines().find(|row| row.ends_with(name)).expect(&output).split_whitespace().collect();
        (row[0], row[3])
    };
    assert_eq!(
        ["q/1", " p/1", "atom_length/2", " len", "range"].map(counts),
        [("50", "0"), ("50", "50"), ("100", "0"), ("10", "0"), ("10", "0")]
    );
}

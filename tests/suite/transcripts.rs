//! Runs the `console` blocks of the Markdown files in tests/transcripts, docs and the README.
//!
//! `$ bbl …` starts a process, lines after a prompt are its input, and the rest is what it must print,
//! with `[exit N]` if its status is not 0 and `…` for any text. A block marked `file=NAME` writes a
//! file. Each process runs on one worker and on several, and again under stress unless its block is `heavy`.

use crate::support::{ROOT, run};
use std::path::{Path, PathBuf};

const PROMPTS: [&str; 4] = ["babel> ", "     | ", "?- ", " | "];

#[derive(Default)]
struct Case {
    line: usize,
    arguments: Vec<String>,
    input: String,
    expected: String,
    status: Option<i32>,
}

fn cases(block: &[(usize, &str)]) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut after_input = false;
    for &(line, text) in block {
        if let Some(arguments) = text.strip_prefix("$ bbl") {
            cases.push(Case { line, arguments: shlex::split(arguments).unwrap(), ..Case::default() });
            continue;
        } else if cases.is_empty() {
            cases.push(Case { line, ..Case::default() });
        }
        let case = cases.last_mut().unwrap();
        let text = text.strip_prefix("[trace] ").or(text.strip_prefix("[debug] ")).unwrap_or(text);
        let prompts = PROMPTS.iter().filter(|prompt| after_input || !prompt.starts_with(' '));
        let input = prompts.into_iter().find_map(|prompt| text.strip_prefix(prompt));
        after_input = input.is_some();
        if let Some(input) = input {
            case.input += &format!("{input}\n");
        } else if let Some(status) = text.strip_prefix("[exit ") {
            case.status = status.trim_end_matches(']').parse().ok();
        } else {
            case.input += if text.ends_with(" ;") { ";\n" } else { "" };
            case.expected += &format!("{text}\n");
        }
    }
    cases
}

fn matches(expected: &str, actual: &str) -> bool {
    match expected.split_once('…') {
        None => expected == actual,
        Some((start, rest)) => actual.strip_prefix(start).is_some_and(|actual| {
            (0..=actual.len()).any(|skip| actual.get(skip..).is_some_and(|actual| matches(rest, actual)))
        }),
    }
}

fn check(case: &Case, folder: &Path, is_heavy: bool) -> Result<(), String> {
    let settings = [
        "-j 1 --no-native",
        "-j 3",
        "-j 1 --stress collector",
        "-j 3 --stress sharing --stress collector",
        "-j 1 --stress native",
        "-j 2 --stress profiles --stress sharing",
    ];
    for setting in &settings[..if is_heavy { 2 } else { settings.len() }] {
        let arguments: Vec<_> = setting.split(' ').chain(case.arguments.iter().map(String::as_str)).collect();
        let (actual, status) = run(folder, &arguments, &case.input);
        let actual: String = actual.lines().map(|line| format!("{}\n", line.trim_end())).collect();
        // A session is written as a person sees it, and a person sees no status.
        let usual = if case.input.is_empty() { 0 } else { status };
        if !matches(&case.expected, &actual) || status != case.status.unwrap_or(usual) {
            let difference = similar::TextDiff::from_lines(&case.expected, &actual).unified_diff().to_string();
            return Err(format!("{}: bbl {} exited with {status}\n{difference}", case.line, arguments.join(" ")));
        }
    }
    Ok(())
}

fn failures(page: &Path) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.path().join("examples")).unwrap();
    let text = std::fs::read_to_string(page).unwrap();
    let mut lines = (1..).zip(text.lines());
    let mut failures = Vec::new();
    while let Some(label) = lines.find_map(|(_, line)| line.strip_prefix("```")) {
        let block: Vec<_> = lines.by_ref().take_while(|(_, line)| *line != "```").collect();
        if let Some((_, name)) = label.split_once("file=") {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, block.iter().map(|(_, line)| format!("{line}\n")).collect::<String>()).unwrap();
        } else if label.starts_with("console") {
            let failed =
                cases(&block).into_iter().filter_map(|case| check(&case, folder.path(), label.contains("heavy")).err());
            failures.extend(failed.map(|failure| format!("{}:{failure}", page.display())));
        }
    }
    failures
}

fn pages(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let filter = std::env::var("BBL_PAGE").unwrap_or_default();
    entries
        .filter(|path| {
            path.extension().is_some_and(|extension| extension == "md") && path.to_string_lossy().contains(&filter)
        })
        .collect()
}

fn assert_all_hold(pages: &[PathBuf]) {
    let failures: Vec<_> = std::thread::scope(|scope| {
        let running: Vec<_> = pages.iter().map(|page| scope.spawn(|| failures(page))).collect();
        running.into_iter().flat_map(|page| page.join().unwrap()).collect()
    });
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn transcripts_hold() {
    assert_all_hold(&pages("tests/transcripts"));
}

#[test]
fn the_manual_is_true() {
    assert_all_hold(&[pages("docs"), pages(".")].concat());
}

#[test]
fn every_example_is_run() {
    let page = std::fs::read_to_string(Path::new(ROOT).join("tests/transcripts/examples.md")).unwrap();
    for entry in std::fs::read_dir(Path::new(ROOT).join("examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        // Cargo runs the one in Rust.
        assert!(name.ends_with(".rs") || page.contains(&format!("examples/{name}")), "{name} is not in examples.md");
    }
}

//! Every built-in and library predicate beside SWI-Prolog's. tests/differential holds the goals and the differences.

use crate::support::{ROOT, reference_entries, run};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Those that SWI-Prolog lacks, that act on the whole process, that are only directives, or that have no fixed
/// outcome.
const NOT_COMPARED: &str = "at_initialization/1 \
    |/2 commit/0 cavalier_commit/0 oneof/1 cavalier/1 halt/0 halt/1 listing/0 statistics/0 foreign/2 \
    foreign/3 call_foreign/4 call_pure_foreign/4 save_program/1 trace/0 notrace/0 debug/0 nodebug/0 spy/1 nospy/1 \
    nospyall/0 leash/1 abort/0 help/0 help/1 apropos/1 edit/0 edit/1 cli_enable_development_system/0 \
    begin_tests/1 begin_tests/2 end_tests/1 autoload/1 autoload/2 set_prolog_stack/2 maybe/0 sleep/1 hmac_sha/4 \
    arithmetic_function/1 expects_dialect/1";

fn harness() -> String {
    format!("{ROOT}/tests/differential/harness.pl")
}

/// What a goal of the harness prints on its standard output.
fn printed_by(folder: &Path, goal: &str) -> String {
    let goal = format!("open(report, write, _, [alias(report)]), {goal}, close(report)");
    let (messages, status) = run(folder, &["-j", "1", "--memory", "50M", &harness(), "-g", &goal], "");
    assert_eq!(status, 0, "{messages}");
    std::fs::read_to_string(folder.join("report")).unwrap()
}

#[test]
fn bbl_does_as_swipl_does_but_for_the_listed_differences() {
    let folder = tempfile::tempdir().unwrap();
    let mut swipl = Command::new("swipl");
    swipl.args(["--traditional", "--stack-limit=32m", "-q", "-g", "record(outcomes)", "-t", "halt", &harness()]);
    let Ok(recorded) =
        swipl.env("LANG", "C.UTF-8").env("LC_ALL", "C.UTF-8").current_dir(&folder).stdin(Stdio::null()).output()
    else {
        return eprintln!("skipped: swipl is not installed");
    };
    // Its status tells only that some goals printed errors. The comparison checks that no outcome is missing.
    assert!(recorded.status.code().is_some(), "{recorded:?}");
    let differences = printed_by(folder.path(), "compare(outcomes)");
    assert!(differences.is_empty(), "{differences}");
}

/// The files of cases for the dialect `swi`. `BBL_CASES` may name some of them, as in `lists,format`.
fn dialect_files() -> Vec<String> {
    let wanted = std::env::var("BBL_CASES").ok();
    let paths = std::fs::read_dir(format!("{ROOT}/tests/differential/swi")).unwrap().map(|entry| entry.unwrap().path());
    let is_wanted = |path: &PathBuf| {
        wanted.as_ref().is_none_or(|names| names.split(',').any(|name| path.file_stem().unwrap() == name))
    };
    paths.filter(is_wanted).map(|path| path.to_str().unwrap().to_owned()).collect()
}

fn run_in_swi_dialect(folder: &Path, file: &str, goal: &str) -> (String, i32) {
    let driver = format!("{ROOT}/tests/differential/dialect.pl");
    run(folder, &["--dialect", "swi", "-j", "2", "--memory", "200M", &driver, file, "-g", goal], "")
}

#[test]
fn the_swi_dialect_does_just_as_swipl_does() {
    let mut differences = String::new();
    for file in dialect_files() {
        let [ours, theirs] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let mut swipl = Command::new("swipl");
        swipl.args(["-q", "-g", "run_cases", "-t", "halt", &format!("{ROOT}/tests/differential/dialect.pl"), &file]);
        if swipl.env("LC_ALL", "C.UTF-8").current_dir(&theirs).stdin(Stdio::null()).output().is_err() {
            return eprintln!("skipped: swipl is not installed");
        }
        let (messages, _) = run_in_swi_dialect(ours.path(), &file, "run_cases");
        let [own, wanted] =
            [ours, theirs].map(|folder| std::fs::read_to_string(folder.path().join("outcomes")).unwrap_or_default());
        assert!(!wanted.is_empty(), "swipl ran no case of {file}");
        if own != wanted {
            let diff = similar::TextDiff::from_lines(&wanted, &own);
            differences += &format!("{}{messages}", diff.unified_diff().context_radius(0).header("swipl", &file));
        }
    }
    assert!(differences.is_empty(), "{differences}");
}

#[test]
fn a_cyclic_term_never_keeps_a_built_in_going() {
    assert_eq!(printed_by(tempfile::tempdir().unwrap().path(), "try_cycles"), "");
}

#[test]
fn every_difference_has_its_reason_in_the_manual() {
    let reasons = printed_by(tempfile::tempdir().unwrap().path(), "reasons");
    let page = std::fs::read_to_string(format!("{ROOT}/docs/differences.md")).unwrap();
    let missing: BTreeSet<_> = reasons.lines().filter(|reason| !page.contains(&format!("**{reason}.**"))).collect();
    assert!(reasons.lines().count() > 10 && missing.is_empty(), "{missing:?}");
}

#[test]
fn every_predicate_of_the_reference_is_compared() {
    let folder = tempfile::tempdir().unwrap();
    let mut covered = printed_by(folder.path(), "covered");
    for file in dialect_files() {
        covered += &run_in_swi_dialect(folder.path(), &file, "print_covered").0;
    }
    let covered: BTreeSet<_> = covered.lines().chain(NOT_COMPARED.split_whitespace()).collect();
    let entries = reference_entries().into_iter().map(|(name, arity, _)| format!("{name}/{arity}"));
    let uncovered: Vec<_> = entries.filter(|entry| !covered.contains(entry.as_str())).collect();
    assert!(uncovered.is_empty(), "{}", uncovered.join(" "));
}

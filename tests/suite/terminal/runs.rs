//! The More keys, and interrupts.

use super::{MENU, PROMPT, Terminal};
use crate::support::{BBL, wait_for_exit, wait_until, with_default_signals};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

#[test]
fn every_more_key() {
    let mut terminal = Terminal::at_prompt("2");
    for key in [";", " ", "n", "\t"] {
        terminal.send("member X [1,2].\r").expect("X = 1");
        terminal.send(key).expect(" ;\nX = 2");
        terminal.send(key).expect(" ;\nfalse.\n");
        terminal.expect(PROMPT);
    }
    for key in ["\r", ".", "\x03", "\x04"] {
        terminal.send("member X [1,2].\r").expect("X = 1");
        assert_eq!(terminal.send(key).expect(" .\n"), "");
        terminal.expect(PROMPT);
    }
    terminal.send("member X [1,2,3] -> X * 10.\r").expect("X = 1");
    terminal.send("h").expect("all the rest");
    terminal.send("xa").expect(" ;\n20 where X = 2 ;\n30 where X = 3 ;\nno value.\n");
    terminal.expect(PROMPT);
    terminal.send("\x04");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn typing() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.send("1 + nonsense").expect("nonsense");
    terminal.send("\x03").expect(PROMPT);
    terminal.send("twice X :=\r").expect("| ");
    terminal.send("\x03").expect(PROMPT);
    terminal.send("twice X :=\r").expect("| ");
    terminal.ask("X * 2.", "\n");
    terminal.send("twice 21\r").expect("| ");
    terminal.ask("", "42.\n");
    terminal.ask("twice 1. twice 2.", "2.\n4.\n");
    terminal.ask("1 + .", "error");
    terminal.send("halt.\r");
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn aborting_parallel_runs_again_and_again() {
    let mut terminal = Terminal::at_prompt("4");
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        terminal.start(["fib 60", "letpar A = loop 0, B = fib 60 in A + B", "length (grow [])"][round % 3]);
        for _ in 0..round % 2 {
            terminal.send("\x03").expect(MENU);
            terminal.send("c").expect("continue\n");
        }
        std::thread::sleep(Duration::from_micros(random.u64(..20_000)));
        terminal.send("\x03").expect(MENU);
        terminal.send(if round % 4 < 2 { "a" } else { "\x03" }).expect("aborted\n");
        terminal.expect(PROMPT);
        terminal.ask("fib 15.", "987.\n");
    }
}

#[test]
fn continuing_loses_nothing() {
    let mut terminal = Terminal::at_prompt("2");
    terminal.ask("until File := let F = fib 22 in if exists_file(File) then F else until File.", "\n");
    terminal.start("until stop").send("\x03").expect(MENU);
    std::fs::write(terminal.folder.path().join("stop"), "").unwrap();
    terminal.send("h").expect(MENU);
    terminal.send("c").expect("28657");
}

#[test]
fn long_built_ins_and_printing_can_be_aborted() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.ask("import maths.", "\n");
    for query in ["shared 60", "length (show (shared 60))", "power 7 300000000 > 0"] {
        terminal.start(query);
        if query == "shared 60" {
            terminal.expect("(w shows it whole)");
            terminal.send("w").expect("leaf");
        }
        std::thread::sleep(Duration::from_millis(50));
        terminal.send("\x03").expect(MENU);
        terminal.send("a").expect("aborted\n");
        terminal.expect(PROMPT);
    }
    terminal.ask("1 + 1.", "2.\n");
}

#[test]
fn leaving_from_the_menu() {
    let mut terminal = Terminal::at_prompt("2");
    terminal.start("fib 60").send("\x03").expect(MENU);
    terminal.send("e").expect("exit\n");
    assert_eq!(terminal.exit_status(), 130);
}

#[cfg(target_os = "linux")]
#[test]
fn workers_rest_whenever_bbl_waits() {
    let mut terminal = Terminal::at_prompt("4");
    terminal.send("letpar A = (member X [1,2] -> fib 22), B = fib 22 in A + B.\r").expect("X = 1");
    terminal.assert_at_rest();
    terminal.send("\r").expect(PROMPT);
    terminal.assert_at_rest();
    terminal.start("fib 60").send("\x03").expect(MENU);
    terminal.assert_at_rest();
}

#[test]
fn searches_rest_at_more_and_survive_interrupts() {
    let program = "spin(N) :- between(1, inf, I), I < 0, N = I.\nlate(1).\nlate(2).\nlate(N) :- spin(N).\nslow(X) :- late(X), numlist(1, 300000, _).";
    let mut terminal = Terminal::open("program.pl", program, &["-j", "3"]);
    terminal.expect("?- ");
    for _ in 0..5 {
        terminal.send("slow(X).\r").expect("X = 1");
        #[cfg(target_os = "linux")]
        terminal.assert_at_rest();
        terminal.send(";").expect("X = 2");
        terminal.send(";").expect(" ;\n");
        terminal.send("\x03").expect(MENU);
        terminal.send("a").expect("aborted\n");
        terminal.expect("?- ");
    }
    terminal.send("catch(read(X), _, true).\r").expect("|: ");
    terminal.send("\x03").expect(MENU);
    terminal.send("c").expect("continue\n");
    terminal.send("f(1).\r").expect("X = f(1).\n");
    terminal.expect("?- ");
    terminal.send("halt(3).\r");
    assert_eq!(terminal.exit_status(), 3);
}

fn piped(query: &str) -> (Child, BufReader<std::process::ChildStdout>) {
    let mut child = with_default_signals(&mut Command::new(&*BBL))
        .args(["-q", query])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    assert!(output.read_line(&mut String::new()).unwrap() > 0);
    (child, output)
}

#[test]
fn without_a_terminal_an_interrupt_exits_with_130() {
    let (mut child, _output) = piped("print 1, append Xs [] = Ys, false");
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    assert_eq!(wait_for_exit(&mut child).code(), Some(130));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (mut child, _) = piped("append Xs [a]");
    wait_for_exit(&mut child);
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_long_run_has_a_status_line_until_it_ends() {
    for machine in ["auto", "token", "opal"] {
        let mut terminal = Terminal::open("program.bbl", super::PROGRAM, &["-j", "2", "-m", machine]);
        terminal.expect(PROMPT);
        let line = terminal.start("loop 0").expect(" of 2 workers busy");
        assert!(line.contains(" s, ") && line.contains(" calls/s, ") && line.contains("MB, "), "{line:?}");
        assert!(terminal.send("\x03").expect("Interrupted").ends_with("\x1b[K\n"));
        terminal.send("a").expect("aborted\n");
    }
}

#[test]
fn large_answers_are_laid_out_and_huge_ones_shortened() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.send("X = range 1000 1100, Y = 1.\r").expect("X = [");
    let list = terminal.expect("],\nY = 1.\n");
    assert!(list.lines().count() == 3 && list.lines().all(|line| line.len() < 200), "{list}");
    terminal.expect(PROMPT);
    assert!(!terminal.send("range 1 50000.\r").expect("…\n(w shows it whole)").contains("49999"));
    terminal.send("w").expect(",49999,50000].\n");
    terminal.expect(PROMPT);
}

#[test]
fn reading_shares_the_terminal() {
    let mut terminal = Terminal::open("program.pl", "", &[]);
    terminal.expect("?- ");
    for (query, typed, answer) in
        [("read(X)", "f(1).\r", "X = f(1)"), ("get_char(X)", "abc\r", "X = a"), ("read(X)", "\x04", "X = end_of_file")]
    {
        terminal.send(&format!("{query}, member(Y, [1,2]).\r")).expect("|: ");
        terminal.send(typed).expect(&format!("{answer}, Y = 1"));
        assert_eq!(terminal.send(";").expect("Y = 2.\n"), format!(" ;\n{answer}, "));
        terminal.expect("?- ");
    }
    terminal.send("read(X).\r").expect("|: ");
    terminal.send("\x03").expect(MENU);
    terminal.send("a").expect("aborted\n");
    terminal.expect("?- ");
    terminal.send("read(X).\rtyped(early).\rY is 1 + 1.\r").expect("X = typed(early).\n");
    terminal.expect("Y = 2.\n");
}

#[test]
fn a_program_chooses_its_prompt_and_reads_single_keys() {
    let mut terminal = Terminal::open("program.pl", "", &[]);
    terminal.expect("?- ");
    terminal.send("atom_concat(na, 'me? ', _P), prompt1(_P), read(X), read(Y).\r").expect("name? ");
    terminal.send("a.\r").expect("|: ");
    terminal.send("b.\r").expect("X = a, Y = b.\n");
    terminal.expect("?- ");
    terminal.send("write(ke), write(y), get_single_char(X).\r").expect("key");
    terminal.send("é").expect("X = 233.\n");
}

#[test]
fn the_modes_are_restored_when_a_signal_ends_it() {
    for (signal, query, awaited) in [(Signal::SIGTERM, "1", "1"), (Signal::SIGHUP, "member X [1,2].\r", "X = 1")] {
        let mut terminal = Terminal::at_prompt("1");
        terminal.send(query).expect(awaited);
        kill(Pid::from_raw(terminal.child.id() as i32), signal).unwrap();
        wait_for_exit(&mut terminal.child);
        assert!(terminal.is_cooked());
    }
}

#[test]
fn it_can_be_suspended_at_every_dialogue() {
    let mut terminal =
        Terminal::start_with("program.bbl", super::PROGRAM, Command::new("sh").args(["-i", "-m"]).env("PS1", "sh$ "));
    terminal.expect("sh$ ");
    terminal.send(&format!("{} program.bbl\r", *BBL)).expect(PROMPT);
    for (start, awaited, key, end) in [
        ("1 + 22", "22", ".\r", "23.\n"),
        ("member X [1,2].\r", "X = 1", "\r", " .\n"),
        (":trace fib 1\r", " ? ", "n", "1.\n"),
    ] {
        terminal.send(start).expect(awaited);
        terminal.send("\x1a").expect("sh$ ");
        assert!(terminal.is_cooked());
        terminal.send("fg\r").expect("program.bbl");
        wait_until("bbl takes the terminal again", || !terminal.is_cooked());
        terminal.send(key).expect(end);
        terminal.expect(PROMPT);
    }
    terminal.send("halt.\r").expect("sh$ ");
}

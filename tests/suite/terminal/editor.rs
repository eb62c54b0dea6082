//! Completion, colours, history, pasting, and the commands that need a terminal.

use super::{PROGRAM, PROMPT, Terminal};
use crate::support::BBL;
use std::process::Command;

#[test]
fn tab_completes_names_commands_and_files() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.ask("rever\t [1,2].", "[2,1].\n");
    terminal.ask("shar\t 0.", "leaf.\n");
    terminal.ask(":work\t", "1\n");
    terminal.ask(":machine aur\t", "\n");
    terminal.ask(":machine", "aurora\n");
    terminal.ask(":load prog\t", "loaded program.bbl");
    terminal.ask("[prog\t].", "loaded program.bbl");
    assert!(terminal.send("fo\t\t\t").expect("foldr").contains("foldl"));
    terminal.send("\x15:lang pro\t\r").expect("?- ");
    terminal.send("atom_le\t(abc, N).\r").expect("N = 3.\n");
}

#[test]
fn a_hint_shows_the_type_and_is_not_typed() {
    let mut terminal = Terminal::at_prompt("1");
    terminal.send("fib").expect("% fib: int -> int");
    terminal.ask("\x1b[C 5.", "8.\n");
    terminal.send(":lang prolog\r").expect("?- ");
    terminal.send("msort(").expect("% msort(List, Sorted)");
}

#[test]
fn colours_follow_the_settings() {
    let cases = [
        ("xterm", "", "auto", true),
        ("xterm", "1", "auto", false),
        ("xterm", "", "never", false),
        ("xterm", "1", "always", true),
        ("dumb", "", "auto", false),
    ];
    for (kind, no_color, choice, is_coloured) in cases {
        let mut command = Command::new(&*BBL);
        let mut terminal = Terminal::start_with(
            "m",
            "",
            command.args(["--color", choice]).env("TERM", kind).env("NO_COLOR", no_color),
        );
        terminal.expect(PROMPT);
        let shown = terminal.send("X = (20 + 1) * 2.\r").expect("X = 42.\n");
        assert_eq!(shown.contains("\x1b[36mX"), is_coloured, "{shown:?}");
        assert_eq!(shown.contains("\x1b[1;4;34m("), is_coloured, "{shown:?}");
        assert!(kind != "dumb" || !shown.contains('\x1b'), "{shown:?}");
    }
}

#[test]
fn history_outlives_the_session_and_keeps_entries_whole() {
    let state = tempfile::tempdir().unwrap();
    let open = || {
        let mut terminal = Terminal::start_with(
            "m",
            "",
            Command::new(&*BBL).env("XDG_STATE_HOME", state.path()).env("HOME", state.path()),
        );
        terminal.expect(PROMPT);
        terminal
    };
    let mut terminal = open();
    terminal.ask("sum [100, 11].", "111.\n");
    terminal.send("40 +\r").expect("| ");
    terminal.ask("2.", "42.\n");
    let mut terminal = open();
    terminal.ask("\x1b[A", "42.\n");
    terminal.ask("\x12sum", "111.\n");
}

#[test]
fn a_pasted_block_just_works() {
    let padding = "% a comment that makes the block longer than any buffer\r".repeat(150);
    let babel = format!(
        "size [] := 0.\rsize [_|Xs] :=\r\r\t1 + size Xs.\rlikes ann.\rlikes bob.\rlikes X.\r{padding}likes X.\r;\rsize \"a name\".\r"
    );
    let prolog = format!(
        "edge(a, b).\redge(b, c).\rpath(X, Y) :-\r\tedge(X, Z), path(Z, Y).\rpath(X, X).\r{padding}path(a, c).\redge(X, _).\r;\rN is 6.\r"
    );
    let cases = [
        ("babel", babel, ["X = ann .\n", "X = ann ;\nX = bob.\n", "6.\n"]),
        ("prolog", prolog, ["true .\n", "X = a ;\nX = b.\n", "N = 6.\n"]),
    ];
    for (language, block, answers) in cases {
        for typed in [block.clone(), format!("\x1b[200~{block}\x1b[201~\r")] {
            let mut terminal = Terminal::open("m.txt", "", &["--lang", language]);
            terminal.expect(if language == "babel" { PROMPT } else { "?- " });
            let mut master = terminal.master.try_clone().unwrap();
            std::thread::spawn(move || std::io::Write::write_all(&mut master, typed.as_bytes()));
            for answer in answers {
                assert!(!terminal.expect(answer).contains("error"));
            }
        }
    }
}

#[test]
fn editing_opens_the_definition_and_reloads() {
    let editor = r#"edit() { echo "opened $*"; echo 'added := 77.' >> "$2"; }; edit"#;
    let mut terminal = Terminal::start_with(
        "m.bbl",
        PROGRAM,
        Command::new(&*BBL).arg("m.bbl").env("EDITOR", editor).env("VISUAL", ""),
    );
    terminal.expect(PROMPT);
    terminal.ask(":edit loop", "opened +3 m.bbl\nreloaded 1 file\n");
    terminal.ask("added.", "77.\n");
    terminal.ask(":edit map", "is not defined in a file of yours");
}

#[test]
fn a_changed_file_is_noticed_once() {
    let mut terminal = Terminal::at_prompt("1");
    let file = std::fs::File::create(terminal.folder.path().join("program.bbl")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    terminal.ask("fib 5.", "note: program.bbl has changed on disk; `:reload` loads it again\n8.\n");
    assert!(!terminal.send("fib 6.\r").expect("13.\n").contains("changed"));
    terminal.expect(PROMPT);
    assert!(!terminal.send(":reload\rfib N.\r").expect("no function").contains("changed"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_start_up_file_is_read_at_a_terminal() {
    for (arguments, answer) in [(&[][..], "42.\n"), (&["--no-init"], "no function")] {
        let mut terminal =
            Terminal::start_with("bbl/init", ":workers 1\ntwice X := 2 * X.\n", Command::new(&*BBL).args(arguments));
        terminal.expect(PROMPT);
        terminal.ask("twice 21.", answer);
    }
}

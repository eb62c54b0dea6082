//! The debugger's keys, and entering it from the interrupt menu.

use super::{MENU, PROGRAM, PROMPT, Terminal};

const PROLOG: &str = "p(1).\np(2).\nq(X) :- p(X), r(X).\nr(2).\nboom :- throw(up).\ntop(X) :- q(X).\n";

impl Terminal {
    /// Presses a key at a port, and checks what is shown up to the next.
    #[track_caller]
    fn step(&mut self, key: &str, expected: &str) {
        assert_eq!(self.send(key).expect(" ? "), expected);
    }

    /// Starts tracing from the interrupt menu, and creeps until a port shows some text.
    #[track_caller]
    fn creep_to(&mut self, wanted: &str) {
        let mut keys = ["t"].into_iter().chain(std::iter::repeat_n("c", 100_000));
        assert!(keys.any(|key| self.send(key).expect(" ? ").contains(wanted)), "no port showed {wanted:?}");
    }

    #[track_caller]
    fn trace(&mut self, query: &str, first: &str) {
        self.expect("?- ");
        self.send(&format!("{query}\r")).expect(first);
        self.expect(" ? ");
    }
}

#[test]
fn every_key_at_a_port() {
    let mut terminal = Terminal::open("m.pl", PROLOG, &["-j", "2"]);
    terminal.trace(":trace top(X)", "(1) Call: top(_1)");
    terminal.step("c", "creep\n (2) Call: q(_1)   % m.pl:6");
    terminal.step("s", "skip\n (2) Exit: q(2)   % m.pl:6");
    terminal.step("r", "retry\n (2) Call: q(_1)   % m.pl:6");
    terminal.step("\r", "creep\n  (3) Call: p(_1)   % m.pl:3");
    terminal.step("g", "ancestors\n  (1) top(_1)   % m.pl:6\n   (2) q(_1)   % m.pl:3\n  (3) Call: p(_1)   % m.pl:3");
    terminal.step(" ", "creep\n  (3) Exit: p(1)   % m.pl:1");
    terminal.step("c", "creep\n  (3) Call: r(1)   % m.pl:3");
    terminal.step("c", "creep\n  (3) Fail: r(1)   % m.pl:3");
    terminal.step("c", "creep\n  (3) Redo: p(1)   % m.pl:1");
    terminal.step("f", "fail\n  (3) Fail: p(_1)   % m.pl:3");
    terminal.step("r", "retry\n  (3) Call: p(_1)   % m.pl:3");
    terminal.send("h").expect("abort the query\n");
    terminal.send("n").expect("no debugging\nX = 2.\n");

    terminal.trace(":trace boom", "(1) Call: boom");
    terminal.step("s", "skip\n(1) Exception: boom raised up   % m.pl:5");
    terminal.send("f").expect("Fail: boom");
    terminal.send("c").expect("false.\n");
    for key in ["a", "\x03"] {
        terminal.trace(":trace catch(boom, _, true)", "(1) Call: catch");
        terminal.send(key).expect("abort\naborted\n");
    }
}

#[test]
fn spy_points_and_leashes() {
    let mut terminal = Terminal::open("m.pl", PROLOG, &[]);
    terminal.trace("spy(r/1), top(X).", "  (3) Call: r(1)");
    terminal.step("l", "leap\n  (3) Fail: r(1)   % m.pl:3");
    terminal.step("c", "creep\n  (3) Redo: p(1)   % m.pl:1");
    terminal.step("l", "leap\n  (3) Call: r(2)   % m.pl:3");
    terminal.step("l", "leap\n  (3) Exit: r(2)   % m.pl:4");
    terminal.send("l").expect("X = 2.\n");
    terminal.expect("[debug] ");
    terminal.trace("nospy(r), leash(fail), trace, top(X).", "Call: r(1)   % m.pl:3\n  (3) Fail: r(1)");
    terminal.send("c").expect("Exit: top(2)   % m.pl:6\nX = 2.\n");
    terminal.expect("[trace] ?- ");
    assert!(!terminal.send("nodebug, top(X).\r").expect("X = 2.\n").contains("Call"));
}

#[test]
fn the_menu_enters_it_on_every_machine() {
    for (machine, wanted) in [
        ("auto", "Exit: fib 3 = 3"),
        ("stack", "Call: fib"),
        ("graph", "Call: fib"),
        ("aurora", "Call: fib"),
        ("token", "Call: fib"),
        ("opal", "Call: fib"),
    ] {
        let mut terminal = Terminal::open("m.bbl", PROGRAM, &["-j", "3", "-m", machine]);
        terminal.expect(PROMPT);
        // By the time that the status line shows, the work has spread.
        terminal.start("fib 60").expect("workers busy");
        terminal.send("\x03").expect(MENU);
        terminal.send("d").expect("debug\n");
        terminal.send("\x03").expect(MENU);
        terminal.creep_to(wanted);
        terminal.send("n").expect("no debugging\n");
        assert!(!terminal.send("\x03").expect(MENU).contains("Call"));
        terminal.send("a").expect("aborted\n");
        terminal.expect(PROMPT);
        assert!(!terminal.send("fib 5.\r").expect("8").contains("Call"), "{machine}");
    }
}

#[test]
fn a_search_shows_its_tokens_or_its_messages() {
    let program =
        "n(0).\nn(s(X)) :- n(X).\nb(0).\nb(1).\nall(0).\nall(s(X)) :- b(_), all(X).\nnever :- n(X), all(X), X = z.";
    for (options, wanted) in [("token --pool deep", "] token "), ("opal --no-grain-control", "] start ")] {
        let mut terminal =
            Terminal::open("m.pl", program, &Vec::from_iter(["-j", "2", "-m"].into_iter().chain(options.split(' '))));
        terminal.expect("?- ");
        terminal.send("write(go), nl, never.\r").expect("go\n");
        terminal.send("\x03").expect(MENU);
        terminal.creep_to(wanted);
        terminal.send("a").expect("aborted\n");
    }
}

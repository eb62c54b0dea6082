//! Showing a query's answers, and asking whether more are wanted.

use super::console::Console;
use super::input::Input;
use super::interrupts::Interrupts;
use super::keys::{CONTROL_C, CONTROL_D, Keys};
use crate::runtime::{Answer, Answers, Error};
use nix::poll::PollTimeout;
use nu_ansi_term::Color;

const KEYS: &str = "
  ; space n Tab     the next answer
  Enter . Ctrl-C    stop
  a                 all the rest
";

enum Wanted {
    Next,
    All,
    Nothing,
}

fn show(answer: &Answer, answers: &Answers, console: &Console) -> Result<(), Error> {
    console.fresh_line();
    answers.runtime.interruptible(|| console.display(answer))
}

/// Prints answers one a line, and says whether there was one.
pub fn print_all(answers: &mut Answers, limit: usize, console: &Console) -> Result<bool, Error> {
    let mut count = 0;
    while count < limit
        && let Some(answer) = answers.next()
    {
        show(&answer?, answers, console)?;
        console.print("\n");
        count += 1;
    }
    if count == 0 {
        console.fresh_line();
        console.print(&format!("{}\n", answers.no_answer()));
    }
    Ok(count > 0)
}

/// Prints answers for as long as they are asked for.
pub fn converse(
    answers: &mut Answers,
    console: &Console,
    input: &mut Input,
    interrupts: &Interrupts,
) -> Result<(), Error> {
    let mut wanted = Wanted::Next;
    while let Some(answer) = answers.next().transpose()? {
        show(&answer, answers, console)?;
        if answer.is_last() {
            console.print(".\n");
            return Ok(());
        }
        if !matches!(wanted, Wanted::All) {
            answers.rest();
            wanted = interrupts.while_idle(|| ask(console, input));
        }
        if matches!(wanted, Wanted::Nothing) {
            console.print(" .\n");
            return Ok(());
        }
        console.print(" ;\n");
    }
    console.fresh_line();
    console.print(&(console.paint(Color::Red.bold(), answers.no_answer()) + ".\n"));
    Ok(())
}

fn ask(console: &Console, input: &mut Input) -> Wanted {
    if !input.is_terminal() {
        return if input.wants_more() { Wanted::Next } else { Wanted::Nothing };
    }
    let keys = Keys::open();
    loop {
        console.flush();
        match keys.read(PollTimeout::NONE) {
            Some(b';' | b' ' | b'n' | b'\t') => return Wanted::Next,
            Some(b'\r' | b'\n' | b'.' | CONTROL_C | CONTROL_D) => return Wanted::Nothing,
            Some(b'a') => return Wanted::All,
            Some(b'h' | b'?') => console.print(KEYS),
            _ => {}
        }
    }
}

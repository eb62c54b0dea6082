//! Showing a query's answers, and asking whether more are wanted.

use super::console::{Console, json_line, width};
use super::input::Input;
use super::interrupts::Interrupts;
use super::layout::lay_out;
use super::status::Status;
use crate::platform::terminal::{CONTROL_C, CONTROL_D, Keys};
use crate::runtime::{Answer, Answers, Error};
use nu_ansi_term::{Color, Style};
use std::sync::Arc;

const KEYS: &str = "
  ; space n Tab     the next answer
  Enter . Ctrl-C    stop
  a                 all the rest
  w                 this answer whole
";
/// At a terminal, a term is cut short after this many lines' worth.
const LINES: usize = 20;

/// What the user asks for after an answer.
#[derive(PartialEq)]
enum Wanted {
    Next,
    All,
    /// The same answer again, not cut short.
    Whole,
    Nothing,
}

/// Prints an answer whole, with no line end after it.
fn show(answer: &Answer, answers: &Answers, console: &Console) -> Result<(), Error> {
    console.fresh_line();
    answers.runtime.interruptible(|| {
        console.stream(|out| if console.is_json { answer.write_json(out) } else { write!(out, "{answer}") });
    })
}

/// Prints an answer laid out to the width of the terminal, and says whether it was shown whole.
fn show_laid_out(answer: &Answer, answers: &Answers, console: &Console) -> Result<bool, Error> {
    let (parts, is_whole) = answers.runtime.interruptible(|| answer.shortened(LINES * width()))?;
    console.fresh_line();
    console.print(&lay_out(&parts, width()));
    if !is_whole {
        console.print(&console.paint(Style::new().dimmed(), "\n(w shows it whole)"));
    }
    Ok(is_whole)
}

/// Says that there is no answer, or no more.
fn show_none(answers: &Answers, console: &Console, text: &str) {
    console.fresh_line();
    let line =
        if console.is_json { json_line("no_answer", answers.no_answer().as_bytes()) } else { format!("{text}\n") };
    console.stream(|out| out.write_str(&line));
}

/// Prints up to `limit` answers, each on a line, and says whether there was one.
pub fn print_all(answers: &mut Answers, limit: usize, console: &Arc<Console>) -> Result<bool, Error> {
    let _status = Status::start(console, answers.runtime.monitor());
    let mut count = 0;
    while count < limit
        && let Some(answer) = answers.next()
    {
        show(&answer?, answers, console)?;
        console.fresh_line();
        count += 1;
    }
    if count == 0 {
        show_none(answers, console, answers.no_answer());
    }
    Ok(count > 0)
}

/// Prints answers for as long as they are asked for.
pub fn converse(
    answers: &mut Answers,
    console: &Arc<Console>,
    input: &mut Input,
    interrupts: &Interrupts,
) -> Result<(), Error> {
    let (mut wanted, mut status) = (Wanted::Next, None);
    let end_line = |end: &str| if console.is_json { console.fresh_line() } else { console.print(end) };
    loop {
        if status.is_none() {
            status = Some(Status::start(console, answers.runtime.monitor()));
        }
        let Some(answer) = answers.next().transpose()? else { break };
        // The answer is kept back until `ask` has put the terminal in raw mode. Otherwise a key that was pressed on
        // seeing it would be echoed, and would wait for Enter.
        let _withheld = (wanted != Wanted::All && input.is_terminal()).then(|| console.withhold());
        let mut is_whole = if input.is_terminal() && !console.is_json {
            show_laid_out(&answer, answers, console)?
        } else {
            show(&answer, answers, console)?;
            true
        };
        while wanted != Wanted::All && !(answer.is_last() && is_whole) {
            answers.pause();
            status = None;
            wanted = interrupts.while_idle(|| ask(console, input));
            if wanted != Wanted::Whole {
                break;
            }
            show(&answer, answers, console)?;
            is_whole = true;
        }
        if answer.is_last() || wanted == Wanted::Nothing {
            end_line(if answer.is_last() && is_whole { ".\n" } else { " .\n" });
            return Ok(());
        }
        end_line(" ;\n");
    }
    show_none(answers, console, &(console.paint(Color::Red.bold(), answers.no_answer()) + "."));
    Ok(())
}

/// Finds out what the user wants next: from the next line if the input is piped or pasted, or else from a key.
fn ask(console: &Console, input: &mut Input) -> Wanted {
    let by_line = if input.is_terminal() { console.type_ahead.wants_more() } else { Some(input.wants_more()) };
    if let Some(wants_more) = by_line {
        return if wants_more { Wanted::Next } else { Wanted::Nothing };
    }
    let keys = Keys::open();
    loop {
        console.flush();
        match console.type_ahead.key(&keys) {
            b';' | b' ' | b'n' | b'\t' => return Wanted::Next,
            b'\r' | b'\n' | b'.' | CONTROL_C | CONTROL_D => return Wanted::Nothing,
            b'a' => return Wanted::All,
            b'w' => return Wanted::Whole,
            b'h' | b'?' => console.print(KEYS),
            _ => {}
        }
    }
}

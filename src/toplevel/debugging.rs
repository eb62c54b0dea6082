//! The debugger's dialogue: showing each line of a trace, and reading the key that says how to go on.

use super::console::{Console, say};
use crate::platform::terminal::{CONTROL_C, CONTROL_D, Keys};
use crate::runtime::{Dialogue, Order, TraceLine};
use std::sync::Arc;

const HELP: &str = "help
  c, Enter, space   creep: go to the next port
  s                 skip: go to the end of this call
  l                 leap: go to the next spy point
  r                 retry: start this call again
  f                 fail: make this call fail
  g                 show the ancestors of this call
  n                 stop debugging, and run at full speed
  a, Ctrl-C         abort the query
";

/// The dialogue to give a runtime. If there is nobody to ask, it prints each line and goes on to the next port.
pub fn dialogue(console: Arc<Console>, is_interactive: bool) -> Dialogue {
    Box::new(move |line| {
        console.fresh_screen_line();
        if is_interactive && line.is_leashed {
            return console.while_reading(|| ask(&console, line));
        }
        console.remark(line.text);
        Order::Creep
    })
}

fn ask(console: &Console, mut line: TraceLine) -> Order {
    let keys = Keys::open();
    loop {
        say(&format!("{} ? ", line.text));
        let (order, word) = match (console.type_ahead.key(&keys), &mut line.ancestors) {
            (b'c' | b' ' | b'\r' | b'\n', _) => (Order::Creep, "creep"),
            (b'l', _) => (Order::Leap, "leap"),
            (b'n', _) => (Order::StopDebugging, "no debugging"),
            (b'a' | CONTROL_C | CONTROL_D, _) => (Order::Abort, "abort"),
            (b's', Some(_)) => (Order::Skip, "skip"),
            (b'r', Some(_)) => (Order::Retry, "retry"),
            (b'f', Some(_)) => (Order::Fail, "fail"),
            (b'g', Some(ancestors)) => {
                let calls: String = ancestors().iter().map(|call| format!("  {call}\n")).collect();
                say(&format!("ancestors\n{calls}"));
                continue;
            }
            (b's' | b'r' | b'f' | b'g', None) => {
                say("that is for calls, not for tokens or messages\n");
                continue;
            }
            _ => {
                say(HELP);
                continue;
            }
        };
        drop(keys);
        say(&format!("{word}\n"));
        return order;
    }
}

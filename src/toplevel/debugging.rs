//! The debugger's dialogue.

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

/// With nobody to ask, it creeps by itself.
pub fn dialogue(console: Arc<Console>, is_interactive: bool) -> Dialogue {
    Box::new(move |step| {
        console.fresh_screen_line();
        if is_interactive && step.is_leashed {
            return console.while_reading(|| ask(&console, step));
        }
        console.remark(step.text);
        Order::Creep
    })
}

fn ask(console: &Console, mut step: TraceLine) -> Order {
    let keys = Keys::open();
    loop {
        say(&format!("{} ? ", step.text));
        let (order, word) = match (console.type_ahead.key(&keys), &mut step.ancestors) {
            (b'c' | b' ' | b'\r' | b'\n', _) => (Order::Creep, "creep"),
            (b'l', _) => (Order::Leap, "leap"),
            (b'n', _) => (Order::StopDebugging, "no debugging"),
            (b'a' | CONTROL_C | CONTROL_D, _) => (Order::Abort, "abort"),
            (b's', Some(_)) => (Order::Skip, "skip"),
            (b'r', Some(_)) => (Order::Retry, "retry"),
            (b'f', Some(_)) => (Order::Fail, "fail"),
            (b'g', Some(ancestors)) => {
                say(&ancestors().into_iter().fold("ancestors\n".to_owned(), |text, line| text + "  " + &line + "\n"));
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

//! `style_check/1`: which warnings loading gives.

use super::loads;
use crate::builtins::arguments::{word, wrong};
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::term::{Cell, Fallible, View};

#[derive(Clone, Copy)]
pub struct Style {
    pub singleton: bool,
    pub discontiguous: bool,
    /// For a goal that can never do what it seems to.
    pub no_effect: bool,
}

impl Default for Style {
    fn default() -> Style {
        Style { singleton: true, discontiguous: true, no_effect: true }
    }
}

/// `'$style_check'(Change)`, which is `+Name`, `-Name` or `?(Name)`.
pub fn style_check(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let View::Compound(sign, &[name]) = engine.heap.view(arguments[0]) else {
        return wrong("style_name", arguments[0]);
    };
    let (sign, name, mut loads) = (engine.symbols().name(sign), word(engine, name)?, loads(engine));
    let switch = match name {
        "singleton" => Some(&mut loads.style.singleton),
        "discontiguous" => Some(&mut loads.style.discontiguous),
        "no_effect" => Some(&mut loads.style.no_effect),
        _ => None,
    };
    match (sign, switch) {
        ("?", switch) => return Ok(switch.is_some_and(|is_on| *is_on)),
        ("+" | "-", Some(is_on)) => *is_on = sign == "+",
        ("+", None) => loads.report(engine.program(), Diagnostic::warning(format!("bbl has no check `{name}`")), None),
        // A check that bbl lacks is off already.
        ("-", None) => {}
        _ => return wrong("style_name", arguments[0]),
    }
    Ok(true)
}

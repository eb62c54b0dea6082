//! What looks wrong in a Prolog clause that is being loaded.

use super::style::Style;
use crate::diagnostic::{Diagnostic, Source, Span, did_you_mean, nearest};
use crate::prolog::{Sentence, is_control};
use crate::term::{Cell, Store, Symbols, Tag, sym};

/// The warnings for a clause, each with the part of the text that it is about.
pub fn warnings(
    sentence: &Sentence,
    store: &Store,
    source: &Source,
    symbols: &Symbols,
    style: Style,
) -> Vec<(Diagnostic, Span)> {
    let mut found = Vec::new();
    if sentence.variables.is_empty() {
        return found;
    }
    let (_, body) = store.split_clause(sentence.term);
    if style.singleton {
        found.extend(singletons(sentence, body, source));
    }
    if style.no_effect {
        found.extend(assignments(sentence, body, store, symbols));
    }
    found
}

/// Warns of each variable that occurs only once, and guesses at the slip behind it.
fn singletons(sentence: &Sentence, body: Cell, source: &Source) -> Vec<(Diagnostic, Span)> {
    let Sentence { variables, span, .. } = sentence;
    let mut found = Vec::new();
    let line_start = source.line(*span).1;
    let start = span.start as usize;
    let is_indented = line_start < start && source.text[line_start..start].trim().is_empty();
    for variable in variables.iter().filter(|variable| variable.occurrences == 1 && !variable.name.starts_with('_')) {
        let name = &variable.name;
        let others = variables.iter().take(100).map(|other| &*other.name);
        let similar = nearest(name, others.filter(|other| other != name && name.len() > 2 && !other.starts_with('_')));
        let hint = match did_you_mean(&similar) {
            Some(_)
                if let [twin] = similar[..]
                    && variables.iter().any(|own| own.name == twin && own.occurrences == 1) =>
            {
                format!("should it and `{twin}` be one variable?")
            }
            Some(similar) => similar,
            None if is_indented && body == Cell::TRUE => {
                "does the line before end in a full stop where it needs a comma?".to_owned()
            }
            None if body == Cell::TRUE && name.chars().skip(1).filter(|own| own.is_lowercase()).count() > 1 => {
                format!(
                    "a constant starts with a small letter, as in `{}`; if any value will do, write `_{name}`",
                    name.to_lowercase()
                )
            }
            None => format!("if any value will do, write `_{name}`"),
        };
        found.push((Diagnostic::warning(format!("the variable `{name}` occurs only once")).hint(hint), variable.span));
    }
    found
}

/// Warns of each goal such as `N is N + 1`, which a newcomer takes for an assignment.
fn assignments(sentence: &Sentence, body: Cell, store: &Store, symbols: &Symbols) -> Vec<(Diagnostic, Span)> {
    let Sentence { variables, span, .. } = sentence;
    let mut found = Vec::new();
    let mut pending = vec![body];
    while let Some(goal) = pending.pop().map(|goal| store.resolve(goal)) {
        if is_control(store.key(goal)) {
            pending.extend(store.arguments(goal));
        }
        let Some([result, sum]) = store.parts(goal, symbols.intern("is")) else { continue };
        let step = store.parts(sum, sym::PLUS).or(store.parts(sum, sym::MINUS));
        let is_update = step.is_some_and(|[old, by]| old == result && by.is(Tag::Int) && by != Cell::int(0));
        if let Some(variable) = variables.iter().find(|variable| is_update && variable.cell == result) {
            let warning =
                Diagnostic::warning(format!("this always fails, since `{}` cannot change its value", variable.name));
            found.push((
                warning.hint(format!("give the new value a new name, as in `{0}1 is {0} + 1`", variable.name)),
                *span,
            ));
        }
    }
    found
}

pub fn written_codes() -> Diagnostic {
    Diagnostic::warning("this prints a list of numbers, since text in double quotes is codes in the dialect `bbl`")
        .hint("use single quotes, or have strings with `--dialect swi` or `:- expects_dialect(swi).`")
}

/// A hint for a sentence that could not be added as a clause, from its outermost functor.
pub fn hint_for_clause(key: Cell) -> Option<&'static str> {
    if !key.is(Tag::Header) || key.arity() != 2 {
        return None;
    }
    Some(match key.name() {
        sym::COMMA => "is there a full stop, or a comma, where the other should be?",
        sym::COLON => "`:-` is written with no space in it",
        sym::ARROW | sym::EQUALS => "a rule is written `Head :- Body`",
        _ => return None,
    })
}

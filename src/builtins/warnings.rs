//! What looks wrong in a Prolog clause that is being loaded.

use super::loading::Style;
use crate::diagnostic::{Diagnostic, Source, Span, did_you_mean, nearest};
use crate::prolog::{Sentence, is_control};
use crate::term::{Cell, Store, Symbols, sym};

/// Each with the place that it is about.
pub fn warnings(
    sentence: &Sentence,
    store: &Store,
    source: &Source,
    symbols: &Symbols,
    style: Style,
) -> Vec<(Diagnostic, Span)> {
    let Sentence { term, variables, span } = sentence;
    if variables.is_empty() {
        return Vec::new();
    }
    let lone = variables.iter().filter(|variable| variable.occurrences == 1 && !variable.name.starts_with('_'));
    let (body, mut found) = (store.split_clause(*term).1, Vec::new());
    let is_indented = source.line(*span).1 < span.start as usize
        && source.text[source.line(*span).1..span.start as usize].trim().is_empty();
    for variable in lone.filter(|_| style.singleton) {
        let (name, others) = (&variable.name, variables.iter().take(100).map(|other| &*other.name));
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
    let mut pending = Vec::from_iter(style.no_effect.then_some(body));
    while let Some(goal) = pending.pop().map(|goal| store.resolve(goal)) {
        pending.extend(if is_control(store.key(goal)) { store.arguments(goal) } else { &[] });
        let Some([result, sum]) = store.parts(goal, symbols.intern("is")) else { continue };
        let step = store.parts(sum, sym::PLUS).or(store.parts(sum, sym::MINUS));
        let is_update =
            step.is_some_and(|[old, by]| old == result && by.is(crate::term::Tag::Int) && by != Cell::int(0));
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

/// For a sentence that could not be added as a clause.
pub fn hint_for_clause(key: Cell) -> Option<&'static str> {
    Some(match (key.is(crate::term::Tag::Header) && key.arity() == 2).then(|| key.name())? {
        sym::COMMA => "is there a full stop, or a comma, where the other should be?",
        sym::COLON => "`:-` is written with no space in it",
        sym::ARROW | sym::EQUALS => "a rule is written `Head :- Body`",
        _ => return None,
    })
}

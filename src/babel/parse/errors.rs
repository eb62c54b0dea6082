//! Syntax errors in words that the user knows, with a guess at what was meant.

use super::Rule;
use super::sentences::{Sentence, token};
use crate::diagnostic::{Diagnostic, Source, Span, odd_character, one_of};
use pest::error::{Error, ErrorVariant, InputLocation};

pub fn explain(error: &Error<Rule>, source: &Source, sentence: &Sentence) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let text = source.slice(sentence.span);
    let (before, rest) = text.split_at(offset);
    let found = operator_at(rest).unwrap_or_else(|| token(rest));
    let at = sentence.span.start as usize + offset;
    let report = |message: String| Diagnostic::error(message).at(source, Span::new(at, at + found.len()));
    if let Some((name, cure)) = found.chars().next().and_then(odd_character) {
        return report(format!("this is {name}, which a word processor may have put here")).hint(cure);
    }
    let unclosed = match found {
        "\"" => Some("this text has no closing `\"` on its line"),
        "'" => Some("this quote has no closing `'` on its line"),
        _ if found.starts_with("/*") => Some("this comment has no closing `*/`"),
        _ => None,
    };
    if let Some(message) = unclosed {
        return report(message.to_owned());
    }
    let wanted = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => wanted(positives, text),
        ErrorVariant::CustomError { .. } => "something less deeply nested".to_owned(),
    };
    let shown = match found {
        "" => "the end of the input".to_owned(),
        _ => format!("`{}`", found.chars().take(30).flat_map(printable).collect::<String>()),
    };
    report(format!("expected {wanted}, found {shown}")).hint_if(hint(before, found, &wanted))
}

fn printable(character: char) -> Vec<char> {
    if character.is_control() { character.escape_default().collect() } else { vec![character] }
}

fn operator_at(text: &str) -> Option<&str> {
    let operators = ["==", "!=", "\\=", "->", "=>", "<=", ">=", "~=", "&&", "||", "::"];
    operators.into_iter().find(|operator| text.starts_with(operator))
}

/// Says what was expected. Pest lists every rule that could have matched, of which this picks the most helpful.
fn wanted(rules: &[Rule], sentence: &str) -> String {
    let closers = [
        (Rule::close_round, "`)`"),
        (Rule::close_square, "`]`"),
        (Rule::close_curly, "`}`"),
        (Rule::then_word, "`then`"),
        (Rule::in_word, "`in`"),
        (Rule::colon, "`:`"),
        (Rule::define, "`:=`"),
        (Rule::end, "a full stop"),
    ];
    let has = |rule| rules.contains(&rule);
    let is_binding = has(Rule::in_word) && has(Rule::define);
    let closers = closers.into_iter().filter(|&(rule, _)| has(rule)).map(|(_, text)| text.to_owned());
    let closers: Vec<_> = closers.collect();
    let starts_operand = has(Rule::element) || has(Rule::expression) || has(Rule::lambda);
    match () {
        _ if is_binding => "`=`".to_owned(),
        _ if starts_operand => "an expression".to_owned(),
        _ if !closers.is_empty() => one_of(&closers),
        _ if has(Rule::arrow) => "`->`".to_owned(),
        _ if has(Rule::EOI) => "a space after the full stop".to_owned(),
        _ if has(Rule::pattern) || has(Rule::binding) || has(Rule::row) => "a binding such as `X = 1`".to_owned(),
        _ if has(Rule::name) && has(Rule::text) => "the name of a file".to_owned(),
        _ if sentence.starts_with("datatype") => "a type or a constructor".to_owned(),
        _ if sentence.starts_with("fun") || sentence.starts_with("foreign") => "a type".to_owned(),
        _ => "an expression".to_owned(),
    }
}

fn hint(before: &str, found: &str, wanted: &str) -> Option<&'static str> {
    let is_remainder =
        |line: &str| line.split_once(" % ").is_some_and(|(_, after)| after.len() < 12 && after.ends_with('.'));
    Some(match found {
        _ if before.lines().any(is_remainder) => "`%` starts a comment; the remainder of a division is `mod`",
        _ if wanted == "`then`" => "a conditional is `if Test then Yes else No`",
        "" if wanted.ends_with("a full stop") => "every definition ends in a full stop",
        "" | "." if wanted.starts_with("`)`") || wanted.starts_with("`]`") => "a bracket is still open here",
        ":" => "a list is built as `[Head | Tail]`",
        "+" if before.ends_with('+') => "`append Xs Ys` joins two lists",
        "*" | "^" if found == "^" || before.ends_with('*') => "a power is `power X N`, after `import maths.`",
        "/" | "#" if before.is_empty() => "a comment starts with `%`",
        ":=" | ":-" if before.contains('\n') => "is a full stop missing at the end of the definition before this one?",
        ":-" if before.is_empty() => "Babel has no directives; a query in a file starts with `solve`",
        "==" => "equality is `=`",
        "!=" | "\\=" => "inequality is `~=`",
        "::" => "a type is declared as `fun name: type.`, and a list is built as `[Head | Tail]`",
        "!" => "Babel has no cut: a rule that binds nothing commits by itself, and `once E` keeps one value",
        "else" | "in" | "then" | "mod" | "if" | "let" | "letpar" if before.trim_end().ends_with(['[', ',']) => {
            "this word is reserved; as a symbol it needs quotes"
        }
        "if" | "let" | "letpar" | "\\" => "put it in parentheses to use it as an argument",
        _ => return None,
    })
}

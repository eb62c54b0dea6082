//! Guesses at what was meant, for the errors that learners make.

use super::Checker;
use crate::babel::parse::{is_letter, tokens};
use crate::babel::types::{Head, Type};
use crate::diagnostic::{Diagnostic, Severity, Span};

/// Words that other languages put between two operands. Here they parse as arguments.
const FOREIGN_WORDS: [(&str, &str); 6] = [
    ("is", "arithmetic needs no `is`: write `Y = X + 1`, or give the value after `:=`"),
    ("and", "write a comma"),
    ("or", "write `;`"),
    ("div", "`/` divides integers too"),
    ("rem", "write `mod`"),
    ("where", "write `let Name = Value in Body`"),
];

impl Checker<'_> {
    pub(super) fn hint_for(&self, found: Type, expected: Type, span: Span) -> Option<String> {
        let (text, before) = (self.source.slice(span), self.source.text[..span.start as usize].trim_end());
        let is_word = |text: &str| text.chars().all(is_letter);
        let after = self.source.text[span.end as usize..].trim_start();
        let wants_number = self.types.show([expected], self.symbols)[0].starts_with("num");
        let hint = match (self.types.head(found), self.types.head(expected)) {
            (Some(Head::Int), Some(Head::Float)) | (Some(Head::Float), Some(Head::Int)) => {
                "integers and floats do not mix: write `2.0` for `2`, or convert with `float` or `round`"
            }
            (Some(Head::Symbol), Some(Head::List))
                if text.starts_with('\'') || self.scope.value(self.symbols.intern(text)).is_some() =>
            {
                "single quotes make a symbol; text goes in double quotes"
            }
            (Some(Head::Symbol), _) if is_word(text) && self.scope.value(self.symbols.intern(text)).is_none() => {
                let cure = || format!("`{text}` is not defined, so it is a symbol; a variable starts with a capital");
                return Some(self.similar_names(text).unwrap_or_else(cure));
            }
            (Some(Head::Arrow), Some(wanted)) if wanted != Head::Arrow => "is an argument missing?",
            (_, Some(Head::Bool)) if before.ends_with(":-") && after.starts_with('.') => {
                "`:-` gives the condition of a predicate; a function's value follows `:=`"
            }
            (found, expected)
                if found == Some(Head::Bool) && text.starts_with('(') && text.contains(',')
                    || expected == Some(Head::Bool) && before.ends_with('(') && after.starts_with(',') =>
            {
                "a comma in parentheses means `and`: an argument list is `f(A, B)` with no space, and a tuple is `{A, B}`"
            }
            (Some(Head::List), _) if wants_number && (before.ends_with('+') || after.starts_with('+')) => {
                "`+` adds numbers; `append Xs Ys` joins lists and texts"
            }
            _ if before.ends_with("else") => "both branches of an `if` must have the same type",
            _ => return None,
        };
        Some(hint.to_owned())
    }

    /// If a span has had errors since message number `first`, and holds an operator of another language, that is taken
    /// to be their cause. They are replaced by one error that says so.
    pub(super) fn blame_foreign_word(&mut self, span: Span, first: usize) {
        if self.messages[first..].iter().all(|message| message.severity() != Severity::Error) {
            return;
        }
        let words: Vec<_> = tokens(&self.source.text[..span.end as usize], span.start as usize).collect();
        let is_operand = |word: &str| word.starts_with(|first: char| is_letter(first) && !first.is_lowercase());
        let found = words.windows(3).find_map(|row| {
            let (word, cure) = FOREIGN_WORDS.into_iter().find(|known| known.0 == row[1].1)?;
            let is_between = (is_operand(row[0].1) || row[0].1 == ")") && !",])}|.".contains(row[2].1);
            (is_between && self.scope.value(self.symbols.intern(word)).is_none()).then_some((row[1].0, word, cure))
        });
        if let Some((at, word, cure)) = found {
            self.messages.truncate(first);
            let error = Diagnostic::error(format!("Babel has no operator `{word}`")).hint(cure);
            self.messages.push(error.at(&self.source, Span::new(at, at + word.len())));
        }
    }
}

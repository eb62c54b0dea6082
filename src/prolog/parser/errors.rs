//! Syntax errors in words that the user knows, with a guess at what was meant.

use super::{Parser, SyntaxError, error};
use crate::diagnostic::odd_character;
use crate::prolog::tokens::{Rule, Token};
use crate::term::operators::Fixity;
use crate::term::sym;

impl Parser<'_, '_> {
    /// Whether the next token, after this one, looks like SWI-Prolog's `Tag{…}` or `Dict.key`.
    fn starts_dict(&self, previous: Token) -> bool {
        match self.peek().text {
            "{" => previous.kind == Rule::variable || self.name_of(previous).is_some(),
            _ => previous.kind == Rule::variable && self.reader.dialect.has_wide_tokens(),
        }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Box<SyntaxError> {
        let (token, previous) = (self.peek(), self.tokens[self.next.saturating_sub(1)]);
        let first = token.text.chars().next().unwrap_or(' ');
        let found: String = token
            .text
            .chars()
            .take(30)
            .flat_map(|character| match character.is_control() {
                true => character.escape_default().collect(),
                false => vec![character],
            })
            .collect();
        if let Some((name, cure)) = odd_character(first) {
            return error(format!("this is {name}, which a word processor may have put here"), token, Some(cure));
        }
        let is_infix = self.name_of(token).is_some_and(|name| self.reader.operators.get(name, Fixity::Infix).is_some());
        let gap = &self.text[previous.end().min(token.start)..token.start];
        let hint = match token.text {
            _ if token.kind == Rule::open_comment => return error("this comment has no closing `*/`", token, None),
            "'" | "\"" | "`" => {
                return error(format!("this quotation has no closing `{first}` on its line"), token, None);
            }
            "{" | "." if gap.is_empty() && token.kind != Rule::end && self.starts_dict(previous) => {
                return error(
                    "bbl has no dicts",
                    token,
                    Some("the libraries `assoc` and `rbtrees` map keys to values"),
                );
            }
            _ if is_infix && self.next > 0 && !wanted.starts_with("a term") => {
                let hint = match token.text {
                    ":-" => "is a full stop missing before this clause?",
                    _ if self.tokens[..self.next].iter().all(|earlier| earlier.text != ":-")
                        && self.reader.needs_full_stop =>
                    {
                        "a rule is written `Head :- Body`; otherwise add parentheses"
                    }
                    _ => "add parentheses",
                };
                return error(format!("the priority of `{found}` is too high for this place"), token, Some(hint));
            }
            ":=" => Some("`:=` is Babel; a Prolog rule is written with `:-`"),
            "<=" => Some("Prolog writes this as `=<`"),
            _ if self.is_of_constraints(token) || self.is_of_constraints(previous) => {
                Some("the operators of constraints come with `:- use_module(library(clpfd)).`")
            }
            "(" if previous.kind == Rule::variable => {
                Some("a name starts with a small letter; to call a variable, use `call/N`")
            }
            "(" => Some("there must be no space between a name and its `(`"),
            _ if matches!(self.tokens[0].text, "//" | "#" | "--") => Some("a comment starts with `%`"),
            _ if previous.text == "if" => Some("a conditional is `( Test -> Yes ; No )`"),
            "!" if self.text[token.end()..].starts_with('=') => {
                Some("Prolog writes this as `\\=`, or as `=\\=` for numbers")
            }
            "&&" | "&" | "and" => Some("a comma means `and`"),
            "or" => Some("`;` means `or`"),
            "|" if wanted == "`]`" => Some("a list has one `|`, as in `[First, Second | Rest]`"),
            _ if gap.starts_with(" % ") && gap.trim_end().len() < 15 && gap.trim_end().ends_with('.') => {
                Some("`%` starts a comment; the remainder of a division is `mod`")
            }
            "" | "." if wanted.contains('`') => Some("a bracket is still open here"),
            "" => Some("every clause ends in a full stop"),
            _ if token.kind != Rule::end && gap.contains('\n') => {
                Some("is a comma or a full stop missing at the end of the line before?")
            }
            _ if gap.is_empty() && previous.text.ends_with('\'') => {
                Some("a quote inside quotes is written twice, as in `'it''s'`")
            }
            _ if matches!(token.kind, Rule::name | Rule::variable) && previous.kind == Rule::name => {
                Some("a name with spaces needs quotes, and arguments go in parentheses, as in `likes(ann, 'New York')`")
            }
            _ => None,
        };
        let found = if found.is_empty() { "the end of the input".to_owned() } else { format!("`{found}`") };
        error(format!("expected {wanted}, found {found}"), token, hint)
    }

    /// Whether a token looks like an operator of library(clpfd), but is not one here.
    fn is_of_constraints(&self, token: Token) -> bool {
        let is_spelt_so =
            matches!(token.text, "in" | "ins" | "..") || token.text.len() > 1 && token.text.starts_with('#');
        is_spelt_so && self.reader.operators.get(sym::FD_EQUAL, Fixity::Infix).is_none()
    }
}

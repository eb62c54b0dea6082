//! Terms as Babel writes them.

use super::{Printer, quoted};
use crate::term::{Cell, Sym, View, sym};
use std::fmt;

const KEYWORDS: [&str; 7] = ["if", "then", "else", "let", "letpar", "in", "mod"];

impl Printer<'_> {
    pub(super) fn babel(&mut self, term: Cell) -> fmt::Result {
        match self.store.view(term) {
            View::Atom(name) => self.babel_name(name),
            View::Text(text) => quoted(text.chars(), '"', self.out),
            View::Compound(sym::DOT, &[head, tail]) => match self.store.characters(term) {
                Some(text) => quoted(text, '"', self.out),
                None => self.open_list(head, tail),
            },
            View::Compound(sym::CURLY, _) => self.open_arguments(term, "{", "}"),
            View::Compound(name, _) => {
                self.babel_name(name)?;
                self.open_arguments(term, "(", ")")
            }
            _ => self.store.number(term).map_or(Ok(()), |number| write!(self.out, "{number:#}")),
        }
    }

    fn babel_name(&mut self, name: Sym) -> fmt::Result {
        if let Some(character) = name.as_character() {
            return quoted([character], '\'', self.out);
        }
        let text = self.symbols.name(name);
        let is_plain = text.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
            && text.chars().all(|next| next.is_alphanumeric() || next == '_')
            && !KEYWORDS.contains(&text);
        if is_plain || matches!(name, sym::NIL | sym::CURLY) || name.as_function().is_some() {
            self.out.write_str(text)
        } else {
            quoted(text.chars(), '\'', self.out)
        }
    }
}

//! Terms as JSON.

use super::{Piece, Printer};
use crate::term::{Cell, View, sym};
use serde_json::Value;
use std::fmt;

impl Printer<'_> {
    pub(super) fn tagged(&mut self, tag: &str, text: &str) -> fmt::Result {
        write!(self.out, r#"{{"{tag}":{}}}"#, Value::from(text))
    }

    pub(super) fn json(&mut self, term: Cell) -> fmt::Result {
        match self.store.view(term) {
            View::Atom(sym::NIL) => self.out.write_str("[]"),
            View::Atom(name @ (sym::TRUE | sym::FALSE)) => self.out.write_str(self.symbols.name(name)),
            View::Atom(name) if name.as_character().is_some() => self.tagged("character", self.symbols.name(name)),
            View::Atom(name) => self.tagged("atom", self.symbols.name(name)),
            View::Text(text) => write!(self.out, "{}", Value::from(text)),
            View::Compound(sym::DOT, &[head, tail]) => match self.store.characters(term) {
                Some(text) => write!(self.out, "{}", Value::from(String::from_iter(text))),
                None if self.store.skip_list(term).1 == Cell::NIL => self.open_list(head, tail),
                None => {
                    self.pieces.extend([Piece::Text("}"), Piece::Tail(tail), Piece::Term(head)]);
                    self.token(r#"{"items":["#)
                }
            },
            View::Compound(name, _) => {
                write!(self.out, r#"{{"functor":{},"#, Value::from(self.symbols.name(name)))?;
                self.open_arguments(term, r#""arguments":["#, "]}")
            }
            _ => match self.store.number(term) {
                Some(crate::term::Number::Float(value)) if !value.is_finite() => {
                    self.tagged("float", &value.to_string().to_lowercase())
                }
                Some(ratio @ crate::term::Number::Ratio(_)) => self.tagged("rational", &ratio.to_string()),
                number => number.map_or(Ok(()), |number| write!(self.out, "{number:#}")),
            },
        }
    }
}

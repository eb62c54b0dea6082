//! Terms as Prolog writes them.

use super::{Piece, Printer, letter_name, quoted_for};
use crate::encoding::Encoding;
use crate::term::operators::{Fixity, Operator, Operators};
use crate::term::{Cell, Sym, Tag, View, sym};
use std::fmt;

#[derive(Clone, Copy)]
pub struct PrologStyle<'a> {
    pub operators: &'a Operators,
    pub quoted: bool,
    pub ignore_ops: bool,
    pub numbervars: bool,
    /// The name to write list pairs with, if lists are to have no brackets.
    pub pair_name: Option<Sym>,
    /// Whether `{}(X)` is written as `{X}` even if operators are ignored.
    pub brace_terms: bool,
    /// Whether a control character is written as `\u0001`, and not as `\x1\`.
    pub has_unicode_escapes: bool,
    /// Whether a space follows each comma.
    pub spaced: bool,
    /// The highest priority that the whole term may have without parentheses.
    pub priority: u16,
    /// How deep to print. Zero means no limit.
    pub max_depth: usize,
    /// Whether a cyclic term is written whole, as `@(Term, Equations)`.
    pub cycles: bool,
    /// The encoding of the stream that the text is for. A character that it lacks is quoted and escaped.
    pub encoding: Encoding,
}

impl<'a> PrologStyle<'a> {
    /// The style of `writeq/1`.
    pub fn readable(operators: &'a Operators) -> Self {
        PrologStyle {
            operators,
            quoted: true,
            ignore_ops: false,
            numbervars: true,
            pair_name: None,
            brace_terms: false,
            has_unicode_escapes: false,
            spaced: false,
            priority: 1200,
            max_depth: 0,
            cycles: false,
            encoding: Encoding::Utf8,
        }
    }
}

pub fn is_symbolic(character: char) -> bool {
    matches!(character, '*' | '+' | '-'..='/' | '<'..='@' | ':' | '\\' | '^' | '~' | '#' | '&' | '$')
        || matches!(character, '\u{2190}'..='\u{2bff}' | '¬' | '±' | '×' | '÷')
}

fn is_alphanumeric(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn needs_quotes(name: &str) -> bool {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && name.chars().all(is_alphanumeric);
    let is_sign = !name.is_empty() && name.chars().all(is_symbolic) && name != "." && !name.starts_with("/*");
    !(is_word || is_sign || matches!(name, "[]" | "{}" | "!" | ";"))
}

impl<'a> Printer<'a> {
    /// Writes a token, after a space if it would otherwise run into the last one.
    pub(super) fn token(&mut self, text: &str) -> fmt::Result {
        let (Some(first), Some(last)) = (text.chars().next(), text.chars().next_back()) else { return Ok(()) };
        if self.style.is_some() && self.would_run_on(first) {
            self.out.write_str(" ")?;
        }
        (self.last, self.after_prefix) = (last, None);
        self.out.write_str(text)
    }

    fn spaces_widely(&self) -> bool {
        self.style.is_some_and(|style| style.operators.dialect().spaces_operators_widely())
    }

    fn would_run_on(&self, first: char) -> bool {
        let before = self.last;
        is_alphanumeric(before) && is_alphanumeric(first)
            || is_symbolic(before) && is_symbolic(first)
            || first == '\'' && (before == '\'' || before.is_ascii_digit())
            || self.after_prefix.is_some_and(|prefix| {
                first == '('
                    || first == '{' && (is_alphanumeric(before) || self.spaces_widely())
                    || first.is_ascii_digit() && prefix == sym::MINUS
            })
    }

    fn name(&mut self, name: Sym, style: PrologStyle) -> fmt::Result {
        let text = self.symbols.name(name);
        let is_writable = || style.encoding.is_utf8() || text.chars().all(|own| style.encoding.can_write(own));
        if style.quoted && (needs_quotes(text) || !is_writable()) {
            self.quotation(text, '\'', style)
        } else {
            self.token(text)
        }
    }

    fn quotation(&mut self, text: &str, quote: char, style: PrologStyle) -> fmt::Result {
        let mut quotation = String::new();
        quoted_for(style.encoding, style.has_unicode_escapes, text.chars(), quote, &mut quotation)?;
        self.token(&quotation)
    }

    pub(super) fn operator(&mut self, name: Sym, fixity: Fixity, style: PrologStyle) -> fmt::Result {
        let text = self.symbols.name(name);
        match name {
            sym::COMMA => self.token(if style.spaced { ", " } else { "," }),
            sym::BAR => self.token(text),
            // An operator that needs a space before it gets one after it too.
            _ if fixity == Fixity::Infix && text.starts_with(|first| self.would_run_on(first)) => {
                self.token(" ")?;
                self.name(name, style)?;
                self.token(" ")
            }
            _ => {
                self.name(name, style)?;
                self.after_prefix = (fixity == Fixity::Prefix).then_some(name);
                Ok(())
            }
        }
    }

    /// `priority` is `None` for an argument, where an operator needs no parentheses to be an atom.
    pub(super) fn prolog(&mut self, term: Cell, priority: Option<u16>, style: PrologStyle) -> fmt::Result {
        match self.store.view(term) {
            View::Atom(name)
                if priority.is_some_and(|priority| priority < 1200)
                    && style.operators.is_operator(name)
                    && (name != sym::COMMA || self.spaces_widely()) =>
            {
                self.token("(")?;
                self.name(name, style)?;
                self.token(")")
            }
            View::Atom(name) => self.name(name, style),
            View::Text(text) if style.quoted => self.quotation(text, '"', style),
            View::Text(text) => self.token(text),
            View::Compound(sym::DOT, [_, _]) if let Some(name) = style.pair_name => {
                self.name(name, style)?;
                self.open_arguments(term, "(", ")")
            }
            View::Compound(sym::DOT, &[head, tail]) => self.open_list(head, tail),
            View::Compound(sym::VAR, &[name])
                if style.numbervars
                    && let Some(name) = self.variable_name(name, style) =>
            {
                self.token(name)
            }
            View::Compound(sym::VAR, &[number]) if style.numbervars && self.is_count(number) => {
                self.token(&letter_name(self.store.resolve(number).index()))
            }
            View::Compound(sym::CURLY, &[inside]) if !style.ignore_ops || style.brace_terms => {
                self.pieces.extend([Piece::Text("}"), Piece::Operand(inside, 1200)]);
                self.token("{")
            }
            View::Compound(name, arguments) => match self.operator_for(name, arguments, style) {
                Some(operator) => self.operation(name, operator, arguments, priority.unwrap_or(999)),
                None => {
                    self.name(name, style)?;
                    self.open_arguments(term, "(", ")")
                }
            },
            _ => self.store.number(term).map_or(Ok(()), |number| self.token(&number.to_string())),
        }
    }

    /// The name in `'$VAR'(Name)`, if the dialect writes that as a variable.
    fn variable_name(&self, term: Cell, style: PrologStyle) -> Option<&'a str> {
        let View::Atom(name) = self.store.view(term) else { return None };
        let is_variable = |name: &&str| {
            name.starts_with(|first: char| first == '_' || first.is_uppercase()) && name.chars().all(is_alphanumeric)
        };
        Some(self.symbols.name(name)).filter(is_variable).filter(|_| style.operators.dialect().writes_named_variables())
    }

    /// Whether the standard wants brackets round the operand of a prefix minus, which might be read as a negative number.
    fn needs_brackets_after_minus(&self, operand: Cell, style: PrologStyle) -> bool {
        style.operators.dialect().has_strict_writing()
            && match self.store.view(operand) {
                View::Compound(sym::DOT | sym::VAR, _) => false,
                View::Compound(name, parts) => {
                    self.operator_for(name, parts, style).is_some_and(|own| own.fixity() != Fixity::Prefix)
                }
                _ => self.store.number(operand).is_some_and(|number| !number.is_negative()),
            }
    }

    fn is_count(&self, term: Cell) -> bool {
        let term = self.store.resolve(term);
        term.is(Tag::Int) && term.as_int() >= 0
    }

    fn operator_for(&self, name: Sym, arguments: &[Cell], style: PrologStyle) -> Option<Operator> {
        let operator = |fixity| style.operators.get(name, fixity);
        match arguments {
            _ if style.ignore_ops => None,
            [_, _] => operator(Fixity::Infix),
            [_] => operator(Fixity::Prefix).or_else(|| operator(Fixity::Postfix)),
            _ => None,
        }
    }

    fn operation(&mut self, name: Sym, operator: Operator, operands: &[Cell], priority: u16) -> fmt::Result {
        let (fixity, is_enclosed) = (operator.fixity(), operator.priority > priority);
        // A left operand that is open to the right at this priority would swallow this operator.
        let swallows = |inner: Operator| inner.fixity() != Fixity::Postfix && inner.right() >= operator.priority;
        let left = match self.store.view(operands[0]) {
            View::Compound(inner, parts)
                if self.style.and_then(|style| self.operator_for(inner, parts, style)).is_some_and(swallows) =>
            {
                operator.priority - 1
            }
            _ => operator.left(),
        };
        self.pieces.extend(is_enclosed.then_some(Piece::Text(")")));
        let last = operands[operands.len() - 1];
        let is_minus = (name, fixity) == (sym::MINUS, Fixity::Prefix);
        if is_minus && self.style.is_some_and(|style| self.needs_brackets_after_minus(last, style)) {
            self.pieces.extend([Piece::Text(")"), Piece::Operand(last, 1200), Piece::Text("(")]);
        } else if fixity != Fixity::Postfix {
            self.pieces.push(Piece::Operand(last, operator.right()));
        }
        self.pieces.push(Piece::Operator(name, fixity));
        if fixity != Fixity::Prefix {
            self.pieces.push(Piece::Operand(operands[0], left));
        }
        self.token(if is_enclosed { "(" } else { "" })
    }
}

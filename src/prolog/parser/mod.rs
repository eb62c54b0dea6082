//! The operator-precedence parser, from the tokens of a sentence to a term.
//!
//! A program can declare operators as it goes, so no fixed grammar will do. The method is *precedence climbing*, with
//! Prolog's priorities, where a higher number binds more loosely. To read a term of priority at most `highest`:
//!
//! 1. Read an operand: a primary term, or a prefix operator and its argument.
//! 2. Look at the next token. It fits if it is an infix or postfix operator of priority at most `highest`, which allows
//!    the term so far on its left. If it does not fit, stop.
//! 3. For an infix operator, read the right side by recursion, with the highest priority that it allows there. Build
//!    the term, and go back to step 2.
//!
//! Take `1 - 2 * 3 - 4`, where `-` is `yfx` 500 and `*` is `yfx` 400:
//!
//! ```text
//! term(1200)   reads 1, takes -
//!   term(499)    reads 2, takes *
//!     term(399)    reads 3, stops at -
//!                has 2*3, stops at -, since 500 > 499
//!              has 1-2*3, takes -, which allows 500 on its left
//!   term(499)    reads 4
//!              has -(-(1, *(2, 3)), 4)
//! ```
//!
//! It never backtracks. Whether an operator is being used as an atom is decided by looking at the tokens just after it.

mod errors;
mod reader;

pub use reader::{Quotes, Reader, Sentence, SyntaxError, Variable};

use super::tokens::{self, Rule, Token};
use crate::diagnostic::Span;
use crate::ir::deep;
use crate::term::control::Steps;
use crate::term::operators::{Fixity, Operator};
use crate::term::{Cell, Heap, Sym, sym};
use reader::Parsed;
use rustc_hash::FxHashMap;

/// These are prefix operators only at the start of a directive, so that programs may use the words freely elsewhere.
const DECLARATIONS: [&str; 10] = [
    "wait",
    "sequential",
    "parallel",
    "immediate",
    "mode",
    "table",
    "dynamic",
    "discontiguous",
    "initialization",
    "multifile",
];

/// The priority that the standard gives to an atom that is an operator. It fits only where it stands alone.
const BARE_OPERATOR: u16 = 1201;

/// What a term is part of, which says what ends it.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    /// A comma ends it.
    Argument,
    /// A comma or a bar ends it.
    Item,
}

struct Parser<'a, 't> {
    reader: Reader<'a>,
    text: &'t str,
    /// The last of these is a full stop or the end of the input, and `next` never goes past it.
    tokens: Vec<Token<'t>>,
    next: usize,
    heap: &'a mut Heap,
    variables: Vec<Variable>,
    /// The position in `variables` of each name.
    positions: FxHashMap<&'t str, usize>,
    steps: Steps,
    written_codes: Option<Span>,
}

fn error(message: impl Into<String>, token: Token, hint: Option<&'static str>) -> Box<SyntaxError> {
    Box::new(SyntaxError { message: message.into(), span: Span::new(token.start, token.end()), hint })
}

impl<'t> Parser<'_, 't> {
    fn sentence(&mut self) -> Parsed {
        let term = self.term(BARE_OPERATOR, Place::Alone)?;
        if self.peek().kind == Rule::end { Ok(term) } else { Err(self.unexpected("an operator or a full stop")) }
    }

    fn is_strict(&self) -> bool {
        self.reader.dialect.has_strict_syntax()
    }

    fn peek(&self) -> Token<'t> {
        self.tokens[self.next]
    }

    fn take(&mut self, punctuation: &str) -> bool {
        let is_there = self.peek().kind == Rule::punctuation && self.peek().text == punctuation;
        self.next += usize::from(is_there);
        is_there
    }

    /// Whether the token at a position is a `(` with no space before it, and so opens the arguments of the token
    /// before.
    fn opens_arguments(&self, position: usize) -> bool {
        let token = self.tokens[position];
        token.text == "(" && token.start == self.tokens[position - 1].end()
    }

    fn quotation(&self, token: Token<'t>) -> Parsed<std::borrow::Cow<'t, str>> {
        let (inside, quote) = (&token.text[1..token.text.len() - 1], char::from(token.text.as_bytes()[0]));
        tokens::unquote(inside, quote, self.reader.dialect).map_err(|offset| {
            let backslash = Token { text: "\\", start: token.start + 1 + offset, ..token };
            error("this is not an escape", backslash, Some("a backslash is written `\\\\`"))
        })
    }

    fn name_of(&self, token: Token<'t>) -> Option<Sym> {
        match token.kind {
            Rule::name | Rule::sign => Some(self.reader.symbols.transient(token.text)),
            Rule::quoted if token.text.starts_with('\'') => {
                Some(self.reader.symbols.transient(&self.quotation(token).ok()?))
            }
            _ => None,
        }
    }

    /// Reads a term of priority at most `highest`.
    fn term(&mut self, highest: u16, place: Place) -> Parsed {
        self.steps.step();
        let (mut left, mut priority) = deep(|| self.operand(highest, place))?;
        loop {
            let name = match self.peek().text {
                "," if place != Place::Alone => None,
                "|" if place == Place::Item => None,
                "," => Some(sym::COMMA),
                "|" => Some(sym::BAR),
                _ => self.name_of(self.peek()).filter(|name| !matches!(*name, sym::COMMA | sym::BAR)),
            };
            let Some(name) = name else { return Ok(left) };
            let fitting = |fixity| {
                self.reader
                    .operators
                    .get(name, fixity)
                    .or_else(|| self.option_operator().filter(|_| fixity == Fixity::Infix))
                    .filter(|operator| operator.priority <= highest && priority <= operator.left())
            };
            let postfix = fitting(Fixity::Postfix);
            if let Some(operator) =
                fitting(Fixity::Infix).filter(|_| postfix.is_none() || self.starts_operand(self.next + 1))
            {
                self.next += 1;
                let right = deep(|| self.term(operator.right(), place))?;
                (left, priority) = (self.heap.compound(name, &[left, right]), operator.priority);
            } else if let Some(operator) = postfix {
                self.next += 1;
                (left, priority) = (self.heap.compound(name, &[left]), operator.priority);
            } else {
                return Ok(left);
            }
        }
    }

    /// In every dialect, `as` is an infix operator in the declarations that take options.
    fn option_operator(&self) -> Option<Operator> {
        let [neck, word, ..] = &self.tokens[..] else { return None };
        let takes_options = neck.text == ":-" && matches!(word.text, "table" | "dynamic");
        if takes_options && self.peek().text == "as" { Operator::new(700, "xfx") } else { None }
    }

    /// Whether a term can start at a position. If not, a prefix operator before it is just an atom.
    fn starts_operand(&self, position: usize) -> bool {
        let token = self.tokens[position];
        match token.kind {
            Rule::end | Rule::EOI => false,
            Rule::punctuation => matches!(token.text, "(" | "[" | "{"),
            _ => self.name_of(token).is_none_or(|name| {
                let is = |fixity| self.reader.operators.get(name, fixity).is_some();
                !is(Fixity::Infix)
                    || is(Fixity::Prefix)
                    || matches!(name, sym::COMMA | sym::BAR)
                    || self.opens_arguments(position + 1)
                    || self.is_arity_at(position + 1)
            }),
        }
    }

    /// Whether `/2` or the like is there. Then the name before it is no infix operator, as in `dynamic likes/2`.
    fn is_arity_at(&self, position: usize) -> bool {
        matches!(self.tokens.get(position..position + 2), Some([slash, arity])
            if matches!(slash.text, "/" | "//") && arity.kind == Rule::decimal)
    }

    /// Reads what can stand on the left of an infix operator, and returns it with its priority.
    fn operand(&mut self, highest: u16, place: Place) -> Parsed<(Cell, u16)> {
        let token = self.peek();
        if !matches!(token.kind, Rule::end | Rule::EOI) {
            self.next += 1;
        }
        let name = match (token.kind, token.text) {
            (Rule::punctuation, "[") if self.take("]") => Some(sym::NIL),
            (Rule::punctuation, "{") if self.take("}") => Some(sym::CURLY),
            _ => self.name_of(token),
        };
        let Some(name) = name else { return Ok((self.primary(token)?, 0)) };
        let next = self.peek();
        if self.opens_arguments(self.next) {
            self.next += 1;
            if !self.is_strict() && self.take(")") {
                return Ok((self.heap.skeleton(name, 0), 0));
            }
            let arguments = self.arguments(Place::Argument)?;
            if arguments.len() > Cell::MAX_ARITY {
                return Err(error("this term has too many arguments", token, None));
            }
            let is_pair = arguments.len() == 2 && self.reader.symbols.name(name) == self.reader.dialect.pair_name();
            let term = self.heap.compound(if is_pair { sym::DOT } else { name }, &arguments);
            return Ok((self.close(term, ")", "`,` or `)`")?, 0));
        }
        let is_sign =
            if self.is_strict() { name == sym::MINUS } else { token.text == "-" && next.start == token.end() };
        if is_sign && matches!(next.kind, Rule::decimal | Rule::based | Rule::character) {
            self.next += 1;
            return Ok((self.number(next, true)?, 0));
        }
        let declares = self.next == 2 && self.tokens[0].text == ":-" && DECLARATIONS.contains(&token.text);
        let prefix = self.reader.operators.get(name, Fixity::Prefix).or(Operator::new(1150, "fx").filter(|_| declares));
        match prefix.filter(|_| self.starts_operand(self.next)) {
            Some(operator) if operator.priority > highest && !self.reader.dialect.lowers_prefix_priority() => {
                Err(error(
                    format!("the priority of `{}` is too high for this place", token.text),
                    token,
                    Some("add parentheses"),
                ))
            }
            Some(operator) => {
                let operand = self.term(operator.right().min(highest), place)?;
                Ok((self.heap.compound(name, &[operand]), operator.priority.min(highest)))
            }
            None if self.is_strict() && self.reader.operators.is_operator(name) && name != sym::COMMA => {
                if highest < BARE_OPERATOR {
                    return Err(error("an operator cannot be an operand", token, Some("put it in parentheses")));
                }
                Ok((Cell::atom(name), BARE_OPERATOR))
            }
            None => Ok((Cell::atom(name), 0)),
        }
    }

    fn number(&mut self, token: Token, is_negative: bool) -> Parsed {
        let number = tokens::number(token.kind, token.text, self.reader.dialect)
            .ok_or_else(|| error("this is not a number that Prolog has", token, None))?;
        Ok(self.heap.add_number(if is_negative { number.negated() } else { number }))
    }

    /// Reads a term that does not start with a name. Its first token has been taken.
    fn primary(&mut self, token: Token<'t>) -> Parsed {
        match (token.kind, token.text) {
            (Rule::decimal | Rule::based | Rule::character, _) => self.number(token, false),
            (Rule::variable, _) => Ok(self.variable(token)),
            (Rule::quoted, _) => {
                let quotes = if token.text.starts_with('"') { self.reader.quotes } else { Quotes::Codes };
                let before = |distance| self.next.checked_sub(distance).map_or("", |at: usize| self.tokens[at].text);
                if self.reader.quotes == Quotes::Codes
                    && token.text.starts_with('"')
                    && (before(2), self.peek().text) == ("(", ")")
                    && matches!(before(3), "write" | "writeln" | "print")
                {
                    self.written_codes.get_or_insert(Span::new(token.start, token.end()));
                }
                Ok(quotes.build(&self.quotation(token)?, self.heap, self.reader.symbols))
            }
            (Rule::punctuation, "(") => {
                let inside = self.term(BARE_OPERATOR, Place::Alone)?;
                self.close(inside, ")", "an operator or `)`")
            }
            (Rule::punctuation, "{") => {
                let inside = self.term(BARE_OPERATOR, Place::Alone)?;
                let term = self.heap.compound(sym::CURLY, &[inside]);
                self.close(term, "}", "an operator or `}`")
            }
            (Rule::punctuation, "[") => {
                let items = self.arguments(Place::Item)?;
                let (tail, wanted) =
                    if self.take("|") { (self.argument(Place::Item)?, "`]`") } else { (Cell::NIL, "`,`, `|` or `]`") };
                let list = self.heap.list_onto(items, tail);
                self.close(list, "]", wanted)
            }
            (kind, _) => {
                self.next -= usize::from(!matches!(kind, Rule::end | Rule::EOI));
                Err(self.unexpected("a term"))
            }
        }
    }

    fn close(&mut self, term: Cell, bracket: &str, wanted: &str) -> Parsed {
        if self.take(bracket) { Ok(term) } else { Err(self.unexpected(wanted)) }
    }

    fn arguments(&mut self, place: Place) -> Parsed<Vec<Cell>> {
        let mut arguments = vec![self.argument(place)?];
        while self.take(",") {
            arguments.push(self.argument(place)?);
        }
        Ok(arguments)
    }

    /// An argument may have any priority, as in SWI-Prolog, unless the syntax is strict.
    fn argument(&mut self, place: Place) -> Parsed {
        let is_alone =
            || self.tokens.get(self.next + 1).is_some_and(|after| matches!(after.text, "," | ")" | "|" | "]"));
        self.term(if self.is_strict() && !is_alone() { 999 } else { BARE_OPERATOR }, place)
    }

    fn variable(&mut self, token: Token<'t>) -> Cell {
        if token.text == "_" {
            return self.heap.variable();
        }
        let position = *self.positions.entry(token.text).or_insert(self.variables.len());
        if position == self.variables.len() {
            self.variables.push(Variable {
                name: token.text.to_owned(),
                cell: self.heap.variable(),
                occurrences: 0,
                span: Span::new(token.start, token.end()),
            });
        }
        self.variables[position].occurrences += 1;
        self.variables[position].cell
    }
}

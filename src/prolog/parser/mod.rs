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

use super::tokens::{self, Rule, Token};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::ir::deep;
use crate::term::control::Steps;
use crate::term::operators::{Fixity, Operator, Operators};
use crate::term::{Cell, Heap, Sym, Symbols, sym};
use rustc_hash::FxHashMap;

/// These are prefix operators only at the start of a directive, so that programs may use the words freely elsewhere.
const DECLARATIONS: [&str; 6] = ["wait", "sequential", "parallel", "immediate", "mode", "table"];

/// What text in double quotes stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    pub fn named(name: &str) -> Option<Quotes> {
        let all =
            [("codes", Quotes::Codes), ("chars", Quotes::Chars), ("atom", Quotes::Atom), ("string", Quotes::String)];
        all.into_iter().find(|known| known.0 == name).map(|known| known.1)
    }

    /// Builds the term that a text in quotes stands for. An atom made here may be reclaimed when nothing refers to it.
    pub fn build(self, text: &str, heap: &mut Heap, symbols: &Symbols) -> Cell {
        match self {
            Quotes::Codes => heap.list_onto(text.chars().map(|character| Cell::int(character as i64)), Cell::NIL),
            Quotes::Chars => {
                heap.list_onto(text.chars().map(|character| Cell::atom(symbols.letter(character))), Cell::NIL)
            }
            Quotes::Atom => Cell::atom(symbols.transient(text)),
            Quotes::String => heap.text(text),
        }
    }
}

/// The settings that reading depends on.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub operators: &'a Operators,
    pub symbols: &'a Symbols,
    pub quotes: Quotes,
    /// Characters to replace outside quotations.
    pub conversions: &'a [(char, char)],
    /// Whether `<-` is `:-` and `&` is the comma.
    pub is_opal: bool,
    pub needs_full_stop: bool,
}

pub struct Sentence {
    pub term: Cell,
    pub variables: Vec<Variable>,
    pub span: Span,
}

pub struct Variable {
    pub name: String,
    pub cell: Cell,
    pub occurrences: usize,
    pub span: Span,
}

pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    hint: Option<&'static str>,
}

impl SyntaxError {
    pub fn diagnostic(self, source: &Source) -> Diagnostic {
        Diagnostic::error(format!("syntax error: {}", self.message)).at(source, self.span).hint_if(self.hint)
    }
}

type Parsed<T = Cell> = Result<T, Box<SyntaxError>>;

impl Reader<'_> {
    /// Reads the sentence at an offset, or `None` at the end of the text. It also returns where the next sentence
    /// starts, even after an error, so that reading can go on.
    pub fn read(self, text: &str, from: usize, heap: &mut Heap) -> (Parsed<Option<Sentence>>, usize) {
        let (mut tokens, next) = tokens::sentence(text, from);
        let Some(&last) = tokens.last() else { return (Ok(None), next) };
        if !self.conversions.is_empty() {
            return (self.read_converted(&tokens, heap), next);
        }
        if last.kind != Rule::end {
            tokens.push(Token {
                kind: if self.needs_full_stop { Rule::EOI } else { Rule::end },
                text: "",
                start: last.end(),
            });
        }
        if self.is_opal {
            for token in tokens.iter_mut().filter(|token| token.kind == Rule::sign) {
                match token.text {
                    "<-" => token.text = ":-",
                    "&" => (token.kind, token.text) = (Rule::punctuation, ","),
                    _ => {}
                }
            }
        }
        let span = Span::new(tokens[0].start, last.end());
        let (variables, positions, steps) = Default::default();
        let mut parser = Parser { reader: self, text, tokens, next: 0, heap, variables, positions, steps };
        let term = parser.term(1200, false).and_then(|term| match parser.peek().kind {
            Rule::end => Ok(term),
            _ => Err(parser.unexpected("an operator or a full stop")),
        });
        (term.map(|term| Some(Sentence { term, variables: parser.variables, span })), next)
    }

    /// Applies `char_conversion/2` to the tokens, and reads the text that results. Offsets in that text mean nothing in
    /// the source, so every span in the result is that of the whole sentence.
    fn read_converted(self, tokens: &[Token], heap: &mut Heap) -> Parsed<Option<Sentence>> {
        let convert = |own: char| self.conversions.iter().find(|pair| pair.0 == own).map_or(own, |pair| pair.1);
        let (mut text, mut end) = (String::new(), tokens[0].start);
        for token in tokens {
            if end < token.start {
                text.push(' ');
            }
            end = token.end();
            let is_quoted = matches!(token.kind, Rule::quoted | Rule::character);
            text.extend(token.text.chars().map(|own| if is_quoted { own } else { convert(own) }));
        }
        let span = Span::new(tokens[0].start, end);
        let mut sentence = Reader { conversions: &[], ..self }
            .read(&text, 0, heap)
            .0
            .map_err(|error| SyntaxError { span, ..*error })?;
        if let Some(sentence) = &mut sentence {
            sentence.span = span;
            for variable in &mut sentence.variables {
                variable.span = span;
            }
        }
        Ok(sentence)
    }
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
}

fn error(message: impl Into<String>, token: Token, hint: Option<&'static str>) -> Box<SyntaxError> {
    Box::new(SyntaxError { message: message.into(), span: Span::new(token.start, token.end()), hint })
}

impl<'t> Parser<'_, 't> {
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
        tokens::unquote(&token.text[1..token.text.len() - 1], char::from(token.text.as_bytes()[0])).map_err(|offset| {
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

    /// Reads a term of priority at most `highest`. In an argument or a list item, a comma or a bar ends the term. Any
    /// priority is allowed there, as in SWI-Prolog.
    fn term(&mut self, highest: u16, is_argument: bool) -> Parsed {
        self.steps.step();
        let (mut left, mut priority) = deep(|| self.operand(highest, is_argument))?;
        loop {
            let name = match self.peek().text {
                "," | "|" if is_argument => None,
                "," => Some(sym::COMMA),
                "|" => Some(sym::BAR),
                _ => self.name_of(self.peek()).filter(|name| !matches!(*name, sym::COMMA | sym::BAR)),
            };
            let Some(name) = name else { return Ok(left) };
            let fitting = |fixity| {
                self.reader
                    .operators
                    .get(name, fixity)
                    .filter(|operator| operator.priority <= highest && priority <= operator.left())
            };
            let postfix = fitting(Fixity::Postfix);
            if let Some(operator) =
                fitting(Fixity::Infix).filter(|_| postfix.is_none() || self.starts_operand(self.next + 1))
            {
                self.next += 1;
                let right = deep(|| self.term(operator.right(), is_argument))?;
                (left, priority) = (self.heap.compound(name, &[left, right]), operator.priority);
            } else if let Some(operator) = postfix {
                self.next += 1;
                (left, priority) = (self.heap.compound(name, &[left]), operator.priority);
            } else {
                return Ok(left);
            }
        }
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
            }),
        }
    }

    /// Reads what can stand on the left of an infix operator, and returns it with its priority.
    fn operand(&mut self, highest: u16, is_argument: bool) -> Parsed<(Cell, u16)> {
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
            let arguments = self.arguments()?;
            if arguments.len() > Cell::MAX_ARITY {
                return Err(error("this term has too many arguments", token, None));
            }
            let term = self.heap.compound(name, &arguments);
            return Ok((self.close(term, ")", "`,` or `)`")?, 0));
        }
        if token.text == "-"
            && next.start == token.end()
            && matches!(next.kind, Rule::decimal | Rule::based | Rule::character)
        {
            self.next += 1;
            return Ok((self.number(next, true)?, 0));
        }
        let declares = self.next == 2 && self.tokens[0].text == ":-" && DECLARATIONS.contains(&token.text);
        let prefix = self.reader.operators.get(name, Fixity::Prefix).or(Operator::new(1150, "fx").filter(|_| declares));
        match prefix.filter(|_| self.starts_operand(self.next)) {
            Some(operator) => {
                let operand = self.term(operator.right().min(highest), is_argument)?;
                Ok((self.heap.compound(name, &[operand]), operator.priority.min(highest)))
            }
            None => Ok((Cell::atom(name), 0)),
        }
    }

    fn number(&mut self, token: Token, is_negative: bool) -> Parsed {
        let number = tokens::number(token.kind, token.text)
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
                Ok(quotes.build(&self.quotation(token)?, self.heap, self.reader.symbols))
            }
            (Rule::punctuation, "(") => {
                let inside = self.term(1200, false)?;
                self.close(inside, ")", "an operator or `)`")
            }
            (Rule::punctuation, "{") => {
                let inside = self.term(1200, false)?;
                let term = self.heap.compound(sym::CURLY, &[inside]);
                self.close(term, "}", "an operator or `}`")
            }
            (Rule::punctuation, "[") => {
                let items = self.arguments()?;
                let (tail, wanted) =
                    if self.take("|") { (self.term(1200, true)?, "`]`") } else { (Cell::NIL, "`,`, `|` or `]`") };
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

    fn arguments(&mut self) -> Parsed<Vec<Cell>> {
        let mut arguments = vec![self.term(1200, true)?];
        while self.take(",") {
            arguments.push(self.term(1200, true)?);
        }
        Ok(arguments)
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

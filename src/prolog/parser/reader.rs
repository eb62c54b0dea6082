//! Reading one sentence of a text: the settings for that, and what comes of it.

use super::Parser;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::prolog::SentenceScanner;
use crate::prolog::tokens::{self, Rule, Token};
use crate::term::operators::Operators;
use crate::term::{Cell, Dialect, Heap, Symbols, sym};

/// The operators of SWI-Prolog that a second reading adds.
const FURTHER_OPERATORS: &str = "1200 xfx =>
1150 fx module_transparent table thread_local
400 yfx rdiv";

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
    pub dialect: Dialect,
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
    /// Whether it is a rule of the form `Head => Body`, and not a fact about a program's own operator `=>`.
    pub is_single_sided: bool,
    /// The first text in double quotes that `write/1` or its kin would print as a list of codes.
    pub written_codes: Option<Span>,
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
    pub(super) hint: Option<&'static str>,
}

impl SyntaxError {
    pub fn diagnostic(self, source: &Source) -> Diagnostic {
        Diagnostic::error(format!("syntax error: {}", self.message)).at(source, self.span).hint_if(self.hint)
    }
}

pub(super) type Parsed<T = Cell> = Result<T, Box<SyntaxError>>;

impl Reader<'_> {
    /// Reads the sentence at an offset, or `None` at the end of the text. It also returns where the next sentence
    /// starts, even after an error, so that reading can go on.
    pub fn read(self, text: &str, from: usize, heap: &mut Heap) -> (Parsed<Option<Sentence>>, usize) {
        if !self.conversions.is_empty() {
            return self.read_converted(text, from, heap);
        }
        let first = self.read_once(text, from, heap, self.dialect);
        if first.0.is_ok() || !self.dialect.reads_twice() {
            return first;
        }
        // New syntax can change no sentence that had a meaning, since only the others get here.
        let mut operators = self.operators.clone();
        operators.add_missing(FURTHER_OPERATORS, self.symbols);
        match (Reader { operators: &operators, ..self }).read_once(text, from, heap, Dialect::Swi) {
            (Ok(Some(sentence)), next) => {
                let is_single_sided =
                    self.is_arrow_rule(heap, sentence.term) && !self.operators.is_operator(sym::SINGLE_SIDED);
                (Ok(Some(Sentence { is_single_sided, ..sentence })), next)
            }
            _ => first,
        }
    }

    fn is_arrow_rule(self, heap: &Heap, term: Cell) -> bool {
        heap.key(term) == Cell::functor(sym::SINGLE_SIDED, 2)
    }

    /// The text is cut into the tokens of the dialect `spelling`.
    fn read_once(
        self,
        text: &str,
        from: usize,
        heap: &mut Heap,
        spelling: Dialect,
    ) -> (Parsed<Option<Sentence>>, usize) {
        let (mut tokens, next) = tokens::sentence(text, from, spelling);
        let Some(&last) = tokens.last() else { return (Ok(None), next) };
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
        let (variables, positions, steps, written_codes) = Default::default();
        let mut parser =
            Parser { reader: self, text, tokens, next: 0, heap, variables, positions, steps, written_codes };
        let sentence = parser.sentence().map(|term| Sentence {
            term,
            is_single_sided: self.dialect.has_single_sided_rules() && self.is_arrow_rule(parser.heap, term),
            variables: parser.variables,
            span,
            written_codes: parser.written_codes,
        });
        (sentence.map(Some), next)
    }

    /// Applies `char_conversion/2` to a sentence, and reads the text that results. Offsets in that text mean nothing in
    /// the source, so every span in the result is that of the whole sentence.
    fn read_converted(self, text: &str, from: usize, heap: &mut Heap) -> (Parsed<Option<Sentence>>, usize) {
        let mut scanner = SentenceScanner::new(self.dialect, self.conversions.to_vec());
        let converted: String =
            text[from..].chars().map_while(|own| (!scanner.is_done()).then(|| scanner.take(own))).collect();
        let (outcome, end) = Reader { conversions: &[], ..self }.read(&converted, 0, heap);
        let next =
            from + text[from..].chars().take(converted[..end].chars().count()).map(char::len_utf8).sum::<usize>();
        let span = Span::new(next - text[from..next].trim_start().len(), next);
        let in_source = |mut sentence: Sentence| {
            for variable in &mut sentence.variables {
                variable.span = span;
            }
            Sentence { span, written_codes: None, ..sentence }
        };
        (
            outcome.map(|sentence| sentence.map(in_source)).map_err(|error| Box::new(SyntaxError { span, ..*error })),
            next,
        )
    }
}

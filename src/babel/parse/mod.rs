//! From text to syntax, in three stages.
//!
//! `sentences` cuts the text at its full stops, so that an error in one sentence does not hide those in others.
//! `grammar.pest` parses a sentence, but leaves each expression as a flat row of operands and operators. The
//! [`Builder`] turns pest's pairs into syntax, and gives the rows their shape (`precedence`).

mod errors;
mod expressions;
mod foreign;
mod precedence;
mod sentences;

pub use sentences::{is_letter, next_sentence, tokens};

use super::syntax::{self, Datatype, Expr, Item, ItemKind, Kind, Name, Type, TypeKind};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::ir::deep;
use crate::term::{Sym, Symbols};
use pest::Parser as _;
use sentences::Sentence;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// How deep source text may nest. A row of operators counts as nested too.
const MAX_NESTING: usize = 10_000;
/// What pest needs for one level of nesting in an unoptimised build, with room to spare.
const STACK_PER_LEVEL: usize = 16 << 10;

#[derive(pest_derive::Parser)]
#[grammar = "babel/parse/grammar.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Parsed<T> = Result<T, Diagnostic>;

struct Builder<'a> {
    source: &'a Source,
    symbols: &'a Symbols,
    /// Where the sentence starts in the source.
    offset: usize,
    depth: usize,
    /// Whether the rule is written with `:-`, so that its author may be thinking of Prolog.
    in_clause: bool,
    warnings: Vec<Diagnostic>,
}

/// Parses every sentence, adding to `messages` what is wrong with each.
pub fn items(source: &Arc<Source>, symbols: &Symbols, messages: &mut Vec<Diagnostic>) -> Vec<Arc<Item>> {
    let first = next_sentence(&source.text, 0);
    let sentences = std::iter::successors(first, |last| next_sentence(&source.text, last.span.end as usize));
    items_of(sentences, source, symbols, messages)
}

/// The same for some of the sentences of a source.
pub fn items_of(
    sentences: impl Iterator<Item = Sentence>,
    source: &Arc<Source>,
    symbols: &Symbols,
    messages: &mut Vec<Diagnostic>,
) -> Vec<Arc<Item>> {
    let item = |sentence: Sentence| {
        crate::term::control::check_interrupts();
        let mut builder = Builder::new(source, symbols, &sentence);
        let parsed = builder.parse(Rule::item, &sentence);
        let build = |pair: Pair| {
            if pair.as_rule() == Rule::foreign {
                builder.foreign(pair)
            } else {
                builder.item(pair).map(|own| vec![own])
            }
        };
        let kinds = parsed.and_then(build).unwrap_or_else(|error| {
            messages.push(error);
            vec![ItemKind::Broken(builder.defined_names(&sentence))]
        });
        messages.append(&mut builder.warnings);
        kinds.into_iter().map(move |kind| Arc::new(Item { kind, span: sentence.span, source: source.clone() }))
    };
    sentences.flat_map(item).collect()
}

/// The names that a text imports, found without parsing it.
pub fn imported_names(text: &str) -> impl Iterator<Item = &str> {
    let first = text.contains("import").then(|| next_sentence(text, 0)).flatten();
    let sentences = std::iter::successors(first, |last| next_sentence(text, last.span.end as usize));
    sentences.filter_map(|sentence| {
        let mut words = sentences::tokens(text, sentence.span.start as usize).map(|(_, word)| word);
        words.next().filter(|first| *first == "import").and(words.next()).map(|name| name.trim_matches(['\'', '"']))
    })
}

/// Parses a query. A leading `solve` is skipped, unless it is a function.
pub fn query(source: &Source, symbols: &Symbols, solve_is_function: bool) -> Parsed<Expr> {
    let mut sentence = next_sentence(&source.text, 0).ok_or_else(|| Diagnostic::error("the query is empty"))?;
    if let Some(extra) = next_sentence(&source.text, sentence.span.end as usize) {
        return Err(Diagnostic::error("there is more after the end of the query").at(source, extra.span));
    }
    sentence.is_complete = true;
    let mut builder = Builder::new(source, symbols, &sentence);
    let pair = builder.parse(if solve_is_function { Rule::plain_query } else { Rule::query }, &sentence)?;
    builder.expression(pair)
}

impl<'a> Builder<'a> {
    fn new(source: &'a Source, symbols: &'a Symbols, sentence: &Sentence) -> Self {
        Builder {
            source,
            symbols,
            offset: sentence.span.start as usize,
            depth: 0,
            in_clause: false,
            warnings: Vec::new(),
        }
    }

    fn parse(&self, rule: Rule, sentence: &Sentence) -> Parsed<Pair<'a>> {
        let (depth, deepest) = sentence.depth;
        if depth > MAX_NESTING {
            return Err(self.too_deep(Span::new(deepest, deepest + 1)));
        }
        let stack = (16 + depth) * STACK_PER_LEVEL;
        let pairs = stacker::maybe_grow(stack, stack, || Grammar::parse(rule, self.source.slice(sentence.span)));
        let mut pairs = pairs.map_err(|error| errors::explain(&error, self.source, sentence))?;
        Ok(pairs.find(|pair| pair.as_rule() != Rule::solve_word).expect("a sentence has a part"))
    }

    fn too_deep(&self, span: Span) -> Diagnostic {
        self.error(format!("this is nested more than {MAX_NESTING} deep"), span)
            .hint("give some of its parts names of their own")
    }

    fn error(&self, message: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::error(message).at(self.source, span)
    }

    fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        Span::new(self.offset + span.start(), self.offset + span.start() + span.as_str().trim_end().len())
    }

    /// The names that a sentence with a syntax error may have been meant to define.
    fn defined_names(&self, sentence: &Sentence) -> Vec<Sym> {
        let mut words = sentences::tokens(self.source.slice(sentence.span), 0).map(|(_, token)| token).peekable();
        // A missing full stop runs definitions together, so any name may be one that was meant.
        let holds_several = words.peek() == Some(&"datatype") || self.source.slice(sentence.span).contains('\n');
        words.take(if holds_several { usize::MAX } else { 2 }).map(|word| self.symbols.intern(word)).collect()
    }

    fn item(&mut self, pair: Pair) -> Parsed<ItemKind> {
        static DATATYPES: AtomicU32 = AtomicU32::new(1);
        let rule = pair.as_rule();
        let mut parts = pair.into_inner().filter(|part| !is_punctuation(part.as_rule()));
        let first = parts.next().expect("an item has a part");
        Ok(match rule {
            Rule::datatype => ItemKind::Datatype(Datatype {
                serial: DATATYPES.fetch_add(1, Relaxed),
                head: self.type_of(first)?,
                constructors: parts.map(|part| Ok(self.as_name(self.type_of(part)?))).collect::<Parsed<_>>()?,
            }),
            Rule::signature => {
                let name = Name { sym: self.symbols.intern(first.as_str()), span: self.span(&first) };
                ItemKind::Signature(name, self.type_of(parts.next().expect("a signature has a type"))?)
            }
            Rule::import if first.as_rule() == Rule::name => ItemKind::Import(first.as_str().to_owned()),
            Rule::import => ItemKind::Import(self.unquote(&first)?),
            Rule::solve => ItemKind::Solve(self.expression(first)?),
            _ => ItemKind::Rule(self.rule(first, parts.collect())?),
        })
    }

    fn rule(&mut self, head: Pair, rest: Vec<Pair>) -> Parsed<syntax::Rule> {
        let head = self.expression(head)?;
        let truth = self.node(Kind::True, head.span)?;
        self.in_clause = rest.first().is_some_and(|neck| neck.as_rule() == Rule::neck);
        let body = match rest.into_iter().next_back().map(|body| self.expression(body)).transpose()? {
            Some(guard) if self.in_clause => {
                let span = guard.span;
                self.node(Kind::If(Box::new([guard, truth]), None), span)?
            }
            body => body.unwrap_or(truth),
        };
        let (function, patterns) = match head.kind {
            Kind::Apply(function, patterns) => (*function, patterns),
            _ => (head, Vec::new()),
        };
        let Kind::Name(sym) = function.kind else {
            let hint = match function.kind {
                Kind::Binary(syntax::Operator::Equal, _) => "a rule is written with `:=`, as in `double X := X + X.`",
                Kind::Variable(_) => "a function's name starts with a small letter",
                _ if self.source.text[self.offset..].starts_with("--") => "a comment starts with `%`",
                _ => "in a file, a query starts with `solve`",
            };
            return Err(self.error("a rule must start with the name of a function", function.span).hint(hint));
        };
        let mut mentions = Vec::new();
        for part in patterns.iter().chain([&body]) {
            part.collect_names(&mut mentions);
        }
        mentions.sort_unstable();
        mentions.dedup();
        Ok(syntax::Rule { name: Name { sym, span: function.span }, patterns, body, mentions })
    }

    fn types_in(&self, pair: Pair) -> Parsed<Vec<Type>> {
        let parts = pair.into_inner().filter(|part| !is_punctuation(part.as_rule()));
        deep(|| parts.map(|part| self.type_of(part)).collect())
    }

    /// Where no type variable can stand, `num` and a Greek letter are names like any other.
    fn as_name(&self, written: Type) -> Type {
        match written.kind {
            TypeKind::Variable(name) if self.symbols.name(name).starts_with(char::is_lowercase) => {
                Type { kind: TypeKind::Named(name, Vec::new()), span: written.span }
            }
            _ => written,
        }
    }

    fn type_of(&self, pair: Pair) -> Parsed<Type> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::variable => TypeKind::Variable(self.symbols.intern(pair.as_str())),
            Rule::integer => match pair.as_str().parse::<u32>() {
                Ok(numeral) => TypeKind::Numeral(numeral.into()),
                Err(_) => return Err(self.error("this numeral is too large to be a constructor", span)),
            },
            Rule::tuple_type => TypeKind::Tuple(self.types_in(pair)?),
            Rule::list_type => TypeKind::Named(self.symbols.intern("list"), self.types_in(pair)?),
            Rule::type_word => {
                let mut parts = pair.into_inner();
                let word = parts.next().expect("a word has a name");
                let name =
                    &if word.as_rule() == Rule::quoted { self.unquote(&word)? } else { word.as_str().to_owned() };
                match parts.next() {
                    None if crate::babel::types::is_numeric_name(name)
                        || name.starts_with(|first| ('α'..='ω').contains(&first)) =>
                    {
                        TypeKind::Variable(self.symbols.intern(name))
                    }
                    arguments => TypeKind::Named(
                        self.symbols.intern(name),
                        arguments.map_or(Ok(Vec::new()), |row| self.types_in(row))?,
                    ),
                }
            }
            rule => {
                let mut parts = self.types_in(pair)?;
                if parts.len() == 1 {
                    return Ok(parts.remove(0));
                } else if rule == Rule::function_type {
                    return Ok(Type { kind: TypeKind::Function(parts), span });
                }
                let first = self.as_name(parts.remove(0));
                match first.kind {
                    TypeKind::Named(name, arguments) if arguments.is_empty() => TypeKind::Named(name, parts),
                    _ => {
                        let hint = "the names of types and constructors start with a small letter";
                        return Err(self.error("only a name can take arguments here", first.span).hint(hint));
                    }
                }
            }
        };
        Ok(Type { kind, span })
    }
}

fn is_punctuation(rule: Rule) -> bool {
    use Rule::*;
    let is_word = matches!(rule, datatype_word | fun_word | import_word | solve_word | if_word | then_word | in_word);
    is_word
        || matches!(
            rule,
            comma | bar | colon | define | equals | arrow | close_round | close_square | close_curly | end
        )
}

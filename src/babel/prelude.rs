//! The prelude, whose functions are each parsed and checked when they are first looked up. To do all of them would take
//! longer than the rest of starting bbl.
//!
//! Its sentences are sorted by the function that they define, without parsing them. To check one function, all those
//! that its text names are checked with it, and so on, except for those that have been checked before.

use super::check::{self, Setting, datatypes};
use super::lower::Compiler;
use super::scope::{Definitions, Value};
use super::{Export, parse};
use crate::diagnostic::{Source, Span};
use crate::term::{Sym, Symbols};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

const TEXT: &str = include_str!("../../prelude.bbl");

pub struct Prelude {
    compiler: Arc<Compiler>,
    layers: OnceLock<[Definitions; 2]>,
}

impl Prelude {
    pub(super) fn new(compiler: Arc<Compiler>) -> Prelude {
        Prelude { compiler, layers: OnceLock::new() }
    }

    /// The prelude, then what is built in.
    pub(super) fn layers(&self) -> &[Definitions; 2] {
        self.layers.get_or_init(|| {
            let symbols = self.compiler.linker.symbols();
            let (mut datatypes, mut functions) = (Vec::new(), FxHashMap::<Sym, Function>::default());
            for span in sentences() {
                match words(span).find(|word| *word != "fun").expect("a sentence names what it defines") {
                    "datatype" => datatypes.push(span),
                    name => functions.entry(name_of(name, symbols)).or_default().sentences.push(span),
                }
            }
            let (source, built_in) = (Arc::new(Source::new("prelude.bbl", TEXT)), datatypes::built_in(symbols));
            let own = checked(&self.compiler, &source, &datatypes, &[&built_in]);
            let known = Mutex::new([own.clone(), built_in.clone()]);
            let deferred = Deferred { compiler: self.compiler.clone(), source, functions, known };
            [Definitions { deferred: Some(Arc::new(deferred)), ..own }, built_in]
        })
    }

    /// What Prolog is to know of a function of the prelude.
    pub fn export(&self, name: Sym) -> Option<Export> {
        // Prolog asks about every name that it has no definition of.
        let text = self.compiler.linker.symbols().name(name);
        TEXT.contains(&format!("\n{text} ")).then(|| Export::of(self.layers()[0].value(name)?, false))?
    }
}

/// Each starts at the left margin, and goes on in the indented lines that follow.
fn sentences() -> impl Iterator<Item = Span> {
    let mut ends = memchr::memchr_iter(b'\n', TEXT.as_bytes()).filter(|&end| !TEXT[end + 1..].starts_with(' '));
    let paragraphs = std::iter::successors(Some(Span::new(0, 0)), move |last| {
        Some(Span::new(if last.end == 0 { 0 } else { last.end as usize + 1 }, ends.next()?))
    });
    paragraphs.filter(|span| span.start < span.end && !TEXT[span.start as usize..].starts_with('%'))
}

/// The tokens of a sentence.
fn words(span: Span) -> impl Iterator<Item = &'static str> {
    parse::tokens(&TEXT[..span.end as usize], span.start as usize).map(|(_, word)| word)
}

fn name_of(word: &str, symbols: &Symbols) -> Sym {
    symbols.intern(word.trim_matches('\''))
}

fn checked(compiler: &Arc<Compiler>, source: &Arc<Source>, sentences: &[Span], outer: &[&Definitions]) -> Definitions {
    let mut messages = Vec::new();
    let sentences = sentences.iter().filter_map(|span| parse::next_sentence(TEXT, span.start as usize));
    let items = parse::items_of(sentences, source, compiler.linker.symbols(), &mut messages);
    let checked = check::definitions(&items, Setting { compiler, outer, is_library: true }, None, &mut messages);
    debug_assert!(messages.is_empty(), "{}", messages[0]);
    checked.definitions
}

#[derive(Default)]
struct Function {
    sentences: Vec<Span>,
    value: OnceLock<Value>,
}

/// The functions of the prelude.
pub struct Deferred {
    compiler: Arc<Compiler>,
    source: Arc<Source>,
    functions: FxHashMap<Sym, Function>,
    /// The layers as far as they have been checked. The lock is held while more is.
    known: Mutex<[Definitions; 2]>,
}

impl Deferred {
    pub fn names(&self) -> impl Iterator<Item = Sym> {
        self.functions.keys().copied()
    }

    pub fn value(&self, name: Sym) -> Option<&Value> {
        let function = self.functions.get(&name)?;
        if function.value.get().is_none() {
            self.check(name);
        }
        function.value.get()
    }

    fn check(&self, name: Sym) {
        let [known, built_in] = &mut *self.known.lock();
        let (mut pending, mut sentences) = (vec![name], Vec::new());
        while let Some(name) = pending.pop() {
            if let Some(function) = self.functions.get(&name).filter(|_| !known.values.contains_key(&name))
                && !sentences.contains(&function.sentences[0])
            {
                sentences.extend(&function.sentences);
                let words = function.sentences.iter().flat_map(|span| words(*span));
                let names = words.filter(|word| word.starts_with(|first: char| first.is_lowercase() || first == '\''));
                pending.extend(names.map(|word| name_of(word, self.compiler.linker.symbols())));
            }
        }
        sentences.sort_by_key(|span| span.start);
        for (name, value) in checked(&self.compiler, &self.source, &sentences, &[known, built_in]).values {
            known.values.insert(name, self.functions[&name].value.get_or_init(|| value).clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Runtime;

    #[test]
    fn its_layout_shows_its_sentences() {
        let first = parse::next_sentence(TEXT, 0);
        let all = std::iter::successors(first, |last| parse::next_sentence(TEXT, last.span.end as usize));
        assert_eq!(Vec::from_iter(sentences()), Vec::from_iter(all.map(|sentence| sentence.span)));
    }

    #[test]
    fn each_function_has_the_same_type_alone_as_with_all_the_others() {
        let runtime = Runtime::for_test();
        let (symbols, fresh) =
            (crate::ir::Linker::symbols(runtime.program()), || Prelude::new(Compiler::new(runtime.program.clone())));
        let (source, built_in) = (Arc::new(Source::new("prelude.bbl", TEXT)), datatypes::built_in(symbols));
        let whole = checked(&fresh().compiler, &source, &Vec::from_iter(sentences()), &[&built_in]);
        let shown = |value: &Value| match value {
            Value::Function(function) => function.scheme.show(symbols),
            Value::Constructor(constructor) => constructor.scheme.show(symbols),
        };
        for (name, value) in &whole.values {
            assert_eq!(fresh().layers()[0].value(*name).map(shown), Some(shown(value)));
        }
    }
}

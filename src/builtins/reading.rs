//! Reading terms, from a stream or from a text.

use super::arguments::{atom, atom_or_text, one_of, options, outside, word};
use super::entry::{CallContext, TableEntry, speculative, with_optional_stream};
use super::streams::{Content, optional_stream, position_term, reader};
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::prolog::{Quotes, Reader, Sentence, SentenceScanner, Variable};
use crate::system::flags::with_reader;
use crate::system::streams::StreamPosition;
use crate::term::control::require_turn;
use crate::term::{Cell, Fallible, Fault, Sym, sym};

pub const TABLE: &[TableEntry] = with_optional_stream![
    "read" 1 |cx, engine, a| read(cx, engine, optional_stream(a, 1), Cell::NIL);
    "read_term" 2 |cx, engine, a| read(cx, engine, optional_stream(a, 2), a[a.len() - 1]);
    @ speculative("$parse", 3).on_system(|cx, engine, a| parse(cx, engine, a[0], a[1], a[2])),
];

#[derive(Default)]
struct ReadOptions {
    /// The options that give something back, each with its key.
    results: Vec<(String, Cell)>,
    quotes: Option<Quotes>,
    module: Option<Sym>,
    /// What to do about a syntax error other than raise it: `fail`, `quiet` or `dec10`.
    on_error: Option<&'static str>,
}

fn read_options(engine: &Engine, option_list: Cell) -> Fallible<ReadOptions> {
    let mut found = ReadOptions::default();
    for (key, value, option) in options(engine, option_list, "read_option")? {
        match key.as_str() {
            "variables" | "variable_names" | "singletons" | "term_position" => found.results.push((key, value)),
            "double_quotes" if let Some(quotes) = Quotes::named(word(engine, value)?) => found.quotes = Some(quotes),
            "module" => found.module = Some(atom(&engine.heap, value)?),
            "syntax_errors" if word(engine, value)? == "error" => found.on_error = None,
            "syntax_errors" if let Some(way) = one_of(engine, value, &["fail", "quiet", "dec10"]) => {
                found.on_error = Some(way)
            }
            _ => return outside("read_option", option),
        }
    }
    Ok(found)
}

/// The first sentence of a text or its syntax error, and the offset after it.
fn first_sentence(
    cx: CallContext,
    engine: &mut Engine,
    text: &str,
    options: &ReadOptions,
    needs_full_stop: bool,
) -> (Result<Option<Sentence>, String>, usize) {
    let (outcome, end) = with_reader(cx.program, &cx.system.flags, |reader| {
        let in_module =
            options.module.filter(|&module| !reader.operators.is_for(reader.dialect, module)).map(|module| {
                let mut operators = reader.operators.clone();
                operators.enter(reader.dialect, module, reader.symbols);
                operators
            });
        let (operators, quotes) =
            (in_module.as_ref().unwrap_or(reader.operators), options.quotes.unwrap_or(reader.quotes));
        Reader { operators, quotes, needs_full_stop, ..reader }.read(text, 0, &mut engine.heap)
    });
    (outcome.map_err(|error| error.message), end)
}

/// Deals with a syntax error as the options say. Unless that is to raise it, it says whether to read on.
fn syntax_error(cx: CallContext, message: String, options: &ReadOptions) -> Fallible<bool> {
    match options.on_error {
        None => return Fault::Syntax(message).into(),
        Some("quiet") => {}
        Some(_) => {
            require_turn();
            cx.system.host.report(Diagnostic::warning(format!("syntax error: {message}")));
        }
    }
    Ok(options.on_error == Some("dec10"))
}

fn read(
    cx: CallContext,
    engine: &mut Engine,
    (stream, arguments): (Option<Cell>, &[Cell]),
    option_list: Cell,
) -> Fallible<bool> {
    // An unbound stream is reported before any fault in the options.
    let options = read_options(engine, stream.filter(|stream| stream.is_var()).unwrap_or(option_list))?;
    let mut streams = cx.system.streams.lock();
    loop {
        let input = reader(&mut streams, engine, stream, Content::Text)?;
        let (dialect, conversions) = {
            let flags = cx.system.flags.read();
            (flags.source.dialect, flags.conversions())
        };
        let text = input.peek_sentence(SentenceScanner::new(dialect, conversions))?;
        let (sentence, end) = first_sentence(cx, engine, &text, &options, true);
        // The user pressed Enter to send the sentence, so that line end is not left for the next read.
        let end = end + usize::from(input.is_from_host() && text[end..].starts_with('\n'));
        let start = sentence.as_ref().ok().and_then(Option::as_ref).map_or(end, |own| own.span.start as usize);
        let [position, _] = [&text[..start], &text[start..end]].map(|part| {
            input.advance_over(part);
            input.position
        });
        match sentence {
            Ok(sentence) => {
                input.is_past_end = sentence.is_none();
                return Ok(deliver(engine, sentence, position, &options, arguments[0]));
            }
            Err(message) if !syntax_error(cx, message.clone(), &options)? => return Ok(false),
            Err(_) => {}
        }
    }
}

/// `'$parse'(Text, -Term, Options)`
fn parse(cx: CallContext, engine: &mut Engine, text: Cell, result: Cell, option_list: Cell) -> Fallible<bool> {
    let text = atom_or_text(engine, text)?.into_owned();
    let options = read_options(engine, option_list)?;
    match first_sentence(cx, engine, &text, &options, false).0 {
        Ok(sentence) => Ok(deliver(engine, sentence, StreamPosition::default(), &options, result)),
        Err(message) => syntax_error(cx, message, &options).map(|_| false),
    }
}

/// Gives what has been read to the result and to the options.
fn deliver(
    engine: &mut Engine,
    sentence: Option<Sentence>,
    start: StreamPosition,
    options: &ReadOptions,
    result: Cell,
) -> bool {
    let (term, variables) = sentence
        .map_or((Cell::atom(sym::END_OF_FILE), Vec::new()), |Sentence { term, variables, .. }| (term, variables));
    let all = if options.results.iter().any(|own| own.0 == "variables") {
        engine.heap.variables(&[term])
    } else {
        Vec::new()
    };
    let answer = |(key, value): &(String, Cell)| {
        let own = match key.as_str() {
            "variables" => engine.heap.list(&all),
            "term_position" => position_term(engine, start),
            _ => bindings(engine, variables.iter().filter(|own| key == "variable_names" || own.occurrences == 1)),
        };
        engine.unify(*value, own)
    };
    options.results.iter().all(answer) && engine.unify(result, term)
}

/// The list of `Name = Variable`.
fn bindings<'a>(engine: &mut Engine, variables: impl Iterator<Item = &'a Variable>) -> Cell {
    let pair = |variable: &Variable| {
        let name = Cell::atom(engine.symbols().transient(&variable.name));
        engine.heap.compound(sym::EQUALS, &[name, variable.cell])
    };
    let pairs: Vec<_> = variables.map(pair).collect();
    engine.heap.list(&pairs)
}

//! Reading characters, bytes and terms.

use super::arguments::{atom_or_text, character, integer, options, outside, wrong};
use super::pure;
use super::streams::{optional_stream, streams};
use super::world::{World, world};
use crate::engine::{Builtin, Engine, Program};
use crate::ir::Linker;
use crate::prolog::{Reader, Sentence, Variable};
use crate::term::{Cell, Fallible, Fault, Tag, sym};

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Character,
    Code,
    Byte,
}

macro_rules! table {
    ($($name:literal $others:literal $run:expr;)* @ $($rest:expr,)*) => {
        &[$(super::effect($name, $others, $run), super::effect($name, $others + 1, $run),)* $($rest),*]
    };
}
pub(super) use table as with_optional_stream;

pub const TABLE: &[Builtin] = table![
    "get_char" 1 |engine, a| get(engine, a, Unit::Character, true);
    "peek_char" 1 |engine, a| get(engine, a, Unit::Character, false);
    "get_code" 1 |engine, a| get(engine, a, Unit::Code, true);
    "peek_code" 1 |engine, a| get(engine, a, Unit::Code, false);
    "get_byte" 1 |engine, a| get(engine, a, Unit::Byte, true);
    "peek_byte" 1 |engine, a| get(engine, a, Unit::Byte, false);
    "read" 1 |engine, a| read(engine, optional_stream(a, 1), Cell::NIL);
    "read_term" 2 |engine, a| read(engine, optional_stream(a, 2), a[a.len() - 1]);
    "at_end_of_stream" 0 |engine, a| {
        let mut streams = streams(engine);
        let input = streams.reader(engine, a.first().copied(), None)?;
        Ok(!input.look_for_mark()? || input.peek_byte()?.is_none())
    };
    @ pure("$parse", 3, |engine, a| parse(engine, a[0], a[1], a[2])),
];

fn get(engine: &mut Engine, arguments: &[Cell], unit: Unit, advances: bool) -> Fallible<bool> {
    let (stream, &[result]) = optional_stream(arguments, 1) else { return Ok(false) };
    let end = if unit == Unit::Character { Cell::atom(sym::END_OF_FILE) } else { Cell::int(-1) };
    match unit {
        _ if result.is_var() || result == end || stream.is_some_and(Cell::is_var) => {}
        Unit::Character if character(engine, result).is_err() => return wrong("in_character", result),
        Unit::Code if integer(&engine.heap, result)? < 0 => return Fault::Representation("in_character_code").into(),
        Unit::Byte if !(result.is(Tag::Int) && result.index() < 256) => return wrong("in_byte", result),
        _ => {}
    }
    let mut streams = streams(engine);
    let input = streams.reader(engine, stream, Some(unit == Unit::Byte))?;
    let next = match unit {
        Unit::Byte => input.peek_byte()?.map(|byte| Cell::int(byte.into())),
        Unit::Code => input.peek()?.map(|next| Cell::int(next as i64)),
        Unit::Character => input.peek()?.map(|next| Cell::atom(engine.symbols().letter(next))),
    };
    if advances {
        input.is_past_end = next.is_none();
        match next {
            Some(_) if unit == Unit::Byte => input.advance_byte(),
            Some(_) => input.advance(),
            None => {}
        }
    }
    Ok(engine.unify(result, next.unwrap_or(end)))
}

/// Lends `read` a reader with the program's operators and flags as they are now.
pub fn with_reader<T>(program: &Program, read: impl FnOnce(Reader) -> T) -> T {
    let (operators, flags) = (program.operators.read(), World::of(program).flags.read());
    let (symbols, conversions) = (program.symbols(), &flags.conversions());
    read(Reader {
        operators: &operators,
        symbols,
        quotes: flags.quotes(),
        conversions,
        is_opal: false,
        needs_full_stop: true,
    })
}

type Options = Vec<(String, Cell, Cell)>;

fn read_options(engine: &Engine, option_list: Cell) -> Fallible<Options> {
    let options = options(engine, option_list, "read_option")?;
    let is_known = |key: &str| matches!(key, "variables" | "variable_names" | "singletons");
    options.iter().filter(|option| !is_known(&option.0)).try_for_each(|option| outside("read_option", option.2))?;
    Ok(options)
}

fn read(engine: &mut Engine, (stream, arguments): (Option<Cell>, &[Cell]), option_list: Cell) -> Fallible<bool> {
    let options = read_options(engine, stream.filter(|stream| stream.is_var()).unwrap_or(option_list))?;
    let mut streams = streams(engine);
    let input = streams.reader(engine, stream, Some(false))?;
    let text = input.peek_sentence()?;
    let (sentence, end) = with_reader(world(engine).1, |reader| reader.read(&text, 0, &mut engine.heap));
    // At a terminal, the line end belongs to the sentence that it sent.
    let end = end + usize::from(input.is_from_host() && text[end..].starts_with('\n'));
    text[..end].chars().for_each(|_| input.advance());
    let sentence = sentence.map_err(|error| Fault::Syntax(error.message))?;
    input.is_past_end = sentence.is_none();
    Ok(deliver(engine, sentence, &options, arguments[0]))
}

/// `'$parse'(Text, -Term, Options)`
fn parse(engine: &mut Engine, text: Cell, result: Cell, option_list: Cell) -> Fallible<bool> {
    let (text, options) = (atom_or_text(engine, text)?.into_owned(), read_options(engine, option_list)?);
    let (sentence, _) = with_reader(world(engine).1, |reader| {
        Reader { needs_full_stop: false, ..reader }.read(&text, 0, &mut engine.heap)
    });
    Ok(deliver(engine, sentence.map_err(|error| Fault::Syntax(error.message))?, &options, result))
}

/// Gives what has been read to the result and to the options.
fn deliver(engine: &mut Engine, sentence: Option<Sentence>, options: &Options, result: Cell) -> bool {
    let (term, variables) = sentence
        .map_or((Cell::atom(sym::END_OF_FILE), Vec::new()), |Sentence { term, variables, .. }| (term, variables));
    let all = if options.is_empty() { Vec::new() } else { engine.heap.variables(&[term]) };
    let answer = |(key, value, _): &(String, Cell, Cell)| {
        let list = match key.as_str() {
            "variables" => engine.heap.list(&all),
            _ => bindings(
                engine,
                variables.iter().filter(|variable| key == "variable_names" || variable.occurrences == 1),
            ),
        };
        engine.unify(*value, list)
    };
    options.iter().all(answer) && engine.unify(result, term)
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

//! Reading characters, bytes and terms.

use super::arguments::{atom_or_text, character, integer, options, outside, wrong};
use super::pure;
use super::streams::{Input, optional_stream, streams};
use super::world::{World, world};
use crate::engine::{Builtin, Engine, Program};
use crate::ir::Linker;
use crate::prolog::{Reader, Sentence, Variable, next_sentence};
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
        Ok(input.is_at_end() && !input.fetch())
    };
    @ pure("$parse", 3, parse),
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
    if input.is_at_end() {
        input.fetch();
    }
    let next = match unit {
        Unit::Byte => {
            input.bytes.get(input.at).or(input.text.as_bytes().get(input.at)).map(|&byte| (Cell::int(byte.into()), 1))
        }
        _ => input.text.get(input.at..).and_then(|rest| rest.chars().next()).map(|next| {
            (
                if unit == Unit::Code { Cell::int(next as i64) } else { Cell::atom(engine.symbols().letter(next)) },
                next.len_utf8(),
            )
        }),
    };
    if advances {
        input.at += next.map_or(0, |next| next.1);
        input.is_past_end = next.is_none();
    }
    Ok(engine.unify(result, next.map_or(end, |next| next.0)))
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

fn read(engine: &mut Engine, (stream, arguments): (Option<Cell>, &[Cell]), option_list: Cell) -> Fallible<bool> {
    let options = options(engine, stream.filter(|stream| stream.is_var()).unwrap_or(option_list), "read_option")?;
    let is_known = |key: &str| matches!(key, "variables" | "variable_names" | "singletons");
    options.iter().filter(|option| !is_known(&option.0)).try_for_each(|option| outside("read_option", option.2))?;
    let mut streams = streams(engine);
    let input: &mut Input = streams.reader(engine, stream, Some(false))?;
    input.at = input.text.ceil_char_boundary(input.at);
    while input.is_interactive()
        && !next_sentence(&input.text, input.at).is_some_and(|(_, is_complete)| is_complete)
        && input.fetch()
    {}
    let (sentence, next) = with_reader(world(engine).1, |reader| reader.read(&input.text, input.at, &mut engine.heap));
    input.at = next + usize::from(input.is_interactive() && input.text[next..].starts_with('\n'));
    let sentence = sentence.map_err(|error| Fault::Syntax(error.message))?;
    input.is_past_end = sentence.is_none();
    let (term, variables) = sentence
        .map_or((Cell::atom(sym::END_OF_FILE), Vec::new()), |Sentence { term, variables, .. }| (term, variables));
    let all = engine.heap.variables(&[term]);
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
    Ok(options.iter().all(answer) && engine.unify(arguments[0], term))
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

/// `'$parse'(Text, -Term, -Bindings)`
fn parse(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    let text = atom_or_text(engine, arguments[0])?.into_owned();
    let (sentence, _) = with_reader(world(engine).1, |reader| {
        Reader { needs_full_stop: false, ..reader }.read(&text, 0, &mut engine.heap)
    });
    let sentence = sentence.map_err(|error| Fault::Syntax(error.message))?;
    let (term, variables) = sentence
        .map_or((Cell::atom(sym::END_OF_FILE), Vec::new()), |Sentence { term, variables, .. }| (term, variables));
    let bindings = bindings(engine, variables.iter());
    Ok(engine.unify(arguments[1], term) && engine.unify(arguments[2], bindings))
}

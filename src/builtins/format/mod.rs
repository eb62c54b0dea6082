//! `format/2` and its kin.

mod columns;
mod numbers;

use super::arguments::{atomic_text, code, count, list, outside, text, wrong};
use super::entry::{CallContext, TableEntry, effect, speculative, undoable};
use super::output::{Manner, has_portray, wants_portray, written, written_with};
use super::streams::{Content, output_term, writer};
use super::text::{Wanted, deliver};
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::prolog::Quotes;
use crate::term::control::afford;
use crate::term::{Cell, Fallible, Fault, Number, Tag, View, sym};
use columns::Columns;
use numbers::{decimal, exact_scientific, real};
use std::borrow::Cow;

// The caller's module comes with the template, since `Module:Term` is a fair argument to print.
pub const TABLE: &[TableEntry] = &[
    effect("format", 1).on_system(|cx, engine, a| to_stream(cx, engine, None, a[0], Cell::NIL)),
    effect("format", 2).in_callers_module().on_system(|cx, engine, a| to_stream(cx, engine, None, a[0], a[1])),
    effect("$format", 3).on_system(|cx, engine, a| to_stream(cx, engine, Some(a[0]), a[1], a[2])),
    speculative("$formatted", 3).on_system(|cx, engine, a| {
        let request = Request::new(engine, a[1], a[2]);
        let (text, outcome) = request.format(cx, engine, 0, Encoding::Utf8);
        match outcome? {
            Some(hook) => Ok(hook.run(engine, a[0], &request)),
            None => deliver_to_sink(engine, a[0], &text),
        }
    }),
    effect("$set_style", 1).on_system(|cx, engine, a| {
        let mut streams = cx.system.streams.lock();
        let output = writer(&mut streams, engine, None, Content::Text)?;
        // An escape sequence takes no room on the line.
        let column = output.position.column;
        output.write(&format!("\x1b[{}m", atomic_text(engine, a[0])?))?;
        output.position.column = column;
        Ok(true)
    }),
    undoable("$is_text_sink", 1).on_engine(|engine, a| match text_sink(engine, a[0]) {
        None if a[0].is_compound()
            && engine.heap.key(a[0]).name() != sym::STREAM
            && engine.dialect().has_specific_text_errors() =>
        {
            wrong("output", a[0])
        }
        sink => Ok(sink.is_some()),
    }),
    undoable("$deliver", 2).on_engine(|engine, a| deliver_to_sink(engine, a[0], &String::from(text(engine, a[1])?))),
];

/// Takes apart a term such as `atom(Text)` or `codes(Text, Tail)`, which asks for output as a text.
fn text_sink(engine: &Engine, sink: Cell) -> Option<(Quotes, Cell, Option<Cell>)> {
    let View::Compound(name, arguments) = engine.heap.view(sink) else { return None };
    match (Quotes::named(engine.symbols().name(name))?, arguments) {
        (kind, &[text]) => Some((kind, text, None)),
        (kind @ (Quotes::Codes | Quotes::Chars), &[text, tail]) => Some((kind, text, Some(tail))),
        _ => None,
    }
}

fn deliver_to_sink(engine: &mut Engine, sink: Cell, text: &str) -> Fallible<bool> {
    match text_sink(engine, sink) {
        Some((kind, result, None)) => deliver(engine, kind, text, result),
        Some((kind, result, Some(tail))) => {
            let (heap, symbols) = engine.heap_and_symbols();
            let item =
                |own| if kind == Quotes::Codes { Cell::int(own as i64) } else { Cell::atom(symbols.letter(own)) };
            let items = heap.list_onto(text.chars().map(item), tail);
            Ok(engine.unify(result, items))
        }
        None => outside("output_sink", sink),
    }
}

fn to_stream(
    cx: CallContext,
    engine: &mut Engine,
    stream: Option<Cell>,
    template: Cell,
    arguments: Cell,
) -> Fallible<bool> {
    let request = Request::new(engine, template, arguments);
    let mut streams = cx.system.streams.lock();
    let output = writer(&mut streams, engine, stream, Content::Text)?;
    match request.format(cx, engine, output.position.column, output.encoding) {
        (_, Ok(Some(hook))) => {
            drop(streams);
            let sink = output_term(cx, engine, stream);
            Ok(hook.run(engine, sink, &request))
        }
        (text, outcome) => output.write(&text).and(outcome).map(|_| true),
    }
}

/// What a call asks to have formatted.
struct Request {
    /// Where the goals of `~@` are called.
    module: Cell,
    template: Cell,
    arguments: Vec<Cell>,
}

impl Request {
    fn new(engine: &Engine, template: Cell, arguments: Cell) -> Request {
        let split = |term| engine.heap.parts(term, sym::COLON).filter(|[module, _]| module.is(Tag::Atom));
        let user = Cell::atom(sym::USER);
        let [module, template] = split(template).unwrap_or([user, template]);
        let module = if module == Cell::atom(sym::SYSTEM) { user } else { module };
        let qualified = split(arguments).filter(|_| engine.dialect().takes_module_of_format_arguments());
        let [module, arguments] = qualified.unwrap_or([module, arguments]);
        // A term that is no list is the only argument.
        Request { module, template, arguments: list(&engine.heap, arguments).unwrap_or_else(|_| vec![arguments]) }
    }

    /// Follows the template. Returns the text so far, and beside it any error or hook that stopped it short.
    fn format(
        &self,
        cx: CallContext,
        engine: &Engine,
        first_column: usize,
        encoding: Encoding,
    ) -> (String, Fallible<Option<Hook>>) {
        let out = Columns::new(first_column, engine.dialect().has_drifting_columns());
        let mut formatter = Formatter { cx, engine, arguments: &self.arguments, used: 0, out, encoding };
        let outcome = Wanted::TEXT.of(engine, self.template).and_then(|template| formatter.run(&template));
        if outcome.is_err() {
            formatter.out.drop_pending();
        }
        (formatter.out.text, outcome)
    }
}

/// A directive, such as `~@`, whose text is what a goal prints. A built-in cannot wait for a goal. So the library runs
/// it, puts `'$text'(Text)` in place of the argument at `index`, and starts the whole template again. After a goal that
/// did not succeed it puts `'$last_text'(Text)`, where the output ends.
struct Hook {
    index: usize,
    letter: char,
}

impl Hook {
    fn run(self, engine: &mut Engine, sink: Cell, request: &Request) -> bool {
        let [formatting, print, write_term] =
            ["$formatting", "print", "write_term"].map(|name| engine.symbols().intern(name));
        let heap = &mut engine.heap;
        let goal = match (self.letter, &request.arguments[self.index..]) {
            ('p', own) => heap.compound(print, &own[..1]),
            ('W', own) => heap.compound(write_term, &own[..2]),
            (_, own) => heap.compound(sym::COLON, &[request.module, own[0]]),
        };
        let template = heap.compound(sym::COLON, &[request.module, request.template]);
        let arguments = heap.list(&request.arguments);
        let rest = heap.compound(formatting, &[sink, template, arguments, Cell::count(self.index), goal]);
        engine.continue_with(rest);
        true
    }
}

struct Formatter<'a> {
    cx: CallContext<'a>,
    engine: &'a Engine,
    arguments: &'a [Cell],
    used: usize,
    out: Columns,
    encoding: Encoding,
}

fn complain<T>(message: &str) -> Fallible<T> {
    Fault::Format(message.to_owned()).into()
}

fn repeated(character: char, times: usize) -> String {
    afford(times.saturating_mul(8));
    String::from(character).repeat(times)
}

impl<'a> Formatter<'a> {
    fn run(&mut self, mut template: &str) -> Fallible<Option<Hook>> {
        while let Some(at) = template.bytes().position(|byte| byte == b'~') {
            self.out.text += &template[..at];
            template = &template[at + 1..];
            let number = self.number(&mut template)?;
            // With a number, a colon asks for the digit groups of the locale, and the plain locale has none.
            let has_colon = template.starts_with(':');
            let mut rest = template[usize::from(has_colon)..].chars();
            let Some(letter) = rest.next() else {
                return self.no_directive('\0', "the format ends in the middle of a directive");
            };
            template = rest.as_str();
            if !self.needs_hook(letter) {
                self.directive(letter, number, has_colon)?;
                continue;
            }
            let marked = |name| self.engine.heap.parts(self.arguments[self.used], self.engine.symbols().intern(name));
            let last = marked("$last_text");
            let Some([text]) = last.or(marked("$text")) else { return Ok(Some(Hook { index: self.used, letter })) };
            self.out.text += &atomic_text(self.engine, text)?;
            self.used += 1 + usize::from(letter == 'W');
            if last.is_some() {
                return Ok(None);
            }
        }
        self.out.text += template;
        if self.used < self.arguments.len() { complain("too many arguments") } else { Ok(None) }
    }

    /// Takes the number, if any, that comes before the letter of a directive.
    fn number(&mut self, template: &mut &str) -> Fallible<Option<usize>> {
        let mut rest = template.chars();
        let number = match rest.next() {
            Some('*') => match count(&self.engine.heap, self.argument()?) {
                Err(_) if self.is_specific() => return complain("no or negative integer for `*' argument"),
                number => Some(number?),
            },
            Some('`') => rest.next().map(|fill| fill as usize),
            _ => {
                let (digits, after) = template.split_at(template.bytes().take_while(u8::is_ascii_digit).count());
                rest = after.chars();
                digits.parse().ok()
            }
        };
        *template = rest.as_str();
        Ok(number)
    }

    fn is_specific(&self) -> bool {
        self.engine.dialect().has_specific_text_errors()
    }

    fn no_directive<T>(&self, letter: char, message: &str) -> Fallible<T> {
        match self.is_specific() {
            true => Fault::Existence("format_character", Cell::atom(self.engine.symbols().letter(letter))).into(),
            false => complain(message),
        }
    }

    fn needs_hook(&self, letter: char) -> bool {
        match (letter, &self.arguments[self.used..]) {
            ('@', [_, ..]) => true,
            ('p', [_, ..]) => has_portray(self.cx),
            ('W', &[_, options, ..]) => wants_portray(self.cx, self.engine, options),
            _ => false,
        }
    }

    fn argument(&mut self) -> Fallible<Cell> {
        let Some(&argument) = self.arguments.get(self.used) else {
            return complain(if self.is_specific() { "not enough arguments" } else { "too few arguments" });
        };
        self.used += 1;
        Ok(argument)
    }

    /// The next argument, as a directive takes it.
    fn taken<T>(&mut self, letter: char, take: impl FnOnce(Cell) -> Fallible<T>) -> Fallible<T> {
        let argument = self.argument()?;
        take(argument).or_else(|fault| match self.is_specific() {
            true => Fault::FormatArgument(letter, argument).into(),
            false => Err(fault),
        })
    }

    fn term(&mut self, manner: Manner) -> Fallible<Cow<'a, str>> {
        let (engine, term) = (self.engine, self.argument()?);
        // The commonest terms need no printer.
        Ok(match (engine.heap.view(term), manner) {
            (View::Int(value), _) => itoa::Buffer::new().format(value).to_owned().into(),
            (View::Text(text), Manner::Plain) => text.into(),
            (View::Atom(name), Manner::Plain) if engine.symbols().name(name).is_ascii() => {
                engine.symbols().name(name).into()
            }
            _ => written(engine, term, manner, self.encoding).into(),
        })
    }

    fn integer(&mut self, letter: char) -> Fallible<Number> {
        let (engine, argument) = (self.engine, self.argument()?);
        let is_evaluated = argument.is_compound() || self.is_specific();
        match if is_evaluated { Some(engine.evaluate(argument)?) } else { engine.heap.number(argument) } {
            Some(integer) if integer.is_integer() => Ok(integer),
            _ if self.is_specific() => Fault::FormatArgument(letter, argument).into(),
            _ => wrong("integer", argument),
        }
    }

    fn numeral(&mut self, letter: char, number: Option<usize>) -> Fallible<String> {
        let engine = self.engine;
        let text = match (letter.to_ascii_lowercase(), number) {
            ('d', None) if letter == 'd' => self.integer(letter)?.to_string(),
            ('d', _) => {
                decimal(&self.integer(letter)?.into_big(), number.unwrap_or(0), (letter == 'D').then_some((',', 3)))
            }
            ('i', _) => decimal(&self.integer(letter)?.into_big(), 0, Some(('_', number.unwrap_or(3)))),
            ('r', None | Some(2..=36)) => self.integer(letter)?.into_big().to_str_radix(number.unwrap_or(8) as u32),
            ('r', Some(base)) if self.is_specific() => {
                return Fault::NumberDomain("radix", Number::Int(base as i64)).into();
            }
            ('r', _) => return complain("`~r` needs a base from 2 to 36"),
            (style, _) => match engine.evaluate(self.argument()?)? {
                value if style == 'e' && value.is_integer() && engine.dialect().formats_integers_exactly() => {
                    exact_scientific(&value.into_ratio(), number.unwrap_or(6))
                }
                value => real(value, style, number.unwrap_or(6)),
            },
        };
        Ok(if letter.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text })
    }

    fn directive(&mut self, letter: char, number: Option<usize>, has_colon: bool) -> Fallible<()> {
        let engine = self.engine;
        let text = match letter {
            'w' => self.term(Manner::Plain)?,
            'q' | 'p' => self.term(Manner::Quoted)?,
            'k' => self.term(Manner::Canonical)?,
            'W' => written_with(engine, self.argument()?, self.argument()?, self.encoding)?.into(),
            'a' => self.taken(letter, |argument| atomic_text(engine, argument))?,
            's' => match (self.taken(letter, |argument| Wanted::TEXT.of(engine, argument))?, number) {
                (text, Some(most)) => text.chars().take(most).collect(),
                (text, None) => text.into_cow(),
            },
            'c' => repeated(self.taken(letter, |argument| code(&engine.heap, argument))?, number.unwrap_or(1)).into(),
            'd' | 'D' | 'I' | 'r' | 'R' | 'f' | 'e' | 'E' | 'g' | 'G' => self.numeral(letter, number)?.into(),
            'n' => number.map_or("\n".into(), |times| repeated('\n', times).into()),
            'N' => if self.out.column() > 0 { "\n" } else { "" }.into(),
            '~' => "~".into(),
            // A `~@` comes here only if it has no argument.
            'i' | '@' => return self.argument().map(drop),
            't' => {
                self.out.add_fill(number.and_then(|code| char::from_u32(code as u32)).unwrap_or(' '));
                return Ok(());
            }
            '|' => {
                if let Some(column) = number.filter(|_| has_colon) {
                    self.out.wrap_at(column);
                }
                self.out.pad_to(number.unwrap_or_else(|| self.out.column()));
                return Ok(());
            }
            '+' => {
                self.out.pad_to(self.out.last_stop().saturating_add(number.unwrap_or(8)));
                return Ok(());
            }
            _ => return self.no_directive(letter, &format!("there is no directive `~{letter}`")),
        };
        self.out.text += &text;
        Ok(())
    }
}

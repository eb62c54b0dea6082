//! `format/2` and its kin.

use super::arguments::{atomic_text, code, count, text, wrong};
use super::entry::{CallContext, TableEntry, effect, speculative};
use super::output::{Manner, has_portray, wants_portray, written, written_with};
use super::streams::{Content, output_term, writer};
use super::text::{deliver, kind};
use crate::encoding::Encoding;
use crate::engine::Engine;
use crate::system::streams::column_after;
use crate::term::control::afford;
use crate::term::{Cell, Fallible, Fault, Number, sym};
use num_bigint::BigInt;

pub const TABLE: &[TableEntry] = &[
    effect("format", 1).on_system(|cx, engine, a| to_stream(cx, engine, None, a[0], Cell::NIL)),
    effect("format", 2).on_system(|cx, engine, a| to_stream(cx, engine, None, a[0], a[1])),
    effect("$format", 3).on_system(|cx, engine, a| to_stream(cx, engine, Some(a[0]), a[1], a[2])),
    speculative("$formatted", 4).on_system(|cx, engine, a| {
        let (text, outcome) = format(cx, engine, a[1], a[2], 0, Encoding::Utf8);
        let Some(hook) = outcome? else { return deliver(engine, kind(engine, a[0])?, &text, a[3]) };
        let sink = engine.heap.compound(a[0].name(), &[a[3]]);
        Ok(hook.run(engine, sink, a[1], a[2]))
    }),
];

fn to_stream(
    cx: CallContext,
    engine: &mut Engine,
    stream: Option<Cell>,
    template: Cell,
    arguments: Cell,
) -> Fallible<bool> {
    let mut streams = cx.system.streams.lock();
    let output = writer(&mut streams, engine, stream, Content::Text)?;
    match format(cx, engine, template, arguments, output.position.column, output.encoding) {
        (_, Ok(Some(hook))) => {
            drop(streams);
            let sink = output_term(cx, engine, stream);
            Ok(hook.run(engine, sink, template, arguments))
        }
        (text, outcome) => output.write(&text).and(outcome).map(|_| true),
    }
}

/// A directive, such as `~@`, whose text is what a goal prints. A built-in cannot wait for a goal. So the library runs
/// it, puts `'$text'(Text)` in place of the argument at `index`, and starts the whole template again.
struct Hook {
    index: usize,
    letter: char,
}

impl Hook {
    fn run(self, engine: &mut Engine, sink: Cell, template: Cell, arguments: Cell) -> bool {
        let [formatting, print, write_term] =
            ["$formatting", "print", "write_term"].map(|name| engine.symbols().intern(name));
        let arguments = arguments_in(engine, arguments);
        let heap = &mut engine.heap;
        let goal = match (self.letter, &arguments[self.index..]) {
            ('p', own) => heap.compound(print, &own[..1]),
            ('W', own) => heap.compound(write_term, &own[..2]),
            (_, own) => heap.compound(sym::COLON, &[Cell::atom(sym::USER), own[0]]),
        };
        let arguments = heap.list(&arguments);
        let rest = heap.compound(formatting, &[sink, template, arguments, Cell::count(self.index), goal]);
        engine.continue_with(rest);
        true
    }
}

/// A term that is no list is the only argument.
fn arguments_in(engine: &Engine, term: Cell) -> Vec<Cell> {
    super::arguments::list(&engine.heap, term).unwrap_or_else(|_| vec![term])
}

/// Follows a template. Returns the text so far, and beside it any error or hook that stopped it short.
fn format(
    cx: CallContext,
    engine: &Engine,
    template: Cell,
    arguments: Cell,
    first_column: usize,
    encoding: Encoding,
) -> (String, Fallible<Option<Hook>>) {
    let mut formatter = Formatter {
        cx,
        engine,
        arguments: arguments_in(engine, arguments),
        used: 0,
        out: String::new(),
        encoding,
        first_column,
        stop: 0,
        fills: Vec::new(),
    };
    let outcome = text(engine, template).and_then(|template| formatter.run(&template));
    (formatter.out, outcome)
}

struct Formatter<'a> {
    cx: CallContext<'a>,
    engine: &'a Engine,
    arguments: Vec<Cell>,
    used: usize,
    out: String,
    encoding: Encoding,
    first_column: usize,
    /// Where the text of the current column starts.
    stop: usize,
    /// Where in it to pad, and with what.
    fills: Vec<(usize, char)>,
}

fn complain<T>(message: &str) -> Fallible<T> {
    Fault::Format(message.to_owned()).into()
}

fn repeated(character: char, times: usize) -> String {
    afford(times.saturating_mul(8));
    String::from(character).repeat(times)
}

impl Formatter<'_> {
    fn run(&mut self, template: &str) -> Fallible<Option<Hook>> {
        let mut characters = template.chars().peekable();
        while let Some(next) = characters.next() {
            if next != '~' {
                self.out.push(next);
                continue;
            }
            let number = match characters.next_if(|next| matches!(next, '*' | '`')) {
                Some('*') => Some(count(&self.engine.heap, self.argument()?)?),
                Some(_) => characters.next().map(|fill| fill as usize),
                None => {
                    std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect::<String>().parse().ok()
                }
            };
            // A colon asks for the digit groups of the locale, and the plain locale has none.
            characters.next_if_eq(&':');
            let letter =
                characters.next().map_or_else(|| complain("the format ends in the middle of a directive"), Ok)?;
            if !self.needs_hook(letter) {
                self.directive(letter, number)?;
            } else if let Some([text]) =
                self.engine.heap.parts(self.arguments[self.used], self.engine.symbols().intern("$text"))
            {
                self.out += &atomic_text(self.engine, text)?;
                self.used += 1 + usize::from(letter == 'W');
            } else {
                return Ok(Some(Hook { index: self.used, letter }));
            }
        }
        if self.used < self.arguments.len() { complain("too many arguments") } else { Ok(None) }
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
        self.used += 1;
        self.arguments.get(self.used - 1).copied().map_or_else(|| complain("too few arguments"), Ok)
    }

    fn term(&mut self, manner: Manner) -> Fallible<String> {
        Ok(written(self.engine, self.argument()?, manner, self.encoding))
    }

    fn integer(&mut self) -> Fallible<BigInt> {
        let argument = self.argument()?;
        let engine = self.engine;
        match if argument.is_compound() { Some(engine.evaluate(argument)?) } else { engine.heap.number(argument) } {
            None | Some(Number::Float(_)) => wrong("integer", argument),
            Some(integer) => Ok(integer.into_big()),
        }
    }

    fn directive(&mut self, letter: char, number: Option<usize>) -> Fallible<()> {
        let engine = self.engine;
        let text = match letter {
            'w' => self.term(Manner::Plain)?,
            'q' | 'p' => self.term(Manner::Quoted)?,
            'k' => self.term(Manner::Canonical)?,
            'W' => written_with(engine, self.argument()?, self.argument()?, self.encoding)?,
            '@' => return complain("too few arguments"),
            'a' => atomic_text(engine, self.argument()?)?.into_owned(),
            's' => text(engine, self.argument()?)?.chars().take(number.unwrap_or(usize::MAX)).collect(),
            'c' => repeated(code(&engine.heap, self.argument()?)?, number.unwrap_or(1)),
            'd' => decimal(&self.integer()?, number.unwrap_or(0), None),
            'D' => decimal(&self.integer()?, number.unwrap_or(0), Some((',', 3))),
            'I' => decimal(&self.integer()?, 0, Some(('_', number.unwrap_or(3)))),
            'f' | 'e' | 'g' => real(engine.evaluate(self.argument()?)?, letter, number.unwrap_or(6)),
            'r' | 'R' => match number.unwrap_or(8) {
                base @ 2..=36 if letter == 'r' => self.integer()?.to_str_radix(base as u32),
                base @ 2..=36 => self.integer()?.to_str_radix(base as u32).to_uppercase(),
                _ => return complain("`~r` needs a base from 2 to 36"),
            },
            'n' => repeated('\n', number.unwrap_or(1)),
            'N' => repeated('\n', usize::from(self.column_at(self.out.len()) > 0)),
            '~' => "~".to_owned(),
            'i' => return self.argument().map(drop),
            't' => {
                self.fills.push((self.out.len(), number.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')));
                return Ok(());
            }
            '|' | '+' => {
                let here = self.column_at(self.out.len());
                let last = self.column_at(self.stop.max(self.line_start(self.out.len())));
                let wanted =
                    if letter == '|' { number.unwrap_or(here) } else { last.saturating_add(number.unwrap_or(8)) };
                self.pad(wanted.saturating_sub(here));
                return Ok(());
            }
            _ => return complain(&format!("there is no directive `~{letter}`")),
        };
        self.out += &text;
        Ok(())
    }

    fn line_start(&self, offset: usize) -> usize {
        self.out[..offset].rfind('\n').map_or(0, |at| at + 1)
    }

    fn column_at(&self, offset: usize) -> usize {
        let start = self.line_start(offset);
        self.out[start..offset].chars().fold(if start == 0 { self.first_column } else { 0 }, column_after)
    }

    /// Shares padding among the column's fill points, or puts it after the text if there are none.
    fn pad(&mut self, width: usize) {
        let start = self.line_start(self.out.len());
        let mut fills = std::mem::take(&mut self.fills);
        fills.retain(|fill| fill.0 >= start);
        if fills.is_empty() {
            fills.push((self.out.len(), ' '));
        }
        for (from_last, &(at, fill)) in fills.iter().rev().enumerate() {
            self.out
                .insert_str(at, &repeated(fill, width / fills.len() + usize::from(from_last < width % fills.len())));
        }
        self.stop = self.out.len();
    }
}

/// An integer with a point before its last digits, and perhaps a mark between groups of so many of the others.
fn decimal(value: &BigInt, fraction: usize, groups: Option<(char, usize)>) -> String {
    let digits = Number::from(BigInt::from(value.magnitude().clone())).to_string();
    let digits = repeated('0', fraction.saturating_add(1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - fraction);
    let mut text = String::from(if *value < BigInt::ZERO { "-" } else { "" });
    for (position, digit) in whole.chars().enumerate() {
        if let Some((mark, size)) = groups
            && position > 0
            && (whole.len() - position).is_multiple_of(size)
        {
            text.push(mark);
        }
        text.push(digit);
    }
    if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
}

/// Writes a number as C's `printf` does for `%f`, `%e` or `%g`.
fn real(number: Number, letter: char, digits: usize) -> String {
    /// A float has no more digits than this, and Rust prints no more than 65,535.
    const MOST: usize = 1100;
    let value = number.to_float();
    let shown = digits.min(MOST);
    let scientific = |digits: usize| {
        let text = format!("{value:.digits$e}");
        text.split_once('e').map_or((text.clone(), 0), |(mantissa, exponent)| {
            (mantissa.to_owned(), exponent.parse::<i32>().unwrap_or(0))
        })
    };
    let trimmed = |text: String| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
    };
    match (letter, number) {
        ('f', integer @ (Number::Int(_) | Number::Big(_))) => {
            format!("{integer}{}{}", if digits > 0 { "." } else { "" }, repeated('0', digits))
        }
        _ if !value.is_finite() => value.to_string().to_lowercase(),
        ('f', _) => format!("{value:.shown$}") + &repeated('0', digits - shown),
        ('e', _) => format!("{}e{:+03}", scientific(shown).0, scientific(shown).1),
        _ => match scientific(shown.max(1) - 1) {
            (_, exponent) if (-4..shown.max(1) as i32).contains(&exponent) => {
                trimmed(format!("{value:.*}", (shown.max(1) as i32 - 1 - exponent) as usize))
            }
            (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(mantissa)),
        },
    }
}

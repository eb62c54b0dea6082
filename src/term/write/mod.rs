//! The printer. It works through a stack of pieces, so a deep term needs no native stack.

mod babel;
mod json;
mod prolog;

pub use prolog::{PrologStyle, is_symbolic};

use super::control::{Steps, afford, reserve};
use super::operators::Fixity;
use super::{Cell, Dialect, Store, Sym, Symbols};
use crate::encoding::Encoding;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::{self, Write};

/// What variables, and the entry points of cycles, are called in one answer.
#[derive(Default)]
pub struct Names {
    names: FxHashMap<Cell, String>,
    taken: FxHashSet<String>,
    invented: usize,
    /// If variables are named by their place, what comes before the number.
    prefix: Option<&'static str>,
}

impl Names {
    /// Names such as `_12`, which are the same each time a variable is printed.
    pub fn by_place() -> Names {
        Names::by_place_in(Dialect::default())
    }

    pub fn by_place_in(dialect: Dialect) -> Names {
        Names { prefix: Some(dialect.variable_prefix()), ..Names::default() }
    }

    pub fn give(&mut self, cell: Cell, name: &str) {
        self.names.insert(cell, name.to_owned());
        self.taken.insert(name.to_owned());
    }

    pub fn get(&self, cell: Cell) -> Option<&str> {
        self.names.get(&cell).map(String::as_str)
    }

    /// `_A`, `_B`, … `_Z`, `_A1`, … for a variable that has no name yet.
    pub fn of_variable(&mut self, variable: Cell) -> &str {
        self.names.entry(variable).or_insert_with(|| {
            if let Some(prefix) = self.prefix {
                return format!("{prefix}{}", variable.index());
            }
            loop {
                let name = format!("_{}", letter_name(self.invented));
                self.invented += 1;
                if !self.taken.contains(&name) {
                    break name;
                }
            }
        })
    }
}

/// The name at this position in `A`, `B`, … `Z`, `A1`, …
pub fn letter_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

enum Piece {
    Term(Cell),
    /// A term, and the highest priority that it may have without parentheses.
    Operand(Cell, u16),
    Operator(Sym, Fixity),
    Text(&'static str),
    /// The remaining arguments of a compound, from this position.
    Arguments(Cell, usize),
    /// What follows an item of a list.
    Tail(Cell),
    /// The printer is no longer inside this compound.
    Leave(Cell),
    /// The printer is back at this depth.
    Depth(usize),
}

pub struct Printer<'a> {
    store: &'a Store,
    symbols: &'a Symbols,
    names: &'a mut Names,
    out: &'a mut dyn Write,
    pieces: Vec<Piece>,
    /// The compounds being printed; kept only if the term may be cyclic.
    inside: Option<FxHashSet<Cell>>,
    /// How deep the printer is, which is counted only if there is a limit. Each item of a list is one deeper than the last.
    depth: usize,
    /// How to write Prolog, or `None` to write Babel.
    style: Option<PrologStyle<'a>>,
    is_json: bool,
    last: char,
    /// The prefix operator that was the last token, if one was.
    after_prefix: Option<Sym>,
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store, symbols: &'a Symbols, names: &'a mut Names, out: &'a mut dyn Write) -> Self {
        Printer {
            store,
            symbols,
            names,
            out,
            pieces: Vec::new(),
            inside: None,
            depth: 0,
            style: None,
            is_json: false,
            last: ' ',
            after_prefix: None,
        }
    }

    pub fn with_style(self, style: Option<PrologStyle<'a>>) -> Self {
        Printer { style, ..self }
    }

    pub fn in_json(self) -> Self {
        Printer { is_json: true, ..self }
    }

    pub fn print(&mut self, term: Cell) -> fmt::Result {
        self.inside = (self.max_depth().is_none() && self.store.may_be_cyclic(term)).then(FxHashSet::default);
        self.pieces = vec![Piece::Operand(term, self.style.map_or(0, |style| style.priority))];
        self.print_pieces()
    }

    /// Writes a cyclic term as `@(Term, [Name = Part, …])`, which is finite and loses nothing.
    pub fn print_with_cycles(&mut self, term: Cell) -> fmt::Result {
        let entries = self.store.cycle_entries(term);
        if entries.is_empty() {
            return self.print(term);
        }
        for (number, &entry) in (1..).zip(&entries) {
            self.names.give(entry, &format!("_S{number}"));
        }
        self.inside = Some(entries.iter().copied().collect());
        self.pieces = vec![Piece::Text(",["), Piece::Term(term), Piece::Text("@(")];
        self.print_pieces()?;
        for (position, &entry) in entries.iter().enumerate() {
            self.pieces = vec![Piece::Text("="), Piece::Term(entry), Piece::Text(if position > 0 { "," } else { "" })];
            self.print_pieces()?;
            self.pieces = vec![Piece::Operand(entry, 699), Piece::Leave(entry)];
            self.print_pieces()?;
            self.inside.get_or_insert_default().insert(entry);
        }
        self.token("])")
    }

    fn max_depth(&self) -> Option<usize> {
        self.style.map(|style| style.max_depth).filter(|depth| *depth > 0)
    }

    fn print_pieces(&mut self) -> fmt::Result {
        let mut steps = Steps::default();
        while let Some(piece) = self.pieces.pop() {
            steps.step();
            reserve(&mut self.pieces, 8);
            match piece {
                Piece::Text(text) => self.token(text)?,
                Piece::Operand(term, priority) => self.term(self.store.resolve(term), Some(priority))?,
                Piece::Operator(name, fixity) => {
                    self.style.map_or(Ok(()), |style| self.operator(name, fixity, style))?
                }
                Piece::Term(term) => self.term(self.store.resolve(term), None)?,
                Piece::Arguments(term, position) => self.argument(term, position)?,
                Piece::Tail(tail) => self.tail(self.store.resolve(tail))?,
                Piece::Leave(term) => _ = self.inside.as_mut().map(|inside| inside.remove(&term)),
                Piece::Depth(depth) => self.depth = depth,
            }
        }
        Ok(())
    }

    /// Notes that the printer is inside a compound. False if that is a cycle.
    fn enter(&mut self, term: Cell) -> bool {
        let Some(inside) = &mut self.inside else { return true };
        let is_new = inside.insert(term);
        if is_new {
            self.pieces.push(Piece::Leave(term));
        }
        is_new
    }

    fn term(&mut self, term: Cell, priority: Option<u16>) -> fmt::Result {
        match self.max_depth() {
            Some(most) if self.depth >= most => return self.token("..."),
            Some(_) => {
                self.pieces.push(Piece::Depth(self.depth));
                self.depth += 1;
            }
            None => {}
        }
        let is_cut_off = term.is_compound() && !self.enter(term);
        let name = match self.style {
            _ if term.is_var() => self.names.of_variable(term),
            _ if is_cut_off => self.names.get(term).unwrap_or("..."),
            Some(style) => return self.prolog(term, priority, style),
            None if self.is_json => return self.json(term),
            None => return self.babel(term),
        };
        let name = name.to_owned();
        if self.is_json { self.tagged(if is_cut_off { "cycle" } else { "variable" }, &name) } else { self.token(&name) }
    }

    fn comma(&mut self) -> fmt::Result {
        self.token(if self.style.is_some_and(|style| style.spaced) { ", " } else { "," })
    }

    fn open_arguments(&mut self, term: Cell, open: &str, close: &'static str) -> fmt::Result {
        self.pieces.push(Piece::Text(close));
        self.pieces.extend((!self.store.arguments(term).is_empty()).then_some(Piece::Arguments(term, 0)));
        self.token(open)
    }

    fn argument(&mut self, term: Cell, position: usize) -> fmt::Result {
        let arguments = self.store.arguments(term);
        if position + 1 < arguments.len() {
            self.pieces.push(Piece::Arguments(term, position + 1));
        }
        self.pieces.push(Piece::Term(arguments[position]));
        if position > 0 { self.comma() } else { Ok(()) }
    }

    fn open_list(&mut self, head: Cell, tail: Cell) -> fmt::Result {
        self.pieces.extend([Piece::Text("]"), Piece::Tail(tail), Piece::Term(head)]);
        self.token("[")
    }

    fn tail(&mut self, tail: Cell) -> fmt::Result {
        if let Some(most) = self.max_depth().filter(|_| tail != Cell::NIL) {
            self.depth += 1;
            if self.depth >= most {
                return self.token("|...");
            }
        }
        match self.store.pair(tail) {
            Some((head, rest)) if self.enter(tail) => {
                self.pieces.extend([Piece::Tail(rest), Piece::Term(head)]);
                self.comma()
            }
            _ if tail == Cell::NIL => Ok(()),
            _ => {
                self.pieces.push(Piece::Term(tail));
                self.token(if self.is_json { r#"],"tail":"# } else { "|" })
            }
        }
    }
}

/// Text that gives up when it outgrows the memory limit, as the print of a shared term can.
#[derive(Default)]
pub struct BoundedText(pub String);

impl Write for BoundedText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.capacity() - self.0.len() < text.len() {
            afford((self.0.len() + text.len()) * 2);
        }
        self.0.push_str(text);
        Ok(())
    }
}

/// Text that refuses to grow past a number of characters.
pub struct ShortText {
    pub text: String,
    room: usize,
}

impl ShortText {
    pub fn new(room: usize) -> ShortText {
        ShortText { text: String::new(), room }
    }
}

impl Write for ShortText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(character);
        }
        Ok(())
    }
}

/// Text between quotes, with the escapes that both languages read.
pub fn quoted(text: impl IntoIterator<Item = char>, quote: char, out: &mut dyn Write) -> fmt::Result {
    quoted_for(Encoding::Utf8, false, text, quote, out)
}

/// Text between quotes, with escapes also for the characters that an encoding lacks.
fn quoted_for(
    encoding: Encoding,
    has_unicode_escapes: bool,
    text: impl IntoIterator<Item = char>,
    quote: char,
    out: &mut dyn Write,
) -> fmt::Result {
    out.write_char(quote)?;
    for character in text {
        match character {
            '\n' => out.write_str("\\n"),
            '\t' => out.write_str("\\t"),
            '\r' => out.write_str("\\r"),
            '\u{7}' => out.write_str("\\a"),
            '\u{8}' => out.write_str("\\b"),
            '\u{b}' => out.write_str("\\v"),
            '\u{c}' => out.write_str("\\f"),
            '\\' => out.write_str("\\\\"),
            _ if character == quote => write!(out, "\\{quote}"),
            _ if character.is_control() && has_unicode_escapes => write!(out, "\\u{:04X}", character as u32),
            _ if character.is_control() || !encoding.can_write(character) => write!(out, "\\x{:X}\\", character as u32),
            _ => out.write_char(character),
        }?;
    }
    out.write_char(quote)
}

/// The character that the text after a backslash stands for, and how many bytes say so.
pub fn unescape(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'a' => '\u{7}',
        'b' => '\u{8}',
        'v' => '\u{b}',
        'f' => '\u{c}',
        itself @ ('\\' | '\'' | '"' | '`') => itself,
        'x' => {
            let (digits, _) = text[1..].split_once('\\')?;
            return Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 2));
        }
        _ => return None,
    };
    Some((character, 1))
}

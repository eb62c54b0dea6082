//! The forms of text that a built-in takes, and the text that it finds in them.

use crate::builtins::arguments::{list_text, wrong};
use crate::engine::Engine;
use crate::term::{Cell, Fallible, Tag, Text};

#[derive(Clone, Copy, PartialEq)]
enum Lists {
    Refused,
    /// The error for a bad list is that of any other term.
    Taken,
    /// The error for a bad list names the item.
    Checked,
}

/// What an argument may be, besides an atom or a string, in a dialect that does not take every form everywhere.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// The type that a specific error names.
    name: &'static str,
    takes_numbers: bool,
    lists: Lists,
    /// Whether `[]` is the empty text, and not an atom, where lists are taken.
    is_nil_empty: bool,
    /// Whether the standard wants an atom here.
    is_standard: bool,
}

impl Wanted {
    pub const ANY: Wanted = Wanted { lists: Lists::Checked, is_nil_empty: true, ..Wanted::atomic("text") };
    pub const TEXT: Wanted = Wanted::ANY.without_numbers();

    pub const fn atomic(name: &'static str) -> Wanted {
        Wanted { name, takes_numbers: true, lists: Lists::Refused, is_nil_empty: false, is_standard: false }
    }

    pub const fn with_lists(self) -> Wanted {
        Wanted { lists: Lists::Taken, ..self }
    }

    pub const fn without_numbers(self) -> Wanted {
        Wanted { takes_numbers: false, ..self }
    }

    pub const fn nil_empty(self, is_nil_empty: bool) -> Wanted {
        Wanted { is_nil_empty, ..self }
    }

    pub const fn standard(self) -> Wanted {
        Wanted { is_standard: true, ..self }
    }

    /// Beside a list, `[]` is surely what `""` was read as.
    pub fn beside(self, others: &[Cell]) -> Wanted {
        self.nil_empty(others.iter().any(|other| other.is(Tag::List)))
    }

    #[inline]
    pub fn of(self, engine: &Engine, argument: Cell) -> Fallible<Text<'_>> {
        let argument = engine.heap.resolve(argument);
        if argument.is(Tag::Atom) && argument != Cell::NIL {
            return Ok(engine.symbols().text(argument.name()));
        }
        engine.heap.text_of(argument).map_or_else(|| self.converted(engine, argument), Ok)
    }

    fn converted(self, engine: &Engine, argument: Cell) -> Fallible<Text<'_>> {
        let dialect = engine.dialect();
        let is_strict = self.is_standard && dialect.has_strict_errors();
        let takes = |is_wanted: bool| is_wanted && !is_strict || dialect.takes_lists_as_atoms();
        let refusal = || wrong(if dialect.has_specific_text_errors() { self.name } else { "atom" }, argument);
        let takes_lists = takes(self.lists != Lists::Refused);
        if argument == Cell::NIL {
            Ok(if self.is_nil_empty && takes_lists { "" } else { "[]" }.into())
        } else if argument.is(Tag::Int) && takes(self.takes_numbers) {
            Ok(itoa::Buffer::new().format(argument.as_int()).to_owned().into())
        } else if argument.is(Tag::List) && takes_lists {
            match list_text(engine, argument, true) {
                Err(_) if self.lists != Lists::Checked => refusal(),
                text => text.map(Text::from),
            }
        } else {
            let number = engine.heap.number(argument).filter(|_| takes(self.takes_numbers));
            number.map_or_else(refusal, |number| Ok(number.to_string().into()))
        }
    }
}

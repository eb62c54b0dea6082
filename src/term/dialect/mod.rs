//! The dialects of Prolog. `table.rs` has all the ways in which they differ.
//!
//! Code never asks which dialect is in use. It asks for a row of the table, as in `dialect.double_quotes()`. The Prolog
//! library asks with `'$dialect'(Row, Value)`.

/// A dialect of Prolog: how text is read and written, and what happens where Prologs disagree.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// The standard, with additions that change no standard program.
    #[default]
    Bbl,
    /// As SWI-Prolog 9, where text in double quotes is a string.
    Swi,
    /// The standard to the letter.
    Iso,
}

/// A value in the table, as Prolog sees it.
pub trait Word: Copy {
    fn word(self) -> &'static str;
}

impl Word for bool {
    fn word(self) -> &'static str {
        if self { "true" } else { "false" }
    }
}

impl Word for &'static str {
    fn word(self) -> &'static str {
        self
    }
}

type Row = (&'static str, fn(Dialect) -> &'static str);

/// Makes a method of each row.
macro_rules! table {
    ($($(#[doc = $doc:literal])+ $name:ident: $type:ty = $bbl:expr, $swi:expr, $iso:expr;)*) => {
        impl super::Dialect {
            $(
                $(#[doc = $doc])+
                #[inline]
                pub(crate) const fn $name(self) -> $type {
                    match self {
                        Self::Bbl => $bbl,
                        Self::Swi => $swi,
                        Self::Iso => $iso,
                    }
                }
            )*
        }

        pub const ROWS: &[super::Row] = &[$((stringify!($name), |dialect| super::Word::word(dialect.$name()))),*];
    };
}

mod table;

impl Dialect {
    pub(crate) fn named(name: &str) -> Option<Dialect> {
        clap::ValueEnum::from_str(name, false).ok()
    }

    /// The value in the row of this name.
    pub(crate) fn row(self, name: &str) -> Option<&'static str> {
        table::ROWS.iter().find(|row| row.0 == name).map(|row| row.1(self))
    }
}

//! Terms and code as bytes, for another rank of an MPI job. Every rank must run the same build.
//!
//! Each rank numbers names and procedures in its own way. So a name is sent as text, and a procedure by its *common
//! number*, which is the one that it has on rank 0. A term that arrives is checked before it is used.

use crate::engine::Program;
use crate::ir::{Linker, ProcId};
use crate::term::{Cell, Closed, Sym, Tag};
use rustc_hash::FxHashMap;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::RefCell;
use std::sync::Arc;

/// Translates between this rank's numbers and those in messages.
pub struct Dictionary {
    pub program: Arc<Program>,
    /// A number that is missing from these maps is the same on both sides. That goes for every built-in, and for all
    /// procedures on rank 0.
    to_own: FxHashMap<u32, u32>,
    to_common: FxHashMap<u32, u32>,
}

thread_local! {
    /// Serde passes no context to what it serialises, so the dictionary is kept here during each call of serde.
    static DICTIONARY: RefCell<Option<Arc<Dictionary>>> = const { RefCell::new(None) };
}

impl Dictionary {
    /// Each pair is a procedure's common number and its number on this rank.
    pub fn new(program: &Arc<Program>, numbers: impl Iterator<Item = (u32, u32)> + Clone) -> Arc<Dictionary> {
        let (to_own, to_common) = (numbers.clone().collect(), numbers.map(|(common, own)| (own, common)).collect());
        Arc::new(Dictionary { program: program.clone(), to_own, to_common })
    }

    fn while_current<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> T {
        DICTIONARY.set(Some(self.clone()));
        let result = stacker::maybe_grow(4 << 20, 64 << 20, work);
        DICTIONARY.set(None);
        result
    }

    pub fn encode(self: &Arc<Self>, item: &impl Serialize) -> Vec<u8> {
        self.while_current(|| postcard::to_stdvec(item)).expect("writing to memory cannot fail")
    }

    pub fn decode<T: DeserializeOwned>(self: &Arc<Self>, bytes: &[u8]) -> Option<T> {
        self.while_current(|| postcard::from_bytes(bytes)).ok()
    }
}

fn look_up<T>(work: impl FnOnce(&Dictionary) -> T) -> T {
    DICTIONARY.with_borrow(|dictionary| work(dictionary.as_ref().expect("only `encode` and `decode` call serde")))
}

impl Serialize for ProcId {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        look_up(|dictionary| *dictionary.to_common.get(&self.0).unwrap_or(&self.0)).serialize(out)
    }
}

impl<'a> Deserialize<'a> for ProcId {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<ProcId, D::Error> {
        u32::deserialize(input)
            .map(|common| ProcId(look_up(|dictionary| *dictionary.to_own.get(&common).unwrap_or(&common))))
    }
}

#[derive(Serialize, Deserialize)]
enum Name {
    Text(String),
    Character(char),
    Function(ProcId, String),
}

impl Serialize for Sym {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let text = || look_up(|dictionary| dictionary.program.symbols().name(*self).to_owned());
        let name = match (self.as_function(), self.as_character()) {
            (Some(first), _) => Name::Function(ProcId(first), text()),
            (None, Some(character)) => Name::Character(character),
            (None, None) => Name::Text(text()),
        };
        name.serialize(out)
    }
}

impl<'a> Deserialize<'a> for Sym {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Sym, D::Error> {
        let name = Name::deserialize(input)?;
        Ok(look_up(|dictionary| {
            let symbols = dictionary.program.symbols();
            match name {
                Name::Text(text) => symbols.intern(&text),
                Name::Character(character) => Sym::character(character),
                Name::Function(first, text) => symbols.function(first.0, symbols.intern(&text)),
            }
        }))
    }
}

/// One cell in a message. It is `Raw` if it holds no name, or is part of the bytes of a blob.
#[derive(Serialize, Deserialize)]
enum Word {
    Raw(u64),
    Atom(Sym),
    Functor(Sym, usize),
}

impl Word {
    fn of(cell: Cell) -> Word {
        match cell.tag() {
            Tag::Atom => Word::Atom(cell.name()),
            Tag::Header if !cell.is_blob() => Word::Functor(cell.name(), cell.arity()),
            _ => Word::Raw(cell.bits()),
        }
    }

    /// The cell that it stands for, if that is an integer, an atom or a functor.
    fn constant(self) -> Option<Cell> {
        match self {
            Word::Raw(bits) => Some(Cell::immediate(bits)).filter(|cell| cell.bits() == bits),
            Word::Atom(name) => Some(Cell::atom(name)),
            Word::Functor(name, arity) => (arity <= Cell::MAX_ARITY).then(|| Cell::functor(name, arity)),
        }
    }

    /// Its bits on this rank.
    fn bits(self) -> Option<u64> {
        match self {
            Word::Raw(bits) => Some(bits),
            named => named.constant().map(Cell::bits),
        }
    }
}

/// Only code has cells outside closed terms, and none of those is a pointer.
impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        Word::of(*self).serialize(out)
    }
}

impl<'a> Deserialize<'a> for Cell {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Cell, D::Error> {
        Word::deserialize(input)?.constant().ok_or_else(|| D::Error::custom("a cell is not a constant"))
    }
}

impl Serialize for Closed {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut raw_until = 0;
        let word = |(position, &cell): (usize, &Cell)| {
            if position < raw_until {
                return Word::Raw(cell.bits());
            }
            raw_until = position + if cell.is_blob() { cell.blob_cells() } else { 1 };
            Word::of(cell)
        };
        (self.cells().iter().enumerate().map(word).collect::<Vec<_>>(), self.root).serialize(out)
    }
}

impl<'a> Deserialize<'a> for Closed {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Closed, D::Error> {
        let (words, root) = <(Vec<Word>, Word)>::deserialize(input)?;
        let words: Option<Vec<u64>> = words.into_iter().map(Word::bits).collect();
        let term = words.zip(root.bits()).and_then(|(words, root)| Closed::from_words(words, root));
        term.ok_or_else(|| D::Error::custom("a term is not well formed"))
    }
}

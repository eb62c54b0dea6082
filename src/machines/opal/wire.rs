//! Terms and code as bytes, for another process of the same build.
//!
//! Names are sent as text, and procedures by the number that they have on rank 0.

use crate::engine::Program;
use crate::ir::{Linker, ProcId};
use crate::term::{Cell, Closed, Sym, Tag};
use rustc_hash::FxHashMap;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::RefCell;
use std::sync::Arc;

pub struct Dictionary {
    pub program: Arc<Program>,
    /// Empty on rank 0. Built-ins have the same numbers everywhere.
    to_own: FxHashMap<u32, u32>,
    to_common: FxHashMap<u32, u32>,
}

thread_local! {
    /// Serde passes no context, so it is lent to the thread for the length of a call.
    static DICTIONARY: RefCell<Option<Arc<Dictionary>>> = const { RefCell::new(None) };
}

impl Dictionary {
    /// Takes pairs of a common number and this rank's own.
    pub fn new(program: &Arc<Program>, numbers: impl Iterator<Item = (u32, u32)> + Clone) -> Arc<Dictionary> {
        let (to_own, to_common) = (numbers.clone().collect(), numbers.map(|(common, own)| (own, common)).collect());
        Arc::new(Dictionary { program: program.clone(), to_own, to_common })
    }

    fn lent<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> T {
        DICTIONARY.set(Some(self.clone()));
        let result = stacker::maybe_grow(4 << 20, 64 << 20, work);
        DICTIONARY.set(None);
        result
    }

    pub fn encode(self: &Arc<Self>, item: &impl Serialize) -> Vec<u8> {
        self.lent(|| postcard::to_stdvec(item)).expect("writing to memory cannot fail")
    }

    pub fn decode<T: DeserializeOwned>(self: &Arc<Self>, bytes: &[u8]) -> Option<T> {
        self.lent(|| postcard::from_bytes(bytes)).ok()
    }
}

fn look_up<T>(work: impl FnOnce(&Dictionary) -> T) -> T {
    DICTIONARY.with_borrow(|dictionary| work(dictionary.as_ref().expect("a dictionary has been lent")))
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
        let function = self.as_function().map(|first| Name::Function(ProcId(first), text()));
        function.or(self.as_character().map(Name::Character)).unwrap_or_else(|| Name::Text(text())).serialize(out)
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

    fn cell(self) -> Cell {
        match self {
            // SAFETY: another rank of the same job sent the bits of a cell of a closed term.
            Word::Raw(bits) => unsafe { Cell::from_bits(bits) },
            Word::Atom(name) => Cell::atom(name),
            Word::Functor(name, arity) => Cell::functor(name, arity),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        Word::of(*self).serialize(out)
    }
}

impl<'a> Deserialize<'a> for Cell {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Cell, D::Error> {
        Word::deserialize(input).map(Word::cell)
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
        let (cells, root) = <(Vec<Cell>, Cell)>::deserialize(input)?;
        if root.is_pointer() && root.index() >= cells.len() {
            return Err(D::Error::custom("a term is cut short"));
        }
        Ok(Closed::build(|heap| {
            // SAFETY: no engine runs on this heap.
            unsafe { *heap.cells_mut() = cells };
            root
        }))
    }
}

//! Hashes and sizes of terms. A hash depends only on a term's text, so it is the same in every run.

use super::arguments::{count, integer, outside, wrong};
use super::digests::hexadecimal;
use super::entry::{TableEntry, undoable};
use crate::engine::Engine;
use crate::term::control::Steps;
use crate::term::{Cell, Fallible, Tag};
use rustc_hash::{FxHashMap, FxHasher};
use sha1::{Digest, Sha1};
use smallvec::SmallVec;
use std::hash::Hasher;

pub const TABLE: &[TableEntry] = &[
    undoable("term_hash", 2).on_engine(|engine, a| Ok(term_hash(engine, a[0], usize::MAX, 1 << 24, a[1]))),
    undoable("term_hash", 4).on_engine(|engine, a| {
        let depth = count(&engine.heap, a[1])?;
        match integer(&engine.heap, a[2])? {
            range @ 1.. => Ok(term_hash(engine, a[0], depth, range as u64, a[3])),
            _ => outside("not_less_than_one", a[2]),
        }
    }),
    undoable("variant_sha1", 2).on_engine(variant_sha1),
    undoable("variant_hash", 2).on_engine(|engine, a| {
        let hash = hash_of(engine, a[0]) % (1 << 24);
        Ok(engine.unify(a[1], Cell::int(hash as i64)))
    }),
    undoable("term_size", 2).on_engine(|engine, a| {
        let size = engine.heap.export_plain(a[0]).cells().len();
        Ok(engine.unify(a[1], Cell::count(if a[0].is_var() { 0 } else { size })))
    }),
];

/// Only this many parts of a cyclic term count.
const CYCLIC_PARTS: usize = 10_000;

/// Gives `write` bytes that tell a term from all but its variants, down to a depth. Returns whether it met no variable.
fn spell(engine: &Engine, term: Cell, depth: usize, mut write: impl FnMut(&[u8])) -> bool {
    let heap = &engine.heap;
    let mut variables = FxHashMap::default();
    let mut pending = SmallVec::<[(Cell, usize); 16]>::from_slice(&[(term, depth)]);
    let (mut steps, mut parts) = (Steps::default(), 0);
    while let Some((part, depth)) = pending.pop().filter(|&(_, depth)| depth > 0) {
        steps.step();
        parts += 1;
        if parts == CYCLIC_PARTS && heap.is_cyclic(term) {
            return heap.is_ground(term);
        }
        let part = heap.resolve(part);
        match part.tag() {
            Tag::Ref | Tag::Watched => {
                let next = variables.len() as u64;
                write(&(*variables.entry(part).or_insert(next) << 3 | Tag::Ref as u64).to_le_bytes());
            }
            Tag::Int => write(&part.bits().to_le_bytes()),
            Tag::Boxed => {
                let blob = heap.blob(part);
                for word in &blob[..blob.len() - blob[0].milestone_count()] {
                    write(&word.bits().to_le_bytes());
                }
            }
            _ => {
                let (name, arguments) = (engine.symbols().name(heap.key(part).name()), heap.arguments(part));
                write(&((name.len() as u64) << 3 | part.tag() as u64).to_le_bytes());
                write(&(arguments.len() as u64).to_le_bytes());
                write(name.as_bytes());
                if depth > 1 {
                    pending.extend(arguments.iter().rev().map(|&argument| (argument, depth - 1)));
                }
            }
        }
    }
    variables.is_empty()
}

/// A hash that is the same for all variants of a term.
pub fn hash_of(engine: &Engine, term: Cell) -> u64 {
    let mut hasher = FxHasher::default();
    spell(engine, term, usize::MAX, |bytes| hasher.write(bytes));
    hasher.finish()
}

/// Leaves the result unbound if the hash would depend on a variable.
fn term_hash(engine: &mut Engine, term: Cell, depth: usize, range: u64, result: Cell) -> bool {
    let mut hasher = FxHasher::default();
    let is_ground = spell(engine, term, depth, |bytes| hasher.write(bytes));
    !is_ground || engine.unify(result, Cell::int((hasher.finish() % range) as i64))
}

fn variant_sha1(engine: &mut Engine, arguments: &[Cell]) -> Fallible<bool> {
    if engine.heap.is_cyclic(arguments[0]) {
        return wrong("acyclic_term", arguments[0]);
    }
    let mut hasher = Sha1::new();
    spell(engine, arguments[0], usize::MAX, |bytes| hasher.update(bytes));
    let name = engine.symbols().transient(&hexadecimal(&hasher.finalize()));
    Ok(engine.unify(arguments[1], Cell::atom(name)))
}

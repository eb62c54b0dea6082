//! The clauses of one predicate, with the logical update view and indexes made on demand.
//!
//! A call takes a [`Cursor`]: a stretch of a row that is only ever added to at its ends, so later
//! additions are out of its sight. A retracted clause is stamped with the time, and stays visible to
//! older cursors. Rows are rebuilt when half dead, and the last cursor to hold a clause frees it.

use super::{Clause, Engine};
use crate::term::{Cell, Store, Tag};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Fewer clauses than this are quicker to scan than to index.
const FEW: usize = 8;

/// What an argument is indexed by; `None` for a variable, which matches anything.
fn key(store: &Store, argument: Cell) -> Option<Cell> {
    let argument = store.resolve(argument);
    match argument.tag() {
        Tag::Ref | Tag::Watched => None,
        Tag::Boxed => Some(Cell(
            store
                .blob(argument)
                .iter()
                .fold(0, |hash, word| (hash ^ word.0).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)),
        )),
        _ => Some(store.key(argument)),
    }
}

impl Clause {
    fn key(&self, position: usize) -> Option<Cell> {
        key(self.store(), self.store().arguments(self.head())[position])
    }
}

#[derive(Clone, Default)]
struct Row {
    slots: Arc<[OnceLock<Clause>]>,
    /// The slots that are set.
    filled: Range<usize>,
    /// Those less the dead clauses at their ends.
    live: Range<usize>,
    alive: usize,
}

impl Row {
    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.slots[self.live.clone()].iter().filter_map(OnceLock::get).filter(|clause| clause.is_alive())
    }

    fn rebuild(&mut self, room_before: usize, room_after: usize) {
        let empty = |count| std::iter::repeat_n(OnceLock::new(), count);
        let slots =
            empty(room_before).chain(self.clauses().cloned().map(OnceLock::from)).chain(empty(room_after)).collect();
        let filled = room_before..room_before + self.alive;
        *self = Row { slots, live: filled.clone(), filled, alive: self.alive };
    }

    fn add(&mut self, clause: Clause, at_front: bool) {
        if self.filled != self.live
            && let Some(slots) = Arc::get_mut(&mut self.slots)
        {
            (self.filled.start..self.live.start)
                .chain(self.live.end..self.filled.end)
                .for_each(|dead| _ = slots[dead].take());
            self.filled = self.live.clone();
        }
        let (before, after, growth) = (self.filled.start, self.slots.len() - self.filled.end, self.alive / 2 + 2);
        if at_front {
            if before == 0 {
                self.rebuild(growth, after.min(growth));
            }
            self.filled.start -= 1;
            self.live.start = self.filled.start;
        } else {
            if after == 0 {
                self.rebuild(before.min(growth), growth);
            }
            self.filled.end += 1;
            self.live.end = self.filled.end;
        }
        let _ = self.slots[if at_front { self.live.start } else { self.live.end - 1 }].set(clause);
        self.alive += 1;
    }

    fn note_death(&mut self) {
        self.alive -= 1;
        let is_dead = |slot: usize| self.slots[slot].get().is_some_and(|clause| !clause.is_alive());
        while !self.live.is_empty() && is_dead(self.live.start) {
            self.live.start += 1;
        }
        while !self.live.is_empty() && is_dead(self.live.end - 1) {
            self.live.end -= 1;
        }
        if self.filled.len() > 2 * self.alive + FEW {
            self.rebuild(0, 2);
        }
    }
}

enum Bucket {
    One(Clause),
    Many(Box<Row>),
}

#[derive(Default)]
struct Index {
    buckets: FxHashMap<Cell, Bucket>,
    /// The clauses with a variable at this argument, which are in every bucket too.
    general: Row,
}

impl Index {
    fn add(&mut self, clause: &Clause, position: usize, at_front: bool) {
        let add = |bucket: &mut Bucket| {
            if let Bucket::One(first) = bucket {
                let mut row = Box::<Row>::default();
                row.add(first.clone(), false);
                *bucket = Bucket::Many(row);
            }
            if let Bucket::Many(row) = bucket {
                row.add(clause.clone(), at_front);
            }
        };
        match clause.key(position) {
            None => {
                self.buckets.values_mut().for_each(add);
                self.general.add(clause.clone(), at_front);
            }
            Some(key) if let Some(bucket) = self.buckets.get_mut(&key) => add(bucket),
            Some(key) if self.general.alive == 0 => _ = self.buckets.insert(key, Bucket::One(clause.clone())),
            Some(key) => {
                let mut row = Box::new(self.general.clone());
                row.rebuild(1, 1);
                add(self.buckets.entry(key).or_insert(Bucket::Many(row)));
            }
        }
    }

    fn note_death(&mut self, clause: &Clause, position: usize) {
        let survives = |bucket: &mut Bucket| match bucket {
            Bucket::One(_) => false,
            Bucket::Many(row) => {
                row.note_death();
                row.alive > 0
            }
        };
        match clause.key(position) {
            None => {
                self.general.note_death();
                self.buckets.retain(|_, bucket| survives(bucket));
            }
            Some(key) if self.buckets.get_mut(&key).is_some_and(survives) => {}
            Some(key) => _ = self.buckets.remove(&key),
        }
    }

    /// Copying many general clauses into many buckets would cost more than the index saves.
    fn is_worthwhile(&self) -> bool {
        self.general.alive <= FEW || self.general.alive * self.buckets.len() < 1 << 16
    }

    fn size(&self, key: Cell) -> usize {
        match self.buckets.get(&key) {
            Some(Bucket::One(_)) => 1,
            Some(Bucket::Many(row)) => row.alive,
            None => self.general.alive,
        }
    }
}

#[derive(Default)]
struct Table {
    all: Row,
    /// By argument; `None` where one was tried and given up.
    indexes: Vec<(usize, Option<Index>)>,
    time: u64,
}

impl Table {
    fn index(&mut self, position: usize) -> Option<&Index> {
        let place = self.indexes.iter().position(|known| known.0 == position).unwrap_or_else(|| {
            let mut index = Index::default();
            // Growing step by step would hold two tables at once.
            index.buckets.reserve(self.all.alive);
            let is_worthwhile = self.all.clauses().all(|clause| {
                index.add(clause, position, false);
                index.is_worthwhile()
            });
            index.buckets.shrink_to_fit();
            self.indexes.push((position, is_worthwhile.then_some(index)));
            self.indexes.len() - 1
        });
        self.indexes[place].1.as_ref()
    }
}

#[derive(Default)]
pub struct Clauses(Mutex<Table>);

impl Clauses {
    pub fn len(&self) -> usize {
        self.0.lock().all.alive
    }

    pub fn first(&self) -> Option<Clause> {
        self.0.lock().all.clauses().next().cloned()
    }

    pub fn all(&self) -> Vec<Clause> {
        self.0.lock().all.clauses().cloned().collect()
    }

    pub fn add(&self, clause: Clause, at_front: bool) {
        let mut table = self.0.lock();
        for (position, index) in &mut table.indexes {
            index.iter_mut().for_each(|index| index.add(&clause, *position, at_front));
            index.take_if(|index| !index.is_worthwhile());
        }
        table.all.add(clause, at_front);
    }

    /// A stable sort. The key is asked for once for each clause, in their present order.
    pub fn sort_by_key<K: Ord>(&self, mut key: impl FnMut(&Clause) -> K) {
        let mut table = self.0.lock();
        let mut keyed: Vec<_> = table.all.clauses().map(|clause| (key(clause), clause.clone())).collect();
        keyed.sort_by(|left, right| left.0.cmp(&right.0));
        (table.all, table.indexes) = Default::default();
        for (_, clause) in keyed {
            table.all.add(clause, false);
        }
    }

    /// False if it was gone already.
    pub fn remove(&self, clause: &Clause) -> bool {
        let mut table = self.0.lock();
        if !clause.is_alive() {
            return false;
        }
        table.time += 1;
        clause.die_at(table.time);
        table.all.note_death();
        if table.all.alive == 0 {
            table.indexes.clear();
        }
        for (position, index) in &mut table.indexes {
            index.iter_mut().for_each(|index| index.note_death(clause, *position));
        }
        true
    }

    /// The clauses, as they are now, whose heads may unify with one that has these arguments.
    pub fn candidates(&self, store: &Store, arguments: &[Cell]) -> Cursor {
        let mut keys = [(0, Cell::NIL); Cursor::KEYS];
        let bound =
            arguments.iter().enumerate().filter_map(|(position, &argument)| Some((position, key(store, argument)?)));
        let key_count = keys.iter_mut().zip(bound).map(|(slot, key)| *slot = key).count();
        let mut table = self.0.lock();
        let mut best = (table.all.alive, None);
        for &(position, key) in &keys[..key_count] {
            if best.0 >= FEW
                && let Some(size) = table.index(position).map(|index| index.size(key)).filter(|size| *size < best.0)
            {
                best = (size, Some((position, key)));
            }
        }
        let mut cursor = Cursor { next: None, rest: None, time: table.time, keys, key_count };
        let row = match best.1.and_then(|(position, key)| {
            Some((table.indexes.iter().find(|known| known.0 == position)?.1.as_ref()?, key))
        }) {
            None => &table.all,
            Some((index, key)) => match index.buckets.get(&key) {
                None => &index.general,
                Some(Bucket::Many(row)) => row,
                Some(Bucket::One(clause)) => return Cursor { next: Some(clause.clone()), ..cursor },
            },
        };
        let mut range = row.live.clone();
        cursor.next = cursor.search(&row.slots, &mut range);
        cursor.rest = (!range.is_empty()).then(|| (row.slots.clone(), range));
        cursor
    }
}

type Slots = Arc<[OnceLock<Clause>]>;

#[derive(Clone)]
pub struct Cursor {
    next: Option<Clause>,
    rest: Option<(Slots, Range<usize>)>,
    time: u64,
    keys: [(usize, Cell); Cursor::KEYS],
    key_count: usize,
}

impl Cursor {
    /// How many of a call's bound arguments are looked at.
    const KEYS: usize = 4;

    fn search(&self, slots: &Slots, range: &mut Range<usize>) -> Option<Clause> {
        let may_match = |clause: &Clause| {
            self.keys[..self.key_count].iter().all(|&(position, key)| clause.key(position).is_none_or(|own| own == key))
        };
        range
            .filter_map(|slot| slots[slot].get())
            .find(|clause| clause.was_alive_at(self.time) && may_match(clause))
            .cloned()
    }

    pub fn is_spent(&self) -> bool {
        self.next.is_none()
    }
}

impl Iterator for Cursor {
    type Item = Clause;

    fn next(&mut self) -> Option<Clause> {
        let mut rest = self.rest.take();
        let following = rest.as_mut().and_then(|(slots, range)| self.search(slots, range));
        self.rest = rest.filter(|(_, range)| !range.is_empty());
        std::mem::replace(&mut self.next, following)
    }
}

impl Engine {
    /// Lets go of the cursors whose choice points are gone.
    pub fn drop_stale_cursors(&mut self) {
        while self.cursors.pop_if(|(height, _)| *height >= self.choices.len()).is_some() {}
    }

    /// Keeps a cursor for the `Repeat` that comes next. False if it has no clause.
    pub fn open_cursor(&mut self, cursor: Cursor) -> bool {
        self.drop_stale_cursors();
        let has_clause = !cursor.is_spent();
        self.cursors.extend(has_clause.then_some((self.choices.len(), cursor)));
        has_clause
    }

    /// The next clause for the newest choice point, which is popped with the last.
    pub fn next_clause(&mut self) -> Option<Clause> {
        self.drop_stale_cursors();
        let height = self.choices.len() - 1;
        let (_, cursor) = self.cursors.last_mut().filter(|newest| newest.0 == height)?;
        let clause = cursor.next();
        if cursor.is_spent() {
            self.cursors.pop();
            self.cut(height);
        }
        clause
    }
}

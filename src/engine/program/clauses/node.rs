//! A node of the tree of indexes: searching it, and noticing that it needs another index.

use super::cursor::{Run, Runs};
use super::index::{Bucket, Index};
use super::place::{Key, Place};
use super::row::Row;
use super::{Clause, End, FEW, Pattern};
use std::ops::Range;

/// These bound the work of an update, which goes to every index, whatever calls a program makes.
const MAX_DEPTH: usize = 32;
const MAX_INDEXES: usize = 32;

#[derive(Default)]
pub struct Node {
    pub row: Row,
    /// Those that left the fewest clauses, when the last was made, come first.
    indexes: Vec<Index>,
}

/// What a search has found that a node needs. Searches only read, so this is done afterwards, and they start again.
pub struct Repair {
    /// From the node up to the root: the number of each index, and the key in it unless the clauses are general.
    route: Vec<(usize, Option<Key>)>,
    /// The place for a new index. `None` if the node's row should be rid of its dead clauses.
    place: Option<Place>,
}

type Searched = Result<(), Box<Repair>>;

#[cold]
fn needs(place: Option<Place>) -> Searched {
    Err(Box::new(Repair { route: Vec::new(), place }))
}

impl Node {
    pub fn add(&mut self, clause: Clause, end: End) {
        for index in &mut self.indexes {
            index.add(clause.clone(), end);
        }
        self.row.add(clause, end);
    }

    pub fn note_death(&mut self, clause: &Clause) {
        self.row.note_death();
        if self.row.alive == 0 {
            self.indexes.clear();
        }
        for index in &mut self.indexes {
            index.note_death(clause);
        }
    }

    /// Adds a run for each node at or below this one that has clauses which may match.
    #[inline(always)]
    pub fn search(&self, pattern: Pattern, depth: usize, runs: &mut Runs) -> Searched {
        for (number, index) in self.indexes.iter().enumerate() {
            let Some(key) = index.key_of(pattern) else { continue };
            match index.bucket(key) {
                None => {}
                Some(Bucket::One(_, clause)) => runs.push(Run::One(clause.clone())),
                Some(Bucket::Many(_, node)) => node.search_below((number, Some(key)), pattern, depth, runs)?,
            }
            if index.general.row.alive > 0 {
                index.general.search_below((number, None), pattern, depth, runs)?;
            }
            return Ok(());
        }
        self.scan(pattern, depth, runs)
    }

    /// The same for a node that a step from its parent leads to.
    fn search_below(&self, step: (usize, Option<Key>), pattern: Pattern, depth: usize, runs: &mut Runs) -> Searched {
        self.search(pattern, depth + 1, runs).map_err(|mut repair| {
            repair.route.push(step);
            repair
        })
    }

    /// Looks for two clauses that may match, which is enough to tell whether a choice point is needed.
    fn scan(&self, pattern: Pattern, depth: usize, runs: &mut Runs) -> Searched {
        let may_index = self.row.alive >= FEW && depth < MAX_DEPTH && self.indexes.len() < MAX_INDEXES;
        let (mut first, mut second, mut clashes, mut dead) = (None, None, 0, 0);
        for (slot, clause) in self.row.entries() {
            if !clause.is_alive() {
                dead += 1;
            } else if self.row.alive == 1 || pattern.admits(clause) {
                if first.is_some() {
                    second = Some(slot);
                    break;
                }
                first = Some((slot, clause));
            } else {
                clashes += 1;
                if clashes == FEW / 2 && may_index {
                    self.wish_for_index(clause, pattern)?;
                }
            }
        }
        if dead > FEW && self.row.note_waste(dead) {
            return needs(None);
        }
        match (first, second) {
            (None, _) => {}
            (Some((_, only)), None) => runs.push(Run::One(only.clone())),
            (Some((next, _)), Some(second)) => {
                let rest = second..self.row.live.end;
                if may_index {
                    self.sample(rest.clone(), pattern)?;
                }
                runs.push(Run::Many { slots: self.row.slots.clone(), next, rest });
            }
        }
        Ok(())
    }

    /// A cursor does not report the clashes that it meets. So some searches try one of the clauses left to it.
    fn sample(&self, rest: Range<usize>, pattern: Pattern) -> Searched {
        const ONE_IN: u32 = 4;
        thread_local! {
            static SEARCHES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
        }
        if rest.len() < FEW || pattern.arguments.iter().all(|&own| pattern.store.resolve(own).is_var()) {
            return Ok(());
        }
        let mut random = fastrand::Rng::with_seed(SEARCHES.replace(SEARCHES.get().wrapping_add(1)).into());
        if random.u32(..ONE_IN) > 0 {
            return Ok(());
        }
        match self.row.slots[random.usize(rest)].get() {
            Some(clause) if clause.is_alive() && !pattern.admits(clause) => self.wish_for_index(clause, pattern),
            _ => Ok(()),
        }
    }

    /// Asks for an index that would have kept a clause from a pattern. One that it has already is no use, or the search
    /// would have taken it.
    #[cold]
    fn wish_for_index(&self, clause: &Clause, pattern: Pattern) -> Searched {
        let best = Place::between(clause, pattern).into_iter().find(|place| !self.has_index(place));
        if best.is_some() { needs(best) } else { Ok(()) }
    }

    fn has_index(&self, place: &Place) -> bool {
        self.indexes.iter().any(|index| index.place == *place)
    }

    /// Another worker may have changed the tree since the search. At worst that gives some node a needless index.
    #[cold]
    pub fn repair(&mut self, Repair { route, place }: Repair) {
        let descend = |node, &(number, key)| Node::child(node, number, key);
        let Some(node) = route.iter().rev().try_fold(self, descend) else { return };
        match place {
            None => node.row.rebuild(0, 2),
            Some(place) if node.has_index(&place) => {}
            Some(place) => {
                node.indexes.reserve_exact(1);
                node.indexes.push(Index::new(place, &node.row));
                node.indexes.sort_by_key(|index| index.yield_of(node.row.alive));
            }
        }
    }

    fn child(&mut self, number: usize, key: Option<Key>) -> Option<&mut Node> {
        self.indexes.get_mut(number)?.node_mut(key)
    }
}

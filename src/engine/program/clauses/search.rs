//! Searching the tree of indexes, and noticing where it needs another.

use super::index::{Bucket, Index};
use super::node::Node;
use super::place::Place;
use super::row::Row;
use super::{Clause, FEW, Pattern};
use smallvec::SmallVec;

/// These bound the work of an update, which goes to every index, whatever calls a program makes.
const MAX_DEPTH: usize = 32;
const MAX_INDEXES: usize = 32;

pub enum Found<'a> {
    Nothing,
    /// The only clause that may match. It need not have been tested.
    One(&'a Clause),
    /// The slots of the first two that may match.
    Many(&'a Row, [usize; 2]),
    Forked(Fork<'a>),
    Repair(Box<Repair>),
}

/// An index that has general clauses, so that a search has to go on both in those and in the bucket of its key.
pub struct Fork<'a> {
    index: &'a Index,
    bucket: Option<&'a Bucket>,
    depth: usize,
}

/// What a search has found that a node needs. Searches only read, so this is done afterwards, and they start again.
pub struct Repair {
    /// The node's address.
    pub node: usize,
    /// The place for a new index. `None` if its row should be rid of its dead clauses.
    pub place: Option<Place>,
}

impl<'a> Fork<'a> {
    /// Adds a `One` or a `Many` for each node below that has clauses which may match.
    pub fn gather(self, pattern: &Pattern, all: &mut SmallVec<[Found<'a>; 4]>) -> Result<(), Box<Repair>> {
        let keyed = match self.bucket {
            None => Found::Nothing,
            Some(Bucket::One(_, clause)) => Found::One(clause),
            Some(Bucket::Many(_, node)) => node.search(pattern, self.depth + 1),
        };
        for found in [keyed, self.index.general.search(pattern, self.depth + 1)] {
            match found {
                Found::One(clause) if !pattern.admits(clause) => {}
                Found::Nothing => {}
                Found::Forked(fork) => fork.gather(pattern, all)?,
                Found::Repair(repair) => return Err(repair),
                Found::One(_) | Found::Many(..) => all.push(found),
            }
        }
        Ok(())
    }
}

impl Node {
    /// Goes down from this node, by the first index of each for which the pattern has a key.
    #[inline(always)]
    pub fn search(&self, pattern: &Pattern, mut depth: usize) -> Found<'_> {
        let mut node = self;
        'down: loop {
            for index in &node.indexes {
                let Some(key) = index.key_of(pattern) else { continue };
                match index.bucket(key) {
                    bucket if index.general.row.alive > 0 => return Found::Forked(Fork { index, bucket, depth }),
                    None => return Found::Nothing,
                    Some(Bucket::One(_, clause)) => return Found::One(clause),
                    Some(Bucket::Many(_, inner)) => (node, depth) = (inner, depth + 1),
                }
                continue 'down;
            }
            return node.scan(pattern, depth);
        }
    }

    /// Looks for two clauses that may match, which is enough to tell whether a choice point is needed.
    #[inline(always)]
    fn scan(&self, pattern: &Pattern, depth: usize) -> Found<'_> {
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
                if may_index
                    && clashes == FEW / 2
                    && let Some(repair) = self.index_against(clause, pattern)
                {
                    return Found::Repair(repair);
                }
            }
        }
        if dead > FEW && self.row.note_waste(dead) {
            return Found::Repair(Box::new(Repair { node: self.address(), place: None }));
        }
        match (first, second) {
            (None, _) => Found::Nothing,
            (Some((_, only)), None) => Found::One(only),
            (_, Some(second)) if may_index && let Some(repair) = self.sample(second, pattern) => Found::Repair(repair),
            (Some((first, _)), Some(second)) => Found::Many(&self.row, [first, second]),
        }
    }

    /// A cursor does not report the clashes that it meets. So some searches try one of the clauses that are left to it,
    /// from a slot on.
    fn sample(&self, start: usize, pattern: &Pattern) -> Option<Box<Repair>> {
        const ONE_IN: u32 = 4;
        thread_local! {
            static SEARCHES: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
        }
        let rest = start..self.row.live.end;
        if rest.len() < FEW || !pattern.has_bound_argument() {
            return None;
        }
        let mut random = fastrand::Rng::with_seed(SEARCHES.replace(SEARCHES.get() + 1));
        let clause = (random.u32(..ONE_IN) == 0).then(|| self.row.slots[random.usize(rest)].get())??;
        if clause.is_alive() && !pattern.admits(clause) { self.index_against(clause, pattern) } else { None }
    }

    /// An index that would have kept a clause from a pattern. One that it has already is no use, or the search would
    /// have taken it.
    #[cold]
    fn index_against(&self, clause: &Clause, pattern: &Pattern) -> Option<Box<Repair>> {
        let place = Place::between(clause, pattern).into_iter().find(|place| !self.has_index(place))?;
        Some(Box::new(Repair { node: self.address(), place: Some(place) }))
    }
}

//! The clauses of one predicate, with the logical update view and indexes made on demand.
//!
//! **Indexes** form a tree. Each node has some clauses, and may have indexes that divide them among smaller nodes by
//! what they have at one *place* in their heads. Nothing is decided in advance. A search scans the nodes that it comes
//! to, and if it meets clauses that clash with its pattern, the place of a clash becomes a new index of that node.
//!
//! ```text
//! cell(pos(1,1), a).   the call cell(pos(2,_), X) clashes at argument 1.1, so the root is indexed on that:
//! cell(pos(1,2), b).
//! cell(pos(2,1), c).   root ── by 1.1 ─┬─ 1 ───────── a b
//! cell(pos(2,2), d).                   ├─ 2 ───────── c d ── by 1.2, if cell(pos(2,1), X) is called and they are many
//! cell(_, e).                          └─ general ─── e
//! ```
//!
//! A clause that has a variable at the place is *general*. A search goes both to the bucket of its key and to the
//! general clauses, and merges what it finds in the order of the clauses.
//!
//! **The logical update view.** A search with several results gives a [`Cursor`], which holds stretches of rows that
//! are only ever added to at their ends, so later additions are out of its sight. A retracted clause is stamped with
//! the time, and stays visible to older cursors. Rows are rebuilt when half dead, and the last cursor to hold a clause
//! frees it. Searches share the lock, and a cursor needs none.

mod clause;
mod cursor;
mod index;
mod node;
mod pattern;
mod place;
mod row;
mod search;

pub use clause::{Clause, Heat, first_unification};
pub use cursor::Cursor;
pub use pattern::{Fit, Pattern, Purpose};

use cursor::Run;
use node::Node;
use parking_lot::RwLock;
use search::{Fork, Found, Repair};
use smallvec::SmallVec;

/// Fewer clauses than this are quicker to scan than to index.
const FEW: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Front,
    Back,
}

pub enum Candidates {
    None,
    One(Clause),
    Several,
}

#[derive(Default)]
struct Table {
    root: Node,
    /// Counts the clauses that have been added.
    additions: i64,
    /// Counts the clauses that have been removed.
    time: u64,
}

impl Table {
    fn add(&mut self, clause: Clause, end: End) {
        self.additions += 1;
        clause.set_rank(if end == End::Front { -self.additions } else { self.additions });
        self.root.add(clause, end);
    }

    /// The candidates of a search that has to go on in more than one node.
    fn merged(&self, fork: Fork, pattern: &Pattern, several: &mut Option<Cursor>) -> Result<Candidates, Box<Repair>> {
        let mut found = SmallVec::new();
        fork.gather(pattern, &mut found)?;
        if let [Found::One(only)] = found[..] {
            return Ok(Candidates::One(only.clone()));
        }
        let run = |found| match found {
            Found::One(clause) => Some(Run::of_one(Clause::clone(clause))),
            Found::Many(row, slots) => Some(Run::new(row, slots)),
            _ => None,
        };
        let mut runs: Vec<_> = found.into_iter().filter_map(run).collect();
        let Some(first) = runs.pop() else { return Ok(Candidates::None) };
        *several = Some(Cursor::new(first, runs, self.time, pattern));
        Ok(Candidates::Several)
    }
}

#[derive(Default)]
pub struct Clauses(RwLock<Table>);

impl Clauses {
    pub fn len(&self) -> usize {
        self.0.read().root.row.alive
    }

    pub fn first(&self) -> Option<Clause> {
        self.nth(0)
    }

    /// Positions start at zero.
    pub fn nth(&self, position: usize) -> Option<Clause> {
        self.0.read().root.row.nth(position).cloned()
    }

    pub fn all(&self) -> Vec<Clause> {
        self.0.read().root.row.clauses().cloned().collect()
    }

    pub fn add(&self, clause: Clause, end: End) {
        self.0.write().add(clause, end);
    }

    /// A stable sort. The key is asked for once for each clause, in their present order.
    pub fn sort_by_key<K: Ord>(&self, mut key: impl FnMut(&Clause) -> K) {
        let mut table = self.0.write();
        let mut keyed: Vec<_> = table.root.row.clauses().map(|clause| (key(clause), clause.clone())).collect();
        keyed.sort_by(|left, right| left.0.cmp(&right.0));
        table.root = Node::default();
        for (_, clause) in keyed {
            table.add(clause, End::Back);
        }
    }

    /// Retracts a clause. False if it was gone already.
    pub fn remove(&self, clause: &Clause) -> bool {
        let mut table = self.0.write();
        if !clause.is_alive() {
            return false;
        }
        table.time += 1;
        clause.die_at(table.time);
        table.root.note_death(clause);
        true
    }

    /// Retracts all the clauses, and shows each to `visit`.
    pub fn clear(&self, mut visit: impl FnMut(&Clause)) {
        let mut table = self.0.write();
        table.time += 1;
        let (old, time) = (std::mem::take(&mut table.root), table.time);
        for clause in old.row.clauses() {
            clause.die_at(time);
            visit(clause);
        }
    }

    /// The clauses, as they are now, that may match a pattern. If there are several, a cursor is put in `several`.
    #[inline(always)]
    pub fn candidates(&self, pattern: &Pattern, several: &mut Option<Cursor>) -> Candidates {
        loop {
            let table = self.0.read();
            let repair = match table.root.search(pattern, 0) {
                Found::Nothing => return Candidates::None,
                Found::One(clause) => return Candidates::One(clause.clone()),
                Found::Many(row, slots) => {
                    *several = Some(Cursor::new(Run::new(row, slots), Vec::new(), table.time, pattern));
                    return Candidates::Several;
                }
                Found::Repair(repair) => repair,
                Found::Forked(fork) => match table.merged(fork, pattern, several) {
                    Ok(candidates) => return candidates,
                    Err(repair) => repair,
                },
            };
            drop(table);
            self.repair(pattern, *repair);
        }
    }

    #[cold]
    fn repair(&self, pattern: &Pattern, repair: Repair) {
        if let Some(node) = self.0.write().root.find_mut(pattern, repair.node) {
            node.repair(repair.place);
        }
    }
}

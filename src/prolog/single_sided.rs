//! Single-sided rules, whose heads match a call without binding it, and which commit once their guard holds.
//!
//! Each becomes a plain clause. A mark at the start of its body has the predicate raise an error if no rule matches:
//!
//! ```text
//! last([X], Y), nonvar(X) => Y = X.
//! last(A, Y) :- system:'$matching', nonvar(A), A = [X|B], B == [], nonvar(X), !, Y = X.
//! ```

use crate::ir::deep;
use crate::term::{Cell, Heap, Store, Symbols, sym};
use rustc_hash::FxHashSet;

const MARK: &str = "$matching";

/// Whether a clause was made from a single-sided rule.
pub fn is_single_sided(store: &Store, clause: Cell, symbols: &Symbols) -> bool {
    let first =
        store.parts(store.split_clause(clause).1, sym::COMMA).and_then(|[first, _]| store.parts(first, sym::COLON));
    first.is_some_and(|[module, goal]| module == Cell::atom(sym::SYSTEM) && goal == Cell::atom(symbols.intern(MARK)))
}

/// The clause for `Left => Body`, where the left side is a head with or without a guard. It must not be cyclic.
pub fn single_sided_clause(heap: &mut Heap, symbols: &Symbols, left: Cell, body: Cell) -> Cell {
    let (head, guard) = heap.parts(left, sym::COMMA).map_or((left, None), |[head, guard]| (head, Some(guard)));
    let mark = heap.compound(sym::COLON, &[Cell::atom(sym::SYSTEM), Cell::atom(symbols.intern(MARK))]);
    let mut matcher = Matcher { heap, symbols, seen: FxHashSet::default(), goals: vec![mark] };
    let head = matcher.head(head);
    let goals = matcher.goals.into_iter().chain(guard).chain([Cell::atom(sym::CUT)]);
    let body = goals.rev().fold(body, |rest, goal| heap.compound(sym::COMMA, &[goal, rest]));
    heap.compound(sym::NECK, &[head, body])
}

struct Matcher<'a> {
    heap: &'a mut Heap,
    symbols: &'a Symbols,
    /// The variables that earlier patterns have given values.
    seen: FxHashSet<Cell>,
    goals: Vec<Cell>,
}

impl Matcher<'_> {
    fn head(&mut self, head: Cell) -> Cell {
        if let Some([module, inner]) = self.heap.parts(head, sym::COLON) {
            let inner = deep(|| self.head(inner));
            return self.heap.compound(sym::COLON, &[module, inner]);
        }
        let (general, patterns) = self.general(head);
        self.match_all(patterns);
        general
    }

    /// A term with a variable for each argument that is a pattern, and those variables with their patterns.
    fn general(&mut self, term: Cell) -> (Cell, Vec<(Cell, Cell)>) {
        let (mut arguments, mut patterns) = (self.heap.arguments(term).to_vec(), Vec::new());
        for argument in &mut arguments {
            let pattern = self.heap.resolve(*argument);
            if !(pattern.is_var() && self.seen.insert(pattern)) {
                *argument = self.heap.variable();
                patterns.push((*argument, pattern));
            }
        }
        (if arguments.is_empty() { term } else { self.heap.compound(self.heap.key(term).name(), &arguments) }, patterns)
    }

    fn match_all(&mut self, patterns: Vec<(Cell, Cell)>) {
        for (variable, pattern) in patterns {
            if pattern.is_compound() {
                let (general, inner) = self.general(pattern);
                self.add_goal("nonvar", &[variable]);
                self.add_goal("=", &[variable, general]);
                deep(|| self.match_all(inner));
            } else {
                self.add_goal("==", &[variable, pattern]);
            }
        }
    }

    fn add_goal(&mut self, name: &str, arguments: &[Cell]) {
        self.goals.push(self.heap.compound(self.symbols.intern(name), arguments));
    }
}

//! Collecting the solutions of a goal, for `findall/3` and `solutions`.
//!
//! Tokens find solutions in any order, but the list must be in sequential order. The tree of environments is the search
//! tree, so each solution notes where in that it was found, and they are put in order at the end.

use super::accounting::Charge;
use super::memory::{Molecule, Node};
use crate::term::Closed;
use crate::term::control::Steps;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Bag<'c> {
    /// The term of which each solution is a copy, and the term that the list is to be unified with.
    pub template: Molecule<'c>,
    pub list: Molecule<'c>,
    /// The environment in which the goal began.
    pub environment: Arc<Node<'c>>,
    solutions: Mutex<Vec<Solution<'c>>>,
}

struct Solution<'c> {
    term: Closed,
    /// Where in the search tree it was found.
    node: Arc<Node<'c>>,
    branch: u32,
    _charge: Charge,
}

impl<'c> Bag<'c> {
    pub fn new(template: Molecule<'c>, list: Molecule<'c>, environment: Arc<Node<'c>>) -> Box<Bag<'c>> {
        Box::new(Bag { template, list, environment, solutions: Mutex::default() })
    }

    pub fn add(&self, term: Closed, node: Arc<Node<'c>>, branch: u32) {
        let _charge = Charge::new(term.bytes() + 64);
        self.solutions.lock().push(Solution { term, node, branch, _charge });
    }

    /// The list of the solutions, in the order of a sequential run.
    pub fn into_list(self) -> Closed {
        enum Child<'c> {
            Node(*const Node<'c>),
            Solution(usize),
        }
        let (solutions, mut steps) = (self.solutions.into_inner(), Steps::default());
        // Nodes point only at their parents. So first find the children of each, by climbing from every solution.
        let mut children = FxHashMap::from_iter([(Arc::as_ptr(&self.environment), Vec::new())]);
        for (number, Solution { node, branch, .. }) in solutions.iter().enumerate() {
            let (mut node, mut child) = (node, (*branch, Child::Solution(number)));
            while !children.contains_key(&Arc::as_ptr(node)) {
                steps.step();
                children.insert(Arc::as_ptr(node), vec![child]);
                let (parent, branch) = node.origin().expect("a solution lies below its bag");
                child = (branch, Child::Node(Arc::as_ptr(node)));
                node = parent;
            }
            children.entry(Arc::as_ptr(node)).or_default().push(child);
        }
        // Then walk that tree depth-first, from left to right.
        Closed::build(|heap| {
            let (mut pending, mut items) = (vec![Child::Node(Arc::as_ptr(&self.environment))], Vec::new());
            while let Some(next) = pending.pop() {
                steps.step();
                match next {
                    Child::Solution(number) => items.push(heap.import(&solutions[number].term)),
                    Child::Node(node) => {
                        let mut below = children.remove(&node).unwrap_or_default();
                        below.sort_unstable_by_key(|child| std::cmp::Reverse(child.0));
                        pending.extend(below.into_iter().map(|child| child.1));
                    }
                }
            }
            heap.list(&items)
        })
    }
}

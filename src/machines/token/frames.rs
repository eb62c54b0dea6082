//! Continuation frames, which tokens share and never change.
//!
//! Some frames also mark the end of a goal that has many tokens. Every token of the goal leads to that
//! frame, so the goal is over exactly when the frame is released.

use super::code::Address;
use super::cycle::{State, Work};
use super::environment::{Mark, Node};
use super::storage::Charge;
use super::terms::{Context, Molecule};
use super::{Processor, Token};
use crate::engine::Answer;
use crate::machines::Outcome;
use crate::term::control::Steps;
use crate::term::{Cell, Closed};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub struct Frame {
    kind: Kind,
    next: Option<Arc<Frame>>,
    /// The nearest `Kind::Commit`, this frame included.
    scope: Option<Arc<Scope>>,
    _charge: Charge,
}

pub enum Kind {
    Resume(Address, Context),
    /// The end of the query, with the pair to report.
    Root(Box<[Molecule; 2]>),
    /// The first token that has bound no variable older than the mark aborts the others.
    Commit(Mark),
    Collect(Box<Bag>),
}

struct Scope {
    outer: Option<Arc<Scope>>,
    is_passed: AtomicBool,
    /// The count of aborts at which no scope from here outwards was aborted.
    checked: AtomicU64,
}

pub struct Bag {
    template: Molecule,
    list: Molecule,
    environment: Arc<Node>,
    solutions: Mutex<Vec<Solution>>,
}

struct Solution {
    term: Closed,
    /// Where in the search tree it was found.
    node: Arc<Node>,
    branch: u32,
    _charge: Charge,
}

impl Drop for Frame {
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut frame) = next.and_then(Arc::into_inner) {
            next = frame.next.take();
        }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut scope) = outer.and_then(Arc::into_inner) {
            outer = scope.outer.take();
        }
    }
}

impl Frame {
    pub fn new(kind: Kind, next: Option<Arc<Frame>>) -> Arc<Frame> {
        let mut scope = next.as_ref().and_then(|next| next.scope.clone());
        if let Kind::Commit(_) = &kind {
            let (is_passed, checked) = Default::default();
            scope = Some(Arc::new(Scope { outer: scope, is_passed, checked }));
        }
        Arc::new(Frame { kind, next, scope, _charge: Charge::new(size_of::<Frame>()) })
    }

    /// Whether another token has solved a goal that this frame is part of.
    pub fn is_aborted(&self, aborts: &AtomicU64) -> bool {
        let Some(innermost) = self.scope.as_deref() else { return false };
        let aborts = aborts.load(std::sync::atomic::Ordering::Acquire);
        let scopes = std::iter::successors(Some(innermost), |scope| scope.outer.as_deref());
        let unchecked = scopes.take_while(|scope| scope.checked.load(Relaxed) != aborts);
        let is_aborted = unchecked.clone().any(|scope| scope.is_passed.load(Relaxed));
        unchecked.filter(|_| !is_aborted).for_each(|scope| scope.checked.store(aborts, Relaxed));
        is_aborted
    }
}

impl Bag {
    pub fn new(template: Molecule, list: Molecule, environment: Arc<Node>) -> Box<Bag> {
        Box::new(Bag { template, list, environment, solutions: Mutex::default() })
    }

    /// The solutions in the order of a sequential run, which is that of the tree of environments.
    fn into_list(self) -> Closed {
        enum Child {
            Node(*const Node),
            Solution(usize),
        }
        let (solutions, mut steps) = (self.solutions.into_inner(), Steps::default());
        let mut children = FxHashMap::from_iter([(Arc::as_ptr(&self.environment), Vec::new())]);
        for (number, Solution { node, branch, .. }) in solutions.iter().enumerate() {
            let (mut node, mut child) = (node, (*branch, Child::Solution(number)));
            while !children.contains_key(&Arc::as_ptr(node)) {
                steps.step();
                children.insert(Arc::as_ptr(node), vec![child]);
                child = (node.branch, Child::Node(Arc::as_ptr(node)));
                node = node.parent.as_ref().expect("a solution lies below its bag");
            }
            children.entry(Arc::as_ptr(node)).or_default().push(child);
        }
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

impl Processor {
    /// A token has ended. Whatever has been waiting for it to be the last goes on.
    pub(super) fn release(&mut self, continuation: Arc<Frame>) {
        let mut next = Some(continuation);
        while let Some(mut frame) = next.and_then(Arc::into_inner) {
            next = frame.next.take();
            match std::mem::replace(&mut frame.kind, Kind::Resume(Address::of_return(), 0)) {
                Kind::Root(_) => self.outcomes.push(Outcome::Exhausted),
                Kind::Collect(bag) => {
                    let (list, environment) = (bag.list, bag.environment.clone());
                    let work = Work::Collected(Box::new((list, bag.into_list())));
                    let continuation = next.take().expect("only the root is last");
                    self.send_token(Token { work, environment, branch: 0, number: 0, continuation });
                }
                Kind::Resume(..) | Kind::Commit(_) => {}
            }
        }
    }

    /// `RETURN`. `None` if the token ends here.
    pub(super) fn give_back(&mut self, mut state: State) -> Option<State> {
        let frame = &*state.continuation;
        let goes_on = match &frame.kind {
            Kind::Resume(address, context) => {
                (state.pc, state.context) = (*address, *context);
                true
            }
            Kind::Commit(mark) => self.commit(&state.continuation, *mark),
            Kind::Root(pair) => {
                self.note_token("has an answer");
                let term = self.close(&pair[..], |heap, cells| heap.cons(cells[0], cells[1]));
                self.outcomes.push(Outcome::Answer(Answer { term, may_have_more: true, has_cleanups: false }));
                if Arc::strong_count(&state.continuation) > 1 {
                    self.reporting = Some(state.continuation);
                    return None;
                }
                false
            }
            Kind::Collect(bag) => {
                self.note_token("has a solution to collect");
                let term = self.close(&[bag.template], |_, cells| cells[0]);
                let (node, _charge) = (self.environment.node().clone(), Charge::new(term.bytes() + 64));
                bag.solutions.lock().push(Solution { term, node, branch: self.environment.branch, _charge });
                false
            }
        };
        let next = frame.next.clone().filter(|_| goes_on);
        let (pc, context, parameters) = (state.pc, state.context, state.parameters);
        self.release(state.continuation);
        Some(State { pc, context, parameters, continuation: next? })
    }

    fn close(&self, terms: &[Molecule], root: impl FnOnce(&mut crate::term::Heap, &[Cell]) -> Cell) -> Closed {
        Closed::build(|heap| {
            let cells = self.environment.export(terms, heap).0;
            root(heap, &cells)
        })
    }

    fn commit(&mut self, frame: &Arc<Frame>, mark: Mark) -> bool {
        let scope = frame.scope.as_ref().expect("this frame has one");
        if self.environment.has_bound_older_than(mark) {
            return !scope.is_passed.load(Relaxed);
        }
        let is_first = !scope.is_passed.swap(true, Relaxed);
        // Every token looks through its frames again after an abort, which is wasted if there was nothing to abort.
        if is_first && Arc::strong_count(frame) > 1 {
            self.shared.aborts.fetch_add(1, std::sync::atomic::Ordering::Release);
        }
        is_first
    }
}

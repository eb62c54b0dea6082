//! Environments: the bindings of each branch of the search, kept as in the SRI model of the Aurora system.
//!
//! The bindings of a branch are a *binding list*, whose older part it shares with other branches. So the lists form a
//! tree of [`Node`]s, and a token holds its environment by a reference to one node. Searching a list would be slow, so
//! each processor mirrors the list of its present branch in a *binding array*, indexed by variable. To move to another
//! token, it removes the bindings back to the node that the two have in common, and installs the token's from there.
//!
//! # Why no molecule here dangles
//!
//! Each molecule in `array`, `replaced` and `deferred` points into something borrowed for `'c`, into `skeletons`, or
//! into a skeleton of a node on `path`. A node's bindings point into `'c`, its own skeletons or those of its ancestors.
//! Only `move_to` lets a skeleton go, and it first removes every binding that was made since that skeleton came. It
//! takes `&mut self`, so no molecule that was read from the environment can still be in use.

use super::skeleton::{Context, Molecule, Skeleton};
use crate::machines::token::accounting::Charge;
use crate::term::control::reserve;
use crate::term::{Closed, Tag};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// The bindings that a branch made between two forks. A node never changes, so any processor may read it.
pub struct Node<'c> {
    parent: Option<Arc<Node<'c>>>,
    /// Which of its parent's tokens made it, counted in the order of a sequential run.
    branch: u32,
    depth: u32,
    /// How many variables the branch had.
    variables: usize,
    bindings: Box<[(usize, Molecule<'c>)]>,
    _skeletons: Vec<Skeleton>,
    _charge: Charge,
}

impl<'c> Node<'c> {
    pub fn root() -> Arc<Node<'c>> {
        Arc::new(Node {
            parent: None,
            branch: 0,
            depth: 0,
            variables: 0,
            bindings: Box::default(),
            _skeletons: Vec::new(),
            _charge: Charge::new(0),
        })
    }

    /// Its parent, and which of the parent's tokens made it.
    pub fn origin(&self) -> Option<(&Arc<Node<'c>>, u32)> {
        Some((self.parent.as_ref()?, self.branch))
    }
}

/// Drops a long chain of nodes in a loop, where recursion would overflow the stack.
impl Drop for Node<'_> {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut node) = parent.and_then(Arc::into_inner) {
            parent = node.parent.take();
        }
    }
}

/// One processor's binding array, which holds the branch of the token that it is running.
pub struct Environment<'c> {
    array: Vec<Molecule<'c>>,
    /// The trail: each variable that was bound, with what the array held for it before.
    replaced: Vec<(usize, Molecule<'c>)>,
    /// Stretches of the trail, in order, each with the oldest variable that it binds.
    summaries: Vec<(Range<usize>, usize)>,
    /// The nodes that are installed, each with the length of `replaced` after it.
    path: Vec<(Arc<Node<'c>>, usize)>,
    /// How many variables the branch has.
    variables: usize,
    /// Which of the last node's tokens is running.
    pub branch: u32,
    /// The skeletons that were imported since the last node. The next node takes them over.
    skeletons: Vec<Skeleton>,
    /// Scratch space for unification, which empties it before use.
    pub(super) pending: Vec<(Molecule<'c>, Molecule<'c>)>,
    /// The pairs that the last unification has left to an engine.
    pub(super) deferred: Vec<(Molecule<'c>, Molecule<'c>)>,
    /// The work done in moving from token to token.
    pub bindings_removed: u64,
    pub bindings_installed: u64,
}

/// A point in a branch. The environment can be undone to it until the next node is made.
#[derive(Clone, Copy)]
pub struct TrailMark {
    replaced: usize,
    variables: usize,
}

impl TrailMark {
    /// The mark before the first variable. No variable is older than it.
    pub const NO_VARIABLES: TrailMark = TrailMark { replaced: 0, variables: 0 };
}

impl<'c> Environment<'c> {
    pub fn new(root: Arc<Node<'c>>) -> Environment<'c> {
        Environment {
            array: Vec::new(),
            replaced: Vec::new(),
            summaries: Vec::new(),
            path: vec![(root, 0)],
            variables: 0,
            branch: 0,
            skeletons: Vec::new(),
            pending: Vec::new(),
            deferred: Vec::new(),
            bindings_removed: 0,
            bindings_installed: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.array) + size_of_val(&*self.replaced) + size_of_val(&*self.path)
    }

    /// Adds some unbound variables to the branch.
    #[inline(always)]
    pub fn new_context(&mut self, variables: usize) -> Context {
        let context = self.variables;
        self.variables = context + variables;
        self.make_room(self.variables);
        context
    }

    #[inline(always)]
    fn make_room(&mut self, variables: usize) {
        if self.array.len() < variables {
            let extra = variables + 1024 - self.array.len();
            reserve(&mut self.array, extra);
            self.array.resize(variables + 1024, Molecule::UNBOUND);
        }
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, variable: usize, value: Molecule<'c>) {
        reserve(&mut self.replaced, 1);
        self.replaced.push((variable, std::mem::replace(&mut self.array[variable], value)));
    }

    /// Gives a skeleton new variables in this branch, and returns its term.
    pub fn instantiate(&mut self, skeleton: &'c Skeleton) -> Molecule<'c> {
        let context = self.new_context(skeleton.variables());
        for (variable, watched) in skeleton.watched(context) {
            self.bind(variable, watched);
        }
        skeleton.root(context)
    }

    /// Makes a closed term part of this branch. The molecule dies with the branch, so it must stay in this module.
    pub(super) fn import(&mut self, term: &Closed) -> Molecule<'c> {
        self.skeletons.push(Skeleton::new(term));
        let skeleton: *const Skeleton = &self.skeletons[self.skeletons.len() - 1];
        // SAFETY: `instantiate` does not touch `skeletons`, and the header says why its molecules stay valid.
        self.instantiate(unsafe { &*skeleton })
    }

    fn remove_to(&mut self, length: usize) {
        for &(variable, old) in self.replaced[length..].iter().rev() {
            self.array[variable] = old;
        }
        self.replaced.truncate(length);
        while self.summaries.pop_if(|(stretch, _)| stretch.end > length).is_some() {}
    }

    pub fn mark(&self) -> TrailMark {
        TrailMark { replaced: self.replaced.len(), variables: self.variables }
    }

    pub fn undo(&mut self, mark: TrailMark) {
        assert!(mark.replaced >= self.path[self.path.len() - 1].1, "a node has been made since the mark");
        self.remove_to(mark.replaced);
        self.variables = mark.variables;
        self.deferred.clear();
    }

    /// Whether all that has been bound since the mark is newer than the mark, and nothing is left for an engine.
    pub fn is_clean_since(&self, mark: TrailMark) -> bool {
        self.deferred.is_empty()
            && self.replaced[mark.replaced..].iter().all(|(variable, _)| *variable >= mark.variables)
    }

    /// Whether a variable older than the mark has been bound since. Each return from a recursion may ask this about a
    /// longer stretch of the trail, so the answer is kept as a summary, and no binding is read twice.
    pub fn has_bound_older_than(&mut self, mark: TrailMark) -> bool {
        if mark.variables == 0 {
            return false;
        }
        let oldest_in =
            |bindings: &[(usize, Molecule<'c>)]| bindings.iter().fold(usize::MAX, |low, own| low.min(own.0));
        let (mut oldest, mut end) = (usize::MAX, self.replaced.len());
        while let Some((stretch, own)) = self.summaries.pop_if(|(stretch, _)| stretch.start >= mark.replaced) {
            oldest = oldest.min(own).min(oldest_in(&self.replaced[stretch.end..end]));
            end = stretch.start;
        }
        oldest = oldest.min(oldest_in(&self.replaced[mark.replaced..end]));
        self.summaries.pop_if(|(stretch, _)| stretch.end > mark.replaced);
        self.summaries.push((mark.replaced..self.replaced.len(), oldest));
        oldest < mark.variables
    }

    pub fn node(&self) -> &Arc<Node<'c>> {
        &self.path[self.path.len() - 1].0
    }

    /// Makes a node of the bindings since the last one, so that several tokens can share them.
    pub fn duplicate(&mut self) -> Arc<Node<'c>> {
        let (parent, start) = &self.path[self.path.len() - 1];
        let bindings: Box<[_]> =
            self.replaced[*start..].iter().map(|&(variable, _)| (variable, self.array[variable])).collect();
        let node = Arc::new(Node {
            parent: Some(parent.clone()),
            branch: std::mem::take(&mut self.branch),
            depth: parent.depth + 1,
            variables: self.variables,
            _charge: Charge::new(size_of::<Node<'c>>() + size_of_val(&*bindings)),
            bindings,
            _skeletons: std::mem::take(&mut self.skeletons),
        });
        self.path.push((node.clone(), self.replaced.len()));
        node
    }

    /// The node and the branch from which the running token can go on later. It makes a node only if one is needed.
    pub fn suspend(&mut self) -> (Arc<Node<'c>>, u32) {
        let (node, start) = &self.path[self.path.len() - 1];
        if *start < self.replaced.len() || node.variables < self.variables || !self.skeletons.is_empty() {
            return (self.duplicate(), 0);
        }
        (node.clone(), self.branch)
    }

    /// Makes the array hold the environment of another token.
    pub fn move_to(&mut self, target: Arc<Node<'c>>, branch: u32) {
        let (mut missing, mut common) = (SmallVec::<[&Arc<Node<'c>>; 8]>::new(), &target);
        while !self.path.get(common.depth as usize).is_some_and(|installed| Arc::ptr_eq(&installed.0, common)) {
            missing.push(common);
            common = common.parent.as_ref().expect("every processor has the root");
        }
        let kept = self.path[common.depth as usize].1;
        self.bindings_removed += (self.replaced.len() - kept) as u64;
        self.remove_to(kept);
        self.path.truncate(common.depth as usize + 1);
        self.skeletons.clear();
        self.deferred.clear();
        self.make_room(target.variables);
        for node in missing.into_iter().rev() {
            // The node goes on the path first, so that it stays alive if a lack of memory stops the loop.
            self.path.push((node.clone(), self.replaced.len()));
            for &(variable, value) in &node.bindings {
                self.bind(variable, value);
            }
            self.path[node.depth as usize].1 = self.replaced.len();
            self.bindings_installed += node.bindings.len() as u64;
        }
        (self.variables, self.branch) = (target.variables, branch);
    }

    /// Follows bindings to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve<'e>(&'e self, term: Molecule<'e>) -> Molecule<'e> {
        follow(&self.array, term)
    }

    /// Like `resolve`, without borrowing the environment. The result may die with the branch, so it must stay in this
    /// module.
    #[inline(always)]
    pub(super) fn resolve_in_branch(&self, term: Molecule<'c>) -> Molecule<'c> {
        follow(&self.array, term)
    }

    /// Whether a variable is unbound, and no goal waits for it.
    #[inline(always)]
    pub fn is_plain_and_unbound(&self, variable: usize) -> bool {
        self.array[variable].is(Tag::Header)
    }

    /// The records of the goals that wait for an unbound variable, if any do.
    pub fn records(&self, variable: usize) -> Option<Molecule<'_>> {
        self.array[variable].records()
    }
}

#[inline(always)]
fn follow<'a>(array: &[Molecule<'a>], mut term: Molecule<'a>) -> Molecule<'a> {
    while let Some(variable) = term.number() {
        let value = array[variable];
        if value.is(Tag::Header) || value.is(Tag::Watched) {
            return Molecule::variable(variable);
        }
        term = value;
    }
    term
}

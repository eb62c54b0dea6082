//! Environments in the SRI model.
//!
//! The bindings of a branch are a *binding list*, whose older part it shares with other branches: a tree
//! of nodes. So an environment is duplicated by taking a reference to its newest node, and released by
//! dropping that. Each processor mirrors the list of its present branch in a *binding array*. To move
//! to another token it removes the bindings back to their common node, and installs those from there.

use super::storage::Charge;
use super::terms::{Context, Molecule, Row, Skeleton};
use crate::term::Tag;
use crate::term::control::{Steps, reserve};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

const UNBOUND: Molecule = Molecule::constant(super::terms::cell(Tag::Header as u64));
/// The compounds after which a unification may be of cyclic terms, and is left to an engine.
const LONGEST_UNIFICATION: usize = 10_000;

pub struct Node {
    pub parent: Option<Arc<Node>>,
    /// Which of its parent's tokens made it.
    pub branch: u32,
    depth: u32,
    /// How many variables the branch had.
    variables: usize,
    bindings: Box<[(usize, Molecule)]>,
    _skeletons: Vec<Skeleton>,
    _charge: Charge,
}

impl Node {
    pub fn root() -> Arc<Node> {
        let (bindings, _skeletons) = Default::default();
        Arc::new(Node {
            parent: None,
            branch: 0,
            depth: 0,
            variables: 0,
            bindings,
            _skeletons,
            _charge: Charge::new(0),
        })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut node) = parent.and_then(Arc::into_inner) {
            parent = node.parent.take();
        }
    }
}

/// One processor's view.
pub struct Environment {
    array: Vec<Molecule>,
    /// What the array held before each binding that is in it.
    replaced: Vec<(usize, Molecule)>,
    /// Stretches of `replaced`, in order, each with the oldest variable that it binds.
    summaries: Vec<(Range<usize>, usize)>,
    /// The nodes that are installed, each with the length of `replaced` after it.
    path: Vec<(Arc<Node>, usize)>,
    pub variables: usize,
    pub branch: u32,
    /// Those that the bindings since the last node may point into.
    pub(super) skeletons: Vec<Skeleton>,
    pending: Vec<(Molecule, Molecule)>,
    /// The parts of the last unification that need an engine, because goals wait for them.
    pub deferred: Vec<(Molecule, Molecule)>,
    /// The bindings removed and installed.
    pub migration: (u64, u64),
}

/// A point in a branch. It can be undone back to until the next node is made.
#[derive(Clone, Copy)]
pub struct Mark {
    replaced: usize,
    variables: usize,
}

impl Mark {
    /// One that no variable is older than.
    pub const NO_VARIABLES: Mark = Mark { replaced: 0, variables: 0 };
}

impl Environment {
    pub fn new(root: Arc<Node>) -> Environment {
        let (array, replaced, summaries, skeletons, pending, deferred, migration) = Default::default();
        let (path, variables, branch) = (vec![(root, 0)], 0, 0);
        Environment { array, replaced, summaries, path, variables, branch, skeletons, pending, deferred, migration }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.array) + size_of_val(&*self.replaced) + size_of_val(&*self.path)
    }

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
            self.array.resize(variables + 1024, UNBOUND);
        }
    }

    #[inline(always)]
    pub fn bind(&mut self, variable: usize, value: Molecule) {
        reserve(&mut self.replaced, 1);
        self.replaced.push((variable, std::mem::replace(&mut self.array[variable], value)));
    }

    fn remove_to(&mut self, length: usize) {
        for &(variable, old) in self.replaced[length..].iter().rev() {
            self.array[variable] = old;
        }
        self.replaced.truncate(length);
        while self.summaries.pop_if(|(stretch, _)| stretch.end > length).is_some() {}
    }

    pub fn mark(&self) -> Mark {
        Mark { replaced: self.replaced.len(), variables: self.variables }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.remove_to(mark.replaced);
        self.variables = mark.variables;
        self.deferred.clear();
    }

    /// Whether only variables newer than the mark have been bound since.
    pub fn is_clean_since(&self, mark: Mark) -> bool {
        self.deferred.is_empty()
            && self.replaced[mark.replaced..].iter().all(|(variable, _)| *variable >= mark.variables)
    }

    /// For the return from a call. The calls inside it have left summaries, so no binding is read twice.
    pub fn has_bound_older_than(&mut self, mark: Mark) -> bool {
        if mark.variables == 0 {
            return false;
        }
        let oldest_in = |bindings: &[(usize, Molecule)]| bindings.iter().fold(usize::MAX, |low, own| low.min(own.0));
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

    pub fn node(&self) -> &Arc<Node> {
        &self.path[self.path.len() - 1].0
    }

    /// Makes a node of the bindings since the last, for tokens to share.
    pub fn duplicate(&mut self) -> Arc<Node> {
        let (parent, start) = &self.path[self.path.len() - 1];
        let bindings: Box<[_]> =
            self.replaced[*start..].iter().map(|&(variable, _)| (variable, self.array[variable])).collect();
        let node = Arc::new(Node {
            parent: Some(parent.clone()),
            branch: std::mem::take(&mut self.branch),
            depth: parent.depth + 1,
            variables: self.variables,
            _charge: Charge::new(size_of::<Node>() + size_of_val(&*bindings)),
            bindings,
            _skeletons: std::mem::take(&mut self.skeletons),
        });
        self.path.push((node.clone(), self.replaced.len()));
        node
    }

    /// The environment and branch of a token that is put down to be taken up again.
    pub fn put_down(&mut self) -> (Arc<Node>, u32) {
        let (node, start) = &self.path[self.path.len() - 1];
        if *start < self.replaced.len() || node.variables < self.variables || !self.skeletons.is_empty() {
            return (self.duplicate(), 0);
        }
        (node.clone(), self.branch)
    }

    pub fn move_to(&mut self, target: Arc<Node>, branch: u32) {
        let (mut missing, mut common) = (SmallVec::<[&Arc<Node>; 8]>::new(), &target);
        while !self.path.get(common.depth as usize).is_some_and(|installed| Arc::ptr_eq(&installed.0, common)) {
            missing.push(common);
            common = common.parent.as_ref().expect("every processor has the root");
        }
        let kept = self.path[common.depth as usize].1;
        self.migration.0 += (self.replaced.len() - kept) as u64;
        self.remove_to(kept);
        self.path.truncate(common.depth as usize + 1);
        self.skeletons.clear();
        self.deferred.clear();
        self.make_room(target.variables);
        for node in missing.into_iter().rev() {
            node.bindings.iter().for_each(|&(variable, value)| self.bind(variable, value));
            self.migration.1 += node.bindings.len() as u64;
            self.path.push((node.clone(), self.replaced.len()));
        }
        (self.variables, self.branch) = (target.variables, branch);
    }

    /// Follows bindings to a value or an unbound variable.
    #[inline(always)]
    pub fn resolve(&self, mut term: Molecule) -> Molecule {
        while let Some(variable) = term.number() {
            let value = self.array[variable];
            if value.cell.is(Tag::Header) || value.cell.is(Tag::Watched) {
                return Molecule::variable(variable);
            }
            term = value;
        }
        term
    }

    pub fn is_plain_and_unbound(&self, variable: usize) -> bool {
        self.array[variable].cell == UNBOUND.cell
    }

    /// What the array holds for an unbound variable, which changes if it is bound or constrained.
    pub fn state(&self, variable: usize) -> Molecule {
        self.array[variable]
    }

    #[inline(always)]
    pub fn unify_rows(&mut self, (left, ours): (Row, Context), (right, theirs): (Row, Context)) -> bool {
        for (left, right) in left.molecules(ours).zip(right.molecules(theirs)) {
            if !self.unify(left, right) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    pub fn unify(&mut self, left: Molecule, right: Molecule) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        // The usual case: a variable of the clause being entered takes a value.
        if !right.cell.is_var()
            && let Some(variable) = left.number().filter(|&own| self.is_plain_and_unbound(own))
        {
            self.bind(variable, right);
            return true;
        }
        match self.unify_simply(left, right) {
            Some(succeeds) => succeeds,
            None => self.unify_compounds(left, right),
        }
    }

    /// `None` for two compounds with the same functor.
    #[inline(always)]
    fn unify_simply(&mut self, left: Molecule, right: Molecule) -> Option<bool> {
        let plain = |term: Molecule| term.number().filter(|&variable| self.is_plain_and_unbound(variable));
        match (plain(left), plain(right)) {
            (Some(ours), Some(theirs)) if ours == theirs => {}
            (Some(ours), theirs) if theirs.is_none_or(|theirs| theirs < ours) => self.bind(ours, right),
            (_, Some(theirs)) => self.bind(theirs, left),
            _ if left.cell.is_var() || right.cell.is_var() => {
                self.deferred.extend((left != right).then_some((left, right)))
            }
            _ if left.cell.is(Tag::Boxed) && right.cell.is(Tag::Boxed) => return Some(left.blob() == right.blob()),
            _ if left.key() != right.key() => return Some(false),
            _ if left.cell.is_compound() && left != right => return None,
            _ => {}
        }
        Some(true)
    }

    fn unify_compounds(&mut self, mut left: Molecule, mut right: Molecule) -> bool {
        self.pending.clear();
        for _ in 0..LONGEST_UNIFICATION {
            for (ours, theirs) in
                left.arguments().molecules(left.context).zip(right.arguments().molecules(right.context))
            {
                let (ours, theirs) = (self.resolve(ours), self.resolve(theirs));
                match self.unify_simply(ours, theirs) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => self.pending.push((ours, theirs)),
                }
            }
            let Some(next) = self.pending.pop() else { return true };
            (left, right) = next;
        }
        self.deferred.extend(self.pending.drain(..).chain([(left, right)]));
        true
    }

    /// Shows `visit` the resolved parts of some terms until it says false, and says whether it never did.
    pub fn all_parts(&self, terms: impl Iterator<Item = Molecule>, mut visit: impl FnMut(Molecule) -> bool) -> bool {
        let (mut pending, mut seen) = (terms.collect::<SmallVec<[_; 32]>>(), FxHashSet::default());
        let (mut steps, mut compounds) = (Steps::default(), 0);
        while let Some(term) = pending.pop().map(|term| self.resolve(term)) {
            steps.step();
            if !visit(term) {
                return false;
            }
            compounds += usize::from(term.cell.is_compound());
            if compounds < LONGEST_UNIFICATION || seen.insert(term) {
                pending.extend(term.arguments().molecules(term.context).rev());
            }
        }
        true
    }
}

//! Terms on their way between an environment and an engine.

use super::environment::Environment;
use super::terms::{Molecule, Skeleton};
use crate::term::control::Steps;
use crate::term::{Cell, Closed, Heap, Tag};
use rustc_hash::FxHashMap;

/// The copies of some terms, and their variables, each with its copy.
type Exported = (Vec<Cell>, Vec<(usize, Cell)>);

impl Environment {
    /// Gives a closed term variables of its own in this branch.
    pub fn import(&mut self, term: &Closed) -> Molecule {
        let skeleton = Skeleton::new(term);
        let context = self.new_context(skeleton.variables);
        for &(variable, cell) in &skeleton.watched {
            self.bind(context + variable, Molecule { cell, context });
        }
        let root = Molecule { cell: skeleton.root, context };
        self.skeletons.push(skeleton);
        root
    }

    /// Copies terms, and the goals that wait for their variables, to the end of a heap.
    pub fn export(&self, terms: &[Molecule], heap: &mut Heap) -> Exported {
        let start = heap.top();
        self.copy(terms, heap, false).unwrap_or_else(|| {
            // SAFETY: nothing points at the unfinished copy.
            unsafe { heap.cells_mut() }.truncate(start);
            self.copy(terms, heap, true).expect("a copy that keeps sharing has no limit")
        })
    }

    /// Unless it `keeps_sharing`, which cycles need, it gives up on a large term.
    fn copy(&self, terms: &[Molecule], heap: &mut Heap, keeps_sharing: bool) -> Option<Exported> {
        let start = heap.top();
        let (mut pending, mut steps) =
            (Vec::from_iter((start..start + terms.len()).zip(terms.iter().copied()).rev()), Steps::default());
        let (mut copies, mut variables) = (FxHashMap::<Molecule, Cell>::default(), Vec::new());
        // SAFETY: each of the new cells is filled with a term below.
        unsafe { heap.cells_mut() }.resize(start + terms.len(), Cell::NIL);
        while let Some((place, term)) = pending.pop() {
            steps.step();
            let (term, top) = (self.resolve(term), heap.top());
            (keeps_sharing || top - start < 4096).then_some(())?;
            let is_remembered = term.cell.is_var() || keeps_sharing && term.cell.is_pointer();
            let known = is_remembered.then(|| copies.get(&term).copied()).flatten();
            let copy = known.unwrap_or_else(|| match (term.number(), term.cell.tag()) {
                (Some(variable), _) if self.is_plain_and_unbound(variable) => heap.variable(),
                (Some(variable), _) => {
                    pending.push((top + 1, self.state(variable).records()));
                    heap.watched_variable(Cell::NIL)
                }
                (_, Tag::Boxed) => heap.copy_blob(term.blob()),
                (_, tag @ (Tag::List | Tag::Struct)) => {
                    let (arguments, first) = (term.arguments(), top + usize::from(tag == Tag::Struct));
                    pending.extend(
                        arguments.molecules(term.context).enumerate().rev().map(|(at, part)| (first + at, part)),
                    );
                    heap.skeleton(term.key().name(), arguments.len())
                }
                _ => term.cell,
            });
            if is_remembered && known.is_none() {
                copies.insert(term, copy);
                variables.extend(term.number().map(|variable| (variable, copy)));
            }
            // SAFETY: the place is an argument of the copy, and this is a term of the same heap.
            unsafe { heap.cells_mut()[place] = copy };
        }
        Some((heap.cells()[start..][..terms.len()].to_vec(), variables))
    }
}

//! Continuation frames: linked lists of what is still to be done, which tokens share and never change.
//!
//! Some frames also mark the end of a goal that has many tokens: the query, a goal whose solutions are being collected,
//! or one of which a single answer is wanted. Every token of the goal holds a reference that leads to that frame. So
//! the goal is over exactly when the last reference is released.

use super::Token;
use super::accounting::Charge;
use super::bags::Bag;
use super::code::Instruction;
use super::cycle::{Action, RunningToken};
use super::memory::{Address, Context, Molecule, TrailMark};
use super::processor::Processor;
use crate::engine::Answer;
use crate::ir::ProcId;
use crate::machines::Outcome;
use crate::term::{Cell, Closed};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub struct Frame<'c> {
    kind: FrameKind<'c>,
    next: Option<Arc<Frame<'c>>>,
    /// The scope of the nearest `FrameKind::Commit`, which may be this frame.
    scope: Option<Arc<Scope>>,
    _charge: Charge,
}

pub enum FrameKind<'c> {
    /// Go on at this instruction, in this context.
    Resume(Address<'c>, Context),
    /// The end of the query, with its value and its report.
    Root(Box<[Molecule<'c>; 2]>),
    /// The first token to get here without having bound a variable older than the mark aborts the goal's other tokens.
    Commit(TrailMark),
    /// A token that gets here adds a solution to the bag, and ends.
    Collect(Box<Bag<'c>>),
}

/// A goal that one of its tokens may abort. Scopes have a chain of their own, so a check need not walk every frame.
struct Scope {
    outer: Option<Arc<Scope>>,
    /// Whether a token has committed.
    is_passed: AtomicBool,
    /// The run's count of aborts when this scope and those outside it were last found alive. Until that count changes,
    /// they need not be checked again.
    checked: AtomicU64,
}

/// Drops a long chain in a loop, where recursion would overflow the stack. So does `Scope`.
impl Drop for Frame<'_> {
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

impl<'c> Frame<'c> {
    pub fn new(kind: FrameKind<'c>, next: Option<Arc<Frame<'c>>>) -> Arc<Frame<'c>> {
        let mut scope = next.as_ref().and_then(|next| next.scope.clone());
        if let FrameKind::Commit(_) = &kind {
            scope =
                Some(Arc::new(Scope { outer: scope, is_passed: AtomicBool::new(false), checked: AtomicU64::new(0) }));
        }
        Arc::new(Frame { kind, next, scope, _charge: Charge::new(size_of::<Frame<'c>>()) })
    }

    /// Whether another token has solved a goal that this frame is part of.
    pub fn is_aborted(&self, aborts: &AtomicU64) -> bool {
        let Some(innermost) = self.scope.as_deref() else { return false };
        let aborts = aborts.load(std::sync::atomic::Ordering::Acquire);
        let scopes = std::iter::successors(Some(innermost), |scope| scope.outer.as_deref());
        let unchecked = scopes.take_while(|scope| scope.checked.load(Relaxed) != aborts);
        if unchecked.clone().any(|scope| scope.is_passed.load(Relaxed)) {
            return true;
        }
        for scope in unchecked {
            scope.checked.store(aborts, Relaxed);
        }
        false
    }

    /// The procedures that are waiting in this frame and the later ones, innermost first.
    pub fn callers(&self) -> impl Iterator<Item = ProcId> {
        let frames = std::iter::successors(Some(self), |frame| frame.next.as_deref());
        frames.filter_map(|frame| match &frame.kind {
            FrameKind::Resume(address, _) => match address.instruction() {
                Instruction::Call { owner, .. } => Some(*owner),
                _ => None,
            },
            _ => None,
        })
    }
}

impl<'c> Processor<'c> {
    /// Lets go of the frames of a token that has ended. If it was the last token of a goal, that goal is finished here.
    pub(super) fn release(&mut self, continuation: Arc<Frame<'c>>) {
        let mut next = Some(continuation);
        while let Some(mut frame) = next.and_then(Arc::into_inner) {
            next = frame.next.take();
            match std::mem::replace(&mut frame.kind, FrameKind::Resume(Address::of_return(), 0)) {
                FrameKind::Root(_) => self.outcomes.push(Outcome::Exhausted),
                FrameKind::Collect(bag) => {
                    let (list, environment) = (bag.list, bag.environment.clone());
                    let action = Action::Collected(Box::new((list, bag.into_list())));
                    let continuation = next.take().expect("only the root is last");
                    let name = self.name_of_token(None, &continuation);
                    self.send_token(Token { action, environment, branch: 0, number: 0, name, continuation });
                }
                FrameKind::Resume(..) | FrameKind::Commit(_) => {}
            }
        }
    }

    /// `RETURN`: does what the first frame says. Returns `None` if the token ends there.
    pub(super) fn return_to_frame(&mut self, mut token: RunningToken<'c>) -> Option<RunningToken<'c>> {
        let frame = &*token.continuation;
        let goes_on = match &frame.kind {
            FrameKind::Resume(address, context) => {
                (token.pc, token.context) = (*address, *context);
                true
            }
            FrameKind::Commit(mark) => self.commit(&token.continuation, *mark),
            FrameKind::Root(pair) => {
                self.note_token("has an answer");
                let term = self.close(&pair[..], |heap, cells| heap.cons(cells[0], cells[1]));
                self.outcomes.push(Outcome::Answer(Answer::plain(term, true)));
                if Arc::strong_count(&token.continuation) > 1 {
                    self.reporting = Some(token.continuation);
                    return None;
                }
                false
            }
            FrameKind::Collect(bag) => {
                self.note_token("has a solution to collect");
                let term = self.close(&[bag.template], |_, cells| cells[0]);
                bag.add(term, self.environment.node().clone(), self.environment.branch);
                false
            }
        };
        let next = frame.next.clone().filter(|_| goes_on);
        let (pc, context, parameters) = (token.pc, token.context, token.parameters);
        self.release(token.continuation);
        Some(RunningToken { pc, context, parameters, continuation: next? })
    }

    fn close(&self, terms: &[Molecule<'c>], root: impl FnOnce(&mut crate::term::Heap, &[Cell]) -> Cell) -> Closed {
        Closed::build(|heap| {
            let cells = self.environment.export(terms, heap).terms;
            root(heap, &cells)
        })
    }

    /// Returns whether the token may go on past a `FrameKind::Commit`.
    fn commit(&mut self, frame: &Arc<Frame<'c>>, mark: TrailMark) -> bool {
        let scope = frame.scope.as_ref().expect("this frame has one");
        if self.environment.has_bound_older_than(mark) {
            return !scope.is_passed.load(Relaxed);
        }
        let is_first = !scope.is_passed.swap(true, Relaxed);
        // Counting an abort makes every token check its scopes again. That is needless if the goal has no other token.
        if is_first && Arc::strong_count(frame) > 1 {
            self.run.aborts.fetch_add(1, std::sync::atomic::Ordering::Release);
        }
        is_first
    }
}

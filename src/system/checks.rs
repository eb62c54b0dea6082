//! Checking that a term can stand for a goal or a head, and finding its module.

use crate::ir::deep;
use crate::prolog::is_control;
use crate::term::{Cell, Fallible, Fault, Heap, Store, Sym, Tag, sym};

/// The error for a resolved argument that is not of the wanted type.
pub fn wrong<T>(wanted: &'static str, argument: Cell) -> Fallible<T> {
    if argument.is_var() { Fault::Instantiation } else { Fault::Type(wanted, argument) }.into()
}

/// Takes the `Module:` prefixes off a term. Returns the innermost of them, or else `module`, and the bare term.
#[inline]
pub fn strip_module(store: &Store, mut module: Sym, term: Cell) -> Fallible<(Sym, Cell)> {
    let mut term = store.resolve(term);
    // The limit ends the walk on a cyclic term.
    for _ in 0..1000 {
        let Some([prefix, inner]) = store.parts(term, sym::COLON) else { return Ok((module, term)) };
        if !prefix.is(Tag::Atom) {
            return wrong("module", prefix);
        }
        module = prefix.name();
        term = inner;
    }
    Fault::Type("acyclic_term", term).into()
}

/// The name and arity of a resolved term that can be called.
#[inline]
pub fn callable(store: &Store, term: Cell) -> Fallible<(Sym, usize)> {
    if term.is_callable() { Ok((store.key(term).name(), store.key(term).arity())) } else { wrong("callable", term) }
}

/// A term as a body: its variable goals wrapped in `call/1`, or an error if a goal is not callable.
pub fn checked_body(heap: &mut Heap, body: Cell) -> Fallible<Cell> {
    fn convert(heap: &mut Heap, goal: Cell, fuel: &mut usize) -> Option<Cell> {
        let goal = heap.resolve(goal);
        *fuel = fuel.checked_sub(1)?;
        match *heap.arguments(goal) {
            _ if goal.is_var() => Some(heap.compound(sym::CALL, &[goal])),
            [left, right] if is_control(heap.key(goal)) => {
                let parts = deep(|| Some([convert(heap, left, fuel)?, convert(heap, right, fuel)?]))?;
                Some(if parts == [left, right].map(|part| heap.resolve(part)) {
                    goal
                } else {
                    heap.compound(heap.key(goal).name(), &parts)
                })
            }
            _ => goal.is_callable().then_some(goal),
        }
    }
    // A body with more goals than the heap has cells is cyclic, or shares so much that walking it would never end.
    let mut fuel = heap.top() + 1000;
    convert(heap, body, &mut fuel).map_or_else(|| wrong("callable", body), Ok)
}

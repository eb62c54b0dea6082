//! Taking arguments apart, with the ISO error for each way that one can be wrong.

use crate::term::{Cell, Fallible, Fault, Store, Tag};

/// The error for a resolved argument that is not of the wanted type.
pub fn wrong<T>(wanted: &'static str, argument: Cell) -> Fallible<T> {
    if argument.is_var() { Fault::Instantiation } else { Fault::Type(wanted, argument) }.into()
}

pub fn integer(store: &Store, argument: Cell) -> Fallible<i64> {
    let argument = store.resolve(argument);
    if argument.is(Tag::Int) { Ok(argument.as_int()) } else { wrong("integer", argument) }
}

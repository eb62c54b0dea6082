//! Terms: cells, symbols, numbers, closed copies, and the walks over them.
//!
//! No walk recurses on the native stack, each ends on a cyclic term, and each can be interrupted.

pub mod arithmetic;
#[expect(unsafe_code, reason = "the engine makes cells from bits")]
mod cell;
pub mod changing;
mod checking;
mod closed;
pub mod control;
mod dialect;
mod fault;
#[expect(unsafe_code, reason = "the engine writes cells in place")]
mod heap;
mod number;
pub mod operators;
mod order;
mod pending;
mod sorting;
#[expect(unsafe_code, reason = "a store is a cast slice")]
mod store;
#[expect(unsafe_code, reason = "names are read without a lock")]
pub mod symbols;
mod text;
mod walk;
pub mod write;

pub use cell::{Blob, Cell, Tag};
pub use closed::Closed;
pub use dialect::Dialect;
pub use fault::{Fallible, Fault};
pub use heap::Heap;
pub use number::{Number, Ratio};
pub use sorting::Sorting;
pub use store::{Store, View};
pub use symbols::{Sym, Symbols, sym};
pub use text::Text;
pub use walk::Revisits;

/// Two to the 64th, divided by the golden ratio. Multiplying by it spreads a key over the high bits, for hashing.
pub const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

//! The token machine's terms and addresses, and all that keeps them alive. This is its only module with `unsafe` code.
//!
//! Terms are kept by *structure sharing*. A [`Molecule`] is a pair of a read-only *skeleton* and the *context* that
//! holds the skeleton's variables. So the head `p([X|Xs])` has one skeleton for all its calls, and each call adds only
//! a context with two variables. A skeleton's pointers are plain addresses, which any processor can follow with no
//! check.
//!
//! # The invariant
//!
//! A `Molecule<'a>`, `Row<'a>` or `Address<'a>` that code outside this module can get points only into memory that
//! stays alive and unchanged for `'a`. Their fields are private, and each is made by borrowing what owns that memory.
//! There are two kinds of owner.
//!
//! - **Code**, and the query's input, belong to the [`RunCode`] of the run. The lifetime `'c`, all through the machine,
//!   is a borrow of that. A crew needs members that borrow nothing, so `sealed.rs` packs each processor and each
//!   message with an `Arc` of what it borrows.
//! - **An engine's answer** is made into a skeleton that belongs to one [`Node`] of the tree of environments, and is
//!   freed with that branch of the search. An [`Environment`] stores such molecules as if they lived for `'c`, but it
//!   lets them out only for as long as it is itself borrowed. `environment.rs` says why they live that long.

mod address;
mod environment;
mod sealed;
mod skeleton;
mod unify;

pub use address::{Address, Instructions, Offset};
pub use environment::{Environment, Node, TrailMark};
pub use sealed::{RunCode, seal};
pub use skeleton::{CodeRow, CodeTerm, Context, Molecule, Row, Variables};

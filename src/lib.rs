//! Parallel functional logic programming: load a program, then ask for a query's answers one by one.
//!
//! ```
//! use bbl::{Options, Runtime, StandardStreams, Term};
//!
//! let mut runtime = Runtime::new(Options::default(), std::sync::Arc::new(StandardStreams));
//! runtime.define("twice Xs := append Xs Xs.")?;
//! let answer = runtime.query("twice Xs = [1,2,1,2]")?.next().unwrap()?;
//! assert_eq!(answer.to_string(), "Xs = [1,2]");
//! assert_eq!(answer.get("Xs"), Some(Term::from(vec![1, 2])));
//! # Ok::<(), bbl::Error>(())
//! ```
//!
//! A runtime never prints: all that it has to say goes to its [`Host`]. Two runtimes share nothing.

#![warn(missing_docs)]
#![deny(unsafe_code)]

#[cfg(panic = "abort")]
compile_error!(
    "bbl ends a query at a time limit, an interrupt or a lack of memory by unwinding, so with `panic = \"abort\"` each \
     of those would kill the process; take that line out of the profile in your Cargo.toml"
);

mod babel;
mod builtins;
mod diagnostic;
mod encoding;
mod engine;
mod ir;
mod machines;
mod platform;
mod prolog;
mod runtime;
mod system;
mod term;
mod toplevel;

pub use diagnostic::{Diagnostic, Severity};
pub use machines::{Machine, Placement, Policy};
pub use runtime::{Answer, Answers, Error, Interrupter, Language, Options, Runtime, StandardStreams};
pub use system::Host;
pub use system::hosted::Term;
pub use term::Dialect;
#[doc(hidden)]
pub use toplevel::main;

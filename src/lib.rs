//! Parallel functional logic programming: load a program, then ask for a query's answers one by one.
//!
//! ```
//! use bbl::{Diagnostic, Host, Options, Runtime};
//!
//! struct Console;
//!
//! impl Host for Console {
//!     fn output(&self, bytes: &[u8]) -> std::io::Result<()> {
//!         std::io::Write::write_all(&mut std::io::stdout(), bytes)
//!     }
//!
//!     fn report(&self, diagnostic: Diagnostic) {
//!         eprintln!("{diagnostic}");
//!     }
//! }
//!
//! let mut runtime = Runtime::new(Options::default(), std::sync::Arc::new(Console));
//! runtime.define("twice Xs := append Xs Xs.")?;
//! let answer = runtime.query("twice Xs = [1,2,1,2]")?.next().unwrap()?;
//! assert_eq!(answer.to_string(), "Xs = [1,2]");
//! # Ok::<(), bbl::Error>(())
//! ```

#![warn(missing_docs)]

mod babel;
mod builtins;
mod diagnostic;
mod engine;
mod ir;
mod machines;
mod prolog;
mod runtime;
mod term;
mod toplevel;

pub use builtins::Host;
pub use diagnostic::{Diagnostic, Severity};
pub use machines::{Machine, Placement, Policy};
pub use runtime::{Answer, Answers, Error, Interrupter, Language, Options, Runtime};
#[doc(hidden)]
pub use toplevel::main;

//! Consulting Prolog files.
//!
//! The work is shared with a loop in the Prolog library, in `loading.pl`. That loop opens a file, asks for the next
//! sentence until there is none, and closes the file. Asking is what does most of the loading: plain clauses are read
//! and added here, and only a sentence that needs Prolog to run is handed back. So for the file
//!
//! ```prolog
//! edge(a, b).
//! edge(b, c).
//! :- initialization(main).
//! ```
//!
//! the first request adds both facts and returns the directive, and the second finds the end.
//!
//! | File | Job |
//! | --- | --- |
//! | `search` | from a name to a path |
//! | `files` | the table of the files that have been loaded |
//! | `reading` | one text, and how far it has been read |
//! | `style`, `warnings` | which warnings are wanted, and what looks wrong in a clause |
//! | `reloading` | taking away what a file defined |
//! | `loads` | the stack of the loads in progress: opening and closing them |
//! | `modules` | declaring a module, and importing from one |
//! | `adding` | adding a clause to its predicate |
//! | `sentences` | the loop over the sentences of a file |

mod adding;
mod files;
mod loads;
mod modules;
mod reading;
mod reloading;
mod search;
mod sentences;
mod style;
mod warnings;

pub use files::{HOSTED, LoadedFile, TYPED};
pub use loads::{Loads, Opened};
pub use search::{EXTENSIONS, has_extension, with_extensions};
pub use sentences::expands;

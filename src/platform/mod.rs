//! Every call to the operating system. A port to another one changes this folder alone.
//!
//! It is the lowest folder, and uses nothing else in the crate. Its functions are named for what the caller wants,
//! and no signature has a type that only one system has.
//!
//! | Module | Subject |
//! | --- | --- |
//! | `c_functions` | loading shared libraries, and calling their functions |
//! | `clock` | the time of day, and processor time |
//! | `environment` | the command line and environment variables |
//! | `errors` | the system's errors in plain words |
//! | `files` | what a path names; opening, writing and removing files |
//! | `folders` | making and listing folders; the working one; where a user's settings and history are kept |
//! | `libraries` | finding shared libraries |
//! | `memory` | how much there is and how much is used; large pages; pages for machine code |
//! | `process` | cores, running other programs, and exiting |
//! | `signals` | Ctrl-C, and the signals that end the process |
//! | `standard_streams` | standard input, output and error |
//! | `temporary` | names for files that are removed at exit |
//! | `terminal` | its size and its modes, and reading single keys |

#[expect(unsafe_code, reason = "it loads shared libraries and calls C")]
pub mod c_functions;
pub mod clock;
pub mod environment;
pub mod errors;
pub mod files;
pub mod folders;
pub mod libraries;
pub mod memory;
pub mod process;
#[expect(unsafe_code, reason = "it reads and installs signal handlers")]
pub mod signals;
pub mod standard_streams;
pub mod temporary;
pub mod terminal;

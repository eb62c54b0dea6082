//! The open streams. Each has a number in the `table`, a `position`, and a `reading` or a `writing` end.

mod history;
mod position;
mod reading;
mod table;
mod writing;

pub use position::{StreamPosition, column_after};
pub use reading::{InputEnd, Prompts, Supply};
pub use table::{Direction, Stream, Streams, USER_INPUT, is_standard};
pub use writing::{Destination, OutputEnd};

use crate::term::Fault;

/// The Prolog error for a read, a write or a seek that the operating system refused.
pub fn system_error(error: std::io::Error) -> Fault {
    Fault::System(crate::platform::errors::plain_cause(&error))
}

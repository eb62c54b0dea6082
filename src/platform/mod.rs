//! Every call to the operating system. A port to another one changes this folder alone.

pub mod clock;
#[expect(unsafe_code, reason = "madvise")]
pub mod memory;

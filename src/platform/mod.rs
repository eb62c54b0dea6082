//! Every call to the operating system. A port to another one changes this folder alone.

pub mod clock;
pub mod memory;

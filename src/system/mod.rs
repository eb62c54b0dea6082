//! The state of a Prolog system.

pub mod database;

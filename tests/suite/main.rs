//! Every integration test, in one binary so that it is linked once.

mod aborts;
mod command_line;
mod conformance;
mod deep_runs;
mod differential;
mod embedding;
mod exports;
mod foreign;
mod fuzzing;
mod generated;
mod library;
mod limits;
mod machines;
mod messages;
mod mistakes;
mod opal;
mod saved_states;
mod simulation;
mod streams;
mod structure;
mod support;
mod system;
mod terminal;
mod transcripts;

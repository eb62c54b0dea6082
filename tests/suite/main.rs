//! Every integration test, in one binary so that it is linked once.

mod aborts;
mod command_line;
mod conformance;
mod embedding;
mod foreign;
mod fuzzing;
mod generated;
mod limits;
mod machines;
mod messages;
mod mistakes;
mod opal;
mod saved_states;
mod simulation;
mod support;
mod terminal;
mod transcripts;

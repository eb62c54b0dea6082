//! What only a front end can do for a program: show documentation, and open the user's editor.

use crate::diagnostic::Diagnostic;
use std::path::PathBuf;

/// The work behind `help/1`, `apropos/1` and `edit/1`. A program that embeds bbl has none, so no query can start an
/// editor there.
pub trait Assistant: Send + Sync {
    /// How to use the prompt.
    fn overview(&self) -> String;

    /// The documentation of `name` or `name/arity`, or else that which holds these words.
    fn explain(&self, words: &str) -> Result<String, Diagnostic>;

    /// The documentation that holds all these words.
    fn search(&self, words: &str) -> Result<String, Diagnostic>;

    /// Opens the editor at a definition or a file, or else at `last_file`, and waits for it to end.
    fn edit(&self, name: Option<&str>, last_file: Option<PathBuf>) -> Result<(), Diagnostic>;
}

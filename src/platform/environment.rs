//! What the process was started with: its command line and its environment variables.

use std::collections::BTreeMap;
use std::ffi::OsString;

/// The words of the command line, beginning with the name of the program.
pub fn arguments() -> Vec<OsString> {
    std::env::args_os().collect()
}

/// The value of a variable, or `None` if it is not set or is not Unicode.
pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok()
}

/// The value of a variable in whatever encoding it has, or `None` if it is not set.
pub fn raw_variable(name: &str) -> Option<OsString> {
    std::env::var_os(name)
}

/// The command that starts the user's text editor. It may include options.
pub fn editor() -> String {
    let chosen = ["VISUAL", "EDITOR"].into_iter().filter_map(variable).find(|command| !command.is_empty());
    chosen.unwrap_or_else(|| "vi".to_owned())
}

/// The variables as a program has changed them. The process's own stay as they are, since other threads may be reading
/// those.
#[derive(Default)]
pub struct Variables {
    /// A variable that has been removed has no value.
    pub(super) changes: BTreeMap<String, Option<String>>,
}

impl Variables {
    pub fn get(&self, name: &str) -> Option<String> {
        self.changes.get(name).cloned().unwrap_or_else(|| variable(name))
    }

    pub fn set(&mut self, name: &str, value: Option<String>) {
        self.changes.insert(name.to_owned(), value);
    }
}

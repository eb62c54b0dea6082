//! Telling facts from queries in a pasted block, where they look the same.
//!
//! `parent(tom, bob).` is a query if it is typed. In a pasted program it is far more likely to be a fact, and is taken
//! as one if `parent` is a new name, or if the entry just before it also defined `parent`.

use crate::runtime::{Language, Reference, is_name_character, tokens};

#[derive(Default)]
pub struct Pasting {
    /// The last entry, if it was a clause and no gap has followed it.
    last: Option<LastClause>,
}

struct LastClause {
    name: String,
    /// Whether it was a fact with no variable.
    is_ground_fact: bool,
}

impl Pasting {
    /// Notes that what comes next does not continue the last definition.
    pub fn note_gap(&mut self) {
        self.last = None;
    }

    /// Notes a definition, and says whether it is for another name than the one before it.
    pub fn note_definition(&mut self, text: &str, is_fact: bool) -> bool {
        let is_ground_fact = is_fact && !tokens(text, 0).any(|(_, token)| is_variable(token));
        let is_clause = tokens(text, 0).all(|(_, token)| token != ":=");
        let name = tokens(text, 0).next().filter(|_| is_clause).map(|(_, name)| name);
        let is_new_name = self.last.as_ref().map(|last| last.name.as_str()) != name;
        self.last = name.map(|name| LastClause { name: name.to_owned(), is_ground_fact });
        is_new_name
    }

    /// Whether to take a pasted sentence as a fact. It must be a single goal that asks for no variable, and its name
    /// must be new or be the one that is being defined.
    pub fn is_fact(&self, text: &str, reference: &Reference, language: Language) -> bool {
        let words: Vec<_> = tokens(text, 0).map(|(_, token)| token).collect();
        let Some(name) = words.first().filter(|name| name.starts_with(char::is_lowercase)) else { return false };
        let is_defining = match &self.last {
            // After a rule, a goal with no variable is more likely to be a test of that rule.
            Some(last) if last.name == *name => last.is_ground_fact || words.iter().any(|word| is_variable(word)),
            _ => reference.names(language).iter().all(|known| known != name) && !["halt", "solve"].contains(name),
        };
        is_defining && is_one_goal(&words[..words.len() - 1]) && !asks_for_variable(&words)
    }
}

fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first.is_uppercase() || first == '_')
}

/// Whether the tokens have no comma or other one-character operator outside brackets.
fn is_one_goal(words: &[&str]) -> bool {
    let mut depth = 0;
    for word in words {
        let (opens, closes) = (matches!(*word, "(" | "[" | "{"), matches!(*word, ")" | "]" | "}"));
        depth += i32::from(opens) - i32::from(closes);
        let is_sign = word.len() == 1 && !word.starts_with(is_name_character);
        if depth <= 0 && is_sign && !closes {
            return false;
        }
    }
    true
}

/// Whether a named variable occurs just once. That is pointless in a fact, but is how a query asks for a value.
fn asks_for_variable(words: &[&str]) -> bool {
    let occurs_once = |word: &str| words.iter().filter(|other| **other == word).count() == 1;
    words.iter().any(|word| is_variable(word) && !word.starts_with('_') && occurs_once(word))
}

//! Telling facts from queries in a pasted block, where they look the same.

use crate::runtime::{Language, Reference, is_name_character, tokens};

/// The name that the last entry added to, and whether it was a fact with no variable.
#[derive(Default)]
pub struct Pasting(Option<(String, bool)>);

fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first.is_uppercase() || first == '_')
}

impl Pasting {
    pub fn note_gap(&mut self) {
        self.0 = None;
    }

    /// Says whether it is for another name than the last.
    pub fn note_definition(&mut self, text: &str, is_fact: bool) -> bool {
        let (last, is_plain) = (self.0.take(), is_fact && !tokens(text, 0).any(|(_, token)| is_variable(token)));
        let is_clause = tokens(text, 0).all(|(_, token)| token != ":=");
        self.0 = tokens(text, 0).next().filter(|_| is_clause).map(|(_, name)| (name.to_owned(), is_plain));
        last.map(|last| last.0).as_ref() != self.0.as_ref().map(|own| &own.0)
    }

    /// A sentence of one goal is a fact if it asks for no variable, and its name is new or is being defined.
    pub fn is_fact(&self, text: &str, reference: &Reference, language: Language) -> bool {
        let words: Vec<_> = tokens(text, 0).map(|(_, token)| token).collect();
        let Some(name) = words.first().filter(|name| name.starts_with(char::is_lowercase)) else { return false };
        let is_asked = |word: &&str| !word.starts_with('_') && words.iter().filter(|other| *other == word).count() == 1;
        let mut depth = 0;
        let is_one_goal = words[..words.len() - 1].iter().all(|word| {
            depth += i32::from("([{".contains(word)) - i32::from(")]}".contains(word));
            depth > 0 || ")]}".contains(word) || word.len() > 1 || word.starts_with(is_name_character)
        });
        let is_defining = match &self.0 {
            Some((last, was_fact)) if last == name => *was_fact || words.iter().any(|word| is_variable(word)),
            _ => reference.names(language).iter().all(|known| known != name) && !["halt", "solve"].contains(name),
        };
        is_one_goal && is_defining && !words.iter().any(|word| is_variable(word) && is_asked(word))
    }
}

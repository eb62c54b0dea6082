//! The definitions typed at the prompt, which come one at a time.

use super::check::{self, Setting, datatypes, has_error};
use super::scope::{Definitions, Value};
use super::syntax::{Item, ItemKind};
use crate::diagnostic::{Diagnostic, Severity};
use crate::term::Sym;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Default)]
pub struct PromptDefinitions {
    pub items: Vec<Arc<Item>>,
    pub definitions: Definitions,
    /// For each name, the functions with a rule that mentions it.
    users: FxHashMap<Sym, Vec<Sym>>,
}

impl PromptDefinitions {
    fn new(items: Vec<Arc<Item>>, definitions: Definitions) -> PromptDefinitions {
        let mut typed = PromptDefinitions { definitions, ..PromptDefinitions::default() };
        for item in items {
            typed.push(item);
        }
        typed
    }

    fn push(&mut self, item: Arc<Item>) {
        if let ItemKind::Rule(rule) = &item.kind {
            for &name in &rule.mentions {
                self.users.entry(name).or_default().push(rule.name.sym);
            }
        }
        self.items.push(item);
    }

    /// Checks the `wanted` items again, after the program around them has changed. Definitions that no longer check are
    /// dropped, with a warning.
    pub fn refitted(
        &self,
        wanted: impl Fn(&Item) -> bool,
        setting: Setting,
        messages: &mut Vec<Diagnostic>,
    ) -> PromptDefinitions {
        let mut items: Vec<_> = self.items.iter().filter(|item| wanted(item)).cloned().collect();
        loop {
            let mut found = Vec::new();
            let checked = check::definitions(&items, setting, Some(&self.definitions), &mut found);
            let Some(cause) = found.iter().find(|message| message.severity() == Severity::Error) else {
                return PromptDefinitions::new(items, checked.definitions);
            };
            let is_faulty = |item: &mut Arc<Item>| {
                item.function().map_or(checked.faulty.is_empty(), |name| checked.faulty.contains(&name.sym))
            };
            let dropped: Vec<_> = items.extract_if(.., is_faulty).map(|item| item.text().to_owned()).collect();
            let warning = Diagnostic::warning(format!(
                "a typed definition no longer checks, and is dropped: {}",
                cause.message()
            ));
            messages.push(warning.note(dropped.join("\n")));
        }
    }

    /// Checks new items, with only those old ones that they could affect. `None` if there was an error.
    pub fn check(&self, new: Vec<Arc<Item>>, setting: Setting, messages: &mut Vec<Diagnostic>) -> Option<Addition> {
        let affected = self.affected_items(&new);
        let is_whole = affected.is_none();
        let mut items = affected.unwrap_or_else(|| self.items.clone());
        let count = items.len() + new.len();
        for item in &new {
            add_to(&mut items, item);
        }
        let checked = if is_whole {
            check::definitions(&items, setting, Some(&self.definitions), messages)
        } else {
            let outer: Vec<_> = [&self.definitions].into_iter().chain(setting.outer.iter().copied()).collect();
            check::definitions(&items, Setting { outer: &outer, ..setting }, None, messages)
        };
        let addition = Addition { new, definitions: checked.definitions, is_whole, replaces: items.len() < count };
        (!has_error(messages)).then_some(addition)
    }

    /// The items of the functions that new items add to, and of their callers at any distance. `None` if
    /// they touch a datatype, which can change the meaning of anything.
    fn affected_items(&self, new: &[Arc<Item>]) -> Option<Vec<Arc<Item>>> {
        let mut pending: Vec<_> = new.iter().rev().map(|item| Some(item.function()?.sym)).collect::<Option<_>>()?;
        let (mut seen, mut items) = (FxHashSet::default(), Vec::new());
        while let Some(name) = pending.pop() {
            if !seen.insert(name) {
                continue;
            }
            match self.definitions.values.get(&name) {
                Some(Value::Constructor(_)) => return None,
                Some(Value::Function(function)) => items.extend_from_slice(&function.items),
                None => {}
            }
            pending.extend(self.users.get(&name).into_iter().flatten().rev());
        }
        Some(items)
    }

    /// Adds items that have been checked, and returns the names that may now have another meaning.
    pub fn add(&mut self, addition: Addition) -> Vec<Sym> {
        let mut changed: Vec<_> = addition.definitions.values.keys().copied().collect();
        for item in addition.new {
            if addition.replaces {
                self.items.retain(|old| !replaces(&item, old));
            }
            self.push(item);
        }
        if addition.is_whole {
            changed.extend(std::mem::replace(&mut self.definitions, addition.definitions).values.into_keys());
        } else {
            self.definitions.values.extend(addition.definitions.values);
        }
        changed
    }
}

/// Items that have been checked, with the definitions that they make or change.
pub struct Addition {
    new: Vec<Arc<Item>>,
    definitions: Definitions,
    /// Whether these are all the definitions.
    is_whole: bool,
    /// Whether an item takes the place of an older one.
    replaces: bool,
}

fn add_to(items: &mut Vec<Arc<Item>>, new: &Arc<Item>) {
    if !matches!(new.kind, ItemKind::Rule(_)) {
        items.retain(|old| !replaces(new, old));
    }
    items.push(new.clone());
}

/// Whether a new item takes the place of an old one. A `fun` line or a datatype replaces the one typed before for that
/// name. A `foreign` declaration replaces the function's rules too.
fn replaces(new: &Item, old: &Item) -> bool {
    match (&new.kind, &old.kind, datatypes::datatype_name(new), datatypes::datatype_name(old)) {
        (ItemKind::Signature(new, _), ItemKind::Signature(old, _), ..) => new.sym == old.sym,
        (ItemKind::Signature(name, _), ItemKind::Rule(rule), ..) => {
            name.sym == rule.name.sym && new.text().starts_with("foreign")
        }
        (.., Some(new), Some(old)) => new.0 == old.0,
        _ => false,
    }
}

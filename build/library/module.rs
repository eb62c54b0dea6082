//! What one library file declares, defines and documents.

use super::Mistake;
use super::comments::{self, Entry};
use super::shapes::{Head, Indicator, Tokens, atom, inside, split, without_parentheses};
use super::tokens::{Sentences, compact, sentences};
use std::collections::BTreeMap;

pub struct Module {
    pub name: String,
    /// What `library(…)` calls it; `None` for a module of the system.
    pub library: Option<String>,
    pub title: String,
    /// A line such as `700 xfx #=` for each operator that the file declares.
    pub operators: String,
    pub predicates: BTreeMap<Indicator, Predicate>,
    pub entries: Vec<Entry>,
}

#[derive(Default)]
pub struct Predicate {
    pub is_exported: bool,
    pub is_dynamic: bool,
    /// A character for each argument of its `meta_predicate` declaration; empty if it has none.
    pub modes: String,
    /// One on each line.
    pub clauses: String,
    /// Where the file first names it.
    offset: usize,
}

impl Module {
    pub fn read(name: &str, library: Option<String>, text: &str) -> Result<Module, Mistake> {
        let Sentences { tokens, gaps } = sentences(text)?;
        let Some(title) = comments::title(text, gaps[0].clone()) else {
            return Mistake::at(0, "a library starts with a `%` comment, whose first line is its title");
        };
        let (operators, predicates, entries) = Default::default();
        let mut module = Module { name: name.to_owned(), library, title, operators, predicates, entries };
        module.add_exports(tokens.first().map_or(&[], Vec::as_slice), gaps[0].end)?;
        for sentence in &tokens[1..] {
            match directive(sentence) {
                Some(goal) => module.add_directive(goal, sentence[0].start)?,
                None => module.add_clause(sentence)?,
            }
        }
        for gap in gaps {
            module.entries.extend(comments::entries(text, gap)?);
        }
        module.check()?;
        Ok(module)
    }

    /// Whether programs see its exports only after `use_module`. That is so for a library in a folder, such as
    /// `dcg/basics`, whose names are too common to be given to every program, and for one that brings operators.
    pub fn needs_import(&self) -> bool {
        self.library.as_ref().is_some_and(|library| library.contains('/') || !self.operators.is_empty())
    }

    fn predicate(&mut self, indicator: Indicator, offset: usize) -> &mut Predicate {
        self.predicates.entry(indicator).or_insert(Predicate { offset, ..Predicate::default() })
    }

    fn add_exports(&mut self, sentence: Tokens, offset: usize) -> Result<(), Mistake> {
        let declaration = directive(sentence).and_then(Head::read).filter(|head| head.name == "module");
        let exports = declaration.and_then(|head| match head.arguments[..] {
            [name, exports] if atom(name)? == self.name => inside(exports, "["),
            _ => None,
        });
        let Some(exports) = exports else {
            return Mistake::at(offset, format!("the first sentence must be `:- module({}, [Exports…]).`", self.name));
        };
        for export in split(exports, ",") {
            let offset = export.first().map_or(offset, |first| first.start);
            let Some(indicator) = Indicator::read(export) else {
                return Mistake::at(offset, "expected an export such as `append/3` or `(=)/2`");
            };
            self.predicate(indicator, offset).is_exported = true;
        }
        Ok(())
    }

    /// No goal is run when a library is loaded, so the only directives are those that can go in the index.
    fn add_directive(&mut self, goal: Tokens, offset: usize) -> Result<(), Mistake> {
        let understood = match goal {
            [name, heads @ ..] if name.text == "meta_predicate" => self.add_modes(heads, offset),
            [name, indicators @ ..] if name.text == "dynamic" => self.add_dynamic(indicators, offset),
            [name, ..] if name.text == "op" => self.add_operators(goal),
            _ => {
                return Mistake::at(
                    offset,
                    "a library's directives are `module`, `meta_predicate`, `dynamic` and `op`",
                );
            }
        };
        understood.map_or_else(|| Mistake::at(offset, "this directive has a wrong argument"), Ok)
    }

    fn add_modes(&mut self, heads: Tokens, offset: usize) -> Option<()> {
        let heads = without_parentheses(heads);
        for head in split(inside(heads, "[").unwrap_or(heads), ",") {
            let head = Head::read(head)?;
            let modes = head.arguments.iter().map(|argument| mode(argument)).collect::<Option<_>>()?;
            self.predicate(head.indicator(), offset).modes = modes;
        }
        Some(())
    }

    fn add_dynamic(&mut self, indicators: Tokens, offset: usize) -> Option<()> {
        for indicator in split(without_parentheses(indicators), ",") {
            self.predicate(Indicator::read(indicator)?, offset).is_dynamic = true;
        }
        Some(())
    }

    fn add_operators(&mut self, goal: Tokens) -> Option<()> {
        let [[priority], specifier, names] = Head::read(goal)?.arguments[..] else { return None };
        let priority = priority.text.parse::<u16>().ok().filter(|&priority| priority <= 1200)?;
        let specifier =
            atom(specifier).filter(|own| ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"].contains(&&**own))?;
        for name in split(inside(names, "[").unwrap_or(names), ",") {
            self.operators += &format!("{priority} {specifier} {}\n", atom(name)?);
        }
        Some(())
    }

    fn add_clause(&mut self, clause: Tokens) -> Result<(), Mistake> {
        let offset = clause[0].start;
        if split(clause, "=>").len() > 1 {
            return Mistake::at(offset, "a library's `=>` rules are not translated, so write this one with `:-`");
        }
        let head = match split(clause, "-->")[..] {
            [left, _] => split(left, ",").first().and_then(|name| Head::read(name)).map(Head::of_grammar_rule),
            _ => Head::read(split(clause, ":-")[0]),
        };
        let Some(head) = head.filter(|head| !(head.is_operator && head.name == ":")) else {
            return Mistake::at(offset, "expected a head such as `name(A, B)` or `A name B`, with no module");
        };
        self.predicate(head.indicator(), offset).clauses += &compact(clause);
        Ok(())
    }

    fn check(&self) -> Result<(), Mistake> {
        for (indicator, Predicate { is_exported, is_dynamic, clauses, offset, .. }) in &self.predicates {
            // Programs cannot see a name with `$`, and know '.'/2 only as the goal `[File]`.
            let is_public = !indicator.name.starts_with('$') && indicator.name != ".";
            let is_documented = self.entries.iter().flat_map(|entry| &entry.usages).any(|own| own.covers(indicator));
            let is_missing = clauses.is_empty() && !is_dynamic;
            let fault = match is_exported {
                _ if *is_dynamic && !clauses.is_empty() => "is dynamic, so it must start with no clauses",
                true if is_missing => "is exported but not defined",
                false if is_missing => "is declared but not defined",
                true if is_public && !is_documented => "is exported but has no `%!` comment",
                false if !is_public => "needs a plain name if it is a helper, or an export if Rust calls it",
                _ => continue,
            };
            return Mistake::at(*offset, format!("`{indicator}` {fault}"));
        }
        Ok(())
    }
}

/// The goal of a sentence that is a directive.
fn directive(sentence: Tokens) -> Option<Tokens> {
    sentence.split_first().filter(|(neck, _)| neck.text == ":-").map(|(_, goal)| without_parentheses(goal))
}

/// An argument of a `meta_predicate` declaration, as one character.
fn mode(argument: Tokens) -> Option<char> {
    let [token] = without_parentheses(argument) else { return None };
    match token.text.as_bytes() {
        &[own @ (b'0'..=b'9' | b':' | b'^')] => Some(own.into()),
        b"//" => Some('/'),
        b"?" | b"+" | b"-" | b"*" | b"@" | b"++" | b"--" => Some('?'),
        _ => None,
    }
}

//! The prompt: read an entry, act on it, and go round again.

use super::console::Console;
use super::input::{Entry, Input};
use super::interrupts::Interrupts;
use super::{answers, commands};
use crate::builtins::Host;
use crate::diagnostic::Diagnostic;
use crate::runtime::{Answers, Error, Language, Runtime, with_extension};
use nu_ansi_term::Color;
use std::path::Path;
use std::sync::Arc;

pub struct Session {
    pub runtime: Runtime,
    pub console: Arc<Console>,
    pub interrupts: Arc<Interrupts>,
    pub input: Input,
    pub shows_time: bool,
    pub shows_statistics: bool,
    /// Of the last query.
    pub statistics: Option<crate::machines::Statistics>,
    pub is_over: bool,
}

impl Session {
    /// Runs until the input ends, and says whether there was an error.
    pub fn prompt(&mut self) -> Result<bool, Error> {
        let mut had_error = false;
        while !self.is_over {
            self.console.flush();
            self.input.language = self.runtime.language();
            let prompt = if self.input.language == Language::Babel { "babel> " } else { "?- " };
            let coloured = self.console.paint(Color::Green.bold(), prompt);
            self.interrupts.clear();
            let Some(entry) = self.interrupts.while_idle(|| self.input.next((prompt, &coloured))) else { break };
            let outcome = match entry {
                Entry::Command(line) => commands::run(self, &line),
                Entry::Sentence(text) if self.is_definition(&text) => self.runtime.define(&text),
                Entry::Sentence(text) => self.query(&text),
            };
            had_error |= outcome.is_err();
            self.conclude(outcome)?;
        }
        Ok(had_error)
    }

    fn is_definition(&self, text: &str) -> bool {
        match self.runtime.language() {
            Language::Babel => crate::babel::next_sentence(text, 0).is_some_and(|sentence| sentence.is_definition),
            Language::Prolog => self.runtime.is_prolog_definition(text),
        }
    }

    /// Gets ready for the next prompt, unless the program has halted.
    pub fn conclude(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        if let Err(Error::Halted(_)) = outcome {
            return outcome;
        }
        self.console.fresh_line();
        if outcome == Err(Error::Aborted) {
            self.input.discard();
            self.console.remark("aborted");
        }
        Ok(())
    }

    pub fn fail(&self, error: Diagnostic) -> Result<(), Error> {
        self.console.report(error);
        Err(Error::Reported)
    }

    /// Tells a person at a terminal that something quiet has worked.
    pub fn confirm(&self, text: &str) {
        if self.input.is_terminal() {
            self.console.remark(text);
        }
    }

    pub fn load(&mut self, file: &Path) -> Result<(), Error> {
        self.runtime.load(file)?;
        self.confirm(&format!("loaded {}", with_extension(file).display()));
        Ok(())
    }

    fn query(&mut self, text: &str) -> Result<(), Error> {
        let bare = text.trim_end_matches('.').trim_end();
        let is_babel = self.runtime.language() == Language::Babel;
        match files_to_consult(bare) {
            _ if bare == "halt" => self.is_over = true,
            _ if is_babel && bare == "[user]" => return self.define_from_input(),
            // Prolog has a `consult/1` of its own, and its own way of reporting a missing file.
            Some(files) if is_babel || files.iter().all(|file| with_extension(file.as_ref()).is_file()) => {
                files.into_iter().try_for_each(|file| self.load(file.as_ref()))?;
                self.console.fresh_line();
                self.console.print(if is_babel { "" } else { "true.\n" });
            }
            _ => return self.converse(text),
        }
        Ok(())
    }

    fn define_from_input(&mut self) -> Result<(), Error> {
        let lines = std::iter::from_fn(|| self.console.input()).take_while(|line| line.trim() != "end_of_file.");
        let text: String = self.runtime.interruptible(|| lines.collect())?;
        self.runtime.define(&text)
    }

    pub fn converse(&mut self, text: &str) -> Result<(), Error> {
        let (console, interrupts) = (self.console.clone(), self.interrupts.clone());
        self.run(text, |answers, input| answers::converse(answers, &console, input, &interrupts))
    }

    /// Starts a query, lets `take` have its answers, and reports what that cost if asked to.
    pub fn run<T>(
        &mut self,
        text: &str,
        take: impl FnOnce(&mut Answers, &mut Input) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut answers = self.runtime.query(text)?;
        let outcome = take(&mut answers, &mut self.input);
        let statistics = answers.finish();
        if self.shows_statistics {
            self.console.remark(&statistics.to_string());
        } else if self.shows_time {
            self.console.remark(&statistics.summary());
        }
        self.statistics = Some(statistics);
        outcome
    }
}

/// The files that `consult(FILE)` or `[FILE]` names. A list is a list unless all its files exist.
fn files_to_consult(query: &str) -> Option<Vec<&str>> {
    let unquote = |name| str::trim(name).trim_matches(['\'', '"']);
    if let Some(inside) = query.strip_prefix("consult(").and_then(|rest| rest.strip_suffix(')')) {
        return Some(vec![unquote(inside)]);
    }
    let names = query.strip_prefix('[')?.strip_suffix(']')?.split(',').map(unquote);
    names.map(|name| with_extension(name.as_ref()).is_file().then_some(name)).collect()
}

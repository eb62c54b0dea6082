//! The prompt: read an entry, act on it, and go round again.

use super::console::Console;
use super::input::{Entry, Input};
use super::interrupts::Interrupts;
use super::pasting::Pasting;
use super::status::Status;
use super::{answers, commands};
use crate::platform::errors::plain_cause;
use crate::platform::{files, folders};
use crate::runtime::{
    Answers, Diagnostic, Error, Gait, Host, Language, Runtime, Statistics, read_text, with_extension,
};
use nu_ansi_term::Color;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub struct Session {
    pub runtime: Runtime,
    pub console: Arc<Console>,
    pub interrupts: Arc<Interrupts>,
    pub input: Input,
    pub shows_time: bool,
    pub shows_statistics: bool,
    /// The statistics of the last query.
    pub statistics: Option<Statistics>,
    /// The file in which to draw each query's timeline.
    pub timeline: Option<PathBuf>,
    pub is_over: bool,
    pasting: Pasting,
    /// The changed files that the user has already been told of, each with the time of its change.
    noticed: Vec<(PathBuf, Option<SystemTime>)>,
}

impl Session {
    pub fn new(runtime: Runtime, input: Input, console: Arc<Console>, interrupts: Arc<Interrupts>) -> Session {
        Session {
            runtime,
            console,
            interrupts,
            input,
            shows_time: false,
            shows_statistics: false,
            statistics: None,
            timeline: None,
            is_over: false,
            pasting: Pasting::default(),
            noticed: Vec::new(),
        }
    }

    /// Runs until the input ends, and says whether there was an error.
    pub fn prompt(&mut self) -> Result<bool, Error> {
        let mut had_error = false;
        while !self.is_over {
            self.notice_changed_files();
            self.console.flush();
            self.interrupts.clear();
            self.input.language = self.runtime.language();
            let prompt = self.prompt_text();
            let coloured = self.console.paint(Color::Green.bold(), &prompt);
            let Some(entry) = self.interrupts.while_idle(|| self.input.next((&prompt, &coloured))) else { break };
            had_error |= !self.obey(entry)?;
        }
        Ok(had_error)
    }

    fn prompt_text(&self) -> String {
        let mode = match self.runtime.standing_gait() {
            Gait::Off => "",
            Gait::Leap => "[debug] ",
            Gait::Creep => "[trace] ",
        };
        mode.to_owned() + if self.runtime.language() == Language::Babel { "babel> " } else { "?- " }
    }

    /// Acts on one entry, and says whether that was free of errors. It fails only if the program has halted.
    fn obey(&mut self, entry: Entry) -> Result<bool, Error> {
        if self.input.is_after_gap {
            self.pasting.note_gap();
        }
        let outcome = match entry {
            Entry::Command(line) => commands::run(self, &line),
            Entry::Sentence(text) => self.sentence(&text),
        };
        self.conclude(outcome).map(|()| outcome.is_ok())
    }

    /// Adds a sentence to the program if it is a definition, and otherwise runs it as a query.
    fn sentence(&mut self, text: &str) -> Result<(), Error> {
        let is_rule = self.runtime.is_definition(text);
        let is_fact = !is_rule
            && self.input.is_pasted
            && self.pasting.is_fact(text, &self.runtime.reference(), self.runtime.language());
        if is_rule || is_fact {
            let is_new_name = self.pasting.note_definition(text, is_fact);
            if is_fact && is_new_name {
                self.confirm("(taken as a fact)");
            }
            return self.runtime.define(text);
        }
        self.pasting.note_gap();
        self.notice_changed_files();
        self.query(text)
    }

    /// Acts on the user's start-up file, if there is one. It holds entries as they would be typed at the prompt.
    pub fn read_start_up_file(&mut self) -> Result<(), Error> {
        let Some(path) = folders::settings().map(|folder| folder.join("bbl/init")).filter(|path| files::exists(path))
        else {
            return Ok(());
        };
        let mut input = Input::new(&self.console, None);
        match read_text(&path) {
            Ok(text) => input.insert(&text),
            Err(error) => self.console.report(error),
        }
        loop {
            input.language = self.runtime.language();
            let Some(entry) = input.take(true) else { return Ok(()) };
            if !self.obey(entry)? {
                self.console.remark(&format!("that was in the start-up file {}", path.display()));
            }
        }
    }

    fn notice_changed_files(&mut self) {
        let changed = self.runtime.changed_files();
        for (file, time) in changed.iter().filter(|change| !self.noticed.contains(change)) {
            let news =
                if time.is_some() { "has changed on disk; `:reload` loads it again" } else { "is no longer on disk" };
            self.console.remark(&format!("note: {} {news}", file.display()));
        }
        self.noticed = changed;
    }

    /// Tidies up after an entry, ready for the next prompt. Of the errors, only a halt is passed on.
    pub fn conclude(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        if let Err(Error::Halted(_)) = outcome {
            return outcome;
        }
        self.console.fresh_line();
        if self.input.is_terminal() {
            self.runtime.drop_unread_input();
        }
        if outcome == Err(Error::Aborted) {
            self.input.discard();
            self.console.type_ahead.clear();
            self.console.remark("aborted");
        }
        Ok(())
    }

    pub fn fail<T>(&self, error: Diagnostic) -> Result<T, Error> {
        self.console.report(error);
        Err(Error::Reported)
    }

    /// Says that something has worked which prints nothing itself. It is said only at a terminal.
    pub fn confirm(&self, text: &str) {
        if self.input.is_terminal() {
            self.console.remark(text);
        }
    }

    pub fn load(&mut self, file: &Path) -> Result<(), Error> {
        let _status = Status::start(&self.console, self.runtime.monitor());
        self.runtime.load(file)?;
        self.confirm(&format!("loaded {}", with_extension(file).display()));
        Ok(())
    }

    /// Runs a query. `halt`, and the forms that load files, work in both languages and so are dealt with here.
    fn query(&mut self, text: &str) -> Result<(), Error> {
        let bare = text.trim_end_matches('.').trim_end();
        let is_babel = self.runtime.language() == Language::Babel;
        match files_to_consult(bare) {
            _ if bare == "halt" => self.is_over = true,
            _ if is_babel && bare == "[user]" => return self.define_from_input(),
            // Prolog has a `consult/1` of its own, and its own way of reporting a missing file.
            Some(files) if is_babel || files.iter().all(|file| names_file(file)) => {
                for file in files {
                    self.load(file.as_ref())?;
                }
                self.console.fresh_line();
                self.console.print(if is_babel { "" } else { "true.\n" });
            }
            _ => return self.converse(text),
        }
        Ok(())
    }

    /// Reads definitions from standard input up to its end, as `[user].` does in Prolog.
    fn define_from_input(&mut self) -> Result<(), Error> {
        let lines = std::iter::from_fn(|| self.console.input()).take_while(|line| line.trim() != "end_of_file.");
        let text: String = self.runtime.interruptible(|| lines.collect())?;
        self.runtime.define(&text)
    }

    /// Runs a query, and shows its answers for as long as the user asks for more.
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
        drop(answers);
        if self.shows_statistics {
            self.console.remark(&statistics.to_string());
        } else if self.shows_time {
            self.console.remark(&statistics.summary());
        }
        let written = self.timeline.as_ref().map_or(Ok(()), |path| {
            let picture = self.runtime.draw_timeline(text, &statistics, path);
            picture.map_or(Ok(()), |picture| self.write_file(path, &picture))
        });
        self.statistics = Some(statistics);
        outcome.and_then(|outcome| written.map(|()| outcome))
    }

    pub fn write_file(&self, path: &Path, text: &str) -> Result<(), Error> {
        files::write(path, text.as_bytes()).or_else(|error| {
            self.fail(Diagnostic::error(format!("cannot write `{}`: {}", path.display(), plain_cause(&error))))
        })
    }
}

/// The files that `consult(FILE)` or `[FILE, …]` names. A list counts only if all its files exist, since it may be an
/// ordinary Babel value.
fn files_to_consult(query: &str) -> Option<Vec<&str>> {
    let unquote = |name| str::trim(name).trim_matches(['\'', '"']);
    if let Some(inside) = query.strip_prefix("consult(").and_then(|rest| rest.strip_suffix(')')) {
        return Some(vec![unquote(inside)]);
    }
    let names = query.strip_prefix('[')?.strip_suffix(']')?.split(',').map(unquote);
    names.map(|name| names_file(name).then_some(name)).collect()
}

/// Whether there is a file of this name, with or without an extension added.
fn names_file(name: &str) -> bool {
    files::is_file(&with_extension(name.as_ref()))
}

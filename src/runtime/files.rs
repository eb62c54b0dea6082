//! Loading files and typed definitions, in either language.

use super::query::Query;
use super::{Answers, Error, Language, Runtime};
use crate::babel;
use crate::builtins::loading::EXTENSIONS;
use crate::diagnostic::Source;
use std::path::{Path, PathBuf};

impl Runtime {
    /// Loads a file, replacing all that it defined before, and makes its language that of queries. The
    /// extension may be left out. A Babel file with an error changes nothing; a Prolog file loses only
    /// its faulty clauses. The first answer of each `solve` in a Babel file goes to the host's output.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = with_extension(path.as_ref());
        let language = self.language_of(&path);
        if path.is_file() {
            self.files.retain(|known| known.0 != path);
            self.files.push((path.clone(), language));
        }
        if path.exists() && self.options.language.is_none() {
            self.language = language;
        }
        self.load_all(&[(path, language)])
    }

    /// Loads every file again. Returns how many there are.
    pub(crate) fn reload(&mut self) -> Result<usize, Error> {
        self.load_all(&self.files.clone()).map(|()| self.files.len())
    }

    /// As `load`, but runs no query, and no directive that is not a declaration.
    pub(crate) fn check(&mut self, path: &Path) -> Result<(), Error> {
        self.world().loads.lock().only_checks = true;
        let outcome = self.load(path);
        self.world().loads.lock().only_checks = false;
        outcome
    }

    fn language_of(&self, path: &Path) -> Language {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("bbl") => Language::Babel,
            Some(extension) if EXTENSIONS.contains(&extension) => Language::Prolog,
            _ => self.language,
        }
    }

    /// Prolog first, since Babel is checked against it. The Babel files are one change.
    fn load_all(&mut self, files: &[(PathBuf, Language)]) -> Result<(), Error> {
        let of = |wanted| files.iter().filter(move |file| file.1 == wanted).map(|file| file.0.clone());
        let (babel, mut prolog): (Vec<_>, Vec<_>) = (of(Language::Babel).collect(), of(Language::Prolog).collect());
        for import in babel.iter().flat_map(|path| babel::prolog_imports_of_file(path)) {
            prolog.extend((!prolog.contains(&import)).then_some(import));
        }
        let mut is_sound = went_on(self.consult_all(&prolog))?;
        if !babel.is_empty() {
            let queries = self.change_babel(|program, messages| program.load(&babel, messages))?;
            for query in queries.into_iter().filter(|_| !self.world().loads.lock().only_checks) {
                is_sound &= went_on(self.solve(query.into()))?;
            }
        }
        if is_sound { Ok(()) } else { Err(Error::Reported) }
    }

    fn solve(&self, query: Query) -> Result<(), Error> {
        let mut answers = Answers::new(self, query);
        let first = answers.next().transpose()?;
        let line =
            self.interruptible(|| first.map_or_else(|| answers.no_answer().to_owned(), |answer| answer.to_string()))?;
        let _ = self.world().host.output((line + "\n").as_bytes());
        Ok(())
    }

    fn consult_all(&self, paths: &[PathBuf]) -> Result<(), Error> {
        let mut is_sound = true;
        for path in paths {
            let outcome = if path.exists() {
                self.consult(&Path::new(if path == "user" { "." } else { "" }).join(path).to_string_lossy())
            } else {
                Source::read(path).map(drop).map_err(|error| self.fail(error))
            };
            is_sound &= went_on(outcome)?;
        }
        if is_sound { Ok(()) } else { Err(Error::Reported) }
    }

    fn consult(&self, name: &str) -> Result<(), Error> {
        let before = self.load_errors();
        Answers::new(self, self.library_query("$consult", &[name])?).next().transpose()?;
        if self.load_errors() == before { Ok(()) } else { Err(Error::Reported) }
    }

    /// How many errors have been reported in Prolog source, which do not stop the query that loads it.
    pub(crate) fn load_errors(&self) -> usize {
        self.world().loads.lock().errors
    }

    /// Adds definitions in the language of queries, as if typed at the prompt.
    pub fn define(&mut self, text: &str) -> Result<(), Error> {
        if self.language == Language::Prolog {
            self.world().loads.lock().typed = Some(Source::new("input", text));
            return self.consult("user");
        }
        self.consult_all(&babel::prolog_imports(text, Path::new("")))?;
        self.change_babel(|babel, messages| babel.define(Source::new("input", text), messages).then_some(()))
    }
}

/// Whether a step was free of errors, unless it was stopped altogether.
pub(crate) fn went_on(outcome: Result<(), Error>) -> Result<bool, Error> {
    if outcome == Err(Error::Reported) { Ok(false) } else { outcome.map(|()| true) }
}

/// The path itself if there is such a file, else with the extension that was left out.
pub(crate) fn with_extension(path: &Path) -> PathBuf {
    let extended = ["bbl"].iter().chain(&EXTENSIONS).map(|extension| path.with_added_extension(extension));
    [path.to_owned()].into_iter().chain(extended).find(|path| path.is_file()).unwrap_or_else(|| path.to_owned())
}

//! Loading files and typed definitions, in either language.

use super::query::Query;
use super::{Answers, Error, Language, Runtime};
use crate::babel;
use crate::diagnostic::{Diagnostic, Source};
use crate::ir::Linker;
use crate::platform::files::{self, Access, File, Kind};
use crate::system::loading::{EXTENSIONS, has_extension, with_extensions};
use crate::system::saved;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

impl Runtime {
    /// Loads a file, replacing all that it defined before, and makes its language that of queries. The
    /// extension may be left out. A Babel file with an error changes nothing; a Prolog file loses only
    /// its faulty clauses. The first answer of each `solve` in a Babel file goes to the host's output.
    pub fn load(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = with_extension(path.as_ref());
        let language = self.language_of(&path);
        if files::is_file(&path) {
            self.files.retain(|known| known.0 != path);
            self.files.push((path.clone(), language));
        }
        if files::exists(&path) && self.options.language.is_none() {
            self.language = language;
        }
        self.load_all(&[(path, language)])
    }

    /// Loads every file again. Returns how many there are.
    pub(crate) fn reload(&mut self) -> Result<usize, Error> {
        let is_unnamed = |path: &PathBuf| self.files.iter().all(|file| file.0 != *path);
        let changed = self.changed_files().into_iter().map(|file| file.0).filter(is_unnamed);
        let mut files: Vec<_> = changed.map(|path| (path.clone(), self.language_of(&path))).collect();
        files.extend(self.files.iter().cloned());
        self.load_all(&files).map(|()| files.len())
    }

    pub(crate) fn save(&self, path: &Path) -> Result<(), Error> {
        self.interruptible(|| saved::save(&self.system, &self.program, path, self.language == Language::Prolog))?
            .map_err(|error| self.fail(error))
    }

    /// Loads a saved state. The runtime must be new, and cannot be used after an error.
    pub(crate) fn restore(&mut self, path: &Path) -> Result<(), Error> {
        let is_prolog = self
            .interruptible(|| saved::restore(&self.system, &self.program, path))?
            .map_err(|error| self.fail(error))?;
        self.language = self.options.language.unwrap_or(if is_prolog { Language::Prolog } else { Language::Babel });
        Ok(())
    }

    pub(crate) fn last_file(&self) -> Option<PathBuf> {
        self.files.last().map(|file| file.0.clone())
    }

    /// The loaded files that are no longer as they were read, each with the time of its change unless it is gone.
    pub(crate) fn changed_files(&self) -> Vec<(PathBuf, Option<SystemTime>)> {
        let mut read: Vec<_> =
            self.system.loads.lock().files().map(|(name, time)| (name.to_owned(), Some(time))).collect();
        self.system.with_babel(|babel, _| {
            read.extend(babel.files().filter_map(|file| Some((file.name.clone(), Some(file.modified?)))))
        });
        let mut changed = Vec::new();
        for (name, then) in read {
            let path = PathBuf::from(name);
            // The time of a pipe or a device says nothing about what was read from it.
            if matches!(files::kind(&path), None | Some(Kind::File)) {
                let now = files::modified(&path);
                if now != then {
                    changed.push((path, now));
                }
            }
        }
        changed
    }

    /// Takes away a typed definition, a predicate or a file; or else all that was typed.
    pub(crate) fn forget(&mut self, wanted: Option<&str>) -> Result<(), Error> {
        let name = wanted.map(|name| self.program.symbols().intern(name));
        let was_typed = self.change_babel(|babel, messages| Some(babel.forget(name, messages)))?;
        let Some(wanted) = wanted else {
            self.system.loads.lock().forget(&self.system.database, &self.program, None);
            return Ok(());
        };
        let predicates = self.predicates(Some(wanted));
        if was_typed || !predicates.is_empty() {
            for predicate in predicates {
                predicate.abolish(&self.program);
            }
            self.program.relink();
            return Ok(());
        }
        let path = with_extension(wanted.as_ref());
        let was_prolog = self.system.loads.lock().forget(&self.system.database, &self.program, Some(&path));
        if was_prolog || self.change_babel(|babel, messages| Some(babel.forget_file(&path, messages)))? {
            self.files.retain(|file| file.0 != path);
            return Ok(());
        }
        let file = self.reference().about(wanted, Language::Babel).into_iter().find_map(|entry| entry.place);
        let error =
            Diagnostic::error(format!("`{wanted}` is nothing that was typed, and no file that can be unloaded"));
        Err(self.fail(
            error.hint_if(file.map(|(file, _)| format!("it is in a file: `:forget {}` unloads that", file.display()))),
        ))
    }

    /// As `load`, but runs no query, and no directive that is not a declaration.
    pub(crate) fn check(&mut self, path: &Path) -> Result<(), Error> {
        self.system.loads.lock().only_checks = true;
        let outcome = self.load(path);
        self.system.loads.lock().only_checks = false;
        outcome
    }

    /// Whether a script that has just been loaded is to be started by a call of `main`. That is so for a Babel script
    /// that defines `main` and has no query of its own.
    pub(crate) fn script_needs_main(&self, path: &Path) -> bool {
        let text = super::read_text(path).unwrap_or_default();
        let has_query = text.lines().any(|line| line.starts_with("solve ") || line.starts_with("?-"));
        self.language == Language::Babel && self.reference().signature("main", Language::Babel).is_some() && !has_query
    }

    /// The language of a file, by its extension. A script may have none, and is then judged by its text.
    fn language_of(&self, path: &Path) -> Language {
        if has_extension(path, "bbl") {
            Language::Babel
        } else if EXTENSIONS.iter().any(|extension| has_extension(path, extension)) {
            Language::Prolog
        } else if self.options.language.is_none() && is_script(path) {
            let defines =
                |source: Source| source.text.replace("=:=", "").contains(":=") || source.text.contains("\nsolve ");
            if Source::read(path).is_ok_and(defines) { Language::Babel } else { Language::Prolog }
        } else {
            self.language
        }
    }

    /// Loads the Prolog files first, since Babel's calls are checked against them. The Babel files are loaded together,
    /// so an error in one leaves all as they were.
    fn load_all(&mut self, files: &[(PathBuf, Language)]) -> Result<(), Error> {
        let of = |wanted| files.iter().filter(move |file| file.1 == wanted).map(|file| file.0.clone());
        let (babel, mut prolog): (Vec<_>, Vec<_>) = (of(Language::Babel).collect(), of(Language::Prolog).collect());
        for import in babel.iter().flat_map(|path| babel::prolog_imports_of_file(path)) {
            if !prolog.contains(&import) {
                prolog.push(import);
            }
        }
        let mut is_sound = went_on(self.consult_all(&prolog))?;
        if !babel.is_empty() {
            let queries = self.change_babel(|program, messages| program.load(&babel, messages))?;
            for query in queries.into_iter().filter(|_| !self.system.loads.lock().only_checks) {
                is_sound &= went_on(self.solve(query.into()))?;
            }
        }
        if is_sound { Ok(()) } else { Err(Error::Reported) }
    }

    /// Runs a `solve` query of a Babel file, and writes its first answer to the output.
    fn solve(&self, query: Query) -> Result<(), Error> {
        let mut answers = Answers::new(self, query);
        let first = answers.next().transpose()?;
        let line =
            self.interruptible(|| first.map_or_else(|| answers.no_answer().to_owned(), |answer| answer.to_string()))?;
        let _ = self.system.host.output((line + "\n").as_bytes());
        Ok(())
    }

    fn consult_all(&self, paths: &[PathBuf]) -> Result<(), Error> {
        let mut is_sound = true;
        for path in paths {
            let outcome = if files::exists(path) {
                // To Prolog the name `user` means typed input, so a file of that name is given as `./user`.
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

    /// How many errors have been reported in Prolog source. They are counted because they do not stop the query that
    /// loads it.
    pub(crate) fn load_errors(&self) -> usize {
        self.system.loads.lock().errors
    }

    /// Whether the program ended with `halt/0`, which leaves the exit status to the front end.
    pub(crate) fn has_halted_plainly(&self) -> bool {
        self.system.loads.lock().has_halted_plainly
    }

    /// Adds definitions in the language of queries, as if typed at the prompt.
    pub fn define(&mut self, text: &str) -> Result<(), Error> {
        if self.language == Language::Prolog {
            self.system.loads.lock().typed = Some(Source::typed(text));
            return self.consult("user");
        }
        self.consult_all(&babel::prolog_imports(text, Path::new("")))?;
        self.change_babel(|babel, messages| babel.define(Source::typed(text), messages).then_some(()))
    }
}

/// Says whether a step was free of errors. A reported error is `Ok(false)`, so that the caller can go on to the next
/// step; an abort or a halt stays an error.
pub(crate) fn went_on(outcome: Result<(), Error>) -> Result<bool, Error> {
    if outcome == Err(Error::Reported) { Ok(false) } else { outcome.map(|()| true) }
}

/// The path itself if there is such a file, else with the extension that was left out.
pub(crate) fn with_extension(path: &Path) -> PathBuf {
    let extended = with_extensions(path, &[&["bbl"], &EXTENSIONS[..]].concat());
    [path.to_owned()].into_iter().chain(extended).find(|path| files::is_file(path)).unwrap_or_else(|| path.to_owned())
}

/// Whether a file starts with a `#!` line.
pub(crate) fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    files::is_file(path)
        && File::open(path, Access::Read).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}

//! What each name means, for `:doc`, completion, hints and the library reference.

use super::Language;
use crate::babel::Description;
use crate::diagnostic::{Diagnostic, Source, did_you_mean, nearest};
use crate::engine::Program;
use crate::ir::Linker;
use crate::system::System;
use crate::system::database::{LibraryModule, Predicate};
use crate::term::sym;
use std::path::PathBuf;
use std::sync::Arc;

/// Sections under `# Title`, with lines of the form `Head | Head :: Text`.
const BABEL_FORMS: &str = include_str!("../../stdlib/forms.txt");

pub struct Entry {
    /// Pairs of a name and a use of it, such as `last` and `last(List, Item)`.
    pub heads: Vec<(String, String)>,
    pub text: String,
    /// The sentence that imports it, if it needs one.
    pub import: Option<String>,
    /// For a definition in one of the user's files.
    pub place: Option<(PathBuf, usize)>,
}

impl Entry {
    pub fn is_about(&self, name: &str) -> bool {
        self.heads.iter().any(|head| head.0 == name)
    }

    /// A line of `BABEL_FORMS`.
    fn parse(line: &str) -> Option<Entry> {
        let (heads, text) = line.split_once(" :: ")?;
        let head = |head: &str| {
            let mut words = head.split(['(', ' ']);
            let name = words.nth(usize::from(head.starts_with(char::is_uppercase))).unwrap_or_default();
            (name.to_owned(), head.to_owned())
        };
        Some(Entry { heads: heads.split(" | ").map(head).collect(), text: text.to_owned(), import: None, place: None })
    }
}

fn babel_forms() -> impl Iterator<Item = (String, Vec<Entry>)> {
    let titled = BABEL_FORMS.split("\n\n").filter_map(|section| section.strip_prefix("# ")?.split_once('\n'));
    titled.map(|(title, lines)| (title.to_owned(), lines.lines().filter_map(Entry::parse).collect()))
}

/// Prolog's libraries, and then the modules of its system.
fn prolog_modules() -> impl Iterator<Item = &'static LibraryModule> {
    let of_kind = |is_library| LibraryModule::all().iter().filter(move |own| own.library().is_some() == is_library);
    of_kind(true).chain(of_kind(false))
}

fn prolog_sections() -> Vec<(String, Vec<Entry>)> {
    let section = |module: &'static LibraryModule| {
        let needs_import = module.exports().any(|export| !export.is_global);
        let import = module.library().filter(|_| needs_import).map(|name| format!(":- use_module(library({name}))."));
        let entries = module.entries().iter().map(|entry| {
            let heads = entry.usages().iter().map(|usage| (usage.name().to_owned(), usage.text().to_owned())).collect();
            Entry { heads, text: entry.text().to_owned(), import: import.clone(), place: None }
        });
        let library = module.library().map_or(String::new(), |name| format!(": library({name})"));
        (format!("{}{library}", module.title()), entries.collect())
    };
    prolog_modules().map(section).collect()
}

/// The name and the use in each head of Prolog's documentation.
fn prolog_heads() -> impl Iterator<Item = (&'static str, &'static str)> {
    let usages = prolog_modules().flat_map(LibraryModule::entries).flat_map(|entry| entry.usages());
    usages.map(|usage| (usage.name(), usage.text()))
}

#[derive(Clone)]
pub struct Reference(pub(super) Arc<Program>, pub(super) Arc<System>);

impl Reference {
    fn system(&self) -> &System {
        &self.1
    }

    fn of_function(&self, Description { name, own_type, item }: Description) -> Entry {
        let name = self.0.symbols().name(name).to_owned();
        let head = match (&own_type, &item) {
            (None, Some(item)) => item.text().split_whitespace().collect::<Vec<_>>().join(" "),
            _ => format!("{name}: {}", own_type.unwrap_or_default()),
        };
        let start = item.as_ref().map(|item| (&item.source, item.source.line(item.span).0));
        let text = start.map_or(String::new(), |(source, line)| source.comment_above(line));
        let place =
            start.filter(|start| start.0.modified.is_some()).map(|(source, line)| (source.name.clone().into(), line));
        Entry { heads: vec![(name, head)], text, import: None, place }
    }

    fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.system().database.predicates().filter(|own| own.module != sym::SYSTEM && own.traits().is_defined)
    }

    /// Clauses do not keep their comments, so this reads the predicate's file. `last` keeps it for the next call.
    fn of_predicate(&self, predicate: &Predicate, last: &mut Option<Source>) -> Entry {
        let (symbols, first) = (self.0.symbols(), predicate.clauses.first().and_then(|clause| clause.place()));
        let place = first.map(|place| (PathBuf::from(symbols.name(place.file)), place.line.get() as usize));
        let text = place.as_ref().and_then(|(file, line)| {
            *last = last.take().filter(|source| *file == *source.name).or_else(|| Source::read(file).ok());
            Some(last.as_ref()?.comment_above(*line))
        });
        let heads = vec![(symbols.name(predicate.name).to_owned(), predicate.indicator(&self.0))];
        Entry { heads, text: text.unwrap_or_default(), import: None, place }
    }

    /// The entries for a name, or for `name/arity`, in one language.
    pub fn about(&self, wanted: &str, language: Language) -> Vec<Entry> {
        let split = wanted.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse::<usize>().ok()?)));
        let name = split.map_or(wanted, |split| split.0);
        let own: Vec<_> = match language {
            Language::Babel => self.functions(name).into_iter().map(|own| self.of_function(own)).collect(),
            Language::Prolog => {
                let is_it = |own: &&Predicate| {
                    self.0.symbols().name(own.name) == name && split.is_none_or(|split| split.1 == own.arity)
                };
                self.predicates().filter(is_it).map(|own| self.of_predicate(own, &mut None)).collect()
            }
        };
        if !own.is_empty() {
            return own;
        }
        let all = self.library(language).into_iter().flat_map(|section| section.1);
        let mut entries: Vec<_> = all.filter(|entry| entry.is_about(name)).collect();
        // An entry that starts with the name is more likely to be the one that is wanted.
        entries.sort_by_key(|entry| entry.heads[0].0 != name);
        entries
    }

    fn functions(&self, name: &str) -> Vec<Description> {
        self.system().with_babel(|babel, _| babel.describe(self.0.symbols().transient(name)))
    }

    /// One line that says how a name is used. It is quick enough for every key that is typed.
    pub fn signature(&self, name: &str, language: Language) -> Option<String> {
        if language == Language::Babel {
            return self.functions(name).into_iter().find_map(|own| own.own_type).map(|own| format!("{name}: {own}"));
        }
        let own = self.predicates().filter(|own| self.0.symbols().name(own.name) == name);
        let own: Vec<_> = own.map(|own| own.indicator(&self.0)).collect();
        let heads = prolog_heads().filter(|head| head.0 == name).map(|head| head.1.to_owned());
        Some(if own.is_empty() { heads.collect() } else { own }.join(", ")).filter(|line| !line.is_empty())
    }

    /// All that a query could use, sorted.
    pub fn names(&self, language: Language) -> Vec<String> {
        let functions = self.system().with_babel(|babel, _| match language {
            Language::Babel => babel.names(),
            Language::Prolog => {
                let exports = babel.exports(babel.names()).into_iter();
                exports.filter_map(|(name, export)| export?.is_users.then_some(name)).collect()
            }
        });
        let own = functions.into_iter().chain(self.predicates().map(|own| own.name));
        let mut names: Vec<_> = own.map(|name| self.0.symbols().name(name).to_owned()).collect();
        match language {
            Language::Babel => {
                let forms = babel_forms().flat_map(|section| section.1);
                names.extend(forms.flat_map(|entry| entry.heads).map(|head| head.0));
            }
            Language::Prolog => names.extend(prolog_heads().map(|head| head.0.to_owned())),
        }
        names.retain(|name| !name.starts_with('$'));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Everything that comes with bbl, in sections with titles.
    pub fn library(&self, language: Language) -> Vec<(String, Vec<Entry>)> {
        if language == Language::Prolog {
            return prolog_sections();
        }
        let libraries = self.system().with_babel(|babel, _| babel.describe_libraries());
        let section = |(name, all): (&'static str, Vec<Description>)| {
            let import = (name != "prelude").then_some(name);
            let entry = |own| Entry { import: import.map(|name| format!("import {name}.")), ..self.of_function(own) };
            let entries = all.into_iter().map(entry).collect();
            (import.map_or("The prelude".to_owned(), |name| format!("import {name}")), entries)
        };
        babel_forms().chain(libraries.into_iter().map(section)).collect()
    }

    /// The error that there is no `what` of this name. It suggests similar names.
    pub fn unknown(&self, what: &str, name: &str) -> Diagnostic {
        let functions = self.system().with_babel(|babel, _| babel.names());
        let known = functions.into_iter().chain(self.predicates().map(|predicate| predicate.name));
        let similar = nearest(name, known.map(|name| self.0.symbols().name(name)));
        Diagnostic::error(format!("there is no {what} `{name}`")).hint_if(did_you_mean(&similar))
    }

    /// The user's entries and the library's that hold all of some words.
    pub fn search(&self, words: &str, language: Language) -> Vec<Entry> {
        let (functions, mut last) = (self.system().with_babel(|babel, _| babel.describe_users()), None);
        let functions = functions.into_iter().map(|own| self.of_function(own));
        let own = functions.chain(self.predicates().map(|own| self.of_predicate(own, &mut last)));
        let holds_all = |entry: &Entry| {
            let text = entry.heads.iter().fold(entry.text.clone(), |text, head| text + " " + &head.0).to_lowercase();
            words.to_lowercase().split_whitespace().all(|word| text.contains(word))
        };
        own.chain(self.library(language).into_iter().flat_map(|section| section.1)).filter(holds_all).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Runtime;
    use crate::system::database::library_names;
    use std::collections::BTreeSet;
    use std::fmt::Write;

    #[test]
    fn every_built_in_and_export_is_documented_and_nothing_else() {
        let names = library_names().chain(crate::builtins::all().map(|builtin| builtin.name));
        let defined: BTreeSet<_> = names.filter(|name| !name.starts_with('$') && *name != ".").collect();
        let modules = LibraryModule::all().iter().filter(|module| module.name() != "functions");
        let usages = modules.flat_map(LibraryModule::entries).flat_map(|entry| entry.usages());
        let documented: BTreeSet<_> = usages.map(|usage| usage.name()).collect();
        assert_eq!(Vec::from_iter(defined.symmetric_difference(&documented)), [&""; 0]);
    }

    #[test]
    fn the_library_reference_is_up_to_date() {
        let runtime = Runtime::for_test();
        let reference = runtime.reference();
        let mut page = "# Library reference\n\nThis page is made from the same text as `:doc`. \
            `BBL_UPDATE=1 cargo test reference` writes it again.\n"
            .to_owned();
        for language in [Language::Babel, Language::Prolog] {
            writeln!(page, "\n## {language:?}").unwrap();
            for (title, entries) in reference.library(language) {
                writeln!(page, "\n### {title}\n\n| Use | Meaning |\n| --- | --- |").unwrap();
                for Entry { heads, text, .. } in entries {
                    assert!(!text.is_empty(), "{} has no comment", heads[0].0);
                    let heads: Vec<_> = heads.iter().map(|head| format!("`{}`", head.1)).collect();
                    let [heads, text] =
                        [heads.join(", "), text].map(|cell| cell.replace('|', "\\|").replace('\n', " "));
                    writeln!(page, "| {heads} | {text} |").unwrap();
                }
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/library.md");
        if std::env::var_os("BBL_UPDATE").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == page, "run `BBL_UPDATE=1 cargo test reference`");
    }
}

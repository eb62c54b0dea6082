//! The rules of the source tree that the compiler cannot check. docs/architecture.md gives their reasons.

use crate::support::ROOT;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::BTreeSet;
use std::path::Path;

/// A source file without its comments, its strings or its unit tests.
struct Source {
    /// Such as `engine/memory/roots.rs`.
    name: String,
    tokens: TokenStream,
}

impl Source {
    fn folder(&self) -> &str {
        self.name.split('/').next().unwrap()
    }

    /// Each path that it names, from the root if it starts in this crate. `use a::{b, c}` names `a::b` and `a::c`,
    /// a call of a method `m` names `.m`, and one of a macro names `m!`.
    fn paths(&self) -> BTreeSet<String> {
        let mut module: Vec<_> = self.name.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
        module.insert(0, "crate");
        let mut paths = Vec::new();
        find_paths(self.tokens.clone(), "", &mut paths);
        let from_root = |path: String| {
            let rest = path.trim_start_matches("super::");
            match (path.len() - rest.len()) / "super::".len() {
                0 => path,
                levels => format!("{}::{rest}", module[..module.len().saturating_sub(levels).max(1)].join("::")),
            }
        };
        paths.into_iter().map(from_root).collect()
    }
}

fn is_punctuation(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(own)) if own.as_char() == mark)
}

fn find_paths(tokens: TokenStream, prefix: &str, paths: &mut Vec<String>) {
    let tokens = Vec::from_iter(tokens);
    let mut path = prefix.to_owned();
    for (at, token) in tokens.iter().enumerate() {
        let goes_on = is_punctuation(tokens.get(at + 1), ':') && is_punctuation(tokens.get(at + 2), ':');
        match token {
            TokenTree::Ident(name) if goes_on => path += &format!("{name}::"),
            TokenTree::Punct(mark) if mark.as_char() == ':' => {}
            TokenTree::Ident(name) if at > 0 && is_punctuation(tokens.get(at - 1), '.') => {
                if matches!(tokens.get(at + 1), Some(TokenTree::Group(call)) if call.delimiter() == Delimiter::Parenthesis)
                {
                    paths.push(format!(".{name}"));
                }
            }
            _ => {
                match token {
                    TokenTree::Group(group) => find_paths(group.stream(), &path, paths),
                    TokenTree::Ident(name) if is_punctuation(tokens.get(at + 1), '!') => {
                        paths.push(format!("{path}{name}!"))
                    }
                    TokenTree::Punct(mark) if mark.as_char() == ',' => {}
                    _ if !path.is_empty() => paths.push(format!("{path}{token}")),
                    _ => {}
                }
                path = prefix.to_owned();
            }
        }
    }
}

fn sources() -> Vec<Source> {
    fn visit(folder: &Path, sources: &mut Vec<Source>) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                visit(&path, sources);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let name = path.strip_prefix(Path::new(ROOT).join("src")).unwrap().to_str().unwrap().to_owned();
                let text = std::fs::read_to_string(&path).unwrap();
                let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                sources.push(Source { name, tokens: product.parse().unwrap() });
            }
        }
    }
    let mut sources = Vec::new();
    visit(&Path::new(ROOT).join("src"), &mut sources);
    sources.retain(|source| source.name.contains('/'));
    sources
}

/// The rows of the first table under a heading of the architecture page, each as the names quoted in its first cell.
fn table(heading: &str) -> Vec<Vec<String>> {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/architecture.md")).unwrap();
    let section = page.split_once(&format!("# {heading}\n")).unwrap().1;
    let rows = section.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let names = |row: &str| {
        let quoted = row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        quoted.map(|name| name.trim_end_matches('/').to_owned()).collect()
    };
    rows.skip(2).map(names).collect()
}

/// Fails with each use of a path that a rule forbids in that file.
fn forbid(is_forbidden: impl Fn(&Source, &str) -> bool) {
    let mut breaches = Vec::new();
    for source in sources() {
        let forbidden = source.paths().into_iter().filter(|path| is_forbidden(&source, path));
        breaches.extend(forbidden.map(|path| format!("src/{} uses {path}", source.name)));
    }
    assert!(breaches.is_empty(), "\n{}", breaches.join("\n"));
}

fn folder_of(path: &str) -> Option<&str> {
    path.strip_prefix("crate::")?.split("::").next()
}

#[test]
fn paths_are_found_however_they_are_written() {
    let text = r#"use crate::{a::{b, c::D}, e}; use super::super::f::*; // g::h
        fn i(j: k::L) { m.n("o::p", q.r); s!() }"#;
    let source = Source { name: "engine/memory/mod.rs".to_owned(), tokens: text.parse().unwrap() };
    let wanted = [".n", "crate::a::b", "crate::a::c::D", "crate::e", "crate::f::*", "k::L", "s!"];
    assert_eq!(Vec::from_iter(source.paths()), wanted);
}

#[test]
fn each_folder_uses_only_those_below_it() {
    let rows = table("The folders");
    let row = |folder: &str| rows.iter().position(|row| row.iter().any(|own| own == folder));
    let listed: BTreeSet<_> = rows.concat().into_iter().collect();
    assert_eq!(listed, sources().iter().map(|source| source.folder().to_owned()).collect());
    // A name that lib.rs exports is in no row, so going round by the crate's root is refused too.
    forbid(|source, path| {
        folder_of(path).is_some_and(|used| used != source.folder() && row(used) <= row(source.folder()))
    });
}

#[test]
fn the_top_level_uses_only_the_runtime_and_the_platform() {
    forbid(|source, path| {
        source.folder() == "toplevel"
            && folder_of(path).is_some_and(|used| !["toplevel", "runtime", "platform"].contains(&used))
    });
}

#[test]
fn the_machines_know_neither_language() {
    forbid(|source, path| {
        source.folder() == "machines" && folder_of(path).is_some_and(|used| ["babel", "prolog"].contains(&used))
    });
}

#[test]
fn only_the_platform_calls_the_operating_system() {
    const CALLS: &str =
        "nix libc signal_hook ctrlc terminal_size dirs memory_stats memmap2 libloading atomic_write_file
        std::os std::fs std::env std::process std::net std::io::IsTerminal std::thread::available_parallelism
        std::io::stdin std::io::stdout std::io::stderr io::stdin io::stdout io::stderr
        SystemTime::now SystemTime::UNIX_EPOCH std::time::UNIX_EPOCH
        .exists .try_exists .is_file .is_dir .metadata .canonicalize .read_dir .read_link print! println! eprint! eprintln!";
    let calls: Vec<_> = CALLS.split_whitespace().collect();
    forbid(|source, path| {
        let is_call =
            |call: &&str| path.strip_prefix(*call).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"));
        source.folder() != "platform" && path != "std::process::ExitCode" && calls.iter().any(is_call)
    });
}

#[test]
fn no_downcast_hides_a_use_of_a_higher_folder() {
    // Rust hands over whatever a thread unwinds with as `Any`, so catching a stop or a panic has to downcast.
    forbid(|source, path| !source.name.starts_with("term/control/") && path.starts_with(".downcast"));
}

#[test]
fn the_page_names_each_module_that_may_be_unsafe() {
    let mut allowed = BTreeSet::new();
    for source in sources() {
        let text = source.tokens.to_string();
        for after in text.split("unsafe_code").skip(1) {
            let module = after.split_once("mod ").unwrap().1.split(' ').next().unwrap();
            allowed.insert(source.name.replace("mod.rs", module));
        }
    }
    assert_eq!(allowed, table("Unsafe code").concat().into_iter().collect());
}

//! The names that SWI-Prolog has and bbl lacks, and what to use in their place.

/// Each line has a topic, which is a library or a feature, and then some of its predicates, such as `open/3,4`. The
/// topic `libraries` has the names of libraries. The text is read only when a name is unknown.
const NAMES: &str = include_str!("swi_names.txt");

/// Topics, and the advice for them.
const ADVICE: &[(&str, &str)] = &[
    (
        "threads thread_pool threadutil",
        "bbl has no explicit threads; `concurrent_maplist/2`, `concurrent_forall/2` and `first_solution/3` run goals \
         in parallel",
    ),
    ("engines", "bbl has no engines; `findnsols/4` gives answers a few at a time"),
    ("dicts", "bbl has no dicts; the libraries `assoc` and `rbtrees` map keys to values"),
    ("pce", "bbl has no XPCE, and so no windows or graphics"),
    (
        "clpb clpr clpq clp/clpb chr simplex",
        "bbl's one constraint solver is `library(clpfd)`, for integers and truth values",
    ),
    (
        "tabling tables wfs",
        "bbl has plain and incremental tables, `tnot/1`, `call_delays/2` and `abolish_all_tables/0`",
    ),
    ("time", "bbl has no alarms; `call_with_time_limit/2` stops a goal that runs too long"),
    ("process", "`shell/1,2` runs a command, and `open(pipe(Command), read, Stream)` reads what it prints"),
    ("graphical_debugger gui_tracer", "bbl has no graphical debugger; `trace/0` starts the one at the prompt"),
    ("toplevel", "bbl has one prompt, which a query cannot open; leave `-g` out to get it, or stop with `trace/0`"),
    ("profiler", "`:profile QUERY` at the prompt counts the calls and the time of each predicate"),
    ("qsave", "`save_program/1` writes a saved state, which `bbl --restore FILE` starts from"),
    ("check", "`bbl check FILE` lists the predicates that are not defined"),
    ("shlib", "`foreign/2` declares a C function"),
];

fn lines() -> impl Iterator<Item = (&'static str, impl Iterator<Item = &'static str>)> {
    NAMES.lines().filter_map(|line| line.split_once(' ')).map(|(topic, names)| (topic, names.split(' ')))
}

/// The topic of a predicate, if SWI-Prolog has it.
pub fn topic_of(name: &str, arity: usize) -> Option<&'static str> {
    let is_it = |entry: &str| {
        let has_arity = |arities: &str| arities.split(',').any(|own| own.parse() == Ok(arity));
        entry.rsplit_once('/').is_some_and(|(own, arities)| own == name && has_arity(arities))
    };
    lines().find_map(|(topic, mut names)| names.any(is_it).then_some(topic))
}

/// A library in a folder, such as `http/json`, is known by its folder.
pub fn has_library(name: &str) -> bool {
    let first = name.split_once('/').map_or(name, |(folder, _)| folder);
    lines().filter(|line| line.0 == "libraries").flat_map(|line| line.1).any(|own| own == first || own == name)
}

/// What to tell someone who wants a predicate of this topic, or the library of this name.
pub fn advice(topic: &str) -> Option<&'static str> {
    ADVICE.iter().find(|(topics, _)| topics.split(' ').any(|own| own == topic)).map(|(_, advice)| *advice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_advice_is_for_something_that_bbl_lacks() {
        for topic in ADVICE.iter().flat_map(|(topics, _)| topics.split(' ')) {
            assert!(has_library(topic) || lines().any(|line| line.0 == topic), "{topic}");
        }
    }
}
